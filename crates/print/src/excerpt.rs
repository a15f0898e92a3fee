//! A line cut down to its matches and the characters round them.

use std::ops::{ControlFlow, Range};

use bstr::ByteSlice;
use xgrep_engine::lines::{Match, Shown};

use crate::matches::Matches;

const LEFT_OUT: &[u8] = "…".as_bytes();

/// The buffers serve line after line.
#[derive(Clone, Default)]
pub(crate) struct Excerpt {
    /// The characters kept on either side of a match.
    margin: usize,
    /// Each stretch of the line that is kept, and where it starts in `text`.
    kept: Vec<(Range<usize>, usize)>,
    pub(crate) text: Vec<u8>,
    /// The places in `text` of what is to be coloured.
    pub(crate) places: Vec<Match>,
}

impl Excerpt {
    pub(crate) fn new(margin: usize) -> Excerpt {
        Excerpt { margin, ..Excerpt::default() }
    }

    /// Makes the excerpt of `line[content]`, and returns false if that has no match.
    pub(crate) fn fill(
        &mut self,
        line: &[u8],
        content: Range<usize>,
        matches: &mut Matches<'_>,
    ) -> bool {
        self.kept.clear();
        matches.each(|found| self.keep(line, &content, found));
        self.text.clear();
        let mut copied = content.start;
        for (stretch, start) in &mut self.kept {
            if stretch.start > copied {
                self.text.extend_from_slice(LEFT_OUT);
            }
            *start = self.text.len();
            self.text.extend_from_slice(&line[stretch.clone()]);
            copied = stretch.end;
        }
        if copied < content.end {
            self.text.extend_from_slice(LEFT_OUT);
        }
        self.places.clear();
        !self.kept.is_empty()
    }

    fn keep(&mut self, line: &[u8], content: &Range<usize>, found: Match) {
        let [start, end] = [found.start, found.end].map(|at| at.clamp(content.start, content.end));
        let floor = self.kept.last().map_or(content.start, |(stretch, _)| stretch.end);
        let before = line[floor.min(start)..start].char_indices().rev().take(self.margin);
        let from = start - before.map(|(first, after, _)| after - first).sum::<usize>();
        let after = line[end..content.end].char_indices().take(self.margin);
        let to = end + after.last().map_or(0, |(_, after, _)| after);
        match self.kept.last_mut() {
            Some((stretch, _)) if from <= stretch.end => stretch.end = stretch.end.max(to),
            _ => self.kept.push((from..to, 0)),
        }
    }

    /// Fills `places` with what the excerpt has of the highlights of its line.
    pub(crate) fn find_places(&mut self, matches: &mut Matches<'_>) {
        matches.walk(Shown::Highlights, |found| {
            let first = self.kept.partition_point(|(stretch, _)| stretch.end < found.start);
            for (stretch, start) in
                self.kept[first..].iter().take_while(|it| it.0.start <= found.end)
            {
                let place =
                    |at: usize| at.clamp(stretch.start, stretch.end) - stretch.start + start;
                self.places.push(Match {
                    start: place(found.start),
                    end: place(found.end),
                    ..found
                });
            }
            if first < self.kept.len() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_just_the_characters_that_are_near_a_match() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..2000 {
            let letters: Vec<char> = (0..random.usize(1..14))
                .map(|_| ['X', 'a', 'é', '語', 'b'][random.usize(..5)])
                .collect();
            let (line, margin) = (String::from_iter(&letters), random.usize(..4));
            let matches: Vec<_> = line
                .match_indices('X')
                .map(|(start, _)| Match { start, end: start + 1, term: 0 })
                .collect();
            let is_near = |at: usize| {
                letters.iter().enumerate().any(|(x, &it)| it == 'X' && x.abs_diff(at) <= margin)
            };
            let mut expected: Vec<char> =
                (0..letters.len()).map(|at| if is_near(at) { letters[at] } else { '…' }).collect();
            expected.dedup_by(|a, b| (*a, *b) == ('…', '…'));

            let mut excerpt = Excerpt::new(margin);
            let any = excerpt.fill(line.as_bytes(), 0..line.len(), &mut Matches::listed(&matches));
            assert_eq!(
                (any, excerpt.text.as_bstr()),
                (!matches.is_empty(), String::from_iter(expected).as_str().into())
            );
            excerpt.find_places(&mut Matches::listed(&matches));
            let shown: Vec<_> =
                excerpt.places.iter().map(|it| &excerpt.text[it.start..it.end]).collect();
            assert_eq!(shown, vec![b"X"; matches.len()]);
        }
    }
}
