//! What a command says of itself.

mod generate;
mod help;

pub(crate) use self::generate::generate;
pub(crate) use self::help::about;
