//! Antimirov's NFA run on bit-parallel streams (see [`crate::vector::parabix`]): a stream for each
//! state says after which bytes of the text that state is active.
//!
//! It needs an NFA whose only cycles are self-loops, and text in which each byte is a symbol. A small
//! pattern then takes a few instructions for 64 bytes, however many states its DFA has.

use std::collections::BTreeMap;

use xgrep_algebra::{Expr, Kind, Place, Spelling};
use xgrep_syntax::Formula;

use super::antimirov::Nfa;
use super::literal_terms::alternatives;
use super::{Declined, Scan};
use crate::analysis::Analysed;
use crate::tuning::costs;
use crate::vector::parabix::{BitProgram, BitStream, Op};
use crate::vector::{ByteSet, Marks, is_ascii_without};

pub(crate) struct BitStreams {
    program: BitProgram,
    /// Set at the terminator of each selected line.
    selected: BitStream,
    /// Whether it can only read text with no byte above 127 and no `\r`.
    needs_ascii: bool,
    terminator: u8,
}

impl BitStreams {
    /// None when the terms are not of the right shape, or cost more than the DFA in lanes.
    pub(crate) fn new(analysed: &Analysed, formula: &Formula) -> Option<BitStreams> {
        let (terminator, mut program) = (analysed.terminator, BitProgram::new(analysed.terminator));
        let line_ends = program.add(Op::Class(ByteSet::one(terminator)));
        let limit = if analysed.tuning.is_forced { f32::MAX } else { costs::LANES };
        let mut builder =
            StreamsBuilder { analysed, program, line_ends, needs_ascii: false, limit };
        let selected = builder.formula(formula)?;
        Some(BitStreams {
            program: builder.program,
            selected,
            needs_ascii: builder.needs_ascii,
            terminator,
        })
    }
}

impl Scan for BitStreams {
    fn cost(&self, piece: &[u8]) -> Result<f32, Declined> {
        let suits = piece.len() >= costs::SHORTEST_FOR_STREAMS
            && (!self.needs_ascii || is_ascii_without(piece, b'\r'));
        suits.then(|| self.program.cost()).ok_or(Declined::Unsuited)
    }

    fn mark(&mut self, piece: &[u8], marks: &mut Marks, _: bool) -> Result<(), Declined> {
        self.cost(piece)?;
        self.program.run(piece, self.selected, marks.words_mut());
        // The program reads terminators past the end, and the first ends a line that lacks one.
        if marks.contains(piece.len()) && piece.last().is_some_and(|&last| last != self.terminator)
        {
            marks.insert(piece.len() - 1);
        }
        marks.remove_from(piece.len());
        Ok(())
    }
}

struct StreamsBuilder<'a> {
    analysed: &'a Analysed,
    program: BitProgram,
    line_ends: BitStream,
    needs_ascii: bool,
    limit: f32,
}

/// The bytes that take a transition, for each kind of previous character in [`Nfa::kinds`].
type Label = Vec<ByteSet>;

