//! Tests of a log line's fields, such as `{level=error}` and `{status>=500}`.
//!
//! A test is a whole term. This crate reads it and parses its value's pattern. How lines hold fields is
//! known only to what runs the test, which also gives the term its tree.

use std::ops::Range;

use crate::extended::outside_classes;
use crate::range::{Forms, ValueRange, is_shaped_like_range};
use crate::translate::Translator;
use crate::{Boundary, Case, Crlf, Dialect, Error, Options, Query, Set, Sources, Tree, parse};

/// What stands between a test's name and its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// `=`
    Is,
    /// `!=`
    IsNot,
    /// `:`
    Has,
    /// `<`
    Below,
    /// `<=`
    AtMost,
    /// `>`
    Above,
    /// `>=`
    AtLeast,
}

/// The longer spellings come first.
const OPERATORS: [(&str, Operator); 7] = [
    ("!=", Operator::IsNot),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("=", Operator::Is),
    (":", Operator::Has),
    ("<", Operator::Below),
    (">", Operator::Above),
];

/// The parts of a test, as places in the text of its pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WrittenTest {
    /// With its braces.
    pub span: Range<usize>,
    /// The field's name.
    pub name: Range<usize>,
    /// What follows the name.
    pub operator: Operator,
    /// The pattern, range or bound.
    pub value: Range<usize>,
}

impl WrittenTest {
    /// The test whose opening brace is at `at`, if the braces hold one.
    pub fn at(text: &str, at: usize) -> Option<WrittenTest> {
        let (name, operator, start) = opening(text, at)?;
        let mut open_braces = 1;
        let end = outside_classes(text, start).find(|&at| {
            open_braces += i32::from(text.as_bytes()[at] == b'{');
            open_braces -= i32::from(text.as_bytes()[at] == b'}');
            open_braces == 0
        })?;
        let is_address = operator == Operator::Has && is_like_ipv6(&text[at + 1..end]);
        (!is_address).then_some(WrittenTest {
            span: at..end + 1,
            name,
            operator,
            value: start..end,
        })
    }

    /// Its value, unless that is a range or a bound.
    pub fn pattern<'t>(&self, text: &'t str) -> Option<&'t str> {
        let takes_pattern = matches!(self.operator, Operator::Is | Operator::IsNot | Operator::Has);
        Some(&text[self.value.clone()]).filter(|it| takes_pattern && !is_shaped_like_range(it))
    }
}

/// The name and the operator after the brace at `at`, and where the value starts.
fn opening(text: &str, at: usize) -> Option<(Range<usize>, Operator, usize)> {
    let inside = text.get(at..)?.strip_prefix('{')?;
    inside.starts_with(|c: char| c.is_alphabetic() || "_@".contains(c)).then_some(())?;
    let rest = inside.trim_start_matches(|c: char| c.is_alphanumeric() || "_@-.".contains(c));
    let name = at + 1..text.len() - rest.len();
    let is_spaced = rest.starts_with(' ');
    let rest = rest.trim_start_matches(' ');
    let (rest, operator) = OPERATORS
        .iter()
        .find_map(|&(spelling, operator)| Some((rest.strip_prefix(spelling)?, operator)))?;
    // As round an `&`, spaces are layout only on both sides.
    let value = if is_spaced { rest.trim_start_matches(' ') } else { rest };
    Some((name, operator, text.len() - value.len()))
}

/// Whether it is an address or a block, valid or not, whose first group could be a name: `fe80::/129`.
fn is_like_ipv6(content: &str) -> bool {
    let colons = content.matches(':').count();
    content.chars().all(|c| c.is_ascii_hexdigit() || ":./ ".contains(c))
        && (content.contains("::") || colons >= 5 || (colons >= 2 && content.contains('/')))
}

/// How to write the test that the braces at `at`, which hold none, were probably meant as.
pub(crate) fn probable_at(text: &str, at: usize) -> Option<String> {
    let inside = &text[at + 1..];
    let Some((content, _)) = inside.split_once('}') else {
        return opening(text, at).map(|_| "close it with }".into());
    };
    // The habits of jq, of JSON itself and of PromQL.
    let unquoted = content.replace('"', "").replace("!~", "!=").replace(": ", "=");
    let mended = format!("{{{}}}", unquoted.trim().trim_start_matches(['$', '.']));
    let mended = if content.starts_with('"') { mended.replacen(':', "=", 1) } else { mended };
    WrittenTest::at(&mended, 0).map(|_| format!("write {mended}"))
}

/// A term that holds on the lines where a value of a field passes a condition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldTest {
    /// Its index in [`Query::terms`].
    pub term: usize,
    /// Its place in the text of that term.
    pub written: WrittenTest,
    /// The field's name.
    pub name: String,
    /// What a value must pass, or under [`Operator::IsNot`] fail.
    pub condition: Condition,
    /// Group `n` of its pattern is group `groups_before + n` of the query.
    pub groups_before: u32,
}

