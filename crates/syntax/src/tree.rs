//! A term as it was written, with its flags applied and nothing simplified.

use crate::Look;

/// An index into [`Query::classes`](crate::Query::classes). Equal sets have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub(crate) u32);

impl ClassId {
    /// The position in [`Query::classes`](crate::Query::classes).
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The bounds and preference of a repetition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Repeat {
    /// The fewest rounds.
    pub min: u32,
    /// The most rounds, if there is a bound.
    pub max: Option<u32>,
    /// Whether more rounds are preferred to fewer.
    pub greedy: bool,
}

/// A test of the text on one side of a place, which takes none of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LookAround<'a> {
    /// A match of the body ends at the place. Otherwise one starts there.
    pub behind: bool,
    /// There must be no such match.
    pub negated: bool,
    /// What is looked for.
    pub body: &'a Tree,
}

/// The first of the four group numbers that mark a look-around. No pattern has so many groups.
const LOOK_AROUND: u32 = u32::MAX - 3;

const NO_ROUNDS: Repeat = Repeat { min: 0, max: Some(0), greedy: true };

/// A term, or a part of one. Its depth is bounded by the nesting limit.
///
/// Two things have no variant of their own, and read as the empty text to code that does not ask
/// for them. A look-around is a marked repetition of no rounds: see [`Tree::look_around`]. `\K` is
/// an empty group with the number 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// One member of a class. A literal is a class too.
    Class(ClassId),
    /// An assertion.
    Look(Look),
    /// Each part in turn; the empty text when there are none.
    Concat(Vec<Tree>),
    /// Any branch, the earlier preferred.
    Or(Vec<Tree>),
    /// Text that every operand matches.
    And(Vec<Tree>),
    /// Text made of `dot`s that `inner` does not match.
    Not {
        /// What is complemented.
        inner: Box<Tree>,
        /// What `.` means at this place.
        dot: Box<Tree>,
    },
    /// A repetition.
    Repeat(Box<Tree>, Repeat),
    /// A capturing group and its number, from 1 across all alternatives.
    Group(Box<Tree>, u32),
}

