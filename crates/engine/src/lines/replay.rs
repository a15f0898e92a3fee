//! A second search of a text, in step with matches that were found in it before.
//!
//! A match alone does not say where it began before a `\K`, what its look-arounds saw, or which
//! groups another engine gave it. Searching again tells that, in one pass for all matches of the
//! text if they are asked about in order.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Match, Program, Replacement, Shown, TemplateGroups};
use crate::find::{Finder, Haystack};
use crate::foreign::MixedFinder;

/// Matches that [`Replay::finds`] passes over may cover the text this many times before it marks all
/// starts. Without a limit, `b.*` asked about each `ab` of `ababab…` would take quadratic time.
const MOST_PASSED_OVER: usize = 2;

/// What is known of one text. It borrows that text, so nothing of it can be applied to another.
pub struct Replay<'t> {
    /// Is None only once it has been given back to `idle`.
    caches: Option<Box<Caches>>,
    idle: IdleCaches,
    haystack: Haystack<'t>,
    progress: Progress,
}

/// The caches of a matcher's finished replays.
#[derive(Clone, Default)]
#[expect(clippy::vec_box, reason = "they move into a replay and back")]
pub(super) struct IdleCaches(Arc<Mutex<Vec<Box<Caches>>>>);

/// The automata, which serve one text after another.
struct Caches {
    program: Program,
    finder: Option<AnyFinder>,
    groups: TemplateGroups,
}

enum AnyFinder {
    Regular(Box<Finder>),
    Mixed(Box<MixedFinder>),
}

#[derive(Default)]
struct Progress {
    is_begun: bool,
    /// What the finder gave last, which is `Some(None)` after its last match.
    reached: Option<Option<Match>>,
    /// The bytes in its matches that [`Replay::finds`] has passed over.
    passed_over: usize,
    /// No further match starts before this.
    earliest_start: usize,
}

impl AnyFinder {
    fn new(program: &Program) -> AnyFinder {
        if program.has_foreign_terms() {
            AnyFinder::Mixed(Box::new(MixedFinder::new(program, Shown::Matches)))
        } else {
            let wanted = program.wanted(Shown::Matches);
            AnyFinder::Regular(Box::new(Finder::new(&program.compiled, wanted)))
        }
    }

    /// The finder in `slot`, which is made and started on `haystack` if it has not been.
    #[inline]
    fn begun<'a>(
        slot: &'a mut Option<AnyFinder>,
        program: &Program,
        haystack: Haystack,
        progress: &mut Progress,
    ) -> &'a mut AnyFinder {
        let finder = slot.get_or_insert_with(|| AnyFinder::new(program));
        if !std::mem::replace(&mut progress.is_begun, true) {
            match finder {
                AnyFinder::Regular(finder) => finder.begin(haystack),
                AnyFinder::Mixed(finder) => finder.begin(haystack),
            }
        }
        finder
    }

    fn resume_after(&mut self, end: usize) {
        match self {
            AnyFinder::Regular(finder) => finder.resume_after(end),
            AnyFinder::Mixed(finder) => finder.resume_after(end),
        }
    }

    /// With `abutting`, it also gives an empty match at the end of the match before.
    #[inline]
    fn next(&mut self, haystack: Haystack, abutting: bool) -> Option<Match> {
        match self {
            AnyFinder::Regular(finder) if abutting => finder.next_or_abutting(haystack),
            AnyFinder::Regular(finder) => finder.next(haystack),
            AnyFinder::Mixed(finder) => finder.next(haystack, abutting),
        }
    }
}

