//! Finding any of some strings, from one to millions: [`Needles`].
//!
//! `steps` spells what a match requires as bytes. `rare_bytes`, `any_window`, `class_run` and `many`
//! are the ways to look for that, and `hit_test` checks a hit further. `lines` turns their hits into
//! lines, and `starts` into the places where a match may start. `rules` reduces a term of many
//! alternatives to literals.

mod any_window;
mod class_run;
mod hit_test;
mod lines;
mod many;
mod pending;
mod rare_bytes;
mod rules;
mod shape;
mod starts;
mod steps;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use memchr::arch::all::packedpair::HeuristicFrequencyRank;
use memchr::memmem;

use crate::tuning::costs;
use crate::vector::{ByteSet, Sample, WIDTH};
use any_window::AnyWindow;
use class_run::ClassRun;
pub(crate) use hit_test::HitTest;
pub(crate) use lines::LineFilter;
pub(crate) use many::cases;
use many::{LiteralSearcher, LiteralSet};
use pending::Pending;
pub(crate) use rare_bytes::RareBytes;
pub(crate) use rules::{Check, Rules};
pub(crate) use shape::ShapeFilter;
pub(crate) use starts::{StartCursor, StartFilter};
pub(crate) use steps::{Spelled, Step, Window, exceptions_of, rarest_windows};

/// A search for any of some *windows*, each a fixed-length sequence of byte sets. It never changes,
/// so threads can share it. What it remembers of a text is in a [`Scratch`].
pub(crate) enum Needles {
    /// So many bytes of one set in a row.
    Run(ClassRun),
    /// One window, by its rarest bytes. It may also hit where bytes like the window's are.
    One(Box<RareBytes>),
    /// One string, of any length.
    String(Box<memmem::Finder<'static>>),
    /// Up to a few dozen windows.
    Few(Box<AnyWindow>),
    /// Any number of strings.
    Many(Arc<LiteralSet>),
}

/// What one search for some [`Needles`] has found ahead in its text.
#[derive(Default)]
pub(crate) struct Scratch {
    pending: Pending,
    many: Option<Box<LiteralSearcher>>,
}

impl Scratch {
    /// Starts on a new text, which every later search must be given.
    #[inline(always)]
    pub(crate) fn begin(&mut self) {
        self.pending = Pending::default();
        self.many.iter_mut().for_each(|searcher| searcher.begin());
    }

    /// For [`Needles::Many`], the number and the end of each string that starts at the last hit.
    #[inline]
    pub(crate) fn hits(&self) -> &[(usize, usize)] {
        self.many.as_ref().map_or(&[], |searcher| &searcher.hits)
    }
}

impl Needles {
    /// A search whose hits are just the occurrences of `literals`, which are few and not empty.
    pub(crate) fn exact(literals: &[Vec<ByteSet>], sample: &Sample) -> Needles {
        if literals.iter().all(|literal| literal.len() == 1) {
            let bytes = literals.iter().fold(ByteSet::EMPTY, |all, it| all.union(it[0]));
            return Needles::byte_of(bytes);
        }
        if let [only] = literals
            && let needles = Needles::one(only, sample)
            && !matches!(&needles, Needles::One(probes) if !probes.is_exact_for(only))
        {
            return needles;
        }
        Needles::few(literals, sample)
    }

    /// A search for `window` that suits short texts too.
    fn one(window: &[ByteSet], sample: &Sample) -> Needles {
        if let [only] = window {
            return Needles::byte_of(*only);
        }
        let is_long = sample.is_from_input && sample.text_length >= costs::SHORTEST_FOR_PROBES;
        if (is_long && window.len() <= WIDTH) || window.iter().any(|set| set.len() != 1) {
            return Needles::One(Box::new(RareBytes::new(window.iter().copied(), sample)));
        }
        let string: Vec<u8> = window.iter().flat_map(|set| set.members()).collect();
        let finder = memmem::FinderBuilder::new().build_forward_with_ranker(sample, &string);
        Needles::String(Box::new(finder.into_owned()))
    }

    /// A search by Teddy for `windows`, none of which is empty.
    pub(crate) fn few(windows: &[Vec<ByteSet>], sample: &Sample) -> Needles {
        Needles::Few(Box::new(AnyWindow::new(windows, sample)))
    }

    /// A search for any one of `bytes`.
    pub(crate) fn byte_of(bytes: ByteSet) -> Needles {
        Needles::Run(ClassRun::new(bytes, 1))
    }

    /// The leftmost hit from `from` on. Of several there, it is the window that was listed first, or
    /// for [`Needles::Many`] the shortest.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        text: &[u8],
        from: usize,
        scratch: &mut Scratch,
    ) -> Option<Range<usize>> {
        // As one range, the results would meet in memory, and the load from there stalls on the stores.
        let ends = |hit: Range<usize>| (hit.start, hit.end);
        let (start, end) = match self {
            Needles::Run(run) => ends(run.find(text, from, &mut scratch.pending)?),
            Needles::One(probes) => probes.find(text, from).map(|at| (at, at + probes.len()))?,
            Needles::String(finder) => {
                let start = from + finder.find(text.get(from..)?)?;
                (start, start + finder.needle().len())
            }
            Needles::Few(windows) => ends(windows.find(text, from, &mut scratch.pending)?),
            Needles::Many(set) => {
                let searcher = scratch.many.get_or_insert_with(|| LiteralSearcher::new(set));
                ends(searcher.find(text, from)?)
            }
        };
        Some(start..end)
    }

    /// [`Needles::find`] for a search that is not continued.
    #[inline(never)]
    pub(crate) fn first(&self, text: &[u8], from: usize) -> Option<Range<usize>> {
        self.find(text, from, &mut Scratch::default())
    }

    /// Processor cycles for each byte of text like the sample that it was made for, roughly.
    pub(crate) fn cost(&self) -> f32 {
        match self {
            Needles::Run(run) => run.cost(),
            Needles::One(probes) => probes.cost(),
            Needles::String(_) => costs::PROBES_PASS + 2.0 * costs::PROBE,
            Needles::Few(windows) => windows.cost,
            Needles::Many(_) => costs::MANY_LITERALS,
        }
    }
}

impl fmt::Display for Needles {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Needles::Run(run) => run.fmt(out),
            Needles::One(probes) => probes.fmt(out),
            Needles::String(finder) => write!(out, "`{}`", finder.needle().escape_ascii()),
            Needles::Few(windows) => write!(out, "any of {} literals by Teddy", windows.len()),
            Needles::Many(set) => write!(out, "any of {} literals by hashing or Teddy", set.len()),
        }
    }
}

impl HeuristicFrequencyRank for Sample<'_> {
    fn rank(&self, byte: u8) -> u8 {
        (self.seen(ByteSet::one(byte)).sqrt() * 255.0) as u8
    }
}
