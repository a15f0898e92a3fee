//! The errors that editors know by the start of a line.

use std::io::{self, Write};

use crate::messages::{Failure, Status};

const KNOWN_STARTS: [&str; 3] =
    ["regex parse error", "error parsing glob", "grep config error: unknown encoding:"];

/// Reports such an error without the program's name before it, and passes any other on.
pub(crate) fn report_bare(failure: Failure) -> Result<Status, Failure> {
    match failure {
        Failure::Message(text) if KNOWN_STARTS.iter().any(|start| text.starts_with(start)) => {
            // If standard error is closed there is nobody to tell.
            let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
            Ok(Status::Error)
        }
        other => Err(other),
    }
}
