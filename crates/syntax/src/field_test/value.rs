//! From the text of a test's value to its pattern and its intervals.

use std::ops::Range;

use super::{Bound, FieldTest, Operator, WrittenTest};
use crate::extended::outside_classes;
use crate::range::{Forms, Refusal, ValueRange, is_shaped_like_range};
use crate::translate::Translator;
use crate::{Boundary, Case, Crlf, Dialect, Error, Options, Query, Sources, parse};

/// What may stand round a range in a value that is in that range: brackets and a port for an address,
/// a zone for a date or a time, and a date for a time.
const BEFORE_ADDRESS: &str = r"(?:\[|(?i:::ffff:))?";
const AFTER_ADDRESS: &str = r"(?:%\w+)?\]?(?::[0-9]+)?";
const BEFORE_TIME: &str = r"(?:[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{1,4}[Tt_ :])?";
const AFTER_DATE: &str = r"(?:[Tt_ ][0-9:.,]+)?";
const ZONE: &str = r"(?: ?(?:[A-Z]{1,5}|[-+][0-9:]{2,5})){0,2}";

impl Translator<'_, '_> {
    /// Reads a test that is a whole term. Its own number is left to the caller.
    pub(crate) fn field_test(&mut self, written: &WrittenTest) -> Result<FieldTest, Error> {
        if !self.options.field_tests {
            return Err(self.misplaced_test(written));
        }
        let (text, operator) = (self.text, written.operator);
        let value = &text[written.value.clone()];
        let (mut branches, mut intervals) = (Vec::new(), Vec::new());
        match operator {
            Operator::Below | Operator::AtMost => {
                intervals.push([None, bound(value, operator == Operator::AtMost)])
            }
            Operator::Above | Operator::AtLeast => {
                intervals.push([bound(value, operator == Operator::AtLeast), None])
            }
            Operator::Is | Operator::IsNot | Operator::Has => {
                let opening = &text[written.span.start..written.value.start];
                let refused = |it: Refusal| it.for_test(opening).at(text, written.value.clone());
                for branch in branches_of(&without_layout(value)) {
                    match interval(branch).filter(|_| operator != Operator::Has) {
                        Some(interval) => intervals.push(interval),
                        None => branches.push(with_ranges(branch, operator).map_err(refused)?),
                    }
                }
            }
        }
        let groups_before = self.groups.as_ref().map_or(0, |groups| groups.len() as u32);
        let pattern =
            (!branches.is_empty()).then(|| self.pattern_of_value(written, &branches.join("|")));
        let (name, pattern) =
            (text[written.name.clone()].into(), pattern.transpose()?.map(Box::new));
        Ok(FieldTest { term: 0, written: written.clone(), name, pattern, intervals, groups_before })
    }

    /// The error for a test that is a part of a term, or is given to what cannot run one.
    pub(crate) fn misplaced_test(&self, written: &WrittenTest) -> Error {
        let (cause, help) = match self.options.field_tests {
            true => (
                "a field test is a whole term, so it cannot stand in a sequence or be repeated",
                r"join it to other terms with & or |, as in '{level=error} & ~timeout'; write \{ for the character itself, or search for fixed text with -F",
            ),
            false => (
                "a field test is not a regular expression, so it cannot be used here",
                r"only a search by xgrep runs one, as a term of its own; write \{ for the character itself",
            ),
        };
        Error::new(self.text, written.span.clone(), cause, help)
    }

    fn pattern_of_value(&mut self, written: &WrittenTest, text: &str) -> Result<Query, Error> {
        let is_whole = written.operator != Operator::Has;
        let options = Options {
            case: if self.flags.case_insensitive { Case::Insensitive } else { Case::Sensitive },
            dialect: Dialect::Operators,
            boundary: if is_whole { Boundary::Line } else { self.options.boundary },
            unicode: self.flags.unicode,
            replaces_stray_bytes: self.options.replaces_stray_bytes,
            size_limit: self.options.size_limit,
            // A value is one text, even if its escapes put line ends in it.
            multiline: true,
            dot_matches_newline: true,
            line_anchors: false,
            crlf: Crlf::Off,
            ..Options::default()
        };
        let value = written.value.clone();
        let shifted = |span: Range<usize>| match text == &self.text[value.clone()] {
            true => value.start + span.start..value.start + span.end,
            false => value.clone(),
        };
        let query = parse(&Sources::one(text), &options)
            .map_err(|error| error.moved(self.text, shifted(error.span())))?;
        if let Some(groups) = &mut self.groups {
            groups.extend(query.groups().iter().cloned().map(|mut group| {
                (group.source, group.span) = (self.source, shifted(group.span));
                group.in_operand |= self.in_operand;
                group
            }));
            self.groups_before += query.groups().len() as u32;
        }
        Ok(query)
    }
}

