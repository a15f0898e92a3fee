//! Edits to the UTF-8 text of a file that has another encoding.
//!
//! Only the new pieces are encoded. To encode all of the text again would lose the bytes that are
//! malformed, and the choice among several spellings of a character.

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE};

use crate::{Edits, Error};

/// `edits`, which are to `text`, as edits to the `raw` bytes that it was decoded from.
pub(crate) fn edits(
    raw: &[u8],
    charset: &'static Encoding,
    text: &[u8],
    edits: &Edits,
) -> Result<Edits, Error> {
    let (mixed, unfit) = (Error::MixedEncodings(charset.name()), || Error::Unfit(charset.name()));
    if !edits.fit(text) {
        return Err(mixed);
    }
    let (mut places, mut raw_edits) = (Places::new(raw, charset), Edits::default());
    for edit in edits.iter() {
        let start = places.raw_offset(edit.start).ok_or_else(unfit)?;
        let old = &raw[start..places.raw_offset(edit.range().end).ok_or_else(unfit)?];
        let new = str::from_utf8(edit.new).map_err(|_| unfit())?;
        // A group may have copied the U+FFFD that stands for a malformed byte, whose value is lost.
        if new.contains(char::REPLACEMENT_CHARACTER) && charset.decode_without_bom_handling(old).1 {
            return Err(mixed);
        }
        raw_edits.push(start as u64, old, &encoded(new, charset).ok_or_else(unfit)?)?;
    }
    // In an encoding with shift states, or beside a malformed byte, a piece can change what follows it.
    let new_raw = raw_edits.applied_to(raw).collect::<Vec<_>>().concat();
    let read_back = charset.decode_without_bom_handling(&new_raw).0;
    let is_faithful = edits.applied_to(text).flatten().eq(read_back.as_bytes());
    is_faithful.then_some(raw_edits).ok_or_else(unfit)
}

/// None if `charset` lacks one of its characters.
fn encoded(text: &str, charset: &'static Encoding) -> Option<Vec<u8>> {
    // The Encoding Standard has no encoder for UTF-16.
    if charset == UTF_16LE || charset == UTF_16BE {
        let bytes = if charset == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(bytes).collect());
    }
    let (bytes, _, is_lossy) = charset.encode(text);
    (!is_lossy).then(|| bytes.into_owned())
}

/// Finds the places of the text among the raw bytes, from front to back, by decoding those.
struct Places<'a> {
    raw: &'a [u8],
    decoder: Decoder,
    read: usize,
    decoded: usize,
}

impl<'a> Places<'a> {
    /// The raw bytes that are decoded at once, far from a place that is looked for.
    const STRIDE: usize = 256;

    fn new(raw: &'a [u8], charset: &'static Encoding) -> Places<'a> {
        Places { raw, decoder: charset.new_decoder_without_bom_handling(), read: 0, decoded: 0 }
    }

    /// The offset of the raw bytes that the text has at `offset`. None if it is inside a character,
    /// or just after a sequence that only the next character showed to be cut short.
    fn raw_offset(&mut self, offset: usize) -> Option<usize> {
        // A byte becomes at most three, and the decoder may have held a few back.
        let mut room = [0; 4 * Places::STRIDE];
        while self.decoded < offset {
            let rest = &self.raw[self.read..];
            let step = if offset - self.decoded > room.len() { Places::STRIDE } else { 1 };
            let (_, read, written, _) = self.decoder.decode_to_utf8(
                &rest[..step.min(rest.len())],
                &mut room,
                rest.is_empty(),
            );
            (self.read, self.decoded) = (self.read + read, self.decoded + written);
            if rest.is_empty() {
                break;
            }
        }
        (self.decoded == offset).then_some(self.read)
    }
}
