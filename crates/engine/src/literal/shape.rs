//! A prefilter on bit-parallel streams (see [`crate::vector::parabix`]), for a chain that has no rare
//! byte but a rare shape, such as an IP address or a long word.

use std::fmt;
use std::ops::Range;

use super::Step;
use crate::tuning::costs;
use crate::vector::parabix::{BitProgram, BitStream, Op};
use crate::vector::{self, Kernel, Marks, Simd};

/// A run has to be shorter than a word for a shift to reach over it.
const LONGEST_RUN: usize = 32;

pub(crate) struct ShapeFilter {
    steps: Vec<Step>,
    program: BitProgram,
    /// Set where the chain ends.
    result: BitStream,
    ends: Marks,
}

fn runs(steps: &[Step]) -> impl Iterator<Item = &[Step]> {
    steps.chunk_by(|a, b| (a.set, a.is_gap) == (b.set, b.is_gap))
}

/// The stream that is set at the end of `length` bytes of `class` in a row.
fn run_of(program: &mut BitProgram, class: BitStream, length: u32) -> BitStream {
    if length == 1 {
        return class;
    }
    // Two runs of half the length, rounded up, that may overlap.
    let half = run_of(program, class, length.div_ceil(2));
    program.add(Op::Follow(half, length / 2, half))
}

impl ShapeFilter {
    /// The first of `steps` must not be a gap.
    pub(crate) fn new(steps: &[Step], terminator: u8) -> ShapeFilter {
        let mut program = BitProgram::new(terminator);
        let mut result = program.add(Op::Class(steps[0].set));
        for (index, run) in runs(steps).flat_map(|run| run.chunks(LONGEST_RUN)).enumerate() {
            let (class, length) = (program.add(Op::Class(run[0].set)), run.len() as u32);
            result = if run[0].is_gap {
                program.add(Op::Extend(result, class))
            } else {
                let whole_run = run_of(&mut program, class, length);
                if index == 0 {
                    whole_run
                } else {
                    program.add(Op::Follow(result, length, whole_run))
                }
            };
        }
        ShapeFilter { steps: steps.to_vec(), program, result, ends: Marks::default() }
    }

    /// Appends, in order, each line of `piece` that has the chain.
    pub(super) fn find_lines(
        &mut self,
        piece: &[u8],
        terminator: u8,
        lines: &mut Vec<Range<usize>>,
    ) {
        self.program.run(piece, self.result, self.ends.words_mut());
        vector::run(ListLines { ends: &self.ends, piece, terminator, lines });
    }

    /// Processor cycles for each byte, roughly.
    pub(super) fn cost(&self) -> f32 {
        self.program.cost() + costs::SHAPE_MARKS
    }
}

struct ListLines<'a> {
    ends: &'a Marks,
    piece: &'a [u8],
    terminator: u8,
    lines: &'a mut Vec<Range<usize>>,
}

impl Kernel for ListLines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut from = 0;
        while let Some(at) = self.ends.next(from)
            && at < self.piece.len()
        {
            let line = vector::line_around(simd, self.piece, at, self.terminator);
            from = line.end;
            self.lines.push(line);
        }
    }
}

impl fmt::Display for ShapeFilter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = runs(&self.steps).map(|run| match run.len() {
            _ if run[0].is_gap => format!("{}*", run[0].set),
            1 => run[0].set.to_string(),
            length => format!("{}{{{length}}}", run[0].set),
        });
        write!(out, "`{}` by bit streams", runs.collect::<String>())
    }
}
