//! The store of interned expressions. Equal means the same id, and parts precede their whole.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::look_around::Variables;
use crate::{Alphabet, Place, Places, Symbol};

/// An S-normal expression in one [`Algebra`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);

impl Expr {
    /// `∅`, which matches nothing.
    pub const NOTHING: Expr = Expr(0);
    /// `ε`, which matches the empty text.
    pub const EPSILON: Expr = Expr(1);
    /// `Σ* = ¬∅`, which matches everything.
    pub const ANYTHING: Expr = Expr(2);

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where the store keeps a node's operands ([`Algebra::parts`]) or symbols ([`Algebra::members`]).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct List {
    start: u32,
    end: u32,
}

impl List {
    fn push<T: Copy>(pool: &mut Vec<T>, items: &[T]) -> List {
        let start = pool.len() as u32;
        pool.extend_from_slice(items);
        List { start, end: pool.len() as u32 }
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The outermost form of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// `∅`.
    Nothing,
    /// `ε`.
    Epsilon,
    /// The empty text at some places but not all. Where [`Algebra::looks_around`], this stands for
    /// an assertion that the places do not describe in full.
    Look(Places),
    /// One symbol of a set that is not empty.
    Class(List),
    /// A head, which is no concatenation, and then a tail.
    Concat(Expr, Expr),
    /// From a least number of rounds to a greatest, if any.
    Repeat(Expr, u32, Option<u32>),
    /// A union of at least two sorted operands, none a union.
    Or(List),
    /// An intersection of at least two sorted operands, none an intersection.
    And(List),
    /// The complement, in all texts, of what is no complement.
    Not(Expr),
}

/// A [`Node`], or one of the forms that look-around needs. See the module `look_around`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Plain(Node),
    /// The empty text, where all the rest of the text matches this.
    Ahead(Expr),
    /// The empty text, where the look-around with this number has this value.
    Variable(u32, bool),
    /// The present state of each look-behind, and last the expression whose variables they are.
    Scope(List),
}

#[derive(Clone)]
pub(crate) struct Entry {
    form: Form,
    /// Where it matches the empty text whatever its look-arounds see.
    nullable: Places,
    /// Where it does if they see the right text.
    maybe_nullable: Places,
    looks_around: bool,
    /// Whether it holds a variable that no scope binds.
    is_open: bool,
    hash: u32,
    /// Whether an assertion can be met before the first symbol.
    looks_first: bool,
    /// The last union of derivatives that this expression was added to.
    pub(crate) visit: u64,
}

/// The size of an [`Algebra`] at one moment, to go back to.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    entries: usize,
    parts: usize,
    ranges: usize,
}

/// Expressions over one alphabet. Its constructors are the only way to make one.
#[derive(Clone)]
pub struct Algebra {
    entries: Vec<Entry>,
    ids: HashTable<Expr>,
    pub(crate) parts: Vec<Expr>,
    ranges: Vec<(u32, u32)>,
    pub(crate) symbol_count: u32,
    pub(crate) derivatives: FxHashMap<(Expr, Symbol, Place), Expr>,
    pub(crate) visits: u64,
    pub(crate) variables: Variables,
    /// Operand lists that are not in use, kept for their allocations.
    pub(crate) spare: Vec<Vec<Expr>>,
}

