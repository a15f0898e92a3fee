//! Looks for a chain with no rare byte, such as an address or a long word.
//!
//! Each byte set becomes a stream with a bit for each byte of the text. A stream of markers, set
//! where the chain so far ends, is then moved along by shifts, and through gaps by an addition.

use std::fmt;
use std::ops::Range;

use super::Filter;
use super::bytes::ByteSet;
use super::outline::Step;
use crate::marks::next_bit;
use crate::vector::{self, Kernel, Simd, WIDTH};

/// Cycles for each byte of the text: to make one stream, and for one pass over the markers.
const SET_COST: f32 = 0.09;
const PASS_COST: f32 = 0.02;

/// Longer text is one huge line, which is let through rather than given streams as large.
const LONGEST_PIECE: usize = 1 << 22;

/// A run has to be shorter than a word for the shifts to reach.
const LONGEST_RUN: usize = 32;

/// A pass over streams, named by their positions in [`Streams::streams`].
#[derive(Clone, Copy)]
enum Pass {
    /// `target = (earlier << by) & later`.
    Follow { target: usize, earlier: usize, by: u32, later: usize },
    /// `target = markers`, and on through every run of `set` that follows one.
    Gap { target: usize, markers: usize, set: usize },
}

pub(super) struct Streams {
    steps: Vec<Step>,
    /// For bytes below 128 and above: by low nibble, a bit for each high nibble.
    tables: Vec<[[u8; 16]; 2]>,
    passes: Vec<Pass>,
    result: usize,
    /// The sets' streams, then those that passes make. Each begins with a word of zeros.
    streams: Vec<Vec<u64>>,
}

impl Streams {
    /// `steps` begin with a byte, not a gap.
    pub(super) fn new(steps: &[Step]) -> Streams {
        let mut sets = Vec::new();
        steps.iter().for_each(|step| sets.extend(Some(step.set).filter(|set| !sets.contains(set))));
        let mut program = Program { passes: Vec::new(), runs: Vec::new(), streams: sets.len() + 2 };
        // The markers move back and forth between two streams.
        let other = |markers| if markers == sets.len() { markers + 1 } else { sets.len() };
        let mut markers = None;
        for run in steps
            .chunk_by(|a, b| (a.set, a.is_gap) == (b.set, b.is_gap))
            .flat_map(|run| run.chunks(LONGEST_RUN))
        {
            let set = sets.iter().position(|set| *set == run[0].set).unwrap_or_default();
            let Some(earlier) = markers else {
                markers = Some(program.run_of(set, run.len() as u32));
                continue;
            };
            let (target, by) = (other(earlier), run.len() as u32);
            let pass = match run[0].is_gap {
                true => Pass::Gap { target, markers: earlier, set },
                false => Pass::Follow { target, earlier, by, later: program.run_of(set, by) },
            };
            program.passes.push(pass);
            markers = Some(target);
        }
        Streams {
            steps: steps.to_vec(),
            tables: sets.into_iter().map(tables_of).collect(),
            passes: program.passes,
            result: markers.unwrap_or_default(),
            streams: vec![Vec::new(); program.streams],
        }
    }
}

struct Program {
    passes: Vec<Pass>,
    /// The set, the length and the stream of each run made so far.
    runs: Vec<(usize, u32, usize)>,
    streams: usize,
}

impl Program {
    /// The stream that is set at the end of `length` bytes of `set` in a row.
    fn run_of(&mut self, set: usize, length: u32) -> usize {
        if length == 1 {
            return set;
        }
        if let Some(known) = self.runs.iter().find(|run| (run.0, run.1) == (set, length)) {
            return known.2;
        }
        // Two runs of half the length, rounded up, that may overlap.
        let half = self.run_of(set, length.div_ceil(2));
        let target = self.streams;
        self.streams += 1;
        self.passes.push(Pass::Follow { target, earlier: half, by: length / 2, later: half });
        self.runs.push((set, length, target));
        target
    }
}

fn tables_of(set: ByteSet) -> [[u8; 16]; 2] {
    let mut tables = [[0; 16]; 2];
    set.members().for_each(|byte| {
        tables[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7)
    });
    tables
}

