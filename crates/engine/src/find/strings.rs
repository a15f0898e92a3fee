//! A term that is a few strings needs no automaton: the hits of its needles are its matches.

use std::sync::Arc;

use super::{Demand, Find, Match, Wanted};
use crate::analysis::Analysed;
use crate::dfa::Subject;
use crate::literal::{Needles, Scratch};
use crate::vector::Sample;

pub(crate) struct Strings {
    analysed: Arc<Analysed>,
    term: Wanted,
    needles: Arc<Needles>,
    scratch: Scratch,
}

impl Strings {
    /// `needles` are exact for `term`, and serve until there is a sample.
    pub(crate) fn new(analysed: &Arc<Analysed>, term: Wanted, needles: &Arc<Needles>) -> Strings {
        Strings {
            analysed: analysed.clone(),
            term,
            needles: needles.clone(),
            scratch: Scratch::default(),
        }
    }
}

impl Find for Strings {
    fn begin(&mut self, _: &mut Subject, _: usize, _: Demand) {
        self.scratch.begin();
    }

    #[inline]
    fn next(&mut self, subject: &mut Subject, from: usize) -> Option<Match> {
        let span = self.needles.find(subject.content(), from, &mut self.scratch)?;
        Some(Match::new(span, self.term.number))
    }

    fn tune(&mut self, sample: &Sample) {
        if let Some(literals) = self.analysed.facts(self.term.index).literals() {
            self.needles = Arc::new(Needles::exact(&literals, sample));
            log::debug!("matches: {}, and no automaton", self.needles);
        }
    }
}
