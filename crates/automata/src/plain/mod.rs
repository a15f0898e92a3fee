//! A regex without `&`, `~` and assertions for any expression.
//!
//! Arden's theorem solves the equations of an automaton, but the length of the solution depends
//! hugely on which automaton it is. So several are tried, and the shortest solution wins: the minimal
//! DFA, that of the reversed expression, and the partial derivatives, whose `.*` stay whole. Solving
//! only the parts that have an operator, and keeping the rest as written, competes too.

mod arden;
mod regexes;

use rustc_hash::FxHashSet;
use xgrep_algebra::{Direction, Expr, Node};

use self::arden::Equations;
use self::regexes::{Regex, Regexes};
use crate::classes::UNSPELLABLE;
use crate::complement::LinearForms;
use crate::limit::Budget;
use crate::notation::{Form, Forms, assertion, symbol_set};
use crate::space::factors;
use crate::{Dialect, Error, Limit, Result, Space};

/// Each automaton is first tried within this many states, so that one which explodes does not
/// hold up the others.
const FIRST_TRY: usize = 2000;

#[derive(Clone, Copy)]
enum Source {
    Minimal(Direction),
    Partial,
}

const SOURCES: [Source; 3] =
    [Source::Minimal(Direction::Forward), Source::Partial, Source::Minimal(Direction::Backward)];

impl Space {
    /// A regex for RE2, Go, PCRE and Rust whose whole matches, among the texts without a newline,
    /// are those of `expr`. It has no `&`, `~` or assertion, and no `\w`, `\d` or `\s`.
    ///
    /// # Errors
    /// The work passes the limit, or the regex would nest too deeply to be of use.
    pub fn plain(&mut self, expr: Expr) -> Result<String> {
        self.plain_in(expr, Dialect::Portable)
    }

    /// As [`Space::plain`], with the classes of `dialect`.
    ///
    /// # Errors
    /// Those of [`Space::plain`], or the dialect cannot spell one of the classes.
    pub fn plain_in(&mut self, expr: Expr, dialect: Dialect) -> Result<String> {
        let saved = self.budget;
        let regexes =
            Regexes::new(self.classes.in_dialect(dialect), self.symbols.len(), saved.limit);
        let mut solver = Solver { space: self, regexes, limit: saved.limit, left: saved.left };
        let text = solver.best(expr).and_then(|regex| solver.regexes.write(regex));
        self.budget = saved;
        Some(text?).filter(|text| !text.contains(UNSPELLABLE)).ok_or(Error::Unspellable)
    }

    /// An expression with the same texts that can be taken apart and written.
    pub(crate) fn without_look_around(&mut self, expr: Expr) -> Result<Expr> {
        if !self.algebra.looks_around(expr) {
            return Ok(expr);
        }
        let saved = self.budget;
        let regexes = Regexes::new(self.classes.clone(), self.symbols.len(), saved.limit);
        let mut solver = Solver { space: self, regexes, limit: saved.limit, left: saved.left };
        let solution = solver.best(expr);
        let Solver { regexes, left, .. } = solver;
        self.budget = Budget { left, ..saved };
        Ok(self.expression_of(&regexes, solution?))
    }

    fn expression_of(&mut self, regexes: &Regexes, regex: Regex) -> Expr {
        let mut each = |parts: Vec<Regex>| -> Vec<Expr> {
            parts.into_iter().map(|part| self.expression_of(regexes, part)).collect()
        };
        match regexes.form(regex) {
            Form::Class(symbols) => {
                self.algebra.class(symbols.members().map(|index| self.symbols[index as usize]))
            }
            Form::Sequence(factors) => each(factors)
                .into_iter()
                .rfold(Expr::EPSILON, |tail, head| self.algebra.concat(head, tail)),
            Form::Or(branches) => {
                let branches = each(branches);
                self.algebra.or(branches)
            }
            Form::Repeat(inner, min, max) => {
                let inner = self.expression_of(regexes, inner);
                self.algebra.repeat(inner, min, max)
            }
            _ => unreachable!("a plain regex has no other form"),
        }
    }
}

struct Solver<'a> {
    space: &'a mut Space,
    regexes: Regexes,
    limit: Limit,
    /// The steps that remain for all attempts together.
    left: usize,
}

