//! Finds matches by *runs*, each one pass of a lazy DFA. Each stage gives way to the next when it has
//! used up its credit for the text:
//!
//! 1. A filter (`starts`) and an unanchored forward run, until that builds too many states.
//! 2. An anchored run from each candidate start, until too many of those fail.
//! 3. A backward run that marks all starts, and an anchored run from each. The literals of a rule set
//!    can mark the starts from the outset (`rule_starts`).
//! 4. If runs read too far past their matches, `lockstep` finds all ends in one pass.
//!
//! The first stage is here, and the others are in `anchored`.

mod anchored;
mod lockstep;
mod rule_starts;
mod starts;

use std::ops::Range;
use std::sync::Arc;

use xgrep_algebra::{Direction, Lowering, Place, Places, Spelling, utf8};

use super::{Demand, Find, Match, Wanted};
use crate::analysis::{Analysed, Anchors, Fixed};
use crate::dfa::{CacheBudget, ForwardDfa, Groups, Outcome, Subject, UnorderedDfa, Until};
use crate::literal::{Rules, StartFilter};
use crate::tuning::{Credit, Strategy, Thresholds, costs};
use crate::vector::{Marks, Sample};
use anchored::Stage;
use lockstep::Bounds;
use rule_starts::RuleStarts;
use starts::Starts;

pub(crate) struct Runs {
    terms: Terms,
    forward: ForwardDfa,
    starts: Starts,
    /// The backward DFA from the end of a match to its start, and the one that marks all starts.
    to_start: Option<Box<UnorderedDfa>>,
    all_starts: Option<Box<UnorderedDfa>>,
    rule_starts: Option<Box<RuleStarts>>,
    marks: Marks,
    bounds: Bounds,
    stage: Stage,
    /// No further match starts before this.
    from: usize,
    /// The bytes that runs may still read past their matches.
    overrun: Credit,
    /// What the last search suggests for the next.
    hint: Hint,
}

/// The terms that are looked for, and what is true of all their matches.
struct Terms {
    analysed: Arc<Analysed>,
    budget: CacheBudget,
    thresholds: &'static Thresholds,
    each: Vec<Wanted>,
    anchors: Anchors,
    shortest: usize,
    /// For a lone term that needs no DFA.
    fixed: Option<Fixed>,
    /// The number of a term that matches the empty text even within a character, as in the `regex`
    /// crate.
    matches_inside: Option<usize>,
    /// There is such a term, or the matches are anchored at the end.
    is_unusual: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Hint {
    None,
    /// The match began at the first place that the filter gave.
    MatchesAtOnce,
    /// A run from the start of the text read far and found nothing.
    FailsLate,
}

impl Terms {
    fn new(analysed: &Arc<Analysed>, each: Vec<Wanted>, budget: &CacheBudget) -> Terms {
        let facts = || each.iter().map(|term| analysed.facts(term.index));
        let is_empty_inside = |term: &&Wanted| {
            let tree = analysed.tree(term.index);
            Places::of_tree(tree).contains(Place::INSIDE)
                && !analysed.query.starts_only_at_characters(tree)
        };
        let only = if let [only] = each[..] { Some(only.index) } else { None };
        let anchors = Anchors {
            start: facts().all(|facts| facts.anchors.start),
            // A backward run cannot tell which term matched.
            end: only.is_some_and(|it| {
                analysed.facts(it).anchors.end && !analysed.tree(it).has_look_around()
            }),
        };
        let matches_inside = each.iter().find(is_empty_inside).map(|term| term.number);
        Terms {
            analysed: analysed.clone(),
            budget: budget.clone(),
            thresholds: analysed.tuning.thresholds,
            is_unusual: matches_inside.is_some() || (anchors.end && !anchors.start),
            anchors,
            shortest: facts().map(|facts| facts.shortest).min().unwrap_or(usize::MAX),
            fixed: only.and_then(|only| analysed.fixed(only).cloned()),
            matches_inside,
            each,
        }
    }

    fn lower(&self, lowering: &mut Lowering) -> Vec<xgrep_algebra::Expr> {
        self.each.iter().map(|term| lowering.term(self.analysed.tree(term.index))).collect()
    }

    /// Whether `at` lies within a character, where a run over characters cannot start.
    #[inline(always)]
    fn is_inside(&self, subject: &mut Subject, at: usize) -> bool {
        subject.text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80)
            && self.analysed.alphabet.spelling() == Spelling::Characters
            && utf8::splits_char(subject.text, at)
    }
}

