//! The scan for a term of many alternatives (see [`crate::compile::rules`]). It looks for the
//! literals of all rules at once, and then runs each rule only on the lines where one of its own
//! literals hit.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_syntax::Formula;

use super::adaptive::Adaptive;
use super::{LANES_COST, Scan};
use crate::compile::Compiled;
use crate::compile::rules::{Check, Rules};
use crate::literals::LiteralSearcher;
use crate::scan::selector::Selector;
use crate::vector::{Marks, line_end, line_start};

/// Cycles for each byte, for a prefilter to beat. The search for the literals takes 0.3 to 3.
const COST: f32 = 1.0;

/// Up to this many plain rules also get one DFA. It takes over from the literal search where hits,
/// at `HIT_COST` cycles each, cost more than the DFA would.
const MOST_FOR_DFA: usize = 256;
const HIT_COST: f32 = 100.0;

/// The DFA then runs for this many times the length of the piece with those hits, before the
/// literal search is retried.
const DFA_TURN: usize = 64;

/// The most rules that keep an automaton: one more drops them all. The budget is split equally
/// among at most this many.
const MOST_AUTOMATA: usize = 2048;

/// In a longer line, a rule of bounded length first reads only the text round its hit.
const LONG_LINE: usize = 1024;

/// The bytes of one character, which a match's assertions can see on each side of it.
const CONTEXT: usize = 4;

/// The text of one rule's hits is scanned once there is this much of it.
const BATCH: usize = 16 << 10;

/// Text that a rule has to be run on: a line, or a part of one.
struct Hit {
    term: usize,
    text: Range<usize>,
    line: Range<usize>,
}

pub(super) struct RuleSet {
    compiled: Arc<Compiled>,
    rules: Arc<Rules>,
    searcher: LiteralSearcher,
    unfiltered: Option<Selector>,
    hits: Vec<Hit>,
    /// For each rule, the offset in this piece before which `hits` already covers any further hit.
    covered: Vec<usize>,
    automata: Automata,
    /// The DFA of all rules if it is small, and the bytes left of its turn.
    dfa: Option<Adaptive>,
    dfa_turn: usize,
}

/// The scans of single rules, each made at its rule's first hit.
struct Automata {
    scans: FxHashMap<usize, Adaptive>,
    budget: usize,
    batch: Vec<u8>,
    marks: Marks,
}

impl RuleSet {
    pub(super) fn new(
        compiled: &Arc<Compiled>,
        term: usize,
        rules: &Arc<Rules>,
        budget: usize,
    ) -> RuleSet {
        let unfiltered = rules.scanned.as_ref().zip(rules.unfiltered);
        let is_small = rules.scanned.is_none() && rules.count <= MOST_FOR_DFA;
        RuleSet {
            dfa: is_small.then(|| Adaptive::new(compiled, Formula::Term(term), budget)),
            dfa_turn: 0,
            compiled: compiled.clone(),
            rules: rules.clone(),
            searcher: LiteralSearcher::new(&rules.literals),
            unfiltered: unfiltered
                .map(|(scanned, term)| Selector::new(scanned, &Formula::Term(term))),
            hits: Vec::new(),
            covered: vec![0; rules.reaches.len()],
            automata: Automata {
                scans: FxHashMap::default(),
                budget: budget / rules.reaches.len().clamp(1, MOST_AUTOMATA),
                batch: Vec::new(),
                marks: Marks::default(),
            },
        }
    }

