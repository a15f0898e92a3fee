//! The names of files that have just appeared, any of which may be a hard link.
//!
//! A write is reported only for the name that it went through. So a new name must be shown to be its
//! file's only one, or else the file may have changed under an older name too.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use rustix::fs::inotify::{Event, ReadFlags};

use super::events::Journal;

#[derive(Default)]
pub(super) struct NewNames {
    /// By path from the root.
    checks: FxHashMap<PathBuf, Check>,
    /// The cookies of those that are being renamed.
    moving: FxHashSet<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Check {
    Due,
    /// It holds unless the next events show that the name was given to another file first.
    Passed,
    /// The next events must show where it went.
    Missing,
    /// It was renamed. It is still there if that was one half of an exchange of two names.
    Renamed,
}

impl NewNames {
    pub(super) const MOST_ROUNDS: usize = 16;

    /// Returns false if a name is lost before it was checked.
    pub(super) fn follow(&mut self, event: &Event, path: impl FnOnce() -> PathBuf) -> bool {
        let flags = event.events();
        if flags.contains(ReadFlags::CREATE) {
            matches!(self.checks.insert(path(), Check::Due), None | Some(Check::Renamed))
        } else if flags.contains(ReadFlags::MOVED_TO) {
            self.moving.remove(&event.cookie());
            self.checks.insert(path(), Check::Due).is_none()
        } else if flags.contains(ReadFlags::MOVED_FROM) {
            if let Some(check) = self.checks.get_mut(&path()) {
                *check = Check::Renamed;
                self.moving.insert(event.cookie());
            }
            true
        } else {
            !flags.contains(ReadFlags::DELETE) || !self.checks.contains_key(&path())
        }
    }

    /// Takes the next step once all events so far are in. Returns whether nothing is left to wait for.
    pub(super) fn settle(&mut self, root: &Path, journal: &mut Journal) -> bool {
        self.checks.retain(|_, check| *check != Check::Passed);
        let fails = |(path, check): (&PathBuf, &mut Check)| {
            *check = match (*check, root.join(path).symlink_metadata()) {
                (Check::Missing, _) => return true,
                (_, Ok(about)) if about.nlink() > 1 => return true,
                (_, Ok(_)) | (Check::Renamed, Err(_)) => Check::Passed,
                (_, Err(_)) => Check::Missing,
            };
            false
        };
        journal.has_gap |= !self.moving.is_empty() || self.checks.iter_mut().any(fails);
        journal.has_gap || self.checks.is_empty()
    }
}