impl Runs {
    /// `rules` are those of a lone term that has many alternatives.
    pub(crate) fn new(
        analysed: &Arc<Analysed>,
        each: Vec<Wanted>,
        rules: Option<&Arc<Rules>>,
        budget: &CacheBudget,
    ) -> Runs {
        let trees = each.iter().map(|term| (term.number as u32, analysed.tree(term.index)));
        Runs {
            forward: ForwardDfa::new(analysed, trees, budget),
            terms: Terms::new(analysed, each, budget),
            starts: Starts::new(analysed.tuning.thresholds),
            to_start: None,
            all_starts: None,
            rule_starts: rules.map(|rules| Box::new(RuleStarts::new(analysed, rules, budget))),
            marks: Marks::default(),
            bounds: Bounds::default(),
            stage: Stage::Unanchored,
            from: 0,
            overrun: Credit::new(0),
            hint: Hint::None,
        }
    }

    /// [`Find::next`] for a match that starts before `too_late`. It reads nothing for a later one.
    #[inline(always)]
    pub(crate) fn next_before(
        &mut self,
        subject: &mut Subject,
        from: usize,
        too_late: usize,
        until: Until,
    ) -> Option<Match> {
        self.from = self.from.max(from);
        if !matches!(self.stage, Stage::Unanchored)
            || too_late != usize::MAX
            || self.terms.is_unusual
        {
            return self.next_otherwise(subject, from, too_late, until);
        }
        // Most texts end here, so all that follows is kept out of line.
        let starts = self.next_starts(subject)?;
        match until {
            Until::FirstEnd => self.leftmost::<true>(subject, starts),
            Until::PreferredEnd => self.leftmost::<false>(subject, starts),
        }
    }

    #[inline(never)]
    fn next_otherwise(
        &mut self,
        subject: &mut Subject,
        from: usize,
        too_late: usize,
        until: Until,
    ) -> Option<Match> {
        let Terms { anchors, matches_inside, .. } = self.terms;
        if let Some(term) = matches_inside.filter(|_| self.terms.is_inside(subject, from)) {
            return Some(Match::new(from..from, term));
        }
        if !matches!(self.stage, Stage::Unanchored) || too_late != usize::MAX {
            return self.next_by_anchored_runs(subject, from, too_late);
        }
        if anchors.end && !anchors.start {
            let start = self.start_of_match(subject, self.from..subject.end, until)?;
            return Some(Match::new(start..subject.end, self.terms.each[0].number));
        }
        let starts = self.next_starts(subject)?;
        self.leftmost::<false>(subject, starts)
    }

    /// The first positions from `self.from` on where a match may start.
    #[inline(always)]
    fn next_starts(&mut self, subject: &mut Subject) -> Option<Range<usize>> {
        if subject.end.checked_sub(self.from)? < self.terms.shortest {
            return None;
        }
        if !self.terms.anchors.start {
            return self.starts.next(subject.content(), self.from);
        }
        // Most anchored runs fail sooner than a filter could, and in a long text it might look far.
        let is_filtered =
            self.hint == Hint::FailsLate && subject.end <= costs::LONGEST_FILTERED_ANCHORED;
        let may_match =
            self.from == 0 && (!is_filtered || self.starts.next(subject.content(), 0)?.start == 0);
        may_match.then_some(0..1)
    }

    /// The leftmost match from `starts` on, by unanchored runs. See [`Until::FirstEnd`].
    #[inline(never)]
    fn leftmost<const FIRST_END: bool>(
        &mut self,
        subject: &mut Subject,
        mut starts: Range<usize>,
    ) -> Option<Match> {
        let until = if FIRST_END { Until::FirstEnd } else { Until::PreferredEnd };
        let (is_anchored, first_start) = (self.terms.anchors.start, starts.start);
        loop {
            while self.terms.is_inside(subject, starts.start) {
                starts = starts.start + 1..starts.end.max(starts.start + 2);
            }
            let outcome = match &self.terms.fixed {
                Some(fixed) if starts.len() == 1 => {
                    match fixed.end(subject.content(), starts.start) {
                        Some(end) => {
                            return Some(Match::new(starts.start..end, self.terms.each[0].number));
                        }
                        None => Outcome::Idle { origin: starts.end },
                    }
                }
                _ => self.forward.search(subject, starts, !is_anchored, until),
            };
            match outcome {
                Outcome::Idle { origin } if !is_anchored => self.from = origin,
                Outcome::Idle { origin } => return self.fail_at(origin),
                Outcome::Exhausted => return self.fail_at(subject.end),
                Outcome::GaveUp { origin } => {
                    self.from = origin;
                    return self.next_by_anchored_runs(subject, origin, usize::MAX);
                }
                Outcome::Match { origin, end, stop } => {
                    self.count_overrun(stop - end.at);
                    let start = match end.is_from_origin {
                        true => Some(origin),
                        false => self.start_of_match(subject, origin..end.at, until),
                    };
                    debug_assert!(start.is_some(), "a match that ends has started");
                    self.hint =
                        if start == Some(first_start) { Hint::MatchesAtOnce } else { Hint::None };
                    return Some(Match::new(start?..end.at, end.term as usize));
                }
            }
            starts = self.next_starts_again(subject)?;
        }
    }

