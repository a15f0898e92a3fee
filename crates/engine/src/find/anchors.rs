//! Detects patterns that are anchored at the start or the end of the text, so that a search need
//! not look elsewhere.

use xgrep_syntax::{Look, Query, Terminator, Tree};

#[derive(Clone, Copy)]
pub(super) struct Anchors {
    pub(super) start: bool,
    pub(super) end: bool,
}

impl Anchors {
    pub(super) fn of<'a>(
        query: &Query,
        terms: impl IntoIterator<Item = &'a Tree> + Clone,
    ) -> Anchors {
        let options = query.options();
        let is_one_line = !options.multiline && options.terminator == Terminator::Newline;
        let starts: &[Look] =
            if is_one_line { &[Look::Start, Look::StartLF] } else { &[Look::Start] };
        Anchors {
            start: terms.clone().into_iter().all(|term| passes(term, starts)),
            end: terms
                .into_iter()
                .all(|term| passes(term, &[Look::End]) && !term.has_look_around()),
        }
    }
}

/// Whether every match of `tree` passes one of `looks`, which hold only at one end of the text.
fn passes(tree: &Tree, looks: &[Look]) -> bool {
    match tree {
        Tree::Look(look) => looks.contains(look),
        Tree::Class(_) | Tree::Not { .. } => false,
        Tree::Repeat(_, repeat) if repeat.min == 0 => false,
        Tree::Or(branches) => branches.iter().all(|branch| passes(branch, looks)),
        _ => tree.children().any(|part| passes(part, looks)),
    }
}
