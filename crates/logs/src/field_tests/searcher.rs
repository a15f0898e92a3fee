//! One thread's use of a test: finds the values that pass it, line by line.

use std::ops::Range;
use std::sync::Arc;

use xgrep_engine::lines::{
    ForeignSearcher, Undecided, ValueMatcher, ValuePattern, line_end, line_start,
};

use super::Test;
use crate::fields::{FieldReader, Kind, Value};

/// A glance that rules its line out saves about as much as this many cost.
const GLANCES_IN_A_WALK: usize = 3;

/// After glances that did not pay, as where the prefilter leaves only lines that pass, this many times as many
/// lines get none.
const GLANCE_REST: usize = 16;

pub(super) struct TestSearcher {
    test: Arc<Test>,
    /// For its pattern.
    matcher: Option<ValueMatcher>,
    reader: FieldReader,
    lines_without_glance: usize,
    /// The line that was read last, if it is one of the present text, and its values that pass.
    line: Option<Range<usize>>,
    passing: Vec<Value>,
    /// Those of the last match, from group 1 of the value's pattern on.
    groups: Vec<Option<Range<usize>>>,
}

impl TestSearcher {
    pub(super) fn new(test: Arc<Test>) -> TestSearcher {
        let matcher = test.pattern.as_ref().map(ValuePattern::matcher);
        let (reader, passing, groups) = Default::default();
        TestSearcher { test, matcher, reader, lines_without_glance: 0, line: None, passing, groups }
    }

    /// Up to `most` values of `line` that pass.
    #[inline(always)]
    fn read(&mut self, line: &[u8], most: usize) -> &[Value] {
        let TestSearcher { test, matcher, reader, .. } = self;
        let line = line.strip_suffix(&[test.terminator]).unwrap_or(line);
        reader
            .values(line, &test.name, most, |text, kind| test.passes(matcher.as_mut(), text, kind))
    }

    fn find_groups(&mut self, text: &[u8], line: Range<usize>, value: &Value) {
        self.groups.clear();
        if let (Some(matcher), true) = (&mut self.matcher, self.test.has_used_groups) {
            let (start, line) = (line.start, &text[line]);
            let places =
                matcher.groups(&value.text(line)).map(|it| Some(value.place_of(line, it?)));
            self.groups.extend(places.map(|it| it.map(|it| start + it.start..start + it.end)));
        }
    }
}

impl ForeignSearcher for TestSearcher {
    fn begin(&mut self, _: &[u8], _: usize) {
        self.line = None;
    }

    fn rule_out(&mut self, text: &[u8], lines: &mut Vec<Range<usize>>) {
        let TestSearcher { test, matcher, lines_without_glance, .. } = self;
        let (Some(glance), 0, count) = (&test.glance, *lines_without_glance, lines.len()) else {
            *lines_without_glance = lines_without_glance.saturating_sub(lines.len());
            return;
        };
        lines.retain(|line| {
            let length = line.len() - usize::from(text[line.clone()].ends_with(&[test.terminator]));
            let passes = |value: &[u8]| test.passes(matcher.as_mut(), value, Kind::Scalar);
            glance.may_pass(&text[line.start..], length, passes)
        });
        if (count - lines.len()) * GLANCES_IN_A_WALK < count {
            *lines_without_glance = count * GLANCE_REST;
        }
    }

    fn is_match(&mut self, line: &[u8]) -> Result<bool, Undecided> {
        Ok(!self.read(line, 1).is_empty())
    }

    fn find(&mut self, text: &[u8], mut from: usize) -> Result<Option<Range<usize>>, Undecided> {
        let terminator = self.test.terminator;
        while from <= text.len() {
            // An empty value may stand at the very end of a last line that has no terminator.
            let at = from.min(text.len().saturating_sub(1));
            let line = match self.line.clone().filter(|line| line.contains(&at)) {
                Some(line) => line,
                None => {
                    let line = line_start(text, at, terminator)..line_end(text, at, terminator);
                    let mut passing = std::mem::take(&mut self.passing);
                    self.read(&text[line.clone()], usize::MAX).clone_into(&mut passing);
                    (self.line, self.passing) = (Some(line.clone()), passing);
                    line
                }
            };
            let passed = self.passing.partition_point(|it| line.start + it.span().start < from);
            if let Some(value) = self.passing.get(passed).cloned() {
                self.find_groups(text, line.clone(), &value);
                return Ok(Some(line.start + value.span().start..line.start + value.span().end));
            }
            from = if line.end == text.len() { usize::MAX } else { line.end };
        }
        Ok(None)
    }

    fn group(&self, number: u32) -> Option<Range<usize>> {
        let index = number.checked_sub(self.test.groups_before + 1)?;
        self.groups.get(index as usize)?.clone()
    }
}
