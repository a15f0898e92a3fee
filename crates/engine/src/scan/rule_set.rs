//! The scan for a term of many alternatives (see [`Rules`]). It looks for the literals of all rules at
//! once, and then runs each rule only on the lines where one of its own literals hit.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Declined, Marker, Scan};
use crate::analysis::Analysed;
use crate::literal::{Check, Rules, Scratch};
use crate::tuning::{Credit, costs};
use crate::vector::{Marks, line_end, line_start};

/// Text that a rule has to be run on: a line, or a part of one.
struct Job {
    term: usize,
    text: Range<usize>,
    line: Range<usize>,
}

pub(crate) struct RuleSet {
    analysed: Arc<Analysed>,
    rules: Arc<Rules>,
    scratch: Scratch,
    /// For the rules without a literal.
    unfiltered: Option<Marker>,
    jobs: Vec<Job>,
    /// For each rule, the offset in this piece before which `jobs` already covers any further hit.
    covered: Vec<usize>,
    automata: Automata,
    /// In cycles, against one DFA for all rules.
    credit: Credit,
    is_overdrawn: bool,
}

/// The scans of single rules, each made at its rule's first hit.
struct Automata {
    make: Box<dyn Fn(usize) -> Marker + Send>,
    scans: FxHashMap<usize, Marker>,
    batch: Vec<u8>,
    marks: Marks,
}

impl RuleSet {
    /// `make` gives the scan for a term of [`Rules::scanned`].
    pub(crate) fn new(
        analysed: &Arc<Analysed>,
        rules: &Arc<Rules>,
        unfiltered: Option<Marker>,
        make: Box<dyn Fn(usize) -> Marker + Send>,
    ) -> RuleSet {
        RuleSet {
            analysed: analysed.clone(),
            rules: rules.clone(),
            scratch: Scratch::default(),
            unfiltered,
            jobs: Vec::new(),
            covered: vec![0; rules.reaches.len()],
            automata: Automata {
                make,
                scans: FxHashMap::default(),
                batch: Vec::new(),
                marks: Marks::default(),
            },
            credit: Credit::new(analysed.tuning.thresholds.prefilter_credit),
            is_overdrawn: false,
        }
    }

    /// Marks the lines that plain rules select, and lists the jobs of the other rules. Gives the number
    /// of hits.
    fn search(&mut self, piece: &[u8], marks: &mut Marks) -> usize {
        let (terminator, long_line) =
            (self.analysed.terminator, self.analysed.tuning.thresholds.long_line);
        let (mut from, mut line, mut count) = (0, 0..0, 0);
        self.scratch.begin();
        let lines = (piece, Some(terminator));
        while let Some((start, hits)) = self.rules.next(lines, from, &mut self.scratch) {
            (from, count) = (start + 1, count + 1);
            for hit in hits {
                let Check::Factor { term, .. } = *hit.check else {
                    from = line_end(piece, hit.end, terminator);
                    marks.insert(from - 1);
                    break;
                };
                if start < self.covered[term] {
                    continue;
                }
                if start >= line.end {
                    line =
                        line_start(piece, start, terminator)..line_end(piece, hit.end, terminator);
                }
                let (mut text, mut covered) = (line.clone(), line.end);
                if let Some(reach) = self.rules.reaches[term].filter(|_| line.len() > long_line) {
                    // Assertions see one more character. The text goes twice as far ahead, so that a
                    // cluster of hits shares it.
                    let reach = reach + char::MAX_LEN_UTF8;
                    text = text.start.max(start.saturating_sub(reach))
                        ..text.end.min(start + 2 * reach);
                    covered = covered.min(start + reach);
                }
                self.covered[term] = covered;
                self.jobs.push(Job { term, text, line: line.clone() });
            }
        }
        count
    }
}

impl Scan for RuleSet {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, may_decline: bool) -> Result<(), Declined> {
        if std::mem::take(&mut self.is_overdrawn) && may_decline {
            return Err(Declined::Overdrawn);
        }
        match &mut self.unfiltered {
            Some(unfiltered) => unfiltered(piece, marks),
            None => marks.reset(piece.len()),
        }
        let hits = self.search(piece, marks);
        self.credit.earn(((costs::LANES - costs::MANY_LITERALS) * piece.len() as f32) as usize);
        self.is_overdrawn = !self.credit.spend(hits.saturating_mul(costs::RULE_HIT));
        self.jobs.sort_by_key(|job| job.term);
        for jobs in self.jobs.chunk_by(|a, b| a.term == b.term) {
            self.covered[jobs[0].term] = 0;
            self.automata.run(&self.analysed, piece, jobs, marks);
        }
        self.jobs.clear();
        Ok(())
    }

    fn cost(&self, _: &[u8]) -> Result<f32, Declined> {
        Ok(costs::MANY_LITERALS)
    }
}

impl Automata {
    /// Marks the lines of `jobs`, which are those of one rule in order, that have a match of it.
    fn run(&mut self, analysed: &Analysed, piece: &[u8], mut jobs: &[Job], marks: &mut Marks) {
        let (term, thresholds) = (jobs[0].term, analysed.tuning.thresholds);
        if self.scans.len() >= thresholds.most_automata && !self.scans.contains_key(&term) {
            self.scans.clear();
        }
        let scan = self.scans.entry(term).or_insert_with(|| (self.make)(term));
        // The lines before this position have been scanned whole.
        let mut decided = 0;
        while !jobs.is_empty() {
            self.batch.clear();
            let (mut ends, mut whole_lines) = (Vec::new(), Vec::new());
            while self.batch.len() < thresholds.batch
                && let Some(job) = jobs.split_off_first()
            {
                if marks.contains(job.line.end - 1) || job.line.start < decided {
                    continue;
                }
                if job.text.len() > thresholds.batch {
                    whole_lines.push(&job.line);
                    continue;
                }
                self.batch.extend_from_slice(&piece[job.text.clone()]);
                // Only a part of a line gets a terminator. An unterminated last line must not, or a
                // final `\r` would become part of its line ending.
                if job.text.end < job.line.end {
                    self.batch.push(analysed.terminator);
                }
                ends.push((self.batch.len(), job));
                if job.text.end == piece.len() {
                    break;
                }
            }
            scan(&self.batch, &mut self.marks);
            for (_, job) in ends.iter().filter(|(end, _)| self.marks.contains(end - 1)) {
                if job.text == job.line {
                    marks.insert(job.line.end - 1);
                } else {
                    // An assertion may have taken the cut for the end of the line.
                    whole_lines.push(&job.line);
                }
            }
            whole_lines.sort_by_key(|line| line.start);
            for line in whole_lines {
                if line.start >= decided {
                    decided = line.end;
                    scan(&piece[line.clone()], &mut self.marks);
                    if self.marks.contains(line.len() - 1) {
                        marks.insert(line.end - 1);
                    }
                }
            }
        }
    }
}
