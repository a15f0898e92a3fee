//! A memory map that survives the truncation of its file.
//!
//! On Unix a read past the new end raises `SIGBUS`. The handler puts zero pages under the rest of
//! the map and notes the place, and the reader asks [`Map::intact_length`] before it trusts what it
//! saw. Windows refuses to truncate a mapped file.

use std::fs::File;
use std::io;
use std::ops::Range;

use memmap2::Mmap;

pub(crate) struct Map {
    /// Comes first, so that the handler forgets the addresses before they are unmapped.
    #[cfg(unix)]
    guard: faults::Guard,
    bytes: Mmap,
    file: File,
}

impl Map {
    pub(crate) fn new(file: &File) -> io::Result<Map> {
        // SAFETY: another process may change these bytes. No bounds check rests on their values,
        // and the guard keeps a read of a page that is gone from ending the process.
        let bytes = unsafe { Mmap::map(file)? };
        #[cfg(unix)]
        let guard = faults::Guard::new(bytes.as_ptr_range())?;
        #[cfg(unix)]
        let _ = bytes.advise(memmap2::Advice::Sequential);
        Ok(Map {
            #[cfg(unix)]
            guard,
            bytes,
            file: file.try_clone()?,
        })
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// The place from which the map has been filled with zeros, if it has.
    pub(crate) fn first_fault(&self) -> Option<usize> {
        #[cfg(unix)]
        return self.guard.first_fault();
        #[cfg(windows)]
        return None;
    }

    /// How many bytes are still those of the file. The rest of the page in which a truncated file
    /// ends reads as zeros without a fault, so the file's length counts too.
    pub(crate) fn intact_length(&self) -> usize {
        let length = self.file.metadata().map_or(u64::MAX, |about| about.len());
        length.min(self.first_fault().unwrap_or(self.bytes.len()) as u64) as usize
    }

    /// Keeps `range` from counting as this process's memory. It can still be read.
    pub(crate) fn release(&self, range: Range<usize>) {
        debug_assert!(range.end <= self.bytes.len());
        #[cfg(unix)]
        // SAFETY: the map is shared and read-only, so a dropped page comes back with the same bytes.
        let _ = unsafe {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            self.bytes.unchecked_advise_range(advice, range.start, range.len())
        };
    }
}

#[cfg(unix)]
mod faults {
    use std::ffi::{c_int, c_void};
    use std::io;
    use std::ops::Range;
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

    /// A thread has one file open at a time. Past this many, files are read instead.
    const MOST_MAPS: usize = 256;

    /// The addresses of one map. A signal handler may take no lock, so these are all atomic.
    struct Region {
        taken: AtomicBool,
        start: AtomicUsize,
        /// Zero while the region is not in use.
        end: AtomicUsize,
        fault: AtomicUsize,
    }

    static REGIONS: [Region; MOST_MAPS] = [const {
        Region {
            taken: AtomicBool::new(false),
            start: AtomicUsize::new(0),
            end: AtomicUsize::new(0),
            fault: AtomicUsize::new(0),
        }
    }; MOST_MAPS];

    /// The handler that was there before ours, and the size of a page.
    static INSTALLED: OnceLock<(libc::sigaction, usize)> = OnceLock::new();

    pub(super) struct Guard(&'static Region);

    impl Guard {
        pub(super) fn new(addresses: Range<*const u8>) -> io::Result<Guard> {
            INSTALLED.get_or_init(install);
            let free = REGIONS.iter().find(|region| !region.taken.swap(true, SeqCst));
            let region = free.ok_or_else(|| io::Error::other("too many maps at once"))?;
            region.fault.store(usize::MAX, SeqCst);
            region.start.store(addresses.start.addr(), SeqCst);
            region.end.store(addresses.end.addr(), SeqCst);
            Ok(Guard(region))
        }

        pub(super) fn first_fault(&self) -> Option<usize> {
            Some(self.0.fault.load(SeqCst)).filter(|&fault| fault != usize::MAX)
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            self.0.end.store(0, SeqCst);
            self.0.taken.store(false, SeqCst);
        }
    }

    fn install() -> (libc::sigaction, usize) {
        // SAFETY: all zeros are a valid `sigaction`, and `handle` has the signature that
        // `SA_SIGINFO` asks for.
        unsafe {
            let [mut ours, mut previous]: [libc::sigaction; 2] = std::mem::zeroed();
            ours.sa_sigaction = handle as *const () as libc::sighandler_t;
            ours.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &raw const ours, &raw mut previous);
            (previous, libc::sysconf(libc::_SC_PAGESIZE) as usize)
        }
    }

    extern "C" fn handle(signal: c_int, about: *mut libc::siginfo_t, _: *mut c_void) {
        let Some((previous, page)) = INSTALLED.get() else { return };
        // SAFETY: the system passes a valid `siginfo_t`, which for this signal holds an address.
        let address = unsafe { (*about).si_addr() }.addr();
        for region in &REGIONS {
            // The end is read on both sides of the start, so that the two are of the same map.
            let (end, start) = (region.end.load(SeqCst), region.start.load(SeqCst));
            if (start..end).contains(&address) && region.end.load(SeqCst) == end {
                let from = address - address % page;
                region.fault.fetch_min(from - start, SeqCst);
                let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
                // SAFETY: the pages belong to a map that the faulting thread is reading, so it is
                // alive, and they stay readable.
                let zeros =
                    unsafe { libc::mmap(from as _, end - from, libc::PROT_READ, flags, -1, 0) };
                if zeros != libc::MAP_FAILED {
                    return;
                }
            }
        }
        // SAFETY: `previous` came from the system. The signal is not ours, so it goes there.
        unsafe {
            libc::sigaction(signal, previous, std::ptr::null_mut());
            libc::raise(signal);
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn the_part_of_a_map_that_is_cut_off_reads_as_zeros_and_is_reported() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[b'x'; 1 << 20]).unwrap();
        let map = Map::new(&file).unwrap();
        assert_eq!(map.intact_length(), 1 << 20);
        file.set_len(100).unwrap();
        assert_eq!((map.intact_length(), map.first_fault()), (100, None));
        assert_eq!(map.bytes().iter().filter(|&&byte| byte == b'x').count(), 100);
        file.set_len(1 << 20).unwrap();
        let first_lost_page = map.first_fault().unwrap();
        assert!(first_lost_page.is_power_of_two() && (4096..=65536).contains(&first_lost_page));
        assert_eq!(map.intact_length(), first_lost_page);
    }
}
