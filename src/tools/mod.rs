//! What `xre` and `xgrep-index` share. Both have subcommands, and take their arguments with `clap`.

mod generate;
mod progress;

pub(crate) use generate::KINDS as GENERATED;
pub use generate::{generate, generate_flag};
pub use progress::ProgressBar;

pub use crate::notes::quoted;
