//! Splits the text of a multiline search between lines, so that each part has the same matches as
//! it has in the whole.
//!
//! A backward run of the terms' prefixes finds the matches that may be in progress at a place, as
//! partial matching does in PCRE2. Usually it dies within a few lines, and a look at those settles
//! the cut. For a pattern such as `a(?s:.*?)b` it never dies, so the matches are followed from the
//! start of the text, and a forward run of ordered derivatives tells which are over.
//!
//! Where every line end lies in a match, as for `b\na` on lines of `ab`, no such cut exists. The text
//! is then cut through a match, whose `overhang` goes to the search of the next part.

mod overhang;

use xgrep_algebra::{Direction, Lowering, Places};
use xgrep_syntax::{Look, Query, Tree, View};

use super::{Program, Shown};
use crate::analysis::{Analysed, Element};
use crate::dfa::{ForwardDfa, Haystack, Oracle, UnorderedDfa, Until};
use crate::find::{Demand, Wanted};
use crate::literal::Needles;
use crate::plan::Finder;
use crate::tuning::costs;
use crate::vector::{ByteSet, Marks, Sample, line_end, line_start};
pub use overhang::{Overhang, Overhangs};

/// Finds where the text of a multiline search can be cut, when it comes in pieces.
///
/// The matches before a cut are found in the text that was examined, which goes on after it, since
/// an assertion may look there. The text from the cut on is searched as if it were all.
///
/// ```
/// use xgrep_engine::lines::{Cuts, Program, Tuning};
/// use xgrep_syntax::{Options, Sources, parse};
///
/// let mut options = Options::default();
/// options.multiline = true;
/// let program = Program::new(parse(&Sources::one("<[^>]*>"), &options)?, Tuning::default());
/// let mut cuts = Cuts::new(&program, false).unwrap();
/// assert_eq!(cuts.last(b"<a\n>\n<b\nc\n"), Some(5));
/// # Ok::<(), xgrep_engine::Error>(())
/// ```
pub struct Cuts {
    terminator: u8,
    keeps_runs_whole: bool,
    may_match_empty: bool,
    /// The backward run of the terms' prefixes, which finds partial matches. `None` if no match can
    /// cross a line.
    unfinished: Option<Box<UnorderedDfa>>,
    /// The same for the bodies of look-aheads, if there are any.
    unfinished_ahead: Option<Box<UnorderedDfa>>,
    /// What all matches begin with, if that is known.
    prefix: Option<Needles>,
    /// Each set of terms whose matches are sought together. Between them they have every term.
    searches: Vec<Follower>,
    oracle: Oracle,
    /// Where a match may start that goes on after the text.
    starts: Marks,
    /// The places where a match is in the way of a cut.
    blocked: Marks,
}

struct Follower {
    finder: Finder,
    dfa: ForwardDfa,
}

