//! The look-around oracle: whether a look-around holds at a position. The DFAs treat each as a
//! query to it, as in Mamouras and Chattopadhyay (POPL 2024), but it is evaluated on demand.
//!
//! The adjacent byte often decides. Otherwise an anchored run from the position answers. Once such
//! runs have read the text a few times over, one run across all of it marks every position, which
//! keeps the time linear: `Σ*r` forwards for a look-behind, and its mirror for a look-ahead.

use std::ops::Deref;
use std::sync::Arc;

use xgrep_algebra::{Direction, Lowering};

use super::{CacheBudget, Haystack, UnorderedDfa};
use crate::analysis::{Analysed, Element, Facts};
use crate::tuning::costs;
use crate::vector::Marks;

/// What is known of one look-around.
struct Question {
    analysed: Arc<Analysed>,
    budget: CacheBudget,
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

/// The look-arounds of a query, indexed by number. Nested ones come first, so each needs only those
/// before it.
pub(crate) struct Oracle(Box<[Question]>);

/// The text that is being searched, with the oracle for its look-arounds.
pub(crate) struct Subject<'a> {
    haystack: Haystack<'a>,
    questions: &'a mut [Question],
}

impl Oracle {
    pub(crate) fn new(analysed: &Arc<Analysed>, budget: &CacheBudget) -> Oracle {
        let unknown = |(number, (behind, body)): (usize, &(bool, _))| Question {
            analysed: analysed.clone(),
            budget: budget.clone(),
            number,
            behind: *behind,
            by_nearest: by_nearest(&Facts::of(analysed, [body]), *behind),
            from_place: None,
            across: None,
            spent: 0,
            is_marked: false,
            marks: Marks::default(),
            last: None,
        };
        Oracle(analysed.look_arounds.list().iter().enumerate().map(unknown).collect())
    }

    /// Forgets the last text, and starts on this one.
    #[inline(always)]
    pub(crate) fn begin<'a>(&'a mut self, haystack: Haystack<'a>) -> Subject<'a> {
        self.0.iter_mut().for_each(|it| (it.spent, it.is_marked, it.last) = (0, false, None));
        self.resume(haystack)
    }

    /// Goes on with the text that it began last.
    #[inline(always)]
    pub(crate) fn resume<'a>(&'a mut self, haystack: Haystack<'a>) -> Subject<'a> {
        Subject { haystack, questions: &mut self.0 }
    }
}

impl<'a> Subject<'a> {
    /// For a run that asks about no look-around.
    pub(super) fn without_oracle(haystack: Haystack<'a>) -> Subject<'a> {
        Subject { haystack, questions: &mut [] }
    }

    /// Says by number whether the body of a look-around matches beside `at`.
    #[inline]
    pub(super) fn ask(&mut self, at: usize) -> impl FnMut(u32) -> bool {
        move |number| {
            let (inner, rest) = self.questions.split_at_mut(number as usize);
            rest[0].holds(&mut Subject { haystack: self.haystack, questions: inner }, at)
        }
    }
}

impl<'a> Deref for Subject<'a> {
    type Target = Haystack<'a>;

    #[inline(always)]
    fn deref(&self) -> &Haystack<'a> {
        &self.haystack
    }
}

/// For each ASCII byte beside a place, whether `body` matches there, if that byte alone decides it.
/// `\r` never does, since its symbol depends on what follows.
fn by_nearest(body: &Facts, behind: bool) -> [Option<bool>; 128] {
    let possible = body.outer_bytes(behind);
    std::array::from_fn(|byte| {
        let byte = byte as u8;
        let is_all =
            |word: &Vec<Element>| matches!(&word[..], [only] if only.letter.bytes.contains(byte));
        let (may_match, matches) =
            (possible?.contains(byte), body.words.iter().flatten().any(is_all));
        (byte != b'\r' && may_match == matches).then_some(matches)
    })
}

impl Question {
    #[inline]
    fn holds(&mut self, subject: &mut Subject, at: usize) -> bool {
        let nearest = subject.content().get(at.wrapping_sub(self.behind.into()));
        let known = nearest.and_then(|&byte| *self.by_nearest.get(usize::from(byte))?);
        known.unwrap_or_else(|| self.run(subject, at))
    }

    fn run(&mut self, subject: &mut Subject, at: usize) -> bool {
        if self.is_marked {
            return self.marks.contains(at);
        }
        if let Some((_, answer)) = self.last.filter(|last| last.0 == at) {
            return answer;
        }
        let (analysed, budget) = (&self.analysed, &self.budget);
        let body = |lowering: &mut Lowering| {
            vec![lowering.tree(&analysed.look_arounds.list()[self.number].1)]
        };
        let (outward, inward) = match self.behind {
            true => (Direction::Backward, Direction::Forward),
            false => (Direction::Forward, Direction::Backward),
        };
        if self.spent <= costs::REREADS_PER_BYTE * subject.end {
            let make = || UnorderedDfa::anchored(analysed, outward, budget, body);
            let (answer, read) = self.from_place.get_or_insert_with(make).tries(subject, at);
            (self.spent, self.last) = (self.spent + read, Some((at, answer)));
            return answer;
        }
        log::trace!(
            "look-around: marked at all places, because runs from single ones read too much"
        );
        let make = || UnorderedDfa::unanchored(analysed, inward, budget, body);
        let outcome = self.across.get_or_insert_with(make).mark(subject, &mut self.marks, false);
        debug_assert!(outcome.is_ok());
        self.is_marked = true;
        self.marks.contains(at)
    }
}