    #[inline(never)]
    fn next_starts_again(&mut self, subject: &mut Subject) -> Option<Range<usize>> {
        self.next_starts(subject)
    }

    /// Notes that the last run of a search stopped at `stop` without a match.
    #[inline(always)]
    fn fail_at(&mut self, stop: usize) -> Option<Match> {
        self.hint = if stop > costs::LATE_FAILURE { Hint::FailsLate } else { Hint::None };
        None
    }

    /// Notes that a run read so many bytes in vain, which a later run may read again.
    #[inline(always)]
    fn count_overrun(&mut self, bytes: usize) {
        let free = self.terms.thresholds.free_overrun;
        if bytes > free && !self.overrun.spend(bytes - free) {
            self.stage = Stage::Overrun;
        }
    }

    #[inline(never)]
    fn start_of_match(
        &mut self,
        subject: &mut Subject,
        span: Range<usize>,
        until: Until,
    ) -> Option<usize> {
        let terms @ Terms { analysed, budget, .. } = &self.terms;
        let make =
            || UnorderedDfa::anchored(analysed, Direction::Backward, budget, |it| terms.lower(it));
        self.to_start.get_or_insert_with(make).start_of_match(subject, span, until)
    }
}

impl Find for Runs {
    #[inline(always)]
    fn begin(&mut self, subject: &mut Subject, from: usize, demand: Demand) {
        // In a long text, marking all starts of a rule set could cost far more than one match does.
        let marks_at_once = self.rule_starts.is_some()
            && (demand == Demand::All
                || subject.end <= self.terms.thresholds.longest_marked_at_once);
        self.stage = if marks_at_once { Stage::Unmarked } else { Stage::Unanchored };
        (self.from, self.overrun) = (from, Credit::new(costs::OVERRUN_PER_BYTE * subject.end));
        self.forward.begin(subject.end - from);
        self.starts.begin(subject.end);
    }

    fn next(&mut self, subject: &mut Subject, from: usize) -> Option<Match> {
        self.next_before(subject, from, usize::MAX, Until::PreferredEnd)
    }

    fn first(&mut self, subject: &mut Subject, from: usize, until: Until) -> Option<Match> {
        self.begin(subject, from, Demand::First);
        self.next_before(subject, from, usize::MAX, until)
    }

    /// Where the start of the match can be foreseen, the run for its groups finds its end too.
    fn next_with_groups(
        &mut self,
        subject: &mut Subject,
        from: usize,
        groups: &mut Groups,
    ) -> Option<Match> {
        let is_anchored = self.terms.anchors.start;
        if (is_anchored || self.hint == Hint::MatchesAtOnce)
            && matches!(self.stage, Stage::Unanchored)
            && groups.finds_ends()
            && self.terms.analysed.tuning.allows(Strategy::OnePass)
            && !self.terms.is_inside(subject, from)
        {
            self.from = self.from.max(from);
            let start = self.next_starts(subject)?.start;
            if !self.terms.is_inside(subject, start) {
                match (groups.run(subject, start..subject.end), groups.finds_ends()) {
                    ((Some(end), stop), true) => {
                        self.count_overrun(stop - end);
                        self.hint = Hint::MatchesAtOnce;
                        return Some(Match::new(start..end, self.terms.each[0].number));
                    }
                    ((None, stop), true) if is_anchored => return self.fail_at(stop),
                    // The search below reads the same bytes again, and accounts for them.
                    _ => self.from = start,
                }
            }
        }
        let found = self.next(subject, from)?;
        groups.resolve(subject, found.start..found.end);
        Some(found)
    }

    fn earliest_start(&mut self, subject: &mut Subject, from: usize) -> Option<usize> {
        if self.terms.matches_inside.is_some() {
            return Some(from);
        }
        if !matches!(self.stage, Stage::Marked | Stage::Bounded { .. }) {
            self.mark_starts(subject, false);
        }
        self.marks.next(from)
    }

    fn tune(&mut self, sample: &Sample) {
        let Terms { analysed, each, .. } = &self.terms;
        if !analysed.tuning.allows(Strategy::StartFilter) {
            return;
        }
        let facts: Vec<_> = each.iter().map(|term| analysed.facts(term.index)).collect();
        let mut filter = StartFilter::best(&facts, sample, analysed.tuning.is_forced);
        // A line is searched only once it has been selected, and so has all that is required.
        if let (Some(filter), [only], true) =
            (&mut filter, &facts[..], analysed.query.options().multiline)
        {
            filter.end_at_last_chance(only, sample);
        }
        match &filter {
            Some(filter) => log::debug!(
                "matches: a lazy DFA from near {filter}, because on a sample that costs least"
            ),
            None => log::debug!(
                "matches: a lazy DFA over all the text, because on a sample no filter pays"
            ),
        }
        self.starts.filter = filter;
    }
}