#[inline(always)]
fn classify<S: Simd, const HAS_HIGH: bool>(
    simd: S,
    tables: &[[u8; 16]; 2],
    chunks: &[[u8; WIDTH]],
    stream: &mut [u64],
) {
    let (low, high) = (simd.table(&tables[0]), simd.table(&tables[1]));
    let bit_of_nibble = simd.table(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
    for (word, chunk) in stream.iter_mut().zip(chunks) {
        let bytes = simd.load(chunk);
        let mut row = simd.look_up(low, bytes);
        if HAS_HIGH {
            row = simd.or(row, simd.look_up(high, simd.xor(bytes, simd.splat(0x80))));
        }
        let bit = simd.look_up(bit_of_nibble, simd.high_nibbles(bytes));
        *word = simd.bits(simd.equal(simd.and(row, bit), bit));
    }
}

#[inline(always)]
fn follow(target: &mut [u64], earlier: &[u64], by: u32, later: &[u64]) {
    for (((target, before), earlier), later) in
        target[1..].iter_mut().zip(earlier).zip(&earlier[1..]).zip(&later[1..])
    {
        *target = (earlier << by | before >> (64 - by)) & later;
    }
}

#[inline(always)]
fn gap(target: &mut [u64], markers: &[u64], set: &[u64]) {
    let mut last = 0;
    for ((target, &markers), &set) in target.iter_mut().zip(markers).zip(set) {
        // Adding a run's first bit to the run carries through it, flipping every bit on the way.
        let entered = (markers << 1 | last >> 63) & set;
        last = markers | entered | (entered.wrapping_add(set) ^ set) & set;
        *target = last;
    }
}

struct Lines<'a> {
    filter: &'a mut Streams,
    piece: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<usize>>,
}

impl Kernel for Lines<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let Streams { tables, passes, result, streams, .. } = self.filter;
        let (chunks, rest) = self.piece.as_chunks::<WIDTH>();
        let last = [vector::padded(rest)];
        for stream in streams.iter_mut() {
            stream.resize(chunks.len() + 2, 0);
        }
        for (tables, stream) in tables.iter().zip(streams.iter_mut()) {
            if tables[1] == [0; 16] {
                classify::<_, false>(simd, tables, chunks, &mut stream[1..]);
            } else {
                classify::<_, true>(simd, tables, chunks, &mut stream[1..]);
            }
            classify::<_, true>(simd, tables, &last, &mut stream[chunks.len() + 1..]);
        }
        for &pass in passes.iter() {
            let (Pass::Follow { target, .. } | Pass::Gap { target, .. }) = pass;
            let mut stream = std::mem::take(&mut streams[target]);
            match pass {
                Pass::Follow { earlier, by, later, .. } => {
                    follow(&mut stream, &streams[earlier], by, &streams[later])
                }
                Pass::Gap { markers, set, .. } => {
                    gap(&mut stream, &streams[markers], &streams[set])
                }
            }
            streams[target] = stream;
        }
        let mut from = 0;
        while let Some(at) = next_bit(&streams[*result][1..], from)
            && at < self.piece.len()
        {
            let line = vector::line_around(simd, self.piece, at, self.terminator);
            from = line.end;
            self.lines.push(line);
        }
    }
}

impl Filter for Streams {
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>) {
        if piece.len() <= LONGEST_PIECE {
            return vector::run(Lines { filter: self, piece, terminator, lines });
        }
        let mut start = 0;
        while start < piece.len() {
            lines.push(start..vector::line_end(piece, start, terminator));
            start = lines[lines.len() - 1].end;
        }
    }

    fn cost(&self) -> f32 {
        let passes =
            self.passes.iter().map(|pass| if let Pass::Gap { .. } = pass { 4.0 } else { 1.0 });
        (SET_COST * self.tables.len() as f32 + PASS_COST * passes.sum::<f32>()) * vector::slowness()
    }
}

impl fmt::Display for Streams {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs =
            self.steps.chunk_by(|a, b| (a.set, a.is_gap) == (b.set, b.is_gap)).map(|run| match run
                .len()
            {
                _ if run[0].is_gap => format!("{}*", run[0].set),
                1 => run[0].set.to_string(),
                length => format!("{}{{{length}}}", run[0].set),
            });
        write!(out, "`{}` by bit streams", runs.collect::<String>())
    }
}
