//! The lazy DFA, interleaved over several lanes to hide the latency of its loads. Each step waits
//! for the one before it, but lines are independent, so a piece is cut at line starts and the parts
//! are stepped together.
//!
//! The inner loop has no branch. It writes each state's flags into a trace, from which the selected
//! lines are picked afterwards. A transition that is not built yet leads to a sink state, which is
//! noticed at the end of the round.

use crate::dfa::{GaveUp, LineDfa, SELECTED, State};
use crate::tuning::costs;
use crate::vector::{Marks, line_start};

/// As many lanes as can keep their states and offsets in registers.
const LANES: usize = 5;

/// Steps in each lane between two looks for an unbuilt transition.
const ROUND: usize = 16;

/// The last lane is this much longer, so that the others can overrun their ends as far as needed.
const SLACK: usize = 64;

/// Marks the selected lines of `piece` from `from` on, and gives the start of the first that it leaves.
pub(super) fn mark(
    dfa: &mut LineDfa,
    piece: &[u8],
    from: usize,
    trace: &mut Vec<u8>,
    marks: &mut Marks,
) -> Result<usize, GaveUp> {
    let terminator = dfa.terminator;
    // A last line without a terminator leaves no flag in the trace.
    let end = line_start(piece, piece.len(), terminator).max(from);
    if end - from < costs::SHORTEST_FOR_LANES || end > costs::LONGEST_FOR_LANES {
        return Ok(from);
    }
    let text = &piece[..end];
    let share = (end - from - SLACK) / LANES;
    let starts: [usize; LANES] =
        std::array::from_fn(|lane| line_start(text, from + lane * share, terminator));
    let longest = starts.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
    let steps = longest.next_multiple_of(ROUND).min((end - starts[LANES - 1]) / ROUND * ROUND);

    if trace.len() < end {
        trace.resize(end, 0);
    }
    let trace = &mut trace[..end];
    let mut states = [dfa.start(); LANES];
    let mut step = 0;
    loop {
        step = run_built(dfa, text, trace, &starts, &mut states, step..steps);
        if step == steps {
            break;
        }
        run_building(
            dfa,
            text,
            trace,
            starts.map(|start| start + step..start + step + ROUND),
            &mut states,
        )?;
        step += ROUND;
    }
    let rests = std::array::from_fn(|lane| {
        starts[lane] + steps..starts.get(lane + 1).copied().unwrap_or(end)
    });
    run_building(dfa, text, trace, rests, &mut states)?;
    marks.insert_matching(from, trace, SELECTED, SELECTED);
    Ok(end)
}

/// Runs `steps` in whole rounds, and returns the first step of the round that met an unbuilt
/// transition, or else the end. A lane may overrun into the next, since both write the same flags.
#[inline(never)]
fn run_built(
    dfa: &LineDfa,
    text: &[u8],
    trace: &mut [u8],
    starts: &[usize; LANES],
    states: &mut [State; LANES],
    steps: std::ops::Range<usize>,
) -> usize {
    let (entries, columns) = dfa.transitions();
    assert!(steps.len().is_multiple_of(ROUND) && trace.len() == text.len());
    assert!(starts.iter().all(|start| start + steps.end <= text.len()));
    let row = columns.iter().max().map_or(0, |&last| last as usize + 1);
    // With each column's address at hand a step is a single load.
    let columns = columns.map(|column| entries[column as usize..].as_ptr());
    for round in steps.clone().step_by(ROUND) {
        let mut next = *states;
        let (bytes, flags) = (text[round..].as_ptr(), trace[round..].as_mut_ptr());
        for step in 0..ROUND {
            // By index, as an iterator here is not always inlined without link-time optimisation.
            for lane in 0..LANES {
                let (state, start) = (&mut next[lane], starts[lane]);
                debug_assert!(state.offset() + row <= entries.len(), "a state without a row");
                // SAFETY: `round + step + start` is below `steps.end + start`, which the assertions
                // keep within `text` and `trace`. Each state is a live one of this table, so its
                // row holds every column.
                unsafe {
                    *state = *columns[usize::from(*bytes.add(step).add(start))].add(state.offset());
                    *flags.add(step).add(start) = state.low_byte();
                }
            }
        }
        if next.iter().fold(false, |found, &state| found | (state == State::UNKNOWN)) {
            return round;
        }
        *states = next;
    }
    steps.end
}

/// Steps each lane through its range, building what is missing.
fn run_building(
    dfa: &mut LineDfa,
    text: &[u8],
    trace: &mut [u8],
    ranges: [std::ops::Range<usize>; LANES],
    states: &mut [State; LANES],
) -> Result<(), GaveUp> {
    for (lane, range) in ranges.into_iter().enumerate() {
        for round in range.clone().step_by(ROUND) {
            dfa.make_room(states);
            let mut state = states[lane];
            for at in round..range.end.min(round + ROUND) {
                state = dfa.step(state, text[at]);
                trace[at] = state.low_byte();
            }
            states[lane] = state;
            if dfa.has_given_up() {
                return Err(GaveUp);
            }
        }
    }
    Ok(())
}
