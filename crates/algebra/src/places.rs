//! Assertions as sets of places, a place being the kinds of character on its two sides.

use std::ops::{BitAnd, BitOr, Not};

use xgrep_syntax::{Look, Tree, View};

/// All that an assertion can know of one side of a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u8)]
pub enum Kind {
    /// The text ends here.
    Edge,
    /// `\n`.
    Newline,
    /// A `\r` that is an ordinary character.
    Cr,
    /// A `\r` that belongs to the line's end.
    LineEndCr,
    /// An ASCII letter or digit, or `_`.
    AsciiWord,
    /// Any other word character.
    UnicodeWord,
    /// More bytes of the same character.
    Inside,
    /// Any other character.
    Other,
}

impl Kind {
    /// Every kind, in the order of their numbers.
    pub const ALL: [Kind; 8] = [
        Kind::Edge,
        Kind::Newline,
        Kind::Cr,
        Kind::LineEndCr,
        Kind::AsciiWord,
        Kind::UnicodeWord,
        Kind::Inside,
        Kind::Other,
    ];
}

/// A position in a text, as an assertion sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The side already read.
    pub before: Kind,
    /// The side still to read.
    pub after: Kind,
}

impl Place {
    /// The one place of an empty text.
    pub const EMPTY_TEXT: Place = Place { before: Kind::Edge, after: Kind::Edge };
    /// Between two bytes of a character.
    pub const INSIDE: Place = Place { before: Kind::Inside, after: Kind::Inside };

    pub(crate) fn index(self) -> u32 {
        self.before as u32 * 8 + self.after as u32
    }
}

/// A set of places: where an assertion holds, or where an expression matches the empty text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Places(u64);

impl Places {
    /// Nowhere.
    pub const NONE: Places = Places(0);
    /// Everywhere.
    pub const ALL: Places = Places(u64::MAX);

    /// At the end of the text.
    pub(crate) const AT_END: Places = Places(0x0101_0101_0101_0101 << Kind::Edge as u32);

    /// The places whose two kinds pass `test`.
    pub fn matching(test: impl Fn(Kind, Kind) -> bool) -> Places {
        let places =
            Kind::ALL.iter().flat_map(|&before| Kind::ALL.map(|after| Place { before, after }));
        Places(
            places
                .filter(|place| test(place.before, place.after))
                .map(|place| 1 << place.index())
                .sum(),
        )
    }

    /// Where `look` holds.
    pub fn of_look(look: Look) -> Places {
        use Kind::*;
        let ascii = |kind| kind == AsciiWord;
        let word = |kind| matches!(kind, AsciiWord | UnicodeWord);
        Places::matching(|before, after| match look {
            Look::Start => before == Edge,
            Look::End => after == Edge,
            Look::StartLF => matches!(before, Edge | Newline),
            Look::EndLF => matches!(after, Edge | Newline | LineEndCr),
            Look::StartCRLF => {
                matches!(before, Edge | Newline) || (before == Cr && after != Newline)
            }
            Look::EndCRLF => {
                matches!(after, Edge | Cr | LineEndCr) || (after == Newline && before != Cr)
            }
            Look::WordAscii => ascii(before) != ascii(after),
            Look::WordAsciiNegate => ascii(before) == ascii(after),
            Look::WordStartAscii => !ascii(before) && ascii(after),
            Look::WordEndAscii => ascii(before) && !ascii(after),
            Look::WordStartHalfAscii => !ascii(before),
            Look::WordEndHalfAscii => !ascii(after),
            Look::WordUnicode => word(before) != word(after),
            Look::WordUnicodeNegate => {
                word(before) == word(after) && before != Inside && after != Inside
            }
            Look::WordStartUnicode => !word(before) && word(after),
            Look::WordEndUnicode => word(before) && !word(after),
            Look::WordStartHalfUnicode => !word(before) && before != Inside,
            Look::WordEndHalfUnicode => !word(after) && after != Inside,
        })
    }

    /// Where `tree` matches the empty text, whatever its look-arounds see.
    pub fn of_tree(tree: &Tree) -> Places {
        Places::of_tree_if(tree, Places::NONE)
    }

    /// Where `tree` matches the empty text if its look-arounds see the right text.
    pub(crate) fn maybe_of_tree(tree: &Tree) -> Places {
        Places::of_tree_if(tree, Places::ALL)
    }

    /// Takes each look-around to hold at `around`, or under a complement everywhere else.
    fn of_tree_if(tree: &Tree, around: Places) -> Places {
        let of = |part| Places::of_tree_if(part, around);
        match tree.view() {
            View::LookAround(_) => around,
            View::Class(_) => Places::NONE,
            View::Look(look) => Places::of_look(look),
            View::Concat(parts) | View::And(parts) => {
                let all =
                    |all: Places, part| Some(all & of(part)).filter(|all| *all != Places::NONE);
                parts.iter().try_fold(Places::ALL, all).unwrap_or(Places::NONE)
            }
            View::Or(parts) => parts.iter().map(of).fold(Places::NONE, Places::bitor),
            View::Not { inner, .. } => !Places::of_tree_if(inner, !around),
            View::Repeat(_, repeat) if repeat.min == 0 => Places::ALL,
            View::Repeat(inner, _) | View::Group(inner, _) => of(inner),
        }
    }

    /// Whether `place` is one of them.
    pub fn contains(self, place: Place) -> bool {
        self.0 >> place.index() & 1 == 1
    }

    /// The same places, read from right to left.
    pub fn reversed(self) -> Places {
        Places::matching(|before, after| self.contains(Place { before: after, after: before }))
    }

    /// Whether it makes any difference which of the two kinds stands on a side.
    pub(crate) fn tells_apart(self, one: Kind, other: Kind) -> bool {
        let side = |places: Places, kind: Kind| (places.0 >> (kind as u32 * 8)) as u8;
        [self, self.reversed()].iter().any(|&places| side(places, one) != side(places, other))
    }
}

impl BitAnd for Places {
    type Output = Places;
    fn bitand(self, other: Places) -> Places {
        Places(self.0 & other.0)
    }
}

impl BitOr for Places {
    type Output = Places;
    fn bitor(self, other: Places) -> Places {
        Places(self.0 | other.0)
    }
}

impl Not for Places {
    type Output = Places;
    fn not(self) -> Places {
        Places(!self.0)
    }
}
