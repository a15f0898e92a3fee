//! The program: a compiled query, or one term of it, which threads share.

use std::sync::{Arc, OnceLock};

use xgrep_syntax::{Formula, Look, Query};

use super::{ForeignTerm, Matcher, Shown, Tuning, UndecidedLog};
use crate::dfa::{CacheBudget, Haystack};
use crate::find::{ForeignTerms, Wanted};
use crate::plan::{Compiled, Finder, Plan, SplitFormula};
use crate::vector::Sample;

/// A compiled query. It never changes, and a clone shares it.
#[derive(Clone)]
pub struct Program {
    pub(crate) compiled: Arc<Compiled>,
    /// The one term that this program is about, if not the whole query.
    only_term: Option<usize>,
    spans_lines: bool,
    pub(super) foreign: ForeignTerms,
    selecting: Arc<OnceLock<Selecting>>,
}

/// What a program selects lines with.
pub(crate) enum Selecting {
    Regular(Arc<Compiled>, Formula),
    /// For a formula with foreign terms, field tests or lists of addresses.
    Split(Arc<SplitFormula>),
}

impl std::fmt::Debug for Program {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let texts = self.query().readings().iter().map(|reading| &reading.text);
        formatter.debug_tuple("Program").field(&texts.collect::<Vec<_>>()).finish()
    }
}

/// One term of a query, to be looked for on its own.
#[derive(Clone)]
#[non_exhaustive]
pub struct TermProgram {
    /// Selects the lines that have the term, and finds its matches.
    pub program: Program,
    /// It stands under an even number of top-level `~`.
    pub positive: bool,
    /// It only filters lines, and adds no matches to the query's.
    pub filter: bool,
}

/// How a program searches, in words for people.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// What rules lines out first, on ordinary prose.
    pub prefilter: String,
    /// What decides the lines that are left.
    pub scan: String,
}

impl Program {
    /// Compiles `query`. States are built later, as the input needs them.
    pub fn new(query: Query, tuning: Tuning) -> Program {
        let spans_lines = query.spans_lines();
        Program {
            compiled: Compiled::new(query, tuning),
            only_term: None,
            spans_lines,
            foreign: ForeignTerms::default(),
            selecting: Arc::default(),
        }
    }

    /// Gives it what runs each of [`Query::pcre2_terms`]. Without that, every line which depends on
    /// one of them is [undecided](Program::with_log).
    pub fn with_foreign_terms(self, terms: Vec<Arc<dyn ForeignTerm>>) -> Program {
        Program { foreign: ForeignTerms { compiled: terms.into(), log: None }, ..self }
    }

    /// The same program, whose matchers, and those of its terms, note in `log` where another engine
    /// gave up. Such a line is not selected, even with `invert`, and later matches may be missing.
    pub fn with_log(&self, log: &UndecidedLog) -> Program {
        let mut program = self.clone();
        program.foreign.log = Some(log.clone());
        program
    }

    /// Whether another engine runs a term of it. Such a term may depend on any of the text.
    pub fn has_foreign_terms(&self) -> bool {
        let mut foreign = self.query().pcre2_terms().iter();
        foreign.any(|foreign| self.only_term.is_none_or(|only| only == foreign.term))
    }

    /// Whether the tree of a term of it matches more than the term does, so that a test must follow.
    #[doc(hidden)]
    pub fn has_tested_terms(&self) -> bool {
        let query = self.query();
        self.has_foreign_terms()
            || match self.only_term {
                Some(term) => {
                    query.address_list(term).is_some() || query.field_test_index(term).is_some()
                }
                None => query.has_address_lists() || !query.field_tests().is_empty(),
            }
    }

    /// Whether the groups of a match may be known only to what found it.
    pub(super) fn has_foreign_groups(&self) -> bool {
        self.has_foreign_terms() || !self.query().field_tests().is_empty()
    }

    /// The whole query.
    pub fn query(&self) -> &Query {
        &self.compiled.analysed.query
    }

    /// A matcher with empty caches. Keep it: it gets faster as it sees input.
    pub fn matcher(&self) -> Matcher {
        Matcher::new(self.clone())
    }

    /// Whether a match may cross lines or see the ends of the whole text. Lines then cannot be
    /// selected one by one: give [`Matcher::matches`] the whole text.
    pub fn spans_lines(&self) -> bool {
        self.spans_lines
    }

    /// Whether the query has a `^` or a `$`.
    pub fn has_line_anchors(&self) -> bool {
        self.query().has_look(&[Look::StartLF, Look::EndLF, Look::StartCRLF, Look::EndCRLF])
    }

    /// Whether a match depends on text outside it, further than the character on each side: the
    /// query has a look-around or a `\K`.
    pub fn has_look_around(&self) -> bool {
        self.query().has_look_around() || self.query().resets_start()
    }

    /// The number of alternatives in its first term, if they are many and each is a plain literal.
    #[doc(hidden)]
    pub fn plain_alternatives(&self) -> Option<usize> {
        self.compiled.rules(0).filter(|rules| rules.scanned.is_none()).map(|rules| rules.count)
    }

