//! From an input to its bytes.

pub(crate) mod decompress;

pub(crate) use crate::source::Stream;
