//! The regex of the values between two bounds, for values that compare field by field: the digits
//! of a number, or the parts of a date.

/// How the value of a field is written.
#[derive(Clone, Copy)]
pub(super) enum Width {
    /// With just this many digits.
    Exactly(usize),
    /// With or without leading zeros, in up to this many digits.
    AtMost(usize),
    /// Without leading zeros.
    Shortest,
    /// As an hour on a clock of 24 hours, or on one of 12 if `AM` or `PM` follows the time.
    Hour,
}

#[derive(Clone)]
pub(super) struct Field {
    /// The regex of what stands before it.
    pub(super) lead: &'static str,
    pub(super) least: u32,
    pub(super) greatest: u32,
    pub(super) width: Width,
    /// If a value may end before this field, the regex for that place. This field and the later
    /// ones then have their least values.
    pub(super) absent: Option<&'static str>,
}

impl Field {
    pub(super) const DIGIT: Field =
        Field { lead: "", least: 0, greatest: 9, width: Width::Exactly(1), absent: None };
}

/// The form of a value.
pub(super) struct Form<'a> {
    pub(super) fields: &'a [Field],
    /// The regex of what follows the last field.
    pub(super) rest: &'a str,
    /// The same for a value whose fields are all those of the upper bound.
    pub(super) rest_at_high: &'a str,
}

impl Form<'_> {
    /// A bound has a value for each field, or is open.
    pub(super) fn between(&self, low: Option<&[u32]>, high: Option<&[u32]>) -> String {
        debug_assert!([low, high].iter().flatten().all(|it| it.len() == self.fields.len()));
        let is_all = |bound: &[u32], limit: fn(&Field) -> u32| {
            self.fields.iter().map(limit).eq(bound.iter().copied())
        };
        let low = low.filter(|low| !is_all(low, |it| it.least));
        let high =
            high.filter(|high| self.rest != self.rest_at_high || !is_all(high, |it| it.greatest));
        let Some((field, fields)) = self.fields.split_first() else {
            return if high.is_some() { self.rest_at_high } else { self.rest }.into();
        };
        let (first, last) =
            (low.map_or(field.least, |it| it[0]), high.map_or(field.greatest, |it| it[0]));
        let (later, low_rest, high_rest) =
            (Form { fields, ..*self }, low.map(|it| &it[1..]), high.map(|it| &it[1..]));
        // Each run of values, with the regex of the later fields.
        let mut runs: Vec<(u32, u32, String)> = Vec::new();
        let mut add = |from: u32, to: u32, then: String| match runs.last_mut() {
            Some(run) if run.2 == then => run.1 = to,
            _ => runs.push((from, to, then)),
        };
        if first == last || (low.is_none() && high.is_none()) {
            add(first, last, later.between(low_rest, high_rest));
        } else {
            add(first, first, later.between(low_rest, None));
            if first + 1 < last {
                add(first + 1, last - 1, later.between(None, None));
            }
            add(last, last, later.between(None, high_rest));
        }
        let branches =
            runs.into_iter().map(|(from, to, then)| integers(from, to, 10, field.width) + &then);
        let present = field.lead.to_owned() + &any_of(branches);
        match field.absent.filter(|_| low.is_none()) {
            Some("") => format!("(?:{present})?"),
            Some(absent) => any_of([present, absent.into()]),
            None => present,
        }
    }
}

/// A regex that can stand in a concatenation.
pub(super) fn any_of(branches: impl IntoIterator<Item = String>) -> String {
    let mut branches: Vec<_> = branches.into_iter().collect();
    debug_assert!(!branches.is_empty());
    if branches.len() == 1 { branches.remove(0) } else { format!("(?:{})", branches.join("|")) }
}

/// `regex` if it is needed.
pub(super) fn unless(is_settled: bool, regex: &'static str) -> &'static str {
    if is_settled { "" } else { regex }
}

/// The integers from `low` to `high`.
pub(super) fn integers(low: u32, high: u32, radix: u32, width: Width) -> String {
    let length_of = |value: u32| value.checked_ilog(radix).unwrap_or(0) as usize + 1;
    let of_length = |length: usize, least: u32| {
        let (low, high) = (low.max(least), high.min(radix.pow(length as u32) - 1));
        (low <= high).then(|| padded(low, high, radix, length))
    };
    match width {
        Width::Hour => super::calendar::hours(low, high),
        Width::Exactly(length) => padded(low, high, radix, length),
        Width::AtMost(most) if low == 0 && high == radix.pow(most as u32) - 1 => {
            format!("{}{{1,{most}}}", digit(0, radix - 1))
        }
        Width::AtMost(most) => any_of((1..=most).rev().filter_map(|length| of_length(length, 0))),
        Width::Shortest => any_of((1..=length_of(high)).rev().filter_map(|length| {
            of_length(length, if length == 1 { 0 } else { radix.pow(length as u32 - 1) })
        })),
    }
}

/// The integers from `low` to `high`, each in `length` digits.
fn padded(low: u32, high: u32, radix: u32, length: usize) -> String {
    let Some(later) = length.checked_sub(1) else { return String::new() };
    let unit = radix.pow(later as u32);
    let branch = |first, last, low, high| digit(first, last) + &padded(low, high, radix, later);
    let (first, last) = (low / unit, high / unit);
    if first == last {
        return branch(first, last, low % unit, high % unit);
    }
    // The first digits that any later ones may follow.
    let (from, to) = (low.div_ceil(unit), (high + 1) / unit - 1);
    let branches = [
        (first < from).then(|| branch(first, first, low % unit, unit - 1)),
        (from <= to).then(|| branch(from, to, 0, unit - 1)),
        (to < last).then(|| branch(last, last, 0, high % unit)),
    ];
    any_of(branches.into_iter().flatten())
}

/// One digit, in either case.
fn digit(first: u32, last: u32) -> String {
    let digits: String = (first..=last).filter_map(|value| char::from_digit(value, 16)).collect();
    let capitals: String = digits.chars().filter(char::is_ascii_lowercase).collect();
    format!("[{digits}{}]", capitals.to_uppercase())
}

/// The digits of a bound, if `text` is nothing else.
pub(super) fn digits_of(text: &str) -> Option<Vec<u32>> {
    text.chars().map(|c| c.to_digit(10)).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_share_their_later_digits() {
        let any = "[0123456789]";
        assert_eq!(integers(500, 699, 10, Width::Exactly(3)), format!("[56]{any}{any}"));
        assert_eq!(integers(8, 11, 10, Width::Shortest), "(?:[1][01]|[89])");
        assert_eq!(integers(0xa, 0xb, 16, Width::AtMost(2)), "(?:[0][abAB]|[abAB])");
    }
}
