//! Programs over bit-parallel streams, as in Parabix (Cameron and others, PACT 2014).
//!
//! A stream has a bit for each byte of a text, so one operation on a word of it takes the same step
//! of an automaton at 64 positions.

use crate::byte_set::ByteSet;
use crate::vector::{self, Kernel, Simd, WIDTH};

/// The text is taken in strips of this many words, so that all streams stay in the L1 cache.
const STRIP: usize = 32;

/// A stream's words for one strip, after its last word for the strip before.
type Strip = [u64; STRIP + 1];

/// A stream of a [`BitProgram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stream(usize);

/// How a stream is made from the text and from earlier streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// The bytes in the set. The text is taken to follow the terminator.
    Class(ByteSet),
    /// Set where the second stream is set and the first was set this many bytes earlier (1 to 63).
    Follow(Stream, u32, Stream),
    /// The first stream, continued through each run of the second that follows a set bit. This is
    /// Parabix's MatchStar.
    Extend(Stream, Stream),
    Or(Stream, Stream),
    And(Stream, Stream),
    Without(Stream, Stream),
}

/// A test for the bytes of a class, in as few instructions as it allows.
#[derive(Clone, Copy)]
enum Test {
    Is(u8),
    IsNot(u8),
    /// Bitmaps for the bytes below 128 and, if there are any, for those above. The low nibble
    /// picks an entry and the high nibble a bit of it.
    Table([u8; 16], Option<[u8; 16]>),
}

impl Test {
    fn new(set: ByteSet) -> Test {
        let only = |set: ByteSet| set.members().next().filter(|_| set.len() == 1);
        let mut tables = [[0; 16]; 2];
        set.members().for_each(|byte| {
            tables[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7)
        });
        let table = Test::Table(tables[0], Some(tables[1]).filter(|high| *high != [0; 16]));
        only(set)
            .map(Test::Is)
            .or(only(ByteSet::ALL.without(set)).map(Test::IsNot))
            .unwrap_or(table)
    }
}

pub(crate) struct BitProgram {
    terminator: u8,
    ops: Vec<Op>,
    /// One for each class among the ops.
    tests: Vec<Test>,
    strips: Vec<Strip>,
    cost: f32,
}

impl BitProgram {
    pub(crate) fn new(terminator: u8) -> BitProgram {
        BitProgram { terminator, ops: Vec::new(), tests: Vec::new(), strips: Vec::new(), cost: 0.0 }
    }

    pub(crate) fn add(&mut self, op: Op) -> Stream {
        debug_assert!(!matches!(op, Op::Follow(_, 0 | 64.., _)), "a shift must stay within a word");
        Stream(self.ops.iter().position(|known| *known == op).unwrap_or_else(|| {
            if let Op::Class(set) = op {
                self.tests.push(Test::new(set));
            }
            self.cost += match (op, self.tests.last()) {
                (Op::Class(_), Some(Test::Table(..))) => 0.11 * vector::look_up_slowness(),
                (Op::Class(_), _) => 0.05 * vector::slowness(),
                (Op::Extend(..), _) => 0.07 * vector::slowness(),
                _ => 0.015 * vector::slowness(),
            };
            self.ops.push(op);
            self.ops.len() - 1
        }))
    }

    /// Processor cycles for each byte of text, roughly.
    pub(crate) fn cost(&self) -> f32 {
        self.cost
    }

    /// Makes `words` the stream `result` of `text` followed by terminators, up to the next whole word.
    pub(crate) fn run(&mut self, text: &[u8], result: Stream, words: &mut Vec<u64>) {
        self.strips.resize(self.ops.len(), [0; _]);
        for (op, strip) in self.ops.iter().zip(&mut self.strips) {
            strip[STRIP] =
                u64::from(matches!(op, Op::Class(set) if set.contains(self.terminator))) << 63;
        }
        words.clear();
        vector::run(Run { program: self, text, result, words });
    }
}

struct Run<'a> {
    program: &'a mut BitProgram,
    text: &'a [u8],
    result: Stream,
    words: &'a mut Vec<u64>,
}

