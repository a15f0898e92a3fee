//! Selects lines by a formula whose leaves run apart, each only on the lines that it can still decide.
//!
//! That is for terms whose product would have too many states, for terms that are not regular, and for
//! lists of addresses. Such a leaf is a regular superset, and a test of each line that has it. A field
//! test is as quick as a scan, so of its superset only the prefilter runs.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use xgrep_syntax::{Formula, Query};

use super::{Compiled, Finder, LineSelector, Plan};
use crate::dfa::{CacheBudget, Haystack, Until};
use crate::find::{ForeignSearcher, ForeignTerms, Undecided, Wanted};
use crate::scan::{Declined, Scan};
use crate::tuning::costs;
use crate::vector::{Marks, Sample, line_end};

/// Lines of a block in order, each with its terminator.
type Lines = Vec<Range<usize>>;

/// A formula that has been split into leaves. Threads share it.
pub(crate) struct SplitFormula {
    compiled: Arc<Compiled>,
    /// Its terms are the leaves.
    root: Formula,
    leaves: Vec<Leaf>,
}

struct Leaf {
    /// What derivatives run, exactly or as a superset.
    formula: Formula,
    check: Check,
    /// What tests the lines that they leave, if they run a superset.
    test: Option<Test>,
    /// The query and the formula that it runs as, compiled when a line first comes this far.
    compiled: OnceLock<(Arc<Compiled>, Formula)>,
}

/// What a leaf runs.
#[derive(Clone, Copy, PartialEq)]
enum Check {
    /// Its formula, and then any test.
    Exactly,
    /// Only the prefilter of its formula. The next two follow that, for each field test in it.
    Prefilter,
    /// Only the quick part of its test.
    Glance,
    /// Only its test.
    Test,
}

#[derive(Clone, Copy)]
enum Test {
    /// The foreign term with this index.
    Foreign(usize),
    /// The list of addresses of this term.
    Addresses(usize),
}

impl Test {
    fn of(query: &Query, term: usize) -> Option<Test> {
        let addresses = query.address_list(term).map(|_| Test::Addresses(term));
        ForeignTerms::index(query, term).map(Test::Foreign).or(addresses)
    }
}

impl SplitFormula {
    /// With a leaf for each term of a regular formula.
    pub(super) fn into_terms(compiled: &Arc<Compiled>, formula: &Formula) -> SplitFormula {
        let mut split =
            SplitFormula::new(compiled, formula, &|part| matches!(part, Formula::Term(_)));
        for leaf in &mut split.leaves {
            leaf.compiled = (compiled.clone(), leaf.formula.clone()).into();
        }
        split
    }

    /// With a leaf for each term that needs a test, and as few as possible for the others.
    pub(crate) fn at_tested_terms(compiled: &Arc<Compiled>, formula: &Formula) -> SplitFormula {
        let is_regular = |term: &usize| Test::of(&compiled.analysed.query, *term).is_none();
        SplitFormula::new(compiled, formula, &|part| part.terms().iter().all(is_regular))
    }

    fn new(
        compiled: &Arc<Compiled>,
        formula: &Formula,
        is_leaf: &dyn Fn(&Formula) -> bool,
    ) -> SplitFormula {
        let mut split =
            SplitFormula { compiled: compiled.clone(), root: Formula::Term(0), leaves: Vec::new() };
        split.root = split.node(formula, is_leaf);
        split
    }

    fn leaf(&mut self, formula: Formula, check: Check, test: Option<Test>) -> Formula {
        self.leaves.push(Leaf { formula, check, test, compiled: OnceLock::new() });
        Formula::Term(self.leaves.len() - 1)
    }

    /// The nodes that narrow the lines down to those where all of `regular` and the field `tests` hold,
    /// the cheapest first. They share one prefilter, so that the rarest of them counts.
    fn field_tests(&mut self, regular: &[Formula], tests: &[Formula]) -> Vec<Formula> {
        let mut nodes =
            vec![self.leaf(Formula::And([regular, tests].concat()), Check::Prefilter, None)];
        nodes.extend(regular.iter().map(|part| self.leaf(part.clone(), Check::Exactly, None)));
        for check in [Check::Glance, Check::Test] {
            for term in tests.iter().flat_map(Formula::terms) {
                let test = Test::of(&self.compiled.analysed.query, term);
                nodes.push(self.leaf(Formula::Term(term), check, test));
            }
        }
        nodes
    }

    fn is_field_test(&self, formula: &Formula) -> bool {
        let query = &self.compiled.analysed.query;
        matches!(formula, Formula::Term(term) if query.field_test_index(*term).is_some())
    }

