//! From a command line and a configuration file to raw [`args::Args`].

pub(crate) mod args;
mod config_file;
pub(crate) mod habits;
mod parse;
pub(crate) mod table;
pub(crate) mod values;

pub(crate) use self::parse::command_line;
