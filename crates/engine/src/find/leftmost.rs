//! The default search for the leftmost match: a prefilter skips what it can, and an unanchored
//! forward run reads the rest. A reverse run finds the start if the forward run cannot tell it.

use xgrep_algebra::{Spelling, utf8};

use super::forward::{Outcome, Until};
use super::unordered_dfa::UnorderedDfa;
use super::{FREE_OVERRUN, Finder, Haystack};
use crate::dfa::GaveUp;
use crate::lines::Match;

impl Finder {
    /// The leftmost match from `self.from` on. With [`Until::FirstEnd`] only its end means anything.
    /// After giving up, `self.from` is still before every match.
    #[inline(always)]
    pub(super) fn leftmost(
        &mut self,
        haystack: Haystack,
        until: Until,
    ) -> Result<Option<Match>, GaveUp> {
        if self.anchors.end && !self.anchors.start && self.terms.len() == 1 {
            let (end, term) = (haystack.end, self.terms[0].number as usize);
            let start = self.start_of_match(haystack, self.from..end, until);
            return Ok(start.map(|start| Match { start, end, term }));
        }
        loop {
            let starts = match self.anchors.start {
                true => (self.from == 0).then_some(0..1),
                false => self.filter.next(&haystack.text[..haystack.end], self.from),
            };
            let Some(mut starts) = starts else { return Ok(None) };
            if let (Some((fixed, term)), 1) = (&self.forward.fixed, starts.len()) {
                let Some(end) = fixed.end(&haystack.text[..haystack.end], starts.start) else {
                    self.from = starts.end;
                    continue;
                };
                return Ok(Some(Match { start: starts.start, end, term: *term as usize }));
            }
            while self.is_inside(haystack, starts.start) {
                starts.start += 1;
            }
            match self.forward.search(haystack, (starts.start, starts.end), until, &mut self.oracle)
            {
                Outcome::Idle { origin } => self.from = origin,
                Outcome::Exhausted => return Ok(None),
                Outcome::GaveUp { origin } => {
                    self.from = origin;
                    return Err(GaveUp);
                }
                Outcome::Match { origin, end, stop } => {
                    self.overrun += (stop - end.at).saturating_sub(FREE_OVERRUN);
                    let mut start = Some(origin);
                    if !end.is_from_origin && until == Until::PreferredEnd {
                        start = self.start_of_match(haystack, origin..end.at, until);
                        debug_assert!(start.is_some(), "a match that ends has started");
                    }
                    return Ok(start.map(|start| Match {
                        start,
                        end: end.at,
                        term: end.term as usize,
                    }));
                }
            }
        }
    }

    #[inline(never)]
    fn start_of_match(
        &mut self,
        haystack: Haystack,
        span: std::ops::Range<usize>,
        until: Until,
    ) -> Option<usize> {
        let trees = self.terms.iter().map(|term| term.tree(&self.compiled));
        let make = || Box::new(UnorderedDfa::back_from_an_end(&self.compiled, trees));
        self.reverse.get_or_insert_with(make).start_of_match(
            haystack,
            span,
            until,
            &mut self.oracle,
        )
    }

    /// Whether `at` lies within a character, where a run over characters cannot start.
    #[inline(always)]
    pub(super) fn is_inside(&self, haystack: Haystack, at: usize) -> bool {
        haystack.text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80)
            && self.compiled.alphabet.spelling() == Spelling::Characters
            && utf8::splits_char(haystack.text, at)
    }
}
