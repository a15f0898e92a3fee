//! Selects a line by looking for its first match, with anchored runs from the positions where one
//! may start. That suits a term whose unanchored DFA would meet a new state at nearly every byte: a
//! very long list inside a sequence, or look-arounds whose product is too large.

use std::sync::Arc;

use super::Scan;
use crate::compile::Compiled;
use crate::find::{Finder, Haystack, Wanted};
use crate::vector::{Marks, line_end};

pub(super) struct ByMatches {
    finder: Finder,
    terminator: u8,
}

impl ByMatches {
    pub(super) fn new(compiled: &Arc<Compiled>, term: usize) -> ByMatches {
        let finder = Finder::new(compiled, vec![Wanted { index: term, number: 0 }]);
        ByMatches { finder, terminator: compiled.terminator }
    }
}

impl Scan for ByMatches {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        marks.reset(piece.len());
        let mut start = 0;
        while start < piece.len() {
            let end = line_end(piece, start, self.terminator);
            let text = &piece[start..end];
            let line =
                Haystack { text, end: text.len() - usize::from(piece[end - 1] == self.terminator) };
            self.finder.begin(line);
            if self.finder.next(line).is_some() {
                marks.insert(end - 1);
            }
            start = end;
        }
    }

    fn cost(&mut self, _: &[u8]) -> f32 {
        8.0
    }
}
