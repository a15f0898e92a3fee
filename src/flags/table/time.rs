//! The flags that go by the times of a log's entries.

use super::{Flag, store, switch, value};
use crate::flags::args::Mode;

pub(super) const FLAGS: &[Flag] = &[
    value("since", "TIME", "Search only the log entries from TIME on: 1h, 10:00, a date", |args, value| {
        store(&mut args.since, value.text())
    })
    .unset_by("no-since", |args| args.since = None).everyday()
    .details("TIME is a timestamp pasted from a log, a date, a time of day, now, today, yesterday, 'yesterday 14:00', or a span before now such as 90s, 1h30m, 2d or '2 hours ago'. Without a zone it is local time; add Z or +01:00 for another. A time of day alone is on the date of the other bound if that has one, and otherwise today's. For every line in the window, give '' as the pattern. Line numbers and context stay those of the file."),
    value("until", "TIME", "Search only the log entries up to the end of TIME", |args, value| {
        store(&mut args.until, value.text())
    })
    .unset_by("no-until", |args| args.until = None).everyday()
    .details("TIME is as for --since. --until 10:14 takes in 10:14:59.9, and a date takes in its whole day."),
    switch("merge", "Print the lines of all inputs in the order of their times", |args, on| args.merge = on)
        .negation("no-merge").everyday()
        .details("Each input keeps its own order, and ties go to the earlier input. With several inputs each line has its file's name, and there are no headings. Output that has to wait is kept in a temporary file past 8 MiB. With live streams, a line is printed once every other stream has a later one to print or has ended."),
    value("per", "SPAN", "Print the number of selected lines in each SPAN, such as 5m", |args, value| {
        args.mode = Mode::Per;
        store(&mut args.span, value.text())
    })
    .everyday()
    .details("A histogram over all inputs together. SPAN divides a day or is whole days, and spans start at local midnight. A row is the count, a tab and the start of the span, and empty spans are listed too. A terminal gets bars. With --record-start it counts records."),
    value("time-format", "FORMAT", "Read timestamps by a strftime FORMAT, such as '%y%m%d %H%M%S'", |args, value| {
        store(&mut args.time_format, value.text())
    })
    .unset_by("no-time-format", |args| args.time_format = None)
    .details("For a format that is not known, or dates such as 03/04/2026 that leave the order of day and month open. A line's time is then the first text in it that fits, in every input. A format without a date is taken to be of the 24 hours up to the file's last change."),
    switch("assume-sorted", "Find the window by bisection, in logs that are in order", |args, on| {
        args.assume_sorted = on;
    })
    .negation("no-assume-sorted")
    .details("It promises that times never go back by more than a minute. The window of a huge file is then found in milliseconds, and a stream is left where the window ends. Without it every entry is judged by its own time, so a log that is out of order loses nothing."),
];
