//! Chooses how the matches of some terms are found, and steps through those of one text after another.

use std::ops::Range;
use std::sync::Arc;

use super::merged::Merged;
use super::{Compiled, scans};
use crate::analysis::Analysed;
use crate::dfa::{CacheBudget, Groups, Haystack, Oracle, Until};
use crate::find::{
    Demand, Find, Foreign, ForeignTerms, List, ListedAddresses, Match, ResetStart, Runs, Starts,
    Strings, Wanted, WholeSegments,
};
use crate::tuning::{Sampler, costs};
use crate::vector::Sample;

pub(crate) struct Finder {
    analysed: Arc<Analysed>,
    budget: CacheBudget,
    strategy: Box<dyn Find>,
    sampler: Sampler,
    oracle: Oracle,
    /// Sorted by the number that their matches carry.
    terms: Vec<Term>,
    /// Whether any term has a `\K` or is foreign, so that a match may have begun before its start.
    has_hidden_starts: bool,
    /// The numbers of the groups that [`Finder::resolve`] gives.
    wanted_groups: Arc<[u32]>,
    /// The slots of a match that another engine found.
    foreign_slots: Vec<usize>,
    /// Where the search goes on, and the last match given.
    from: usize,
    last: Option<Range<usize>>,
    /// The bytes in the matches that were dropped for where they start.
    dropped: usize,
}

struct Term {
    wanted: Wanted,
    is_foreign: bool,
    reset: Option<ResetStart>,
    groups: Option<Box<Groups>>,
}

/// The way to find the matches of a regular `term` alone, if there is a better one than runs.
fn without_runs(compiled: &Compiled, term: Wanted, budget: &CacheBudget) -> Option<Box<dyn Find>> {
    let (analysed, Wanted { index, number }) = (&compiled.analysed, term);
    let rules = compiled.rules(index);
    if rules.is_none_or(|rules| rules.count <= costs::MOST_LITERALS)
        && let Some(needles) = compiled.strings(index)
    {
        return Some(Box::new(Strings::new(analysed, term, needles)));
    }
    if let Some(rules) = rules.filter(|rules| rules.scanned.is_none()) {
        return Some(Box::new(List::new(rules, number)));
    }
    let segments = scans::segments(compiled, index, budget)?;
    Some(Box::new(WholeSegments { segments, term: number, is_scanned: false }))
}

/// The way to find the matches of `terms`. Without `foreign` terms, each stands for its tree.
fn choose(
    compiled: &Compiled,
    terms: &[Wanted],
    foreign: Option<&ForeignTerms>,
    budget: &CacheBudget,
) -> Box<dyn Find> {
    let Analysed { query, terminator, .. } = &*compiled.analysed;
    let (mut others, mut regular) = (Vec::<Box<dyn Find>>::new(), Vec::new());
    let needs_supersets = terms.len() > 1 || query.spans_lines();
    for &term in terms {
        if let Some(list) = foreign.and(query.address_list(term.index)) {
            let any_address = choose(compiled, &[term], None, budget);
            others.push(Box::new(ListedAddresses { any_address, list: list.clone() }));
            continue;
        }
        let Some((foreign, index)) = foreign.zip(ForeignTerms::index(query, term.index)) else {
            regular.push(term);
            continue;
        };
        others.push(Box::new(Foreign {
            terms: foreign.clone(),
            searcher: foreign.searcher(index),
            number: term.number,
            terminator: *terminator,
            // A field test is as quick as a run of its superset.
            superset: (needs_supersets && query.field_test_index(term.index).is_none())
                .then(|| choose(compiled, &[term], None, budget)),
            may_match: None,
        }));
    }
    // Several terms share one DFA, except for a list, which has no tree and is always the first.
    if regular.len() == 1 || regular.first().is_some_and(|first| query.list(first.index).is_some())
    {
        others
            .extend(without_runs(compiled, regular[0], budget).inspect(|_| _ = regular.remove(0)));
    }
    let rules = if let [only] = regular[..] { compiled.rules(only.index) } else { None };
    let lowest = regular.first().map(|first| first.number);
    match lowest.map(|lowest| (Runs::new(&compiled.analysed, regular, rules, budget), lowest)) {
        Some((runs, _)) if others.is_empty() => Box::new(runs),
        None if others.len() == 1 => others.remove(0),
        runs => Box::new(Merged::new(others, runs)),
    }
}