impl StreamsBuilder<'_> {
    fn formula(&mut self, formula: &Formula) -> Option<BitStream> {
        let stream = match formula {
            Formula::Term(_)
                if let Some([test]) = alternatives(self.analysed, formula).as_deref() =>
            {
                let others = ByteSet::ALL.without(ByteSet::one(self.analysed.terminator));
                let (starts, others) =
                    (self.program.add_literal(test.clone()), self.program.add(Op::Class(others)));
                let rest_of_line = self.program.add(Op::Extend(starts, others));
                self.program.add(Op::Follow(rest_of_line, 1, self.line_ends))
            }
            Formula::Term(_) => {
                self.term(&Nfa::explore(self.analysed, formula, costs::MOST_STATES_FOR_STREAMS)?)?
            }
            Formula::Not(inner) => {
                let inner = self.formula(inner)?;
                self.program.add(Op::Without(self.line_ends, inner))
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let op = if let Formula::And(_) = formula { Op::And } else { Op::Or };
                let parts =
                    parts.iter().map(|part| self.formula(part)).collect::<Option<Vec<_>>>()?;
                parts.into_iter().reduce(|all, part| self.program.add(op(all, part)))?
            }
        };
        (self.program.cost() < self.limit).then_some(stream)
    }

    fn term(&mut self, nfa: &Nfa) -> Option<BitStream> {
        // State 0 must be `Σ*AΣ*`, which is always active and so needs no stream.
        if nfa.start.len() != 1 || nfa.algebra.split(nfa.partials[0]).0 != Expr::ANYTHING {
            return None;
        }
        let labels = self.labels(nfa);
        let mut streams: Vec<Option<BitStream>> = vec![None; nfa.partials.len()];
        let mut waiting: Vec<usize> = (1..nfa.partials.len()).collect();
        let into = |to: usize| {
            labels.range((to, 0)..(to + 1, 0)).filter(move |((_, from), _)| *from != to)
        };
        while !waiting.is_empty() {
            let is_ready = |&to: &usize| into(to).all(|((_, from), _)| !waiting.contains(from));
            let to = waiting.remove(waiting.iter().position(is_ready)?);
            // Steps on the same condition share one shift.
            let mut sources: BTreeMap<BitStream, Option<BitStream>> = BTreeMap::new();
            for (&(_, from), label) in into(to) {
                match (self.condition(nfa, label), streams[from]) {
                    (Some(condition), Some(source)) => {
                        let shared = sources.entry(condition).or_default();
                        *shared = self.either(*shared, source);
                    }
                    (Some(condition), None) if from == 0 => {
                        streams[to] = self.either(streams[to], condition);
                    }
                    _ => {}
                }
            }
            for (condition, source) in sources {
                let arrived = self.program.add(Op::Follow(source?, 1, condition));
                streams[to] = self.either(streams[to], arrived);
            }
            if let (Some(arrived), Some(label)) = (streams[to], labels.get(&(to, to)))
                && let Some(staying) = self.condition(nfa, label)
            {
                streams[to] = Some(self.program.add(Op::Extend(arrived, staying)));
            }
        }

        let mut selected = None;
        for (number, &partial) in nfa.partials.iter().enumerate() {
            let accepts = |&before| {
                nfa.algebra.nullable(partial).contains(Place { before, after: Kind::Edge })
            };
            let end: ByteSet = ByteSet::one(self.analysed.terminator);
            let label: Label = nfa
                .kinds
                .iter()
                .map(|kind| if accepts(kind) { end } else { ByteSet::EMPTY })
                .collect();
            let accepted = match (self.condition(nfa, &label), streams[number]) {
                (Some(condition), Some(source)) => {
                    self.program.add(Op::Follow(source, 1, condition))
                }
                (Some(condition), None) if number == 0 => condition,
                _ => continue,
            };
            selected = self.either(selected, accepted);
        }
        Some(selected.unwrap_or_else(|| self.program.add(Op::Class(ByteSet::EMPTY))))
    }

    /// The label of each transition, keyed by its target and then its source.
    fn labels(&mut self, nfa: &Nfa) -> BTreeMap<(usize, usize), Label> {
        let (alphabet, count) = (&self.analysed.alphabet, self.analysed.alphabet.symbols().len());
        // If `\r` and all non-ASCII characters are one symbol that only takes self-loops, each of
        // their bytes can be read as that symbol, and the text need not be ASCII.
        let other = alphabet.read(b"\r", 0).0;
        let is_idle = alphabet.spelling() == Spelling::Characters
            && alphabet.intervals().all(|(_, last, symbol)| last < 0x80 || symbol == other)
            && nfa.kinds.len() == 1
            && nfa
                .steps
                .iter()
                .all(|&(from, context, to)| context != other.index() || nfa.partials[from] == to);
        self.needs_ascii |= !is_idle;

        let mut bytes = vec![ByteSet::EMPTY; count];
        for byte in (0..=255).filter(|&byte| byte != self.analysed.terminator) {
            let symbol = alphabet.read(&[byte], 0).0.index();
            bytes[symbol] = bytes[symbol].union(ByteSet::one(byte));
        }
        let mut labels = BTreeMap::new();
        for &(from, context, to) in &nfa.steps {
            let label = labels
                .entry((nfa.numbers[&to], from))
                .or_insert_with(|| vec![ByteSet::EMPTY; nfa.kinds.len()]);
            label[context / count] = label[context / count].union(bytes[context % count]);
        }
        labels
    }

    /// The bytes at which the step with `label` can be taken, if there can be any.
    fn condition(&mut self, nfa: &Nfa, label: &Label) -> Option<BitStream> {
        let (alphabet, terminator) = (&self.analysed.alphabet, self.analysed.terminator);
        let kind_of = |byte| {
            if byte == terminator {
                Kind::Edge
            } else {
                alphabet.kind_at_end(alphabet.read(&[byte], 0).0)
            }
        };
        let after = |byte| label[nfa.kinds.partition_point(|&kind| kind < kind_of(byte))];
        let mut condition = None;
        for (index, &set) in label.iter().enumerate() {
            let before: ByteSet = (0..0x80).filter(|&byte| after(byte) == set).collect();
            if set == ByteSet::EMPTY || before == ByteSet::EMPTY || label[..index].contains(&set) {
                continue;
            }
            let mut stream = self.program.add(Op::Class(set));
            if before.len() < 0x80 {
                let before = self.program.add(Op::Class(before));
                stream = self.program.add(Op::Follow(before, 1, stream));
            }
            condition = self.either(condition, stream);
        }
        condition
    }

    fn either(&mut self, so_far: Option<BitStream>, next: BitStream) -> Option<BitStream> {
        Some(so_far.map_or(next, |so_far| self.program.add(Op::Or(so_far, next))))
    }
}
