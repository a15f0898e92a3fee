//! Which rules of a set can go.
//!
//! Deciding every pair would be quadratic. But a rule that covers another selects that one's
//! witness, so each rule searches the witnesses of all, and only the few pairs that this leaves
//! are decided.

use std::collections::HashMap;

use xgrep_automata::{Error, Limit, Pattern, Sigma, Space};
use xgrep_engine::lines::{Program, Tuning};

use crate::failure::Failure;
use xgrep::tools::ProgressBar;

/// What there is to say about a rule. Other rules are given by their index.
pub(super) enum Finding {
    /// This rule, which stays, selects all of its lines.
    Covered(usize),
    /// This earlier rule selects the same lines.
    Duplicate(usize),
    Never,
    Blank,
    Unreadable(String),
    /// The cause, and the rule that may cover it if that was the question.
    Undecided(String, Option<usize>),
}

impl Finding {
    pub(super) fn can_go(&self) -> bool {
        matches!(self, Finding::Covered(_) | Finding::Duplicate(_) | Finding::Never)
    }
}

struct Review<'a> {
    sigma: &'a Sigma,
    limit: Limit,
    /// Those of the rules that are still in the set and could be read.
    patterns: Vec<Option<Pattern>>,
    findings: Vec<Option<Finding>>,
}

/// A finding or none for each rule. All that [can go](Finding::can_go) can go together.
pub(super) fn findings(
    rules: Vec<Result<Pattern, Finding>>,
    sigma: &Sigma,
    limit: Limit,
) -> Vec<Option<Finding>> {
    let count = rules.len();
    let split = |rule| match rule {
        Ok(pattern) => (Some(pattern), None),
        Err(finding) => (None, Some(finding)),
    };
    let (patterns, findings) = rules.into_iter().map(split).unzip();
    let mut review = Review { sigma, limit, patterns, findings };
    let mut progress = ProgressBar::new(3 * count as u64);
    review.remove_copies();
    let witnesses = review.witnesses(&mut progress);
    let candidates = review.candidates(&witnesses, &mut progress);
    // From the last, so that the first of equal rules stays.
    for rule in (0..count).rev() {
        progress.advance();
        review.compare(rule, &candidates);
    }
    review.name_rules_that_stay();
    review.findings
}

impl Review<'_> {
    fn record(&mut self, rule: usize, finding: Finding) {
        if finding.can_go() {
            self.patterns[rule] = None;
        }
        self.findings[rule] = Some(finding);
    }

    fn remove_copies(&mut self) {
        let mut firsts = HashMap::new();
        for rule in 0..self.patterns.len() {
            let Some(pattern) = &self.patterns[rule] else { continue };
            let first = *firsts.entry(pattern.query().readings()[0].text.clone()).or_insert(rule);
            if first != rule {
                self.record(rule, Finding::Duplicate(first));
            }
        }
    }

    /// A line for each rule that has one.
    fn witnesses(&mut self, progress: &mut ProgressBar) -> Vec<(usize, String)> {
        let mut witnesses = Vec::new();
        for rule in 0..self.patterns.len() {
            progress.advance();
            let Some(pattern) = &self.patterns[rule] else { continue };
            let witness = Space::new(&[pattern], self.sigma, self.limit).and_then(|mut space| {
                let language = space.language(pattern);
                space.shortest(language)
            });
            match witness {
                Ok(Some(line)) => witnesses.push((rule, line)),
                Ok(None) => self.record(rule, Finding::Never),
                Err(error) => self.record(rule, undecided(error, None)),
            }
        }
        witnesses
    }

    /// For each rule, in order, the others that select its witness.
    fn candidates(
        &self,
        witnesses: &[(usize, String)],
        progress: &mut ProgressBar,
    ) -> Vec<Vec<usize>> {
        let (mut block, mut starts) = (String::new(), Vec::new());
        for (_, line) in witnesses {
            starts.push(block.len());
            block.extend([line, "\n"]);
        }
        let (mut candidates, mut selected) = (vec![Vec::new(); self.patterns.len()], Vec::new());
        for (rule, pattern) in self.patterns.iter().enumerate() {
            progress.advance();
            let Some(pattern) = pattern else { continue };
            let program = Program::new(pattern.query().clone(), Tuning::default());
            program.matcher().select(block.as_bytes(), false, &mut selected);
            for line in selected.drain(..) {
                let (owner, _) = witnesses[starts.partition_point(|&start| start < line.start)];
                candidates[owner].extend((owner != rule).then_some(rule));
            }
        }
        candidates
    }

    /// Only a rule that is still in the set may replace `rule`, so the set never loses a line.
    fn compare(&mut self, rule: usize, candidates: &[Vec<usize>]) {
        let may_be_equal =
            |other: usize| other < rule && candidates[other].binary_search(&rule).is_ok();
        let mut finding = None;
        for &other in &candidates[rule] {
            let is_covered = matches!(finding, Some(Finding::Covered(_)));
            if is_covered && !may_be_equal(other) {
                continue;
            }
            match self.covers(other, rule) {
                Ok(true) if may_be_equal(other) && self.covers(rule, other) == Ok(true) => {
                    return self.record(rule, Finding::Duplicate(other));
                }
                Ok(true) if !is_covered => finding = Some(Finding::Covered(other)),
                Err(error) if finding.is_none() => finding = Some(undecided(error, Some(other))),
                _ => {}
            }
        }
        if let Some(finding) = finding {
            self.record(rule, finding);
        }
    }

    fn covers(&self, wide: usize, narrow: usize) -> Result<bool, Error> {
        let (Some(wide), Some(narrow)) = (&self.patterns[wide], &self.patterns[narrow]) else {
            return Ok(false);
        };
        let mut space = Space::new(&[wide, narrow], self.sigma, self.limit)?;
        let (wide, narrow) = (space.language(wide), space.language(narrow));
        let excess = space.without(narrow, wide);
        space.is_empty(excess)
    }

    /// A rule that covers another may have gone later, and then what replaced it covers both.
    fn name_rules_that_stay(&mut self) {
        for rule in 0..self.findings.len() {
            while let Some(Finding::Covered(by)) = self.findings[rule]
                && let Some(Finding::Covered(next) | Finding::Duplicate(next)) = self.findings[by]
            {
                self.findings[rule] = Some(Finding::Covered(next));
            }
        }
    }
}

fn undecided(error: Error, against: Option<usize>) -> Finding {
    Finding::Undecided(Failure::from(error).to_string(), against)
}
