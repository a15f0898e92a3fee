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

/// A term, or a part of one. Its depth is bounded by the nesting limit.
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

impl Tree {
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

    /// Whether this node or one inside it passes `test`.
    pub fn any(&self, test: &mut impl FnMut(&Tree) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    /// Whether it holds an `&` or a `~`.
    pub fn has_operators(&self) -> bool {
        self.any(&mut |tree| matches!(tree, Tree::And(_) | Tree::Not { .. }))
    }
}
