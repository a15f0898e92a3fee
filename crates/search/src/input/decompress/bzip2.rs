//! Bzip2.

use std::io;

use bzip2::{Decompress, Error, Status};

use super::codec::{Codec, Following, Step, out_of_memory};

pub(super) struct Bzip2(Decompress);

impl Bzip2 {
    pub(super) fn new() -> Bzip2 {
        Bzip2(Decompress::new(false))
    }
}

impl Codec for Bzip2 {
    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let before = (self.0.total_in(), self.0.total_out());
        let ended = match self.0.decompress(input, output) {
            Ok(Status::MemNeeded) => Err(out_of_memory("bzip2")),
            Ok(status) => Ok(status == Status::StreamEnd),
            Err(Error::DataMagic) => Err(io::Error::other("wrong first bytes")),
            Err(_) => Err(io::Error::other("invalid data")),
        };
        Step::between(before, (self.0.total_in(), self.0.total_out()), ended)
    }

    fn follow(&mut self, next: &[u8]) -> io::Result<Following> {
        Ok(match next {
            [0, ..] => Following::Padding,
            b"B" | b"BZ" | b"BZh" | [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
                *self = Bzip2::new();
                Following::Member
            }
            _ => Following::Trailer,
        })
    }
}
