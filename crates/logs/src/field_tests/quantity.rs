//! The numbers and spans of time that tests compare.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Bound, Range};

use crate::Nanos;
use crate::spans::length_of;
use crate::stamp::Cursor;

/// A decimal number of any length. A float would take ids of 64 bits for their neighbours.
#[derive(Clone, Debug)]
pub(crate) struct Number<'t> {
    is_negative: bool,
    /// From the first digit that is not 0, with any point and commas. Empty for zero.
    digits: Cow<'t, [u8]>,
    /// How many of those stand before the point, once the exponent is applied.
    magnitude: i64,
}

impl<'t> Number<'t> {
    /// Reads `-12`, `.5`, `1.2e3`, `1,500` or `0x1F`.
    #[inline]
    pub(super) fn parse(text: &'t [u8]) -> Option<Number<'t>> {
        let mut cursor = Cursor(text.trim_ascii());
        let is_negative = cursor.one_of(b"+-") == Some(b'-');
        let unsigned = cursor.0;
        let mut whole = digits(&mut cursor).len();
        if unsigned.starts_with(b"0") && whole == 1 && cursor.one_of(b"xX").is_some() {
            return Number::of_hex(cursor.0).map(|number| Number { is_negative, ..number });
        }
        let may_have_groups = (1..=3).contains(&whole) && unsigned[0] != b'0';
        while may_have_groups && cursor.text(b",") {
            whole += Some(digits(&mut cursor).len()).filter(|&group| group == 3)?;
        }
        let fraction = if cursor.text(b".") { digits(&mut cursor).len() } else { 0 };
        let written = cursor.read_of(unsigned);
        let exponent = if cursor.one_of(b"eE").is_some() { exponent(&mut cursor)? } else { 0 };
        (whole + fraction > 0 && cursor.0.is_empty()).then_some(())?;
        let (zeros, digits) =
            written.split_at(written.iter().take_while(|it| b"0.".contains(it)).count());
        let zeros = zeros.iter().filter(|&&byte| byte == b'0').count();
        let magnitude = exponent.saturating_add(whole as i64 - zeros as i64);
        Some(Number { is_negative, digits: digits.into(), magnitude })
    }

    #[cold]
    fn of_hex(text: &[u8]) -> Option<Number<'static>> {
        text.iter().all(u8::is_ascii_hexdigit).then_some(())?;
        let value = u128::from_str_radix(str::from_utf8(text).ok()?, 16).ok()?;
        Number::parse(value.to_string().as_bytes()).map(Number::into_owned)
    }

    fn into_owned(self) -> Number<'static> {
        Number { digits: self.digits.into_owned().into(), ..self }
    }

    fn sign(&self) -> i8 {
        i8::from(!self.digits.is_empty()) * if self.is_negative { -1 } else { 1 }
    }

    #[inline]
    fn compare(&self, other: &Number) -> Ordering {
        if self.sign() != other.sign() || self.sign() == 0 {
            return self.sign().cmp(&other.sign());
        }
        let order = self.magnitude.cmp(&other.magnitude).then_with(|| {
            let [mut own, mut others] =
                [&self.digits, &other.digits].map(|it| it.iter().filter(|it| it.is_ascii_digit()));
            let pairs = std::iter::from_fn(|| {
                Some((own.next(), others.next())).filter(|it| *it != (None, None))
            });
            let mut orders =
                pairs.map(|(own, other)| own.unwrap_or(&b'0').cmp(other.unwrap_or(&b'0')));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        });
        if self.is_negative { order.reverse() } else { order }
    }
}

#[inline(always)]
fn digits<'t>(cursor: &mut Cursor<'t>) -> &'t [u8] {
    cursor.run(|byte| byte.is_ascii_digit())
}

fn exponent(cursor: &mut Cursor) -> Option<i64> {
    let sign = if cursor.one_of(b"+-") == Some(b'-') { -1 } else { 1 };
    let digits = Some(digits(cursor)).filter(|digits| !digits.is_empty())?;
    let append =
        |value: i64, digit: &u8| value.saturating_mul(10).saturating_add((digit - b'0').into());
    Some(sign * digits.iter().fold(0, append))
}

/// Reads `2.5s`, `1m30s`, `800µs`, `12 ms` or `PT1.5S`.
fn span(text: &[u8]) -> Option<Nanos> {
    let text = str::from_utf8(text.trim_ascii()).ok()?;
    // Without a unit it is a number or a time of day.
    text.ends_with(char::is_alphabetic).then_some(())?;
    let as_multiple = || {
        let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        Number::parse(number.as_bytes())?;
        let count: f64 = number.trim().replace(',', "").parse().ok()?;
        // Some write a Greek mu for the micro sign.
        let unit = length_of(&format!("1{}", unit.replace('μ', "µ")))?;
        Some((count * unit as f64).round() as Nanos)
    };
    // `jiff` takes the comma of `1,500ms` for a point, and refuses `1.5d`, `1e3ms` and long fractions.
    let grouped = text.contains(',').then(as_multiple).flatten();
    grouped.or_else(|| length_of(text)).or_else(as_multiple)
}

