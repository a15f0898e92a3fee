//! Notes on the text of `-r`: a group that does not exist, and the escapes of sed.

use xgrep_syntax::{Dialect, Query, template};

use crate::notes::Subject;
use crate::notes::fixes::{quoted, texts};

/// `-r '$1_en'`, which names the group `1_en`, and any other reference that is always empty.
pub(super) fn unknown_group(subject: Subject) -> Option<String> {
    let text = subject.circumstances.replacement.as_deref()?;
    let (mut fixed, mut copied, mut first) = (String::new(), 0, None);
    let references = template::references(text.as_bytes());
    for reference in references.filter(|it| !is_group(subject.query, it.name)) {
        let (name, is_bare) = (reference.name, !reference.is_braced);
        first.get_or_insert(name);
        let mut prefixes = (1..name.len()).rev().map(|end| &name[..end]);
        let (written, replaced) = match prefixes.find(|it| is_bare && is_group(subject.query, it)) {
            Some(group) => (format!("${{{group}}}"), "$".len() + group.len()),
            None if name == "1" && is_bare => ("${0}".into(), "$1".len()),
            None => ("$$".into(), "$".len()),
        };
        fixed.extend([&text[copied..reference.span.start], &written]);
        copied = reference.span.start + replaced;
    }
    let (name, fixed) = (quoted(first?), fixed + &text[copied..]);
    let purpose = match first? {
        "1" => "for the whole match",
        _ if fixed.contains("${") => "to end the name sooner",
        _ => "for a dollar sign",
    };
    Some(format!(
        "the pattern has no group {name}, so -r puts nothing there; {purpose}, write -r {}",
        quoted(&fixed)
    ))
}

fn is_group(query: &Query, name: &str) -> bool {
    name.parse().is_ok_and(|number: usize| number <= query.groups().len())
        || query.groups().iter().any(|group| group.name.as_deref() == Some(name))
}

/// `-r '\1'`, where the replacement uses no group, and the pattern has one or has sed's `\(…\)`.
pub(super) fn group_as_in_sed(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, query } = subject;
    let text = circumstances.replacement.as_deref()?;
    template::references(text.as_bytes()).next().is_none().then_some(())?;
    let is_regex = query.options().dialect != Dialect::Fixed;
    let (groups, also) = match query.groups().len() {
        0 if is_regex => {
            let escaped = texts(sources).map(|pattern| pattern.matches(r"\(").count()).max()?;
            (escaped, r" put ( and ) in the pattern, where \( and \) are the characters, and")
        }
        groups => (groups, ""),
    };
    let (escape, fixed) = unescaped(text, |digit| {
        // In code, `\0` is the NUL character.
        let number = digit.to_digit(10).filter(|&it| (1..=groups).contains(&(it as usize)))?;
        Some(format!("${{{number}}}"))
    })?;
    Some(format!(
        "in -r, \\{escape} is text and not a group; for the group,{also} write -r {}",
        quoted(&fixed)
    ))
}

/// `-r '$1\t$2'`. Quotes, or a backslash in what is matched, show that the text is a string's in code.
pub(super) fn control_as_in_sed(subject: Subject) -> Option<String> {
    let Subject { circumstances, sources, query } = subject;
    let text = circumstances.replacement.as_deref()?;
    let is_for_a_string = circumstances.kinds.is_some_and(|kinds| kinds.strings)
        || query.options().dialect == Dialect::Fixed
        || text.contains(['"', '\''])
        || texts(sources).any(|pattern| pattern.contains(r"\\"));
    let control = |letter| match letter {
        'n' => Some("\n".into()),
        't' => Some("\t".into()),
        _ => None,
    };
    let (escape, fixed) = unescaped(text, control).filter(|_| !is_for_a_string)?;
    Some(format!(
        "in -r, \\{escape} is a backslash and a letter; for the character that sed makes of it, write -r {}",
        quoted(&fixed)
    ))
}

/// `text` with each escape that has a `meaning` replaced by that, and the character of the first.
fn unescaped(text: &str, meaning: impl Fn(char) -> Option<String>) -> Option<(char, String)> {
    let (mut first, mut fixed, mut rest) = (None, String::new(), text.chars());
    while let Some(c) = rest.next() {
        let escaped = if c == '\\' { rest.next() } else { None };
        match escaped.and_then(&meaning) {
            Some(meant) => (first, fixed) = (first.or(escaped), fixed + &meant),
            None => fixed.extend([c].into_iter().chain(escaped)),
        }
    }
    Some((first?, fixed))
}
