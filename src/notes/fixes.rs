//! Suggested fixes: edits to the text of the patterns, and their quoting for a shell.

use std::ops::Range;

use xgrep_syntax::Sources;

use super::Sign;

/// Replacements: the index of a pattern, its bytes, and their new text.
#[derive(Clone, Default)]
pub(super) struct Fix(Vec<(usize, Range<usize>, String)>);

impl Fix {
    pub(super) fn new(source: usize, span: Range<usize>, text: &str) -> Fix {
        Fix::default().with(source, span, text)
    }

    pub(super) fn with(mut self, source: usize, span: Range<usize>, text: &str) -> Fix {
        self.0.push((source, span, text.to_owned()));
        self
    }

    pub(super) fn inserting(self, source: usize, at: usize, text: &str) -> Fix {
        self.with(source, at..at, text)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn applied_to(&self, sources: &Sources) -> Sources {
        let (mut changed, mut edits) = (sources.clone(), self.0.clone());
        let Sources { alternatives, and, not } = &mut changed;
        let mut texts: Vec<&mut String> = alternatives.iter_mut().chain(and).chain(not).collect();
        edits.sort_by_key(|(_, span, _)| (span.start, span.end));
        // Of two edits that overlap, the later is made.
        let mut untouched = vec![usize::MAX; texts.len()];
        for (source, span, text) in edits.into_iter().rev() {
            if span.end <= untouched[source] {
                untouched[source] = span.start;
                texts[source].replace_range(span, &text);
            }
        }
        changed
    }

    pub(super) fn shown(&self, sources: &Sources) -> String {
        shown(sources, &self.applied_to(sources))
    }
}

/// The changed pattern, quoted for a shell. If there are several patterns, each changed one is
/// shown with the one that it replaces.
pub(super) fn shown(sources: &Sources, changed: &Sources) -> String {
    let alone = texts(sources).count() == 1;
    let show = |(old, new): (&String, &String)| match alone {
        true if new.starts_with('-') => format!("-e {}", quoted(new)),
        true => quoted(new),
        false => format!("{} for {}", quoted(new), quoted(old)),
    };
    let pairs = texts(sources).zip(texts(changed)).filter(|(old, new)| old != new);
    pairs.map(show).collect::<Vec<_>>().join(" and ")
}

/// Makes the characters of `signs` literal.
pub(super) fn escaping<'a>(signs: impl IntoIterator<Item = Sign<'a>>) -> Fix {
    let escape = |fix: Fix, sign: Sign| fix.inserting(sign.source, sign.mark.at, "\\");
    signs.into_iter().fold(Fix::default(), escape)
}

pub(super) fn texts(sources: &Sources) -> impl Iterator<Item = &String> {
    sources.alternatives.iter().chain(&sources.and).chain(&sources.not)
}

/// `text` as one word of a shell, on one line.
pub fn quoted(text: &str) -> String {
    if !text.contains(|c: char| c.is_ascii_control()) {
        return format!("'{}'", text.replace('\'', r"'\''"));
    }
    let escape = |c: char| match c {
        '\\' | '\'' => format!(r"\{c}"),
        _ if c.is_ascii_control() => format!(r"\x{:02x}", u32::from(c)),
        _ => c.into(),
    };
    format!("$'{}'", text.chars().map(escape).collect::<String>())
}

pub(super) fn grouped(part: &str) -> String {
    if part.contains(['|', '&', '~']) { format!("({part})") } else { part.into() }
}

/// Wraps `part` in `.*`, on each side that does not have it yet.
pub(super) fn anywhere(part: &str) -> String {
    let open = |already: bool| if already { "" } else { ".*" };
    format!(
        "{}{part}{}",
        open(part.starts_with(".*")),
        open(part.ends_with(".*") && !part.ends_with(r"\.*"))
    )
}

/// `span` of `text` without the spaces at its ends.
pub(super) fn trimmed(text: &str, span: Range<usize>) -> Range<usize> {
    let end = span.start + without_trailing_layout(&text[span.clone()]).len();
    end - text[span.start..end].trim_start_matches(' ').len()..end
}

/// `text` without its trailing spaces. An escaped space is part of the pattern, and stays.
pub(super) fn without_trailing_layout(text: &str) -> &str {
    let trimmed = text.trim_end_matches(' ');
    let backslashes = trimmed.len() - trimmed.trim_end_matches('\\').len();
    &text[..(trimmed.len() + backslashes % 2).min(text.len())]
}