/// The kind of value that a test's bounds are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A number without a unit.
    Number,
    /// A span of time.
    Span,
}

impl Quantity {
    /// The kind of `text`, if it has one.
    pub fn of(text: &[u8]) -> Option<Quantity> {
        let number = Number::parse(text).map(|_| Quantity::Number);
        number.or_else(|| span(text).map(|_| Quantity::Span))
    }
}

/// The values between a lower and an upper bound.
#[derive(Clone, Debug)]
pub(crate) enum Interval {
    Numbers([Bound<Number<'static>>; 2], Integers),
    Spans([Bound<Nanos>; 2]),
}

/// The part of an interval that most values fall in or miss, and that needs no [`Number`].
#[derive(Clone, Debug)]
pub(crate) struct Integers(Range<u64>);

impl Integers {
    const MOST_DIGITS: usize = 18;

    fn between([low, high]: &[Bound<Number>; 2]) -> Integers {
        // The least integer that `passes`, if all greater ones do.
        let least = |passes: &dyn Fn(&Number) -> bool| {
            let mut among = 0..10_u64.pow(Integers::MOST_DIGITS as u32);
            while !among.is_empty() {
                let middle = among.start.midpoint(among.end);
                match Number::parse(middle.to_string().as_bytes()).is_some_and(|it| passes(&it)) {
                    true => among.end = middle,
                    false => among.start = middle + 1,
                }
            }
            among.start
        };
        let start = least(&|it| is_within(low, Ordering::Greater, |bound| it.compare(bound)));
        Integers(start..least(&|it| !is_within(high, Ordering::Less, |bound| it.compare(bound))))
    }
}

/// Why two bounds make no interval.
pub(super) enum BadBounds {
    Unreadable(String),
    /// With the range as it is written, as for the next.
    OfTwoKinds(String),
    Reversed(String),
}

impl Interval {
    pub(super) fn new(bounds: [Option<&xgrep_syntax::Bound>; 2]) -> Result<Interval, BadBounds> {
        fn read<T>(
            bounds: [Option<&xgrep_syntax::Bound>; 2],
            parse: impl Fn(&[u8]) -> Option<T>,
        ) -> Option<[Bound<T>; 2]> {
            let [low, high] = bounds.map(|bound| match bound {
                None => Some(Bound::Unbounded),
                Some(it) if it.is_included => parse(it.text.as_bytes()).map(Bound::Included),
                Some(it) => parse(it.text.as_bytes()).map(Bound::Excluded),
            });
            Some([low?, high?])
        }
        let mut texts = bounds.into_iter().flatten().map(|bound| &bound.text);
        if let Some(text) = texts.clone().find(|text| Quantity::of(text.as_bytes()).is_none()) {
            return Err(BadBounds::Unreadable(text.clone()));
        }
        let range = || bounds.map(|bound| bound.map_or("", |it| &it.text)).join("..");
        let numbers = read(bounds, |text| Number::parse(text).map(Number::into_owned));
        let interval = numbers
            .map(|bounds| Interval::Numbers(bounds.clone(), Integers::between(&bounds)))
            .or_else(|| read(bounds, span).map(Interval::Spans));
        let interval = interval.ok_or_else(|| BadBounds::OfTwoKinds(range()))?;
        let is_reversed =
            texts.clone().count() == 2 && !texts.all(|it| interval.contains(it.as_bytes()));
        if is_reversed { Err(BadBounds::Reversed(range())) } else { Ok(interval) }
    }

    fn contains(&self, text: &[u8]) -> bool {
        match self {
            Interval::Numbers(bounds, _) => Number::parse(text)
                .is_some_and(|number| is_between(bounds, |bound| number.compare(bound))),
            Interval::Spans(bounds) => {
                span(text).is_some_and(|length| is_between(bounds, |bound| length.cmp(bound)))
            }
        }
    }
}

#[inline(always)]
pub(super) fn is_in_any(intervals: &[Interval], text: &[u8]) -> bool {
    let mut cursor = Cursor(text);
    let integer = (!intervals.is_empty()).then(|| cursor.number(1..=Integers::MOST_DIGITS));
    let integer = integer.flatten().filter(|_| cursor.0.is_empty());
    intervals.iter().any(|interval| match (interval, integer) {
        (Interval::Numbers(_, integers), Some(integer)) => integers.0.contains(&integer),
        _ => interval.contains(text),
    })
}

/// `compare` tells how the value stands to a bound, as for the next function.
fn is_between<T>([low, high]: &[Bound<T>; 2], compare: impl Fn(&T) -> Ordering) -> bool {
    is_within(low, Ordering::Greater, &compare) && is_within(high, Ordering::Less, &compare)
}

fn is_within<T>(bound: &Bound<T>, inward: Ordering, compare: impl Fn(&T) -> Ordering) -> bool {
    match bound {
        Bound::Included(bound) => compare(bound) != inward.reverse(),
        Bound::Excluded(bound) => compare(bound) == inward,
        Bound::Unbounded => true,
    }
}
