//! The languages of some patterns over one alphabet, and the steps that every question shares.

use rustc_hash::FxHashMap;
use xgrep_algebra::{
    Algebra, Alphabet, Checkpoint, Direction, Expr, Kind, Lowering, Node, Place, Symbol,
};
use xgrep_syntax::{LINE_END_CR, Query, Set, Tree};

use crate::classes::Classes;
use crate::decide::Estimates;
use crate::limit::Budget;
use crate::readable::{self, Run};
use crate::{Error, Limit, Pattern, Result};

/// The memory that one step of the limit pays for.
const BYTES_PER_STEP: usize = 4;

/// What texts are made of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sigma {
    /// Every character but the one that ends a line.
    Characters,
    /// Just these characters.
    Only(Set),
    /// As [`Sigma::Characters`], and a `\r` that comes last is that of a `\r\n`, as in a line of a
    /// file. It is for decisions: that `\r` has no spelling in an expression.
    FileLines,
    /// As [`Sigma::FileLines`], of just these characters.
    FileLinesOf(Set),
    /// ASCII. All other characters count as one, which only `.` and negated classes match. It is
    /// for short plain regexes.
    Ascii,
}

/// The one character that stands for all others under [`Sigma::Ascii`]. Unicode will never assign it.
pub(crate) const BEYOND_ASCII: u32 = char::MAX as u32;

/// An expression, and all that its assertions can know of the text already read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Residual {
    pub(crate) expr: Expr,
    pub(crate) before: Kind,
}

impl Residual {
    pub(crate) fn start(expr: Expr) -> Residual {
        Residual { expr, before: Kind::Edge }
    }
}

/// The languages of some patterns over one alphabet. Its methods take only those patterns, and
/// expressions that it made. All its questions together get the steps of one [`Limit`].
pub struct Space {
    pub(crate) alphabet: Alphabet,
    pub(crate) algebra: Algebra,
    empty_algebra: Checkpoint,
    pub(crate) symbols: Vec<Symbol>,
    /// What a `\r` reads as when it comes last, if that is the end of a line.
    pub(crate) line_end_cr: Option<Symbol>,
    pub(crate) runs: Vec<Run>,
    pub(crate) classes: Classes,
    pub(crate) estimates: Estimates,
    pub(crate) budget: Budget,
    /// An expression with look-around cannot be taken apart, so each that is handed out has its
    /// reversal made with it.
    pub(crate) reversals: FxHashMap<Expr, Expr>,
}

impl Space {
    /// A space for these patterns.
    ///
    /// # Errors
    /// A pattern can match part of a character of `sigma`, or leaves [`Sigma::Ascii`].
    pub fn new(patterns: &[&Pattern], sigma: &Sigma, limit: Limit) -> Result<Space> {
        let queries: Vec<&Query> =
            patterns.iter().flat_map(|it| std::iter::once(&it.query).chain(&it.simpler)).collect();
        let universe = universe(&queries, sigma)?;
        if universe.touches(0x80, u32::MAX) && patterns.iter().any(|one| one.splits_characters()) {
            return Err(Error::RawBytes);
        }
        let alphabet = Alphabet::within(&queries, &universe);
        let algebra = Algebra::new(&alphabet);
        Ok(Space {
            empty_algebra: algebra.checkpoint(),
            algebra,
            symbols: alphabet.symbols().collect(),
            line_end_cr: alphabet.common_symbol(LINE_END_CR, LINE_END_CR),
            runs: readable::runs(&alphabet),
            classes: Classes::new(&alphabet, &queries, *sigma == Sigma::Ascii),
            estimates: Estimates::default(),
            budget: Budget::new(limit),
            reversals: FxHashMap::default(),
            alphabet,
        })
    }

    /// The steps of the limit that are not yet used.
    pub fn steps_left(&self) -> usize {
        self.budget.left
    }

    /// Gives the next questions the whole limit again.
    pub fn renew_limit(&mut self) {
        self.budget = Budget::new(self.budget.limit);
    }