impl Cuts {
    /// With `keeps_runs_whole`, the line before a cut is never selected. `None` if the text cannot
    /// be cut at all.
    pub fn new(program: &Program, keeps_runs_whole: bool) -> Option<Cuts> {
        let (analysed, query, budget) =
            (&program.compiled.analysed, program.query(), program.budget());
        let is_opaque = program.has_tested_terms()
            || (0..query.terms().len()).any(|it| query.list(it).is_some());
        let selects_by_lack = query.formula().holds(&|_| false);
        if (program.spans_lines() && (is_opaque || sees_earlier_lines(query)))
            || (keeps_runs_whole && selects_by_lack)
        {
            return None;
        }
        let terms: Vec<&Tree> = query.terms().iter().map(|term| &term.tree).collect();
        let ahead = analysed.look_arounds.list().iter().filter(|(behind, _)| !behind);
        let ahead: Vec<&Tree> = ahead.map(|(_, body)| body).collect();
        let run = |trees: &[&Tree]| {
            let prefixes =
                |lowering: &mut Lowering| trees.iter().map(|it| lowering.unfinished(it)).collect();
            let is_needed = program.spans_lines() && !trees.is_empty();
            is_needed
                .then(|| UnorderedDfa::anchored(analysed, Direction::Backward, &budget, prefixes))
        };
        let mut wanted = vec![program.wanted(Shown::Matches)];
        if terms.len() > 1 || selects_by_lack {
            wanted.extend((0..terms.len()).map(|index| vec![Wanted { index, number: 0 }]));
        }
        let search = |terms: Vec<Wanted>| {
            let trees = terms.iter().map(|term| (term.number as u32, analysed.tree(term.index)));
            Follower {
                dfa: ForwardDfa::new(analysed, trees, &budget),
                finder: program.finder(terms, &budget),
            }
        };
        // An empty match is not shown after another, which the part after a cut would not know.
        let matches_empty = terms.iter().any(|tree| {
            (tree.has_look_around() && !tree.always_reads())
                || Places::of_tree(tree) != Places::NONE
        });
        let may_match_empty = matches_empty || query.resets_start();
        Some(Cuts {
            terminator: analysed.terminator,
            keeps_runs_whole: keeps_runs_whole || may_match_empty,
            may_match_empty,
            unfinished: run(&terms),
            unfinished_ahead: run(&ahead),
            prefix: program.spans_lines().then(|| prefixes(analysed)).flatten(),
            searches: wanted.into_iter().map(search).collect(),
            oracle: Oracle::new(analysed, &budget),
            starts: Marks::default(),
            blocked: Marks::default(),
        })
    }

    /// A place after the start of `lines`, and as late as is cheap to find, at which they can be
    /// cut whatever follows them. They must begin where the text or an earlier cut does.
    pub fn last(&mut self, lines: &[u8]) -> Option<usize> {
        debug_assert_eq!(lines.last(), Some(&self.terminator));
        self.nearby(lines).or_else(|| {
            let mut cut = self.decided_lines(lines, &Overhangs::default(), self.keeps_runs_whole);
            while cut > 0 && self.blocked.contains(cut) {
                cut = line_start(lines, cut - 1, self.terminator);
            }
            (cut > 0).then_some(cut)
        })
    }

    /// Like [`Cuts::last`], but the cut may go through matches. `overhangs` are those that reach into
    /// `lines`, and a cut replaces them with those that reach over it.
    ///
    /// The parts have the lines and matches of the whole, except that an
    /// [empty match](Cuts::may_match_empty) just after a cut does not know of the match before it.
    #[doc(hidden)]
    pub fn last_through(&mut self, lines: &[u8], overhangs: &mut Overhangs) -> Option<usize> {
        if overhangs.all().any(|overhang| overhang.end > lines.len()) {
            return None;
        }
        let is_clear = |cut: &usize| overhangs.all().all(|overhang| overhang.reach() < *cut);
        if let Some(cut) = self.nearby(lines).filter(is_clear) {
            *overhangs = Overhangs::default();
            return Some(cut);
        }
        let cut = Some(self.decided_lines(lines, overhangs, false)).filter(|&cut| cut > 0)?;
        let searches = self.searches.iter_mut().enumerate().filter(|_| self.blocked.contains(cut));
        let overhang = |(index, search): (usize, &mut Follower)| {
            let all = matches(&mut search.finder, lines, overhangs.of_search(index));
            all.take_while(|&(origin, _)| origin < cut).last()?.1.after(cut)
        };
        *overhangs = Overhangs(searches.map(overhang).collect());
        Some(cut)
    }

    /// Whether a match can be empty, or look so after `\K`.
    #[doc(hidden)]
    pub fn may_match_empty(&self) -> bool {
        self.may_match_empty
    }

    /// Whether `lines` have a match whatever follows them, although it may yet grow.
    #[doc(hidden)]
    pub fn has_sure_match(&mut self, lines: &[u8]) -> bool {
        let found = self.searches[0].finder.first(Haystack::whole(lines), 0, Until::FirstEnd);
        found.is_some_and(|found| found.end < self.horizon(lines))
    }

