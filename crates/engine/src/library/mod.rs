//! The interfaces for searching one text at a time.
//!
//! `searcher` runs a compiled pattern with a cache from `pool`. Two layers stand on it: `generic`,
//! which `text` and `bytes` give the names of the `regex` crate, and `regex`, which reads patterns
//! as the command does.

pub mod bytes;
pub mod generic;
mod pool;
pub(crate) mod regex;
mod replacer;
mod searcher;
pub mod text;
