//! The units that a text is read in: whole characters, or bytes that know their part in one.

use regex_syntax::utf8::Utf8Sequences;
use xgrep_syntax::{LINE_END_CR, RAW_BYTES, Set};

use crate::Kind;

/// What one step of an automaton reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// A character; a stray byte is U+FFFD.
    Characters,
    /// A byte, for patterns that can match part of a character.
    Bytes,
}

/// The part that a byte above 127 plays in its text. Assertions and `.` need to know it.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    Stray,
    FirstOfWord,
    FirstOfOther,
    Middle,
    LastOfWord,
    LastOfOther,
}

impl Part {
    const IN_CHARACTER: [Part; 5] =
        [Part::FirstOfWord, Part::FirstOfOther, Part::Middle, Part::LastOfWord, Part::LastOfOther];

    /// The unit of `byte` in this part. Its low eight bits are the byte.
    pub(crate) fn unit(self, byte: u8) -> u32 {
        LINE_END_CR + 0x100 * (self as u32 + 1) + u32::from(byte)
    }

    fn units(self, first: u8, last: u8) -> (u32, u32) {
        (self.unit(first), self.unit(last))
    }

    /// The kinds that it shows to its left and to its right.
    fn kinds(self) -> (Kind, Kind) {
        match self {
            Part::Stray => (Kind::Other, Kind::Other),
            Part::FirstOfWord => (Kind::UnicodeWord, Kind::Inside),
            Part::FirstOfOther => (Kind::Other, Kind::Inside),
            Part::Middle => (Kind::Inside, Kind::Inside),
            Part::LastOfWord => (Kind::Inside, Kind::UnicodeWord),
            Part::LastOfOther => (Kind::Inside, Kind::Other),
        }
    }
}

/// The unit of [`Spelling::Characters`] for a stray byte that is not read as U+FFFD. It is a
/// surrogate, so no class holds it.
pub(crate) const STRAY: u32 = 0xD800;

const ASCII_WORD: [(u8, u8); 4] = [(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')];

impl Spelling {
    /// Every unit, by the kinds it shows to its left and right. `word` is the word characters.
    /// `stray` is what a byte that is not part of valid UTF-8 is to assertions.
    pub(crate) fn units_by_kind(
        self,
        word: &Set,
        cr_ends_lines: bool,
        replaces_strays: bool,
        stray: Kind,
    ) -> Vec<((Kind, Kind), Set)> {
        let alike = |kind, set| ((kind, kind), set);
        let mut groups = vec![
            alike(Kind::Newline, Set::one(b'\n'.into())),
            alike(Kind::Cr, Set::one(b'\r'.into())),
            alike(
                Kind::AsciiWord,
                Set::new(ASCII_WORD.map(|(first, last)| (first.into(), last.into()))),
            ),
        ];
        let ascii = Set::new([(0, 0x7F)]);
        groups.push(alike(
            Kind::Other,
            groups.iter().fold(ascii.clone(), |rest, group| rest.without(&group.1)),
        ));
        groups.extend(cr_ends_lines.then(|| alike(Kind::LineEndCr, Set::one(LINE_END_CR))));
        match self {
            Spelling::Characters => {
                groups.extend([
                    alike(Kind::UnicodeWord, word.without(&ascii)),
                    alike(Kind::Other, Set::characters().without(&ascii).without(word)),
                ]);
                groups.extend((!replaces_strays).then(|| alike(stray, Set::one(STRAY))));
            }
            Spelling::Bytes => {
                let all = |part: Part| Set::new([part.units(0x80, 0xFF)]);
                groups.extend(Part::IN_CHARACTER.map(|part| (part.kinds(), all(part))));
                groups.push(alike(stray, all(Part::Stray)));
            }
        }
        groups
    }

    /// The ways to read a member of `class`: each a sequence of sets of units.
    pub(crate) fn spell(self, class: &Set, replaces_strays: bool) -> Vec<Vec<Set>> {
        if self == Spelling::Characters {
            return vec![vec![class.clone()]];
        }
        let within = |first, last| class.intersection(&Set::new([(first, last)]));
        let mut single = within(0, 0x7F).union(&within(LINE_END_CR, LINE_END_CR)).ranges().to_vec();
        for &(first, last) in within(RAW_BYTES, RAW_BYTES + 0xFF).ranges() {
            let parts = Part::IN_CHARACTER.into_iter().chain([Part::Stray]);
            single.extend(parts.map(|part| part.units(first as u8, last as u8)));
        }
        if replaces_strays && class.contains(char::REPLACEMENT_CHARACTER.into()) {
            single.push(Part::Stray.units(0x80, 0xFF));
        }
        let mut ways = vec![vec![Set::new(single)]];
        for &(first, last) in within(0x80, char::MAX.into()).ranges() {
            let (Some(first), Some(last)) = (char::from_u32(first), char::from_u32(last)) else {
                continue;
            };
            ways.extend(Utf8Sequences::new(first, last).map(|sequence| {
                let units = |range: &regex_syntax::utf8::Utf8Range| {
                    Set::new(Part::IN_CHARACTER.map(|part| part.units(range.start, range.end)))
                };
                sequence.as_slice().iter().map(units).collect()
            }));
        }
        ways
    }
}
