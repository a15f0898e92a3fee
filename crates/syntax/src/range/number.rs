//! Ranges of decimal numbers.

use std::cmp::Ordering;

use super::Refusal;
use super::fields::{Field, Form, any_of, digits_of, unless};
use super::neighbours::{Neighbour, Neighbours};

/// The regex nests with each digit of a bound. This holds any 128-bit integer.
const MOST_DIGITS: usize = 40;

/// After one of these, `1,050` is one number.
const OPENERS: &str = " =$(\"";
const AFTER_OPENER: &str = r#"(?<=[ =$("])"#;

/// Not the first group of digits of such a number.
const NOT_FIRST_GROUP: &str =
    r#"(?!(?<=[ =$("])-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?(?![0-9,]|\.[0-9]))"#;

/// Not a later one.
const NOT_LATER_GROUP: &str = concat!(
    r#"(?!(?<=[ =$("]-?[1-9][0-9]{0,2}(?:,[0-9]{3})*,)"#,
    r"[0-9]{3}(?:,[0-9]{3})*(?:\.[0-9]+)?(?![0-9,]|\.[0-9]))",
);

/// A number without its sign.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Magnitude {
    /// Without leading zeros, so empty for 0.
    integer: Vec<u32>,
    /// Without trailing zeros.
    fraction: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Number {
    magnitude: Magnitude,
    is_negative: bool,
    has_point: bool,
}

impl Number {
    /// Nothing if `text` is not in the form of a number.
    pub(super) fn parse(text: &str) -> Option<Result<Number, Refusal>> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (integer, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
        let (mut integer, mut fraction) = (digits_of(integer)?, digits_of(fraction)?);
        integer.drain(..integer.iter().take_while(|&&digit| digit == 0).count());
        while fraction.pop_if(|digit| *digit == 0).is_some() {}
        if integer.len() + fraction.len() > MOST_DIGITS {
            let cause = format!("a bound has more digits than the limit of {MOST_DIGITS}");
            return Some(Err(Refusal::new(
                cause,
                "round it, or leave that side open, as in {800..}",
            )));
        }
        let magnitude = Magnitude { integer, fraction };
        let is_negative = text.starts_with('-') && magnitude != Magnitude::default();
        Some(Ok(Number { magnitude, is_negative, has_point: text.contains('.') }))
    }

    pub(super) fn is_written_as_integer(&self) -> bool {
        !self.has_point
    }

    pub(super) fn is_after(&self, other: &Number) -> bool {
        let key = |it: &'_ Magnitude| (it.integer.len(), it.integer.clone(), it.fraction.clone());
        match (
            self.is_negative,
            other.is_negative,
            key(&self.magnitude).cmp(&key(&other.magnitude)),
        ) {
            (false, false, order) => order == Ordering::Greater,
            (true, true, order) => order == Ordering::Less,
            (is_negative, ..) => !is_negative,
        }
    }
}

/// What may follow the integer part.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fraction {
    Any,
    /// The pattern writes a `.` next, so a fraction must not be a part of `1.2.3`.
    Final,
    /// The pattern writes a `.` before, so this is a part of an address or a version.
    None,
}

#[derive(Clone, Copy)]
struct Style {
    fraction: Fraction,
    /// With commas between groups of three digits.
    grouped: bool,
}

/// The numbers from `low` to `high`, each taken whole.
pub(super) fn regex(
    low: Option<&Number>,
    high: Option<&Number>,
    neighbours: &Neighbours,
    unicode: bool,
) -> String {
    let Neighbours { before, after, .. } = *neighbours;
    let fraction = if before == Neighbour::Always('.')
        && [low, high].into_iter().flatten().all(|it| !it.has_point)
    {
        Fraction::None
    } else if after.is_one_of(".") {
        Fraction::Final
    } else {
        Fraction::Any
    };
    // A stray byte is a letter of a legacy code page, as likely as not.
    let letter = if unicode { r"[\p{L}\p{N}\x{FFFD}]" } else { r"[0-9A-Za-z\x80-\xFF]" };
    let (start, minus) = (start(before, letter), minus(before, letter));
    let signed = |grouped| signed(low, high, Style { fraction, grouped }, [&start, &minus]);

    let may_be_grouped = before.is_one_of(OPENERS) || !before.is_surely_none_of("");
    let may_be_grouped = may_be_grouped && !after.is_one_of(",");
    let first_group = unless(!may_be_grouped || after.is_surely_none_of(","), NOT_FIRST_GROUP);
    let plain = signed(false).map(|plain| format!("{first_group}{plain}"));
    let grouped = signed(true).filter(|_| may_be_grouped).map(|grouped| {
        let opener = unless(before.is_surely_none_of(""), AFTER_OPENER);
        format!("{opener}{grouped}{}", unless(after.is_surely_none_of(","), "(?!,)"))
    });
    let end = match fraction {
        _ if after.is_surely_none_of("") => "",
        Fraction::Any => r"(?![0-9]|\.[0-9])",
        Fraction::Final | Fraction::None => "(?![0-9])",
    };
    any_of(plain.into_iter().chain(grouped)) + end
}