fn bound(text: &str, is_included: bool) -> Option<Bound> {
    Some(Bound { text: text.trim().into(), is_included })
}

/// The places of these `operators` in `pattern`.
fn places_of<'p>(pattern: &'p str, operators: &'p [u8]) -> impl Iterator<Item = usize> + 'p {
    outside_classes(pattern, 0).filter(|&at| operators.contains(&pattern.as_bytes()[at]))
}

/// Without the spaces round each `|` that has some on both sides, as in any pattern with a test.
fn without_layout(pattern: &str) -> String {
    let (mut kept, mut start) = (String::new(), 0);
    for bar in places_of(pattern, b"|") {
        let (before, after) =
            (pattern[start..bar].trim_end_matches(' '), pattern[bar + 1..].trim_start_matches(' '));
        let is_spaced = pattern[start..bar].ends_with(' ') && pattern[bar + 1..].starts_with(' ');
        if is_spaced && !before.ends_with('\\') && !after.starts_with(['*', '+', '?', '{']) {
            kept.extend([before, "|"]);
            start = pattern.len() - after.len();
        }
    }
    kept + &pattern[start..]
}

/// Its alternatives outside all groups.
fn branches_of(pattern: &str) -> Vec<&str> {
    let (mut branches, mut start, mut depth) = (Vec::new(), 0, 0);
    for at in places_of(pattern, b"|()") {
        match pattern.as_bytes()[at] {
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ if depth == 0 => branches.push(&pattern[std::mem::replace(&mut start, at + 1)..at]),
            _ => {}
        }
    }
    branches.push(&pattern[start..]);
    branches
}

/// The bounds of a range of numbers or of spans.
fn interval(text: &str) -> Option<[Option<Bound>; 2]> {
    let (low, high) = text.split_once("..").filter(|_| is_shaped_like_range(text))?;
    let has_unit_or_exponent = text.contains(char::is_alphabetic) && !text.contains([':', '/']);
    let read = || ValueRange::parse(&format!("{{{text}}}"), Forms::All);
    (has_unit_or_exponent || matches!(read(), Ok(ValueRange::Numbers(..))))
        .then(|| [low, high].map(|it| bound(it, true).filter(|it| !it.text.is_empty())))
}

/// `pattern` with a regex for each operand that is shaped like a range, as both are in
/// `10.0.0.0/8 & ~10.0.0.5`.
fn with_ranges(pattern: &str, operator: Operator) -> Result<String, Refusal> {
    let (mut spelt, mut start) = (String::new(), 0);
    for end in places_of(pattern, b"|&~()").chain([pattern.len()]) {
        let (padded, next) = (&pattern[start..end], pattern.get(end..=end).unwrap_or_default());
        let is_whole = !pattern[..start].ends_with(')') && !["(", "~"].contains(&next);
        let (operand, listed) = (padded.trim(), Vec::from_iter(padded.split(',').map(str::trim)));
        if is_whole && is_shaped_like_range(operand) {
            spelt += &padded.replace(operand, &regex_of_range(operand, operator)?);
        } else if is_whole && listed.iter().all(|it| it.contains('/') && is_shaped_like_range(it)) {
            let help = format!("write | between them: {}", listed.join("|"));
            return Err(Refusal::new("a comma does not separate blocks", help));
        } else {
            spelt += padded;
        }
        spelt += next;
        start = end + 1;
    }
    Ok(spelt)
}

fn regex_of_range(text: &str, operator: Operator) -> Result<String, Refusal> {
    let range = format!("{{{text}}}");
    let (before, after, zone) = match ValueRange::parse(&range, Forms::All)? {
        _ if operator == Operator::Has => ("", "", ""),
        ValueRange::Numbers(..) => ("", "", ""),
        ValueRange::Addresses(_) => (BEFORE_ADDRESS, AFTER_ADDRESS, ""),
        ValueRange::Dates(..) => ("", AFTER_DATE, ZONE),
        ValueRange::Times(..) => (BEFORE_TIME, "", ZONE),
    };
    Ok(format!("(?:{before}{range}{after}{zone})"))
}