/// A node of a [`Tree`], with a variant for look-around. Code that must tell a look-around from the
/// empty text matches on this, so that the compiler reminds it.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum View<'a> {
    Class(ClassId),
    Look(Look),
    LookAround(LookAround<'a>),
    Concat(&'a [Tree]),
    Or(&'a [Tree]),
    And(&'a [Tree]),
    Not { inner: &'a Tree, dot: &'a Tree },
    Repeat(&'a Tree, Repeat),
    Group(&'a Tree, u32),
}

impl Tree {
    /// This node, in the form to match on.
    #[doc(hidden)]
    #[inline]
    pub fn view(&self) -> View<'_> {
        match self {
            Tree::Class(class) => View::Class(*class),
            Tree::Look(look) => View::Look(*look),
            Tree::Concat(parts) => View::Concat(parts),
            Tree::Or(branches) => View::Or(branches),
            Tree::And(operands) => View::And(operands),
            Tree::Not { inner, dot } => View::Not { inner, dot },
            Tree::Repeat(inner, repeat) => {
                self.look_around().map_or(View::Repeat(inner, *repeat), View::LookAround)
            }
            Tree::Group(inner, number) => View::Group(inner, *number),
        }
    }

    /// What it matches one after another: the operands of its concatenation, without groups and `\K`.
    #[doc(hidden)]
    pub fn factors(&self) -> Vec<&Tree> {
        fn add<'a>(tree: &'a Tree, factors: &mut Vec<&'a Tree>) {
            match tree {
                Tree::Concat(parts) => parts.iter().for_each(|part| add(part, factors)),
                Tree::Group(inner, _) => add(inner, factors),
                _ => factors.push(tree),
            }
        }
        let mut factors = Vec::new();
        add(self, &mut factors);
        factors
    }

    /// The parts directly inside.
    pub fn children(&self) -> impl Iterator<Item = &Tree> {
        let (parts, last): (&[Tree], Option<&Tree>) = match self {
            Tree::Class(_) | Tree::Look(_) => (&[], None),
            Tree::Concat(parts) | Tree::Or(parts) | Tree::And(parts) => (parts, None),
            Tree::Not { inner, dot } => (std::slice::from_ref(inner), Some(dot)),
            Tree::Repeat(inner, _) | Tree::Group(inner, _) => (&[], Some(inner)),
        };
        parts.iter().chain(last)
    }

    pub(crate) fn children_mut(&mut self) -> impl Iterator<Item = &mut Tree> {
        let (parts, last): (&mut [Tree], Option<&mut Tree>) = match self {
            Tree::Class(_) | Tree::Look(_) => (&mut [], None),
            Tree::Concat(parts) | Tree::Or(parts) | Tree::And(parts) => (parts, None),
            Tree::Not { inner, dot } => (std::slice::from_mut(inner), Some(dot)),
            Tree::Repeat(inner, _) | Tree::Group(inner, _) => (&mut [], Some(inner)),
        };
        parts.iter_mut().chain(last)
    }

    /// Replaces each class with what `change` makes of it.
    pub(crate) fn change_classes(&mut self, change: &mut impl FnMut(ClassId) -> Tree) {
        match self {
            Tree::Class(class) => *self = change(*class),
            _ => self.children_mut().for_each(|part| part.change_classes(change)),
        }
    }

    /// Whether this node or one inside it passes `test`.
    pub fn any(&self, test: &mut impl FnMut(&Tree) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    /// Whether it holds an `&` or a `~`, outside every look-around.
    pub fn has_operators(&self) -> bool {
        match self.view() {
            View::And(_) | View::Not { .. } => true,
            View::LookAround(_) => false,
            _ => self.children().any(Tree::has_operators),
        }
    }

    /// Whether its form shows that it never matches the empty text.
    pub fn always_reads(&self) -> bool {
        match self {
            Tree::Class(_) => true,
            Tree::Look(_) | Tree::Not { .. } | Tree::Repeat(_, Repeat { min: 0, .. }) => false,
            Tree::Or(branches) => branches.iter().all(Tree::always_reads),
            _ => self.children().any(Tree::always_reads),
        }
    }

    /// The look-around that this node is, if it is one.
    pub fn look_around(&self) -> Option<LookAround<'_>> {
        let Tree::Repeat(marked, NO_ROUNDS) = self else { return None };
        let Tree::Group(body, mark @ LOOK_AROUND..) = &**marked else { return None };
        Some(LookAround { behind: mark & 2 != 0, negated: mark & 1 != 0, body })
    }

    /// Whether it holds a look-around.
    pub fn has_look_around(&self) -> bool {
        self.any(&mut |tree| tree.look_around().is_some())
    }

    /// Whether it holds a `\K`.
    pub fn resets_start(&self) -> bool {
        self.any(&mut |tree| matches!(tree, Tree::Group(_, 0)))
    }

    /// `(?=body)`, or negated `(?!body)`.
    pub(crate) fn ahead(body: Tree, negated: bool) -> Tree {
        Tree::marked(body, LOOK_AROUND + u32::from(negated))
    }

    /// `(?<=body)`, or negated `(?<!body)`.
    pub(crate) fn behind(body: Tree, negated: bool) -> Tree {
        Tree::marked(body, LOOK_AROUND + 2 + u32::from(negated))
    }

    /// `\K`.
    pub(crate) fn reset_start() -> Tree {
        Tree::Group(Box::new(Tree::Concat(Vec::new())), 0)
    }

    fn marked(body: Tree, mark: u32) -> Tree {
        Tree::Repeat(Box::new(Tree::Group(Box::new(body), mark)), NO_ROUNDS)
    }
}
