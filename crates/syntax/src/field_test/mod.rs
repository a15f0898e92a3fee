//! Tests of a log line's fields, such as `{level=error}` and `{status>=500}`.
//!
//! A test is a whole term. This crate finds it (`written`) and reads its `value`. How lines hold fields is
//! known only to what runs the test, which also gives the term its tree.

mod value;
mod written;

use std::ops::Range;

use crate::{Error, Query, Set, Sources, Tree, parse};
pub(crate) use written::probable_at;
pub use written::{Operator, WrittenTest};

/// A term that holds on the lines where a value of a field passes. A value passes if it is selected by
/// the pattern or is in one of the intervals, and under [`Operator::IsNot`] if neither.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldTest {
    /// Its index in [`Query::terms`].
    pub term: usize,
    /// Its place in the text of that term.
    pub written: WrittenTest,
    /// The field's name.
    pub name: String,
    /// It takes a value as one text.
    pub pattern: Option<Box<Query>>,
    /// Each is a lower and an upper bound. A missing one is open.
    pub intervals: Vec<[Option<Bound>; 2]>,
    /// Group `n` of its pattern is group `groups_before + n` of the query.
    pub groups_before: u32,
}

/// A number or a span of time. What runs the test reads it, as it reads the values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bound {
    /// As it is written.
    pub text: String,
    /// Whether a value may equal it.
    pub is_included: bool,
}

impl FieldTest {
    /// Whether one test can stand for this or `other`.
    pub(crate) fn is_like(&self, other: &FieldTest) -> bool {
        let are_alike = |[a, b]: [&Query; 2]| {
            (a.ignores_case(), a.options().unicode) == (b.ignores_case(), b.options().unicode)
        };
        let patterns = [&self.pattern, &other.pattern].map(Option::as_deref);
        self.name == other.name
            && self.written.operator == other.written.operator
            && self.written.operator != Operator::IsNot
            && patterns.iter().flatten().all(|pattern| pattern.groups().is_empty())
            && match patterns {
                [Some(a), Some(b)] => are_alike([a, b]),
                [a, b] => a.is_none() && b.is_none(),
            }
    }

    /// One test for any of `tests`, which are all alike. None if that would be past a limit.
    pub(crate) fn any_of(tests: &[&FieldTest]) -> Option<FieldTest> {
        let patterns = tests.iter().filter_map(|test| test.pattern.as_deref());
        let alternatives = patterns.flat_map(Query::readings).map(|it| it.text.clone()).collect();
        let (first, sources) = (*tests.first()?, Sources { alternatives, ..Sources::default() });
        let pattern = first
            .pattern
            .as_ref()
            .map(|it| parse(&sources, it.options()).map(Box::new))
            .transpose()
            .ok()?;
        let intervals = tests.iter().flat_map(|test| test.intervals.clone()).collect();
        Some(FieldTest { pattern, intervals, ..first.clone() })
    }
}

impl Query {
    /// The terms that are field tests, in order. Their trees match more than they do.
    #[doc(hidden)]
    pub fn field_tests(&self) -> &[FieldTest] {
        &self.field_tests
    }

    /// The position of `term` in [`Query::field_tests`], if it is one.
    #[doc(hidden)]
    pub fn field_test_index(&self, term: usize) -> Option<usize> {
        self.field_tests.binary_search_by_key(&term, |test| test.term).ok()
    }

    /// An error that marks this `span` of the pattern in which `test` is written.
    #[doc(hidden)]
    pub fn test_error(
        &self,
        test: &FieldTest,
        span: Range<usize>,
        cause: &str,
        help: &str,
    ) -> Error {
        Error::new(&self.readings[self.terms[test.term].source].text, span, cause, help)
    }

    /// The tree for a member of `set`, which becomes one of its classes.
    #[doc(hidden)]
    pub fn class(&mut self, set: Set) -> Tree {
        crate::classes::intern_in(&mut self.classes, set)
    }

    /// Gives `term` another tree, which has no look-around.
    #[doc(hidden)]
    pub fn set_tree(&mut self, term: usize, tree: Tree) {
        self.terms[term].tree = tree;
    }
}
