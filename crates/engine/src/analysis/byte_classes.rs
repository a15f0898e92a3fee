//! The classes of bytes that a DFA over bytes cannot tell apart.

use xgrep_algebra::{Alphabet, Spelling};

/// The bytes at which a range of UTF-8's table of well-formed sequences begins.
const VALIDITY_BOUNDS: [u8; 13] =
    [0x80, 0x90, 0xA0, 0xC0, 0xC2, 0xE0, 0xE1, 0xED, 0xEE, 0xF0, 0xF1, 0xF4, 0xF5];

/// A column for each byte. Bytes that share one lead to the same state from every state.
pub(crate) struct ByteClasses {
    pub(crate) columns: [u8; 256],
    pub(crate) count: usize,
}

impl ByteClasses {
    pub(crate) fn new(alphabet: &Alphabet, terminator: u8) -> ByteClasses {
        let mut opens_class =
            [alphabet.spelling() == Spelling::Bytes && alphabet.knows_unicode_words(); 257];
        VALIDITY_BOUNDS.iter().for_each(|&byte| opens_class[usize::from(byte)] = true);
        for (first, _, _) in alphabet.intervals().filter(|interval| interval.0 >= 0x80) {
            // UTF-8 keeps the order of code points, so only the bytes that encode an interval's
            // bound can split a class.
            let mut buffer = [first as u8, 0, 0, 0];
            let length = char::from_u32(first).map_or(1, |c| c.encode_utf8(&mut buffer).len());
            for (index, &byte) in buffer[..length].iter().enumerate() {
                opens_class[usize::from(byte)] = true;
                opens_class[usize::from(byte) + 1] |= index + 1 < length;
            }
        }
        if alphabet.spelling() == Spelling::Bytes {
            alphabet
                .intervals()
                .for_each(|(_, last, _)| opens_class[(last & 0xFF) as usize + 1] = true);
        }

        let (mut columns, mut ascii) = ([0; 256], Vec::new());
        for byte in 0..0x80 {
            let alone = [b'\r', b'\n', terminator].contains(&byte);
            let class = (alphabet.read(&[byte], 0).0, alone.then_some(byte));
            columns[usize::from(byte)] =
                ascii.iter().position(|known| *known == class).unwrap_or_else(|| {
                    ascii.push(class);
                    ascii.len() - 1
                }) as u8;
        }
        let mut count = ascii.len();
        for byte in 0x80..256 {
            count += usize::from(opens_class[byte]);
            columns[byte] = (count - 1) as u8;
        }
        ByteClasses { columns, count }
    }
}