    /// A cut in `tail`, which is whole lines from anywhere in the text, if no earlier line can be in
    /// its way.
    #[doc(hidden)]
    pub fn last_in_tail(&mut self, tail: &[u8]) -> Option<usize> {
        // A backward run that came to the first line would take it for the start of the text.
        let second_line_end = line_end(tail, line_end(tail, 0, self.terminator), self.terminator);
        (second_line_end <= nearby_floor(tail)).then(|| self.nearby(tail))?
    }

    /// Looks near the end of `lines` for a cut that no match from an earlier start can reach. Such
    /// a cut is safe wherever the earlier matches end, so they need not be found.
    fn nearby(&mut self, lines: &[u8]) -> Option<usize> {
        let (terminator, floor) = (self.terminator, nearby_floor(lines));
        let mut cut = line_start(lines, self.first_unfinished(lines, floor)?, terminator);
        for _ in 0..costs::NEARBY_TRIES {
            let last = cut.checked_sub(1).filter(|_| cut >= floor)?;
            let guarded =
                if self.keeps_runs_whole { line_start(lines, last, terminator) } else { cut };
            let from =
                line_start(lines, self.first_unfinished(&lines[..guarded], floor)?, terminator);
            let first = |search: &mut Follower| {
                Some(from + matches(&mut search.finder, &lines[from..], None).next()?.0)
            };
            match self.searches.iter_mut().filter(|_| from < cut).filter_map(first).min() {
                Some(start) if start < cut => cut = line_start(lines, start, terminator),
                _ => return Some(cut),
            }
        }
        None
    }

    /// The first start of a match that may go on after `lines`, or else their end. `None` if one
    /// before `floor` may.
    fn first_unfinished(&mut self, lines: &[u8], floor: usize) -> Option<usize> {
        let (mut first, Some(run)) = (lines.len(), &mut self.unfinished) else {
            return Some(lines.len());
        };
        run.suffixes(lines, floor, |start| first = start).then_some(first)
    }

    /// The first place at which a look-ahead could see past the end of `lines`, or else that end.
    fn horizon(&mut self, lines: &[u8]) -> usize {
        let mut horizon = lines.len();
        if let Some(run) = &mut self.unfinished_ahead {
            run.suffixes(lines, 0, |start| horizon = start);
        }
        horizon
    }

    /// The end of the lines in which no more text can change where a match starts. Fills `blocked`
    /// up to there, and with `keeps_runs_whole` blocks the end of each line that a match touches too.
    fn decided_lines(
        &mut self,
        lines: &[u8],
        inherited: &Overhangs,
        keeps_runs_whole: bool,
    ) -> usize {
        self.mark_unfinished_starts(lines);
        let (horizon, mut undecided) = (self.horizon(lines), lines.len());
        let Cuts { terminator, searches, oracle, starts, blocked, .. } = self;
        blocked.reset(lines.len() + 1);
        for (index, search) in searches.iter_mut().enumerate() {
            let mut blocked_to = 0;
            let block = |origin: usize, found: Overhang| {
                let mut end = found.reach();
                if keeps_runs_whole && end >= blocked_to {
                    let last = end.saturating_sub(1).max(origin).min(lines.len());
                    end = line_end(lines, last, *terminator) + 1;
                }
                blocked.insert_range(blocked_to.max(origin + 1)..end);
                blocked_to = blocked_to.max(end);
            };
            let text = Followed { lines, starts, horizon, inherited: inherited.of_search(index) };
            undecided = undecided.min(search.follow(text, oracle, block));
        }
        line_start(lines, undecided, *terminator)
    }

    /// Makes `starts` all places where a match may start that goes on after `lines`, and perhaps others.
    fn mark_unfinished_starts(&mut self, lines: &[u8]) {
        self.starts.reset(lines.len());
        let Some(run) = &mut self.unfinished else { return };
        let floor = if self.prefix.is_some() { nearby_floor(lines) } else { 0 };
        if !run.suffixes(lines, floor, |start| self.starts.insert(start))
            && let Some(prefix) = &self.prefix
        {
            // The prefix has no line end, so an unfinished match has all of it.
            let next = |from| Some(prefix.first(lines, from)?.start);
            self.starts.reset(lines.len());
            std::iter::successors(next(0), |start| next(start + 1))
                .for_each(|start| self.starts.insert(start));
        }
    }
}

