//! Selects lines by a formula with foreign terms. The regular parts are evaluated first. A foreign
//! term sees only the lines that match its regular superset and that it can still decide.

use std::ops::Range;
use std::sync::OnceLock;

use xgrep_syntax::Formula;

use super::{ForeignSearcher, Undecided, foreign_index};
use crate::lines::{Matcher, Program};
use crate::vector::line_end;

/// From this many foreign alternatives on, one pass for the union of their supersets goes before
/// the pass for each.
const MANY_ALTERNATIVES: usize = 4;

/// A longer list of alternatives is split into this many, so that a line meets few of its terms.
const SUBLISTS: usize = 16;

/// Lines of a block in order, each with its terminator.
type Lines = Vec<Range<usize>>;

/// The formula, over the programs of a [`Plan`] by their index.
enum Part {
    Regular(usize),
    Foreign(usize),
    And(Vec<Part>),
    Or(Vec<Part>),
    Not(Box<Part>),
}

pub(super) struct Plan {
    whole: Part,
    leaves: Vec<Leaf>,
}

/// A part of the formula that derivatives run, exactly or as a prefilter.
struct Leaf {
    formula: Formula,
    /// The index of the foreign term that it is the prefilter of, if any.
    foreign: Option<usize>,
    /// Compiled when a line first comes this far.
    program: OnceLock<Program>,
}

impl Plan {
    fn of(program: &Program) -> &Plan {
        program.foreign.plan.get_or_init(|| {
            let mut leaves = Vec::new();
            Plan { whole: Part::new(program, &program.formula(), &mut leaves), leaves }
        })
    }
}

impl Engines {
    fn new(program: &Program, leaf: usize) -> Engines {
        let leaves = &Plan::of(program).leaves;
        let Leaf { formula, foreign, program: own } = &leaves[leaf];
        let mut tuning = program.compiled.tuning;
        tuning.cache_budget /= leaves.len().isqrt();
        let own = own.get_or_init(|| Program::new(program.query().widened(formula), tuning));
        Engines {
            matcher: own.matcher(),
            searcher: foreign.and_then(|index| program.foreign.searcher(index)),
        }
    }
}

impl Part {
    fn new(program: &Program, formula: &Formula, leaves: &mut Vec<Leaf>) -> Part {
        let mut leaf = |formula, foreign| {
            leaves.push(Leaf { formula, foreign, program: OnceLock::new() });
            leaves.len() - 1
        };
        match formula {
            _ if is_regular(program, formula) => Part::Regular(leaf(formula.clone(), None)),
            Formula::Term(term) => {
                Part::Foreign(leaf(formula.clone(), foreign_index(program, *term)))
            }
            Formula::Not(inner) => Part::Not(Box::new(Part::new(program, inner, leaves))),
            Formula::And(parts) | Formula::Or(parts) => {
                let is_and = matches!(formula, Formula::And(_));
                let (regular, mixed): (Vec<_>, Vec<_>) =
                    parts.iter().cloned().partition(|part| is_regular(program, part));
                let join = if is_and { Formula::And } else { Formula::Or };
                let first = (!regular.is_empty()).then(|| Part::Regular(leaf(join(regular), None)));
                let are_terms = mixed.iter().all(|part| matches!(part, Formula::Term(_)));
                let shared = (!is_and && are_terms && mixed.len() >= MANY_ALTERNATIVES)
                    .then(|| Part::Regular(leaf(Formula::Or(mixed.clone()), None)));
                let mixed = match mixed.len().div_ceil(SUBLISTS) {
                    length @ 2.. if shared.is_some() => {
                        mixed.chunks(length).map(|sublist| Formula::Or(sublist.into())).collect()
                    }
                    _ => mixed,
                };
                let mut rest: Vec<_> =
                    mixed.iter().map(|it| Part::new(program, it, leaves)).collect();
                if let Some(shared) = shared {
                    rest = vec![Part::And(vec![shared, Part::Or(rest)])];
                }
                (if is_and { Part::And } else { Part::Or })(first.into_iter().chain(rest).collect())
            }
        }
    }
}

fn is_regular(program: &Program, formula: &Formula) -> bool {
    match formula {
        Formula::Term(term) => foreign_index(program, *term).is_none(),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().all(|it| is_regular(program, it)),
        Formula::Not(inner) => is_regular(program, inner),
    }
}

pub(super) struct MixedSelector {
    program: Program,
    leaves: Leaves,
}

struct Leaves {
    program: Program,
    terminator: u8,
    /// By the index of their leaf, from when a line first comes to it.
    engines: Vec<Option<Box<Engines>>>,
    /// The lines that are still in question, copied into one buffer.
    gathered: Vec<u8>,
    undecided: Lines,
}

