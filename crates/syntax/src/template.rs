//! The template of a replacement: text with `$1`, `$name`, `${name}` and `$$` in it.

use std::ops::Range;

/// What may stand between `${` and `}`. That is all that the two grammars differ in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Braces {
    /// Letters, digits and `_`, as in ripgrep. With anything else the `$` is text.
    Word,
    /// Any text, as in the `regex` crate.
    AnyText,
}

/// A part of a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<'a> {
    /// These bytes of the template stand for themselves. Of `$$` they are the first.
    Text(Range<usize>),
    /// Stands for the text of a group.
    Reference(Reference<'a>),
}

/// A `$` with the name or number of a group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference<'a> {
    /// As it is written. Without braces it is as long as it can be.
    pub name: &'a str,
    /// Whether the name stands in braces.
    pub is_braced: bool,
    /// Its bytes in the template, from the `$` on.
    pub span: Range<usize>,
}

impl Reference<'_> {
    /// The group's number, if it is given by one. The whole match is 0.
    pub fn number(&self) -> Option<usize> {
        self.name.parse().ok()
    }
}

/// The parts of `template`, in order.
pub fn pieces(template: &[u8], braces: Braces) -> impl Iterator<Item = Piece<'_>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (next, &template[next..]);
        let Some(after) = rest.strip_prefix(b"$") else {
            next += rest.iter().take_while(|&&byte| byte != b'$').count();
            return (start < next).then_some(Piece::Text(start..next));
        };
        let Some((name, is_braced)) = name_at(after, braces) else {
            next += if after.starts_with(b"$") { 2 } else { 1 };
            return Some(Piece::Text(start..start + 1));
        };
        next += name.len() + if is_braced { "${}".len() } else { "$".len() };
        Some(Piece::Reference(Reference { name, is_braced, span: start..next }))
    })
}

/// The references in a template of `-r`.
pub fn references(template: &[u8]) -> impl Iterator<Item = Reference<'_>> {
    pieces(template, Braces::Word).filter_map(|piece| match piece {
        Piece::Reference(reference) => Some(reference),
        Piece::Text(_) => None,
    })
}

/// The name that `text` begins with, and whether it is in braces.
fn name_at(text: &[u8], braces: Braces) -> Option<(&str, bool)> {
    let word = |text: &[u8]| {
        let is_in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        Some(text.iter().take_while(is_in_word).count()).filter(|&length| length > 0)
    };
    let Some(inside) = text.strip_prefix(b"{") else {
        return Some((str::from_utf8(&text[..word(text)?]).ok()?, false));
    };
    let length = match braces {
        Braces::Word => word(inside).filter(|&length| inside.get(length) == Some(&b'}'))?,
        Braces::AnyText => inside.iter().position(|&byte| byte == b'}')?,
    };
    Some((str::from_utf8(&inside[..length]).ok()?, true))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The template with each reference in angle brackets.
    fn read(template: &str, braces: Braces) -> String {
        let show = |piece| match piece {
            Piece::Text(span) => template[span].to_owned(),
            Piece::Reference(reference) => format!("<{}>", reference.name),
        };
        pieces(template.as_bytes(), braces).map(show).collect()
    }

    #[test]
    fn a_dollar_sign_that_begins_no_reference_is_text() {
        for braces in [Braces::Word, Braces::AnyText] {
            assert_eq!(
                read("é$1_a ${1}_a $$1 $$$01 $- ${x $", braces),
                "é<1_a> <1>_a $1 $<01> $- ${x $"
            );
        }
        assert_eq!(read("${a.b}${}", Braces::Word), "${a.b}${}");
        assert_eq!(read("${a.b}${}", Braces::AnyText), "<a.b><>");
    }
}
