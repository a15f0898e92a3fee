//! Ranges of decimal numbers.

use std::cmp::Ordering;

use super::Refusal;
use super::fields::{Field, Form, Width, any_of, digits_of, integers, unless};
use super::neighbours::{EXPONENT, Neighbour, Neighbours};

/// The regex nests with each digit of a bound. This holds any 128-bit integer.
const MOST_DIGITS: usize = 40;

/// After one of these, `1,050` is one number.
const OPENERS: &str = " \t=$(\"";
const AFTER_OPENER: &str = r#"(?<=[ \t=$("])"#;

/// A comma that goes on to another number or field, and is not that of a sentence.
const NO_MORE_GROUPS: &str = "(?!,(?! ))";

/// Not the first group of digits of such a number.
const NOT_FIRST_GROUP: &str = concat!(
    r#"(?!(?<=[ \t=$("])-?[1-9][0-9]{0,2}"#,
    r"(?:,[0-9]{3})+(?:\.[0-9]+)?(?![0-9]|\.[0-9]|,(?! )))",
);

/// Not a later one.
const NOT_LATER_GROUP: &str = concat!(
    r#"(?!(?<=[ \t=$("]-?[1-9][0-9]{0,2}(?:,[0-9]{3})*,)"#,
    r"[0-9]{3}(?:,[0-9]{3})*(?:\.[0-9]+)?(?![0-9]|\.[0-9]|,(?! )))",
);

/// An exponent has up to three digits.
const GREATEST_EXPONENT: i32 = 999;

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
    /// What a pattern writes after it, if it may also be written as `9.5e-05`.
    scientific: Option<Neighbour>,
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
    let signed = |grouped: bool| {
        let scientific = (!grouped && fraction != Fraction::None).then_some(after);
        signed(low, high, Style { fraction, grouped, scientific }, [&start, &minus])
    };

    let may_be_grouped = before.is_one_of(OPENERS) || !before.is_surely_none_of("");
    let is_comma_known = after.is_one_of(",") || after.is_surely_none_of(",");
    let first_group = unless(!may_be_grouped || is_comma_known, NOT_FIRST_GROUP);
    let plain = signed(false).map(|plain| format!("{first_group}{plain}"));
    let grouped = signed(true).filter(|_| may_be_grouped).map(|grouped| {
        let opener = unless(before.is_surely_none_of(""), AFTER_OPENER);
        let end =
            if after.is_one_of(",") { "(?=, )" } else { unless(is_comma_known, NO_MORE_GROUPS) };
        format!("{opener}{grouped}{end}")
    });
    let point = unless(fraction != Fraction::Any, r"|\.[0-9]");
    let exponent = unless(after.is_one_of("eE"), "|[eE][+-]?[0-9]");
    let end = format!("(?![0-9]{point}{exponent})");
    any_of(plain.into_iter().chain(grouped)) + if after.is_surely_none_of("") { "" } else { &end }
}

/// Where a number without a sign may start.
fn start(before: Neighbour, letter: &str) -> String {
    if before.is_surely_none_of("") {
        return String::new();
    }
    let point = unless(before.is_one_of("."), r"|[0-9]\.");
    let sign = if before.is_one_of("-") { String::new() } else { format!("|(?<!{letter})-") };
    let exponent = unless(before.is_one_of(EXPONENT) || before.is_one_of("-"), "|[0-9][eE][+-]?");
    format!("(?<![0-9]{point}{sign}{exponent}){}", unless(before.is_one_of(","), NOT_LATER_GROUP))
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
    let digits =
        (shortest <= longest).then(|| any_of((shortest..=longest).rev().map(of_length)))?;
    Some(match style.scientific.and_then(|after| scientific(low, high, after)) {
        // With `0+` apart, every branch has a first digit for a prefilter to look for. The exponent goes
        // first, as the others would stop before one that the pattern may write.
        Some(with_exponent) => any_of([with_exponent, format!("0+{digits}"), digits]),
        None => unless(style.grouped, "0*").to_owned() + &digits,
    })
}

impl Magnitude {
    /// The exponent and the digits that it has with one digit before the point. None for 0.
    fn normalised(&self) -> Option<(i32, Vec<u32>)> {
        let all = [&self.integer[..], &self.fraction].concat();
        let (first, last) =
            (all.iter().position(|&it| it > 0)?, all.iter().rposition(|&it| it > 0)?);
        Some((self.integer.len() as i32 - 1 - first as i32, all[first..=last].to_vec()))
    }
}

/// The numbers such as `9.5e-05`: a branch for the exponent of each bound, and one for those between.
fn scientific(low: &Magnitude, high: Option<&Magnitude>, after: Neighbour) -> Option<String> {
    let (low, high) = (low.normalised(), high.map_or(Some(None), |it| it.normalised().map(Some))?);
    let (least, greatest) = (
        low.as_ref().map_or(-GREATEST_EXPONENT, |it| it.0),
        high.as_ref().map_or(GREATEST_EXPONENT, |it| it.0),
    );
    let branch = |exponents: (i32, i32),
                  low: Option<&(i32, Vec<u32>)>,
                  high: Option<&(i32, Vec<u32>)>| {
        let places = [low, high].into_iter().flatten().map(|it| it.1.len() - 1).fold(1, usize::max);
        let (fraction, rest, rest_at_high) = fraction_fields(places, Fraction::Any);
        let fields = [vec![Field { least: 1, ..Field::DIGIT }], fraction].concat();
        let [low, high] = [low, high].map(|bound| {
            bound.map(|(_, digits)| [&digits[..], &vec![0; fields.len() - digits.len()]].concat())
        });
        Form { fields: &fields, rest, rest_at_high }.between(low.as_deref(), high.as_deref())
            + &exponent(exponents, after)
    };
    if least == greatest {
        return Some(branch((least, least), low.as_ref(), high.as_ref()));
    }
    let between = (least + i32::from(low.is_some()), greatest - i32::from(high.is_some()));
    let branches = [
        low.as_ref().map(|low| branch((least, least), Some(low), None)),
        (between.0 <= between.1).then(|| branch(between, None, None)),
        high.as_ref().map(|high| branch((greatest, greatest), None, Some(high))),
    ];
    Some(any_of(branches.into_iter().flatten()))
}

/// The exponents from `least` to `greatest`. Without a sign and before a letter, one is part of an id.
fn exponent((least, greatest): (i32, i32), after: Neighbour) -> String {
    let digits =
        |low: i32, high: i32| integers(low.max(0) as u32, high as u32, 10, Width::AtMost(3));
    let no_letter = match after {
        Neighbour::Always(c) => (!c.is_ascii_alphabetic()).then_some(""),
        _ => Some("(?![A-Za-z])"),
    };
    let branches = [
        (greatest >= 0).then(|| format!(r"\+{}", digits(least, greatest))),
        no_letter.filter(|_| greatest >= 0).map(|no_letter| digits(least, greatest) + no_letter),
        (least <= 0).then(|| format!("-{}", digits(-greatest, -least))),
    ];
    format!("[eE]{}", any_of(branches.into_iter().flatten()))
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