    /// The S-normal expression for the texts that `pattern` stands for.
    pub fn language(&mut self, pattern: &Pattern) -> Expr {
        let query = pattern.simpler.as_ref().unwrap_or(&pattern.query);
        self.lower(query, |lowering| match pattern.whole_term() {
            Some(tree) => lowering.tree(tree),
            None => lowering.formula(query.formula()),
        })
    }

    /// The texts in which `part`, a part of a term of `pattern`, matches somewhere.
    pub fn containing(&mut self, pattern: &Pattern, part: &Tree) -> Expr {
        self.lower(&pattern.query, |lowering| lowering.containing(part))
    }

    /// The texts of `expr` that are not texts of `other`.
    pub fn without(&mut self, expr: Expr, other: Expr) -> Expr {
        self.combine([expr, other], |algebra, [expr, other]| {
            let others = algebra.not(other);
            algebra.and([expr, others])
        })
    }

    /// The texts of one of the two and not of the other.
    pub fn disagreement(&mut self, one: Expr, other: Expr) -> Expr {
        let sides = [self.without(one, other), self.without(other, one)];
        self.combine(sides, |algebra, sides| algebra.or(sides))
    }

    /// The texts of `expr`, written backwards.
    pub fn reverse(&mut self, expr: Expr) -> Expr {
        match self.reversals.get(&expr) {
            Some(&reversed) => reversed,
            None => self.reverse_remembering(expr, &mut FxHashMap::default()),
        }
    }

    /// Whether `text` is a text of `expr`.
    ///
    /// # Errors
    /// The text leaves the alphabet, or the work passes the limit.
    pub fn matches(&mut self, expr: Expr, text: &str) -> Result<bool> {
        let rest = self.read(expr, text)?;
        Ok(self.accepts(rest))
    }

    pub(crate) fn read(&mut self, expr: Expr, text: &str) -> Result<Residual> {
        let symbols = self.symbols_of(text)?;
        symbols.into_iter().try_fold(Residual::start(expr), |rest, symbol| self.step(rest, symbol))
    }

    pub(crate) fn symbols_of(&self, text: &str) -> Result<Vec<Symbol>> {
        let symbol = |c: char| self.alphabet.common_symbol(c.into(), c.into());
        let symbols = text.chars().map(|c| symbol(c).ok_or(Error::OutsideAlphabet(c)));
        let mut symbols = symbols.collect::<Result<Vec<_>>>()?;
        if let (Some(last), Some(line_end)) = (symbols.last_mut(), self.line_end_cr)
            && text.ends_with('\r')
        {
            *last = line_end;
        }
        Ok(symbols)
    }

    pub(crate) fn step(&mut self, from: Residual, symbol: Symbol) -> Result<Residual> {
        self.budget.spend(self.estimates.of(&self.algebra, from.expr).cost.saturating_add(3))?;
        let size = self.algebra.looks_around(from.expr).then(|| self.algebra_bytes());
        let expr = self.algebra.derive(from.expr, symbol, self.place(from.before, symbol));
        // The estimate cannot see into a look-around, so that is paid for by what it adds.
        self.budget.spend(
            size.map_or(0, |size| self.algebra_bytes().saturating_sub(size) / BYTES_PER_STEP),
        )?;
        Ok(self.after(symbol, expr))
    }

    fn algebra_bytes(&self) -> usize {
        self.algebra.bytes_since(self.empty_algebra)
    }

    pub(crate) fn place(&self, before: Kind, symbol: Symbol) -> Place {
        Place { before, after: self.alphabet.kind_at_start(symbol) }
    }

    /// `expr` just after `symbol`, which is forgotten unless an assertion can see it.
    pub(crate) fn after(&self, symbol: Symbol, expr: Expr) -> Residual {
        if self.algebra.depends_on_place(expr) {
            Residual { expr, before: self.alphabet.kind_at_end(symbol) }
        } else {
            Residual::start(expr)
        }
    }

    pub(crate) fn accepts(&self, rest: Residual) -> bool {
        self.algebra.nullable(rest.expr).contains(Place { before: rest.before, after: Kind::Edge })
    }

