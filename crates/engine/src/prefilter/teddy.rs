//! Looks for any of a few dozen windows at once: Teddy (see [`crate::vector::teddy`]) finds the
//! hits, and each is compared with the windows of its buckets.

use std::fmt;
use std::ops::Range;

use super::Filter;
use super::rare_bytes::Probe;
use crate::literals::word_at;
use crate::vector::teddy::{Buckets, Shape, Teddy};
use crate::vector::{ByteSet, Frequencies, WIDTH, line_end, line_start};

/// With more, eight buckets let too much pass.
pub(super) const MOST_WINDOWS: usize = 64;

/// Cycles for a hit of Teddy's, whether a window is there or not.
const HIT_COST: f32 = 60.0;

struct Window {
    /// A masked comparison of the first eight bytes, which rules out most hits.
    mask: u64,
    value: u64,
    sets: Vec<ByteSet>,
}

impl Window {
    fn new(sets: &[ByteSet]) -> Window {
        let (mut mask, mut value) = (0, 0);
        for (offset, &set) in sets.iter().enumerate().take(8) {
            let probe = Probe::new(offset, set);
            mask |= u64::from(probe.mask) << (8 * offset);
            value |= u64::from(probe.value) << (8 * offset);
        }
        Window { mask, value, sets: sets.to_vec() }
    }
}

pub(super) struct AnyWindow {
    teddy: Teddy,
    buckets: Vec<Vec<Window>>,
    cost: f32,
}

impl AnyWindow {
    /// Builds the search with the shape of Teddy that costs least on `sample`. None if there are
    /// too many windows, or one is empty.
    pub(super) fn new(
        windows: &[Vec<ByteSet>],
        sample: &[u8],
        frequencies: &Frequencies,
    ) -> Option<AnyWindow> {
        if windows.len() > MOST_WINDOWS || windows.iter().any(Vec::is_empty) {
            return None;
        }
        let buckets = Buckets::new(windows, frequencies);
        let mut best: Option<(f32, Teddy)> = None;
        for shape in Shape::ALL {
            let least = best.as_ref().map_or(f32::MAX, |best| best.0);
            if shape.cost() >= least {
                break;
            }
            let (teddy, mut hits, mut from) = (buckets.teddy(shape), 0, 0);
            while let Some((base, bits)) = teddy.next(sample, from) {
                (hits, from) = (hits + bits.count_ones(), base + WIDTH);
            }
            let cost = shape.cost() + HIT_COST * hits as f32 / sample.len().max(1) as f32;
            if cost < least {
                best = Some((cost, teddy));
            }
        }
        best.map(|(cost, teddy)| AnyWindow::with(teddy, cost, windows, &buckets))
    }

    pub(super) fn with(
        teddy: Teddy,
        cost: f32,
        windows: &[Vec<ByteSet>],
        buckets: &Buckets,
    ) -> AnyWindow {
        let of_bucket =
            |members: &Vec<usize>| members.iter().map(|&it| Window::new(&windows[it])).collect();
        AnyWindow { teddy, buckets: buckets.members.iter().map(of_bucket).collect(), cost }
    }

    /// The first position from `from` on where a window starts.
    #[inline]
    pub(super) fn find(&self, text: &[u8], mut from: usize) -> Option<usize> {
        loop {
            let (base, mut hits) = self.teddy.next(text, from)?;
            while hits != 0 {
                let at = base + hits.trailing_zeros() as usize;
                if self.is_at(text, at) {
                    return Some(at);
                }
                hits &= hits - 1;
            }
            from = base + WIDTH;
        }
    }

    #[inline]
    fn is_at(&self, text: &[u8], at: usize) -> bool {
        let (mut buckets, first) = (self.teddy.buckets_at(text, at), word_at(text, at));
        let fits = |window: &Window| {
            first & window.mask == window.value
                && window.sets.len() <= text.len() - at
                && window.sets.iter().zip(&text[at..]).all(|(set, &byte)| set.contains(byte))
        };
        while buckets != 0 {
            if self.buckets[buckets.trailing_zeros() as usize].iter().any(fits) {
                return true;
            }
            buckets &= buckets - 1;
        }
        false
    }
}

impl Filter for AnyWindow {
    fn find_lines(&mut self, piece: &[u8], terminator: u8, lines: &mut Vec<Range<usize>>) {
        let mut from = 0;
        while let Some(at) = self.find(piece, from) {
            from = line_end(piece, at, terminator);
            lines.push(line_start(piece, at, terminator)..from);
        }
    }

    fn passes(&mut self, line: &[u8], _: u8) -> bool {
        self.find(line, 0).is_some()
    }

    fn cost(&self) -> f32 {
        self.cost
    }
}

impl fmt::Display for AnyWindow {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "any of {} literals by Teddy", self.buckets.iter().map(Vec::len).sum::<usize>())
    }
}
