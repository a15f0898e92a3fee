//! Antimirov's NFA simulated bit-parallel, as in Shift-And (Baeza-Yates and Gonnet, 1992): the
//! fallback for a pattern with few NFA states and very many DFA states.
//!
//! The active states are the bits of a few words. They are numbered so that most transitions lead
//! to the next number or stay, and those are taken all at once by a shift and two masks. The others
//! are listed, like the exceptions of Hyperscan's LimEx.

use std::sync::Arc;

use xgrep_algebra::{Expr, Kind, Place};
use xgrep_syntax::Formula;

use super::antimirov::Nfa;
use super::{Declined, Scan};
use crate::analysis::Analysed;
use crate::vector::{Marks, line_end};

/// As many as the widest [`ShiftAnd`] has bits.
const MOST_PARTIALS: usize = 1024;

/// None if the NFA has too many states.
pub(crate) fn new(analysed: &Arc<Analysed>, formula: &Formula) -> Option<Box<dyn Scan>> {
    let nfa = Nfa::explore(analysed, formula, MOST_PARTIALS)?;
    Some(match nfa.partials.len() {
        0..=64 => Box::new(ShiftAnd::<1>::new(analysed, &nfa)),
        65..=256 => Box::new(ShiftAnd::<4>::new(analysed, &nfa)),
        _ => Box::new(ShiftAnd::<16>::new(analysed, &nfa)),
    })
}

type Bits<const WORDS: usize> = [u64; WORDS];

fn insert<const WORDS: usize>(bits: &mut Bits<WORDS>, number: usize) {
    bits[number / 64] |= 1 << (number % 64);
}

/// The steps of every partial derivative in one context.
#[derive(Clone)]
struct Steps<const WORDS: usize> {
    /// The states entered from the leading `Σ*`, which is always active.
    always: Bits<WORDS>,
    stay: Bits<WORDS>,
    advance: Bits<WORDS>,
    /// The states with other transitions, which `jumps` lists.
    jump: Bits<WORDS>,
    jumps: Vec<(usize, Bits<WORDS>)>,
    /// The offset in `contexts` for the next step, which depends on this symbol's kind.
    next_contexts: usize,
}

struct ShiftAnd<const WORDS: usize> {
    analysed: Arc<Analysed>,
    start: Bits<WORDS>,
    contexts: Vec<Steps<WORDS>>,
    /// For each kind of last character, the states that accept at the end of a line.
    accepting: Vec<Bits<WORDS>>,
}

impl<const WORDS: usize> ShiftAnd<WORDS> {
    fn new(analysed: &Arc<Analysed>, nfa: &Nfa) -> ShiftAnd<WORDS> {
        let (alphabet, none) = (&analysed.alphabet, [0; WORDS]);
        let symbols = alphabet.symbols();
        let empty_steps = |symbol| {
            let kind = nfa.kinds.partition_point(|&kind| kind < alphabet.kind_at_end(symbol));
            Steps {
                always: none,
                stay: none,
                advance: none,
                jump: none,
                jumps: Vec::new(),
                next_contexts: kind * symbols.len(),
            }
        };
        let mut contexts: Vec<_> =
            nfa.kinds.iter().flat_map(|_| symbols.clone().map(empty_steps)).collect();
        let is_lasting = |partial: &Expr| {
            nfa.algebra.split(*partial).0 == Expr::ANYTHING && nfa.start.contains(partial)
        };
        for &(from, context, next) in &nfa.steps {
            let (steps, to) = (&mut contexts[context], nfa.numbers[&next]);
            if is_lasting(&nfa.partials[from]) {
                insert(&mut steps.always, to);
            } else if to == from {
                insert(&mut steps.stay, from);
            } else if to == from + 1 {
                insert(&mut steps.advance, from);
            } else {
                insert(&mut steps.jump, from);
                if steps.jumps.last().is_none_or(|jump| jump.0 != from) {
                    steps.jumps.push((from, none));
                }
                steps.jumps.last_mut().into_iter().for_each(|jump| insert(&mut jump.1, to));
            }
        }
        let those = |test: &dyn Fn(Expr) -> bool| {
            let mut bits = none;
            (0..nfa.partials.len())
                .filter(|&number| test(nfa.partials[number]))
                .for_each(|number| insert(&mut bits, number));
            bits
        };
        let accepting = |&before| {
            those(&|partial| {
                nfa.algebra.nullable(partial).contains(Place { before, after: Kind::Edge })
            })
        };
        ShiftAnd {
            analysed: analysed.clone(),
            start: those(&|partial| nfa.start.contains(&partial)),
            contexts,
            accepting: nfa.kinds.iter().map(accepting).collect(),
        }
    }

    /// `line` may end in its terminator; `length` does not count that.
    fn selects(&self, line: &[u8], length: usize) -> bool {
        let alphabet = &self.analysed.alphabet;
        let (mut set, mut contexts, mut at) = (self.start, 0, 0);
        while at < length {
            let (symbol, width) = alphabet.read(line, at);
            let steps = &self.contexts[contexts + symbol.index()];
            let (mut next, mut carry, mut jumping) = (steps.always, 0, 0);
            for word in 0..WORDS {
                let advancing = set[word] & steps.advance[word];
                next[word] |= set[word] & steps.stay[word] | advancing << 1 | carry;
                carry = advancing >> 63;
                jumping |= set[word] & steps.jump[word];
            }
            if jumping != 0 {
                for (_, targets) in
                    steps.jumps.iter().filter(|(from, _)| set[from / 64] >> (from % 64) & 1 == 1)
                {
                    (0..WORDS).for_each(|word| next[word] |= targets[word]);
                }
            }
            (set, contexts, at) = (next, steps.next_contexts, at + width);
        }
        set.iter()
            .zip(&self.accepting[contexts / alphabet.symbols().len()])
            .any(|(set, accepting)| set & accepting != 0)
    }
}

impl<const WORDS: usize> Scan for ShiftAnd<WORDS> {
    fn mark(&mut self, piece: &[u8], marks: &mut Marks, _: bool) -> Result<(), Declined> {
        marks.reset(piece.len());
        let (terminator, mut start) = (self.analysed.terminator, 0);
        while start < piece.len() {
            let end = line_end(piece, start, terminator);
            if self.selects(
                &piece[start..end],
                end - start - usize::from(piece[end - 1] == terminator),
            ) {
                marks.insert(end - 1);
            }
            start = end;
        }
        Ok(())
    }
}
