//! A second search of a text, in step with matches that were found in it before.
//!
//! A match alone does not say where it began before a `\K`, what its look-arounds saw, or which
//! groups another engine gave it. Searching again tells that, in one pass for all matches of the
//! text if they are asked about in order.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Match, Program, Replacement, Shown, Starts};
use crate::dfa::Haystack;
use crate::find::Demand;
use crate::plan::Finder;
use crate::tuning::costs;

type ProgramFinder = (Program, Box<Finder>);

/// What is known of one text. It borrows that text, so nothing of it can be applied to another.
pub struct Replay<'t> {
    /// Is None only once it has been given back to `idle`.
    search: Option<ProgramFinder>,
    idle: IdleFinders,
    haystack: Haystack<'t>,
    starts: Starts<'t>,
    progress: Progress,
}

/// The finders of a matcher's finished replays, which serve one text after another.
#[derive(Clone, Default)]
pub(super) struct IdleFinders(Arc<Mutex<Vec<ProgramFinder>>>);

#[derive(Default)]
struct Progress {
    /// What the finder gave last, which is `Some(None)` after its last match.
    reached: Option<Option<Match>>,
    /// The bytes in its matches that [`Replay::finds`] has passed over.
    passed_over: usize,
    /// No further match starts before this.
    earliest_start: usize,
}

impl<'t> Replay<'t> {
    pub(super) fn new(
        program: &Program,
        idle: &IdleFinders,
        text: &'t [u8],
        starts: Starts<'t>,
    ) -> Replay<'t> {
        let used = idle.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let search = used.or_else(|| Some((program.clone(), program.finder_of(Shown::Matches))));
        let mut replay = Replay {
            search,
            idle: idle.clone(),
            haystack: Haystack::whole(text),
            starts,
            progress: Progress::default(),
        };
        replay.restart(text, starts);
        replay
    }

    /// Forgets its text, and starts on this one.
    pub fn restart(&mut self, text: &'t [u8], starts: Starts<'t>) {
        self.starts = starts;
        if let Some((program, finder)) = &mut self.search {
            (self.haystack, self.progress) = (program.haystack(text), Progress::default());
            finder.begin(self.haystack, 0, Demand::All);
        }
    }

    /// The next of the matches that [`Matcher::matches`](super::Matcher::matches) gives.
    pub fn next_match(&mut self) -> Option<Match> {
        self.search.as_mut()?.1.next_at(self.haystack, self.starts, false)
    }

    /// Whether this program also finds `wanted`, a match of another, if it resumes where the other's
    /// previous match ended. The calls must go from left to right.
    pub fn finds(&mut self, previous_end: Option<usize>, wanted: Match) -> bool {
        let Some((_, finder)) = &mut self.search else { return false };
        let (haystack, progress) = (self.haystack, &mut self.progress);
        let is_passed =
            |own: &Match| Some(own.start) < previous_end || Some(own.end) == previous_end;
        if let Some(own) = progress.reached.take_if(|own| own.as_ref().is_some_and(is_passed)) {
            progress.passed_over += own.map_or(0, |own| own.end - own.start);
        }
        if progress.reached.is_none() && progress.earliest_start <= wanted.start {
            previous_end.into_iter().for_each(|end| finder.resume_after(end));
            // Otherwise `b.*` asked about each `ab` of `ababab…` would take quadratic time.
            if progress.passed_over > costs::REREADS_PER_BYTE * haystack.end {
                progress.earliest_start = finder.earliest_start(haystack).unwrap_or(usize::MAX);
            }
            if progress.earliest_start <= wanted.start {
                progress.reached = Some(finder.next_at(haystack, self.starts, false));
            }
        }
        let own = progress.reached.flatten();
        own.is_some_and(|own| (own.start, own.end) == (wanted.start, wanted.end))
    }

    /// Appends to `out` what `replacement` makes of `found`, a match of this program in the text.
    pub fn replace(&mut self, found: Match, replacement: &Replacement, out: &mut Vec<u8>) {
        let order = |it: Match| (it.end, it.start);
        if self.progress.reached.is_some_and(|own| own.is_none_or(|own| order(own) > order(found)))
        {
            self.restart(self.haystack.text, self.starts);
        }
        let Some((program, finder)) = &mut self.search else { return };
        let (haystack, reached) = (self.haystack, &mut self.progress.reached);
        let must_search = !replacement.groups.is_empty()
            && (program.has_foreign_groups() || program.query().resets_start());
        while must_search
            && reached.is_none_or(|own| own.is_some_and(|own| order(own) < order(found)))
        {
            *reached = Some(finder.next_at(haystack, self.starts, true));
        }
        finder.want_groups(&replacement.groups);
        let slots = match *reached == Some(Some(found)) {
            true => finder.resolve(haystack, found.term, finder.origin()..found.end),
            false if program.has_foreign_groups() => &[],
            false => finder.resolve(haystack, found.term, found.start..found.end),
        };
        replacement.expand(haystack.text, found, slots, out);
    }
}

impl Drop for Replay<'_> {
    fn drop(&mut self) {
        self.idle.0.lock().unwrap_or_else(PoisonError::into_inner).extend(self.search.take());
    }
}
