//! Scopes wider than a line, in which the top-level operators speak of several lines at once.
//!
//! Each term is still looked for line by line. Records and paragraphs keep the usual path, in
//! blocks that hold whole `units`. A `file` and the lines `near` one another cannot be cut into
//! independent blocks, so one thread takes each such input from front to back.

mod boundary;
mod file;
mod near;
mod terms;
mod units;

use xgrep_engine::lines::Program;

pub(crate) use boundary::Boundary;
pub(crate) use file::search_file;
pub(crate) use near::search_near;
pub(crate) use terms::Terms;
pub(crate) use units::Units;

/// What the top-level operators of a pattern speak of.
#[derive(Clone, Debug, Default)]
pub enum Scope {
    /// A line.
    #[default]
    Line,
    /// A run of lines that are not blank.
    Paragraph,
    /// A line that this program selects, and the lines up to the next.
    Record(Program),
    /// An input.
    File,
    /// The lines within this many of a line that has a positive term.
    Near(u64),
}
