//! The scope of a whole input. Its lines are selected as they come, with a verdict on the input
//! that stays open while a later line could still change it.

use xgrep_engine::lines::Program;
use xgrep_syntax::Formula;

use super::terms::{Terms, settled};
use super::{Ending, Request, Selection, Selector, Verdict};
use crate::config::{Config, Context, Needs};
use crate::system::memory::Fallible;

pub(super) struct WholeFile {
    terms: Terms,
    invert: bool,
    /// The lines after which no more are of use, and how many have been found.
    most_lines: u64,
    lines: u64,
    /// For each term, whether the input has had it.
    seen: Vec<bool>,
    /// Whether any of its text was searched, or it is empty so far. A window may leave all of it out.
    is_searched: Option<bool>,
}

impl WholeFile {
    pub(super) fn new(program: &Program, config: &Config, needs: Needs) -> WholeFile {
        // Context after the last line may hold more.
        let has_context = config.context != Context::NONE;
        let most_lines =
            if has_context { u64::MAX } else { needs.detail.most_selected(config.max_count) };
        let terms = Terms::new(program, config, needs);
        let seen = vec![false; terms.each.len()];
        WholeFile { terms, invert: config.invert, most_lines, lines: 0, seen, is_searched: None }
    }
}

impl Selector for WholeFile {
    fn begin(&mut self) {
        self.seen.fill(false);
        (self.lines, self.is_searched) = (0, None);
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        if !text.is_empty() && self.is_searched != Some(true) {
            self.is_searched = Some(request.stretches(text).next().is_some());
        }
        for (term, seen) in self.terms.each.iter_mut().zip(&mut self.seen) {
            if !*seen || (term.shown && self.lines < self.most_lines) {
                term.find_requested(text, request);
                *seen |= !term.lines.is_empty();
            } else {
                term.lines.clear();
            }
        }
        self.terms.shown_lines(&mut selection.ranges);
        selection.count_ranges();
        self.lines += selection.lines;
        let (terms, has) = (&self.terms, |term: usize| self.seen[term]);
        // What an input lacks is known only once all of it has been read.
        let holds = match request.ending {
            _ if self.is_searched == Some(false) => None,
            Ending::GoesOn => terms.settled_for_all(has),
            Ending::CutShort => terms.settled(has),
            Ending::Complete => Some(terms.hold(has)),
        };
        selection.verdict = Some(match holds {
            Some(holds) if holds != self.invert => Verdict::Selected,
            None if request.ending == Ending::GoesOn => Verdict::Open,
            _ => Verdict::Rejected,
        });
        let selects = |formula: &Formula| match request.ending {
            Ending::Complete => formula.holds(&has),
            _ => settled(formula, has) == Some(true),
        };
        terms.compound.note(&(0..usize::MAX), selects, &mut selection.selecting)
    }
}
