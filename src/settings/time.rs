//! The settings of a search by time: the window, the format of the timestamps, and the spans.

use xgrep_logs::{Bound, BoundError, Bounds, Local, Spans, TimeFormat};

use crate::flags::args::{Args, Mode};
use crate::notes::quoted;
use crate::times::{TimeSettings, reversed_window};

const FORMS: &str = "write a timestamp as a log has it ('2026-03-14 10:05:00', 2026-03-14T10:05Z, \
    '14/Mar/2026:10:05:00 +0000', 'Mar 14 10:05'), a date (2026-03-14), a time of day (10:05), now, \
    today, yesterday, 'yesterday 14:00', or a span before now (90s, 15m, 1h30m, 2d, '2 hours ago')";

/// None if the search does not go by time.
pub(super) fn settings(args: &Args) -> Result<Option<TimeSettings>, String> {
    let format = args.time_format.as_deref().map(format).transpose()?;
    let merges = args.merge && matches!(args.mode, Mode::Lines | Mode::Json) && !args.quiet;
    let span = args.span.as_deref().filter(|_| args.mode == Mode::Per);
    if args.since.is_none() && args.until.is_none() && span.is_none() && !merges {
        return Ok(None);
    }
    let local = Local::system().map_err(|error| error.to_string())?;
    let read = |flag, text: &Option<String>| {
        text.as_deref().map(|text| bound(flag, text, format.as_ref(), &local)).transpose()
    };
    let bounds = Bounds::new(read("--since", &args.since)?, read("--until", &args.until)?, &local)
        .map_err(|reversed| reversed_window(&reversed, &local))?;
    let spans = span.map(|text| {
        Spans::parse(text, &local).map_err(|error| format!("--per {}: {error}", quoted(text)))
    });
    let spans = spans.transpose()?;
    Ok(Some(TimeSettings { local, format, bounds, spans, merges, is_sorted: args.assume_sorted }))
}

fn format(text: &str) -> Result<TimeFormat, String> {
    TimeFormat::new(text).map_err(|error| {
        format!(
            "--time-format {}: {error}; write it as for strftime, as in '%d/%m/%Y %H:%M:%S'",
            quoted(text)
        )
    })
}

fn bound(
    flag: &str,
    text: &str,
    format: Option<&TimeFormat>,
    local: &Local,
) -> Result<Bound, String> {
    Bound::parse(text, format, local).map_err(|error| {
        let advice = match error {
            BoundError::OpenOrder(_) => {
                "either the day or the month may come first; write the year, the month and then the day, \
                 as in 2026-03-04"
                    .into()
            }
            BoundError::Impossible => format!("there is no such date or time; {FORMS}"),
            _ => format!("this is not a time; {FORMS}"),
        };
        format!("{flag} {}: {advice}", quoted(text))
    })
}
