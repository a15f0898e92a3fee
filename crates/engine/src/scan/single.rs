//! The plain DFA loop: one line after another, each left as soon as it is decided.

use std::ops::Range;

use crate::dfa::{DECIDED, GaveUp, LineDfa, SELECTED, State};
use crate::vector::{Marks, line_end};

/// The cost of one step of this loop, and of skipping to the next line, in steps of the lanes.
const STEP_COST: usize = 5;
const LINE_COST: usize = 40;

/// Marks the selected lines that end in `range`, starting in `state`. `range` must end where a line
/// does.
pub(super) fn mark(
    dfa: &mut LineDfa,
    mut state: State,
    piece: &[u8],
    range: Range<usize>,
    marks: &mut Marks,
) -> Result<(), GaveUp> {
    let piece = &piece[..range.end];
    let mut at = range.start;
    while at < piece.len() {
        at += dfa.run(&mut state, &piece[at..]);
        if state.has(SELECTED) {
            marks.insert(at - 1);
        } else if state.has(DECIDED) && piece[at - 1] != dfa.terminator() {
            at = line_end(piece, at, dfa.terminator());
            if dfa.accepts(state) {
                marks.insert(at - 1);
            }
            state = dfa.start();
        } else if at == piece.len() && piece[at - 1] != dfa.terminator() && dfa.accepts(state) {
            marks.insert(at - 1);
        }
        if dfa.give_up.has_given_up() {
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
    let (mut at, mut lead) = (0, 4 * LINE_COST);
    while at < piece.len() && lead > LINE_COST {
        let end = line_end(piece, at, dfa.terminator());
        let affordable = (end - at).min(lead / STEP_COST);
        let mut state = dfa.start();
        let steps = dfa.run(&mut state, &piece[at..at + affordable]);
        if dfa.give_up.has_given_up() {
            return Err(GaveUp);
        }
        if state.has(SELECTED) || (state.has(DECIDED) && dfa.accepts(state)) {
            marks.insert(end - 1);
        } else if !state.has(DECIDED) && piece[at + steps - 1] != dfa.terminator() {
            break;
        }
        lead = (lead + end - at).saturating_sub(LINE_COST + STEP_COST * steps).min(16 * LINE_COST);
        at = end;
    }
    Ok(at)
}