    fn compiled<'a>(&self, leaf: &'a Leaf) -> &'a (Arc<Compiled>, Formula) {
        leaf.compiled.get_or_init(|| {
            let query = self.compiled.analysed.query.widened(&leaf.formula);
            let formula = query.formula().clone();
            Compiled::new(query, self.compiled.analysed.tuning).for_selecting(formula)
        })
    }

    /// What rules lines out first on ordinary text, in words.
    pub(crate) fn first_prefilter(&self, budget: &CacheBudget) -> String {
        let (compiled, formula) = self.compiled(&self.leaves[0]);
        let mut plan = Plan::new(compiled, formula, budget);
        plan.test_cost = (self.leaves[0].check == Check::Prefilter).then_some(costs::FIELD_TEST);
        plan.review(&Sample::typical());
        plan.prefilter.to_string()
    }

    fn node(&mut self, formula: &Formula, is_leaf: &dyn Fn(&Formula) -> bool) -> Formula {
        let (parts, join): (_, fn(_) -> _) = match formula {
            _ if self.is_field_test(formula) => {
                return Formula::And(self.field_tests(&[], std::slice::from_ref(formula)));
            }
            Formula::Term(term) => {
                let test = Test::of(&self.compiled.analysed.query, *term);
                return self.leaf(formula.clone(), Check::Exactly, test);
            }
            _ if is_leaf(formula) => return self.leaf(formula.clone(), Check::Exactly, None),
            Formula::Not(inner) => return Formula::Not(Box::new(self.node(inner, is_leaf))),
            Formula::And(parts) => (parts, Formula::And),
            Formula::Or(parts) => (parts, Formula::Or),
        };
        // The parts that are leaves go first, and as one if they may.
        let (mut first, mut rest): (Vec<_>, Vec<_>) = parts.iter().cloned().partition(is_leaf);
        if first.len() > 1 && is_leaf(&join(first.clone())) {
            first = vec![join(first)];
        }
        let is_required =
            |part: &mut Formula| matches!(formula, Formula::And(_)) && self.is_field_test(part);
        let mut nodes = match Vec::from_iter(rest.extract_if(.., is_required))[..] {
            [] => first.iter().map(|part| self.node(part, is_leaf)).collect(),
            ref tests => self.field_tests(&first, tests),
        };
        // A list of foreign terms goes behind one pass for the union of their supersets, and a long one
        // is split up, so that a line meets few of its terms.
        let is_list = matches!(formula, Formula::Or(_))
            && rest.len() >= costs::MANY_FOREIGN_TERMS
            && rest.iter().all(|part| matches!(part, Formula::Term(_)));
        let union = is_list.then(|| self.leaf(Formula::Or(rest.clone()), Check::Exactly, None));
        if let (true, length @ 2..) = (is_list, rest.len().div_ceil(costs::SUBLISTS)) {
            rest = rest.chunks(length).map(|sublist| Formula::Or(sublist.into())).collect();
        }
        let rest = rest.iter().map(|part| self.node(part, is_leaf)).collect();
        match union {
            Some(union) => nodes.push(Formula::And(vec![union, Formula::Or(rest)])),
            None => nodes.extend(rest),
        }
        join(nodes)
    }
}

/// One thread's use of a [`SplitFormula`].
pub(crate) struct FormulaSelector {
    split: Arc<SplitFormula>,
    foreign: ForeignTerms,
    budget: CacheBudget,
    /// By leaf, from when a line first comes to it.
    engines: Vec<Option<Box<Engines>>>,
    /// The lines that are still in question, copied into one buffer.
    gathered: Vec<u8>,
    undecided: Lines,
}

struct Engines {
    /// None if the formula is not run.
    selector: Option<LineSelector>,
    tester: Option<Tester>,
}

/// One thread's use of a [`Test`].
enum Tester {
    /// None if the program was given no engine for the term.
    Foreign(Option<Box<dyn ForeignSearcher>>),
    Addresses(Box<Finder>),
}

impl Tester {
    fn passes(&mut self, line: Haystack) -> Result<bool, Undecided> {
        match self {
            Tester::Foreign(None) => Err(Undecided),
            Tester::Foreign(Some(searcher)) => {
                searcher.begin(line.text, line.end);
                searcher.is_match(line.text)
            }
            Tester::Addresses(finder) => Ok(finder.first(line, 0, Until::PreferredEnd).is_some()),
        }
    }
}

impl FormulaSelector {
    pub(crate) fn new(
        split: &Arc<SplitFormula>,
        foreign: &ForeignTerms,
        budget: &CacheBudget,
    ) -> FormulaSelector {
        FormulaSelector {
            split: split.clone(),
            foreign: foreign.clone(),
            budget: budget.clone(),
            engines: split.leaves.iter().map(|_| None).collect(),
            gathered: Vec::new(),
            undecided: Vec::new(),
        }
    }

    /// The selected lines of `block`, or with `invert` the others. A line that another engine gave up
    /// on is neither.
    pub(crate) fn select(&mut self, block: &[u8], invert: bool) -> Lines {
        let mut lines = self.holding(&self.split.clone().root, block, None, &[]);
        if invert {
            lines = self.others(block, None, &lines);
        }
        let given_up = sorted(std::mem::take(&mut self.undecided));
        given_up.iter().for_each(|line| self.foreign.note_undecided(block, line.start));
        lines.retain(|line| !contains(&given_up, line));
        lines
    }