impl Finder {
    pub(crate) fn new(
        compiled: &Compiled,
        terms: Vec<Wanted>,
        foreign: &ForeignTerms,
        budget: &CacheBudget,
    ) -> Finder {
        let (analysed, strategy) =
            (&compiled.analysed, choose(compiled, &terms, Some(foreign), budget));
        let term = |wanted: Wanted| {
            let is_foreign = ForeignTerms::index(&analysed.query, wanted.index).is_some();
            let reset = (!is_foreign).then(|| ResetStart::new(analysed, wanted.index, budget));
            Term { wanted, is_foreign, reset: reset.flatten(), groups: None }
        };
        let terms: Vec<Term> = terms.into_iter().map(term).collect();
        Finder {
            analysed: analysed.clone(),
            budget: budget.clone(),
            strategy,
            sampler: Sampler::new(analysed.tuning.thresholds.match_reviews),
            oracle: Oracle::new(analysed, budget),
            has_hidden_starts: terms.iter().any(|term| term.is_foreign || term.reset.is_some()),
            terms,
            wanted_groups: [].into(),
            foreign_slots: Vec::new(),
            from: 0,
            last: None,
            dropped: 0,
        }
    }

    /// Starts on the matches from `from` on in a new text, which every later call must be given.
    #[inline(always)]
    pub(crate) fn begin(&mut self, haystack: Haystack, from: usize, demand: Demand) {
        self.count(haystack, from);
        self.strategy.begin(&mut self.oracle.begin(haystack), from, demand);
        (self.from, self.last, self.dropped) = (from, None, 0);
    }

    /// The first match from `from` on in a new text, as it is before any `\K`. With
    /// [`Until::FirstEnd`], only its end counts.
    #[inline(always)]
    pub(crate) fn first(&mut self, haystack: Haystack, from: usize, until: Until) -> Option<Match> {
        self.count(haystack, from);
        self.strategy.first(&mut self.oracle.begin(haystack), from, until)
    }

    #[inline(always)]
    fn count(&mut self, haystack: Haystack, from: usize) {
        if let Some(sample) = self.sampler.pass(&haystack.text[from..]) {
            self.tune(sample, haystack.end);
        }
    }

    #[cold]
    fn tune(&mut self, sample: Vec<u8>, text_length: usize) {
        let mut sample = Sample::of(&sample);
        sample.text_length = text_length;
        self.strategy.tune(&sample);
    }

    /// The next match. An empty one is left out where another has just ended, except with `abutting`.
    #[inline(always)]
    pub(crate) fn next(&mut self, haystack: Haystack, abutting: bool) -> Option<Match> {
        self.advance(haystack, abutting, move |it| {
            it.strategy.next(&mut it.oracle.resume(haystack), it.from)
        })
    }

    /// [`Finder::next`] among the matches that begin at one of `starts`, after any `\K`.
    #[inline(always)]
    pub(crate) fn next_at(
        &mut self,
        haystack: Haystack,
        starts: Starts,
        abutting: bool,
    ) -> Option<Match> {
        if starts.is_limited() {
            self.next_allowed(haystack.text, haystack.end, starts, abutting)
        } else {
            self.next(haystack, abutting)
        }
    }

    /// The haystack comes in parts, since a whole one is passed in memory. A caller would then keep it
    /// there for unlimited searches too, and stall on each reload.
    #[inline(never)]
    fn next_allowed(
        &mut self,
        text: &[u8],
        end: usize,
        starts: Starts,
        abutting: bool,
    ) -> Option<Match> {
        let haystack = Haystack { text, end };
        loop {
            if !self.has_hidden_starts {
                self.from = starts.next(self.from).filter(|&from| from <= haystack.end)?;
                // Otherwise `".*` would be read to the line's end from each string on it.
                if self.dropped > costs::REREADS_PER_BYTE * haystack.end {
                    self.from = self.earliest_start(haystack)?;
                    if !starts.allows(self.from) {
                        continue;
                    }
                }
            }
            let last = self.last.clone();
            let found = self.next(haystack, abutting)?;
            if starts.allows(found.start) {
                return Some(found);
            }
            self.dropped += found.end - found.start;
            (self.from, self.last) = (self.origin() + 1, last);
        }
    }

