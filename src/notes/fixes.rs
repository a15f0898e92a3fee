//! A change to the patterns, and the way to show it so that a shell takes it as it stands.

use std::ops::Range;

use xgrep_syntax::Sources;

/// Replacements that do not overlap: the index of a pattern, its bytes, and their new text.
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

    pub(super) fn applied_to(&self, sources: &Sources) -> Sources {
        let (mut changed, mut edits) = (sources.clone(), self.0.clone());
        let Sources { alternatives, and, not } = &mut changed;
        let mut texts: Vec<&mut String> = alternatives.iter_mut().chain(and).chain(not).collect();
        edits.sort_by_key(|(_, span, _)| (span.start, span.end));
        for (source, span, text) in edits.into_iter().rev() {
            texts[source].replace_range(span, &text);
        }
        changed
    }

    /// The new pattern; among several, each new one and the one that it replaces.
    pub(super) fn shown(&self, sources: &Sources) -> String {
        let changed = self.applied_to(sources);
        let alone = texts(sources).count() == 1;
        let show = |(old, new): (&String, &String)| match alone {
            true if new.starts_with('-') => format!("-e {}", quoted(new)),
            true => quoted(new),
            false => format!("{} for {}", quoted(new), quoted(old)),
        };
        let pairs = texts(sources).zip(texts(&changed)).filter(|(old, new)| old != new);
        pairs.map(show).collect::<Vec<_>>().join(" and ")
    }
}

pub(super) fn texts(sources: &Sources) -> impl Iterator<Item = &String> {
    sources.alternatives.iter().chain(&sources.and).chain(&sources.not)
}

/// `text` as one word of a shell, on one line.
pub(super) fn quoted(text: &str) -> String {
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

/// Text that holds a match of `part`.
pub(super) fn anywhere(part: &str) -> String {
    let open = |already: bool| if already { "" } else { ".*" };
    format!(
        "{}{part}{}",
        open(part.starts_with(".*")),
        open(part.ends_with(".*") && !part.ends_with(r"\.*"))
    )
}

pub(super) fn layout_trimmed(operand: &str) -> &str {
    without_trailing_layout(operand).trim_start_matches(' ')
}

/// An escaped space is no layout.
pub(super) fn without_trailing_layout(text: &str) -> &str {
    let trimmed = text.trim_end_matches(' ');
    let backslashes = trimmed.len() - trimmed.trim_end_matches('\\').len();
    &text[..(trimmed.len() + backslashes % 2).min(text.len())]
}
