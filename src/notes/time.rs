//! The notes of a search by time: inputs that were left out, and windows that lie elsewhere than was
//! probably meant.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use xgrep_logs::{Bound, Local, Remarks, written_offset};
use xgrep_searcher::{LastChange, Time, TimesSeen};

use super::{lock, quoted};
use crate::messages::{self, Messages};
use crate::times::{InputTimes, TimeSettings, between, open_order};

const SECOND: Time = 1_000_000_000;
const HOUR: Time = 3600 * SECOND;

/// A log's last line is written when the file last changes, but for buffers and clocks that differ.
const WRITING_DELAY: Time = 120 * SECOND;

/// The inputs without a time that the note names. It counts the others.
const MOST_NAMED: usize = 5;

/// In the order in which they are said.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Topic {
    OpenOrder,
    UnknownFormat,
    InsideRecords,
    Misplaced,
    WriterElsewhere,
    ShiftedWindow,
    UnwrittenZone,
    ForeignZone,
    OtherYear,
    GoesBack,
}

pub(crate) struct TimeNotes {
    settings: Arc<TimeSettings>,
    messages: Arc<Messages>,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    /// For each topic, the note on the first input by name, unless it has been said.
    notes: BTreeMap<Topic, (PathBuf, Option<String>)>,
    timeless: BTreeSet<PathBuf>,
    timeless_count: usize,
    has_entry_in_window: bool,
    /// Of the inputs that have times: how many, and the first one's name and window.
    timed: Option<(usize, PathBuf, RangeInclusive<Time>)>,
    earliest: Option<Time>,
    latest: Option<Time>,
    has_unknown_end: bool,
}

impl TimeNotes {
    pub(crate) fn new(settings: Arc<TimeSettings>, messages: Arc<Messages>) -> TimeNotes {
        TimeNotes { settings, messages, seen: Mutex::default() }
    }

    pub(crate) fn see_timeless(&self, path: &Path) {
        let mut seen = lock(&self.seen);
        seen.timeless_count += 1;
        seen.timeless.insert(path.into());
        if seen.timeless.len() > MOST_NAMED {
            seen.timeless.pop_last();
        }
    }

    pub(crate) fn see_start(&self, input: &InputTimes, remarks: &Remarks) {
        let inside_records = input.first.is_indented.then(|| {
            format!(
                "the times of {} are on indented lines, and the lines above each belong to the entry \
                 before it; if it is JSON, put each object on one line first, as jq -c does",
                messages::name(&input.path)
            )
        });
        let unknown_format = remarks.unknown_format.as_ref().map(|start| {
            format!(
                "most lines of {} count as having no time, since they begin in no known format, as {} \
                 does; add --time-format, as in '%H:%M:%S' for times without dates",
                messages::name(&input.path),
                quoted(start)
            )
        });
        self.add(Topic::UnknownFormat, input, unknown_format);
        self.add(Topic::InsideRecords, input, inside_records);
        self.add(Topic::ShiftedWindow, input, self.shifted_window(input));
        self.add(Topic::UnwrittenZone, input, self.unwritten_zone(input, remarks));
        self.add(Topic::ForeignZone, input, self.foreign_zone(input, remarks));
    }

    pub(crate) fn see_end(&self, input: &InputTimes, remarks: &Remarks, times: &TimesSeen) {
        let name = messages::name(&input.path);
        let undecided = remarks.open_order.get().map(|order| {
            format!("some lines of {name} count as having no time, since {}", open_order(order))
        });
        let goes_back = times.goes_back.then(|| {
            format!(
                "the times of {name} go back by more than a minute, so entries may have been \
                 skipped; leave out --assume-sorted"
            )
        });
        // More often than not it is a date in a message, so scripts are not told.
        let misplaced = remarks.misplaced.get().filter(|_| io::stderr().is_terminal()).map(|start| {
            format!(
                "a line of {name} that begins {} counts as having no time, since other \
                 lines have their times elsewhere; if that time is its own, pipe such lines into a second search",
                quoted(start)
            )
        });
        self.add(Topic::Misplaced, input, misplaced);
        self.add(Topic::OpenOrder, input, undecided);
        self.add(Topic::GoesBack, input, goes_back);
        self.add(Topic::ForeignZone, input, self.foreign_zone(input, remarks));
        self.add(
            Topic::WriterElsewhere,
            input,
            times.last.and_then(|it| self.writer_elsewhere(input, it)),
        );
        self.add(Topic::OtherYear, input, times.last.and_then(|last| self.other_year(input, last)));

        let (seen, first) = (&mut *lock(&self.seen), input.first.time.earlier);
        seen.has_entry_in_window |= times.in_window.is_some();
        seen.has_unknown_end |= times.last.is_none();
        seen.earliest = seen.earliest.into_iter().chain([first]).chain(times.last).min();
        seen.latest = seen.latest.into_iter().chain([first]).chain(times.last).max();
        let count = seen.timed.as_ref().map_or(1, |(count, ..)| count + 1);
        let earlier = seen.timed.take().filter(|(_, path, _)| *path < input.path);
        let (_, path, window) = earlier.unwrap_or((0, input.path.clone(), input.window.clone()));
        seen.timed = Some((count, path, window));
    }

