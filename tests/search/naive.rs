//! The search as it is defined, over a list of lines.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::ops::Range;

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

    pub(crate) fn holds(&self, unit: &[&str]) -> bool {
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
    /// With the lines before and after.
    Near(usize, usize),
}

/// What `-c` and `-m` count, each as the indexes of its lines. `searched` says which lines are.
pub(crate) fn select(
    kind: Kind,
    (condition, invert): (&Condition, bool),
    text: &str,
    searched: &[bool],
) -> Vec<Vec<usize>> {
    let lines: &[&str] = &text.split_terminator('\n').collect::<Vec<_>>();
    let is_wanted = |&index: &usize| condition.has_term(lines[index], true);
    let among = |indexes: Range<usize>| indexes.filter(|&index| searched[index]);
    let holds =
        |indexes: &[usize]| condition.holds(&Vec::from_iter(indexes.iter().map(|&it| lines[it])));
    let indexes = among(0..lines.len());
    let mut units: Vec<Vec<usize>> = vec![Vec::new()];
    match kind {
        Kind::Line => {
            return indexes
                .filter(|&index| holds(&[index]) != invert)
                .map(|index| vec![index])
                .collect();
        }
        Kind::Multiline => {
            // Each stretch of searched lines is a text of its own.
            let whole: Vec<(usize, &str)> = text.split_inclusive('\n').enumerate().collect();
            let stretches = whole.chunk_by(|a, b| searched[a.0] == searched[b.0]);
            let of_stretch = |stretch: &[(usize, &str)]| {
                let (first, text) =
                    (stretch[0].0, String::from_iter(stretch.iter().map(|it| it.1)));
                let units = across_lines(condition, invert, &text).into_iter();
                units.map(move |unit| unit.into_iter().map(|line| first + line).collect())
            };
            return stretches.filter(|it| searched[it[0].0]).flat_map(of_stretch).collect();
        }
        Kind::File if holds(&Vec::from_iter(indexes.clone())) == invert => return Vec::new(),
        Kind::File => return indexes.filter(is_wanted).map(|index| vec![index]).collect(),
        Kind::Near(before, after) => {
            let around = |index: usize| {
                Vec::from_iter(among(
                    index.saturating_sub(before)..lines.len().min(index + after + 1),
                ))
            };
            let is_selected =
                |index: &usize| (is_wanted(index) && holds(&around(*index))) != invert;
            return indexes.filter(is_selected).map(|index| vec![index]).collect();
        }
        Kind::Paragraph | Kind::Record => {}
    }
    for (index, line) in lines.iter().enumerate() {
        match kind {
            Kind::Paragraph if line.trim().is_empty() => units.push(Vec::new()),
            Kind::Record if line.starts_with('#') => units.push(vec![index]),
            _ => units.last_mut().unwrap().push(index),
        }
    }
    units.iter_mut().for_each(|unit| unit.retain(|&index| searched[index]));
    units.retain(|unit| !unit.is_empty() && holds(unit) != invert);
    units
}

/// A lone term counts its matches, and anything else its lines.
fn across_lines(condition: &Condition, invert: bool, text: &str) -> Vec<Vec<usize>> {
    let line_of = |at: usize| text[..at].matches('\n').count();
    let matches = |term: &'static str| -> Vec<Vec<usize>> {
        thread_local!(static COMPILED: RefCell<HashMap<&'static str, Regex>> = RefCell::default());
        let lines =
            |found: regex::Match<'_>| (line_of(found.start())..=line_of(found.end() - 1)).collect();
        COMPILED.with_borrow_mut(|compiled| {
            let regex =
                compiled.entry(term).or_insert_with(|| Regex::new(&format!("(?m){term}")).unwrap());
            regex.find_iter(text).map(lines).collect()
        })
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

/// The first line of the earliest list, again and again. Of lists that tie, the first is taken.
pub(crate) fn merge<T: Ord + Copy>(mut lists: Vec<VecDeque<(T, String)>>) -> String {
    let mut merged = String::new();
    while let Some(list) = lists.iter_mut().filter(|it| !it.is_empty()).min_by_key(|it| it[0].0) {
        merged += &list.pop_front().unwrap().1;
    }
    merged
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
            // With context, the lines that a window has left out of a unit are shown too.
            let reach = |unit: &Vec<usize>| match context {
                Context::NONE => unit.clone(),
                _ => (unit[0].saturating_sub(before)
                    ..lines.len().min(unit[unit.len() - 1] + after + 1))
                    .collect(),
            };
            // Past the limit, a selected line in the context keeps its mark, which a unit does not.
            let keeps_marks = matches!(kind, Kind::Line | Kind::File | Kind::Near(..));
            let shown = units.iter().take(limit).flat_map(reach).collect();
            (shown, if keeps_marks { units.concat().into_iter().collect() } else { taken })
        }
    };
    let (mut listing, mut last) = (String::new(), None);
    let starts: BTreeSet<usize> = units.iter().map(|unit| unit[0]).collect();
    for index in shown {
        let after_gap = last.replace(index).is_some_and(|last| last + 1 < index);
        let is_new_paragraph = matches!(kind, Kind::Paragraph) && starts.contains(&index);
        if after_gap && (context != Context::NONE || is_new_paragraph) {
            listing += "--\n";
        }
        let mark = if marked.contains(&index) { ':' } else { '-' };
        listing += &format!("{name}{mark}{}{mark}{}\n", index + 1, lines[index]);
    }
    listing
}
