//! Exact prefilters, which have no false positives and so need no scan after them. They exist for a
//! term of fixed length, and for an alternation of a few literals.

use std::fmt;
use std::ops::Range;

use xgrep_syntax::Tree;

use super::Filter;
use super::rare_bytes::RareBytes;
use super::teddy::{AnyWindow, MOST_WINDOWS};
use crate::compile::Compiled;
use crate::compile::fixed::Fixed;
use crate::compile::rules::{parts_of, plain_character};
use crate::vector::{ByteSet, Frequencies, WIDTH};

/// Cycles to test one byte of a term at a hit.
const STEP_COST: f32 = 1.5;

/// A filter that finds just the lines with `term`, if it is of such a kind.
pub(super) fn filter(
    compiled: &Compiled,
    term: &Tree,
    sample: &[u8],
    frequencies: &Frequencies,
) -> Option<Box<dyn Filter>> {
    let mut windows = literal_windows(compiled, term).unwrap_or_default();
    if windows.len() > 1 {
        return Some(Box::new(AnyWindow::new(&windows, sample, frequencies)?));
    }
    if let Some(window) = windows.pop() {
        let probes = RareBytes::new(window.iter().copied(), frequencies).tuned(sample);
        if probes.passing().eq(window) {
            return Some(Box::new(probes));
        }
    }
    let term = Fixed::new(compiled, term)?;
    let probes = RareBytes::new(term.window(), frequencies).tuned(sample);
    let is_literal = probes.passing().eq(term.window());
    Some(if is_literal { Box::new(probes) } else { Box::new(Verified { probes, term }) })
}

/// A window for each branch of `term`, if each is a literal. A letter may be a pair of ASCII bytes.
pub(crate) fn literal_windows(compiled: &Compiled, term: &Tree) -> Option<Vec<Vec<ByteSet>>> {
    let mut windows = Vec::new();
    add_windows(compiled, term, &mut windows).map(|()| windows)
}

fn add_windows(compiled: &Compiled, tree: &Tree, windows: &mut Vec<Vec<ByteSet>>) -> Option<()> {
    let parts = parts_of(tree);
    if let [Tree::Or(branches)] = parts[..] {
        return branches.iter().try_for_each(|branch| add_windows(compiled, branch, windows));
    }
    let mut window = Vec::new();
    for part in parts {
        let Tree::Class(class) = part else { return None };
        let members = compiled.query.classes()[class.index()].members().take(3);
        let members: Vec<char> = members.map(plain_character).collect::<Option<_>>()?;
        match members[..] {
            [only] => window.extend(only.to_string().bytes().map(ByteSet::one)),
            [a, b] if b.is_ascii() => window.push([a as u8, b as u8].into_iter().collect()),
            _ => return None,
        }
    }
    let fits = (1..=WIDTH).contains(&window.len()) && windows.len() < MOST_WINDOWS;
    fits.then(|| windows.push(window))
}

/// Finds hits by rare bytes, and tests the whole term at each.
struct Verified {
    probes: RareBytes,
    term: Fixed,
}

impl Filter for Verified {
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>) {
        self.probes.find_lines_with(Some(&self.term), piece, terminator, lines);
    }

    fn cost(&self) -> f32 {
        self.probes.cost() + self.probes.chance * STEP_COST * self.term.len() as f32
    }
}

impl fmt::Display for Verified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.probes.fmt(out)
    }
}
