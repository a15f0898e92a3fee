//! From an input to blocks of whole lines: opening, preprocessing, decompressing, unpacking,
//! decoding, cutting, and following the times of entries.

mod ansi;
pub(crate) mod archive;
mod binary;
mod block;
mod buffer;
mod cut;
mod decode;
pub(crate) mod decompress;
mod large_buffers;
mod long_file;
mod open;
mod pace;
mod preprocess;
mod properties;
mod source;
#[cfg(test)]
mod tests;
mod time;
mod unmarked;
mod unpack;

pub use ansi::strip_ansi;
pub(crate) use binary::{BinaryRule, Nul};
pub(crate) use block::Block;
pub(crate) use buffer::Buffer;
pub(crate) use cut::{Boundary, Uncut};
pub use decode::{encoding_of, read_text};
pub(crate) use large_buffers::LargeBuffers;
pub(crate) use open::{Ended, Source};
pub use properties::{is_odd_control, starts_as_binary};
pub(crate) use source::BlockSource;
pub(crate) use time::{BlockTimes, Entries, Entry};
pub(crate) use unpack::Unpacked;

pub(crate) use crate::system::Stream;
