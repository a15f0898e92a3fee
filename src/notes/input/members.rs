//! The notes for members of archives that `--archives` did not reach: those of a kind that it does
//! not open, and those that a glob for the archive's own name left out.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use xgrep_searcher::{Head, STDIN_NAME, Unopened};

use super::{Files, lock};
use crate::messages;
use crate::notes::{Glob, quoted};

pub(super) struct Members {
    /// The first by name of the archives that cannot be opened, and all of them.
    first_unopened: Mutex<Option<(PathBuf, Unopened)>>,
    unopened: Files,
    globs: Vec<Fitted>,
}

/// What a glob has fitted so far.
struct Fitted {
    glob: Glob,
    archives: Files,
    fits_an_input: AtomicBool,
}

impl Glob {
    fn fits(&self, path: &Path) -> bool {
        self.matcher.matched(path, false).is_whitelist()
    }
}

impl Members {
    pub(super) fn new(globs: &[Glob]) -> Members {
        let unfitted = |glob: &Glob| Fitted {
            glob: glob.clone(),
            archives: Files::default(),
            fits_an_input: AtomicBool::new(false),
        };
        let globs = globs.iter().map(unfitted).collect();
        Members { first_unopened: Mutex::default(), unopened: Files::default(), globs }
    }

    pub(super) fn see_input(&self, head: &Head) {
        if let Some(kind) = head.unopened {
            self.unopened.add(head.path);
            let mut first = lock(&self.first_unopened);
            if first.as_ref().is_none_or(|(first, _)| head.path < first.as_path()) {
                *first = Some((head.path.into(), kind));
            }
        }
        for fitted in self.globs.iter().filter(|it| !it.fits_an_input.load(Ordering::Relaxed)) {
            let path = head.path.to_string_lossy();
            let member = path.rsplit("!/").next().unwrap_or_default();
            if fitted.glob.fits(head.path) || fitted.glob.fits(member.as_ref()) {
                fitted.fits_an_input.store(true, Ordering::Relaxed);
            }
        }
    }

    pub(super) fn see_archive(&self, path: &Path) {
        self.globs.iter().filter(|it| it.glob.fits(path)).for_each(|it| it.archives.add(path));
    }

    pub(super) fn note_on_unopened(&self) -> Option<String> {
        let (path, Unopened { name, to_tar, .. }) = lock(&self.first_unopened).clone()?;
        let files = self.unopened.with_verb(&format!("is {name}"), "are kinds of archive")?;
        let file =
            if path == Path::new(STDIN_NAME) { "-".into() } else { quoted(&messages::name(&path)) };
        Some(format!(
            "{files} that --archives does not open; to search inside, pipe `{to_tar}{file}` into xgrep --archives"
        ))
    }

    pub(super) fn note_on_globs(&self) -> Option<String> {
        let mut idle = self.globs.iter().filter(|it| !it.fits_an_input.load(Ordering::Relaxed));
        let (Glob { flag, text, .. }, archives) = idle.find_map(|it| {
            Some((&it.glob, it.archives.with_verb("is an archive", "are archives")?))
        })?;
        let anywhere = if text.contains('/') { "" } else { "**/" };
        Some(format!(
            "{archives} that {} fits, but globs choose members too, and it fits none; \
             for all members, write {flag} {}",
            quoted(text),
            quoted(&format!("{anywhere}{text}!/**"))
        ))
    }
}
