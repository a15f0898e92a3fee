//! The matches on a reported line, and the line with its matches replaced.

use std::ops::ControlFlow;

use xgrep_engine::lines::{Match, Matcher, Replacement, Replay, Shown, Starts};
use xgrep_searcher::Line;

use crate::block::Formatted;

/// The matches in a text. They are found anew on each walk, so that a line with millions of
/// them costs no memory.
pub(crate) enum Matches<'a> {
    Live(&'a mut Matcher, &'a [u8], Starts<'a>),
    /// Known matches, whose places are `shift` more than those in the text.
    Listed {
        matches: &'a [Match],
        shift: usize,
        length: usize,
    },
}

impl<'a> Matches<'a> {
    pub(crate) const NONE: Matches<'static> = Matches::Listed { matches: &[], shift: 0, length: 0 };

    /// A line has matches if it is selected, or under inversion if it is not. `starts` are those of
    /// its block.
    pub(crate) fn of(
        line: &Line<'a>,
        invert: bool,
        matcher: &'a mut Matcher,
        starts: Starts<'a>,
    ) -> Matches<'a> {
        match line.matches {
            _ if line.selected == invert => Matches::NONE,
            Some(matches) => {
                Matches::Listed { matches, shift: line.range.start, length: line.range.len() }
            }
            None => Matches::Live(matcher, line.bytes(), starts.from(line.range.start)),
        }
    }

    pub(crate) fn listed(matches: &'a [Match]) -> Matches<'a> {
        Matches::Listed { matches, shift: 0, length: usize::MAX }
    }

    #[inline]
    pub(crate) fn walk(&mut self, shown: Shown, mut each: impl FnMut(Match) -> ControlFlow<()>) {
        match self {
            Matches::Live(matcher, text, starts) => {
                matcher.matches_at(text, *starts, shown, |found| {
                    if is_shown(found, text) { each(found) } else { ControlFlow::Break(()) }
                })
            }
            Matches::Listed { matches, shift, length } => {
                let _ = matches.iter().try_for_each(|&found| each(shifted(found, *shift, *length)));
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

    /// Lists them in `all`.
    pub(crate) fn collect(&mut self, all: &mut Vec<Match>) -> Formatted<()> {
        let mut result = Ok(());
        self.walk(Shown::Matches, |found| {
            result = all.try_reserve(1).map(|()| all.push(found));
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result
    }

    pub(crate) fn count(&mut self) -> u64 {
        let mut count = 0;
        self.each(|_| count += 1);
        count
    }
}

/// The search's matcher, with the replay of a line's block and where matches may start in that.
pub(crate) type Finders<'a, 't> = (&'a mut Matcher, &'a mut Option<Replay<'t>>, Starts<'t>);

/// Gives `each` the matches that [`Matches::of`] has, each with what `replacement` makes of it.
pub(crate) fn replacements<'t>(
    line: &Line<'t>,
    invert: bool,
    replacement: &Replacement,
    (matcher, replay, starts): Finders<'_, 't>,
    mut each: impl FnMut(Match, &[u8]) -> Formatted<()>,
) -> Formatted<()> {
    let (bytes, mut result) = (line.bytes(), Ok(()));
    match line.matches {
        _ if line.selected == invert => {}
        Some(matches) => {
            let replay = replay.get_or_insert_with(|| matcher.replay(line.block, starts));
            let mut made = Vec::new();
            for &found in matches {
                made.clear();
                // A group can be as long as the match.
                made.try_reserve(found.end - found.start)?;
                replay.replace(found, replacement, &mut made);
                each(shifted(found, line.range.start, bytes.len()), &made)?;
            }
        }
        None => {
            let starts = starts.from(line.range.start);
            matcher.replacements_at(bytes, starts, replacement, |found, made| {
                if is_shown(found, bytes) && result.is_ok() {
                    result = each(found, made);
                }
            });
        }
    }
    result
}

/// As in ripgrep, a line with no terminator shows no empty match at its end.
fn is_shown(found: Match, line: &[u8]) -> bool {
    found.start < line.len()
}

/// The part of `found` in the text of this `length` that starts at `shift`.
#[inline]
fn shifted(found: Match, shift: usize, length: usize) -> Match {
    let place = |at: usize| at.saturating_sub(shift).min(length);
    Match { start: place(found.start), end: place(found.end), ..found }
}

/// A line with its matches replaced. The buffers serve line after line.
#[derive(Clone, Default)]
pub(crate) struct Replaced {
    pub(crate) text: Vec<u8>,
    /// The place in `text` of each replacement, if `keeps_places`.
    pub(crate) places: Vec<Match>,
    pub(crate) keeps_places: bool,
}

impl Replaced {
    pub(crate) fn fill<'t>(
        &mut self,
        line: &Line<'t>,
        invert: bool,
        replacement: &Replacement,
        finders: Finders<'_, 't>,
    ) -> Formatted<()> {
        self.text.clear();
        self.places.clear();
        let (bytes, mut copied) = (line.bytes(), 0);
        replacements(line, invert, replacement, finders, |found, made| {
            self.text.try_reserve(found.start - copied + made.len())?;
            self.text.extend_from_slice(&bytes[copied..found.start]);
            let start = self.text.len();
            self.text.extend_from_slice(made);
            if self.keeps_places || line.matches.is_some() {
                self.places.try_reserve(1)?;
                self.places.push(Match { start, end: self.text.len(), ..found });
            }
            copied = found.end;
            Ok(())
        })?;
        let rest = &bytes[copied..];
        self.text.try_reserve(rest.len()).map(|()| self.text.extend_from_slice(rest))
    }
}
