//! The `.Z` files of `compress`: LZW with codes that grow from 9 to at most 16 bits.
//!
//! The LZW crates read the dialects of GIF and TIFF, which lack its padding: `compress` writes
//! codes in groups of eight, and fills up a group whenever the width changes.

use std::io;

use super::codec::{Codec, Following, Step};

const FIRST_WIDTH: u32 = 9;
const LARGEST_WIDTH: u32 = 16;
const LITERALS: usize = 256;
/// Empties the table, in a file whose header has [`CAN_CLEAR`].
const CLEAR: usize = 256;
const CAN_CLEAR: u8 = 0x80;
const HEADER: usize = 3;

/// A string of the table: an earlier one and one more byte.
#[derive(Clone, Copy)]
struct Entry {
    prefix: u16,
    last: u8,
    first: u8,
    length: u32,
}

pub(super) struct Lzw {
    header: Vec<u8>,
    table: Vec<Entry>,
    previous: Option<usize>,
    width: u32,
    /// Input that has not made a whole code yet, lowest bit first.
    bits: u32,
    bit_count: u32,
    codes_in_group: u32,
    padding_bytes: u32,
    /// The part of the last string that did not fit in the output, last byte first.
    pending: Vec<u8>,
}

impl Lzw {
    pub(super) fn new() -> Lzw {
        let literal = |byte| Entry { prefix: 0, last: byte, first: byte, length: 1 };
        Lzw {
            header: Vec::new(),
            table: (0..=u8::MAX).map(literal).collect(),
            previous: None,
            width: FIRST_WIDTH,
            bits: 0,
            bit_count: 0,
            codes_in_group: 0,
            padding_bytes: 0,
            pending: Vec::new(),
        }
    }

    fn largest_width(&self) -> u32 {
        u32::from(self.header[2] & 0x1f)
    }

    fn can_clear(&self) -> bool {
        self.header[2] & CAN_CLEAR != 0
    }

    fn read_header(&mut self, byte: u8) -> io::Result<()> {
        self.header.push(byte);
        if self.header.len() == HEADER {
            let has_width = (FIRST_WIDTH..=LARGEST_WIDTH).contains(&self.largest_width());
            if !self.header.starts_with(b"\x1f\x9d") || !has_width {
                return Err(io::Error::other("wrong first bytes"));
            }
            if self.can_clear() {
                self.table.push(self.table[0]);
            }
        }
        Ok(())
    }

    fn change_width(&mut self, width: u32) {
        // A group ends with a byte, so the bits in hand are all padding.
        self.padding_bytes = (8 - self.codes_in_group) % 8 * self.width / 8;
        (self.width, self.codes_in_group, self.bits, self.bit_count) = (width, 0, 0, 0);
    }

    /// Writes the code's string to `output`, or to `pending`, and returns the bytes written.
    fn decode(&mut self, code: usize, output: &mut [u8]) -> io::Result<usize> {
        if code == CLEAR && self.can_clear() {
            self.table.truncate(LITERALS + 1);
            self.previous = None;
            self.change_width(FIRST_WIDTH);
            return Ok(0);
        }
        if let Some(previous) = self.previous.replace(code)
            && self.table.len() < 1 << self.largest_width()
        {
            // A code may be that of the entry which it adds, and then begins as its prefix does.
            let Entry { first, length, .. } = self.table[previous];
            let last = self.table.get(code).map_or(first, |entry| entry.first);
            self.table.push(Entry { prefix: previous as u16, last, first, length: length + 1 });
        }
        let entry = *self.table.get(code).ok_or_else(|| io::Error::other("invalid data"))?;
        // Under a limit of 9 bits, `compress` still widens its codes once.
        if self.table.len() == 1 << self.width && self.width < self.largest_width().max(10) {
            self.change_width(self.width + 1);
        }
        let entries = std::iter::successors(Some(entry), |entry| {
            (entry.length > 1).then(|| self.table[usize::from(entry.prefix)])
        });
        let Some(room) = output.get_mut(..entry.length as usize) else {
            self.pending.extend(entries.map(|entry| entry.last));
            return Ok(0);
        };
        room.iter_mut().rev().zip(entries).for_each(|(byte, entry)| *byte = entry.last);
        Ok(room.len())
    }

    fn push(&mut self, byte: u8, output: &mut [u8]) -> io::Result<usize> {
        if self.header.len() < HEADER {
            return self.read_header(byte).map(|()| 0);
        }
        if self.padding_bytes > 0 {
            self.padding_bytes -= 1;
            return Ok(0);
        }
        self.bits |= u32::from(byte) << self.bit_count;
        self.bit_count += 8;
        if self.bit_count < self.width {
            return Ok(0);
        }
        let code = self.bits & ((1 << self.width) - 1);
        (self.bits, self.bit_count) = (self.bits >> self.width, self.bit_count - self.width);
        self.codes_in_group = (self.codes_in_group + 1) % 8;
        self.decode(code as usize, output)
    }
}

impl Codec for Lzw {
    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step {
        let (mut consumed, mut produced) = (0, 0);
        while produced < output.len() {
            if let Some(byte) = self.pending.pop() {
                output[produced] = byte;
                produced += 1;
            } else if let Some(&byte) = input.get(consumed) {
                consumed += 1;
                match self.push(byte, &mut output[produced..]) {
                    Ok(count) => produced += count,
                    Err(error) => return Step { consumed, produced, ended: Err(error) },
                }
            } else {
                break;
            }
        }
        // The format has no end mark, so a cut shows only when a whole byte is left over.
        let is_whole = self.header.len() == HEADER && self.bit_count < 8;
        Step { consumed, produced, ended: Ok(last && is_whole && self.pending.is_empty()) }
    }

    fn follow(&mut self, _: &[u8]) -> io::Result<Following> {
        Ok(Following::Trailer)
    }
}