    /// A program for each term, in the order that [`Program::holds`] numbers them.
    pub fn terms(&self) -> Vec<TermProgram> {
        let terms = self.query().terms().iter().enumerate();
        terms
            .filter(|(index, _)| self.only_term.is_none_or(|only| only == *index))
            .map(|(index, term)| TermProgram {
                program: self.term(index),
                positive: term.positive || self.only_term.is_some(),
                filter: term.filter && self.only_term.is_none(),
            })
            .collect()
    }

    /// The program for the term with this index in the query.
    #[doc(hidden)]
    pub fn term(&self, index: usize) -> Program {
        Program { only_term: Some(index), selecting: Arc::default(), ..self.clone() }
    }

    /// Evaluates the formula, given which terms are present.
    pub fn holds(&self, has_term: impl Fn(usize) -> bool) -> bool {
        if self.only_term.is_some() { has_term(0) } else { self.query().formula().holds(&has_term) }
    }

    /// Like [`Program::holds`], where `None` is a term or a result that is not known yet.
    #[doc(hidden)]
    pub fn verdict(&self, mut has_term: impl FnMut(usize) -> Option<bool>) -> Option<bool> {
        if self.only_term.is_some() {
            has_term(0)
        } else {
            self.query().formula().verdict(&mut has_term)
        }
    }

    /// The prefilter and the scan that it would use on ordinary text.
    pub fn describe(&self) -> Description {
        let (prefilter, scan) = match self.selecting() {
            Selecting::Split(split) if !self.query().field_tests().is_empty() => (
                split.first_prefilter(&self.budget()),
                "the fields of each line that is left are read, and their values tested".into(),
            ),
            Selecting::Split(_) if !self.has_foreign_terms() => (
                "derivatives, which select the lines that have any address".into(),
                "derivatives find each address, and it is looked up in the sorted blocks".into(),
            ),
            Selecting::Split(_) => {
                let mut constructs =
                    Vec::from_iter(self.query().pcre2_terms().iter().map(|it| it.construct));
                let count = constructs.len();
                constructs.sort_unstable();
                constructs.dedup();
                let first =
                    "derivatives, which run the regular terms and a regular superset of each other";
                (
                    first.into(),
                    format!(
                        "PCRE2 for {count} of the terms, because of {}",
                        constructs.join(" and ")
                    ),
                )
            }
            Selecting::Regular(..) if self.spans_lines => (
                "rare bytes that every match holds, where there are some".into(),
                "a lazy DFA that runs across line ends, from where a match may start".into(),
            ),
            Selecting::Regular(compiled, formula) => {
                let mut plan = Plan::new(compiled, formula, &self.budget());
                plan.review(&Sample::typical());
                plan.scans.settle();
                let opposite = if plan.finds_the_rest {
                    " (it finds the lines that are not selected)"
                } else {
                    ""
                };
                (plan.prefilter.to_string(), plan.scans.to_string() + opposite)
            }
        };
        Description { prefilter, scan }
    }

    pub(crate) fn selecting(&self) -> &Selecting {
        self.selecting.get_or_init(|| {
            if self.has_tested_terms() {
                return Selecting::Split(Arc::new(SplitFormula::at_tested_terms(
                    &self.compiled,
                    &self.formula(),
                )));
            }
            let (compiled, formula) = self.compiled.for_selecting(self.formula());
            Selecting::Regular(compiled, formula)
        })
    }

    pub(crate) fn tuning(&self) -> &Tuning {
        &self.compiled.analysed.tuning
    }

    /// The budget that its matchers on this thread share with those of other programs.
    pub(super) fn budget(&self) -> CacheBudget {
        CacheBudget::of_thread(self.tuning().cache_budget)
    }

    pub(crate) fn finder(&self, terms: Vec<Wanted>, budget: &CacheBudget) -> Finder {
        Finder::new(&self.compiled, terms, &self.foreign, budget)
    }

    #[cold]
    pub(super) fn finder_of(&self, shown: Shown) -> Box<Finder> {
        Box::new(self.finder(self.wanted(shown), &self.budget()))
    }

    /// `text` as the finders take it: a line's terminator is no part of a match.
    #[inline]
    pub(super) fn haystack<'a>(&self, text: &'a [u8]) -> Haystack<'a> {
        if self.spans_lines {
            Haystack::whole(text)
        } else {
            Haystack::line(text, self.compiled.analysed.terminator)
        }
    }

    pub(super) fn formula(&self) -> Formula {
        self.only_term.map_or_else(|| self.query().formula().clone(), Formula::Term)
    }

    /// The terms whose matches are shown, each numbered by the positive terms before it.
    pub(crate) fn wanted(&self, shown: Shown) -> Vec<Wanted> {
        let (mut wanted, mut number) = (Vec::new(), 0);
        for (index, term) in self.query().terms().iter().enumerate() {
            let is_shown = term.positive && (!term.filter || shown == Shown::Highlights);
            if self.only_term.map_or(is_shown, |only| only == index) {
                wanted.push(Wanted { index, number });
            }
            number += usize::from(term.positive);
        }
        wanted
    }
}
