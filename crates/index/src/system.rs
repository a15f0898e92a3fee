//! What the system says of files, and how far that can be trusted.

use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::DirEntryExt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use rustix::fs::{Mode, OFlags, Stat};
use twox_hash::XxHash3_64;
use xgrep_searcher::EntryKind;

/// The kernel takes file times from a clock that moves every 10 ms at worst. This is twice that.
const TICK: Duration = Duration::from_millis(20);

/// The same for a file system that keeps whole seconds, as HFS+ and ext4 with small inodes do.
const COARSE_TICK: Duration = Duration::from_millis(1020);

/// What tells one state of a file or directory from the next: a hash of its device, inode, size,
/// permissions, owner, and its times of modification and of change. No program can set the last back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp(pub(crate) u64);

impl Stamp {
    #[allow(clippy::unnecessary_cast, reason = "the types differ between systems")]
    #[inline]
    pub(crate) fn of(stat: &Stat) -> Stamp {
        Stamp(hash_of([
            stat.st_dev as u64,
            stat.st_ino as u64,
            stat.st_size as u64,
            stat.st_mode as u64,
            u64::from(stat.st_uid) << 32 | u64::from(stat.st_gid),
            stat.st_mtime as u64,
            stat.st_mtime_nsec as u64,
            stat.st_ctime as u64,
            stat.st_ctime_nsec as u64,
        ]))
    }
}

#[inline]
pub(crate) fn hash_of<const N: usize>(numbers: [u64; N]) -> u64 {
    XxHash3_64::oneshot(numbers.map(u64::to_le_bytes).as_flattened())
}

/// The state of `file`, if any later change is sure to alter it. A change within the same tick of the
/// clock would not, so this waits for the tick to end, unless the file has changed since the build
/// `started` and may well go on changing.
pub(crate) fn settled_state(file: impl AsFd, started: SystemTime) -> io::Result<Option<Stat>> {
    loop {
        // The clock is read first, so the state is known to have lasted until then.
        let (now, stat) = (time_for_files(), rustix::fs::fstat(&file)?);
        match wait_for(&stat, now, started) {
            Some(Duration::ZERO) => return Ok(Some(stat)),
            Some(rest) => std::thread::sleep(rest),
            None => return Ok(None),
        }
    }
}

/// The time that a change would be given now. On Linux it lags, on a busy virtual machine by many ticks.
fn time_for_files() -> SystemTime {
    #[cfg(target_os = "linux")]
    return SystemTime::UNIX_EPOCH
        + rustix::time::clock_gettime(rustix::time::ClockId::RealtimeCoarse)
            .try_into()
            .unwrap_or_default();
    #[cfg(not(target_os = "linux"))]
    return SystemTime::now();
}

/// How long it is from `now` until `stat` can be trusted, if that is worth the wait.
fn wait_for(stat: &Stat, now: SystemTime, started: SystemTime) -> Option<Duration> {
    let since_epoch = Duration::new(stat.st_ctime.try_into().ok()?, stat.st_ctime_nsec as u32);
    let changed = SystemTime::UNIX_EPOCH.checked_add(since_epoch)?;
    let settled = changed.checked_add(if stat.st_ctime_nsec == 0 { COARSE_TICK } else { TICK })?;
    let rest = settled.duration_since(now).unwrap_or_default();
    // A longer wait means that the clock has been set back.
    (rest.is_zero() || (changed <= started && rest <= 2 * COARSE_TICK)).then_some(rest)
}

/// Whether every change to a file of this file system alters its [`Stamp`] at once. A network's are
/// cached, FAT has no time of change, and what FUSE reports is up to a program.
pub(crate) fn has_trusted_times(file: impl AsFd) -> bool {
    let Ok(about) = rustix::fs::fstatfs(file) else { return false };
    #[cfg(any(target_os = "linux", target_os = "android"))]
    return [
        0x0000_EF53, // ext2, ext3 and ext4
        0x5846_5342, // XFS
        0x9123_683E, // Btrfs
        0xF2F5_2010, // F2FS
        0x2FC1_2FC1, // ZFS
        0xCA45_1A4E, // bcachefs
        0x3153_464A, // JFS
        0x0102_1994, // tmpfs
        0x794C_7630, // overlayfs
    ]
    .contains(&(about.f_type as u32));
    #[cfg(not(any(target_os = "linux", target_os = "android")))]
    {
        let name = about.f_fstypename.map(|byte| byte as u8);
        let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
        matches!(name, b"apfs" | b"hfs" | b"ufs" | b"ffs" | b"zfs" | b"tmpfs")
    }
}

