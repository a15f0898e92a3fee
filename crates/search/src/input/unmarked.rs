//! UTF-16 without a byte-order mark. That is only a guess, and a log that two programs append to
//! can go on in 8-bit text, so the guess is checked at each line and such lines pass unchanged.

use std::io::{self, Cursor, Read};
use std::ops::Range;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};
use memchr::{memchr, memchr_iter, memrchr};

use super::Stream;

/// The bytes on which a guess is made.
const SAMPLE: usize = 1024;
const CHUNK: usize = 64 << 10;

/// A few Chinese or Japanese characters can pass for 8-bit text, but hardly this many bytes of them.
const CONVINCING: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Little,
    Big,
}

impl Order {
    /// The place of the high byte in a code unit, which is NUL for ASCII.
    fn high(self) -> usize {
        usize::from(self == Order::Little)
    }
}

/// Whether the encoding of a live input should wait for more than `head`. Waiting for the end of
/// the first line holds no line back.
pub(super) fn is_too_short_to_judge(head: &[u8], terminator: u8) -> bool {
    let may_be_utf16 = match head {
        _ if terminator == 0 => false,
        [b'\n', 0] | [0, b'\n'] => true,
        // Half of a line end.
        [units @ .., b'\n'] => {
            !units.is_empty() && units.chunks(2).all(|unit| matches!(unit, [1..=0xFF, 0]))
        }
        _ => false,
    };
    head.len() < SAMPLE && (may_be_utf16 || !head.contains(&terminator))
}

/// The byte order of `head`, if it is plainly UTF-16.
pub(super) fn guess(head: &[u8]) -> Option<Order> {
    let sample = &head[..head.len().min(SAMPLE)];
    memchr::memchr(0, sample)?;
    let pairs = sample.as_chunks::<2>().0;
    if is_plainly_text(pairs, u16::from_le_bytes) {
        Some(Order::Little)
    } else {
        is_plainly_text(pairs, u16::from_be_bytes).then_some(Order::Big)
    }
}

/// Text has no odd control characters, and in any script some ASCII between its words and lines.
fn is_plainly_text(pairs: &[[u8; 2]], unit: fn([u8; 2]) -> u16) -> bool {
    let (mut ascii, mut newlines, mut narrow) = (0, 0, 0);
    let mut wants_low_surrogate = false;
    for &pair in pairs {
        let unit = unit(pair);
        if wants_low_surrogate != (0xDC00..0xE000).contains(&unit) {
            return false;
        }
        wants_low_surrogate = (0xD800..0xDC00).contains(&unit);
        match unit {
            0x09..=0x0D | 0x1B | 0x20..=0x7E => ascii += 1,
            0x00..=0x9F | 0xFFFE.. => return false,
            // Also reads as two characters of 8-bit text.
            _ => narrow += usize::from(pair.iter().all(|byte| matches!(byte, b'\n' | b' '..=b'~'))),
        }
        newlines += usize::from(unit == 0x0A);
    }
    let units = pairs.len();
    let nearly_all_ascii = ascii * 10 >= units * 8 && (units >= 8 || (newlines > 0 && units >= 2));
    nearly_all_ascii || (newlines > 0 && units >= 8 && ascii * 32 >= units && narrow * 2 < units)
}

/// A word or two are too little to judge any file by, but enough for one that is known to be text.
pub(super) fn guess_for_text(text: &[u8]) -> Option<Order> {
    let (units, []) = text.as_chunks::<2>() else { return None };
    let is_narrow = |high: usize| units.iter().all(|unit| unit[high] == 0 && unit[1 - high] != 0);
    [Order::Little, Order::Big].into_iter().find(|order| is_narrow(order.high()))
}

/// Reads UTF-16 as UTF-8, and the 8-bit lines among it as they are.
pub(super) struct Reader {
    input: Stream,
    chunk: Vec<u8>,
    /// Bytes that are not decided yet. They begin at a code unit.
    pending: Vec<u8>,
    /// Set when the input has ended, with the error if one is still to be reported.
    end: Option<io::Result<()>>,
    splitter: Splitter,
    decoder: Decoder,
    decoded: Cursor<Vec<u8>>,
}

impl Reader {
    pub(super) fn new(order: Order, head: &[u8], input: Stream) -> Reader {
        let charset = if order == Order::Little { UTF_16LE } else { UTF_16BE };
        // Two bytes of ASCII also read as a Chinese character, so those do not count.
        let is_wide = |unit: &[u8; 2]| {
            (0x09..0xD8).contains(&unit[order.high()])
                && !(0x20..0x30).contains(&unit[order.high()])
                && !unit.iter().all(|&byte| byte.is_ascii() && !is_odd_control(byte))
        };
        let has_wide = head[..head.len().min(SAMPLE)].as_chunks().0.iter().any(is_wide);
        Reader {
            input,
            chunk: vec![0; CHUNK],
            pending: Vec::new(),
            end: None,
            splitter: Splitter { order, has_wide, is_in_narrow_line: false },
            decoder: charset.new_decoder_without_bom_handling(),
            decoded: Cursor::default(),
        }
    }

