//! Tells from a tree whether its matches can cross lines under `-U`.

use xgrep_syntax::{Query, Set, Tree, View};

/// Whether a match of `tree` can hold the end of a line.
pub(super) fn takes_line_end(query: &Query, tree: &Tree) -> bool {
    let terminator = query.options().terminator.byte().into();
    match tree.view() {
        View::Class(class) => query.classes()[class.index()].contains(terminator),
        View::LookAround(_) => false,
        View::Not { dot, .. } => takes_line_end(query, dot),
        View::And(operands) => operands.iter().all(|operand| takes_line_end(query, operand)),
        _ => tree.children().any(|child| takes_line_end(query, child)),
    }
}

/// Whether a match of `tree` can have text, then a line's end, and then text again. Blanks are no
/// text, so `^\s*foo\n` cannot.
pub(super) fn has_text_on_two_lines(query: &Query, tree: &Tree) -> bool {
    progress(query, tree)[0] == 3
}

/// For each number of those three steps that are done before a match of `tree`, the most that can
/// be done after it.
fn progress(query: &Query, tree: &Tree) -> [usize; 4] {
    const NONE: [usize; 4] = [0, 1, 2, 3];
    let then = |first: [usize; 4], next: [usize; 4]| first.map(|done| next[done]);
    let repeated = |once, rounds: u32| (0..rounds.min(3)).fold(NONE, |all, _| then(all, once));
    let parts = || tree.children().map(|child| progress(query, child));
    let each = |choose: fn(usize, usize) -> usize| {
        parts().reduce(|a, b| NONE.map(|done| choose(a[done], b[done]))).unwrap_or(NONE)
    };
    match tree.view() {
        View::Class(class) => {
            let set = &query.classes()[class.index()];
            let ends_line = set.contains(query.options().terminator.byte().into());
            let is_text = usize::from(has_visible_member(set));
            [is_text, 1 + usize::from(ends_line), 2 + is_text, 3]
        }
        View::Look(_) | View::LookAround(_) => NONE,
        View::Concat(_) | View::Group(..) => parts().fold(NONE, then),
        View::Or(_) => each(usize::max),
        View::And(_) => each(usize::min),
        View::Not { dot, .. } => repeated(progress(query, dot), u32::MAX),
        View::Repeat(inner, how) => repeated(progress(query, inner), how.max.unwrap_or(u32::MAX)),
    }
}

fn has_visible_member(set: &Set) -> bool {
    set.members().filter_map(char::from_u32).any(|c| !c.is_whitespace() && c != '\0')
}
