//! Deflate (RFC 1951) and gzip (RFC 1952), by zlib-rs.

use std::io;

use flate2::{Decompress, FlushDecompress, Status};

use super::codec::{Codec, Following, Step, other_bytes_follow};

fn inflate(state: &mut Decompress, input: &[u8], output: &mut [u8]) -> Step {
    let before = (state.total_in(), state.total_out());
    let ended = match state.decompress(input, output, FlushDecompress::None) {
        Ok(status) => Ok(status == Status::StreamEnd),
        Err(error) => Err(io::Error::other(error.message().unwrap_or("invalid data").to_owned())),
    };
    Step::between(before, (state.total_in(), state.total_out()), ended)
}

pub(super) struct Deflate(Decompress);

impl Deflate {
    pub(super) fn new() -> Deflate {
        Deflate(Decompress::new(false))
    }
}

impl Codec for Deflate {
    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        inflate(&mut self.0, input, output)
    }

    fn follow(&mut self, _: &[u8]) -> io::Result<Following> {
        Ok(Following::Trailer)
    }
}

pub(super) struct Gzip(Decompress);

impl Gzip {
    pub(super) fn new() -> Gzip {
        const LARGEST_WINDOW_BITS: u8 = 15;
        Gzip(Decompress::new_gzip(LARGEST_WINDOW_BITS))
    }
}

impl Codec for Gzip {
    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        inflate(&mut self.0, input, output)
    }

    fn follow(&mut self, next: &[u8]) -> io::Result<Following> {
        match next {
            [0, ..] => Ok(Following::Padding),
            [0x1f] | [0x1f, 0x8b, ..] => {
                *self = Gzip::new();
                Ok(Following::Member)
            }
            _ => Err(other_bytes_follow()),
        }
    }
}
