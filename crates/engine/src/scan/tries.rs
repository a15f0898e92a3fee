//! For a very long list, whose DFA would be built anew at nearly every byte: a run from each place
//! where an alternative may start, which needs only the states of a trie.

use std::sync::Arc;

use super::Scan;
use crate::compiled::Compiled;
use crate::find::{Finder, Haystack, Wanted};
use crate::marks::Marks;
use crate::vector::line_end;

pub(super) struct Tries {
    finder: Finder,
    terminator: u8,
}

impl Tries {
    pub(super) fn new(compiled: &Arc<Compiled>, term: usize) -> Tries {
        let finder = Finder::new(compiled, vec![Wanted { index: term, number: 0 }]);
        Tries { finder, terminator: compiled.terminator }
    }
}

impl Scan for Tries {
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
