//! Names the construct of PCRE2 at which the default syntax failed.

use std::ops::Range;

use regex_syntax::ast::ErrorKind;

/// How each begins. Of two that fit, the first counts.
const CONSTRUCTS: [(&[&str], &str); 22] = [
    (&[r"\0", r"\o{"], "an octal escape"),
    (&[r"\g<", r"\g'", "(?&", "(?P>", "(?R)"], "a recursion"),
    (&[r"\g", r"\k", "(?P="], "a back-reference"),
    (&["(?>", "(*atomic:"], "an atomic group"),
    (&["(?("], "a condition"),
    (&["(?|"], "a branch reset"),
    (&["(?'"], "a group named in quotes"),
    (&["(?#"], "a comment"),
    (&["(?*", "(?<*", "(*napl"], "a non-atomic look-around"),
    (&["(*"], "a verb"),
    (&["(?["], "an extended class"),
    (&["(?^", "(?n", "(?J"], "this flag"),
    (&[r"\h", r"\H"], "the class of horizontal spaces"),
    (&[r"\V"], "the class of all but vertical spaces"),
    (&[r"\R"], "the escape for any line break"),
    (&[r"\N"], r"the escape \N"),
    (&[r"\Q", r"\E"], r"quoting with \Q and \E"),
    (&[r"\Z"], r"the anchor \Z"),
    (&[r"\G"], r"the anchor \G"),
    (&[r"\X"], "the escape for a grapheme cluster"),
    (&[r"\C"], "the escape for a single byte"),
    (&[r"\e", r"\c"], "this escape for a control character"),
];

/// The construct that caused the error at `span`, and where it lies.
pub(crate) fn hint(
    text: &str,
    span: Range<usize>,
    kind: &ErrorKind,
) -> Option<(&'static str, Range<usize>)> {
    use ErrorKind::*;
    let start = match kind {
        UnsupportedBackreference | EscapeUnrecognized => span.start,
        FlagUnrecognized | GroupNameInvalid | RepetitionMissing => text[..span.start].rfind('(')?,
        _ => return None,
    };
    let (rest, is_digit) = (&text[start..], |c: char| c.is_ascii_digit());
    let is_verb = rest
        .get(2..)
        .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_alphabetic() || c == ':'));
    let name = if rest
        .strip_prefix('\\')
        .is_some_and(|it| it.starts_with(is_digit) && !it.starts_with('0'))
    {
        "a back-reference"
    } else if rest
        .strip_prefix("(?")
        .is_some_and(|it| it.trim_start_matches(['+', '-']).starts_with(is_digit))
    {
        "a recursion"
    } else if span.start > start + 4 || (rest.starts_with("(*") && !is_verb) {
        return None;
    } else {
        CONSTRUCTS.iter().find(|(openers, _)| openers.iter().any(|it| rest.starts_with(it)))?.1
    };
    Some((name, start..span.end.max(text.ceil_char_boundary(span.start + 1))))
}
