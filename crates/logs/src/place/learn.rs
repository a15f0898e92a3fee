//! Finding the place of a log's timestamps: each of its first lines votes for where it has one.

use super::fields::{self, Syntax};
use super::{
    Place, Prefix, Shape, after_label, by_shape, in_brackets, in_value, start_of, unknown_time,
};
use crate::stamp::{self, Parser, Stamp};
use crate::{MINUTE, Nanos};

/// A place that no shape vouches for needs more than this many times the lines of those that have a
/// shape or an unknown time. With fewer, its dates are likely in the messages of those lines.
const MAJORITY: usize = 2;

/// How close its first time must be to that of a line with a shape before it, such as a banner.
const NEAR: Nanos = 10 * MINUTE;

/// A stamp after many words counts only if one line in this many has it. Otherwise it is more likely a
/// date that some message mentions, in a log that has no known format.
const RAREST: usize = 50;

/// So many lines with a shape settle the vote. All of 64 KiB took 0.2 to 0.5 ms, for each input.
const ENOUGH: usize = 50;

/// Fewer lines with an unknown time are more likely some program's output inside an entry.
const FEWEST_UNKNOWN: usize = 10;

pub(crate) struct Learnt<'l> {
    pub(crate) place: Place,
    /// The start of a line, if most lines begin as it does, with a time in a format that is not known.
    pub(crate) unknown: Option<&'l [u8]>,
}

struct Candidate {
    place: Place,
    votes: usize,
    /// Its lines have a [`Shape`].
    is_evident: bool,
    /// No line with a shape came before its first, or only one with nearly the same time.
    is_in_step: bool,
}

/// None if no line has a stamp. `time_of` tells the instant of one.
pub(crate) fn learn<'l>(
    lines: impl Iterator<Item = &'l [u8]>,
    time_of: impl Fn(&Stamp<'_>) -> Option<Nanos>,
) -> Option<Learnt<'l>> {
    let (parser, mut candidates) = (&mut Parser::default(), Vec::<Candidate>::new());
    let (mut all_lines, mut evident_lines, mut last_evident) = (0, 0, None);
    let (mut unknown_lines, mut unknown) = (0, None);
    for line in lines {
        all_lines += 1;
        // Behind a label, a line of an access log must not outvote the other services.
        let labelled = after_label(line).and_then(|rest| by_shape(rest, parser));
        let shaped = by_shape(line, parser)
            .filter(|(_, shape)| labelled.is_none() || !matches!(shape, Shape::AccessLog));
        let is_evident = shaped.is_some();
        let votes = match shaped {
            Some((stamp, Shape::Leading)) => vec![(Place::Start, stamp)],
            Some((stamp, Shape::AccessLog)) => vec![(Place::AccessLog, stamp)],
            Some((_, Shape::Fields(syntax))) => timed_fields(syntax, line, parser),
            None if let Some((stamp, _)) = labelled => vec![(Place::AfterLabel, stamp)],
            None if let Some(start) = unknown_time(line) => {
                (unknown_lines, unknown) = (unknown_lines + 1, unknown.or(Some(start)));
                Vec::new()
            }
            None => without_shape(line, parser),
        };
        for (place, stamp) in votes {
            let is_same = |it: &&mut Candidate| it.place == place && it.is_evident == is_evident;
            if let Some(candidate) = candidates.iter_mut().find(is_same) {
                candidate.votes += 1;
                continue;
            }
            let is_near = |evident: Stamp<'_>| {
                time_of(&evident).zip(time_of(&stamp)).is_some_and(|(a, b)| (a - b).abs() <= NEAR)
            };
            let is_in_step = last_evident.is_none_or(is_near);
            candidates.push(Candidate { place, votes: 1, is_evident, is_in_step });
        }
        evident_lines += usize::from(is_evident);
        last_evident = shaped.map(|(stamp, _)| stamp).or(last_evident);
        if evident_lines == ENOUGH {
            break;
        }
    }
    candidates.retain(|it| {
        // A stamp behind a label is no date in a message, whatever the other lines begin with.
        let rivals = evident_lines + if it.place == Place::AfterLabel { 0 } else { unknown_lines };
        it.is_evident || (it.is_in_step && it.votes > MAJORITY * rivals)
    });
    let is_frequent = |it: &Candidate| it.votes >= all_lines.min(2).max(all_lines / RAREST);
    candidates.retain(|it| {
        is_frequent(it) || !matches!(it.place, Place::AfterPrefix(prefix) if prefix.is_long())
    });
    let strength = |it: &Candidate| {
        let is_indented = matches!(&it.place, Place::AfterPrefix(prefix) if prefix.is_indented);
        (!is_indented, it.votes)
    };
    // Of equals the last is taken, which is then the one that was seen first.
    let Candidate { place, votes, .. } = candidates.into_iter().rev().max_by_key(strength)?;
    let unknown = unknown.filter(|_| unknown_lines >= FEWEST_UNKNOWN.max(MAJORITY * votes));
    Some(Learnt { place, unknown })
}

/// The fields that may hold the time of `line`, the likeliest first.
fn timed_fields<'l>(
    syntax: Syntax,
    line: &'l [u8],
    parser: &mut Parser,
) -> Vec<(Place, Stamp<'l>)> {
    let keyed = syntax.fields(line).filter_map(|(key, value)| {
        let stamp = in_value(value, parser)?;
        let rank =
            fields::rank_of(key).or_else(|| fields::suggests_time(key).then_some(usize::MAX))?;
        Some((rank, Place::Field(syntax, key.into()), stamp))
    });
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_by_key(|(rank, ..)| *rank);
    let has_usual_key = keyed.first().is_some_and(|(rank, ..)| *rank < usize::MAX);
    keyed.retain(|(rank, ..)| *rank < usize::MAX || !has_usual_key);
    keyed.into_iter().map(|(_, place, stamp)| (place, stamp)).collect()
}

fn without_shape<'l>(line: &'l [u8], parser: &mut Parser) -> Vec<(Place, Stamp<'l>)> {
    if let Some(stamp) = stamp::epoch(start_of(line)) {
        return vec![(Place::Epoch, stamp)];
    }
    if let Some((stamp, _)) = in_brackets(line, parser) {
        return vec![(Place::AccessLog, stamp)];
    }
    // Only a line with a colon can have a time of day, and most lines of other texts have none.
    let has_clock = memchr::memchr(b':', line).is_some();
    let object = memchr::memmem::find(line, b"{\"").unwrap_or(line.len());
    let prefixed = has_clock.then(|| Prefix::of(&line[..object], parser)).flatten();
    match prefixed.filter(|(prefix, _)| !prefix.ends_in_key()) {
        Some((prefix, stamp)) => vec![(Place::AfterPrefix(prefix), stamp)],
        None if super::is_indented(line) => Vec::new(),
        None if object < line.len() => timed_fields(Syntax::Json, line, parser),
        None if line.contains(&b'=') => timed_fields(Syntax::Logfmt, line, parser),
        None => Vec::new(),
    }
}
