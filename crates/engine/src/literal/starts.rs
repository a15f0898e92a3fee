//! Finds where matches may start, from left to right and without an automaton.
//!
//! This is the inner-literal optimisation of the `regex` crate: find something that every match holds,
//! then step back as far as the part of the pattern before it can reach.

use std::fmt;
use std::ops::Range;

use super::class_run::ClassRun;
use super::{Needles, Scratch, Spelled, Window, exceptions_of, rarest_windows};
use crate::analysis::{Facts, Lead, Required};
use crate::tuning::costs;
use crate::vector::{self, ByteSet, Sample, is_ascii};

pub(crate) struct StartFilter {
    needles: Needles,
    /// What a match may hold before its hit.
    lead: Lead,
    exceptions: Option<Exceptions>,
    /// A rarer window that every match holds too. No match starts after the last one in a text.
    last_chance: Option<Needles>,
}

/// A match with one of these bytes may lack the window.
struct Exceptions {
    bytes: ByteSet,
    are_non_ascii: bool,
    needles: Needles,
    /// How far before an exception a window can begin and still overlap it.
    reach: usize,
}

/// What a [`StartFilter`] knows of one text.
#[derive(Default)]
pub(crate) struct StartCursor {
    scratch: Scratch,
    /// There is no exception before this. They are looked for a stretch at a time, so that an early
    /// match costs little.
    clean_until: usize,
    stretch: usize,
    /// The places before this have the rarer window after them.
    last_chance: usize,
}

impl StartCursor {
    /// Starts on a new text.
    #[inline(always)]
    pub(crate) fn begin(&mut self) {
        self.scratch.begin();
        (self.clean_until, self.stretch, self.last_chance) = (0, 0, 0);
    }
}

impl StartFilter {
    /// The filter for the matches of any of `terms` that costs least on `sample`. None if the DFA
    /// alone costs less, unless one `is_forced`.
    pub(crate) fn best(terms: &[&Facts], sample: &Sample, is_forced: bool) -> Option<StartFilter> {
        let mut covers = Vec::new();
        match terms {
            [only] => add_covers(&only.required, sample, &mut covers),
            _ if terms.len() > costs::MOST_LITERALS => {}
            _ => {
                let each = terms.iter().map(|facts| facts.required.clone());
                add_covers(&Required::Any(each.collect()), sample, &mut covers);
            }
        }
        covers.sort_by(|a, b| a.0.total_cmp(&b.0));
        covers.truncate(costs::MOST_START_TRIALS);
        let by_windows = covers.iter().map(|(_, windows)| StartFilter::by_windows(windows, sample));
        let mut best = (if is_forced { f32::MAX } else { costs::FORWARD_STEP }, None);
        for filter in by_windows.chain(StartFilter::by_runs(terms)) {
            if let Some(cost) = filter.cost_below(best.0, sample) {
                best = (cost, Some(filter));
            }
            if best.0 < costs::LEAST_START_FILTER * vector::slowness() {
                break;
            }
        }
        best.1
    }

    /// For a text of many lines that no prefilter has seen. If this filter hits often in `sample`,
    /// searches end at the last occurrence of a window that `sample` lacks.
    pub(crate) fn end_at_last_chance(&mut self, facts: &Facts, sample: &Sample) {
        let finds = |needles: &Needles| needles.first(sample.text, 0).is_some();
        let mut covers = Vec::new();
        if finds(&self.needles) {
            add_covers(&facts.required, sample, &mut covers);
        }
        self.last_chance = covers.iter().find_map(|(_, windows)| {
            let [only] = &windows[..] else { return None };
            let needles = Needles::one(&only.sets(), sample);
            (exceptions_of(&only.steps) == ByteSet::EMPTY && !finds(&needles)).then_some(needles)
        });
    }

    fn new(needles: Needles, lead: Lead) -> StartFilter {
        StartFilter { needles, lead, exceptions: None, last_chance: None }
    }

    fn by_windows(windows: &[Window], sample: &Sample) -> StartFilter {
        let sets: Vec<_> = windows.iter().map(Window::sets).collect();
        let bytes = exceptions_of(windows.iter().flat_map(|window| &window.steps));
        let exceptions = (bytes != ByteSet::EMPTY).then(|| Exceptions {
            bytes,
            are_non_ascii: bytes.without(ByteSet::NON_ASCII) == ByteSet::EMPTY,
            needles: Needles::byte_of(bytes),
            reach: sets.iter().map(|window| window.len() - 1).max().unwrap_or(0),
        });
        StartFilter {
            needles: if let [only] = &sets[..] {
                Needles::one(only, sample)
            } else {
                Needles::few(&sets, sample)
            },
            lead: windows.iter().map(|window| window.lead).fold(Lead::default(), Lead::or),
            exceptions,
            last_chance: None,
        }
    }

    /// The searches for a first byte, for a run as long as the shortest match, and for the longest
    /// repetition of one class.
    fn by_runs(terms: &[&Facts]) -> impl Iterator<Item = StartFilter> {
        let mut firsts = terms.iter().map(|facts| facts.outer_bytes(false));
        let first = firsts.try_fold(ByteSet::EMPTY, |all, first| Some(all.union(first?)));
        let mut runs = Vec::from_iter(first.map(|bytes| (bytes, 1, Lead::default())));
        if let [facts] = terms {
            runs.extend((facts.shortest > 1).then_some((
                facts.extent.bytes,
                facts.shortest,
                Lead::default(),
            )));
            let mut lead = Lead::default();
            let each =
                facts.elements.chunk_by(|a, b| a.letter == b.letter && a.gap == b.gap).map(|run| {
                    let before = lead;
                    lead = run.iter().fold(lead, |lead, element| lead.then(element.lead()));
                    (run[0].letter.bytes, if run[0].gap.is_some() { 0 } else { run.len() }, before)
                });
            runs.extend(each.max_by_key(|run| run.1).filter(|run| run.1 > 1));
        }
        let filter =
            |(set, length, lead)| StartFilter::new(Needles::Run(ClassRun::new(set, length)), lead);
        runs.into_iter().map(filter)
    }