    /// Marks the lines that plain rules select, and lists the hits of the other rules. Gives the
    /// number of positions that it had to look at.
    fn search(&mut self, piece: &[u8], marks: &mut Marks) -> usize {
        let terminator = self.compiled.terminator;
        let (mut from, mut line, mut count) = (0, 0..0, 0);
        self.searcher.begin();
        while let Some(start) = self.searcher.next(piece, from) {
            (from, count) = (start + 1, count + 1);
            self.searcher.each_at(piece, start, |literal, end| {
                for (_, entry) in self.rules.entries(literal) {
                    let is_selected = from > start + 1;
                    if is_selected
                        || !entry.check.passes(
                            &self.compiled,
                            piece,
                            (start, end),
                            Some(terminator),
                        )
                    {
                        continue;
                    }
                    let Check::Factor { term, .. } = entry.check else {
                        from = line_end(piece, end, terminator);
                        marks.insert(from - 1);
                        continue;
                    };
                    if start < self.covered[term] {
                        continue;
                    }
                    if start >= line.end {
                        line =
                            line_start(piece, start, terminator)..line_end(piece, end, terminator);
                    }
                    let (mut text, mut covered) = (line.clone(), line.end);
                    if let Some(reach) = self.rules.reaches[term].filter(|_| line.len() > LONG_LINE)
                    {
                        // Twice as far ahead, so that a cluster of hits shares one stretch.
                        let reach = reach + CONTEXT;
                        text.start = text.start.max(start.saturating_sub(reach));
                        text.end = text.end.min(start + 2 * reach);
                        covered = covered.min(start + reach);
                    }
                    self.covered[term] = covered;
                    self.hits.push(Hit { term, text, line: line.clone() });
                }
            });
        }
        count
    }
}

impl Scan for RuleSet {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        if let (Some(dfa), 1..) = (&mut self.dfa, self.dfa_turn) {
            self.dfa_turn = self.dfa_turn.saturating_sub(piece.len());
            return dfa.mark(piece, marks);
        }
        marks.reset(piece.len());
        if let Some(unfiltered) = &mut self.unfiltered {
            unfiltered.find(piece, &mut &mut |line: Range<usize>| marks.insert(line.end - 1));
        }
        if self.search(piece, marks) as f32 * HIT_COST > (LANES_COST - COST) * piece.len() as f32 {
            self.dfa_turn = piece.len().saturating_mul(DFA_TURN);
        }
        let Some(scanned) = &self.rules.scanned else { return };
        self.hits.sort_by_key(|hit| hit.term);
        for hits in self.hits.chunk_by(|a, b| a.term == b.term) {
            self.covered[hits[0].term] = 0;
            self.automata.run(scanned, piece, hits, marks);
        }
        self.hits.clear();
    }

    fn cost(&mut self, _: &[u8]) -> f32 {
        if self.dfa.is_some() && self.dfa_turn > 0 { LANES_COST } else { COST }
    }
}

impl Automata {
    /// Marks the lines of `hits`, which are those of one rule in order, that have a match of it.
    fn run(&mut self, scanned: &Arc<Compiled>, piece: &[u8], mut hits: &[Hit], marks: &mut Marks) {
        let term = hits[0].term;
        if self.scans.len() >= MOST_AUTOMATA && !self.scans.contains_key(&term) {
            self.scans.clear();
        }
        let new = || Adaptive::new(scanned, Formula::Term(term), self.budget);
        let scan = self.scans.entry(term).or_insert_with(new);
        // The lines before this position have been scanned whole.
        let mut decided = 0;
        while !hits.is_empty() {
            self.batch.clear();
            let (mut ends, mut whole_lines) = (Vec::new(), Vec::new());
            while self.batch.len() < BATCH
                && let Some(hit) = hits.split_off_first()
            {
                if marks.contains(hit.line.end - 1) || hit.line.start < decided {
                    continue;
                }
                if hit.text.len() > BATCH {
                    whole_lines.push(&hit.line);
                    continue;
                }
                self.batch.extend_from_slice(&piece[hit.text.clone()]);
                // Only a part of a line gets a terminator. An unterminated last line must not, or a
                // final `\r` would become part of its line ending.
                if hit.text.end < hit.line.end {
                    self.batch.push(scanned.terminator);
                }
                ends.push((self.batch.len(), hit));
                if hit.text.end == piece.len() {
                    break;
                }
            }
            scan.mark(&self.batch, &mut self.marks);
            for (_, hit) in ends.iter().filter(|(end, _)| self.marks.contains(end - 1)) {
                if hit.text == hit.line {
                    marks.insert(hit.line.end - 1);
                } else {
                    // An assertion may have taken the cut for the end of the line.
                    whole_lines.push(&hit.line);
                }
            }
            whole_lines.sort_by_key(|line| line.start);
            for line in whole_lines {
                if line.start >= decided {
                    decided = line.end;
                    scan.mark(&piece[line.clone()], &mut self.marks);
                    if self.marks.contains(line.len() - 1) {
                        marks.insert(line.end - 1);
                    }
                }
            }
        }
    }
}
