//! Which braces of a pattern are ranges.

use std::net::{IpAddr, Ipv6Addr};
use std::ops::{Range, RangeInclusive};

use super::calendar::Date;
use super::probable::probable;
use super::{AddressSpan, ValueRange};
use crate::extended::{self, Extension};
use crate::marker::{allows_operators, is_marked, without_marker};
use crate::{Dialect, Options, Query};

/// Which braces are ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forms {
    /// Blocks, and two numbers, times or dates. Others are left to PCRE2's syntax, in which they are text.
    Basic,
    /// Also one address or date, two addresses, and a date with a time of day for its end.
    All,
}

impl Forms {
    /// Those of `text`. None if it has no ranges.
    pub(crate) fn of(text: &str, options: &Options) -> Option<Forms> {
        let forms =
            if options.pcre2 || options.pcre2_after_error { Forms::Basic } else { Forms::All };
        (options.dialect != Dialect::Fixed && allows_operators(text, options)).then_some(forms)
    }
}

/// The braces that open at `at`, if they hold what is meant as a range.
pub(crate) fn span_at(text: &str, at: usize, forms: Forms) -> Option<Range<usize>> {
    let content = braces_at(text, at)?;
    let is_block = content.contains('/') && content.contains(['.', ':']);
    let is_value = || {
        let is_dotted = content.split('.').count() == 4 && !content.contains(char::is_alphabetic);
        is_dotted
            || content.trim().parse::<IpAddr>().is_ok()
            || Date::parse(content.trim()).is_some()
    };
    let is_meant = (is_block || content.contains("..") || (forms == Forms::All && is_value()))
        && content.chars().all(|c| c.is_ascii_alphanumeric() || ".:,/ +-".contains(c));
    is_meant.then(|| at..at + content.len() + "{}".len())
}

/// What the braces that open at `at` hold, if it has a digit and nothing that no range is mistyped with.
pub(crate) fn braces_at(text: &str, at: usize) -> Option<&str> {
    let inside = text.get(at..)?.strip_prefix('{')?;
    let end = inside.find(|c: char| !c.is_ascii_alphanumeric() && !".:,/ +-_*<>=%".contains(c))?;
    let (content, rest) = inside.split_at(end);
    (rest.starts_with('}') && content.contains(|c: char| c.is_ascii_digit())).then_some(content)
}

/// Whether the value of a field test is meant as a range. This asks more than [`span_at`] does, since
/// a value may well be `/v1.2/users`, `HTTP/1.1` or `120.0.6099.109`.
pub(crate) fn is_shaped_like_range(value: &str) -> bool {
    let is_ipv4 = |text: &str, parts: RangeInclusive<usize>| {
        let is_part =
            |it: &str| (1..=3).contains(&it.len()) && it.bytes().all(|it| it.is_ascii_digit());
        parts.contains(&text.split('.').count()) && text.split('.').all(is_part)
    };
    let is_ipv6 = |text: &str| text.parse::<Ipv6Addr>().is_ok();
    let is_bound = |text: &str| {
        text.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
            || is_ipv6(text)
    };
    // `db::add` is an address, but is hardly meant as one.
    if !value.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    if let Some((low, high)) = value.split_once("..") {
        return is_bound(if low.is_empty() { high } else { low.trim() })
            && value.chars().all(|c| c.is_alphanumeric() || ".:,/ +-".contains(c));
    }
    match value.split_once('/') {
        Some((address, length)) => {
            (is_ipv4(address, 2..=4) || is_ipv6(address))
                && length.starts_with(|c: char| c.is_ascii_digit())
                && length.chars().all(|c| c.is_ascii_digit() || c == '.')
        }
        None => is_ipv4(value, 4..=4) || is_ipv6(value) || Date::parse(value).is_some(),
    }
}

/// The range that the braces at `at`, which hold none, were probably meant as.
pub(crate) fn probable_at(text: &str, at: usize) -> Option<String> {
    probable(braces_at(text, at)?.trim())
}

/// The addresses of a pattern that is a range of them and nothing else.
pub(crate) fn lone_addresses(text: &str, options: &Options) -> Option<AddressSpan> {
    let braces = Some(without_marker(text)).filter(|rest| rest.starts_with('{'))?;
    let forms = Forms::of(text, options).filter(|_| !options.pcre2 || is_marked(text))?;
    span_at(braces, 0, forms).filter(|span| span.end == braces.len())?;
    match ValueRange::read(braces[1..braces.len() - 1].trim(), forms) {
        Ok(ValueRange::Addresses(span)) => Some(span),
        _ => None,
    }
}

/// A range in the text of a pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WrittenRange {
    /// Its place, with its braces.
    pub span: Range<usize>,
    /// For a range of dates, the texts of the bounds that it has.
    pub dates: Option<(Option<String>, Option<String>)>,
    /// Whether it is an address, a block or a span of addresses.
    pub is_of_addresses: bool,
}

/// The ranges in a pattern, in order. It reads the text again to tell.
pub fn ranges_in(text: &str, options: &Options) -> Vec<WrittenRange> {
    let forms = Forms::of(text, options)
        .filter(|_| text.contains('{') && (!options.pcre2 || is_marked(text)));
    let Some(Ok(syntax)) = forms.map(|forms| extended::parse(text, Some(forms))) else {
        return Vec::new();
    };
    let ranges = syntax.extensions.iter().filter_map(|(&at, extension)| {
        let (Extension::Range(range), content) = (extension, braces_at(text, at)?) else {
            return None;
        };
        let (first, last) = content.split_once("..").unwrap_or((content, content));
        let bound = |text: &str| Some(text.trim().to_owned()).filter(|it| !it.is_empty());
        let dates = matches!(range, ValueRange::Dates(..)).then(|| (bound(first), bound(last)));
        let is_of_addresses = matches!(range, ValueRange::Addresses(_));
        Some(WrittenRange { span: at..at + content.len() + "{}".len(), dates, is_of_addresses })
    });
    let mut ranges: Vec<_> = ranges.collect();
    ranges.sort_by_key(|range| range.span.start);
    ranges
}

impl Query {
    /// Whether a range is written in any of its texts. It reads them again to tell.
    pub fn has_ranges(&self) -> bool {
        self.readings().iter().any(|reading| !ranges_in(&reading.text, self.options()).is_empty())
    }
}