/// What a test asks of a value.
#[derive(Clone, Debug)]
pub enum Condition {
    /// This selects it, taken as one text.
    Matches(Box<Query>),
    /// It is a number or a span of time between a lower and an upper bound. A missing one is open.
    Between(Option<Bound>, Option<Bound>),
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
        let value = &self.text[written.value.clone()];
        let bound = |is_included| Some(Bound { text: value.trim().into(), is_included });
        let groups_before = self.groups.as_ref().map_or(0, |groups| groups.len() as u32);
        let condition = match (written.operator, written.pattern(self.text)) {
            (_, Some(_)) => self.pattern_of_value(written)?,
            (Operator::Below, _) => Condition::Between(None, bound(false)),
            (Operator::AtMost, _) => Condition::Between(None, bound(true)),
            (Operator::Above, _) => Condition::Between(bound(false), None),
            (Operator::AtLeast, _) => Condition::Between(bound(true), None),
            (Operator::Is | Operator::IsNot | Operator::Has, _) => self.range_of_value(written)?,
        };
        let name = self.text[written.name.clone()].into();
        Ok(FieldTest { term: 0, written: written.clone(), name, condition, groups_before })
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

    fn pattern_of_value(&mut self, written: &WrittenTest) -> Result<Condition, Error> {
        let text = &self.with_ranges(written)?;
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
        Ok(Condition::Matches(Box::new(query)))
    }

    /// For a value that is one range.
    fn range_of_value(&mut self, written: &WrittenTest) -> Result<Condition, Error> {
        let content = &self.text[written.value.clone()];
        let (low, high) = content.split_once("..").unwrap_or_default();
        let has_unit_or_exponent = [low, high].iter().any(|it| it.contains(char::is_alphabetic))
            && !content.contains([':', '/']);
        let is_of_numbers = || {
            matches!(
                ValueRange::parse(&format!("{{{content}}}"), Forms::All),
                Ok(ValueRange::Numbers(..))
            )
        };
        if written.operator == Operator::Has || !(has_unit_or_exponent || is_of_numbers()) {
            return self.pattern_of_value(written);
        }
        let bound = |text: &str| Bound { text: text.trim().into(), is_included: true };
        let [low, high] = [low, high].map(|it| Some(bound(it)).filter(|it| !it.text.is_empty()));
        Ok(Condition::Between(low, high))
    }

    /// The value's pattern, with a regex for each operand of it that is shaped like a range, as both are
    /// in `10.0.0.0/8|192.168.0.0/16`.
    fn with_ranges(&self, written: &WrittenTest) -> Result<String, Error> {
        let (text, value) = (&self.text[..written.value.end], written.value.clone());
        let is_operator = |&at: &usize| b"|&~()".contains(&text.as_bytes()[at]);
        let ends = outside_classes(text, value.start).filter(is_operator).chain([value.end]);
        let (mut pattern, mut copied, mut start) = (String::new(), value.start, value.start);
        for end in ends {
            let operand = text[start..end].trim_start();
            let span = end - operand.len()..end - operand.len() + operand.trim_end().len();
            let is_whole =
                !text[value.start..start].ends_with(')') && !text[end..].starts_with(['(', '~']);
            start = end + 1;
            let listed = Vec::from_iter(operand.split(',').map(str::trim));
            if is_whole && is_shaped_like_range(operand.trim_end()) {
                pattern.extend([
                    &text[copied..span.start],
                    &self.regex_of_range(written, span.clone())?,
                ]);
                copied = span.end;
            } else if is_whole
                && listed.iter().all(|it| it.contains('/') && is_shaped_like_range(it))
            {
                let help = format!("write | between them: {}", listed.join("|"));
                return Err(Error::new(self.text, span, "a comma does not separate blocks", help));
            }
        }
        Ok(pattern + &text[copied..])
    }

    fn regex_of_range(&self, written: &WrittenTest, span: Range<usize>) -> Result<String, Error> {
        let range = format!("{{{}}}", &self.text[span.clone()]);
        let opening = &self.text[written.span.start..written.value.start];
        let read = ValueRange::parse(&range, Forms::All);
        let (before, after, zone) =
            match read.map_err(|it| it.for_test(opening).at(self.text, span))? {
                _ if written.operator == Operator::Has => ("", "", ""),
                ValueRange::Numbers(..) => ("", "", ""),
                ValueRange::Addresses(_) => (BEFORE_ADDRESS, AFTER_ADDRESS, ""),
                ValueRange::Dates(..) => ("", AFTER_DATE, ZONE),
                ValueRange::Times(..) => (BEFORE_TIME, "", ZONE),
            };
        Ok(format!("(?:{before}{range}{after}{zone})"))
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
