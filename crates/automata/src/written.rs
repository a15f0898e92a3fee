//! Expressions as they were written, for the classical constructions. They are interned binary
//! trees, and nothing is simplified but `εr = r`, which is how the papers count.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use xgrep_algebra::Places;
use xgrep_syntax::{Formula, Query, Set, Tree, View};

use crate::classes::Classes;
use crate::limit::Budget;
use crate::notation::{Form, Forms, Writer, assertion};
use crate::{Pattern, Result, Space};

/// The constructions recurse over the tree, and a sequence is as high as it is long.
pub(crate) const MAX_HEIGHT: u32 = 2000;

/// An expression in one [`Written`]. Equal trees have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

pub(crate) const EPSILON: Id = Id(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Epsilon,
    /// An assertion. Only a trace takes one, as it knows the characters on both sides.
    Look(Places),
    /// One symbol of the class with this number.
    Letter(u32),
    Or(Id, Id),
    And(Id, Id),
    Concat(Id, Id),
    Star(Id),
    /// `r+`, which has the positions of `r` once.
    Plus(Id),
    /// `r?`.
    Optional(Id),
}

/// The pairs of a symbol's index and a partial derivative by it, sorted.
pub(crate) type LinearForm = Rc<[(u32, Id)]>;

struct Entry {
    shape: Shape,
    nullable: bool,
    letters: u32,
    height: u32,
}

pub(crate) struct Written {
    entries: Vec<Entry>,
    ids: FxHashMap<Shape, Id>,
    /// Sets of the indexes of symbols.
    classes: Vec<Set>,
    class_numbers: FxHashMap<Set, u32>,
    pub(crate) linear_forms: FxHashMap<Id, LinearForm>,
}

impl Written {
    pub(crate) fn new() -> Written {
        let (entries, ids, classes, class_numbers, linear_forms) = Default::default();
        let mut written = Written { entries, ids, classes, class_numbers, linear_forms };
        written.make(Shape::Epsilon);
        written
    }

    pub(crate) fn shape(&self, id: Id) -> Shape {
        self.entry(id).shape
    }

    pub(crate) fn nullable(&self, id: Id) -> bool {
        self.entry(id).nullable
    }

    /// How many positions it has.
    pub(crate) fn letters(&self, id: Id) -> u32 {
        self.entry(id).letters
    }

    pub(crate) fn class(&self, number: u32) -> &Set {
        &self.classes[number as usize]
    }

    pub(crate) fn letter(&mut self, symbols: Set) -> Id {
        let number = *self.class_numbers.entry(symbols).or_insert_with_key(|symbols| {
            self.classes.push(symbols.clone());
            self.classes.len() as u32 - 1
        });
        self.make(Shape::Letter(number))
    }

    pub(crate) fn make(&mut self, shape: Shape) -> Id {
        if let Shape::Concat(EPSILON, only) | Shape::Concat(only, EPSILON) = shape {
            return only;
        }
        *self.ids.entry(shape).or_insert_with(|| {
            let of = |id: Id| &self.entries[id.0 as usize];
            let pair = |a, b, nullable| {
                let letters = of(a).letters.saturating_add(of(b).letters);
                (nullable, letters, of(a).height.max(of(b).height))
            };
            let (nullable, letters, below) = match shape {
                Shape::Epsilon | Shape::Look(_) => (true, 0, 0),
                Shape::Letter(_) => (false, 1, 0),
                Shape::Or(a, b) => pair(a, b, of(a).nullable || of(b).nullable),
                Shape::And(a, b) | Shape::Concat(a, b) => {
                    pair(a, b, of(a).nullable && of(b).nullable)
                }
                Shape::Star(a) | Shape::Optional(a) => (true, of(a).letters, of(a).height),
                Shape::Plus(a) => (of(a).nullable, of(a).letters, of(a).height),
            };
            self.entries.push(Entry { shape, nullable, letters, height: below + 1 });
            Id(self.entries.len() as u32 - 1)
        })
    }

    /// What follows one round of the repetition `id`.
    pub(crate) fn later_rounds(&mut self, id: Id) -> Id {
        match self.shape(id) {
            Shape::Star(inner) | Shape::Plus(inner) => self.make(Shape::Star(inner)),
            _ => EPSILON,
        }
    }

    pub(crate) fn write(
        &self,
        id: Id,
        classes: &mut Classes,
        budget: &mut Budget,
    ) -> Result<String> {
        Writer::new(self, classes, budget).expression(id)
    }

    fn entry(&self, id: Id) -> &Entry {
        &self.entries[id.0 as usize]
    }
}

impl Forms for Written {
    type Id = Id;

