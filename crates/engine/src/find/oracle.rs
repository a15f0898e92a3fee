//! Whether a look-around holds at a place of the text.
//!
//! Most are short or seldom asked about, so a run from the place answers. Once such runs have read
//! the text a few times over, one run across all of it marks every place, which keeps the time
//! linear: `Σ*r` forwards for a look-behind, and its mirror for a look-ahead.

use std::sync::Arc;

use xgrep_algebra::Direction;

use super::Haystack;
use super::run::Run;
use crate::compiled::Compiled;
use crate::marks::Marks;

/// The bytes that runs from single places may read for each byte of the text.
const READS_PER_BYTE: usize = 2;

/// What is known of one look-around.
pub(super) struct LookAround {
    compiled: Arc<Compiled>,
    number: usize,
    from_place: Option<Box<Run>>,
    across: Option<Box<Run>>,
    /// The bytes that runs from single places have read of this text.
    spent: usize,
    is_marked: bool,
    marks: Marks,
    /// The last answer and its place, as several runs may stand there.
    last: Option<(usize, bool)>,
}

/// The look-arounds of a query by number, or those below some number. The inner come first.
pub(super) type Oracle = [LookAround];

pub(super) fn new(compiled: &Arc<Compiled>) -> Box<Oracle> {
    let unknown = |number| LookAround {
        compiled: compiled.clone(),
        number,
        from_place: None,
        across: None,
        spent: 0,
        is_marked: false,
        marks: Marks::default(),
        last: None,
    };
    (0..compiled.look_arounds.list().len()).map(unknown).collect()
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
    fn holds(&mut self, inner: &mut Oracle, haystack: Haystack, at: usize) -> bool {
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
            let make = || Box::new(Run::anchored(compiled, outward, body, budget()));
            let (answer, read) =
                self.from_place.get_or_insert_with(make).tries(haystack, at, inner);
            (self.spent, self.last) = (self.spent + read, Some((at, answer)));
            return answer;
        }
        let make =
            || Box::new(Run::unanchored(compiled, inward, budget(), |it| vec![it.tree(body)]));
        let outcome =
            self.across.get_or_insert_with(make).mark(haystack, &mut self.marks, inner, false);
        debug_assert!(outcome.is_ok());
        self.is_marked = true;
        self.marks.contains(at)
    }
}