    fn add(&self, topic: Topic, input: &InputTimes, note: Option<String>) {
        let Some(note) = note else { return };
        let notes = &mut lock(&self.seen).notes;
        if notes.get(&topic).is_some_and(|(path, kept)| kept.is_none() || *path <= input.path) {
            return;
        }
        // A pipe may never end, so its note cannot wait for the end of the search.
        let mut note = Some(note);
        if input.changed == LastChange::Unknown {
            note.take().iter().for_each(|note| self.messages.note(note));
        }
        notes.insert(topic, (input.path.clone(), note));
    }

    /// Whether the window has kept the pattern from seeing any line, which explains an empty result.
    pub(crate) fn is_nothing_searched(&self) -> bool {
        let seen = lock(&self.seen);
        let has_bounds = self.settings.bounds.each().next().is_some();
        seen.timed
            .as_ref()
            .map_or(seen.timeless_count > 0, |_| has_bounds && !seen.has_entry_in_window)
    }

    /// The notes that have not been said yet.
    pub(crate) fn notes(&self) -> Vec<String> {
        let empty = self.is_nothing_searched().then(|| self.empty_window()).flatten();
        let others: Vec<_> =
            lock(&self.seen).notes.values().filter_map(|it| it.1.clone()).collect();
        self.timeless().into_iter().chain(others).chain(empty).collect()
    }

    fn timeless(&self) -> Option<String> {
        let seen = lock(&self.seen);
        let mut names: Vec<String> =
            seen.timeless.iter().map(|path| messages::name(path)).collect();
        let more = seen.timeless_count.saturating_sub(names.len());
        names.extend((more > 0).then(|| format!("{more} more")));
        let (names, verb) = match names.split_last()? {
            (only, []) => (only.clone(), "was"),
            (last, others) => (format!("{} and {last}", others.join(", ")), "were"),
        };
        Some(match self.settings.format {
            Some(_) => format!(
                "{names} {verb} left out, since no line fits --time-format, which holds for every input; correct it, or search apart without it for the known formats"
            ),
            None => format!(
                "{names} {verb} left out, since no line has a time in a known format; for another, add --time-format, as in '%y%m%d %H%M%S', '%H:%M:%S' for times without dates, or '%s' for Unix time"
            ),
        })
    }

    fn empty_window(&self) -> Option<String> {
        let (seen, local) = (lock(&self.seen), &self.settings.local);
        let (count, path, window) = seen.timed.as_ref()?;
        let inputs = if *count == 1 { messages::name(path) } else { format!("the {count} inputs") };
        let (first, last) = (local.written(seen.earliest?), local.written(seen.latest?));
        let end = if seen.has_unknown_end { "on".into() } else { format!("to {last}") };
        Some(format!(
            "no entry is in the window {}; the times of {inputs} run from {first} {end}",
            described(window, local)
        ))
    }

    /// `--since 10:00` on a log in UTC, whose `10:00` is another hour than the local one.
    fn shifted_window(&self, input: &InputTimes) -> Option<String> {
        let TimeSettings { local, bounds, .. } = &*self.settings;
        let ends = [
            ("--since", &bounds.since, *input.window.start()),
            ("--until", &bounds.until, *input.window.end()),
        ];
        let zoneless = ends.iter().filter_map(|(flag, bound, instant)| {
            Some((flag, bound.as_ref().filter(|it| it.lacks_zone())?, *instant))
        });
        let (_, _, instant) = zoneless.clone().next()?;
        // The input's offset may change with daylight saving time.
        let entries = [&input.first].into_iter().chain(&input.last);
        let entry = entries.min_by_key(|entry| (entry.time.earlier - instant).abs())?;
        let of_input = entry.offset.filter(|&it| it != local.offset_at(entry.time.earlier));
        let of_bound =
            bounds.each().find_map(Bound::offset).filter(|&it| it != local.offset_at(instant));
        let (offset, other) = match of_bound {
            Some(offset) => (offset, "the other bound is".into()),
            None => (of_input?, format!("the times of {} are", messages::name(&input.path))),
        };
        let fix: Vec<_> = zoneless
            .map(|(flag, bound, instant)| {
                format!("{flag} {}", bound.at_offset(local, instant, offset))
            })
            .collect();
        Some(format!(
            "a bound without a zone is local time ({}), and {other} at {}; for that zone, write {}",
            written_offset(local.offset_at(instant)),
            written_offset(offset),
            fix.join(" ")
        ))
    }

