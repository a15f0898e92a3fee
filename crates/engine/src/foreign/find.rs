//! Merges the matches of regular and foreign terms: the leftmost wins, then the term written first.

use super::{ForeignSearcher, Undecided, UndecidedLog, foreign_index};
use crate::find::{Finder, Haystack, Wanted};
use crate::lines::{Match, Program, Replacement, Shown, TemplateGroups};

/// What one engine has found ahead of the last match given.
#[derive(Clone, Copy)]
enum Next {
    Unknown,
    /// A match, and its start before any `\K`. For a foreign term only the reported start is known.
    Found(usize, Match),
    None,
}

struct Foreign {
    number: usize,
    searcher: Option<Box<dyn ForeignSearcher>>,
    /// Searches for the term's regular superset. None if selecting the line has already done that.
    prefilter: Option<Finder>,
    next: Next,
}

pub(crate) struct MixedFinder {
    regular: Option<Finder>,
    next_regular: Next,
    foreign: Vec<Foreign>,
    from: usize,
    last: Option<Match>,
    log: Option<UndecidedLog>,
}

impl Next {
    fn is_stale(self, from: usize) -> bool {
        match self {
            Next::Unknown => true,
            Next::Found(origin, _) => origin < from,
            Next::None => false,
        }
    }
}

impl MixedFinder {
    pub(super) fn new(program: &Program, shown: Shown) -> MixedFinder {
        let wanted = program.wanted(shown);
        let needs_prefilter = wanted.len() > 1 || program.spans_lines();
        let (mut regular, mut foreign) = (Vec::<Wanted>::new(), Vec::new());
        for term in wanted {
            match foreign_index(program, term.index) {
                None => regular.push(term),
                Some(index) => foreign.push(Foreign {
                    number: term.number as usize,
                    searcher: program.foreign.searcher(index),
                    prefilter: needs_prefilter.then(|| Finder::new(&program.compiled, vec![term])),
                    next: Next::None,
                }),
            }
        }
        MixedFinder {
            regular: (!regular.is_empty()).then(|| Finder::new(&program.compiled, regular)),
            next_regular: Next::None,
            foreign,
            from: 0,
            last: None,
            log: program.foreign.log.clone(),
        }
    }

    pub(super) fn begin(&mut self, haystack: Haystack) {
        (self.from, self.last) = (0, None);
        if let Some(regular) = &mut self.regular {
            regular.begin(haystack);
            self.next_regular = Next::Unknown;
        }
        for term in &mut self.foreign {
            let may_match = term.prefilter.as_mut().is_none_or(|prefilter| {
                prefilter.begin(haystack);
                prefilter.next(haystack).is_some()
            });
            term.next = if may_match { Next::Unknown } else { Next::None };
            if let Some(searcher) = term.searcher.as_mut().filter(|_| may_match) {
                searcher.begin(haystack.text, haystack.end);
            }
        }
    }

    /// Goes on as if its last match had ended at `end`, which is not before the start of that match.
    pub(crate) fn resume_after(&mut self, end: usize) {
        (self.from, self.last) = (end, Some(Match { start: end, end, term: 0 }));
    }

    /// With `abutting`, it also gives an empty match at the end of one that is not empty.
    pub(crate) fn next(&mut self, haystack: Haystack, abutting: bool) -> Option<Match> {
        while self.from <= haystack.end {
            let found = self.take_first(haystack)?;
            // `\K` can make a match look empty, so lack of progress is detected by a repeated end.
            let is_stuck = self.last.is_some_and(|last| last.end == found.end);
            let is_new = !is_stuck || (abutting && self.last.is_some_and(|it| it.start < it.end));
            (self.from, self.last) = (found.end + usize::from(is_stuck), Some(found));
            if is_new {
                return Some(found);
            }
        }
        None
    }

    fn take_first(&mut self, haystack: Haystack) -> Option<Match> {
        let from = self.from;
        if let Some(regular) = self.regular.as_mut().filter(|_| self.next_regular.is_stale(from)) {
            regular.resume_after(from);
            let found = regular.next_or_abutting(haystack);
            self.next_regular = found.map_or(Next::None, |it| Next::Found(regular.last_start, it));
        }
        for term in self.foreign.iter_mut().filter(|term| term.next.is_stale(from)) {
            let searcher = term.searcher.as_mut().ok_or(Undecided);
            term.next = match searcher.and_then(|searcher| searcher.find(haystack.text, from)) {
                Ok(Some(span)) => Next::Found(
                    span.start,
                    Match { start: span.start, end: span.end, term: term.number },
                ),
                Ok(None) => Next::None,
                Err(Undecided) => {
                    self.log.iter().for_each(|log| log.add(haystack.text, from));
                    Next::None
                }
            };
        }
        let all =
            self.foreign.iter_mut().map(|term| &mut term.next).chain([&mut self.next_regular]);
        let found = all.filter_map(|next| match *next {
            Next::Found(origin, found) => Some((origin, found, next)),
            _ => None,
        });
        let (_, first, next) = found.min_by_key(|(origin, found, _)| (*origin, found.term))?;
        *next = Next::Unknown;
        Some(first)
    }

    /// Appends what `replacement` makes of `found`, the last match given.
    pub(super) fn expand(
        &mut self,
        program: &Program,
        groups: &mut TemplateGroups,
        replacement: &Replacement,
        haystack: Haystack,
        found: Match,
        out: &mut Vec<u8>,
    ) {
        let template = &replacement.template;
        if let Some(term) = self.foreign.iter().find(|term| term.number == found.term) {
            let group = |index: usize| term.searcher.as_ref()?.group(template.groups[index]);
            return template.expand(haystack.text, found, group, out);
        }
        let mut groups = groups.of(program, template, found.term);
        if let (Some(groups), Some(regular)) = (&mut groups, &mut self.regular) {
            regular.resolve(groups, haystack, found);
        }
        template.expand(haystack.text, found, |index| groups.as_ref()?.get(index), out);
    }
}
