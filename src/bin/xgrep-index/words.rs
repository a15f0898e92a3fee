//! Figures and paths as people read them.

use std::path::Path;

use xgrep_index::{Changes, Figures};

pub(crate) fn name(path: &Path) -> String {
    xgrep_print::escape_controls(path.as_os_str().as_encoded_bytes())
}

/// `78600 files of 1.3 GB, index 92.1 MB (6.9%)`.
pub(crate) fn sizes(&Figures { files, bytes, index_bytes, .. }: &Figures) -> String {
    let share = match index_bytes < bytes {
        true => format!(" ({:.1}%)", 100.0 * index_bytes as f64 / bytes as f64),
        false => String::new(),
    };
    format!("{} of {}, index {}{share}", count_of_files(files), size(bytes), size(index_bytes))
}

pub(crate) fn changes(Changes { changed, new, gone, .. }: Changes) -> String {
    match changed + new + gone {
        0 => "up to date: 0 files changed since the last build".into(),
        all => format!(
            "{} changed since the last build ({changed} modified, {new} new, {gone} gone); \
             searches stay exact, and a build makes them quicker",
            count_of_files(all)
        ),
    }
}

fn count_of_files(count: u64) -> String {
    format!("{count} file{}", if count == 1 { "" } else { "s" })
}

fn size(bytes: u64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|(unit, _)| bytes as f64 >= *unit) {
        Some((unit, name)) => format!("{:.1} {name}", bytes as f64 / unit),
        None => format!("{bytes} B"),
    }
}
