//! Programs over bit-parallel streams, as in Parabix (Cameron and others, PACT 2014).
//!
//! A stream has a bit for each byte of a text, so one operation on a word of it takes the same step
//! of an automaton at 64 positions.

use crate::tuning::costs;
use crate::vector::{self, ByteSet, ClassTest, Kernel, LiteralTest, Simd, WIDTH};

/// The text is taken in strips of this many words, so that all streams stay in the L1 cache.
/// [`extend`] needs a bit for each in one word.
const STRIP: usize = 56;

/// The index of a strip's first word. The padding before it aligns that word to a cache line.
const FIRST: usize = 8;
const END: usize = FIRST + STRIP;

/// The bytes read for a strip. A literal that starts in it may end after it.
const READ: usize = STRIP * WIDTH + LiteralTest::REACH;

/// A stream's words for one strip, right after its last word for the strip before.
type StripWords = [u64; END];

#[derive(Clone)]
#[repr(align(64))]
struct Strip(StripWords);

/// A stream of a [`BitProgram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BitStream(usize);

/// How a stream is made from the text and from earlier streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// Set at each byte that is in the set. The byte before the text counts as a terminator.
    Class(ByteSet),
    /// Set where the second stream is set and the first was set this many bytes earlier (1 to 63).
    Follow(BitStream, u32, BitStream),
    /// The first stream, continued through each run of the second that follows a set bit. This is
    /// Parabix's MatchStar.
    Extend(BitStream, BitStream),
    Or(BitStream, BitStream),
    And(BitStream, BitStream),
    Without(BitStream, BitStream),
    Not(BitStream),
    /// Where the literal with this number starts. See [`BitProgram::add_literal`].
    Literal(usize),
}

pub(crate) struct BitProgram {
    terminator: u8,
    ops: Vec<Op>,
    /// One for each class among the ops.
    tests: Vec<ClassTest>,
    literals: Vec<LiteralTest>,
    strips: Vec<Strip>,
    cost: f32,
}

impl BitProgram {
    pub(crate) fn new(terminator: u8) -> BitProgram {
        BitProgram {
            terminator,
            ops: Vec::new(),
            tests: Vec::new(),
            literals: Vec::new(),
            strips: Vec::new(),
            cost: 0.0,
        }
    }

    pub(crate) fn add(&mut self, mut op: Op) -> BitStream {
        if let Op::Class(set) = op
            && let Some(opposite) = self.find(Op::Class(ByteSet::ALL.without(set)))
        {
            op = Op::Not(opposite);
        }
        debug_assert!(!matches!(op, Op::Follow(_, 0 | 64.., _)), "a shift must stay within a word");
        self.find(op).unwrap_or_else(|| {
            if let Op::Class(set) = op {
                self.tests.push(ClassTest::new(set));
            }
            self.cost += match (op, self.tests.last()) {
                (Op::Class(_), Some(test)) => test.cost(),
                (Op::Literal(number), _) => self.literals[number].cost(),
                (Op::Extend(..), _) => costs::STREAM_EXTEND * vector::slowness(),
                _ => costs::STREAM_OPERATION * vector::slowness(),
            };
            self.ops.push(op);
            BitStream(self.ops.len() - 1)
        })
    }

    /// The stream of the places where a literal starts. It must not hold the terminator.
    pub(crate) fn add_literal(&mut self, test: LiteralTest) -> BitStream {
        self.literals.push(test);
        self.add(Op::Literal(self.literals.len() - 1))
    }

    fn find(&self, op: Op) -> Option<BitStream> {
        self.ops.iter().position(|known| *known == op).map(BitStream)
    }

    /// Processor cycles for each byte of text, roughly.
    pub(crate) fn cost(&self) -> f32 {
        self.cost
    }

    /// Makes `words` the stream `result` of `text` followed by terminators, up to the next whole word.
    pub(crate) fn run(&mut self, text: &[u8], result: BitStream, words: &mut Vec<u64>) {
        self.strips.resize(self.ops.len(), Strip([0; _]));
        for (index, op) in self.ops.iter().enumerate() {
            self.strips[index].0[END - 1] = match op {
                Op::Class(set) => u64::from(set.contains(self.terminator)) << 63,
                Op::Not(other) => !self.strips[other.0].0[END - 1] & 1 << 63,
                _ => 0,
            };
        }
        words.clear();
        vector::run(Run { program: self, text, result, words });
    }
}

