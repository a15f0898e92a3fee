//! The `xgrep` command as a user meets it.

mod archives;
mod encodings;
mod examples;
#[cfg(unix)]
mod faults;
mod harness;
#[cfg(target_os = "linux")]
mod limits;
mod streams;
