//! Output for a Windows console, where a write fails on the first byte that is not UTF-8.

use std::io::{self, Write};

/// Passes on only whole characters, with U+FFFD in place of what is not UTF-8.
pub(super) struct LossyUtf8<W: Write> {
    inner: W,
    /// The start of a character whose rest may come with the next write.
    unfinished: Vec<u8>,
}

impl<W: Write> LossyUtf8<W> {
    pub(super) fn new(inner: W) -> Self {
        LossyUtf8 { inner, unfinished: Vec::new() }
    }

    fn pass_on(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.inner.write_all(String::from_utf8_lossy(bytes).as_bytes())
    }
}

impl<W: Write> Write for LossyUtf8<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut text = [&self.unfinished, bytes].concat();
        let last = text.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
        let is_cut = str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
        self.unfinished = text.split_off(text.len() - if is_cut { last.len() } else { 0 });
        self.pass_on(&text).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<W: Write> Drop for LossyUtf8<W> {
    fn drop(&mut self) {
        let rest = std::mem::take(&mut self.unfinished);
        // Nobody is left to tell of an error.
        let _ = self.pass_on(&rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_the_same_wherever_writes_are_cut() {
        let pieces: [&[u8]; 8] = [
            b"a",
            b"\n",
            "é".as_bytes(),
            "€".as_bytes(),
            "🦀".as_bytes(),
            b"\xE9",
            b"\x80",
            b"\xF0\x9F",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let text: Vec<u8> =
                (0..rng.usize(..12)).flat_map(|_| rng.choice(pieces).unwrap()).copied().collect();
            let mut shown = Vec::new();
            let mut writer = LossyUtf8::new(&mut shown);
            text.chunks(rng.usize(1..6)).for_each(|chunk| writer.write_all(chunk).unwrap());
            drop(writer);
            assert_eq!(str::from_utf8(&shown), Ok(&*String::from_utf8_lossy(&text)), "{text:?}");
        }
    }
}
