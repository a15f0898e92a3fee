//! The plain DFA loop: one line after another, each left as soon as it is decided.

use crate::dfa::{DECIDED, GaveUp, LineDfa, SELECTED};
use crate::tuning::costs::{LINE_SKIP, SINGLE_STEP};
use crate::vector::{Marks, line_end};

/// Marks the selected lines of `piece[from..]`.
pub(super) fn mark(
    dfa: &mut LineDfa,
    piece: &[u8],
    from: usize,
    marks: &mut Marks,
) -> Result<(), GaveUp> {
    let (mut state, mut at) = (dfa.start(), from);
    while at < piece.len() {
        at += dfa.run(&mut state, &piece[at..]);
        if state.has(SELECTED) {
            marks.insert(at - 1);
        } else if state.has(DECIDED) && piece[at - 1] != dfa.terminator {
            at = line_end(piece, at, dfa.terminator);
            if dfa.accepts(state) {
                marks.insert(at - 1);
            }
            state = dfa.start();
        } else if at == piece.len() && piece[at - 1] != dfa.terminator && dfa.accepts(state) {
            marks.insert(at - 1);
        }
        if dfa.has_given_up() {
            return Err(GaveUp);
        }
    }
    Ok(())
}

/// Marks lines from the start for as long as they are decided so early that this beats the lanes.
/// Gives the start of the first line left.
pub(super) fn mark_while_faster(
    dfa: &mut LineDfa,
    piece: &[u8],
    marks: &mut Marks,
) -> Result<usize, GaveUp> {
    let (mut at, mut lead) = (0, 4 * LINE_SKIP);
    while at < piece.len() && lead > LINE_SKIP {
        let end = line_end(piece, at, dfa.terminator);
        let affordable = (end - at).min(lead / SINGLE_STEP);
        let mut state = dfa.start();
        let steps = dfa.run(&mut state, &piece[at..at + affordable]);
        if dfa.has_given_up() {
            return Err(GaveUp);
        }
        if state.has(SELECTED) || (state.has(DECIDED) && dfa.accepts(state)) {
            marks.insert(end - 1);
        } else if !state.has(DECIDED) && piece[at + steps - 1] != dfa.terminator {
            break;
        }
        lead =
            (lead + end - at).saturating_sub(LINE_SKIP + SINGLE_STEP * steps).min(16 * LINE_SKIP);
        at = end;
    }
    Ok(at)
}
