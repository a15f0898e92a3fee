//! The sparse files of GNU tar, whose holes are left out of the archive.

use std::collections::VecDeque;
use std::io::{self, Read};

use super::damaged;
use super::tar::{BLOCK, decimal};

/// The limit on a map, which is held in memory at 16 bytes a stretch.
const MOST_STRETCHES: u64 = 1 << 22;

/// A part of a sparse file that is no hole.
pub(super) struct Stretch {
    pub(super) offset: u64,
    pub(super) length: u64,
}

fn invalid_map() -> io::Error {
    damaged("tar", "invalid map of a sparse file")
}

pub(super) fn check_map_size(stretches: u64) -> io::Result<()> {
    if stretches <= MOST_STRETCHES { Ok(()) } else { Err(invalid_map()) }
}

/// Reads the blocks that begin the data in version 1.0: the number of stretches, then the offset and
/// the length of each, one number a line.
pub(super) fn read_map(mut data: impl Read) -> io::Result<Vec<u64>> {
    let (mut numbers, mut digits, mut block) = (Vec::new(), Vec::new(), [0; BLOCK]);
    loop {
        data.read_exact(&mut block).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => invalid_map(),
            _ => error,
        })?;
        for &byte in &block {
            if byte != b'\n' && digits.len() < BLOCK {
                digits.push(byte);
                continue;
            }
            numbers.push(decimal(&std::mem::take(&mut digits)).ok_or_else(invalid_map)?);
            check_map_size(numbers[0])?;
            if numbers.len() as u64 > 2 * numbers[0] {
                return Ok(numbers.split_off(1));
            }
        }
    }
}

/// A sparse file with NUL bytes in its holes.
pub(super) struct Filled<R> {
    data: R,
    stretches: VecDeque<Stretch>,
    position: u64,
}

impl<R> Filled<R> {
    pub(super) fn new(data: R, mut stretches: VecDeque<Stretch>, size: u64) -> Filled<R> {
        stretches.push_back(Stretch { offset: size, length: 0 });
        Filled { data, stretches, position: 0 }
    }
}

impl<R: Read> Read for Filled<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(stretch) = self.stretches.front_mut().filter(|_| !into.is_empty()) {
            let hole = stretch.offset.checked_sub(self.position).ok_or_else(invalid_map)?;
            let count = if hole > 0 {
                io::repeat(0).take(hole).read(into)?
            } else if stretch.length > 0 {
                let count = self.data.by_ref().take(stretch.length).read(into)?;
                stretch.length -= count as u64;
                stretch.offset = stretch
                    .offset
                    .checked_add(count as u64)
                    .filter(|_| count > 0)
                    .ok_or_else(invalid_map)?;
                count
            } else {
                self.stretches.pop_front();
                continue;
            };
            self.position += count as u64;
            return Ok(count);
        }
        Ok(0)
    }
}
