//! From a line of a log to its time and its fields. It knows nothing of files or threads.
//!
//! The crate is shared among xgrep's own crates, and is no promise to others.
//!
//! | module | its job | main type |
//! |---|---|---|
//! | `stamp` | the known formats: text → a timestamp as it is written | `Stamp` |
//! | `format` | the same for a `strftime` format | `TimeFormat` |
//! | `fields` | a line of JSON, logfmt or an access log → the values of a name | `FieldReader` |
//! | `field_tests` | the tests of a query on those values → a program | |
//! | `place` | where in its lines a log has its timestamps | `Place` |
//! | `local` | the local time zone: a wall-clock time → an instant | `Local` |
//! | `clock` | all of those for one input: a line → its time | `Clock` |
//! | `bounds` | the two ends of a window of time | `Bounds` |
//! | `spans` | the spans of time in which lines are counted | `Spans` |

#![forbid(unsafe_code)]

mod bounds;
mod clock;
mod field_tests;
mod fields;
mod format;
mod local;
mod place;
mod spans;
mod stamp;

#[doc(hidden)]
pub use {
    bounds::{Bound, BoundError, Bounds, Reversed},
    clock::{Clock, Entry, LineTime, OpenOrder, Remarks, Sample},
    field_tests::{Quantity, lines_that_may_have, program},
    fields::{FieldName, FieldReader, Kind, TooManySteps, Value},
    format::{FormatError, TimeFormat},
    local::{Local, UnknownZone, written_offset},
    spans::{SpanError, Spans, TooManySpans},
};

/// Nanoseconds: a length of time, or an instant that many after the start of 1970 in UTC.
#[doc(hidden)]
pub type Nanos = i128;

const SECOND: Nanos = 1_000_000_000;
const MINUTE: Nanos = 60 * SECOND;
const HOUR: Nanos = 60 * MINUTE;
const DAY: Nanos = 24 * HOUR;
