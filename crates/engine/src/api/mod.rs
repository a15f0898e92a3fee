//! The interfaces.
//!
//! `lines` is for many lines at once. The others search one text at a time, by `searcher` with a cache
//! from `pool`: `generic`, which `text` and `bytes` give the names of the `regex` crate, and `root`,
//! which reads patterns as the command does.

pub mod bytes;
pub mod generic;
pub mod lines;
mod pool;
mod replacer;
pub(crate) mod root;
mod searcher;
pub mod text;