    /// The lines on which `node` holds, out of `among` or, with None, out of the whole block. Lines
    /// in `settled` are decided already, and may be left out.
    fn holding(
        &mut self,
        node: &Formula,
        block: &[u8],
        among: Option<&Lines>,
        settled: &[Range<usize>],
    ) -> Lines {
        match node {
            _ if among.is_some_and(Vec::is_empty) => Vec::new(),
            Formula::Term(leaf) => self.of_leaf(*leaf, block, among, settled),
            Formula::And(parts) => {
                let narrow = |left: Option<Lines>, part| {
                    Some(self.holding(part, block, left.as_ref().or(among), settled))
                };
                parts.iter().fold(None, narrow).unwrap_or_default()
            }
            Formula::Or(parts) => {
                let (mut any, mut settled) = (Vec::new(), settled.to_vec());
                for part in parts {
                    let more = self.holding(part, block, among, &settled);
                    if !more.is_empty() {
                        [any, settled] =
                            [any, settled].map(|all| sorted([&all[..], &more].concat()));
                    }
                }
                any
            }
            Formula::Not(inner) => {
                let holding = self.holding(inner, block, among, settled);
                self.others(block, among, &holding)
            }
        }
    }

    fn of_leaf(
        &mut self,
        index: usize,
        block: &[u8],
        among: Option<&Lines>,
        settled: &[Range<usize>],
    ) -> Lines {
        let (analysed, leaf) = (&self.split.compiled.analysed, &self.split.leaves[index]);
        // To gather lines for a prefilter takes as long as the glances that follow it.
        if let (Check::Prefilter, Some(among)) = (leaf.check, among) {
            return among.clone();
        }
        let Engines { selector, tester } = &mut **self.engines[index].get_or_insert_with(|| {
            let selector = || {
                let (compiled, formula) = self.split.compiled(leaf);
                LineSelector::new(compiled, formula, &self.budget)
            };
            let selector = match leaf.check {
                Check::Exactly => Some(selector()),
                Check::Prefilter => Some(selector().before_test(costs::FIELD_TEST)),
                Check::Glance | Check::Test => None,
            };
            let tester = leaf.test.map(|test| match test {
                Test::Foreign(index) => Tester::Foreign(self.foreign.searcher(index)),
                Test::Addresses(index) => {
                    let (whole, term) = (&self.split.compiled, vec![Wanted { index, number: 0 }]);
                    Tester::Addresses(Box::new(Finder::new(
                        whole,
                        term,
                        &self.foreign,
                        &self.budget,
                    )))
                }
            });
            Box::new(Engines { selector, tester })
        });
        let mut lines = Vec::new();
        match (selector, among) {
            (Some(selector), Some(among)) => {
                self.gathered.clear();
                among.iter().for_each(|line| self.gathered.extend_from_slice(&block[line.clone()]));
                selector.select(&self.gathered, false, &mut lines);
                let (mut found, mut end) = (lines.iter().peekable(), 0);
                let is_found = |line: &&Range<usize>| {
                    end += line.len();
                    found.next_if(|found| found.end == end).is_some()
                };
                lines = among.iter().filter(is_found).cloned().collect();
            }
            (Some(selector), None) => selector.select(block, false, &mut lines),
            (None, among) => lines = among.cloned().unwrap_or_default(),
        }
        let tester = match tester {
            None => return lines,
            Some(Tester::Foreign(searcher)) if leaf.check == Check::Glance => {
                searcher.iter_mut().for_each(|searcher| searcher.rule_out(block, &mut lines));
                return lines;
            }
            Some(tester) => tester,
        };
        let mut passes = |line: &Range<usize>| {
            let outcome = tester.passes(Haystack::line(&block[line.clone()], analysed.terminator));
            self.undecided.extend(outcome.is_err().then(|| line.clone()));
            matches!(outcome, Ok(true))
        };
        lines.retain(|line| !contains(settled, line) && passes(line));
        lines
    }

    /// The lines `among`, or all, that are not in `lines`, which is a part of those.
    fn others(&self, block: &[u8], among: Option<&Lines>, lines: &Lines) -> Lines {
        let (mut lines, terminator) =
            (lines.iter().peekable(), self.split.compiled.analysed.terminator);
        let mut is_other = |line: &Range<usize>| lines.next_if(|next| *next == line).is_none();
        let line_at =
            |start| (start < block.len()).then(|| start..line_end(block, start, terminator));
        match among {
            Some(among) => among.iter().filter(|line| is_other(line)).cloned().collect(),
            None => std::iter::successors(line_at(0), |line| line_at(line.end))
                .filter(is_other)
                .collect(),
        }
    }
}

impl Scan for FormulaSelector {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, _: bool) -> Result<(), Declined> {
        marks.reset(piece.len());
        self.select(piece, false).iter().for_each(|line| marks.insert(line.end - 1));
        Ok(())
    }
}

fn sorted(mut lines: Lines) -> Lines {
    lines.sort_by_key(|line| line.start);
    lines.dedup();
    lines
}

fn contains(lines: &[Range<usize>], line: &Range<usize>) -> bool {
    lines.binary_search_by_key(&line.start, |line| line.start).is_ok()
}
