//! Records and paragraphs. A block holds whole ones, so blocks stay independent.

use std::ops::Range;

use xgrep_engine::lines::{Matcher, Overhangs, Program, line_end};
use xgrep_syntax::Formula;

use super::delimiters::Delimiters;
use super::passes::short_pieces;
use super::terms::Terms;
use super::window::within;
use super::{Request, Selection, Selector};
use crate::config::{Config, Detail, Needs, Scope};
use crate::input::Boundary;
use crate::system::memory::{self, Fallible};

/// Judging one unit on its own costs about as much as judging this many bytes in bulk.
const BYTES_FOR_A_LONE_UNIT: usize = 1024;

/// With this many bytes for each line that has a needed term, judging the units of those lines is
/// cheaper than finding where all records start.
const SPARSE: usize = 640;

/// With fewer bytes than this for each line that is not the first of its record, most of the work of
/// selecting lines would be thrown away.
const BYTES_FOR_A_LATER_LINE: usize = 512;

/// After this many pieces, the ways that were given up are tried again.
const PIECES_BETWEEN_REVIEWS: u32 = 64;

/// An unfinished unit is judged anew after each read, which for a huge one would be quadratic.
const LONGEST_WATCHED: usize = 1 << 20;

/// A piece of more than this many blocks is mostly one huge unit. The ways that judge units in bulk
/// list its lines, which would take up to eight times its size.
const BLOCKS_IN_BULK: usize = 4;

pub(super) struct Units {
    delimiters: Delimiters,
    terms: Terms,
    invert: bool,
    /// Only the lines of a unit that have a match are printed.
    matches_only: bool,
    /// One selected unit ends the input, and no later line can keep a unit from being selected.
    answers_early: bool,
    /// For records, whether no line of the input has been seen to start one.
    lacks_start: Option<bool>,
    /// The terms without which the pattern cannot hold.
    needed: Vec<usize>,
    /// Of those, the one that was rarest when all were last looked for.
    rarest: Option<usize>,
    has: Vec<bool>,
    of_piece: Selection,
    /// The whole pattern, for records of one line.
    lines: Matcher,
    long_records: Vec<Range<usize>>,
    /// Lines that have the rarest term, each with the line after it.
    pairs: Vec<u8>,
    terminator: u8,
    longest_in_bulk: usize,
    /// Whether a unit may be a single line, and lines can be judged twice or in a copy.
    may_go_by_lines: bool,
    is_sparse: bool,
    is_mostly_single: bool,
    pieces_until_review: u32,
}

impl Units {
    pub(super) fn new(
        program: &Program,
        config: &Config,
        needs: Needs,
        delimiters: Delimiters,
        has_window: bool,
    ) -> Units {
        let (terms, invert) = (Terms::new(program, config, needs), config.invert);
        let needed: Vec<_> =
            (0..terms.each.len()).filter(|&term| !invert && terms.need(term)).collect();
        let is_monotone = !invert && terms.each.iter().all(|term| term.positive);
        Units {
            delimiters,
            terms,
            invert,
            matches_only: config.matches_only && !invert,
            // Where a block is cut, it is not known which of its lines are in a window.
            answers_early: is_monotone && needs.detail == Detail::Existence && !has_window,
            lacks_start: matches!(config.scope, Scope::Record(_)).then_some(true),
            rarest: needed.first().copied(),
            needed,
            has: Vec::new(),
            of_piece: Selection::default(),
            lines: program.matcher(),
            long_records: Vec::new(),
            pairs: Vec::new(),
            terminator: config.terminator,
            longest_in_bulk: config.sizes.block.saturating_mul(BLOCKS_IN_BULK),
            may_go_by_lines: !program.has_foreign_terms()
                && matches!(&config.scope, Scope::Record(start) if !start.has_foreign_terms()),
            is_sparse: false,
            is_mostly_single: true,
            pieces_until_review: 0,
        }
    }

