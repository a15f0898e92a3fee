//! The note on `a\|b`, which is "or" in grep's basic syntax and text here. As it is valid, it is
//! pointed out only when nothing was found.

use xgrep_syntax::Dialect;

use super::Finding;
use crate::notes::Subject;
use crate::notes::fixes::Fix;
use crate::notes::nesting::Nesting;

/// `foo\|bar` and `x\(a\|b\)`.
pub(super) fn escaped_bar(subject: Subject) -> Option<Finding> {
    let Subject { query, sources, circumstances } = subject;
    if query.options().dialect == Dialect::Fixed || circumstances.reads_file {
        return None;
    }
    // A `--not` that matches too little cannot be why nothing was found.
    let wanted = subject.readings().take(sources.alternatives.len() + sources.and.len());
    let mut fix = Fix::default();
    for (source, reading) in wanted.filter(|(_, it)| it.text.contains(r"\|")) {
        let nesting = Nesting::of(&reading.text);
        let (offsets, items): (Vec<usize>, Vec<&str>) =
            nesting.written_items(&reading.text).unzip();
        if !(0..items.len()).any(|index| shows_bar_as_text(&items, index)) {
            let backslashes = basic_operators(&items).into_iter().map(|index| offsets[index]);
            fix = backslashes.fold(fix, |fix, at| fix.with(source, at..at + 1, ""));
        }
    }
    let cause = r#"\| is the character here, and not grep's "or""#;
    (!fix.is_empty()).then(|| Finding::rewrite(cause, r#"for "or""#, fix))
}

/// Whether this item shows that the pattern's `\|` are meant as text. One that is doubled, repeated,
/// between blanks or at an edge is, and whoever also writes `|` or `[^|]` knows the difference.
fn shows_bar_as_text(items: &[&str], index: usize) -> bool {
    if items[index] != r"\|" {
        return items[index].contains('|');
    }
    let (before, after) = (&items[..index], &items[index + 1..]);
    let is_blank = |item: &str| matches!(item, " " | r"\s" | r"\t");
    match (before, after) {
        ([] | [.., "^" | r"\|"], _) | (_, [] | ["$" | "*" | "+" | "?" | "{", ..]) => true,
        ([.., left, "*" | "+" | "?"] | [.., left], [right, ..]) => {
            is_blank(left) && is_blank(right)
        }
    }
}

/// The indices of the items that are operators to grep: each `\|`, the `\(` and `\)` round one, and
/// the repetitions that cannot be meant as text. Other brackets may be, as in `foo\(\)\|bar\(\)`.
fn basic_operators(items: &[&str]) -> Vec<usize> {
    let (mut found, mut open) = (Vec::new(), Vec::<(usize, bool)>::new());
    let is_repetition = |index: usize| matches!(items.get(index), Some(&(r"\+" | r"\?" | r"\{")));
    for (index, &item) in items.iter().enumerate() {
        let mut takes_repetition = item.starts_with('[') || matches!(item, "." | r"\w" | r"\s");
        match item {
            r"\|" => {
                found.push(index);
                open.last_mut().into_iter().for_each(|(_, has_bar)| *has_bar = true);
            }
            r"\(" => open.push((index, false)),
            r"\)" => {
                let is_group = |(_, has_bar): &(usize, bool)| *has_bar || is_repetition(index + 1);
                if let Some((start, _)) = open.pop().filter(is_group) {
                    found.extend([start, index]);
                    takes_repetition = true;
                }
            }
            _ => {}
        }
        let rest = &items[index + 1..];
        if let [r"\{", count @ ..] = rest {
            let length = count.iter().take_while(|it| "0123456789,".contains(**it)).count();
            if length > 0 && count.get(length) == Some(&r"\}") {
                found.extend([index + 1, index + 2 + length]);
            }
        } else if takes_repetition && is_repetition(index + 1) {
            found.push(index + 1);
        }
    }
    found
}
