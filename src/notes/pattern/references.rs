//! The note on an `&` that takes a reference or an address in code, as in `Vec<&String>`, and was
//! read as "and".

use xgrep_syntax::Role;

use super::Finding;
use crate::notes::fixes::escaping;
use crate::notes::nesting::Nesting;
use crate::notes::{Sign, Subject};

const OPENERS: [&str; 7] = ["<", r"\(", r"\[", r"\{", "[(]", "[{]", "[<]"];
const CLOSERS: [&str; 7] = [">", r"\)", r"\]", r"\}", "[)]", "[}]", "[>]"];

/// What a pattern writes for the blanks that may follow a bracket or a comma.
const BLANKS: [&str; 7] = [" ", r"\ ", r"\s", r"\t", r"\n", "[ ]", r"[ \t]"];

/// `lock\(&a\)` and `f\(a,\s*&b\)`.
pub(super) fn read_as_and(subject: Subject) -> Option<Finding> {
    let signs = signs(subject);
    let cause =
        r#"an & after an opening bracket or a comma was read as "and" (--plain turns that off)"#;
    (!signs.is_empty()).then(|| Finding::rewrite(cause, "for the character", escaping(signs)))
}

/// Each `&` operator that the note is about. One after a bracket or a comma shows that its pattern
/// is code, so the others inside brackets are text too, as the second is in `f\(&a,x&y\)`.
pub(super) fn signs(subject: Subject<'_>) -> Vec<Sign<'_>> {
    let is_tight =
        |sign: &Sign| !sign.is_spaced() && !sign.after().starts_with('~') && !sign.is_marked();
    let tight: Vec<Sign> = subject.signs(Role::And).filter(is_tight).collect();
    let mut found = Vec::new();
    for signs in tight.chunk_by(|one, next| one.source == next.source) {
        let nesting = Nesting::of(signs[0].text);
        let before = |sign: &Sign| -> Vec<&str> {
            let items = nesting.written_items(signs[0].text);
            items.take_while(|(at, _)| *at < sign.mark.at).map(|(_, item)| item).collect()
        };
        if signs.iter().any(|sign| ends_in_opener_or_comma(&before(sign))) {
            let is_code = |items: &[&str]| ends_in_opener_or_comma(items) || is_in_brackets(items);
            found.extend(signs.iter().filter(|sign| is_code(&before(sign))));
        }
    }
    found
}

fn ends_in_opener_or_comma(items: &[&str]) -> bool {
    let is_mark = |c: char| "<([{,".contains(c);
    match items {
        [rest @ .., blank, "*" | "+" | "?"] | [rest @ .., blank] if BLANKS.contains(blank) => {
            ends_in_opener_or_comma(rest)
        }
        [.., last] => {
            let class = last.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
            let is_class_of_marks =
                class.is_some_and(|it| it.replace('\\', "").chars().all(is_mark));
            *last == "," || OPENERS.contains(last) || is_class_of_marks
        }
        [] => false,
    }
}

fn is_in_brackets(items: &[&str]) -> bool {
    let count = |brackets: &[&str]| items.iter().filter(|item| brackets.contains(item)).count();
    count(&OPENERS) > count(&CLOSERS)
}
