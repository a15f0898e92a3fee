//! From an input to blocks of whole lines: opening, preprocessing, decompressing, decoding, cutting.

mod binary;
mod block;
mod buffer;
mod cut;
mod decode;
pub(crate) mod decompress;
mod open;
mod preprocess;
mod source;
#[cfg(test)]
mod tests;
mod unmarked;

pub(crate) use binary::{BinaryRule, Nul};
pub(crate) use block::Block;
pub(crate) use buffer::Buffer;
pub(crate) use cut::Boundary;
pub use decode::read_text;
pub(crate) use open::Source;
pub(crate) use source::BlockSource;

pub(crate) use crate::system::Stream;