    fn decode_pending(&mut self) {
        let (mut rest, decoded) = (&self.pending[..], self.decoded.get_mut());
        loop {
            let narrow = self.splitter.next_narrow(rest, self.end.is_some());
            let start = decoded.len();
            let most = self.decoder.max_utf8_buffer_length(narrow.start).unwrap_or_default();
            decoded.resize(start + most, 0);
            let is_last = self.end.is_some() && narrow.is_empty();
            let wide = &rest[..narrow.start];
            let (_, _, written, _) =
                self.decoder.decode_to_utf8(wide, &mut decoded[start..], is_last);
            decoded.truncate(start + written);
            // These first bytes of UTF-8 are those of the scripts of India and East Asia.
            self.splitter.has_wide = self.splitter.has_wide
                || decoded[start..].iter().any(|byte| matches!(byte, 0xE0 | 0xE3..=0xED));
            decoded.extend_from_slice(&rest[narrow.clone()]);
            rest = &rest[narrow.end..];
            if narrow.is_empty() {
                break;
            }
        }
        self.pending.drain(..self.pending.len() - rest.len());
    }
}

impl Read for Reader {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.decoded.position() == self.decoded.get_ref().len() as u64 {
            if let Some(end) = &mut self.end {
                return std::mem::replace(end, Ok(())).map(|()| 0);
            }
            match self.input.read(&mut self.chunk) {
                Ok(count @ 1..) => self.pending.extend_from_slice(&self.chunk[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                end => self.end = Some(end.map(drop)),
            }
            self.decoded.get_mut().clear();
            self.decoded.set_position(0);
            self.decode_pending();
        }
        self.decoded.read(into)
    }
}

/// Tells 8-bit lines from UTF-16. They show as a run without NUL bytes that holds a byte 0x0A.
struct Splitter {
    order: Order,
    /// Whether the text has had characters whose code units can pass for 8-bit text.
    has_wide: bool,
    is_in_narrow_line: bool,
}

impl Splitter {
    /// The first stretch of 8-bit text in `bytes`. What is before it is UTF-16. If it is empty,
    /// what is after it cannot be decided yet.
    fn next_narrow(&mut self, bytes: &[u8], has_ended: bool) -> Range<usize> {
        if self.is_in_narrow_line {
            let end = memchr(b'\n', bytes);
            self.is_in_narrow_line = end.is_none();
            return 0..end.map_or(bytes.len(), |end| end + 1);
        }
        let run_start = |end: usize| memrchr(0, &bytes[..end]).map_or(0, |nul| (nul + 2) & !1);
        let mut judged = 0;
        for at in memchr_iter(b'\n', bytes) {
            let is_newline = at % 2 != self.order.high() && bytes.get(at ^ 1) == Some(&0);
            if is_newline || at < judged {
                continue;
            }
            let Some(nul) = memchr(0, &bytes[at..]).map(|nul| at + nul) else { break };
            let start = run_start(at).min(at);
            // The NUL may be the other half of a newline in UTF-16.
            let before = if nul % 2 == self.order.high() && nul % 2 == 1 { nul - 1 } else { nul };
            let end = memrchr(b'\n', &bytes[at..before.max(at + 1)]).map_or(at, |it| at + it) + 1;
            match self.is_narrow_before(&bytes[start..end], &bytes[end..], has_ended) {
                Some(true) => return start..end,
                Some(false) => judged = nul,
                None => return start & !1..start & !1,
            }
        }
        let start = run_start(bytes.len()).min(bytes.len() & !1);
        self.narrow_at_end(&bytes[start..], has_ended)
            .map_or(start..start, |narrow| start + narrow.start..start + narrow.end)
    }

    /// Whether `lines` are 8-bit text, given that a NUL byte comes somewhere in `after`. `None` if
    /// that takes more bytes to tell.
    fn is_narrow_before(&self, lines: &[u8], after: &[u8], has_ended: bool) -> Option<bool> {
        // Lines of odd length would put the UTF-16 after them out of step.
        let is_telling = lines.len() % 2 == 1 || lines.len() >= if self.has_wide { 16 } else { 2 };
        if !is_telling || !self.is_text(lines) {
            return Some(false);
        }
        if lines.len() >= if self.has_wide { CONVINCING } else { 8 } {
            return Some(true);
        }
        let marks = [b"\xFF\xFE", b"\xFE\xFF"];
        let after = marks.iter().find_map(|mark| after.strip_prefix(*mark)).unwrap_or(after);
        let mut high_bytes = after.iter().skip(self.order.high()).step_by(2).take(2);
        let goes_on_in_ascii = high_bytes.all(|&byte| byte == 0);
        (!goes_on_in_ascii || after.len() >= 4 || has_ended).then_some(goes_on_in_ascii)
    }

