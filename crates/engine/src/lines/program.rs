//! The program: a compiled query, or one term of it, which threads share. Also its tuning.

use std::sync::{Arc, OnceLock};

use xgrep_syntax::{Formula, Look, Query};

use super::{Matcher, Shown};
use crate::compile::Compiled;
use crate::compile::simplify::simplified;
use crate::find::{Haystack, Wanted};
use crate::foreign::{ForeignTerm, ForeignTerms, UndecidedLog};
use crate::{prefilter, scan};

/// Settings that change the speed and the memory used, never a result.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tuning {
    /// The bytes that each automaton of a matcher may hold before it starts afresh.
    pub cache_budget: usize,
    /// Whether text may be ruled out by quick tests before the automaton sees it.
    pub prefilters: bool,
    /// From this many alternatives on, a term is searched by their literals and not by one DFA.
    pub(crate) many_alternatives: usize,
    /// With this many literals, even a single rule is run only from where one of them hits.
    pub(crate) long_list: usize,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning { cache_budget: 32 << 20, prefilters: true, many_alternatives: 25, long_list: 5_000 }
    }
}

/// A compiled query. It never changes, and a clone shares it.
#[derive(Clone)]
pub struct Program {
    pub(crate) compiled: Arc<Compiled>,
    /// The one term that this program is about, if not the whole query.
    only_term: Option<usize>,
    spans_lines: bool,
    pub(crate) foreign: ForeignTerms,
    /// See [`Query::for_selecting`] and [`simplified`].
    simpler: Arc<OnceLock<Option<Arc<Compiled>>>>,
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
        let compiled = Arc::new(Compiled::new(query, tuning));
        Program {
            compiled,
            only_term: None,
            spans_lines,
            foreign: ForeignTerms::default(),
            simpler: Arc::default(),
        }
    }

    /// Gives it what runs each of [`Query::pcre2_terms`]. Without that, every line which depends on
    /// one of them is [undecided](Program::with_log).
    pub fn with_foreign_terms(self, terms: Vec<Arc<dyn ForeignTerm>>) -> Program {
        Program { foreign: ForeignTerms::new(terms.into()), ..self }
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

    /// The whole query.
    pub fn query(&self) -> &Query {
        &self.compiled.query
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

    /// A program for each term, in the order that [`Program::holds`] numbers them.
    pub fn terms(&self) -> Vec<TermProgram> {
        let terms = self.query().terms().iter().enumerate();
        terms
            .filter(|(index, _)| self.only_term.is_none_or(|only| only == *index))
            .map(|(index, term)| TermProgram {
                program: Program {
                    only_term: Some(index),
                    foreign: self.foreign.unplanned(),
                    simpler: Arc::default(),
                    ..self.clone()
                },
                positive: term.positive || self.only_term.is_some(),
                filter: term.filter && self.only_term.is_none(),
            })
            .collect()
    }

    /// Evaluates the formula, given which terms are present.
    pub fn holds(&self, has_term: impl Fn(usize) -> bool) -> bool {
        if self.only_term.is_some() { has_term(0) } else { self.query().formula().holds(&has_term) }
    }

    /// The prefilter and the scan that it would use.
    pub fn describe(&self) -> Description {
        if self.has_foreign_terms() {
            return crate::foreign::describe(self);
        }
        if self.spans_lines {
            let scan = "a lazy DFA that runs across line ends, from where a match may start";
            return Description {
                prefilter: "rare bytes that every match holds, where there are some".to_owned(),
                scan: scan.to_owned(),
            };
        }
        let (compiled, formula) = self.selecting();
        let (formula, is_opposite) = scan::selector::sought(&formula);
        let opposite = if is_opposite { " (it finds the lines that are not selected)" } else { "" };
        Description {
            prefilter: prefilter::describe(compiled, &formula),
            scan: scan::describe(compiled, &formula) + opposite,
        }
    }

    /// The query and formula to select lines with: the simplified ones, if there are any.
    pub(crate) fn selecting(&self) -> (&Arc<Compiled>, Formula) {
        let simpler = self.simpler.get_or_init(|| {
            let tuning = Some(self.compiled.tuning).filter(|tuning| tuning.prefilters)?;
            let (formula, many) = (self.formula(), tuning.many_alternatives);
            let query = match self.query().for_selecting(&formula) {
                Some(query) => simplified(&query, query.formula(), many).unwrap_or(query),
                None => simplified(self.query(), &formula, many)?,
            };
            Some(Arc::new(Compiled::new(query, tuning)))
        });
        match simpler {
            Some(simpler) => (simpler, simpler.query.formula().clone()),
            None => (&self.compiled, self.formula()),
        }
    }

    /// `text` as the finders take it: a line's terminator is no part of a match.
    #[inline]
    pub(crate) fn haystack<'a>(&self, text: &'a [u8]) -> Haystack<'a> {
        let has_terminator = !self.spans_lines && text.last() == Some(&self.compiled.terminator);
        Haystack { text, end: text.len() - usize::from(has_terminator) }
    }

    pub(crate) fn formula(&self) -> Formula {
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
            number += u32::from(term.positive);
        }
        wanted
    }
}