impl Solver<'_> {
    fn best(&mut self, expr: Expr) -> Result<Regex> {
        if self.is_solved_whole(expr, true) {
            return self.solve(expr, None);
        }
        let by_parts = self.by_parts(expr, true);
        self.solve(expr, by_parts.ok())
    }

    /// An assertion sees its neighbours, so all that stands in sequence with it is solved with it.
    fn is_solved_whole(&self, expr: Expr, may_assert: bool) -> bool {
        match self.space.algebra.node(expr) {
            _ if self.space.algebra.looks_around(expr) => true,
            Node::Or(_) | Node::Not(Expr::NOTHING) => false,
            Node::And(_) | Node::Not(_) => true,
            _ => may_assert && self.has_assertion(expr),
        }
    }

    fn by_parts(&mut self, expr: Expr, may_assert: bool) -> Result<Regex> {
        if self.is_solved_whole(expr, may_assert) {
            return self.solve(expr, None);
        }
        let algebra = &self.space.algebra;
        match algebra.node(expr) {
            Node::Nothing => Ok(Regex::NOTHING),
            Node::Epsilon | Node::Look(_) => Ok(Regex::EPSILON),
            Node::Class(class) => self.regexes.class(symbol_set(algebra, class)),
            Node::Concat(..) => {
                let factors = factors(algebra, expr).into_iter();
                let factors = factors.map(|factor| self.by_parts(factor, false));
                let factors = factors.collect::<Result<Vec<_>>>()?;
                self.regexes.sequence(&factors)
            }
            Node::Or(list) => algebra.parts(list).to_vec().into_iter().try_fold(
                Regex::NOTHING,
                |others, branch| {
                    let branch = self.by_parts(branch, may_assert)?;
                    self.regexes.or(others, branch)
                },
            ),
            Node::Repeat(inner, min, max) => {
                let inner = self.by_parts(inner, false)?;
                self.regexes.repeat(inner, min, max)
            }
            Node::Not(_) | Node::And(_) => self.regexes.anything(),
        }
    }

    /// The shortest of `best` and the solutions for each automaton of `expr`.
    fn solve(&mut self, expr: Expr, mut best: Option<Regex>) -> Result<Regex> {
        let mut failure = Error::TooMuchWork(self.limit.states);
        let first_try = Limit::states(self.limit.states.min(FIRST_TRY));
        for limit in [first_try, self.limit] {
            for (index, source) in SOURCES.into_iter().enumerate() {
                if !self.can_use(source, expr) {
                    continue;
                }
                let steps = limit.steps.min(self.left / (SOURCES.len() - index));
                match self.attempt(expr, source, limit.steps(steps), best) {
                    Ok(found) => best = Some(self.regexes.shorter(best, found)),
                    Err(Error::TooMuchWork(_)) if index == 0 => {
                        failure = Error::TooMuchWork(self.limit.states);
                    }
                    Err(error) if index == 0 => failure = error,
                    Err(_) => {}
                }
            }
            if let Some(best) = best {
                return Ok(best);
            }
        }
        Err(failure)
    }

    fn can_use(&self, source: Source, expr: Expr) -> bool {
        match source {
            _ if !self.space.algebra.looks_around(expr) => true,
            Source::Minimal(Direction::Forward) => true,
            Source::Minimal(Direction::Backward) => self.space.reversals.contains_key(&expr),
            Source::Partial => false,
        }
    }

    fn attempt(
        &mut self,
        expr: Expr,
        source: Source,
        limit: Limit,
        rival: Option<Regex>,
    ) -> Result<Regex> {
        self.space.budget = Budget::new(limit);
        let equations = self.equations(expr, source);
        let saved = std::mem::replace(&mut self.regexes.budget, self.space.budget);
        let solution = equations.and_then(|equations| equations.solve(&mut self.regexes, rival));
        self.left -= limit.steps - std::mem::replace(&mut self.regexes.budget, saved).left;
        solution
    }

    fn equations(&mut self, expr: Expr, source: Source) -> Result<Equations> {
        Ok(match source {
            Source::Minimal(direction) => {
                let expr =
                    if direction == Direction::Forward { expr } else { self.space.reverse(expr) };
                Equations::new(&self.space.derivative_graph(expr)?.minimal().trimmed(), direction)
            }
            Source::Partial => {
                let graph = LinearForms::new(self.space, false).graph(&[expr])?;
                Equations::new(&graph.trimmed(), Direction::Forward)
            }
        })
    }

    fn has_assertion(&self, expr: Expr) -> bool {
        let algebra = &self.space.algebra;
        let (mut pending, mut seen) = (vec![expr], FxHashSet::default());
        while let Some(expr) = pending.pop() {
            match algebra.node(expr) {
                _ if !seen.insert(expr) => {}
                Node::Look(places) if assertion(places).is_some() => return true,
                Node::Concat(head, tail) => pending.extend([head, tail]),
                Node::Repeat(inner, ..) | Node::Not(inner) => pending.push(inner),
                Node::Or(list) | Node::And(list) => pending.extend(algebra.parts(list)),
                Node::Nothing | Node::Epsilon | Node::Class(_) | Node::Look(_) => {}
            }
        }
        false
    }
}