    /// Like [`Splitter::next_narrow`], for the last bytes, after which no NUL has come.
    fn narrow_at_end(&mut self, run: &[u8], has_ended: bool) -> Option<Range<usize>> {
        if has_ended {
            let least = if self.has_wide && !run.ends_with(b"\n") { 12 } else { 2 };
            let is_narrow = self.is_text(run) && (run.len() % 2 == 1 || run.len() >= least);
            return Some(if is_narrow { 0 } else { run.len() }..run.len());
        }
        let lines = &run[..memrchr(b'\n', run).map_or(0, |end| end + 1)];
        if lines.len() >= if self.has_wide { CONVINCING } else { 4 } && self.is_text(lines) {
            return Some(0..lines.len());
        }
        (run.len() >= CHUNK).then(|| {
            self.is_in_narrow_line = self.is_text(run);
            if self.is_in_narrow_line { 0..run.len() } else { run.len() & !1..run.len() & !1 }
        })
    }

    fn is_text(&self, bytes: &[u8]) -> bool {
        let count = |test: fn(u8) -> bool| bytes.iter().filter(|&&byte| test(byte)).count();
        let is_utf8 = !std::str::from_utf8(bytes).is_err_and(|it| it.error_len().is_some());
        let is_latin =
            count(|byte| !byte.is_ascii()) * if self.has_wide { 16 } else { 4 } <= bytes.len();
        // Every letter of Gurmukhi and Gujarati has 0x0A for its high byte.
        let is_indic = self.has_wide && count(|byte| byte == b'\n') * 2 >= bytes.len().max(4);
        (is_utf8 || is_latin) && count(is_odd_control) * 16 <= bytes.len() && !is_indic
    }
}

fn is_odd_control(byte: u8) -> bool {
    byte.is_ascii_control() && !matches!(byte, 0x07..=0x0D | 0x1B)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    /// Gives its bytes in pieces of random length.
    struct Pieces(Cursor<Vec<u8>>, Rng);

    impl Read for Pieces {
        fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
            let most =
                (1 + self.1.usize(..200) + self.0.position() as usize / 4000 * 999).min(into.len());
            self.0.read(&mut into[..most])
        }
    }

    fn wide(text: &str, order: Order) -> Vec<u8> {
        let bytes = if order == Order::Little { u16::to_le_bytes } else { u16::to_be_bytes };
        text.encode_utf16().flat_map(bytes).collect()
    }

    fn read(bytes: &[u8], order: Order, seed: u64) -> Vec<u8> {
        let (input, mut text) =
            (Pieces(Cursor::new(bytes.into()), Rng::with_seed(seed)), Vec::new());
        Reader::new(order, bytes, Box::new(input)).read_to_end(&mut text).unwrap();
        text
    }

    #[test]
    fn eight_bit_lines_among_utf_16_are_all_kept() {
        let narrow: [&[u8]; 6] = [
            b"ERROR disk\n",
            b"ok\n",
            b"yes\n",
            b"\n",
            b"a b\r\n",
            "the caf\u{e9} is shut\n".as_bytes(),
        ];
        for seed in 0..600 {
            let rng = &mut Rng::with_seed(seed);
            let order = rng.choice([Order::Little, Order::Big]).unwrap();
            let mut text = b"start\n".repeat(200);
            let mut bytes = wide("start\n", order).repeat(200);
            for _ in 0..rng.usize(..12) {
                let line = rng
                    .choice(["INFO up\n", "a \u{416}\u{443}\u{43a}\r\n", "x \u{1F642}\n"])
                    .unwrap();
                let (line, encoded) = match rng.choice(narrow).filter(|_| rng.bool()) {
                    Some(line) => (line, line.to_vec()),
                    None => (line.as_bytes(), wide(line, order)),
                };
                text.extend(line);
                bytes.extend(encoded);
            }
            let last = if seed < 4 {
                "long ".repeat(30_000)
            } else {
                rng.choice(["", "no line end"]).unwrap().into()
            };
            text.extend(last.bytes());
            bytes.extend(last.bytes());
            let [read, text] =
                [read(&bytes, order, seed), text].map(|it| it[1200..].escape_ascii().to_string());
            assert_eq!(read, text, "{seed} {order:?}");
        }
    }

    #[test]
    fn characters_that_hold_the_byte_of_a_newline_are_still_decoded() {
        let text = "早上好 上海 晚上\n你上一个《书》\nあいうえ上です ok\nਪੰਜਾਬੀ ਬੋਲੀ\nગુજરાતી\n上\n"
            .repeat(3);
        for (seed, order) in (0..100).zip([Order::Little, Order::Big].into_iter().cycle()) {
            assert_eq!(String::from_utf8_lossy(&read(&wide(&text, order), order, seed)), text);
            let bytes = [&wide(&text, order)[..], b"ERROR disk\n"].concat();
            assert_eq!(read(&bytes, order, seed), format!("{text}ERROR disk\n").as_bytes());
        }
    }
}
