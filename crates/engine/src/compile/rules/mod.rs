//! Terms with many alternatives, as a list of words or a scanner's rules give. One DFA for all of
//! them would meet a new state at nearly every byte.
//!
//! So each alternative, or *rule*, is reduced to literals that its matches must contain
//! (`required`), and all of those are searched for at once ([`crate::literals`]). This is the
//! decomposition of Hyperscan and of RE2's `FilteredRE2`. A hit decides a *plain* rule, which is one
//! literal between assertions. For any other, only that rule is then run, on that line.

mod builder;
mod matches;
mod required;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use xgrep_algebra::{Alphabet, Kind, Place, Places};
use xgrep_syntax::{ClassId, LiteralList, Query, Tree};

use crate::compile::Compiled;
use crate::literals::{Fold, LiteralSet, Literals};
use crate::prefilter::Lead;
use crate::vector::ByteSet;
use builder::Builder;
pub(crate) use matches::{PlainMatches, RuleStarts};

/// What a hit of a literal means for one rule.
pub(crate) struct Entry {
    /// The rule's priority among the alternatives. In a list, the literal's number is used instead.
    order: usize,
    pub(crate) check: Check,
}

pub(crate) enum Check {
    /// The literal is a match, if the assertions hold.
    Plain {
        before: Places,
        after: Places,
        /// The rule's classes, to verify a hit where the case-folded literal matches more than the
        /// rule does. Otherwise empty.
        letters: Box<[ClassId]>,
    },
    /// The literal is only a required factor, so the rule's automaton must confirm a hit.
    Factor {
        /// The rule's index among the terms of [`Rules::scanned`].
        term: usize,
        /// What a match can contain before the literal. `follow` has a set for each of the next few
        /// characters after it.
        lead: Lead,
        follow: Box<[ByteSet]>,
    },
}

pub(crate) struct Rules {
    /// The number of alternatives.
    pub(crate) count: usize,
    pub(crate) literals: Arc<LiteralSet>,
    /// Sorted by literal, and indexed through `offsets`. The literals of a list share one entry,
    /// and have no offsets.
    entries: Vec<Entry>,
    offsets: Vec<usize>,
    /// A query whose terms are the rules that are not plain, if there are any.
    pub(crate) scanned: Option<Arc<Compiled>>,
    /// For each term of `scanned`, the most bytes in a match. None if that is unbounded, or if the
    /// rule has a look-around.
    pub(crate) reaches: Vec<Option<usize>>,
    /// The term of `scanned` that is the union of the rules without a literal, if there are any.
    pub(crate) unfiltered: Option<usize>,
}

impl Rules {
    /// None if `term` has few alternatives, or most of them have no literal.
    pub(crate) fn new(compiled: &Compiled, term: usize) -> Option<Rules> {
        let (query, many) = (&compiled.query, compiled.tuning.many_alternatives);
        let tree = &query.terms()[term].tree;
        if let Some(list) = query.list(term) {
            return Some(Rules::of_list(query, tree, &list));
        }
        let is_wide = |tree: &Tree| matches!(tree, Tree::Or(branches) if branches.len() >= many);
        if !compiled.tuning.prefilters || !tree.any(&mut { is_wide }) {
            return None;
        }
        let mut builder = Builder::new(query);
        builder.add(&parts_of(tree));
        builder.finish(compiled, term)
    }

    /// The rules of a list of literals. `tree` gives only the assertions before and after them.
    fn of_list(query: &Query, tree: &Tree, list: &LiteralList) -> Rules {
        let mut fold = query.ignores_case().then(|| Fold::new(query.options().unicode));
        let (mut literals, mut folded) = (Literals::default(), String::new());
        for literal in list.literals() {
            let Some(fold) = &mut fold else {
                literals.push(literal.as_bytes());
                continue;
            };
            folded.clear();
            folded.extend(literal.chars().map(|c| fold.learn(c).0));
            literals.push(folded.as_bytes());
        }
        let (before, _, after) = assertions_round(&parts_of(tree));
        Rules {
            count: literals.len(),
            literals: Arc::new(LiteralSet::new(literals, fold, bytes_before(before))),
            entries: vec![Entry {
                order: 0,
                check: Check::Plain { before, after, letters: [].into() },
            }],
            offsets: Vec::new(),
            scanned: None,
            reaches: Vec::new(),
            unfiltered: None,
        }
    }

