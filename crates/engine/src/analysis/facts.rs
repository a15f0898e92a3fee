//! The facts about a term's matches: their lengths and anchors, their exact strings if those are
//! few, and what each must contain, as in GNU grep's "musts" and the literal extraction of the
//! `regex` crate, but over classes.

use std::sync::Arc;

use xgrep_syntax::{Formula, Tree};

use super::walk::Walk;
use super::{Analysed, Lead, Letter};
use crate::tuning::costs;
use crate::vector::ByteSet;

/// One character, or a *gap* of any number of them up to a bound.
#[derive(Clone)]
pub(crate) struct Element {
    pub(crate) letter: Arc<Letter>,
    /// For a gap, the most characters. [`u32::MAX`] stands for any number.
    pub(crate) gap: Option<u32>,
}

impl Element {
    pub(crate) fn lead(&self) -> Lead {
        Lead { bytes: self.letter.bytes, characters: self.gap.unwrap_or(1) }
    }
}

/// Elements that a match has one after another.
#[derive(Clone, Default)]
pub(crate) struct Chain {
    /// What the match may hold before the first of them.
    pub(crate) lead: Lead,
    pub(crate) elements: Vec<Element>,
}

/// What a match must contain, as an and/or tree. An empty `All` requires nothing.
#[derive(Clone)]
pub(crate) enum Required {
    Chain(Chain),
    All(Vec<Required>),
    Any(Vec<Required>),
    /// What a look-around must see. It is in the text, and need not be in the match.
    Nearby(Box<Required>),
}

impl Required {
    /// What a line must contain for `formula` to have the value `wanted`. It has no `Nearby`.
    pub(crate) fn of_line(analysed: &Analysed, formula: &Formula, wanted: bool) -> Required {
        let of_term = |term: usize| analysed.facts(term).required.anywhere();
        required_by(formula, wanted, &of_term, (Required::All, Required::Any))
    }

    /// The same, for a user to whom it does not matter what is in the match and what beside it.
    fn anywhere(&self) -> Required {
        match self {
            Required::Chain(_) => self.clone(),
            Required::All(all) => Required::All(all.iter().map(Required::anywhere).collect()),
            Required::Any(any) => Required::Any(any.iter().map(Required::anywhere).collect()),
            Required::Nearby(inner) => inner.anywhere(),
        }
    }
}

/// Joins some requirements into one.
type Join<T> = fn(Vec<T>) -> T;

/// What a text must have for `formula` to have the value `wanted`, given what each term requires. A term
/// that must be absent requires `all` of nothing.
pub(crate) fn required_by<T>(
    formula: &Formula,
    wanted: bool,
    of_term: &impl Fn(usize) -> T,
    (all, any): (Join<T>, Join<T>),
) -> T {
    match formula {
        Formula::Term(term) if wanted => of_term(*term),
        Formula::Term(_) => all(Vec::new()),
        Formula::Not(inner) => required_by(inner, !wanted, of_term, (all, any)),
        Formula::And(parts) | Formula::Or(parts) => {
            let is_all = matches!(formula, Formula::And(_)) == wanted;
            let each = parts.iter().map(|part| required_by(part, wanted, of_term, (all, any)));
            (if is_all { all } else { any })(each.collect())
        }
    }
}

/// The ends of the text that every match touches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Anchors {
    pub(crate) start: bool,
    pub(crate) end: bool,
}

pub(crate) struct Facts {
    /// Every match matches these from end to end.
    pub(crate) elements: Vec<Element>,
    /// That chain, and all that one chain cannot express, such as the branches of an alternation.
    pub(crate) required: Required,
    /// The sequences of characters that it matches, the preferred first, if they are few and it has no
    /// assertion, look-around or `\K`.
    pub(crate) words: Option<Vec<Vec<Element>>>,
    /// The fewest characters in a match.
    pub(crate) shortest: usize,
    /// The bytes that a match can contain, and the most characters.
    pub(crate) extent: Lead,
    pub(crate) anchors: Anchors,
}

impl Facts {
    /// The facts about `parts`, matched one after another.
    pub(crate) fn of<'t>(analysed: &Analysed, parts: impl IntoIterator<Item = &'t Tree>) -> Facts {
        let mut walk = Walk::new(analysed, Lead::default());
        parts.into_iter().for_each(|part| walk.append(part));
        walk.finish()
    }

    /// The number of characters in a match, if all have the same.
    pub(crate) fn length(&self) -> Option<usize> {
        Some(self.shortest).filter(|&shortest| shortest == self.extent.characters as usize)
    }

    /// The bytes that the first character of a match can have, or with `last` its last. None if it
    /// can be empty.
    pub(crate) fn outer_bytes(&self, last: bool) -> Option<ByteSet> {
        let outer = |elements: &Vec<Element>| {
            let is_character = |element: &Element| element.gap.is_none();
            let outer = match last {
                true => &elements[elements.iter().rposition(is_character)?..],
                false => &elements[..=elements.iter().position(is_character)?],
            };
            Some(outer.iter().fold(ByteSet::EMPTY, |all, it| all.union(it.letter.bytes)))
        };
        let mut each = self.words.as_deref().unwrap_or(std::slice::from_ref(&self.elements)).iter();
        each.try_fold(ByteSet::EMPTY, |all, elements| Some(all.union(outer(elements)?)))
    }

    /// The words as literals, the preferred first, if those are few and none is empty. A literal has a
    /// set at each offset: one byte, or two ASCII bytes, as the cases of a letter are.
    pub(crate) fn literals(&self) -> Option<Vec<Vec<ByteSet>>> {
        let mut all = Vec::new();
        for word in self.words.as_ref()? {
            let mut literals = vec![Vec::new()];
            for Element { letter, .. } in word {
                let bytes = |c: &char| c.to_string().bytes().map(ByteSet::one).collect();
                // A large class is no literal, unless it is all there is and needs no Teddy.
                let is_all =
                    word.len() == 1 && self.extent.characters == 1 && self.extent.bytes.is_ascii();
                let members = letter
                    .members
                    .as_ref()
                    .filter(|it| is_all || it.len() <= costs::MOST_MEMBERS)?;
                let (pair, others) = match members.partition_point(char::is_ascii) {
                    2 => (Some(vec![letter.bytes.without(ByteSet::NON_ASCII)]), &members[2..]),
                    _ => (None, &members[..]),
                };
                let endings: Vec<_> = pair.into_iter().chain(others.iter().map(bytes)).collect();
                multiply(&mut literals, &endings, costs::MOST_LITERALS.saturating_sub(all.len()))?;
            }
            all.extend(literals);
        }
        let is_useful = (1..=costs::MOST_LITERALS).contains(&all.len());
        (is_useful && !all.iter().any(Vec::is_empty)).then_some(all)
    }

    /// Whether a match can hold a byte that may end a line.
    pub(crate) fn may_end_line(&self) -> bool {
        self.elements.iter().any(|element| element.letter.may_end_line())
    }
}

/// Makes `heads` each of them followed by each of `tails`, unless that makes more than `most`.
pub(crate) fn multiply<T: Clone>(
    heads: &mut Vec<Vec<T>>,
    tails: &[Vec<T>],
    most: usize,
) -> Option<()> {
    match tails {
        _ if heads.len() * tails.len() > most => return None,
        [only] => heads.iter_mut().for_each(|head| head.extend_from_slice(only)),
        _ => {
            let joined = |head: &Vec<T>, tail: &Vec<T>| [&head[..], tail].concat();
            *heads =
                heads.iter().flat_map(|head| tails.iter().map(|it| joined(head, it))).collect();
        }
    }
    Some(())
}