impl<'t> Replay<'t> {
    pub(super) fn new(program: &Program, idle: &IdleCaches, text: &'t [u8]) -> Replay<'t> {
        let used = idle.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let fresh = || {
            Box::new(Caches { program: program.clone(), finder: None, groups: Default::default() })
        };
        Replay {
            caches: Some(used.unwrap_or_else(fresh)),
            idle: idle.clone(),
            haystack: program.haystack(text),
            progress: Progress::default(),
        }
    }

    /// Forgets its text, and starts on this one.
    pub fn restart(&mut self, text: &'t [u8]) {
        if let Some(caches) = &self.caches {
            (self.haystack, self.progress) = (caches.program.haystack(text), Progress::default());
        }
    }

    /// The next of the matches that [`Matcher::matches`](super::Matcher::matches) gives.
    pub fn next_match(&mut self) -> Option<Match> {
        let Caches { program, finder, .. } = self.caches.as_deref_mut()?;
        AnyFinder::begun(finder, program, self.haystack, &mut self.progress)
            .next(self.haystack, false)
    }

    /// Whether this program also finds `wanted`, a match of another, if it resumes where the other's
    /// previous match ended. The calls must go from left to right.
    pub fn finds(&mut self, previous_end: Option<usize>, wanted: Match) -> bool {
        let Some(Caches { program, finder, .. }) = self.caches.as_deref_mut() else { return false };
        let (haystack, progress) = (self.haystack, &mut self.progress);
        let is_passed =
            |own: &Match| Some(own.start) < previous_end || Some(own.end) == previous_end;
        if let Some(own) = progress.reached.take_if(|own| own.as_ref().is_some_and(is_passed)) {
            progress.passed_over += own.map_or(0, |own| own.end - own.start);
        }
        if progress.reached.is_none() && progress.earliest_start <= wanted.start {
            let finder = AnyFinder::begun(finder, program, haystack, progress);
            previous_end.into_iter().for_each(|end| finder.resume_after(end));
            if let AnyFinder::Regular(finder) = finder
                && progress.passed_over > MOST_PASSED_OVER * haystack.end
            {
                progress.earliest_start = finder.earliest_start(haystack).unwrap_or(usize::MAX);
            }
            if progress.earliest_start <= wanted.start {
                progress.reached = Some(finder.next(haystack, false));
            }
        }
        let own = progress.reached.flatten();
        own.is_some_and(|own| (own.start, own.end) == (wanted.start, wanted.end))
    }

    /// Appends to `out` what `replacement` makes of `found`, a match of this program in the text.
    pub fn replace(&mut self, found: Match, replacement: &Replacement, out: &mut Vec<u8>) {
        let Some(Caches { program, finder, groups }) = self.caches.as_deref_mut() else { return };
        let (haystack, template, query) = (self.haystack, &replacement.template, program.query());
        let is_foreign = program.has_foreign_terms();
        if template.groups.is_empty() || !(is_foreign || program.has_look_around()) {
            let mut groups = groups.of(program, template, found.term);
            groups.iter_mut().for_each(|it| it.resolve_plain(haystack, found.start..found.end));
            return template.expand(haystack.text, found, |index| groups.as_ref()?.get(index), out);
        }
        let (progress, order) = (&mut self.progress, |it: Match| (it.end, it.start));
        if progress.reached.is_some_and(|own| own.is_none_or(|own| order(own) > order(found))) {
            *progress = Progress::default();
        }
        let finder = AnyFinder::begun(finder, program, haystack, progress);
        let is_before = |own: Option<Match>| own.is_some_and(|own| order(own) < order(found));
        while (is_foreign || query.resets_start()) && progress.reached.is_none_or(is_before) {
            progress.reached = Some(finder.next(haystack, true));
        }
        let is_reached = progress.reached == Some(Some(found));
        match finder {
            AnyFinder::Mixed(finder) if is_reached => {
                finder.expand(program, groups, replacement, haystack, found, out);
            }
            AnyFinder::Mixed(_) => template.expand(haystack.text, found, |_| None, out),
            AnyFinder::Regular(finder) => {
                let span = if is_reached { finder.last_start } else { found.start }..found.end;
                let mut groups = groups.of(program, template, found.term);
                groups.iter_mut().for_each(|it| finder.resolve_at(it, haystack, span.clone()));
                template.expand(haystack.text, found, |index| groups.as_ref()?.get(index), out);
            }
        }
    }
}

impl Drop for Replay<'_> {
    fn drop(&mut self) {
        self.idle.0.lock().unwrap_or_else(PoisonError::into_inner).extend(self.caches.take());
    }
}
