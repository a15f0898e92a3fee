//! Notes on idioms of other greps that mean something else here.

use xgrep_automata::Pattern;
use xgrep_syntax::{Crlf, LINE_END_CR, Look, Set, Tree};

use super::judge::{Judge, factors, is_line_end};
use crate::notes::Subject;

/// `[^\r]$`, `^[^\r]*$`, and under `-U` `[^\r]\n`. But `key=[^\r\n]+$` only wants the rest of a line.
pub(super) fn missing_cr(subject: Subject) -> Option<String> {
    let query = subject.query;
    // `\S` excludes `\r` too. Requiring the form feed tells `[^\r]` from it.
    let shuns_cr =
        |set: &Set| !set.contains(0x0D) && set.contains(0x0C) && set.contains('a'.into());
    let is_auto = query.options().crlf == Crlf::Auto && query.options().cr_ends_lines();
    if !is_auto || !query.classes().iter().any(shuns_cr) {
        return None;
    }
    let is_class = |tree: &Tree, test: &dyn Fn(&Set) -> bool| matches!(tree, Tree::Class(class) if test(&query.classes()[class.index()]));
    let is_newline = |tree: &Tree| {
        let is_cr = |part: &Tree| is_class(part, &|set| *set == Set::one(LINE_END_CR));
        matches!(tree, Tree::Or(ways) if factors(&ways[0]).iter().all(|it| is_class(it, &|set| *set == Set::one(0x0A)))
            && tree.any(&mut |part| is_cr(part)))
    };
    // Under `-U` a class that holds `\n` is a choice between itself and `\r\n`.
    let is_not_cr = |tree: &Tree| match tree {
        Tree::Or(ways) => ways.iter().any(|way| is_class(way, &shuns_cr)),
        _ => is_class(tree, &shuns_cr),
    };
    let mut is_idiom = |tree: &Tree| {
        let Tree::Concat(_) = tree else { return false };
        let parts = factors(tree);
        parts.windows(2).any(|it| is_not_cr(it[0]) && (is_line_end(it[1]) || is_newline(it[1])))
    };
    let is_whole_idiom = |tree: &Tree| match factors(tree)[..] {
        [Tree::Look(_), Tree::Repeat(inner, _), end] | [Tree::Repeat(inner, _), end] => {
            is_not_cr(inner) && is_line_end(end)
        }
        _ => false,
    };
    let mut trees = query.terms().iter().map(|term| &term.tree);
    trees.any(|tree| is_whole_idiom(tree) || tree.any(&mut is_idiom)).then(|| {
        r"a \r before \n is part of the line's end here, so [^\r] never meets it; to see it as a character, add --no-crlf"
            .into()
    })
}

/// `-v -x '.*'`, and any other way to ask for the lines that are not wholly made of characters.
pub(super) fn invalid_utf8(subject: Subject) -> Option<String> {
    let (query, invert) = (subject.query, subject.circumstances.invert);
    let [term] = query.terms() else { return None };
    let has = |test: fn(&Tree) -> bool| term.tree.any(&mut |tree| test(tree));
    let applies = invert == term.positive
        && query.classes().iter().any(|set| set.contains(char::REPLACEMENT_CHARACTER.into()))
        && has(|it| matches!(it, Tree::Look(Look::Start | Look::StartLF | Look::StartCRLF)))
        && has(is_line_end)
        && !term.tree.has_operators();
    if !applies {
        return None;
    }
    let pattern = Pattern::of_query(query.clone());
    let all_match = Judge::new().is_empty(&[&pattern], |space| {
        let matching = space.containing(&pattern, &term.tree);
        space.without(xgrep_automata::Expr::ANYTHING, matching)
    })?;
    let flags = if invert { "leave out -v and any -x, and " } else { "" };
    all_match.then(|| {
        format!(
            "this selects nothing, since . also matches a byte that is not UTF-8, as U+FFFD; \
             for the lines that have such a byte, {flags}write '\\x{{FFFD}}'"
        )
    })
}