/// Whether `file` is mounted on its own, as containers do. Only Linux can say, from 5.8 on.
#[cfg(target_os = "linux")]
pub(crate) fn is_mounted(file: impl AsFd) -> Option<bool> {
    use rustix::fs::{AtFlags, StatxAttributes, StatxFlags};
    let about = rustix::fs::statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::empty()).ok()?;
    let has_it = |attributes: StatxAttributes| attributes.contains(StatxAttributes::MOUNT_ROOT);
    has_it(about.stx_attributes_mask).then(|| has_it(about.stx_attributes))
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn is_mounted(_: impl AsFd) -> Option<bool> {
    Some(false)
}

/// Keeps glibc from raising its thresholds, after which it holds on to tens of megabytes for each thread
/// that [`release_free_memory`] cannot reach.
pub(crate) fn hold_little_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only sets a parameter of the allocator.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}

/// glibc would keep it, however long the process then sleeps.
pub(crate) fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches only memory that is not in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Locks whether or not a thread has panicked: that panic is reported on its own.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The groups through which this process may read files. Root needs none.
pub(crate) fn groups() -> Vec<u32> {
    use rustix::process::{getegid, geteuid, getgroups};
    if geteuid().is_root() {
        return Vec::new();
    }
    getgroups().into_iter().flatten().chain([getegid()]).map(|group| group.as_raw()).collect()
}

pub(crate) fn open_directory(path: &Path) -> io::Result<OwnedFd> {
    Ok(rustix::fs::open(path, OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?)
}

/// The same only to ask for its state and that of its entries, which Linux can do with less work.
pub(crate) fn locate_directory(path: &Path) -> io::Result<OwnedFd> {
    #[cfg(target_os = "linux")]
    return Ok(rustix::fs::open(
        path,
        OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC,
        Mode::empty(),
    )?);
    #[cfg(not(target_os = "linux"))]
    return open_directory(path);
}

/// How a file is opened that may have become a link or a pipe since it was listed.
pub(crate) const READ_REGULAR: OFlags =
    OFlags::RDONLY.union(OFlags::NOFOLLOW).union(OFlags::NONBLOCK).union(OFlags::CLOEXEC);

pub(crate) fn is_regular(stat: &Stat) -> bool {
    rustix::fs::FileType::from_raw_mode(stat.st_mode).is_file()
}

/// An entry of a directory, as the system lists it.
pub(crate) struct Listed {
    pub(crate) name: OsString,
    pub(crate) kind: EntryKind,
    pub(crate) inode: u64,
}

pub(crate) fn list(directory: &Path) -> io::Result<Vec<Listed>> {
    let listed = |entry: std::fs::DirEntry| {
        Ok(Listed { name: entry.file_name(), kind: entry.file_type()?.into(), inode: entry.ino() })
    };
    directory.read_dir()?.map(|entry| listed(entry?)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed_at(seconds: u64, nanoseconds: u32) -> (Stat, SystemTime) {
        let mut stat = rustix::fs::stat(".").unwrap();
        (stat.st_ctime, stat.st_ctime_nsec) = (seconds as _, nanoseconds as _);
        (stat, SystemTime::UNIX_EPOCH + Duration::new(seconds, nanoseconds))
    }

    #[test]
    fn a_state_is_trusted_only_once_its_tick_is_over() {
        let ((stat, changed), moment) = (changed_at(1000, 7), Duration::from_millis(1));
        assert_eq!(wait_for(&stat, changed + moment, changed + moment), Some(TICK - moment));
        assert_eq!(wait_for(&stat, changed + TICK, changed - moment), Some(Duration::ZERO));
        // It has changed since the build started, or the clock has been set back.
        assert_eq!(wait_for(&stat, changed + moment, changed - moment), None);
        assert_eq!(wait_for(&stat, changed - 3 * COARSE_TICK, changed + moment), None);

        let (stat, changed) = changed_at(1000, 0);
        assert_eq!(wait_for(&stat, changed + TICK, changed + TICK), Some(COARSE_TICK - TICK));
    }
}
