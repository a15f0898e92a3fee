//! The range that was probably meant, for braces that hold none.

use std::net::Ipv4Addr;

use super::{Forms, ValueRange};

/// What people put between two bounds, the surest first.
const BETWEEN: [&str; 6] = ["...", "..=", "..", " to ", " - ", "-"];

/// A valid range, with any unit after it, for the `content` of braces.
pub(super) fn probable(content: &str) -> Option<String> {
    let splits = BETWEEN.iter().flat_map(|between| {
        content
            .match_indices(between)
            .map(|(at, _)| (&content[..at], &content[at + between.len()..]))
    });
    let at_least = content.strip_prefix(">=").or(content.strip_suffix('+')).map(|low| (low, ""));
    let at_most = content.strip_prefix("<=").map(|high| ("", high));
    // `2026-03` is a month before it is a range, and `-5` is no range at all.
    let is_pair = |(first, last): &(&str, &str)| {
        content.contains("..") || !(first.is_empty() || last.is_empty())
    };
    let whole = month(content).is_some() || (content.contains(':') && !content.contains('-'));
    let pairs = whole.then_some((content, content)).into_iter().chain(splits.filter(is_pair));
    let mut ranges =
        block(content).into_iter().chain(pairs.chain(at_least).chain(at_most).map(range));
    ranges.find(|range| {
        let braces = range.split_inclusive('}').next().unwrap_or_default();
        ValueRange::read(&braces[1..braces.len() - 1], Forms::All).is_ok()
    })
}

/// `10.0/16`, `10.0.*.*` and `10.0.0.0/255.255.0.0`.
fn block(content: &str) -> Option<String> {
    let (address, prefix) = content.split_once('/').unwrap_or((content, ""));
    let parts: Vec<&str> =
        address.split('.').take_while(|part| !["*", "x", ""].contains(part)).collect();
    let length = match prefix.parse::<Ipv4Addr>() {
        Ok(mask) => mask.to_bits().leading_ones().to_string(),
        Err(_) if prefix.is_empty() && address.ends_with(['*', 'x']) => {
            (8 * parts.len()).to_string()
        }
        Err(_) => prefix.into(),
    };
    let parts = parts.iter().map(|part| part.parse::<u8>().ok()).collect::<Option<Vec<_>>>()?;
    let part = |index: usize| parts.get(index).copied().unwrap_or(0);
    let address = Ipv4Addr::from([0, 1, 2, 3].map(part));
    (1..=4).contains(&parts.len()).then(|| format!("{{{address}/{length}}}"))
}

fn range((first, last): (&str, &str)) -> String {
    let (first, last) = (first.trim(), last.trim());
    let (mut bounds, mut unit) = ([bound(first, false), bound(last, true)], "");
    // `500ms..900ms`
    let units = [first, last]
        .map(|it| it.trim_start_matches(|c: char| c.is_ascii_digit() || ".,-".contains(c)));
    let is_unit = |text: &str| text.chars().all(|c| c.is_ascii_alphabetic() || " %".contains(c));
    if units.iter().all(|it| is_unit(it)) && bounds == [first, last].map(without_commas) {
        unit = units.into_iter().max_by_key(|it| it.len()).unwrap_or_default();
        let number = |text: &str| without_commas(text.strip_suffix(unit).unwrap_or(text));
        bounds = [first, last].map(number);
    }
    // `10..10:15` and `10:00..11`
    if let Some(hour) = (0..2).find(|&it| is_digits(&bounds[it]) && is_clock(&bounds[1 - it])) {
        bounds[hour] += ":00";
    }
    let [first, last] = bounds;
    // `10.0.0.5..9` and `2026-03-01..07`
    let shared =
        first.rfind(['.', '-']).filter(|_| is_digits(&last) && first.parse::<f64>().is_err());
    format!("{{{first}..{}{last}}}{unit}", shared.map_or("", |at| &first[..=at]))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_clock(text: &str) -> bool {
    text.split_once(':').is_some_and(|(hour, _)| is_digits(hour) && hour.len() <= 2)
}

fn without_commas(text: &str) -> String {
    if text.contains(':') { text.into() } else { text.replace([',', '_'], "") }
}

fn bound(text: &str, is_last: bool) -> String {
    let number = || {
        let is_spelt_otherwise = text.contains(['e', 'E']) || text.starts_with('.');
        text.parse::<f64>()
            .ok()
            .filter(|it| is_spelt_otherwise && it.is_finite())
            .map(|it| it.to_string())
    };
    let of_month = || {
        let days = if is_last { ["31", "30", "29", "28"] } else { ["01"; 4] };
        let mut dates = days.into_iter().filter_map(|day| Some(format!("{}-{day}", month(text)?)));
        dates.find(|date| ValueRange::read(date, Forms::All).is_ok())
    };
    (number().or_else(of_month).or_else(|| date(text)).or_else(|| time(text)))
        .unwrap_or_else(|| without_commas(text))
}

/// `2026-03`.
fn month(text: &str) -> Option<&str> {
    let (year, month) = text.split_once('-')?;
    (year.len() == 4 && is_digits(year) && month.len() == 2 && is_digits(month)).then_some(text)
}

/// `2026/3/4_9:05`.
fn date(text: &str) -> Option<String> {
    let (date, clock) = text.split_once(['T', 't', '_', ' ', ',']).unwrap_or((text, ""));
    let parts: Vec<&str> = date.split(['-', '/', '.']).collect();
    let [year, month, day] = parts[..] else { return None };
    let clock = if clock.is_empty() { String::new() } else { format!("T{}", time(clock.trim())?) };
    (year.len() == 4 && parts.iter().all(|part| is_digits(part)))
        .then(|| format!("{year}-{month:0>2}-{day:0>2}{clock}"))
}

/// `1:20 PM`, `3pm` and `24:00`. Any zone is left out.
fn time(text: &str) -> Option<String> {
    let length =
        text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len());
    let (clock, after) = (&text[..length], text[length..].trim().to_ascii_lowercase());
    let (hour, rest) = clock.split_at(clock.find(':').unwrap_or(clock.len()));
    let hour = match (hour.parse::<u32>().ok()?, &*after) {
        (hour @ 1..=12, "am") => hour % 12,
        (hour @ 1..=12, "pm") => hour % 12 + 12,
        _ if rest.is_empty() || after.contains("::") => return None,
        (24, _) => return Some("23:59".into()),
        (hour, "" | "z" | "utc" | "gmt") => hour,
        (hour, zone) => Some(hour).filter(|_| {
            zone.starts_with('+') || (zone.starts_with('-') && rest.len() > 3 && zone.len() <= 6)
        })?,
    };
    Some(format!("{hour:02}{}", if rest.is_empty() { ":00" } else { rest }))
}