    /// Fills `selection`, by the way that the last pieces show to be the cheapest.
    fn select_units(&mut self, text: &[u8], locates: bool, selection: &mut Selection) {
        if text.len() > self.longest_in_bulk {
            return self.select_one_by_one(text, selection);
        }
        self.pieces_until_review = self.pieces_until_review.saturating_sub(1);
        let is_reviewed = self.pieces_until_review == 0;
        if is_reviewed {
            (self.is_mostly_single, self.pieces_until_review) =
                (self.may_go_by_lines, PIECES_BETWEEN_REVIEWS);
        }
        let mut hits = None;
        if is_reviewed || self.is_sparse || !self.is_mostly_single {
            hits = self.find_rarest(text);
            self.is_sparse = hits.is_some_and(|hits| hits * SPARSE <= text.len());
        }
        if self.is_mostly_single {
            self.is_mostly_single = match self.rarest.filter(|_| self.is_sparse) {
                Some(rarest) => self.select_by_pairs(rarest, text, selection),
                None => self.select_by_lines(text, locates, selection),
            };
            if self.is_mostly_single {
                return;
            }
        }
        match (self.rarest, hits.or_else(|| self.find_rarest(text))) {
            (Some(rarest), Some(hits)) if hits * BYTES_FOR_A_LONE_UNIT <= text.len() => {
                self.select_around(rarest, text, &mut selection.ranges);
            }
            _ => self.select_among_all(text, &mut selection.ranges),
        }
        selection.count_ranges();
    }

    /// For a piece of which a window leaves out some. A unit is judged by its other lines, and reaches
    /// from the first of those to the last.
    fn select_in_window(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) {
        let (Units { delimiters, terms, has, invert, .. }, from) = (self, request.from);
        for unit in delimiters.units(&text[from..]) {
            let parts = within(request.searched, from + unit.start..from + unit.end);
            let Some((first, last)) = parts.clone().next().zip(parts.clone().last()) else {
                continue;
            };
            if terms.hold_in_parts(parts.map(|part| &text[part]), None, has) != *invert {
                selection.ranges.push(first.start - from..last.end - from);
            }
        }
        selection.count_ranges();
    }

    fn select_one_by_one(&mut self, text: &[u8], selection: &mut Selection) {
        let Units { delimiters, terms, has, invert, .. } = self;
        let is_selected =
            |unit: &Range<usize>| terms.hold_in(&text[unit.clone()], None, has) != *invert;
        selection.ranges.extend(delimiters.units(text).filter(is_selected));
        selection.count_ranges();
    }

    /// Adds the lines of `unit` that have a match to be shown.
    fn list_lines_with_matches(
        &mut self,
        text: &[u8],
        unit: &Range<usize>,
        all: &mut Vec<Range<usize>>,
    ) -> Fallible {
        let mut lines = Vec::new();
        for piece in short_pieces(&text[unit.clone()], self.terminator) {
            let start = unit.start + piece.start;
            let shown = self.terms.each.iter_mut().filter(|term| term.shown);
            shown.for_each(|term| term.find(&text[start..unit.start + piece.end]));
            self.terms.shown_lines(&mut lines);
            memory::reserve(all, lines.len())?;
            all.extend(lines.iter().map(|line| start + line.start..start + line.end));
        }
        Ok(())
    }

    /// How many lines have the rarest of the needed terms, if there is one.
    fn find_rarest(&mut self, text: &[u8]) -> Option<usize> {
        let term = &mut self.terms.each[self.rarest?];
        term.find(text);
        Some(term.lines.len())
    }

