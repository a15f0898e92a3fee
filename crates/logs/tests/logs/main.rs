//! Times, bounds and spans, held to what `jiff` writes and to cases at the edges of the calendar.

mod bounds;
mod formats;
mod places;
mod spans;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use xgrep_logs::{Clock, LineTime, Local, Nanos, OpenOrder, Sample, TimeFormat};

const SECOND: Nanos = 1_000_000_000;

/// Central Europe, as a rule, so that the tests need no database of zones.
const BERLIN: &str = "CET-1CEST,M3.5.0,M10.5.0/3";

fn at(text: &str) -> Nanos {
    text.parse::<Timestamp>().unwrap().as_nanosecond()
}

fn local(zone: &str, now: &str) -> Local {
    Local::new(TimeZone::posix(zone).unwrap(), at(now))
}

fn clock(text: &str, format: Option<&str>, local: &Local) -> Result<Option<Clock>, OpenOrder> {
    let sample =
        Sample { lines: text.as_bytes(), terminator: b'\n', is_whole: true, changed: local.now() };
    let format = format.map(|format| TimeFormat::new(format).unwrap());
    Ok(Clock::of(sample, format.as_ref(), local)?.map(|(clock, _)| clock))
}

/// The time of each line of `text`, in a file that was changed just now.
fn times(text: &str, format: Option<&str>, local: &Local) -> Vec<Option<LineTime>> {
    let mut clock = clock(text, format, local).unwrap();
    text.split_inclusive('\n').map(|line| clock.as_mut()?.time_of(line.as_bytes())).collect()
}

/// Checks the lines of a log, each with its time in UTC or with `""` for none.
#[track_caller]
fn assert_times(local: &Local, format: Option<&str>, lines: &[(&str, &str)]) {
    let text: String = lines.iter().map(|(line, _)| format!("{line}\n")).collect();
    for (time, (line, expected)) in times(&text, format, local).into_iter().zip(lines) {
        let time = time.map(|it| Timestamp::from_nanosecond(it.earlier).unwrap().to_string());
        assert_eq!(time.unwrap_or_default(), *expected, "{line}");
    }
}
