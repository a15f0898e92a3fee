//! The search as it is defined, over a list of lines.

use std::collections::BTreeSet;

use regex::Regex;
use xgrep_searcher::Context;

/// A pattern whose terms are plain words, or across lines regexes.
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
        self.holds_if(&|word| unit.iter().any(|line| line.contains(word)))
    }

    fn holds_if(&self, has: &dyn Fn(&'static str) -> bool) -> bool {
        match self {
            Condition::Has(word) => has(word),
            Condition::Not(inner) => !inner.holds_if(has),
            Condition::And(left, right) => left.holds_if(has) && right.holds_if(has),
            Condition::Or(left, right) => left.holds_if(has) || right.holds_if(has),
        }
    }

    fn terms(&self) -> Vec<&'static str> {
        match self {
            Condition::Has(word) => vec![word],
            Condition::Not(inner) => inner.terms(),
            Condition::And(left, right) | Condition::Or(left, right) => {
                [left.terms(), right.terms()].concat()
            }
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
    Line,
    /// A line has a term if one of its matches in the whole text touches it.
    Multiline,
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
    text: &str,
) -> Vec<Vec<usize>> {
    let lines: &[&str] = &text.split_terminator('\n').collect::<Vec<_>>();
    let is_wanted = |&index: &usize| condition.has_term(lines[index], true);
    let indexes = 0..lines.len();
    let mut units: Vec<Vec<usize>> = vec![Vec::new()];
    match kind {
        Kind::Line => {
            let is_selected = |&index: &usize| condition.holds(&[lines[index]]) != invert;
            return indexes.filter(is_selected).map(|index| vec![index]).collect();
        }
        Kind::Multiline => return across_lines(condition, invert, text),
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
    let lines_of = |unit: &[usize]| unit.iter().map(|&index| lines[index]).collect::<Vec<_>>();
    units.retain(|unit| !unit.is_empty() && condition.holds(&lines_of(unit)) != invert);
    units
}

/// A lone term counts its matches, and anything else its lines.
fn across_lines(condition: &Condition, invert: bool, text: &str) -> Vec<Vec<usize>> {
    let line_of = |at: usize| text[..at].matches('\n').count();
    let matches = |term: &str| -> Vec<Vec<usize>> {
        let regex = Regex::new(&format!("(?m){term}")).unwrap();
        let lines =
            |found: regex::Match<'_>| (line_of(found.start())..=line_of(found.end() - 1)).collect();
        regex.find_iter(text).map(lines).collect()
    };
    if let (Condition::Has(term), false) = (condition, invert) {
        return matches(term);
    }
    let touched = |term| matches(term).concat().into_iter().map(move |line| (term, line));
    let has: BTreeSet<_> = condition.terms().into_iter().flat_map(touched).collect();
    let is_selected =
        |&line: &usize| condition.holds_if(&|term| has.contains(&(term, line))) != invert;
    (0..text.split_terminator('\n').count()).filter(is_selected).map(|line| vec![line]).collect()
}

/// The lines of the first `limit` units with their context, each after `name` and its number, and
/// `--` between stretches or paragraphs.
pub(crate) fn listing(
    (name, text): (&str, &str),
    kind: Kind,
    units: &[Vec<usize>],
    limit: usize,
    context: Context,
) -> String {
    let lines: Vec<&str> = text.split_terminator('\n').collect();
    let taken: BTreeSet<usize> = units[..limit.min(units.len())].concat().into_iter().collect();
    let (shown, marked): (BTreeSet<usize>, _) = match context {
        Context::All => ((0..lines.len()).collect(), taken),
        Context::Around { before, after } => {
            let around =
                |&index: &usize| index.saturating_sub(before)..lines.len().min(index + after + 1);
            // Past the limit, a selected line in the context keeps its mark, which a unit does not.
            let keeps_marks = matches!(kind, Kind::Line | Kind::File | Kind::Near(_));
            let shown = taken.iter().flat_map(around).collect();
            (shown, if keeps_marks { units.concat().into_iter().collect() } else { taken })
        }
    };
    let (mut listing, mut last) = (String::new(), None);
    for index in shown {
        let after_gap = last.replace(index).is_some_and(|last| last + 1 < index);
        if after_gap && (context != Context::NONE || matches!(kind, Kind::Paragraph)) {
            listing += "--\n";
        }
        let mark = if marked.contains(&index) { ':' } else { '-' };
        listing += &format!("{name}{mark}{}{mark}{}\n", index + 1, lines[index]);
    }
    listing
}
