//! The four commands, and what each says.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use xgrep::tools::{ProgressBar, quoted};
use xgrep_index::{Error, Figures, Notice, Progress, Status, Store, Unusable};

use crate::words::{changes, name, sizes};
use crate::{Report, print, remark};

pub(crate) fn run(command: &str, directory: &Path) -> Result<Report, String> {
    let store = &Store::from_environment()
        .ok_or("there is no place for an index, since HOME is not set; set XGREP_INDEX_DIR")?;
    let report = match command {
        "build" => build(store, directory),
        "status" => store.status(directory).map(|it| status(it, directory)),
        "drop" => drop_index(store, directory),
        _ => return watch(store, directory),
    };
    report.map_err(|error| error.to_string())
}

impl Report {
    fn new(is_success: bool, lines: String) -> Report {
        Report { text: lines + "\n", is_success }
    }
}

/// What the user sees of a build.
struct BuildDisplay {
    started: Instant,
    bar: Mutex<Option<ProgressBar>>,
}

impl BuildDisplay {
    fn new() -> BuildDisplay {
        BuildDisplay { started: Instant::now(), bar: Mutex::default() }
    }

    fn see(&self, progress: Progress) {
        let mut bar = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        match progress {
            Progress::Reading { done, total } => {
                bar.get_or_insert_with(|| ProgressBar::new(total)).show(done);
            }
            Progress::Unreadable(path, error) => {
                *bar = None;
                remark(format_args!("{}: {error}; it is left out of the index", path.display()));
            }
            _ => {}
        }
    }

    /// Wipes the bar, and gives the line of figures.
    fn finish(&self, figures: &Figures) -> String {
        *self.bar.lock().unwrap_or_else(PoisonError::into_inner) = None;
        let (read, seconds) = (figures.files_read, self.started.elapsed().as_secs_f64());
        format!("{}: {}, {read} read in {seconds:.2} s", name(&figures.root), sizes(figures))
    }
}

fn build(store: &Store, directory: &Path) -> Result<Report, Error> {
    let display = BuildDisplay::new();
    let figures = store.build(directory, &|progress| display.see(progress))?;
    Ok(Report::new(true, display.finish(&figures)))
}

fn watch(store: &Store, directory: &Path) -> Result<Report, String> {
    let (display, is_ready) = (BuildDisplay::new(), AtomicBool::new(false));
    let watched = store.watch(directory, &|notice| match notice {
        Notice::Progress(progress) => display.see(progress),
        Notice::Ready(figures) => {
            is_ready.store(true, Ordering::Relaxed);
            print(&format!("{}; watching\n", display.finish(figures))).unwrap_or_else(remark);
        }
        Notice::Overflow => remark(
            "the queue of events overflowed, so searches ask each file for its state until the \
             index has caught up; they stay exact",
        ),
        Notice::WatchLimit => remark(
            "the system's limit on watches is reached, so searches ask each file for its state; \
             they stay exact. Raise fs.inotify.max_user_watches with sysctl, and this takes it up \
             within a minute",
        ),
        Notice::Failed(error) => remark(format_args!("{error} (searches stay exact)")),
        _ => {}
    });
    let ending = if is_ready.into_inner() { ", so the watch has ended" } else { "" };
    watched.map_err(|error| format!("{error}{ending}"))?;
    remark("the index was dropped, so the watch has ended");
    Ok(Report { text: String::new(), is_success: true })
}

fn status(status: Status, directory: &Path) -> Report {
    let trouble = match status {
        Status::Usable(figures, since, watcher) => {
            let (root, folder) = (name(&figures.root), name(&figures.folder));
            let lines = format!(
                "{root}: {}\n{}\n{watcher}\nkept in {folder}",
                sizes(&figures),
                changes(since)
            );
            return Report::new(true, lines);
        }
        Status::Missing => {
            format!("{}: no index; {} makes one", name(directory), command("build", directory))
        }
        Status::Outside(root) => format!(
            "{}: no index, as it is ignored or new in that of {}; {} makes one of its own",
            name(directory),
            name(&root),
            command("build", directory)
        ),
        Status::Unusable(root, reason) => {
            let way_out = match reason {
                Unusable::Unreadable(_) => "XGREP_INDEX_DIR can name another place".into(),
                Unusable::OtherUser => "set XGREP_INDEX_DIR to a directory of your own".into(),
                _ => format!("{} replaces it", command("build", &root)),
            };
            format!("{}: the index is passed over, since {reason}; {way_out}", name(&root))
        }
    };
    Report::new(false, trouble)
}

fn drop_index(store: &Store, directory: &Path) -> Result<Report, Error> {
    if let Some(root) = store.drop_index(directory)? {
        return Ok(Report::new(true, format!("{}: the index is dropped", name(&root))));
    }
    let above = store.indexed_root(directory);
    let above = above
        .map(|root| format!("; it lies in that of a tree above it: {}", command("drop", &root)));
    Ok(Report::new(
        false,
        format!("{}: no index to drop{}", name(directory), above.unwrap_or_default()),
    ))
}

/// A command line to paste.
fn command(verb: &str, directory: &Path) -> String {
    let directory = directory.to_string_lossy();
    format!(
        "`xgrep-index {verb} {}{}`",
        if directory.starts_with('-') { "-- " } else { "" },
        quoted(&directory)
    )
}