    /// In most logs nearly every record is one line, so this selects lines and then puts right the
    /// few longer records. Returns false if they are not few.
    fn select_by_lines(&mut self, text: &[u8], locates: bool, selection: &mut Selection) -> bool {
        let Units { delimiters, terms, has, lines, long_records, invert, .. } = self;
        if !delimiters.long_records(text, text.len() / BYTES_FOR_A_LATER_LINE, long_records) {
            return false;
        }
        let mut is_selected =
            |record: &Range<usize>| terms.hold_in(&text[record.clone()], None, has) != *invert;
        if !locates {
            let mut count = lines.count(text, *invert);
            for record in &*long_records {
                count = count - lines.count(&text[record.clone()], *invert)
                    + usize::from(is_selected(record));
            }
            (selection.count, selection.lines) = (count as u64, count as u64);
            return true;
        }
        let (units, mut records) = (&mut selection.ranges, &long_records[..]);
        lines.select(text, *invert, units);
        units.retain(|line| {
            while records.first().is_some_and(|record| record.end <= line.start) {
                records = &records[1..];
            }
            records.first().is_none_or(|record| line.start < record.start)
        });
        let singles = units.len();
        units.extend(long_records.iter().filter(|record| is_selected(record)).cloned());
        if units.len() > singles {
            units.sort_by_key(|unit| unit.start);
        }
        selection.count_ranges();
        true
    }

    /// Looks only at the lines that have the term `needed`. Such a line is a record by itself if both
    /// it and the next start one, which is tested for all at once. Returns false if many are not.
    fn select_by_pairs(&mut self, needed: usize, text: &[u8], selection: &mut Selection) -> bool {
        let Units { delimiters, terms, lines, pairs, terminator, .. } = self;
        let hits = &mut terms.each[needed].lines;
        // Only the last line of a text can lack a terminator, so it must not be copied among others.
        let pair_end = |hit: &Range<usize>| {
            Some(line_end(text, hit.end, *terminator)).filter(|&end| end < text.len())
        };
        pairs.clear();
        let mut places = Vec::with_capacity(hits.len());
        for (hit, end) in hits.iter().map_while(|hit| Some((hit, pair_end(hit)?))) {
            places.push(pairs.len()..pairs.len() + end - hit.start);
            pairs.extend_from_slice(&text[hit.start..end]);
        }
        let (mut later, mut selected) = (delimiters.later_lines(pairs), Vec::new());
        if later.len() * BYTES_FOR_A_LONE_UNIT > text.len() {
            return false;
        }
        lines.select(pairs, false, &mut selected);
        let (mut selected, mut places, units) =
            (&selected[..], places.iter(), &mut selection.ranges);
        hits.retain(|hit| {
            let Some(pair) = places.next() else { return true };
            let [first_later, first_selected] = [&mut later, &mut selected].map(|lines| {
                *lines = &lines[lines.iter().take_while(|line| line.start < pair.start).count()..];
                lines.first().map(|line| line.start)
            });
            let is_longer = first_later.is_some_and(|start| start < pair.end);
            units.extend((!is_longer && first_selected == Some(pair.start)).then(|| hit.clone()));
            is_longer
        });
        self.select_around(needed, text, units);
        units.sort_by_key(|unit| unit.start);
        selection.count_ranges();
        true
    }

    /// Judges only the units in which the term `needed` was found.
    fn select_around(&mut self, needed: usize, text: &[u8], units: &mut Vec<Range<usize>>) {
        let Units { delimiters, terms, has, .. } = self;
        let (lines, mut judged) = (std::mem::take(&mut terms.each[needed].lines), 0);
        for line in &lines {
            if line.start < judged {
                continue;
            }
            let start = delimiters.last(text, judged..line.end);
            let start = start.map_or(judged, |first| delimiters.unit_start(&first));
            if start > line.start {
                judged = start;
                continue;
            }
            judged = delimiters.first(text, line.end..text.len()).map_or(text.len(), |it| it.start);
            if terms.hold_in(&text[start..judged], Some(needed), has) {
                units.push(start..judged);
            }
        }
        terms.each[needed].lines = lines;
    }

    fn select_among_all(&mut self, text: &[u8], units: &mut Vec<Range<usize>>) {
        let Units { delimiters, terms, has, needed, rarest, .. } = self;
        for (index, term) in terms.each.iter_mut().enumerate() {
            if Some(index) != *rarest {
                term.find(text);
            }
        }
        *rarest = needed.iter().copied().min_by_key(|&term| terms.each[term].lines.len());
        let mut unseen: Vec<&[Range<usize>]> = terms.each.iter().map(|it| &it.lines[..]).collect();
        has.resize(unseen.len(), false);
        for unit in delimiters.units(text) {
            for (lines, has) in unseen.iter_mut().zip(&mut *has) {
                *has = false;
                while let [line, rest @ ..] = lines
                    && line.start < unit.end
                {
                    *has = line.start >= unit.start;
                    *lines = rest;
                }
            }
            if terms.hold(|term| has[term]) != self.invert {
                units.push(unit);
            }
        }
    }
}