    /// The entries of a literal, each with its number among all entries.
    #[inline]
    pub(crate) fn entries(&self, literal: usize) -> impl Iterator<Item = (usize, &Entry)> {
        let range = self.offsets.get(literal..literal + 2).map_or(0..1, |ends| ends[0]..ends[1]);
        range.clone().zip(&self.entries[range])
    }
}

impl Check {
    /// Whether the rule can match with its literal at `start..end`. For a plain rule, whether it
    /// does. With `terminator`, the text is lines, and each is a text of its own to an assertion.
    #[inline]
    pub(crate) fn passes(
        &self,
        compiled: &Compiled,
        text: &[u8],
        (start, end): (usize, usize),
        terminator: Option<u8>,
    ) -> bool {
        match self {
            Check::Plain { before, after, letters } => {
                let holds = |places: Places, at: usize| {
                    places == Places::ALL
                        || places.contains(place(&compiled.alphabet, text, at, terminator))
                };
                let spells = |text: &str| {
                    let classes = letters.iter().map(|id| &compiled.query.classes()[id.index()]);
                    classes.zip(text.chars()).all(|(class, c)| class.contains(c.into()))
                };
                holds(*before, start)
                    && holds(*after, end)
                    && (letters.is_empty() || str::from_utf8(&text[start..end]).is_ok_and(spells))
            }
            Check::Factor { follow, .. } => {
                for (offset, set) in follow.iter().enumerate() {
                    match text.get(end + offset) {
                        Some(&byte) if set.contains(byte) && byte.is_ascii() => {}
                        // After a multi-byte character, byte offsets no longer line up with
                        // `follow`.
                        next => return next.is_some_and(|&byte| set.contains(byte)),
                    }
                }
                true
            }
        }
    }
}

fn place(alphabet: &Alphabet, text: &[u8], at: usize, terminator: Option<u8>) -> Place {
    let is_edge = |byte: Option<&u8>| terminator.is_some() && byte.copied() == terminator;
    Place {
        before: if is_edge(text[..at].last()) {
            Kind::Edge
        } else {
            alphabet.kind_before(text, at)
        },
        after: if is_edge(text.get(at)) { Kind::Edge } else { alphabet.kind_after(text, at) },
    }
}

/// The bytes that can stand before one of `places`, and perhaps more.
fn bytes_before(places: Places) -> ByteSet {
    let allows = |before| Kind::ALL.iter().any(|&after| places.contains(Place { before, after }));
    let (word, other) = (allows(Kind::AsciiWord), allows(Kind::Other));
    let is_possible = |byte: &u8| match byte {
        b'\0' | b'\n' | b'\r' | 0x80.. => true,
        // The Kelvin sign and the long s fold to these.
        b'k' | b's' => word || allows(Kind::UnicodeWord),
        b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' => word,
        _ => other,
    };
    (0..=255).filter(is_possible).collect()
}

/// Flattens `tree` into the operands of its concatenation, looking through groups.
pub(crate) fn parts_of(tree: &Tree) -> Vec<&Tree> {
    fn add<'a>(tree: &'a Tree, parts: &mut Vec<&'a Tree>) {
        match tree {
            Tree::Concat(inner) => inner.iter().for_each(|part| add(part, parts)),
            Tree::Group(inner, _) => add(inner, parts),
            _ => parts.push(tree),
        }
    }
    let mut parts = Vec::new();
    add(tree, &mut parts);
    parts
}

/// The character `member`, if it matches just its own bytes wherever they stand. The bytes that may
/// end a line do not, and U+FFFD also matches stray bytes.
pub(crate) fn plain_character(member: u32) -> Option<char> {
    char::from_u32(member).filter(|c| !matches!(c, '\0' | '\n' | '\r' | '\u{FFFD}'))
}

/// Splits off the leading and trailing assertions of `parts`. Returns the places where the leading
/// ones hold, the range of the parts between, and the places where the trailing ones hold.
fn assertions_round(parts: &[&Tree]) -> (Places, std::ops::Range<usize>, Places) {
    let is_look = |part: &&&Tree| matches!(part, Tree::Look(_));
    let start = parts.iter().take_while(is_look).count();
    let end = parts.len() - parts[start..].iter().rev().take_while(is_look).count();
    let all = |looks: &[&Tree]| looks.iter().fold(Places::ALL, |all, it| all & Places::of_tree(it));
    (all(&parts[..start]), start..end, all(&parts[end..]))
}