/// A text whose matches are followed from its start.
struct Followed<'a> {
    lines: &'a [u8],
    /// Only runs from these places can read past the text, or ask a look-ahead at `horizon` or after.
    starts: &'a Marks,
    horizon: usize,
    inherited: Option<Overhang>,
}

impl Follower {
    /// Gives `each` the matches that more text cannot change, and returns the first place where it
    /// could.
    fn follow(
        &mut self,
        Followed { lines, starts, horizon, inherited }: Followed<'_>,
        oracle: &mut Oracle,
        mut each: impl FnMut(usize, Overhang),
    ) -> usize {
        let mut allowance = costs::REREADS_PER_BYTE * lines.len();
        let mut next_start = starts.next(inherited.map_or(0, |overhang| overhang.end));
        let mut matches = matches(&mut self.finder, lines, inherited);
        let subject = &mut oracle.begin(Haystack::whole(lines));
        loop {
            let found = matches.next();
            let origin = found.map_or(lines.len(), |(origin, _)| origin);
            while let Some(start) = next_start.filter(|&start| start <= origin) {
                let stop = self.dfa.run_anchored(subject, start, lines.len()).1;
                match allowance.checked_sub(stop - start) {
                    Some(left) if stop < horizon => allowance = left,
                    _ => return start,
                }
                next_start = starts.next(start + 1);
            }
            let Some((origin, found)) = found else { return lines.len() };
            each(origin, found);
            if next_start.is_some_and(|start| start < found.end) {
                next_start = starts.next(found.end);
            }
        }
    }
}

/// Each match in `lines` with its origin, the place where it began before any `\K`.
fn matches<'a>(
    finder: &'a mut Finder,
    lines: &'a [u8],
    inherited: Option<Overhang>,
) -> impl Iterator<Item = (usize, Overhang)> {
    finder.begin(Haystack::whole(lines), 0, Demand::All);
    inherited.iter().for_each(|overhang| finder.resume_after(overhang.end));
    inherited.map(|overhang| (0, overhang)).into_iter().chain(std::iter::from_fn(move || {
        let found = finder.next(Haystack::whole(lines), true)?;
        Some((finder.origin(), Overhang::of(found)))
    }))
}

/// The earliest place in `lines` that counts as near their end.
fn nearby_floor(lines: &[u8]) -> usize {
    lines.len().saturating_sub(costs::NEARBY_CUT).max(lines.len() / 2)
}

/// Whether the text before a line can decide a match in it.
fn sees_earlier_lines(query: &Query) -> bool {
    let terminator = query.options().terminator.byte();
    let sees = &mut |tree: &Tree| match tree.view() {
        View::LookAround(around) => {
            around.behind
                && (around.body.has_look_around()
                    || query.has_class(around.body, |set| set.contains(terminator.into())))
        }
        View::Look(Look::StartLF | Look::StartCRLF) => terminator != b'\n',
        _ => *tree == Tree::Look(Look::Start),
    };
    query.terms().iter().any(|term| term.tree.any(sees))
}

/// The search for the characters that the matches of each term begin with, if there are any.
fn prefixes(analysed: &Analysed) -> Option<Needles> {
    let prefix = |term: usize| -> Vec<ByteSet> {
        let is_plain = |it: &&Element| {
            it.gap.is_none() && it.letter.bytes.is_ascii() && !it.letter.may_end_line()
        };
        let elements = analysed.facts(term).elements.iter().take_while(is_plain);
        elements.map(|element| element.letter.bytes).collect()
    };
    let prefixes: Vec<_> =
        (0..analysed.query.terms().len()).take(costs::MOST_LITERALS + 1).map(prefix).collect();
    let is_useful = prefixes.len() <= costs::MOST_LITERALS && !prefixes.iter().any(Vec::is_empty);
    is_useful.then(|| Needles::exact(&prefixes, &Sample::typical()))
}