struct Engines {
    matcher: Matcher,
    searcher: Option<Box<dyn ForeignSearcher>>,
}

impl MixedSelector {
    pub(super) fn new(program: &Program) -> MixedSelector {
        let leaves = Leaves {
            program: program.clone(),
            terminator: program.compiled.terminator,
            engines: Plan::of(program).leaves.iter().map(|_| None).collect(),
            gathered: Vec::new(),
            undecided: Vec::new(),
        };
        MixedSelector { program: program.clone(), leaves }
    }

    /// A line that was given up on is left out, also with `invert`.
    pub(super) fn select(&mut self, block: &[u8], invert: bool, lines: &mut Lines) {
        let mut selected = self.leaves.select(&Plan::of(&self.program).whole, block, None, &[]);
        if invert {
            selected = self.leaves.others(block, None, &selected);
        }
        let given_up = sorted(std::mem::take(&mut self.leaves.undecided));
        lines.extend(selected.into_iter().filter(|line| !contains(&given_up, line)));
        if let Some(log) = &self.program.foreign.log {
            given_up.iter().for_each(|line| log.add(block, line.start));
        }
    }
}

impl Leaves {
    /// The lines on which `part` holds, out of `among` or, with None, out of the whole block. Lines
    /// in `settled` are decided already, and may be left out.
    fn select(
        &mut self,
        part: &Part,
        block: &[u8],
        among: Option<&Lines>,
        settled: &[Range<usize>],
    ) -> Lines {
        match part {
            _ if among.is_some_and(Vec::is_empty) => Vec::new(),
            Part::Regular(leaf) => self.by_derivatives(*leaf, block, among),
            Part::Foreign(leaf) => {
                let mut lines = self.by_derivatives(*leaf, block, among);
                lines.retain(|line| !contains(settled, line) && self.confirm(*leaf, block, line));
                lines
            }
            Part::And(parts) => {
                let narrow = |left: Option<Lines>, part| {
                    Some(self.select(part, block, left.as_ref().or(among), settled))
                };
                parts.iter().fold(None, narrow).unwrap_or_default()
            }
            Part::Or(parts) => parts.iter().fold(Vec::new(), |mut any, part| {
                let settled = sorted([settled, &any].concat());
                any.extend(self.select(part, block, among, &settled));
                sorted(any)
            }),
            Part::Not(inner) => {
                let holding = self.select(inner, block, among, settled);
                self.others(block, among, &holding)
            }
        }
    }

    fn by_derivatives(&mut self, leaf: usize, block: &[u8], among: Option<&Lines>) -> Lines {
        let new = || Box::new(Engines::new(&self.program, leaf));
        let (matcher, mut found) =
            (&mut self.engines[leaf].get_or_insert_with(new).matcher, Vec::new());
        let Some(among) = among else {
            matcher.select(block, false, &mut found);
            return found;
        };
        self.gathered.clear();
        among.iter().for_each(|line| self.gathered.extend_from_slice(&block[line.clone()]));
        matcher.select(&self.gathered, false, &mut found);
        let (mut found, mut end) = (found.iter().peekable(), 0);
        let is_found = |line: &&Range<usize>| {
            end += line.len();
            found.next_if(|found| found.end == end).is_some()
        };
        among.iter().filter(is_found).cloned().collect()
    }

    fn confirm(&mut self, leaf: usize, block: &[u8], line: &Range<usize>) -> bool {
        let text = &block[line.clone()];
        let searcher = self.engines[leaf].as_mut().and_then(|engines| engines.searcher.as_mut());
        let outcome = searcher.ok_or(Undecided).and_then(|searcher| {
            searcher.begin(text, text.len() - usize::from(text.last() == Some(&self.terminator)));
            searcher.find(text, 0)
        });
        self.undecided.extend(outcome.is_err().then(|| line.clone()));
        matches!(outcome, Ok(Some(_)))
    }

    /// The lines `among`, or all, that are not in `lines`, which is a part of those.
    fn others(&self, block: &[u8], among: Option<&Lines>, lines: &Lines) -> Lines {
        let mut lines = lines.iter().peekable();
        let mut is_other = |line: &Range<usize>| lines.next_if(|next| *next == line).is_none();
        let line_at =
            |start| (start < block.len()).then(|| start..line_end(block, start, self.terminator));
        match among {
            Some(among) => among.iter().filter(|line| is_other(line)).cloned().collect(),
            None => std::iter::successors(line_at(0), |line| line_at(line.end))
                .filter(is_other)
                .collect(),
        }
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
