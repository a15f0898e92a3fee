//! Derivatives of look-around, in two ways.
//!
//! **In one pass**, which selects lines. A look-ahead is an empty expression that carries what the
//! rest of the text must match. A step past it derives that too, and keeps it as a *guard* in front
//! of the branch: `d((?=r)s) = (?=dr)(ds)`, as in Miyazaki and Minamide's derivatives for
//! look-ahead. A look-behind is a variable. A *scope* round the whole term derives `Σ*r` for each,
//! and the variable is true where that is nullable. The result is an expression like any other, so
//! every automaton runs it unchanged.
//!
//! **With an oracle**, which finds matches. Every look-around is a variable, and the caller says
//! what it is at each place (Mamouras and Chattopadhyay, POPL 2024). The automata of the
//! look-arounds then stay apart, and their sizes add where in one pass they multiply.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use xgrep_syntax::{LookAround, Query, Tree};

use crate::expr::Form;
use crate::{Algebra, Expr, List, Node, Place, Places, Symbol};

/// The distinct look-arounds of a query, negation aside. Inner ones have lower numbers.
#[derive(Default)]
pub struct LookArounds {
    /// Whether each looks behind, and its body.
    list: Vec<(bool, Tree)>,
    numbers: HashTable<u32>,
}

impl LookArounds {
    /// Those of all its terms.
    pub fn of(query: &Query) -> LookArounds {
        let mut all = LookArounds::default();
        if query.has_look_around() {
            query.terms().iter().for_each(|term| all.collect(&term.tree));
        }
        all
    }

    /// Whether each looks behind, and its body, by number.
    pub fn list(&self) -> &[(bool, Tree)] {
        &self.list
    }

    pub(crate) fn number(&self, around: LookAround) -> Option<u32> {
        let key = (around.behind, around.body);
        let is_it = |&number: &u32| key_of(&self.list, number) == key;
        self.numbers.find(hash_of(around.body), is_it).copied()
    }

    fn collect(&mut self, tree: &Tree) {
        tree.children().for_each(|child| self.collect(child));
        if let Some(around) = tree.look_around().filter(|&around| self.number(around).is_none()) {
            let number = self.list.len() as u32;
            self.list.push((around.behind, around.body.clone()));
            let hash = |&number: &u32| hash_of(key_of(&self.list, number).1);
            self.numbers.insert_unique(hash(&number), number, hash);
        }
    }
}

fn key_of(list: &[(bool, Tree)], number: u32) -> (bool, &Tree) {
    let (behind, body) = &list[number as usize];
    (*behind, body)
}

/// Equal trees have equal hashes, and those with other classes seldom do.
fn hash_of(tree: &Tree) -> u64 {
    let mut hasher = FxHasher::default();
    tree.any(&mut |part| {
        match part {
            Tree::Class(class) => class.hash(&mut hasher),
            Tree::Repeat(_, repeat) => repeat.hash(&mut hasher),
            _ => {}
        }
        false
    });
    hasher.finish()
}

/// What the variables are during one step, and what was worked out from that.
#[derive(Clone, Default)]
pub(crate) struct Variables {
    /// Within a scope, the guard of each of its look-behinds.
    bound: Vec<Expr>,
    /// Outside one, what the oracle has answered.
    answers: Vec<(u32, bool)>,
    /// The first variable that was needed and has no answer.
    question: Option<u32>,
    pub(crate) derivatives: FxHashMap<(Expr, Symbol, Place), Expr>,
    guards: FxHashMap<Expr, Expr>,
}

impl Variables {
    fn forget_step(&mut self) {
        self.derivatives.clear();
        self.guards.clear();
    }
}

impl Algebra {
    /// Runs `step` at one place of a text, where `oracle` says whether a look-around holds. Gives
    /// its result and the answers that this rests on, in the order asked. It may run several times.
    pub fn asking<T>(
        &mut self,
        mut oracle: impl FnMut(u32) -> bool,
        mut step: impl FnMut(&mut Algebra) -> T,
    ) -> (T, Vec<(u32, bool)>) {
        loop {
            let result = step(self);
            self.variables.forget_step();
            match self.variables.question.take() {
                Some(number) => self.variables.answers.push((number, oracle(number))),
                None => return (result, std::mem::take(&mut self.variables.answers)),
            }
        }
    }

