//! Looks for any of several short literals at once, with the Teddy algorithm of `aho-corasick`.

use std::fmt;
use std::ops::Range;

use aho_corasick::{Span, packed};

use super::Filter;
use crate::byte_set::ByteSet;
use crate::vector::{line_end, line_start};

const MOST_LITERALS: usize = 64;

/// Shorter literals hit too often, and longer ones rule out little more.
const LENGTHS: std::ops::RangeInclusive<usize> = 2..=12;

pub(super) struct Teddy {
    searcher: packed::Searcher,
    count: usize,
}

impl Teddy {
    /// Spells out as much of each window as the number of literals allows. None where Teddy cannot run.
    pub(super) fn new(windows: &[Vec<ByteSet>]) -> Option<Teddy> {
        let share = MOST_LITERALS.checked_div(windows.len())?;
        let mut literals = Vec::new();
        for window in windows {
            let mut spelled = vec![Vec::new()];
            for set in window.iter().take(*LENGTHS.end()) {
                if spelled.len() * set.len() > share {
                    break;
                }
                spelled = spelled
                    .iter()
                    .flat_map(|start| set.members().map(|byte| [start, &[byte][..]].concat()))
                    .collect();
            }
            literals.extend(spelled);
        }
        if !literals.iter().all(|literal| LENGTHS.contains(&literal.len())) {
            return None;
        }
        Some(Teddy { searcher: packed::Searcher::new(&literals)?, count: literals.len() })
    }
}

impl Filter for Teddy {
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>) {
        let mut start = 0;
        while let Some(found) = self.searcher.find_in(piece, Span { start, end: piece.len() }) {
            start = line_end(piece, found.start(), terminator);
            lines.push(line_start(piece, found.start(), terminator)..start);
        }
    }

    fn cost(&self) -> f32 {
        // More literals share Teddy's eight buckets, and so have more false hits.
        0.25 + 0.012 * self.count as f32
    }
}

impl fmt::Display for Teddy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "any of {} literals by Teddy", self.count)
    }
}
