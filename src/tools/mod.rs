//! What the four commands share. `xre` and `xgrep-index` have subcommands, and take their arguments
//! with `clap`.

mod bash;
mod generate;
pub(crate) mod man;
mod manual;
mod progress;
mod static_glibc;

pub(crate) use generate::{KINDS as GENERATED, completions};
pub use generate::{generate, generate_flag};
pub use manual::Manual;
pub(crate) use manual::wrap;
pub use progress::ProgressBar;
pub use static_glibc::look_up_only_local_users;

pub use crate::notes::quoted;
