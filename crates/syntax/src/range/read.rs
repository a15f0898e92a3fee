//! From the text between the braces to a range, or to the reason why it is none.

use std::net::IpAddr;

use super::calendar::{Date, Time};
use super::number::Number;
use super::probable::probable;
use super::{AddressSpan, FORMS, Forms, Refusal, ValueRange};

enum Bound {
    Number(Number),
    Time(Time),
    Date(Date),
    Address(IpAddr),
}

impl Bound {
    fn parse(text: &str) -> Result<Option<Bound>, Refusal> {
        if text.is_empty() {
            return Ok(None);
        }
        let number = || Some(Number::parse(text)?.map(Bound::Number));
        let time = || Some(Time::parse(text)?.map(Bound::Time));
        let date = || Some(Date::parse(text)?.map(Bound::Date));
        let address = || Some(Ok(Bound::Address(text.parse().ok()?)));
        let unknown = || {
            Err(Refusal::new(
                format!("{text} is not a number, a time, a date or an address"),
                FORMS,
            ))
        };
        number().or_else(time).or_else(date).or_else(address).unwrap_or_else(unknown).map(Some)
    }

    fn kind(&self) -> &'static str {
        match self {
            Bound::Number(_) => "a number",
            Bound::Time(_) => "a time",
            Bound::Date(_) => "a date",
            Bound::Address(IpAddr::V4(_)) => "an IPv4 address",
            Bound::Address(IpAddr::V6(_)) => "an IPv6 address",
        }
    }
}

/// Whether it is more likely a timestamp from a log, or a span of time, than a mistyped value.
fn is_for_a_window(bound: &str) -> bool {
    let has_date = bound.contains(['/', '-', ' '])
        && bound.split(|c: char| !c.is_ascii_digit()).any(|it| it.len() == 4);
    let has_month = bound.starts_with(|c: char| c.is_ascii_uppercase()) && bound.contains(' ');
    let has_zone = bound.contains(':') && (bound.ends_with(['Z', 'z']) || bound.contains('+'));
    has_date || has_month || has_zone || bound == "now" || bound.ends_with(" ago")
}

impl ValueRange {
    /// Reads a range with its braces, as [`span_at`] found it.
    pub(crate) fn parse(written: &str, forms: Forms) -> Result<ValueRange, Refusal> {
        let content = written[1..written.len() - 1].trim();
        ValueRange::read(content, forms).map_err(|refusal| {
            let meant = probable(content).map(|range| format!("write {range}"));
            let (first, last) = content.split_once("..").unwrap_or((content, content));
            let is_unread = |bound: &str| is_for_a_window(bound) && Bound::parse(bound).is_err_and(|it| it.help == FORMS);
            let help = match meant {
                _ if [first, last].into_iter().any(|bound| is_unread(bound.trim())) => {
                    let flags = [("--since", first.trim()), ("--until", last.trim())].into_iter();
                    let flags = flags.filter(|it| !it.1.is_empty()).map(|(flag, it)| format!(" {flag} '{it}'"));
                    let as_text = meant.map(|it| format!("; or, to compare the digits alone, {it}"));
                    format!(
                        "a range knows one format and no time zone; to go by the time of each line, write{} in its place{}",
                        flags.collect::<String>(),
                        as_text.unwrap_or_default()
                    )
                }
                Some(meant) if forms == Forms::All => meant,
                _ => refusal.help,
            };
            Refusal { help, ..refusal }
        })
    }

    pub(super) fn read(content: &str, forms: Forms) -> Result<ValueRange, Refusal> {
        let only_in_all = |range| match forms {
            Forms::All => Ok(range),
            Forms::Basic => Err(Refusal::new(
                "this form of range is not available under -P or --engine auto",
                "leave that flag out, or write a block or two whole bounds, as in {10.0.0.8/29} or \
                 {2026-03-14T10:00..2026-03-14T10:15}",
            )),
        };
        let Some((first, last)) = content.split_once("..") else {
            return match Date::parse(content) {
                Some(date) => {
                    date.and_then(|it| only_in_all(Self::Dates(Some(it.clone()), Some(it))))
                }
                None => AddressSpan::of_block(content).map(Self::Addresses),
            };
        };
        let (first, last) = (first.trim(), last.trim());
        let reversed = |help: String| {
            Err(Refusal::new("the bounds of this range are in the wrong order", help))
        };
        let swapped = || reversed(format!("put the lower bound first: {{{last}..{first}}}"));
        Ok(match (Bound::parse(first)?, Bound::parse(last)?) {
            (Some(Bound::Number(low)), Some(Bound::Number(high))) if low.is_after(&high) => {
                return swapped();
            }
            (Some(Bound::Date(low)), Some(Bound::Date(high))) if low.is_after(&high) => {
                return swapped();
            }
            (Some(Bound::Date(low)), Some(Bound::Time(high))) => match low.with_time(&high) {
                high if low.is_after(&high) => {
                    return reversed(format!(
                        "an end on another day needs its date: {{{first}..{}T{last}}}",
                        low.next_day()
                    ));
                }
                high => only_in_all(Self::Dates(Some(low), Some(high)))?,
            },
            (Some(Bound::Number(low)), Some(Bound::Number(high))) => {
                Self::Numbers(Some(low), Some(high))
            }
            (Some(Bound::Time(low)), Some(Bound::Time(high))) => Self::Times(Some(low), Some(high)),
            (Some(Bound::Date(low)), Some(Bound::Date(high))) => Self::Dates(Some(low), Some(high)),
            (Some(Bound::Address(low)), Some(Bound::Address(high)))
                if low.is_ipv4() == high.is_ipv4() =>
            {
                if low > high {
                    return swapped();
                }
                only_in_all(Self::Addresses(AddressSpan::between(Some(low), Some(high))))?
            }
            (Some(Bound::Number(low)), None) => Self::Numbers(Some(low), None),
            (Some(Bound::Time(low)), None) => Self::Times(Some(low), None),
            (Some(Bound::Date(low)), None) => Self::Dates(Some(low), None),
            (Some(Bound::Address(low)), None) => {
                only_in_all(Self::Addresses(AddressSpan::between(Some(low), None)))?
            }
            (None, Some(Bound::Number(high))) => Self::Numbers(None, Some(high)),
            (None, Some(Bound::Time(high))) => Self::Times(None, Some(high)),
            (None, Some(Bound::Date(high))) => Self::Dates(None, Some(high)),
            (None, Some(Bound::Address(high))) => {
                only_in_all(Self::Addresses(AddressSpan::between(None, Some(high))))?
            }
            (None, None) => return Err(Refusal::new("a range needs at least one bound", FORMS)),
            (Some(low), Some(high)) => {
                let cause = format!(
                    "the bounds are of different kinds: {} and {}",
                    low.kind(),
                    high.kind()
                );
                return Err(Refusal::new(cause, FORMS));
            }
        })
    }
}