/// Where a number without a sign may start.
fn start(before: Neighbour, letter: &str) -> String {
    if before.is_surely_none_of("") {
        return String::new();
    }
    let point = unless(before.is_one_of("."), r"|[0-9]\.");
    let sign = if before.is_one_of("-") { String::new() } else { format!("|(?<!{letter})-") };
    format!("(?<![0-9]{point}{sign}){}", unless(before.is_one_of(","), NOT_LATER_GROUP))
}

fn minus(before: Neighbour, letter: &str) -> String {
    match before {
        Neighbour::Always(c) if !c.is_ascii_alphanumeric() => "-".into(),
        _ => format!("(?<!{letter})-"),
    }
}

/// Nothing if no number in the range is written in that style.
fn signed(
    low: Option<&Number>,
    high: Option<&Number>,
    style: Style,
    [start, minus]: [&str; 2],
) -> Option<String> {
    let zero = Magnitude::default();
    let size = |bound: Option<&'_ Number>| bound.map(|it| it.magnitude.clone());
    let least = |bound: Option<&Number>, is_negative| {
        size(bound.filter(|it| it.is_negative == is_negative))
    };
    let mut branches = Vec::new();
    if high.is_none_or(|high| !high.is_negative) {
        let numbers = unsigned(&least(low, false).unwrap_or_default(), size(high).as_ref(), style);
        // An opener before a grouped number settles its start.
        branches
            .extend(numbers.map(|it| format!("{}{it}", if style.grouped { "" } else { start })));
    }
    if low.is_none_or(|low| low.is_negative || low.magnitude == zero) {
        let numbers = unsigned(&least(high, true).unwrap_or_default(), size(low).as_ref(), style);
        branches
            .extend(numbers.map(|it| format!("{}{it}", if style.grouped { "-" } else { minus })));
    }
    (!branches.is_empty()).then(|| any_of(branches))
}

/// One branch for each length of the integer part.
fn unsigned(low: &Magnitude, high: Option<&Magnitude>, style: Style) -> Option<String> {
    let length_of = |it: &Magnitude| it.integer.len().max(1);
    let shortest = length_of(low).max(if style.grouped { 4 } else { 1 });
    // Without an upper bound, the longest lengths stand for all that are longer by whole groups.
    let (step, more) = if style.grouped { (3, "(?:,[0-9]{3})*") } else { (1, "[0-9]*") };
    let longest = high.map_or(shortest + step, length_of);
    let places = [Some(low), high]
        .into_iter()
        .flatten()
        .map(|it| it.fraction.len())
        .max()
        .unwrap_or(0)
        .max(1);
    let (fraction, rest, rest_at_high) = fraction_fields(places, style.fraction);
    let values = |bound: &Magnitude, length: usize| {
        let mut values = if bound.integer.is_empty() { vec![0] } else { bound.integer.clone() };
        values.extend(&bound.fraction);
        values.resize(length + fraction.len(), 0);
        values
    };
    let of_length = |length: usize| {
        let mut fields = integer_fields(length, style.grouped);
        if high.is_none() && length > shortest {
            let any = |fields| Form { fields, rest: "", rest_at_high: "" }.between(None, None);
            let fraction = Form { fields: &fraction, rest, rest_at_high }.between(None, None);
            return any(&fields) + more + &fraction;
        }
        fields.extend_from_slice(&fraction);
        let at_length =
            |bound: &Magnitude| (length_of(bound) == length).then(|| values(bound, length));
        let (low, high) = (at_length(low), high.and_then(at_length));
        Form { fields: &fields, rest, rest_at_high }.between(low.as_deref(), high.as_deref())
    };
    let zeros = unless(style.grouped, "0*");
    (shortest <= longest)
        .then(|| zeros.to_owned() + &any_of((shortest..=longest).rev().map(of_length)))
}

fn integer_fields(length: usize, grouped: bool) -> Vec<Field> {
    let field = |index: usize| Field {
        lead: if grouped && index > 0 && (length - index).is_multiple_of(3) { "," } else { "" },
        least: u32::from(index == 0 && length > 1),
        ..Field::DIGIT
    };
    (0..length).map(field).collect()
}

/// The fields, and what may follow them in general and at the upper bound.
fn fraction_fields(places: usize, fraction: Fraction) -> (Vec<Field>, &'static str, &'static str) {
    let (end, rest, rest_at_high) = match fraction {
        Fraction::None => return (Vec::new(), "", ""),
        Fraction::Any => ("", "[0-9]*", "0*"),
        Fraction::Final => (r"(?!\.[0-9])", r"[0-9]*(?!\.[0-9])", r"0*(?!\.[0-9])"),
    };
    let mut fields = vec![Field { absent: Some(end), ..Field::DIGIT }; places];
    fields[0] = Field { lead: r"\.", absent: Some(""), ..Field::DIGIT };
    (fields, rest, rest_at_high)
}
