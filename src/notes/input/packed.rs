//! The note for compressed files and archives that were not searched inside.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use xgrep_searcher::{Head, holds_archive};

use super::Files;
use crate::notes::Circumstances;

pub(super) struct Packed {
    /// Standard error is a terminal. Most directory trees have compressed files, so otherwise only
    /// named files and rotated logs are reported.
    watched: bool,
    /// A search by time is a search of logs, so a script too is told of those that are rotated.
    is_by_time: bool,
    all: Seen,
    /// Those that are reported even if other lines were found, as the user surely meant to search them.
    meant: Seen,
}

#[derive(Default)]
struct Seen {
    files: Files,
    has_archive: AtomicBool,
}

impl Packed {
    pub(super) fn new(&Circumstances { watched, is_by_time, .. }: &Circumstances) -> Packed {
        Packed { watched, is_by_time, all: Seen::default(), meant: Seen::default() }
    }

    /// Returns whether the input is compressed or an archive.
    pub(super) fn see(&self, head: &Head) -> bool {
        if !head.is_archive && !head.is_compressed {
            return false;
        }
        let is_log = is_rotated_log(head.path);
        let is_meant = head.is_named || (is_log && (self.watched || self.is_by_time));
        if !(is_meant || is_log || self.watched) {
            return true;
        }
        // Looking into a compressed file takes time, and one archive settles the flag.
        let narrowest = if is_meant { &self.meant } else { &self.all };
        let is_archive =
            narrowest.has_archive.load(Ordering::Relaxed) || head.is_archive || holds_archive(head);
        if is_meant {
            self.meant.add(head.path, is_archive);
        }
        self.all.add(head.path, is_archive);
        true
    }

    pub(super) fn note_on_finding_nothing(&self) -> Option<String> {
        Some(format!("nothing was found, and {}", self.all.note()?))
    }

    pub(super) fn note_on_finding_something(&self) -> Option<String> {
        self.meant.note()
    }
}

impl Seen {
    fn add(&self, path: &Path, is_archive: bool) {
        self.files.add(path);
        self.has_archive.fetch_or(is_archive, Ordering::Relaxed);
    }

    fn note(&self) -> Option<String> {
        let (files, flag) = match self.has_archive.load(Ordering::Relaxed) {
            true => {
                (self.files.with_verb("is an archive", "are archives or compressed"), "--archives")
            }
            false => (self.files.with_verb("is compressed", "are compressed"), "-z"),
        };
        Some(format!("{}; to search inside, add {flag}", files?))
    }
}

/// `app.log.2.gz`, `app.log-20260301.zst`, `access_log.gz` or `syslog.2.gz`. But `man1/ls.1.gz` is a
/// manual page, and `tool-1.2.gz` a release.
fn is_rotated_log(path: &Path) -> bool {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let folder = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let base = name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_".contains(c));
    let suffix = &name[base.len()..];
    let is_counted = suffix.strip_prefix('.').is_some_and(|it| it.parse::<u32>().is_ok());
    let is_dated = suffix.chars().filter(char::is_ascii_digit).count() >= 8;
    let is_log = name.split(['.', '_', '-']).any(|part| part == "log");
    (is_log || is_counted || is_dated) && !folder.starts_with("man")
}
