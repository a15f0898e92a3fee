//! Which braces of a pattern are field tests, and where their parts stand.

use std::ops::Range;

use crate::extended::outside_classes;
use crate::range::is_shaped_like_range;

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
