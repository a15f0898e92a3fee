//! PCRE2's `^` does not hold after a `\n` that ends the text, and that of derivatives does.

use crate::{Look, Query, Terminator, Tree};

/// Gives each `^` of `query` PCRE2's meaning, if the text that a term sees can end with `\n`.
pub(crate) fn narrow_line_starts(query: &mut Query) {
    let terminator = query.options.terminator;
    if terminator != Terminator::Newline || query.spans_lines() {
        query.terms.iter_mut().for_each(|term| narrow(&mut term.tree, terminator));
        query.has_look_around = query.terms.iter().any(|term| term.tree.has_look_around());
    }
}

fn narrow(tree: &mut Tree, terminator: Terminator) {
    match tree {
        Tree::Look(Look::StartLF | Look::StartCRLF) => {
            *tree = Tree::Concat(vec![tree.clone(), Tree::ahead(Tree::Look(Look::End), true)]);
            // An empty text is searched only as a record, and `\A` would keep `-U` from streaming.
            if terminator != Terminator::Newline {
                *tree = Tree::Or(vec![Tree::Look(Look::Start), tree.clone()]);
            }
        }
        Tree::Concat(parts) => {
            // What text must follow is not at the end, unless it looks further.
            let last_to_read = parts.iter().rposition(Tree::always_reads).unwrap_or(0);
            for (index, part) in parts.iter_mut().enumerate() {
                if index >= last_to_read || part.has_look_around() {
                    narrow(part, terminator);
                }
            }
        }
        _ => tree.children_mut().for_each(|part| narrow(part, terminator)),
    }
}
