//! Finding ripgrep 15.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::skipping::skip_without;

/// The one that `.ci/run` installs, or else the one on `PATH`. Without one the caller skips its test.
pub(crate) fn find() -> Option<PathBuf> {
    let installed = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/tools/bin/rg");
    let is_genuine = |program: &PathBuf| {
        let version = Command::new(program).arg("-V").output().map(|output| output.stdout);
        let version = String::from_utf8(version.unwrap_or_default()).unwrap_or_default();
        // An `xrg` that is linked over `rg` would agree with itself.
        version.starts_with("ripgrep 15.") && !version.contains("xrg")
    };
    let found = [installed, "rg".into()].into_iter().find(is_genuine);
    if found.is_none() {
        skip_without("ripgrep 15, in target/tools/bin or on PATH");
    }
    found
}
