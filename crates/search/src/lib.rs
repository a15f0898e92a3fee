//! From paths to selected lines: walking, reading, decoding, blocks and threads.
//!
//! [`search`] takes [`Inputs`] and hands the lines to print to a [`Sink`], which formats them.
//! Each input moves as blocks of whole lines through four steps:
//!
//! | step | module | when threads share the input |
//! |---|---|---|
//! | read | `feed`, `grid` | in parallel for a file, in turn for a stream |
//! | select | `scan`, `scope` | in parallel |
//! | decide on context, limits and binary data | `progress` | in turn |
//! | format, then write | `plan`, `outlet` | in parallel, then in turn |
//!
//! The output is the same for any block size and any number of threads.

mod buffer;
mod config;
mod decode;
mod feed;
mod gather;
mod grid;
mod input;
mod inquiry;
mod multiline;
mod outlet;
mod pipe;
mod plan;
mod preprocess;
mod progress;
mod relay;
mod run;
mod scan;
mod scope;
mod share;
mod sink;
mod source;
mod stages;
mod walk;
mod worker;

pub use config::{Binary, Config, Context, Flush, Sizes};
pub use decode::{Encoding, read_text};
pub use inquiry::{Inquiry, Obstacle};
pub use plan::touching;
pub use preprocess::Preprocessor;
pub use run::{Problem, Summary, list, search};
pub use scope::Scope;
pub use sink::{Demand, Detail, Line, Out, Outcome, Sink};
pub use source::STDIN_NAME;
pub use walk::{Filters, Inputs, Sort, SortKey};