impl Selector for Units {
    fn begin(&mut self) {
        self.lacks_start.iter_mut().for_each(|lacks_start| *lacks_start = true);
    }

    fn boundary(&mut self) -> Option<&mut dyn Boundary> {
        Some(self)
    }

    fn piece_end(&mut self, text: &[u8], at: usize) -> usize {
        self.delimiters.first(text, at..text.len()).map_or(text.len(), |line| line.start)
    }

    fn select(&mut self, text: &[u8], request: Request<'_>, selection: &mut Selection) -> Fallible {
        let (from, earlier) = (request.from, selection.ranges.len());
        let mut of_piece = std::mem::take(&mut self.of_piece);
        of_piece.clear();
        match request.stretches(text).next() {
            Some(all) if all == (from..text.len()) => {
                self.select_units(&text[from..], request.locates, &mut of_piece);
            }
            Some(_) => self.select_in_window(text, request, &mut of_piece),
            None => {}
        }
        if self.lacks_start == Some(true) {
            if self.delimiters.first(text, from..text.len()).is_some() {
                (self.lacks_start, selection.starts_record) = (Some(false), true);
            } else {
                selection.has_needed_terms |= self.invert || self.terms.may_hold_in(&text[from..]);
            }
        }
        selection.ranges.extend(of_piece.ranges.iter().map(|it| from + it.start..from + it.end));
        selection.count += of_piece.count;
        (selection.lines, self.of_piece) = (selection.count, of_piece);
        for unit in &selection.ranges[earlier..] {
            let (parts, shown) =
                (within(request.searched, unit.clone()), &mut selection.shown_lines);
            let shown_before = shown.len();
            if self.matches_only {
                parts
                    .clone()
                    .try_for_each(|part| self.list_lines_with_matches(text, &part, shown))?;
            }
            if shown.len() == shown_before && parts.clone().nth(1).is_some() {
                let line_at = |start| start..line_end(text, start, self.terminator);
                for part in parts.clone() {
                    let next =
                        |line: &Range<usize>| (line.end < part.end).then(|| line_at(line.end));
                    let mut lines = std::iter::successors(Some(line_at(part.start)), next);
                    lines.try_for_each(|line| memory::push(shown, line))?;
                }
            }
            if !self.terms.compound.is_empty() {
                self.terms.hold_in_parts(parts.map(|part| &text[part]), None, &mut self.has);
                let holds = |formula: &Formula| formula.holds(&|term| self.has[term]);
                self.terms.compound.note(unit, holds, &mut selection.selecting)?;
            }
        }
        Ok(())
    }
}

impl Boundary for Units {
    fn cut_in_tail(&mut self, tail: &[u8]) -> Option<usize> {
        self.delimiters.last(tail, 0..tail.len()).map(|line| line.start)
    }

    fn last_cut(&mut self, lines: &[u8], examined: usize, _: &mut Overhangs) -> Option<usize> {
        let delimiter = self.delimiters.last(lines, examined..lines.len());
        let open = delimiter.as_ref().map_or(0, |line| line.start);
        // On a live stream, the answer to "is there one?" must not wait for the unit's end.
        if self.answers_early && lines.len() - open <= LONGEST_WATCHED {
            // The block may begin with a blank line, which is in no paragraph.
            let delimiter = delimiter.or_else(|| self.delimiters.last(lines, 0..examined));
            let start = delimiter.map_or(0, |line| self.delimiters.unit_start(&line));
            if start < lines.len() && self.terms.hold_in(&lines[start..], None, &mut self.has) {
                return Some(lines.len());
            }
        }
        Some(open).filter(|&open| open > 0)
    }
}