    /// The cycles for each byte of `sample`, those of the DFA from each hit included, if they are
    /// under `limit`.
    fn cost_below(&self, limit: f32, sample: &Sample) -> Option<f32> {
        let call = costs::EXCEPTIONS_CALL / sample.text_length.max(costs::SHORT_LINE) as f32;
        let looking = if self.exceptions.is_some() { costs::EXCEPTIONS_PASS + call } else { 0.0 };
        let (mut cost, mut from, mut cursor) =
            (self.needles.cost() + looking, 0, StartCursor::default());
        while cost < limit {
            let Some(starts) = self.next(sample.text, from, &mut cursor) else { return Some(cost) };
            // A run from one hit goes on through those that follow at once.
            let hit = if starts.end == from + 1 { 0.0 } else { costs::START_HIT };
            cost += sample.per_byte(hit + costs::FORWARD_STEP * starts.len() as f32);
            from = starts.end;
        }
        None
    }

    /// The first positions from `from` on where a match may start. `from` never goes back while
    /// `cursor` is kept.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        text: &[u8],
        from: usize,
        cursor: &mut StartCursor,
    ) -> Option<Range<usize>> {
        if self.last_chance.is_some() || self.exceptions.is_some() {
            return self.next_with_care(text, from, cursor);
        }
        let hit = self.needles.find(text, from, &mut cursor.scratch)?.start;
        Some(self.lead.start(text, from, hit)..hit + 1)
    }

    #[inline(never)]
    fn next_with_care(
        &self,
        text: &[u8],
        from: usize,
        cursor: &mut StartCursor,
    ) -> Option<Range<usize>> {
        if let Some(rarer) = self.last_chance.as_ref().filter(|_| cursor.last_chance <= from) {
            cursor.last_chance = rarer.first(text, from)?.start + 1;
        }
        let mut at = from;
        loop {
            // A window from `unsure` on may be cut off by `end`, or hold the exception there.
            let (mut end, mut unsure, mut is_exception) = (text.len(), text.len(), false);
            if let Some(exceptions) = &self.exceptions {
                is_exception = exceptions.look_ahead(text, at, cursor);
                end = cursor.clean_until;
                unsure = if end == text.len() {
                    end
                } else {
                    end.saturating_sub(exceptions.reach).max(from)
                };
            }
            let last = match self.needles.find(&text[..end], at, &mut cursor.scratch) {
                Some(hit) => hit.start,
                None if is_exception => end,
                None if end == text.len() => return None,
                None => {
                    at = unsure;
                    continue;
                }
            };
            return Some(self.lead.start(text, from, last.min(unsure))..last + 1);
        }
    }
}

impl Exceptions {
    /// Moves `cursor` far enough for a window at `at`, or to an exception, and says whether it stands
    /// on one.
    #[inline(always)]
    fn look_ahead(&self, text: &[u8], at: usize, cursor: &mut StartCursor) -> bool {
        let is_exception = |at: usize| text.get(at).is_some_and(|&byte| self.bytes.contains(byte));
        let from = at.max(cursor.clean_until).min(text.len());
        if from <= at + self.reach && !is_exception(from) {
            let (shortest, longest) = costs::EXCEPTION_STRETCHES;
            cursor.stretch = (2 * cursor.stretch).clamp(shortest, longest);
            let end = text.len().min(from + cursor.stretch);
            let is_clean = self.are_non_ascii && is_ascii(&text[from..end]);
            let first = || self.needles.first(&text[..end], from);
            cursor.clean_until = if is_clean { end } else { first().map_or(end, |hit| hit.start) };
        } else {
            cursor.clean_until = from;
        }
        is_exception(cursor.clean_until)
    }
}

/// Adds sets of windows, each with its estimated hits for each byte. Every match that meets `required`
/// holds a window of each set.
fn add_covers(required: &Required, sample: &Sample, covers: &mut Vec<(f32, Vec<Window>)>) {
    match required {
        Required::Chain(chain) => {
            let ranked = Spelled::new(chain, sample).ranked_windows(sample).into_iter();
            covers.extend(ranked.map(|(chance, window)| (chance, vec![window])));
        }
        Required::All(parts) => parts.iter().for_each(|part| add_covers(part, sample, covers)),
        Required::Any(_) => {
            let has_exceptions = |it: &Window| exceptions_of(&it.steps) != ByteSet::EMPTY;
            covers.extend(rarest_windows(required, sample, false));
            let with_exceptions = rarest_windows(required, sample, true);
            covers
                .extend(with_exceptions.filter(|(_, windows)| windows.iter().any(has_exceptions)));
        }
        Required::Nearby(_) => {}
    }
}

impl fmt::Display for StartFilter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.needles.fmt(out)?;
        self.last_chance.iter().try_for_each(|rarer| write!(out, " up to the last {rarer}"))
    }
}