struct Run<'a> {
    program: &'a mut BitProgram,
    text: &'a [u8],
    result: BitStream,
    words: &'a mut Vec<u64>,
}

impl Kernel for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for start in (0..=self.text.len()).step_by(STRIP * WIDTH) {
            let rest = &self.text[start..];
            let mut padded;
            let bytes = match rest.first_chunk() {
                Some(bytes) => bytes,
                None => {
                    padded = [self.program.terminator; READ];
                    padded[..rest.len()].copy_from_slice(rest);
                    &padded
                }
            };
            step(simd, self.program, bytes);
            self.words.extend_from_slice(&self.program.strips[self.result.0].0[FIRST..]);
        }
        self.words.truncate(self.text.len() / WIDTH + 1);
    }
}

#[inline(always)]
fn step(simd: impl Simd, program: &mut BitProgram, bytes: &[u8; READ]) {
    let (mut tests, mut ahead) = (program.tests.iter(), (0..STRIP * WIDTH).step_by(WIDTH));
    let share = STRIP.div_ceil(program.ops.len());
    for (index, op) in program.ops.iter().enumerate() {
        // Only class operations read the text, so the prefetches are spread over all operations to
        // keep memory busy.
        for at in ahead.by_ref().take(share) {
            vector::prefetch(bytes, at);
        }
        let (done, [Strip(target), ..]) = program.strips.split_at_mut(index) else { return };
        target[FIRST - 1] = target[END - 1];
        match *op {
            Op::Class(_) => {
                if let Some(test) = tests.next() {
                    test.classify(simd, bytes.as_chunks().0, &mut target[FIRST..]);
                }
            }
            Op::Follow(earlier, by, later) => {
                follow(target, &done[earlier.0].0, by, &done[later.0].0)
            }
            Op::Extend(markers, run) => extend(target, &done[markers.0].0, &done[run.0].0),
            Op::Or(a, b) => merge(target, &done[a.0].0, &done[b.0].0, |a, b| a | b),
            Op::And(a, b) => merge(target, &done[a.0].0, &done[b.0].0, |a, b| a & b),
            Op::Without(a, b) => merge(target, &done[a.0].0, &done[b.0].0, |a, b| a & !b),
            Op::Literal(number) => program.literals[number].mark(simd, bytes, &mut target[FIRST..]),
            Op::Not(a) => merge(target, &done[a.0].0, &done[a.0].0, |a, _| !a),
        }
    }
}

#[inline(always)]
fn follow(target: &mut StripWords, earlier: &StripWords, by: u32, later: &StripWords) {
    for word in FIRST..END {
        target[word] = (earlier[word] << by | earlier[word - 1] >> (64 - by)) & later[word];
    }
}

#[inline(always)]
fn extend(target: &mut StripWords, markers: &StripWords, run: &StripWords) {
    // Within a word, adding a marker to the run after it carries through the run and clears it.
    let (mut leaving, mut whole) = (target[FIRST - 1] >> 63, 0);
    for word in FIRST..END {
        let both = markers[word] | run[word];
        target[word] = markers[word] | both & !both.wrapping_add(markers[word]);
        leaving |= target[word] >> 63 << (word - FIRST + 1);
        whole |= u64::from(run[word] == u64::MAX) << (word - FIRST + 1);
    }
    // The same addition, with a bit for each word, propagates the carries between words.
    let both = leaving | whole;
    let entered = (leaving | both & !both.wrapping_add(leaving)) << 1;
    for word in FIRST..END {
        target[word] |= run[word] & !run[word].wrapping_add(entered >> (word - FIRST + 1) & 1);
    }
}

#[inline(always)]
fn merge(
    target: &mut StripWords,
    a: &StripWords,
    b: &StripWords,
    merged: impl Fn(u64, u64) -> u64,
) {
    for word in FIRST..END {
        target[word] = merged(a[word], b[word]);
    }
}
