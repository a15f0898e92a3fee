//! Finds the lines that have a hit.

use std::fmt;
use std::ops::Range;

use super::{HitTest, Needles, RareBytes, Scratch, ShapeFilter};
use crate::vector::{line_end, line_start};

/// One way to look for something within a line.
pub(crate) enum LineFilter {
    Needles(Needles),
    /// Finds hits by rare bytes, and tests each.
    Verified(Box<RareBytes>, HitTest),
    Shape(ShapeFilter),
}

impl LineFilter {
    pub(crate) fn of_probes(probes: RareBytes) -> LineFilter {
        LineFilter::Needles(Needles::One(Box::new(probes)))
    }

    /// Appends, in order, each line of `piece` that has a hit.
    pub(crate) fn find_lines(
        &mut self,
        piece: &[u8],
        terminator: u8,
        lines: &mut Vec<Range<usize>>,
    ) {
        match self {
            LineFilter::Needles(Needles::One(probes)) => {
                probes.find_lines(None, piece, terminator, lines)
            }
            LineFilter::Verified(probes, test) => {
                probes.find_lines(Some(test), piece, terminator, lines)
            }
            LineFilter::Shape(shape) => shape.find_lines(piece, terminator, lines),
            LineFilter::Needles(needles) => {
                let (mut from, mut scratch) = (0, Scratch::default());
                while let Some(hit) = needles.find(piece, from, &mut scratch) {
                    from = line_end(piece, hit.start, terminator);
                    lines.push(line_start(piece, hit.start, terminator)..from);
                }
            }
        }
    }

    /// Whether [`LineFilter::find_lines`] would give `line`.
    pub(crate) fn passes(&mut self, line: &[u8], terminator: u8) -> bool {
        if let LineFilter::Needles(needles) = self {
            return needles.first(line, 0).is_some();
        }
        let mut lines = Vec::new();
        self.find_lines(line, terminator, &mut lines);
        !lines.is_empty()
    }

    /// Processor cycles for each byte looked through, roughly.
    pub(crate) fn cost(&self) -> f32 {
        match self {
            LineFilter::Needles(needles) => needles.cost(),
            LineFilter::Verified(probes, test) => probes.cost() + probes.chance * test.cost(),
            LineFilter::Shape(shape) => shape.cost(),
        }
    }
}

impl fmt::Display for LineFilter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LineFilter::Needles(needles) => needles.fmt(out),
            LineFilter::Verified(probes, _) => probes.fmt(out),
            LineFilter::Shape(shape) => shape.fmt(out),
        }
    }
}