    fn lower(&mut self, query: &Query, build: impl Fn(&mut Lowering) -> Expr) -> Expr {
        let lowered = |this: &mut Self, direction| {
            build(&mut Lowering::new(&mut this.algebra, &this.alphabet, query, direction))
        };
        let expr = lowered(self, Direction::Forward);
        if self.algebra.looks_around(expr) {
            let reversed = lowered(self, Direction::Backward);
            self.note_reversal(expr, reversed);
        }
        expr
    }

    /// A Boolean `operation`, which commutes with reversal.
    fn combine(
        &mut self,
        operands: [Expr; 2],
        operation: fn(&mut Algebra, [Expr; 2]) -> Expr,
    ) -> Expr {
        let expr = operation(&mut self.algebra, operands);
        if self.algebra.looks_around(expr) {
            let operands = operands.map(|operand| self.reverse(operand));
            let reversed = operation(&mut self.algebra, operands);
            self.note_reversal(expr, reversed);
        }
        expr
    }

    fn note_reversal(&mut self, expr: Expr, reversed: Expr) {
        self.reversals.insert(expr, reversed);
        if self.algebra.looks_around(reversed) {
            self.reversals.insert(reversed, expr);
        }
    }

    fn reverse_remembering(&mut self, expr: Expr, known: &mut FxHashMap<Expr, Expr>) -> Expr {
        if let Some(&reversed) = known.get(&expr) {
            return reversed;
        }
        let mut each = |this: &mut Self, parts: Vec<Expr>| -> Vec<Expr> {
            parts.into_iter().map(|part| this.reverse_remembering(part, known)).collect()
        };
        let reversed = match self.algebra.node(expr) {
            Node::Nothing | Node::Epsilon | Node::Class(_) => expr,
            Node::Look(places) => self.algebra.look(places.reversed()),
            Node::Concat(..) => each(self, factors(&self.algebra, expr))
                .into_iter()
                .fold(Expr::EPSILON, |tail, head| self.algebra.concat(head, tail)),
            Node::Or(list) => {
                let parts = each(self, self.algebra.parts(list).to_vec());
                self.algebra.or(parts)
            }
            Node::And(list) => {
                let parts = each(self, self.algebra.parts(list).to_vec());
                self.algebra.and(parts)
            }
            Node::Not(inner) => {
                let inner = self.reverse_remembering(inner, known);
                self.algebra.not(inner)
            }
            Node::Repeat(inner, min, max) => {
                let inner = self.reverse_remembering(inner, known);
                self.algebra.repeat(inner, min, max)
            }
        };
        known.insert(expr, reversed);
        reversed
    }
}

/// The characters that texts are made of, with [`LINE_END_CR`] if they can end in one.
fn universe(queries: &[&Query], sigma: &Sigma) -> Result<Set> {
    let ends = queries.iter().map(|query| u32::from(query.options().terminator.byte()));
    let characters = Set::characters().without(&Set::new(ends.map(|end| (end, end))));
    let characters = match sigma {
        Sigma::Characters | Sigma::FileLines => characters,
        Sigma::Only(set) | Sigma::FileLinesOf(set) => set.intersection(&characters),
        Sigma::Ascii => {
            let ascii = Set::new([(0, 0x7F), (BEYOND_ASCII, BEYOND_ASCII)]);
            let classes = queries.iter().flat_map(|query| query.classes());
            let mut lost = classes.filter(|class| class.intersection(&ascii).is_empty());
            if let Some(c) = lost.find_map(|class| char::from_u32(class.members().next()?)) {
                return Err(Error::NotAscii(c));
            }
            ascii.intersection(&characters)
        }
    };
    let has_line_end = matches!(sigma, Sigma::FileLines | Sigma::FileLinesOf(_))
        && characters.contains('\r'.into())
        && queries.iter().any(|query| query.options().cr_ends_lines());
    Ok(if has_line_end { characters.union(&Set::one(LINE_END_CR)) } else { characters })
}

/// The factors of a concatenation, which may be too many to recurse over.
pub(crate) fn factors(algebra: &Algebra, mut expr: Expr) -> Vec<Expr> {
    let mut factors = Vec::new();
    while expr != Expr::EPSILON {
        let (head, tail) = algebra.split(expr);
        factors.push(head);
        expr = tail;
    }
    factors
}
