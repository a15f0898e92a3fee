//! The `xgrep` command as a user meets it.

mod archives;
#[cfg(unix)]
mod differential;
mod encodings;
mod examples;
#[cfg(unix)]
mod faults;
mod harness;
#[cfg(target_os = "linux")]
mod limits;
mod streams;