impl Kernel for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (whole, rest) = self.text.as_chunks::<{ STRIP * WIDTH }>();
        let mut last = [self.program.terminator; STRIP * WIDTH];
        last[..rest.len()].copy_from_slice(rest);
        for bytes in whole.iter().chain([&last]) {
            step(simd, self.program, bytes);
            self.words.extend_from_slice(&self.program.strips[self.result.0][1..]);
        }
        self.words.truncate(self.text.len() / WIDTH + 1);
    }
}

#[inline(always)]
fn step(simd: impl Simd, program: &mut BitProgram, bytes: &[u8; STRIP * WIDTH]) {
    let mut tests = program.tests.iter();
    for (index, op) in program.ops.iter().enumerate() {
        let (done, [target, ..]) = program.strips.split_at_mut(index) else { return };
        target[0] = target[STRIP];
        match *op {
            Op::Class(_) => {
                if let Some(test) = tests.next() {
                    classify(simd, test, bytes, target);
                }
            }
            Op::Follow(earlier, by, later) => follow(target, &done[earlier.0], by, &done[later.0]),
            Op::Extend(markers, run) => extend(target, &done[markers.0], &done[run.0]),
            Op::Or(a, b) => merge(target, &done[a.0], &done[b.0], |a, b| a | b),
            Op::And(a, b) => merge(target, &done[a.0], &done[b.0], |a, b| a & b),
            Op::Without(a, b) => merge(target, &done[a.0], &done[b.0], |a, b| a & !b),
        }
    }
}

#[inline(always)]
fn classify(simd: impl Simd, test: &Test, bytes: &[u8; STRIP * WIDTH], target: &mut Strip) {
    let words = target[1..].iter_mut().zip(bytes.as_chunks().0);
    let bit_of_nibble = simd.table(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
    match test {
        Test::Is(byte) => {
            for (word, chunk) in words {
                *word = simd.bits(simd.equal(simd.load(chunk), simd.splat(*byte)));
            }
        }
        Test::IsNot(byte) => {
            for (word, chunk) in words {
                *word = !simd.bits(simd.equal(simd.load(chunk), simd.splat(*byte)));
            }
        }
        Test::Table(low, None) => {
            let low = simd.table(low);
            for (word, chunk) in words {
                let bit = simd.look_up(bit_of_nibble, simd.high_nibbles(simd.load(chunk)));
                *word =
                    simd.bits(simd.equal(simd.and(simd.look_up(low, simd.load(chunk)), bit), bit));
            }
        }
        Test::Table(low, Some(high)) => {
            let (low, high) = (simd.table(low), simd.table(high));
            for (word, chunk) in words {
                let bytes = simd.load(chunk);
                let row = simd.or(
                    simd.look_up(low, bytes),
                    simd.look_up(high, simd.xor(bytes, simd.splat(0x80))),
                );
                let bit = simd.look_up(bit_of_nibble, simd.high_nibbles(bytes));
                *word = simd.bits(simd.equal(simd.and(row, bit), bit));
            }
        }
    }
}

#[inline(always)]
fn follow(target: &mut Strip, earlier: &Strip, by: u32, later: &Strip) {
    for word in 1..STRIP + 1 {
        target[word] = (earlier[word] << by | earlier[word - 1] >> (64 - by)) & later[word];
    }
}

#[inline(always)]
fn extend(target: &mut Strip, markers: &Strip, run: &Strip) {
    // Within a word, adding a marker to the run after it carries through the run and clears it.
    let (mut leaving, mut whole) = (target[0] >> 63, 0);
    for word in 1..STRIP + 1 {
        let both = markers[word] | run[word];
        target[word] = markers[word] | both & !both.wrapping_add(markers[word]);
        leaving |= target[word] >> 63 << word;
        whole |= u64::from(run[word] == u64::MAX) << word;
    }
    // The same sum, with a bit for each word, says which words are left in the middle of a run.
    let both = leaving | whole;
    let entered = (leaving | both & !both.wrapping_add(leaving)) << 1;
    for word in 1..STRIP + 1 {
        target[word] |= run[word] & !run[word].wrapping_add(entered >> word & 1);
    }
}

#[inline(always)]
fn merge(target: &mut Strip, a: &Strip, b: &Strip, merged: impl Fn(u64, u64) -> u64) {
    for word in 1..STRIP + 1 {
        target[word] = merged(a[word], b[word]);
    }
}
