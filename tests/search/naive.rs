//! The scopes as they are defined, over a list of lines.

/// A pattern whose terms are plain words.
pub(crate) enum Condition {
    Has(&'static str),
    Not(Box<Condition>),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
}

impl Condition {
    pub(crate) fn pattern(&self) -> String {
        match self {
            Condition::Has(word) => (*word).into(),
            Condition::Not(inner) => format!("~({})", inner.pattern()),
            Condition::And(left, right) => format!("({}&{})", left.pattern(), right.pattern()),
            Condition::Or(left, right) => format!("({}|{})", left.pattern(), right.pattern()),
        }
    }

    fn holds(&self, unit: &[&str]) -> bool {
        match self {
            Condition::Has(word) => unit.iter().any(|line| line.contains(word)),
            Condition::Not(inner) => !inner.holds(unit),
            Condition::And(left, right) => left.holds(unit) && right.holds(unit),
            Condition::Or(left, right) => left.holds(unit) || right.holds(unit),
        }
    }

    /// Whether `line` has a word that stands under an even, or else an odd, number of `~`.
    pub(crate) fn has_term(&self, line: &str, even: bool) -> bool {
        match self {
            Condition::Has(word) => even && line.contains(word),
            Condition::Not(inner) => inner.has_term(line, !even),
            Condition::And(left, right) | Condition::Or(left, right) => {
                left.has_term(line, even) || right.has_term(line, even)
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Paragraph,
    /// From a line that starts with `#`.
    Record,
    File,
    Near(usize),
}

/// What `-c` and `-m` count, each as the indexes of its lines.
pub(crate) fn select(
    kind: Kind,
    condition: &Condition,
    invert: bool,
    lines: &[&str],
) -> Vec<Vec<usize>> {
    let is_wanted = |&index: &usize| condition.has_term(lines[index], true);
    let indexes = 0..lines.len();
    let mut units: Vec<Vec<usize>> = vec![Vec::new()];
    match kind {
        Kind::File if condition.holds(lines) == invert => return Vec::new(),
        Kind::File => return indexes.filter(is_wanted).map(|index| vec![index]).collect(),
        Kind::Near(distance) => {
            let around = |index: usize| {
                &lines[index.saturating_sub(distance)..lines.len().min(index + distance + 1)]
            };
            let is_selected =
                |index: &usize| (is_wanted(index) && condition.holds(around(*index))) != invert;
            return indexes.filter(is_selected).map(|index| vec![index]).collect();
        }
        Kind::Paragraph | Kind::Record => {}
    }
    for index in indexes {
        match kind {
            Kind::Paragraph if lines[index].trim().is_empty() => units.push(Vec::new()),
            Kind::Record if lines[index].starts_with('#') => units.push(vec![index]),
            _ => units.last_mut().unwrap().push(index),
        }
    }
    let text = |unit: &[usize]| unit.iter().map(|&index| lines[index]).collect::<Vec<_>>();
    units.retain(|unit| !unit.is_empty() && condition.holds(&text(unit)) != invert);
    units
}