    /// Within [`Algebra::asking`], whether `expr` matches the empty text at `place`.
    pub fn is_nullable_here(&mut self, expr: Expr, place: Place) -> bool {
        // With an oracle nothing looks ahead, so no symbol is read.
        self.guard(expr, Symbol(0), place) == Expr::ANYTHING
    }

    /// The empty text, where all the rest of the text matches `rest`.
    pub(crate) fn ahead(&mut self, rest: Expr) -> Expr {
        match rest {
            Expr::NOTHING => Expr::NOTHING,
            Expr::ANYTHING => Expr::EPSILON,
            _ => self.intern_form(Form::Ahead(rest)),
        }
    }

    /// `expr`, in which variable `i` is true where `behinds[i]` matches all the text so far.
    pub(crate) fn scope(&mut self, mut behinds: Vec<Expr>, expr: Expr) -> Expr {
        if behinds.is_empty() || !self.is_open(expr) {
            return expr;
        }
        behinds.push(expr);
        self.intern_list(Form::Scope, &behinds)
    }

    pub(crate) fn derive_scope(&mut self, list: List, symbol: Symbol, place: Place) -> Expr {
        debug_assert!(self.variables.bound.is_empty(), "scopes do not nest");
        let mut behinds = self.parts(list).to_vec();
        let expr = behinds.pop().unwrap_or(Expr::NOTHING);
        for behind in &mut behinds {
            let guard = self.guard(*behind, symbol, place);
            self.variables.bound.push(guard);
            *behind = self.derive_remembered(*behind, symbol, place);
        }
        let rest = self.derive(expr, symbol, place);
        self.variables.bound.clear();
        self.variables.forget_step();
        self.scope(behinds, rest)
    }

    /// What the text after `symbol` must match for `expr` to match the empty text before it.
    pub(crate) fn guard(&mut self, expr: Expr, symbol: Symbol, place: Place) -> Expr {
        if self.nullable(expr).contains(place) {
            return Expr::ANYTHING;
        }
        if !self.maybe_nullable(expr).contains(place) {
            return Expr::NOTHING;
        }
        if let Some(&known) = self.variables.guards.get(&expr) {
            return known;
        }
        let guard = match self.form(expr) {
            Form::Ahead(rest) => self.derive_remembered(rest, symbol, place),
            Form::Scope(_) => unreachable!("a scope speaks of a whole text"),
            Form::Variable(number, value) => {
                let guard = self.variable(number);
                if value { guard } else { self.not(guard) }
            }
            Form::Plain(Node::Not(inner)) => {
                let guard = self.guard(inner, symbol, place);
                self.not(guard)
            }
            Form::Plain(Node::Repeat(inner, ..)) => self.guard(inner, symbol, place),
            Form::Plain(Node::Or(list)) => {
                let mut any = Expr::NOTHING;
                for index in list.range() {
                    if any != Expr::ANYTHING {
                        let guard = self.guard(self.parts[index], symbol, place);
                        any = self.or([any, guard]);
                    }
                }
                any
            }
            Form::Plain(_) => {
                let parts: Vec<Expr> = self.conjuncts(expr).collect();
                self.guard_all(Expr::ANYTHING, parts.into_iter(), symbol, place)
            }
        };
        // A closed expression is not tied to one step, so nothing would forget its guard.
        if self.is_open(expr) {
            self.variables.guards.insert(expr, guard);
        }
        guard
    }

    /// `all` and the guard of each of `parts`.
    pub(crate) fn guard_all(
        &mut self,
        mut all: Expr,
        parts: impl Iterator<Item = Expr>,
        symbol: Symbol,
        place: Place,
    ) -> Expr {
        for part in parts {
            if all != Expr::NOTHING {
                let guard = self.guard(part, symbol, place);
                all = self.and([all, guard]);
            }
        }
        all
    }

    /// Adds each branch of `rest` behind `guard`. A branch has one guard, a flat intersection, which
    /// keeps the number of derivatives finite.
    pub(crate) fn add_guarded(&mut self, branches: &mut Vec<Expr>, guard: Expr, rest: Expr) {
        let first = branches.len();
        if guard != Expr::NOTHING {
            self.add_branch(branches, rest);
        }
        if guard == Expr::ANYTHING {
            return;
        }
        for branch in branches.split_off(first) {
            let (head, tail) = self.split(branch);
            let (guard, tail) = match self.form(head) {
                Form::Ahead(own) => (self.and([guard, own]), tail),
                _ => (guard, branch),
            };
            let head = self.ahead(guard);
            let guarded = self.concat(head, tail);
            self.add_branch(branches, guarded);
        }
    }

