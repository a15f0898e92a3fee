//! The look-around oracle: whether a look-around holds at a position. The DFAs treat each as a
//! query to it, as in Mamouras and Chattopadhyay (POPL 2024), but it is evaluated on demand.
//!
//! The adjacent byte often decides. Otherwise an anchored run from the position answers. Once such
//! runs have read the text a few times over, one run across all of it marks every position, which
//! keeps the time linear: `Σ*r` forwards for a look-behind, and its mirror for a look-ahead.

use std::sync::Arc;

use xgrep_algebra::Direction;
use xgrep_syntax::{Set, Tree};

use super::Haystack;
use super::unordered_dfa::UnorderedDfa;
use crate::compile::Compiled;
use crate::vector::Marks;

/// The bytes that runs from single places may read for each byte of the text.
const READS_PER_BYTE: usize = 2;

/// For a body that cannot be empty, bitmaps of the adjacent ASCII characters with which it may
/// match, and with which it is sure to.
#[derive(Clone, Copy, Default)]
struct Nearest {
    may_match: u128,
    matches: u128,
}

impl Nearest {
    /// None unless the syntax of `tree` shows that it consumes a character.
    fn of(tree: &Tree, behind: bool, classes: &[Set]) -> Option<Nearest> {
        let of = |tree| Nearest::of(tree, behind, classes);
        let (nearest, is_all) = match tree {
            Tree::Class(class) => {
                let ascii = classes[class.index()].members().take_while(|&member| member < 128);
                let bits = ascii.fold(0, |bits, member| bits | 1 << member);
                (Nearest { may_match: bits, matches: bits }, true)
            }
            Tree::Or(branches) => {
                return branches.iter().try_fold(Nearest::default(), |all, branch| {
                    let Nearest { may_match, matches } = of(branch)?;
                    Some(Nearest {
                        may_match: all.may_match | may_match,
                        matches: all.matches | matches,
                    })
                });
            }
            Tree::Concat(parts) => {
                let mut reading = parts
                    .iter()
                    .filter(|it| !matches!(it, Tree::Look(_)) && it.look_around().is_none());
                (of(if behind { reading.next_back() } else { reading.next() }?)?, parts.len() == 1)
            }
            Tree::Group(inner, _) => (of(inner)?, true),
            Tree::Repeat(inner, repeat) if repeat.min > 0 => (of(inner)?, repeat.min == 1),
            _ => return None,
        };
        Some(if is_all { nearest } else { Nearest { matches: 0, ..nearest } })
    }

    /// The answer for each ASCII byte that decides it. `\r` never does, since its symbol depends on
    /// what follows.
    fn answers(self) -> [Option<bool>; 128] {
        std::array::from_fn(|byte| {
            let (may_match, matches) =
                (self.may_match >> byte & 1 == 1, self.matches >> byte & 1 == 1);
            (byte != usize::from(b'\r') && may_match == matches).then_some(matches)
        })
    }
}

/// What is known of one look-around.
pub(super) struct LookAround {
    compiled: Arc<Compiled>,
    number: usize,
    behind: bool,
    /// The answer for each ASCII byte beside the place, if that is enough.
    by_nearest: [Option<bool>; 128],
    from_place: Option<Box<UnorderedDfa>>,
    across: Option<Box<UnorderedDfa>>,
    /// The bytes that runs from single places have read of this text.
    spent: usize,
    is_marked: bool,
    marks: Marks,
    /// The last answer and its place, as several runs may stand there.
    last: Option<(usize, bool)>,
}

/// The look-arounds of a query, indexed by number. Nested ones come first, so each needs only the
/// slice before it.
pub(super) type Oracle = [LookAround];

pub(super) fn new(compiled: &Arc<Compiled>) -> Box<Oracle> {
    let classes = compiled.query.classes();
    let unknown = |(number, (behind, body)): (usize, &(bool, Tree))| LookAround {
        compiled: compiled.clone(),
        number,
        behind: *behind,
        by_nearest: Nearest::of(body, *behind, classes).map_or([None; _], Nearest::answers),
        from_place: None,
        across: None,
        spent: 0,
        is_marked: false,
        marks: Marks::default(),
        last: None,
    };
    compiled.look_arounds.list().iter().enumerate().map(unknown).collect()
}

/// Starts on a new text.
#[inline]
pub(super) fn begin(oracle: &mut Oracle) {
    for around in oracle {
        (around.spent, around.is_marked, around.last) = (0, false, None);
    }
}

/// Says by number whether the body of a look-around matches beside `at`.
#[inline]
pub(super) fn at(oracle: &mut Oracle, haystack: Haystack, at: usize) -> impl FnMut(u32) -> bool {
    move |number| {
        let (inner, rest) = oracle.split_at_mut(number as usize);
        rest[0].holds(inner, haystack, at)
    }
}

impl LookAround {
    #[inline]
    fn holds(&mut self, inner: &mut Oracle, haystack: Haystack, at: usize) -> bool {
        let nearest = haystack.text[..haystack.end].get(at.wrapping_sub(self.behind.into()));
        let known = nearest.and_then(|&byte| *self.by_nearest.get(usize::from(byte))?);
        known.unwrap_or_else(|| self.run(inner, haystack, at))
    }

    fn run(&mut self, inner: &mut Oracle, haystack: Haystack, at: usize) -> bool {
        if self.is_marked {
            return self.marks.contains(at);
        }
        if let Some((_, answer)) = self.last.filter(|last| last.0 == at) {
            return answer;
        }
        let (compiled, all) = (&self.compiled, self.compiled.look_arounds.list());
        let (behind, body) = &all[self.number];
        let (outward, inward) = match behind {
            true => (Direction::Backward, Direction::Forward),
            false => (Direction::Forward, Direction::Backward),
        };
        let budget = || compiled.tuning.cache_budget / (2 * all.len());
        if self.spent <= READS_PER_BYTE * haystack.end {
            let make = || Box::new(UnorderedDfa::anchored(compiled, outward, body, budget()));
            let (answer, read) =
                self.from_place.get_or_insert_with(make).tries(haystack, at, inner);
            (self.spent, self.last) = (self.spent + read, Some((at, answer)));
            return answer;
        }
        let make = || {
            Box::new(UnorderedDfa::unanchored(compiled, inward, budget(), |it| vec![it.tree(body)]))
        };
        let outcome =
            self.across.get_or_insert_with(make).mark(haystack, &mut self.marks, inner, false);
        debug_assert!(outcome.is_ok());
        self.is_marked = true;
        self.marks.contains(at)
    }
}
