//! What a pattern writes right beside a range.
//!
//! A `.`, `,`, `-`, exponent, `AM` or `PM` there belongs to the pattern, and not to the value. Any other
//! character settles the look-around on its side, so `took {800..} ms` is spelt without any.

use regex_syntax::ast::{
    Ast, ClassPerlKind, ClassSet, ClassSetItem, RepetitionKind, RepetitionRange,
};

use crate::operators::{Piece, Shape};

/// What a pattern writes of an exponent, beside a range for its digits or for the number before it.
pub(super) const EXPONENT: &str = "eE+";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Neighbour {
    #[default]
    Unknown,
    Always(char),
    /// It is optional, or only one of several.
    Sometimes(char),
}

impl Neighbour {
    /// Whether the pattern writes one of these characters here.
    pub(super) fn is_one_of(self, characters: &str) -> bool {
        matches!(self, Neighbour::Always(c) | Neighbour::Sometimes(c) if characters.contains(c))
    }

    /// Whether there is sure to be a character here, and that is no digit and none of these.
    pub(super) fn is_surely_none_of(self, characters: &str) -> bool {
        matches!(self, Neighbour::Always(c) if !c.is_ascii_digit() && !characters.contains(c))
    }

    /// For a place that has either on its side.
    fn or(self, other: Neighbour) -> Neighbour {
        let find = |characters| [self, other].into_iter().find(|it| it.is_one_of(characters));
        let punctuation = find(".,-:").or(find(EXPONENT));
        match punctuation {
            _ if self == other => self,
            Some(Neighbour::Always(c) | Neighbour::Sometimes(c)) => Neighbour::Sometimes(c),
            _ => Neighbour::Unknown,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Neighbours {
    pub(super) before: Neighbour,
    pub(super) after: Neighbour,
    /// The start of a class, `.` or group right before it.
    pub(super) repeatable: Option<usize>,
    pub(super) meridiem: Meridiem,
}

/// How much of an `AM` or a `PM` the pattern may write from some place on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Meridiem {
    /// All of it, perhaps after spaces.
    pub(super) is_written: bool,
    has_last_letter: bool,
}

impl Meridiem {
    fn or(self, other: Meridiem) -> Meridiem {
        Meridiem {
            is_written: self.is_written || other.is_written,
            has_last_letter: self.has_last_letter || other.has_last_letter,
        }
    }

    /// That from the start of `piece` on, given that from its end on.
    fn before(self, piece: &Piece) -> Meridiem {
        match &piece.shape {
            Shape::Leaf(Ast::Flags(_) | Ast::Assertion(_) | Ast::Empty(_)) => self,
            Shape::Leaf(ast) => {
                let written = written_characters(ast);
                let has = |characters: &str| written.iter().any(|&c| characters.contains(c));
                Meridiem {
                    is_written: (has(" ") && self.is_written)
                        || (has("AaPp") && self.has_last_letter),
                    has_last_letter: has("Mm") || (has(".") && self.has_last_letter),
                }
            }
            Shape::Sequence(pieces) => pieces.iter().rfold(self, Meridiem::before),
            Shape::Or(pieces) | Shape::And(pieces) => {
                pieces.iter().map(|it| self.before(it)).fold(Meridiem::default(), Meridiem::or)
            }
            // A repetition counts as one round, so `.*` is not passed over: a `pm` after it is some other word.
            Shape::Repeat(_, inner) | Shape::Group(_, inner) => self.before(inner),
            Shape::LookAround { behind: false, inner, .. } => {
                Meridiem::default().before(inner).or(self)
            }
            _ => Meridiem::default(),
        }
    }
}

/// The characters that a literal or a class lists one by one. `\s` counts as a space.
fn written_characters(ast: &Ast) -> Vec<char> {
    let of_item = |item: &ClassSetItem| match item {
        ClassSetItem::Literal(written) => Some(written.c),
        _ => None,
    };
    match ast {
        Ast::Literal(written) => vec![written.c],
        Ast::ClassPerl(class) if class.kind == ClassPerlKind::Space && !class.negated => vec![' '],
        Ast::ClassBracketed(class) if !class.negated => match &class.kind {
            ClassSet::Item(ClassSetItem::Union(union)) => {
                union.items.iter().map(of_item).collect::<Option<_>>().unwrap_or_default()
            }
            ClassSet::Item(item) => of_item(item).into_iter().collect(),
            ClassSet::BinaryOp(_) => Vec::new(),
        },
        _ => Vec::new(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    First,
    Last,
}

/// Tells each range in `piece` its neighbours. `outer` are those of the piece.
pub(crate) fn find_neighbours(piece: &mut Piece, outer: Neighbours) {
    let inside = Neighbours { repeatable: None, ..outer };
    match &mut piece.shape {
        Shape::Range(_, neighbours) => *neighbours = outer,
        Shape::Sequence(pieces) => {
            let mut meridiem = outer.meridiem;
            for index in (0..pieces.len()).rev() {
                let previous = index.checked_sub(1).map(|index| &pieces[index]);
                let touches = |it: &&Piece| it.span.end == pieces[index].span.start;
                let neighbours = Neighbours {
                    before: previous.map_or(outer.before, |it| character_at(it, End::Last)),
                    after: pieces
                        .get(index + 1)
                        .map_or(outer.after, |it| character_at(it, End::First)),
                    repeatable: previous
                        .filter(touches)
                        .filter(|it| is_repeatable(it))
                        .map(|it| it.span.start),
                    meridiem,
                };
                meridiem = meridiem.before(&pieces[index]);
                find_neighbours(&mut pieces[index], neighbours);
            }
        }
        Shape::Or(pieces) | Shape::And(pieces) => {
            pieces.iter_mut().for_each(|piece| find_neighbours(piece, inside));
        }
        Shape::Group(_, inner) | Shape::Not(inner) => find_neighbours(inner, inside),
        Shape::Repeat(repetition, inner) => {
            let mut neighbours = outer;
            if repetition.op.kind != RepetitionKind::ZeroOrOne {
                neighbours.before = outer.before.or(character_at(inner, End::Last));
                neighbours.after = outer.after.or(character_at(inner, End::First));
            }
            find_neighbours(inner, neighbours);
        }
        Shape::LookAround { inner, .. } => find_neighbours(inner, Neighbours::default()),
        Shape::Leaf(_) | Shape::Extended(_) | Shape::Foreign(..) => {}
    }
}

fn is_repeatable(piece: &Piece) -> bool {
    match &piece.shape {
        Shape::Leaf(ast) => {
            matches!(
                ast,
                Ast::Dot(_) | Ast::ClassPerl(_) | Ast::ClassUnicode(_) | Ast::ClassBracketed(_)
            )
        }
        shape => matches!(shape, Shape::Group(..) | Shape::Not(_) | Shape::LookAround { .. }),
    }
}

/// The character at one end of every match of `piece`.
fn character_at(piece: &Piece, end: End) -> Neighbour {
    // Beyond ASCII, flags decide whether a literal is a character or a byte.
    let literal = |c: char| if c.is_ascii() { Neighbour::Always(c) } else { Neighbour::Unknown };
    match &piece.shape {
        Shape::Leaf(ast @ (Ast::Literal(_) | Ast::ClassBracketed(_))) => {
            match written_characters(ast)[..] {
                [only] => literal(only),
                ['e', 'E'] | ['E', 'e'] | ['+', '-'] | ['-', '+'] => Neighbour::Sometimes('e'),
                _ => Neighbour::Unknown,
            }
        }
        Shape::Sequence(pieces) => {
            let outermost = if end == End::First { pieces.first() } else { pieces.last() };
            outermost.map_or(Neighbour::Unknown, |it| character_at(it, end))
        }
        Shape::Or(pieces) => {
            pieces.iter().map(|it| character_at(it, end)).reduce(Neighbour::or).unwrap_or_default()
        }
        Shape::Group(_, inner) => character_at(inner, end),
        Shape::LookAround { behind, negated: false, inner } if *behind == (end == End::Last) => {
            character_at(inner, end)
        }
        Shape::Repeat(repetition, inner) => match repetition.op.kind {
            RepetitionKind::OneOrMore
            | RepetitionKind::Range(
                RepetitionRange::Exactly(1..)
                | RepetitionRange::AtLeast(1..)
                | RepetitionRange::Bounded(1.., _),
            ) => character_at(inner, end),
            _ => character_at(inner, end).or(Neighbour::Unknown),
        },
        _ => Neighbour::Unknown,
    }
}