/// The table wants good bits at both ends of its hashes.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Algebra {
    /// A store that holds only the three constants.
    pub fn new(alphabet: &Alphabet) -> Algebra {
        let mut algebra = Algebra {
            entries: Vec::new(),
            ids: HashTable::new(),
            parts: Vec::new(),
            ranges: Vec::new(),
            symbol_count: alphabet.symbols().len() as u32,
            derivatives: FxHashMap::default(),
            visits: 0,
            variables: Variables::default(),
            spare: Vec::new(),
        };
        for node in [Node::Nothing, Node::Epsilon, Node::Not(Expr::NOTHING)] {
            algebra.intern(node);
        }
        algebra
    }

    /// The outermost form of `expr`.
    pub fn node(&self, expr: Expr) -> Node {
        let entry = &self.entries[expr.index()];
        match entry.form {
            Form::Plain(node) => node,
            _ => Node::Look(entry.maybe_nullable),
        }
    }

    pub(crate) fn form(&self, expr: Expr) -> Form {
        self.entries[expr.index()].form
    }

    /// Whether `expr` holds a look-around. It then speaks of a whole text: it can be derived, and
    /// combined by `and`, `or` and `not`, but not taken apart, repeated or concatenated.
    pub fn looks_around(&self, expr: Expr) -> bool {
        self.entries[expr.index()].looks_around
    }

    pub(crate) fn is_open(&self, expr: Expr) -> bool {
        self.entries[expr.index()].is_open
    }

    pub(crate) fn maybe_nullable(&self, expr: Expr) -> Places {
        self.entries[expr.index()].maybe_nullable
    }

    /// The operands of a union or an intersection.
    pub fn parts(&self, list: List) -> &[Expr] {
        &self.parts[list.range()]
    }

    /// The symbols of a class.
    pub fn members(&self, class: List) -> impl Iterator<Item = Symbol> + '_ {
        self.ranges(class).iter().flat_map(|&(first, last)| first..=last).map(Symbol)
    }

    /// Where `expr` matches the empty text. With look-around, that is known in full only at the
    /// end of the text.
    pub fn nullable(&self, expr: Expr) -> Places {
        self.entries[expr.index()].nullable
    }

    /// Whether the place matters to its nullability or its derivatives.
    pub fn depends_on_place(&self, expr: Expr) -> bool {
        self.entries[expr.index()].looks_first
    }

    /// The present size.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            entries: self.entries.len(),
            parts: self.parts.len(),
            ranges: self.ranges.len(),
        }
    }

    /// About how many bytes [`Algebra::rewind`] would free.
    pub fn bytes_since(&self, checkpoint: Checkpoint) -> usize {
        (self.entries.len() - checkpoint.entries) * (size_of::<Entry>() + 2 * size_of::<Expr>())
            + (self.parts.len() - checkpoint.parts) * size_of::<Expr>()
            + (self.ranges.len() - checkpoint.ranges) * size_of::<(u32, u32)>()
            + self.derivatives.len() * 2 * size_of::<((Expr, Symbol, Place), Expr)>()
    }

    /// Forgets every expression made since `checkpoint` except the `kept`, which get new ids.
    pub fn rewind(&mut self, checkpoint: Checkpoint, kept: &mut [Expr]) {
        let base = checkpoint.entries;
        let mut needed = vec![false; self.entries.len() - base];
        let mut pending = kept.to_vec();
        while let Some(expr) = pending.pop() {
            if expr.index() >= base && !std::mem::replace(&mut needed[expr.index() - base], true) {
                pending.extend(self.operands(self.form(expr)));
            }
        }

        let mut saved = Vec::new();
        for (index, entry) in self.entries.drain(base..).enumerate() {
            let expr = Expr((base + index) as u32);
            if let Ok(slot) = self.ids.find_entry(widen(entry.hash), |&other| other == expr) {
                slot.remove();
            }
            saved.extend(needed[index].then_some((expr, entry.form)));
        }
        let parts = self.parts.split_off(checkpoint.parts);
        let ranges = self.ranges.split_off(checkpoint.ranges);
        // The memory goes back, since other caches share the budget that it counted against.
        self.derivatives = FxHashMap::default();
        self.entries.shrink_to(2 * base);
        self.parts.shrink_to(2 * checkpoint.parts);
        self.ids.shrink_to(2 * base, |expr| widen(self.entries[expr.index()].hash));

        // Ids keep their order, so operand lists stay sorted.
        let renamed = |expr: Expr| {
            saved
                .binary_search_by_key(&expr, |saved| saved.0)
                .map_or(expr, |at| Expr((base + at) as u32))
        };
        let moved = |list: List, by: usize| list.range().start - by..list.range().end - by;
        let operands = |list| {
            parts[moved(list, checkpoint.parts)].iter().copied().map(renamed).collect::<Vec<_>>()
        };
        for &(_, form) in &saved {
            use Form::Plain;
            match form {
                Plain(Node::Class(list)) => {
                    self.intern_class(&ranges[moved(list, checkpoint.ranges)])
                }
                Plain(Node::Or(list)) => self.intern_parts(Node::Or, &operands(list)),
                Plain(Node::And(list)) => self.intern_parts(Node::And, &operands(list)),
                Plain(Node::Concat(head, tail)) => {
                    self.intern(Node::Concat(renamed(head), renamed(tail)))
                }
                Plain(Node::Repeat(inner, min, max)) => {
                    self.intern(Node::Repeat(renamed(inner), min, max))
                }
                Plain(Node::Not(inner)) => self.intern(Node::Not(renamed(inner))),
                Form::Ahead(rest) => self.intern_form(Form::Ahead(renamed(rest))),
                Form::Scope(list) => self.intern_list(Form::Scope, &operands(list)),
                Plain(Node::Nothing | Node::Epsilon | Node::Look(_)) | Form::Variable(..) => {
                    self.intern_form(form)
                }
            };
        }
        kept.iter_mut().for_each(|expr| *expr = renamed(*expr));
    }

    pub(crate) fn entry(&mut self, expr: Expr) -> &mut Entry {
        &mut self.entries[expr.index()]
    }

    pub(crate) fn ranges(&self, class: List) -> &[(u32, u32)] {
        &self.ranges[class.range()]
    }

    pub(crate) fn class_contains(&self, class: List, symbol: Symbol) -> bool {
        let ranges = self.ranges(class);
        ranges
            .get(ranges.partition_point(|range| range.1 < symbol.0))
            .is_some_and(|range| range.0 <= symbol.0)
    }

    /// The expressions directly inside `form`.
    fn operands(&self, form: Form) -> impl Iterator<Item = Expr> + '_ {
        let (own, listed): ([Option<Expr>; 2], &[Expr]) = match form {
            Form::Plain(Node::Concat(head, tail)) => ([Some(head), Some(tail)], &[]),
            Form::Plain(Node::Repeat(inner, ..) | Node::Not(inner)) | Form::Ahead(inner) => {
                ([Some(inner), None], &[])
            }
            Form::Plain(Node::Or(list) | Node::And(list)) | Form::Scope(list) => {
                ([None, None], self.parts(list))
            }
            Form::Plain(_) | Form::Variable(..) => ([None, None], &[]),
        };
        own.into_iter().flatten().chain(listed.iter().copied())
    }

    /// For a node without a list.
    pub(crate) fn intern(&mut self, node: Node) -> Expr {
        self.intern_form(Form::Plain(node))
    }

    /// For a form without a list.
    pub(crate) fn intern_form(&mut self, form: Form) -> Expr {
        let hash = FxBuildHasher.hash_one(form) as u32;
        self.find(hash, |other| other == form).unwrap_or_else(|| self.add(hash, form))
    }

    pub(crate) fn intern_class(&mut self, ranges: &[(u32, u32)]) -> Expr {
        let hash = FxBuildHasher.hash_one(ranges) as u32;
        let same =
            |other| matches!(other, Form::Plain(Node::Class(list)) if self.ranges(list) == ranges);
        self.find(hash, same).unwrap_or_else(|| {
            let list = List::push(&mut self.ranges, ranges);
            self.add(hash, Form::Plain(Node::Class(list)))
        })
    }

    pub(crate) fn intern_parts(&mut self, node: fn(List) -> Node, parts: &[Expr]) -> Expr {
        self.intern_list(|list| Form::Plain(node(list)), parts)
    }

    pub(crate) fn intern_list(&mut self, form: impl Fn(List) -> Form, parts: &[Expr]) -> Expr {
        let hash = FxBuildHasher.hash_one(parts) as u32;
        let same = |other| match other {
            Form::Plain(Node::Or(list) | Node::And(list)) | Form::Scope(list) => {
                form(list) == other && self.parts(list) == parts
            }
            _ => false,
        };
        self.find(hash, same).unwrap_or_else(|| {
            let list = List::push(&mut self.parts, parts);
            self.add(hash, form(list))
        })
    }

    fn find(&self, hash: u32, same: impl Fn(Form) -> bool) -> Option<Expr> {
        self.ids.find(widen(hash), |&other| same(self.form(other))).copied()
    }

    fn add(&mut self, hash: u32, form: Form) -> Expr {
        let mut looks_around = !matches!(form, Form::Plain(_));
        let (mut is_open, mut looks_first) = (false, false);
        for operand in self.operands(form) {
            let entry = &self.entries[operand.index()];
            looks_around |= entry.looks_around;
            looks_first |= entry.looks_first;
            is_open |= entry.is_open;
        }
        match form {
            Form::Plain(Node::Look(_)) => looks_first = true,
            Form::Plain(Node::Concat(head, _)) if self.maybe_nullable(head) == Places::NONE => {
                looks_first = self.depends_on_place(head);
            }
            Form::Variable(..) => is_open = true,
            Form::Scope(_) => is_open = false,
            _ => {}
        }
        let (nullable, maybe_nullable) = self.nullable_bounds(form);
        let expr = Expr(self.entries.len() as u32);
        self.entries.push(Entry {
            form,
            nullable,
            maybe_nullable,
            looks_around,
            is_open,
            hash,
            looks_first,
            visit: 0,
        });
        self.ids.insert_unique(widen(hash), expr, |other| widen(self.entries[other.index()].hash));
        expr
    }

    /// Where `form` surely matches the empty text, and where it may.
    fn nullable_bounds(&self, form: Form) -> (Places, Places) {
        let bounds = |expr| (self.nullable(expr), self.maybe_nullable(expr));
        let each = || self.operands(form).map(bounds);
        let (none, all) = ((Places::NONE, Places::NONE), (Places::ALL, Places::ALL));
        let only_at_end = |(sure, maybe)| (sure & Places::AT_END, maybe | !Places::AT_END);
        match form {
            Form::Plain(Node::Nothing | Node::Class(_)) => none,
            Form::Plain(Node::Epsilon | Node::Repeat(_, 0, _)) => all,
            Form::Plain(Node::Look(places)) => (places, places),
            Form::Plain(Node::Or(_)) => each().fold(none, |a, b| (a.0 | b.0, a.1 | b.1)),
            Form::Plain(Node::Concat(..) | Node::Repeat(..) | Node::And(_)) => {
                each().fold(all, |a, b| (a.0 & b.0, a.1 & b.1))
            }
            Form::Plain(Node::Not(inner)) => (!self.maybe_nullable(inner), !self.nullable(inner)),
            Form::Ahead(rest) => only_at_end(bounds(rest)),
            Form::Variable(..) => (Places::NONE, Places::ALL),
            Form::Scope(list) => {
                let places = self.scope_nullable_at_end(list);
                only_at_end((places, places))
            }
        }
    }
}