    /// [`Finder::next_at`], with the slots of the match's wanted groups.
    #[inline(always)]
    pub(crate) fn next_with_groups(
        &mut self,
        haystack: Haystack,
        starts: Starts,
    ) -> Option<(Match, &[usize])> {
        let is_plain = self.terms.len() == 1 && !self.has_hidden_starts && !starts.is_limited();
        if !is_plain || self.wanted_groups.is_empty() {
            let found = self.next_at(haystack, starts, false)?;
            return Some((found, self.resolve(haystack, found.term, self.origin()..found.end)));
        }
        let found = self.advance(haystack, false, move |it| {
            let groups = it.terms[0].groups(&it.analysed, &it.wanted_groups, &it.budget);
            it.strategy.next_with_groups(&mut it.oracle.resume(haystack), it.from, groups)
        })?;
        Some((found, self.terms[0].groups.as_ref()?.slots()))
    }

    #[inline(always)]
    fn advance(
        &mut self,
        haystack: Haystack,
        abutting: bool,
        mut find: impl FnMut(&mut Finder) -> Option<Match>,
    ) -> Option<Match> {
        while self.from <= haystack.end {
            let found = find(self)?;
            let last =
                self.last.replace(found.start..found.end).filter(|last| last.end == found.end);
            // From the place of an empty match, the next search would only find it again. A foreign
            // match may look empty because of a `\K`, so it is known to be only when it comes twice.
            let is_empty = found.start == found.end && !self.term(found.term).is_foreign;
            self.from = found.end + usize::from(is_empty || last.is_some());
            if last.is_none_or(|last| abutting && (is_empty || !last.is_empty())) {
                let start = if self.has_hidden_starts {
                    self.reset_start(haystack, found)
                } else {
                    found.start
                };
                return Some(Match { start, ..found });
            }
        }
        None
    }

    /// Where the last match began, before any `\K`.
    #[inline]
    pub(crate) fn origin(&self) -> usize {
        self.last.as_ref().map_or(0, |last| last.start)
    }

    /// Goes on as if its last match had ended at `end`, which is not before the start of that match.
    pub(crate) fn resume_after(&mut self, end: usize) {
        (self.from, self.last) = (end, Some(end..end));
    }

    /// See [`Find::earliest_start`].
    pub(crate) fn earliest_start(&mut self, haystack: Haystack) -> Option<usize> {
        self.strategy.earliest_start(&mut self.oracle.resume(haystack), self.from)
    }

    /// Sets the numbers of the groups to follow.
    #[inline]
    pub(crate) fn want_groups(&mut self, numbers: &Arc<[u32]>) {
        if !Arc::ptr_eq(&self.wanted_groups, numbers) {
            self.wanted_groups = numbers.clone();
            self.terms.iter_mut().for_each(|term| term.groups = None);
        }
    }

    /// The slots (see [`Groups::span`]) of the wanted groups in a match of the term with this number.
    /// `span` begins before any `\K`. For a foreign term it must be the last match given.
    #[inline(always)]
    pub(crate) fn resolve(
        &mut self,
        haystack: Haystack,
        number: usize,
        span: Range<usize>,
    ) -> &[usize] {
        let index = self.terms.binary_search_by_key(&number, |term| term.wanted.number);
        let (Ok(index), false) = (index, self.wanted_groups.is_empty()) else { return &[] };
        if self.terms[index].is_foreign {
            let searcher = self.strategy.searcher_of(number);
            let spans = self.wanted_groups.iter().map(|&group| searcher?.group(group));
            self.foreign_slots.clear();
            self.foreign_slots
                .extend(spans.flat_map(|it| it.map_or([0; 2], |it| [it.start + 1, it.end + 1])));
            return &self.foreign_slots;
        }
        let groups = self.terms[index].groups(&self.analysed, &self.wanted_groups, &self.budget);
        groups.resolve(&mut self.oracle.resume(haystack), span);
        groups.slots()
    }

    #[inline]
    fn term(&self, number: usize) -> &Term {
        &self.terms[self.terms.partition_point(|term| term.wanted.number < number)]
    }

    #[inline(always)]
    fn reset_start(&mut self, haystack: Haystack, Match { start, end, term }: Match) -> usize {
        let index = self.terms.partition_point(|own| own.wanted.number < term);
        let reset = self.terms[index].reset.as_mut().filter(|_| start < end);
        reset.map_or(start, |it| {
            it.apply(&self.analysed.alphabet, &mut self.oracle.resume(haystack), start..end)
        })
    }
}

impl Term {
    #[inline]
    fn groups(
        &mut self,
        analysed: &Analysed,
        numbers: &[u32],
        budget: &CacheBudget,
    ) -> &mut Groups {
        self.groups.get_or_insert_with(|| {
            Box::new(Groups::new(analysed, self.wanted.index, numbers, budget))
        })
    }
}
