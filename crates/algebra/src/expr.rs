//! The store of interned expressions. Equal means the same id, and parts precede their whole.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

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
    /// The empty text at some places but not all.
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

#[derive(Clone)]
pub(crate) struct Entry {
    node: Node,
    nullable: Places,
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
            spare: Vec::new(),
        };
        for node in [Node::Nothing, Node::Epsilon, Node::Not(Expr::NOTHING)] {
            algebra.intern(node);
        }
        algebra
    }

    /// The outermost form of `expr`.
    pub fn node(&self, expr: Expr) -> Node {
        self.entries[expr.index()].node
    }

    /// The operands of a union or an intersection.
    pub fn parts(&self, list: List) -> &[Expr] {
        &self.parts[list.range()]
    }

    /// The symbols of a class.
    pub fn members(&self, class: List) -> impl Iterator<Item = Symbol> + '_ {
        self.ranges(class).iter().flat_map(|&(first, last)| first..=last).map(Symbol)
    }

    /// Where `expr` matches the empty text.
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
                match self.node(expr) {
                    Node::Concat(head, tail) => pending.extend([head, tail]),
                    Node::Repeat(inner, ..) | Node::Not(inner) => pending.push(inner),
                    Node::Or(list) | Node::And(list) => pending.extend(self.parts(list)),
                    Node::Nothing | Node::Epsilon | Node::Look(_) | Node::Class(_) => {}
                }
            }
        }

        let mut saved = Vec::new();
        for (index, entry) in self.entries.drain(base..).enumerate() {
            let expr = Expr((base + index) as u32);
            if let Ok(slot) = self.ids.find_entry(widen(entry.hash), |&other| other == expr) {
                slot.remove();
            }
            saved.extend(needed[index].then_some((expr, entry.node)));
        }
        let parts = self.parts.split_off(checkpoint.parts);
        let ranges = self.ranges.split_off(checkpoint.ranges);
        self.derivatives.clear();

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
        for &(_, node) in &saved {
            match node {
                Node::Class(list) => self.intern_class(&ranges[moved(list, checkpoint.ranges)]),
                Node::Or(list) => self.intern_parts(Node::Or, &operands(list)),
                Node::And(list) => self.intern_parts(Node::And, &operands(list)),
                Node::Concat(head, tail) => self.intern(Node::Concat(renamed(head), renamed(tail))),
                Node::Repeat(inner, min, max) => {
                    self.intern(Node::Repeat(renamed(inner), min, max))
                }
                Node::Not(inner) => self.intern(Node::Not(renamed(inner))),
                Node::Nothing | Node::Epsilon | Node::Look(_) => self.intern(node),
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

    /// For a node without a list.
    pub(crate) fn intern(&mut self, node: Node) -> Expr {
        let hash = FxBuildHasher.hash_one(node) as u32;
        self.find(hash, |other| other == node).unwrap_or_else(|| self.add(hash, node))
    }

    pub(crate) fn intern_class(&mut self, ranges: &[(u32, u32)]) -> Expr {
        let hash = FxBuildHasher.hash_one(ranges) as u32;
        self.find(hash, |other| matches!(other, Node::Class(list) if self.ranges(list) == ranges))
            .unwrap_or_else(|| {
                let list = List::push(&mut self.ranges, ranges);
                self.add(hash, Node::Class(list))
            })
    }

    pub(crate) fn intern_parts(&mut self, form: fn(List) -> Node, parts: &[Expr]) -> Expr {
        let hash = FxBuildHasher.hash_one(parts) as u32;
        let same = |other| matches!(other, Node::Or(list) | Node::And(list) if form(list) == other && self.parts(list) == parts);
        self.find(hash, same).unwrap_or_else(|| {
            let list = List::push(&mut self.parts, parts);
            self.add(hash, form(list))
        })
    }

    fn find(&self, hash: u32, same: impl Fn(Node) -> bool) -> Option<Expr> {
        self.ids.find(widen(hash), |&other| same(self.node(other))).copied()
    }

    fn add(&mut self, hash: u32, node: Node) -> Expr {
        let nullable = |expr: &Expr| self.nullable(*expr);
        let looks = |expr: Expr| self.depends_on_place(expr);
        let any_looks = |list| self.parts(list).iter().any(|&part| looks(part));
        let (nullable, looks_first) = match node {
            Node::Nothing | Node::Class(_) => (Places::NONE, false),
            Node::Epsilon => (Places::ALL, false),
            Node::Look(places) => (places, true),
            Node::Concat(head, tail) => (
                nullable(&head) & nullable(&tail),
                looks(head) || (nullable(&head) != Places::NONE && looks(tail)),
            ),
            Node::Repeat(inner, min, _) => {
                (if min == 0 { Places::ALL } else { nullable(&inner) }, looks(inner))
            }
            Node::Or(list) => (
                self.parts(list).iter().map(nullable).fold(Places::NONE, |a, b| a | b),
                any_looks(list),
            ),
            Node::And(list) => (
                self.parts(list).iter().map(nullable).fold(Places::ALL, |a, b| a & b),
                any_looks(list),
            ),
            Node::Not(inner) => (!nullable(&inner), looks(inner)),
        };
        let expr = Expr(self.entries.len() as u32);
        self.entries.push(Entry { node, nullable, hash, looks_first, visit: 0 });
        self.ids.insert_unique(widen(hash), expr, |other| widen(self.entries[other.index()].hash));
        expr
    }
}
