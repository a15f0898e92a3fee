//! The default scan. It starts with the lazy DFA, switches to bit streams where those are cheaper,
//! and falls back on another scan while the DFA's cache hit rate is too low.

use std::sync::Arc;

use xgrep_syntax::Formula;

use super::bit_streams::BitStreams;
use super::{LANES_COST, Scan, Segments, lanes, per_term, shift_and, single};
use crate::compile::Compiled;
use crate::dfa::{GaveUp, GiveUpRule, Input, LineDfa};
use crate::vector::Marks;

/// For less input than this, compiling bit streams costs more than it saves.
const BYTES_BEFORE_STREAMS: usize = 16 << 10;

/// Bit streams always process a whole strip of a few kilobytes, so a shorter piece than this goes
/// to the DFA.
const SHORTEST_FOR_STREAMS: usize = 128;

/// The DFA's hit rate may recover, so it is retried after this many bytes, with exponential
/// backoff.
const FIRST_REST: usize = 8 << 20;

pub(super) enum Fallback {
    NotBuilt,
    Built { scan: Box<dyn Scan>, bytes_left: usize, next_rest: usize },
    Impossible,
}

/// Bit streams where they are cheaper than the DFA; otherwise the DFA while its cache pays, and
/// then something that needs none.
pub(super) struct Adaptive {
    compiled: Arc<Compiled>,
    formula: Formula,
    budget: usize,
    dfa: LineDfa,
    trace: Vec<u8>,
    /// The input left before bit streams are compiled. None once that has been tried.
    pub(super) bytes_before_streams: Option<usize>,
    streams: Option<BitStreams>,
    pub(super) fallback: Fallback,
}

impl Adaptive {
    pub(super) fn new(compiled: &Arc<Compiled>, formula: Formula, budget: usize) -> Adaptive {
        let mut dfa = LineDfa::new(compiled, &formula, Input::Lines, budget);
        dfa.give_up = GiveUpRule::USUAL;
        Adaptive {
            compiled: compiled.clone(),
            formula,
            budget,
            dfa,
            trace: Vec::new(),
            bytes_before_streams: Some(BYTES_BEFORE_STREAMS),
            streams: None,
            fallback: Fallback::NotBuilt,
        }
    }

    fn streams_for(&mut self, piece: &[u8]) -> Option<&mut BitStreams> {
        if let Some(left) = self.bytes_before_streams {
            self.bytes_before_streams = left.checked_sub(piece.len());
            if self.bytes_before_streams.is_none() {
                self.streams = BitStreams::new(&self.compiled, &self.formula, LANES_COST);
                match &self.streams {
                    Some(streams) => log::debug!(
                        "scan: bit streams, because they cost {:.2} cycles a byte and the lazy DFA {LANES_COST}",
                        streams.cost()
                    ),
                    None => log::debug!(
                        "scan: the lazy DFA, because bit streams would be slower or cannot run this pattern"
                    ),
                }
            }
        }
        self.streams
            .as_mut()
            .filter(|streams| piece.len() >= SHORTEST_FOR_STREAMS && streams.can_read(piece))
    }

    fn mark_by_dfa(&mut self, piece: &[u8], marks: &mut Marks) -> Result<(), GaveUp> {
        if let Fallback::Impossible = self.fallback {
            self.dfa.give_up = GiveUpRule::NEVER;
        }
        self.dfa.give_up.begin(piece.len());
        marks.reset(piece.len());
        let done = single::mark_while_faster(&mut self.dfa, piece, marks)?;
        lanes::mark(&mut self.dfa, piece, done, &mut self.trace, marks)
    }
}

/// What stands in for a DFA with too many states.
fn fallback(compiled: &Arc<Compiled>, formula: &Formula, budget: usize) -> Option<Box<dyn Scan>> {
    let shift_and = shift_and::new(compiled, formula).map(|scan| ("the bit-parallel NFA", scan));
    let per_term = || Some(("one term at a time", per_term::new(compiled, formula, budget)?));
    let Some((name, scan)) = shift_and.or_else(per_term) else {
        log::debug!("scan: still the lazy DFA, which seldom reuses a state, because no other fits");
        return None;
    };
    log::debug!("scan: {name}, because the lazy DFA seldom reuses a state");
    Some(scan)
}

/// In words, how the lines that reach it are decided.
pub(super) fn describe(compiled: &Arc<Compiled>, formula: &Formula) -> String {
    let dfa = format!(
        "a lazy DFA over {} byte classes, in {} lanes",
        compiled.classes.count,
        lanes::LANES
    );
    let streams = match BitStreams::new(compiled, formula, LANES_COST) {
        Some(streams) if streams.can_read("é".as_bytes()) => {
            "partial derivatives as bit streams; for short input "
        }
        Some(_) => "partial derivatives as bit streams on ASCII text; otherwise ",
        None => "",
    };
    let stand_in = match (shift_and::new(compiled, formula), formula) {
        (Some(_), _) => "; if its cache stops paying, bit-parallel partial derivatives",
        (None, Formula::Term(term)) if Segments::new(compiled, *term, 0).is_none() => "",
        (None, _) => "; if its cache stops paying, one term at a time",
    };
    format!("{streams}{dfa}{stand_in}")
}

impl Scan for Adaptive {
    fn cost(&mut self, sample: &[u8]) -> f32 {
        self.streams_for(sample).map_or(LANES_COST, |streams| streams.cost())
    }

    fn mark(&mut self, piece: &[u8], marks: &mut Marks) {
        let terminator = self.compiled.terminator;
        if let Some(streams) = self.streams_for(piece) {
            return streams.mark(piece, terminator, marks);
        }
        loop {
            if let Fallback::Built { scan, bytes_left: left @ 1.., .. } = &mut self.fallback {
                *left = left.saturating_sub(piece.len());
                return scan.mark(piece, marks);
            }
            if self.mark_by_dfa(piece, marks).is_ok() {
                return;
            }
            self.dfa.give_up = GiveUpRule::USUAL;
            if let Fallback::Built { bytes_left, next_rest, .. } = &mut self.fallback {
                (*bytes_left, *next_rest) = (*next_rest, next_rest.saturating_mul(2));
            } else {
                self.fallback = match fallback(&self.compiled, &self.formula, self.budget) {
                    Some(scan) => {
                        Fallback::Built { scan, bytes_left: FIRST_REST, next_rest: 2 * FIRST_REST }
                    }
                    None => Fallback::Impossible,
                };
            }
        }
    }
}
