//! The note for a range of dates, on a log that writes its dates in a way that no range can match.

use std::path::PathBuf;
use std::sync::Mutex;

use xgrep_logs::{Clock, Local, Sample};
use xgrep_searcher::Head;
use xgrep_syntax::WrittenRange;

use crate::messages;
use crate::notes::{Subject, lock, quoted};

pub(super) struct Dates {
    /// The flags that stand for the first range of dates.
    flags: String,
    local: Local,
    terminator: u8,
    /// The first such input by name, and a timestamp of it.
    found: Mutex<Option<(PathBuf, String)>>,
}

impl Dates {
    pub(super) fn new(subject: Subject, ranges: &[WrittenRange]) -> Option<Dates> {
        let (since, until) = ranges.iter().find_map(|range| range.dates.clone())?;
        let flags = [("--since", since), ("--until", until)].into_iter();
        let flags = flags.filter_map(|(flag, bound)| Some(format!("{flag} {}", quoted(&bound?))));
        Some(Dates {
            flags: flags.collect::<Vec<_>>().join(" "),
            local: Local::system().ok()?,
            terminator: subject.query.options().terminator.byte(),
            found: Mutex::default(),
        })
    }

    pub(super) fn see(&self, head: &Head) {
        let is_later = lock(&self.found).as_ref().is_some_and(|(path, _)| **path <= *head.path);
        // Where a message has such a date, the range may well be meant for that.
        if is_later || head.is_skipped || has_iso_date(head.bytes) {
            return;
        }
        let (lines, terminator, changed) = (head.bytes, self.terminator, self.local.now());
        let text = match Clock::of(
            Sample { lines, terminator, is_whole: true, changed },
            None,
            &self.local,
        ) {
            Ok(None) => return,
            Ok(Some((_, first))) => first.text,
            Err(open_order) => open_order.text,
        };
        let mut found = lock(&self.found);
        *found = found.take().into_iter().chain([(head.path.into(), text)]).min();
    }

    pub(super) fn note(&self) -> Option<String> {
        let (path, text) = lock(&self.found).clone()?;
        Some(format!(
            "a range of dates matches only those written as 2026-03-14, and {} has {}; to go by the \
             time of each line, write {} in its place",
            messages::name(&path),
            quoted(&text),
            self.flags
        ))
    }
}

pub(super) fn has_iso_date(text: &[u8]) -> bool {
    text.windows("2026-03-14".len()).any(is_iso_date)
}

fn is_iso_date(text: &[u8]) -> bool {
    let fits =
        |(byte, form): (&u8, &u8)| if *form == b'-' { byte == form } else { byte.is_ascii_digit() };
    text[4] == b'-' && text.iter().zip(b"2026-03-14").all(fits)
}
