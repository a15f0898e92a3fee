//! The matches on a reported line, and the line with its matches replaced.

use std::ops::ControlFlow;

use xgrep_engine::lines::{Match, Matcher, Replacement, Shown};
use xgrep_search::Line;

/// The matches in a text. They are found anew on each walk, so that a line with millions of
/// them costs no memory.
pub(crate) enum Matches<'a> {
    Live(&'a mut Matcher, &'a [u8]),
    /// Known matches, whose places are `shift` more than those in the text.
    Listed {
        matches: &'a [Match],
        shift: usize,
        length: usize,
    },
}

impl<'a> Matches<'a> {
    pub(crate) const NONE: Matches<'static> = Matches::Listed { matches: &[], shift: 0, length: 0 };

    /// A line has matches if it is selected, or under inversion if it is not.
    pub(crate) fn of(line: &Line<'a>, invert: bool, matcher: &'a mut Matcher) -> Matches<'a> {
        match line.matches {
            _ if line.selected == invert => Matches::NONE,
            Some(matches) => {
                Matches::Listed { matches, shift: line.range.start, length: line.range.len() }
            }
            None => Matches::Live(matcher, line.bytes()),
        }
    }

    pub(crate) fn listed(matches: &'a [Match]) -> Matches<'a> {
        Matches::Listed { matches, shift: 0, length: usize::MAX }
    }

    #[inline]
    pub(crate) fn walk(&mut self, shown: Shown, mut each: impl FnMut(Match) -> ControlFlow<()>) {
        match self {
            // As in ripgrep, a line with no terminator shows no empty match at its end.
            Matches::Live(matcher, text) => matcher.matches(text, shown, |found| {
                if found.start < text.len() { each(found) } else { ControlFlow::Break(()) }
            }),
            Matches::Listed { matches, shift, length } => {
                let place = |at: usize| at.saturating_sub(*shift).min(*length);
                let _ = matches.iter().try_for_each(|found| {
                    each(Match { start: place(found.start), end: place(found.end), ..*found })
                });
            }
        }
    }

    #[inline]
    pub(crate) fn each(&mut self, mut each: impl FnMut(Match)) {
        self.walk(Shown::Matches, |found| {
            each(found);
            ControlFlow::Continue(())
        });
    }

    pub(crate) fn first(&mut self) -> Option<Match> {
        let mut first = None;
        self.walk(Shown::Matches, |found| {
            first = Some(found);
            ControlFlow::Break(())
        });
        first
    }

    pub(crate) fn count(&mut self) -> u64 {
        let mut count = 0;
        self.each(|_| count += 1);
        count
    }
}

/// A line with its matches replaced. The buffers serve line after line.
#[derive(Clone, Default)]
pub(crate) struct Replaced {
    pub(crate) text: Vec<u8>,
    /// The place in `text` of each replacement.
    pub(crate) places: Vec<Match>,
    /// The place in the line of each match.
    pub(crate) originals: Vec<Match>,
}

impl Replaced {
    pub(crate) fn fill(
        &mut self,
        line: &Line<'_>,
        invert: bool,
        replacement: &Replacement,
        matcher: &mut Matcher,
    ) {
        self.text.clear();
        self.places.clear();
        self.originals.clear();
        Matches::of(line, invert, matcher).each(|found| self.originals.push(found));
        let (bytes, mut copied) = (line.bytes(), 0);
        for (index, &found) in self.originals.iter().enumerate() {
            self.text.extend_from_slice(&bytes[copied..found.start]);
            let start = self.text.len();
            match line.matches {
                Some(whole) => {
                    matcher.replace(line.block, whole[index], replacement, &mut self.text)
                }
                None => matcher.replace(bytes, found, replacement, &mut self.text),
            }
            self.places.push(Match { start, end: self.text.len(), ..found });
            copied = found.end;
        }
        self.text.extend_from_slice(&bytes[copied..]);
    }
}
