//! Terms with many alternatives, as a list of words or a scanner's rules give. One DFA for all of
//! them would meet a new state at nearly every byte.
//!
//! So each alternative, or *rule*, is reduced to literals that its matches must contain
//! (`required`), and all of those are searched for at once ([`Needles::Many`]). This is the
//! decomposition of Hyperscan and of RE2's `FilteredRE2`. A hit decides a *plain* rule, which is one
//! literal between assertions. For any other, only that rule is then run, on that line.

mod builder;
mod required;

use std::sync::Arc;

use xgrep_algebra::{Alphabet, Kind, Place, Places};
use xgrep_syntax::{LiteralList, Tree};

use super::many::{Fold, LiteralSet, Literals};
use super::{Needles, Scratch};
use crate::analysis::{Analysed, Lead, Letter};
use crate::tuning::Strategy;
use crate::vector::ByteSet;
use builder::RulesBuilder;

/// What a hit of a literal means for one rule.
pub(crate) struct Entry {
    /// The rule's place among the alternatives. In a list that is the literal's number.
    order: Option<usize>,
    check: Check,
}

type Letters = Box<[Arc<Letter>]>;

pub(crate) enum Check {
    /// The literal is a match, if the assertions hold.
    Plain {
        before: Places,
        after: Places,
        /// The rule's classes, to verify a hit where the case-folded literal matches more than the
        /// rule does. Otherwise empty.
        letters: Letters,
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
    needles: Needles,
    alphabet: Arc<Alphabet>,
    /// Sorted by literal, and indexed through `offsets`. The literals of a list share one entry,
    /// and have no offsets.
    pub(crate) entries: Vec<Entry>,
    offsets: Vec<usize>,
    /// A query whose terms are the rules that are not plain, if there are any.
    pub(crate) scanned: Option<Arc<Analysed>>,
    /// For each term of `scanned`, the most bytes in a match. None if that is unbounded, or if the
    /// rule has a look-around.
    pub(crate) reaches: Vec<Option<usize>>,
    /// The term of `scanned` that is the union of the rules without a literal, if there are any.
    pub(crate) unfiltered: Option<usize>,
}

impl Rules {
    /// None if `term` has few alternatives, or most of them have no literal.
    pub(crate) fn new(analysed: &Analysed, term: usize) -> Option<Rules> {
        let (tree, many) = (analysed.tree(term), analysed.tuning.thresholds.many_alternatives);
        if let Some(list) = analysed.query.list(term) {
            return Some(Rules::of_list(analysed, tree, &list));
        }
        let is_wide = |tree: &Tree| matches!(tree, Tree::Or(branches) if branches.len() >= many);
        if !analysed.tuning.allows(Strategy::Rules) || !tree.any(&mut { is_wide }) {
            return None;
        }
        let mut builder = RulesBuilder::new(analysed);
        builder.add(&tree.factors());
        builder.finish(term)
    }

    /// The rules of a list of literals. `tree` gives only the assertions before and after them.
    fn of_list(analysed: &Analysed, tree: &Tree, list: &LiteralList) -> Rules {
        let query = &analysed.query;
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
        let (before, _, after) = assertions_round(&tree.factors());
        Rules {
            count: literals.len(),
            needles: needles(analysed, literals, fold, before),
            alphabet: analysed.alphabet.clone(),
            entries: vec![Entry {
                order: None,
                check: Check::Plain { before, after, letters: [].into() },
            }],
            offsets: Vec::new(),
            scanned: None,
            reaches: Vec::new(),
            unfiltered: None,
        }
    }

    /// The first place from `from` on that has one of the literals, and those of their entries whose
    /// checks pass there. With `terminator`, the text is lines, and each is a text of its own to an
    /// assertion.
    #[inline(always)]
    pub(crate) fn next<'a>(
        &'a self,
        (text, terminator): (&'a [u8], Option<u8>),
        from: usize,
        scratch: &'a mut Scratch,
    ) -> Option<(usize, impl Iterator<Item = Hit<'a>>)> {
        let start = self.needles.find(text, from, scratch)?.start;
        let hits = scratch.hits().iter().flat_map(move |&(literal, end)| {
            let numbers = self.offsets.get(literal..literal + 2).map_or(0..1, |it| it[0]..it[1]);
            numbers.map(move |number| {
                let Entry { order, ref check } = self.entries[number];
                Hit { order: order.unwrap_or(literal), end, number, check }
            })
        });
        let passes =
            move |hit: &Hit| hit.check.passes(&self.alphabet, text, (start, hit.end), terminator);
        Some((start, hits.filter(passes)))
    }
}

/// An occurrence of a literal, for one of its entries.
pub(crate) struct Hit<'a> {
    /// The rule's place among the alternatives, from 0.
    pub(crate) order: usize,
    pub(crate) end: usize,
    /// The index of the entry among all entries.
    pub(crate) number: usize,
    pub(crate) check: &'a Check,
}

impl Check {
    /// Whether the rule can match with its literal at `start..end`. For a plain rule, whether it
    /// does.
    #[inline]
    fn passes(
        &self,
        alphabet: &Alphabet,
        text: &[u8],
        (start, end): (usize, usize),
        terminator: Option<u8>,
    ) -> bool {
        match self {
            Check::Plain { before, after, letters } => {
                let holds = |places: Places, at: usize| {
                    places == Places::ALL || places.contains(place(alphabet, text, at, terminator))
                };
                let spells = |text: &str| {
                    let has = |(letter, c): (&Arc<Letter>, char)| {
                        letter.members.iter().flatten().any(|&it| it == c)
                    };
                    letters.iter().zip(text.chars()).all(has)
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

/// The search for `literals`, which are wanted only at `places`.
fn needles(analysed: &Analysed, literals: Literals, fold: Option<Fold>, places: Places) -> Needles {
    let allows = |before| Kind::ALL.iter().any(|&after| places.contains(Place { before, after }));
    let (word, other) = (allows(Kind::AsciiWord), allows(Kind::Other));
    let is_possible = |byte: &u8| match byte {
        b'\0' | b'\n' | b'\r' | 0x80.. => true,
        // The Kelvin sign and the long s fold to these.
        b'k' | b's' => word || allows(Kind::UnicodeWord),
        b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z' => word,
        _ => other,
    };
    let before = (0..=255).filter(is_possible).collect();
    Needles::Many(Arc::new(LiteralSet::new(literals, fold, before, analysed.tuning.thresholds)))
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
