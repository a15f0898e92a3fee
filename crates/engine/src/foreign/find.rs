//! Merges the matches of regular and foreign terms: the leftmost wins, then the term written first.

use std::ops::Range;

use super::{ForeignSearcher, Undecided, UndecidedLog, foreign_index};
use crate::find::{Finder, Haystack, Wanted};
use crate::lines::{Match, Program, Replacement, Shown, TemplateGroups};
use crate::vector::{line_end, line_start};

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
    terminator: u8,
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

impl Foreign {
    /// The next match from `from` on. Calls `give_up` with a place in each line that is passed over.
    fn find(
        &mut self,
        haystack: Haystack,
        mut from: usize,
        terminator: u8,
        give_up: impl Fn(usize),
    ) -> Option<Range<usize>> {
        let Haystack { text, end } = haystack;
        let Some(searcher) = &mut self.searcher else {
            give_up(from);
            return None;
        };
        loop {
            if let Ok(found) = searcher.find(text, from) {
                return found;
            }
            // The engine does not say where it gave up, so each line is tried on its own.
            let (first, mut start) = (line_start(text, from, terminator), from);
            let is_one_line = first == 0 && line_end(text, from, terminator) == text.len();
            let hard_line = loop {
                let line = line_start(text, start, terminator)..line_end(text, start, terminator);
                if is_one_line || start >= end {
                    break None;
                }
                searcher.begin(&text[line.clone()], line.len());
                match searcher.find(&text[line.clone()], start - line.start) {
                    Err(Undecided) => break Some(start..line.end),
                    Ok(_) => start = line.end,
                }
            };
            give_up(hard_line.as_ref().map_or(from, |line| line.start));
            from = hard_line?.end;
            searcher.begin(text, end);
        }
    }
}

impl MixedFinder {
    pub(crate) fn new(program: &Program, shown: Shown) -> MixedFinder {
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
            terminator: program.compiled.terminator,
            from: 0,
            last: None,
            log: program.foreign.log.clone(),
        }
    }

    pub(crate) fn begin(&mut self, haystack: Haystack) {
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
            let give_up = |at| self.log.iter().for_each(|log| log.add(haystack.text, at));
            term.next =
                term.find(haystack, from, self.terminator, give_up).map_or(Next::None, |span| {
                    Next::Found(
                        span.start,
                        Match { start: span.start, end: span.end, term: term.number },
                    )
                });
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
    pub(crate) fn expand(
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