    fn form(&self, id: Id) -> Form<Id> {
        match self.shape(id) {
            Shape::Epsilon => Form::Sequence(Vec::new()),
            Shape::Look(places) => {
                assertion(places).map_or(Form::Sequence(Vec::new()), Form::Assertion)
            }
            Shape::Letter(class) => Form::Class(self.class(class).clone()),
            Shape::Or(a, b) => Form::Or(vec![a, b]),
            Shape::And(a, b) => Form::And(vec![a, b]),
            Shape::Concat(..) => {
                let (mut factors, mut rest) = (Vec::new(), id);
                while let Shape::Concat(head, tail) = self.shape(rest) {
                    factors.push(head);
                    rest = tail;
                }
                factors.push(rest);
                Form::Sequence(factors)
            }
            Shape::Star(inner) => Form::Repeat(inner, 0, None),
            Shape::Plus(inner) => Form::Repeat(inner, 1, None),
            Shape::Optional(inner) => Form::Repeat(inner, 0, Some(1)),
        }
    }
}

impl Space {
    /// The tree of `pattern` with its counts written out, unless it has a `~` or a look-around, or is higher than
    /// [`MAX_HEIGHT`].
    pub(crate) fn written(&self, pattern: &Pattern) -> Option<(Written, Id)> {
        let mut copier = Copier { written: Written::new(), space: self, query: &pattern.query };
        let root = match pattern.whole_term() {
            Some(tree) => copier.tree(tree),
            None => copier.formula(pattern.query.formula()),
        }?;
        (copier.written.entry(root).height <= MAX_HEIGHT).then_some((copier.written, root))
    }
}

struct Copier<'a> {
    written: Written,
    space: &'a Space,
    query: &'a Query,
}

impl Copier<'_> {
    fn formula(&mut self, formula: &Formula) -> Option<Id> {
        let mut each = |parts: &[Formula]| -> Option<Vec<Id>> {
            parts.iter().map(|part| self.formula(part)).collect()
        };
        match formula {
            Formula::And(parts) => each(parts).map(|parts| self.join(&parts, Shape::And)),
            Formula::Or(parts) => each(parts).map(|parts| self.join(&parts, Shape::Or)),
            Formula::Not(_) => None,
            Formula::Term(term) => {
                let any = self.letter(&Set::new([(0, u32::MAX)]));
                let anything = self.written.make(Shape::Star(any));
                let term = self.tree(&self.query.terms()[*term].tree)?;
                self.sequence(&[anything, term, anything])
            }
        }
    }

    fn tree(&mut self, tree: &Tree) -> Option<Id> {
        let mut each = |parts: &[Tree]| -> Option<Vec<Id>> {
            parts.iter().map(|part| self.tree(part)).collect()
        };
        match tree.view() {
            View::Not { .. } | View::LookAround(_) => None,
            View::Look(look) => Some(self.written.make(Shape::Look(Places::of_look(look)))),
            View::Concat(parts) => each(parts).and_then(|parts| self.sequence(&parts)),
            View::Or(parts) => each(parts).map(|parts| self.join(&parts, Shape::Or)),
            View::And(parts) => each(parts).map(|parts| self.join(&parts, Shape::And)),
            View::Class(class) => Some(self.letter(&self.query.classes()[class.index()])),
            View::Group(inner, _) => self.tree(inner),
            View::Repeat(inner, repeat) => {
                let inner = self.tree(inner)?;
                let mut rounds = vec![inner; repeat.min as usize];
                match (repeat.max, rounds.last_mut()) {
                    (None, Some(last)) => *last = self.written.make(Shape::Plus(inner)),
                    (None, None) => rounds.push(self.written.make(Shape::Star(inner))),
                    (Some(max), _) => {
                        rounds.resize(max as usize, self.written.make(Shape::Optional(inner)));
                    }
                }
                self.sequence(&rounds)
            }
        }
    }

    fn letter(&mut self, characters: &Set) -> Id {
        self.written.letter(self.space.classes.symbols_within(characters))
    }

    fn sequence(&mut self, factors: &[Id]) -> Option<Id> {
        let prepend = |tail, &head| self.written.make(Shape::Concat(head, tail));
        (factors.len() <= MAX_HEIGHT as usize).then(|| factors.iter().rev().fold(EPSILON, prepend))
    }

    /// A balanced tree, so that a long list of words stays low.
    fn join(&mut self, parts: &[Id], shape: fn(Id, Id) -> Shape) -> Id {
        match parts {
            [] => self.letter(&Set::default()),
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len().div_ceil(2));
                let shape = shape(self.join(left, shape), self.join(right, shape));
                self.written.make(shape)
            }
        }
    }
}
