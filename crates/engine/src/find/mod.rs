//! The ways to find the matches in a text, from left to right and in time linear in its length. Each
//! knows no other, and `plan` chooses among them.
//!
//! `runs` takes any terms, by lazy DFAs. A few `strings`, or a `list` of plain literals, need no
//! automaton, and a term that is whole segments needs only its scan. `foreign` asks another engine,
//! and `addresses` a list.

mod addresses;
mod foreign;
mod list;
mod reset_start;
mod runs;
mod starts;
mod strings;
mod undecided;

use std::ops::Range;

use crate::dfa::{Groups, Subject, Until};
use crate::scan::Segments;
use crate::vector::Sample;
pub(crate) use addresses::ListedAddresses;
pub(crate) use foreign::{Foreign, ForeignTerms};
pub use foreign::{ForeignSearcher, ForeignTerm};
pub(crate) use list::List;
pub(crate) use reset_start::ResetStart;
pub(crate) use runs::Runs;
pub use starts::Starts;
pub(crate) use strings::Strings;
pub use undecided::{Undecided, UndecidedLog};

/// A match of one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// How many positive terms come before its own.
    pub term: usize,
}

impl Match {
    #[inline(always)]
    pub(crate) fn new(span: Range<usize>, term: usize) -> Match {
        Match { start: span.start, end: span.end, term }
    }
}

/// A term to look for: its index in the query, and the number that its matches carry.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) index: usize,
    pub(crate) number: usize,
}

/// How many of a text's matches the caller is likely to ask for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    First,
    All,
}

/// A way to find matches. Those that it gives start where they began, before any `\K`.
pub(crate) trait Find: Send {
    /// Starts on a new text, which every later call must be given. This takes constant time.
    fn begin(&mut self, subject: &mut Subject, from: usize, demand: Demand);

    /// The leftmost match from `from` on, which is never before the start of the last one given.
    fn next(&mut self, subject: &mut Subject, from: usize) -> Option<Match>;

    /// The first match from `from` on in a new text. With [`Until::FirstEnd`], only its end counts.
    fn first(&mut self, subject: &mut Subject, from: usize, _: Until) -> Option<Match> {
        self.begin(subject, from, Demand::First);
        self.next(subject, from)
    }

    /// [`Find::next`] for a lone term, after which `groups` has those of the match.
    fn next_with_groups(
        &mut self,
        subject: &mut Subject,
        from: usize,
        groups: &mut Groups,
    ) -> Option<Match> {
        let found = self.next(subject, from)?;
        groups.resolve(subject, found.start..found.end);
        Some(found)
    }

    /// A place before which no match from `from` on starts, or None if there is none. All calls for one
    /// text together take linear time, however long the matches are.
    fn earliest_start(&mut self, _: &mut Subject, from: usize) -> Option<usize> {
        Some(from)
    }

    /// Chooses its needles again, for text like `sample`.
    fn tune(&mut self, _sample: &Sample) {}

    /// The other engine that gave the last match of the term with this number, if one did.
    fn searcher_of(&self, _term: usize) -> Option<&dyn ForeignSearcher> {
        None
    }
}

/// The matches of a term that is whole segments, and its number.
pub(crate) struct WholeSegments {
    pub(crate) segments: Segments,
    pub(crate) term: usize,
    pub(crate) is_scanned: bool,
}

impl Find for WholeSegments {
    fn begin(&mut self, _: &mut Subject, _: usize, _: Demand) {
        self.is_scanned = false;
    }

    fn next(&mut self, subject: &mut Subject, from: usize) -> Option<Match> {
        if !std::mem::replace(&mut self.is_scanned, true) {
            self.segments.begin(subject.text, subject.terminator().is_none());
        }
        self.segments.next(subject.text, from).map(|span| Match::new(span, self.term))
    }
}