    /// Drops each of the `branches` of a union whose guard only adds conditions to that of another:
    /// `(?=g & h)s ∪ (?=g)s` is `(?=g)s`. A look-ahead in a loop would otherwise keep a branch for
    /// each place where the loop may have begun.
    pub(crate) fn absorb_guarded(&self, branches: &mut Vec<Expr>) {
        let guarded = |&branch: &Expr| {
            let (head, tail) = self.looks_around(branch).then(|| self.split(branch))?;
            let Form::Ahead(guard) = self.form(head) else { return None };
            let conditions = match self.node(guard) {
                Node::And(list) => self.parts(list).to_vec(),
                _ => vec![guard],
            };
            Some((tail, conditions, branch))
        };
        let mut all: Vec<_> = branches.iter().filter_map(guarded).collect();
        // Only the weakest guard of each tail is tried, which keeps the work linear.
        all.sort_by_key(|(tail, conditions, _)| (*tail, conditions.len()));
        let mut absorbed = Vec::new();
        for alike in all.chunk_by(|one, other| one.0 == other.0) {
            let implies = |own: &[Expr]| alike[0].1.iter().all(|it| own.binary_search(it).is_ok());
            absorbed.extend(alike[1..].iter().filter(|it| implies(&it.1)).map(|it| it.2));
        }
        if !absorbed.is_empty() {
            absorbed.sort_unstable();
            branches.retain(|branch| absorbed.binary_search(branch).is_err());
        }
    }

    /// The guard under which the variable is true.
    fn variable(&mut self, number: u32) -> Expr {
        match self.variables.bound.get(number as usize).copied() {
            Some(guard) => guard,
            None if self.answer(number) => Expr::ANYTHING,
            None => Expr::NOTHING,
        }
    }

    /// The oracle's answer. Without one it is asked for, and this step's result will be dropped.
    pub(crate) fn answer(&mut self, number: u32) -> bool {
        let known = self.variables.answers.iter().find(|answer| answer.0 == number);
        if known.is_none() {
            self.variables.question.get_or_insert(number);
        }
        known.is_some_and(|answer| answer.1)
    }

    /// The operands of an intersection, or the factors of a concatenation.
    fn conjuncts(&self, expr: Expr) -> impl Iterator<Item = Expr> + '_ {
        let (operands, mut rest) = match self.node(expr) {
            Node::And(list) => (self.parts(list), Expr::EPSILON),
            _ => (&[][..], expr),
        };
        operands.iter().copied().chain(std::iter::from_fn(move || {
            let (head, tail) = self.split(rest);
            (std::mem::replace(&mut rest, tail) != Expr::EPSILON).then_some(head)
        }))
    }

    /// Among the places at the end of a text, those where the scope of `list` is nullable.
    pub(crate) fn scope_nullable_at_end(&self, list: List) -> Places {
        let mut values = Vec::new();
        for &part in self.parts(list) {
            values.push(self.nullable_at_end(part, &values));
        }
        values.pop().unwrap_or(Places::NONE)
    }

    fn nullable_at_end(&self, expr: Expr, variables: &[Places]) -> Places {
        let sure = self.nullable(expr);
        if self.maybe_nullable(expr) & !sure & Places::AT_END == Places::NONE {
            return sure;
        }
        let of = |part| self.nullable_at_end(part, variables);
        match self.form(expr) {
            Form::Variable(number, true) => variables[number as usize],
            Form::Variable(number, false) => !variables[number as usize],
            Form::Ahead(inner) | Form::Plain(Node::Repeat(inner, ..)) => of(inner),
            Form::Plain(Node::Not(inner)) => !of(inner),
            Form::Plain(Node::Or(list)) => {
                self.parts(list).iter().fold(Places::NONE, |any, &part| any | of(part))
            }
            Form::Plain(_) => self.conjuncts(expr).fold(Places::ALL, |all, part| all & of(part)),
            Form::Scope(_) => sure,
        }
    }
}