    /// A log without zones, and a sign that it is not in the local one. A bound's zone is only a weak
    /// sign, so scripts are not told of it.
    fn unwritten_zone(&self, input: &InputTimes, remarks: &Remarks) -> Option<String> {
        let TimeSettings { local, bounds, .. } = &*self.settings;
        let (offset, sign) = match remarks.is_w3c {
            true => (0, "a log with a #Fields header is usually"),
            false => (bounds.each().find_map(Bound::offset)?, "a bound is"),
        };
        let read_at = local.offset_at(input.first.time.earlier);
        let at_bounds = [*input.window.start(), *input.window.end()]
            .into_iter()
            .filter(|it| !remarks.is_w3c && ![Time::MIN, Time::MAX].contains(it));
        let is_elsewhere =
            at_bounds.map(|it| local.offset_at(it)).chain([read_at]).all(|it| it != offset);
        let is_told = || remarks.is_w3c || io::stderr().is_terminal();
        (input.first.is_local && is_elsewhere && is_told()).then(|| {
            format!(
                "the times of {} have no zone and were read as local ({}), and {sign} at {}; if the \
                 log is in that zone, put TZ={} before the command, and bounds without a zone are read there too",
                messages::name(&input.path),
                written_offset(read_at),
                written_offset(offset),
                zone_at(offset)
            )
        })
    }

    fn foreign_zone(&self, input: &InputTimes, remarks: &Remarks) -> Option<String> {
        let TimeSettings { local, bounds, .. } = &*self.settings;
        if let Some(zone) = remarks.foreign_zone.get() {
            return Some(format!(
                "the times in {zone} of {} were read as local, since such a name can mean several zones; \
                 set TZ to the place that is meant, as in TZ=America/Chicago, and bounds are read there too",
                messages::name(&input.path)
            ));
        }
        // For a bound, `TZ` is no way out: it would move a log without zones along with the window.
        let ends = [(&bounds.since, input.window.start()), (&bounds.until, input.window.end())];
        let zone = ends.iter().find_map(|(bound, at)| bound.as_ref()?.foreign_zone(local, **at))?;
        Some(format!(
            "a bound in {zone} was read as local time, since such a name can mean several zones; \
             write an offset or a place instead, such as -06:00 or America/Chicago"
        ))
    }

    /// `--since 1h` on a log without zones that a container wrote in UTC.
    fn writer_elsewhere(&self, input: &InputTimes, last: Time) -> Option<String> {
        let TimeSettings { local, bounds, .. } = &*self.settings;
        let LastChange::OfFile(changed) = input.changed else { return None };
        let is_local = input.last.as_ref().unwrap_or(&input.first).is_local;
        let ahead = last - Local::instant_of(changed);
        let hours = (ahead + HOUR / 2).div_euclid(HOUR);
        let offset = Time::from(local.offset_at(last)) + hours * 3600;
        let applies = (is_local && bounds.each().any(Bound::is_relative))
            && (hours != 0 && (ahead - hours * HOUR).abs() <= WRITING_DELAY)
            && (-12 * 3600..=14 * 3600).contains(&offset);
        applies.then(|| {
            format!(
                "the last time in {} lies {} h {} the file's last change, so it was likely written in \
                 another time zone ({}); to read it so, put TZ={} before the command",
                messages::name(&input.path),
                hours.abs(),
                if hours > 0 { "after" } else { "before" },
                written_offset(offset as i32),
                zone_at(offset as i32),
            )
        })
    }

    /// The year of a bound had to be chosen before the end of a stream was known.
    fn other_year(&self, input: &InputTimes, last: Time) -> Option<String> {
        let TimeSettings { local, bounds, .. } = &*self.settings;
        let entries = between(input.first.time.earlier, last);
        let nearest = bounds.window(entries.clone()).ok().filter(|_| input.last.is_none())?;
        let taken = |window: &RangeInclusive<Time>| {
            let part = *window.start().max(entries.start())..=*window.end().min(entries.end());
            (!part.is_empty()).then_some(part)
        };
        (taken(&nearest) != taken(&input.window)).then(|| {
            format!(
                "a bound has no year, and for {} the window was taken to be {}, though its later \
                 entries suggest {}; write the year",
                messages::name(&input.path),
                described(&input.window, local),
                described(&nearest, local)
            )
        })
    }
}

/// The value of `TZ` for a fixed offset. Its sign says how far UTC is ahead.
fn zone_at(offset: i32) -> String {
    if offset == 0 { "UTC".into() } else { format!("UTC{}", written_offset(-offset)) }
}

/// `from … to …`, without an end that is open.
pub(crate) fn described(window: &RangeInclusive<Time>, local: &Local) -> String {
    match (*window.start(), *window.end()) {
        (Time::MIN, until) => format!("up to {}", local.written(until)),
        (since, Time::MAX) => format!("from {} on", local.written(since)),
        (since, until) => format!("from {} to {}", local.written(since), local.written(until)),
    }
}
