//! The result of parsing: terms, the formula over them, and a record of how the text was read.

use std::ops::Range;
use std::sync::Arc;

use crate::{AddressList, Error, FieldTest, Look, Options, Pcre2Term, RAW_BYTES, Set, Tree};

/// What selects a line: the top-level operators, over terms by their index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// The line has this term.
    Term(usize),
    /// All of these hold.
    And(Vec<Formula>),
    /// One of these holds.
    Or(Vec<Formula>),
    /// This does not hold.
    Not(Box<Formula>),
}

impl Formula {
    /// Its value, given which terms the line has.
    pub fn holds(&self, has_term: &impl Fn(usize) -> bool) -> bool {
        match self {
            Formula::Term(term) => has_term(*term),
            Formula::And(parts) => parts.iter().all(|part| part.holds(has_term)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(has_term)),
            Formula::Not(inner) => !inner.holds(has_term),
        }
    }

    /// Its value in Kleene's three-valued logic, where `None` is a term or a result that is not known
    /// yet. A term is asked about only if the terms before it leave the result open.
    #[doc(hidden)]
    pub fn verdict(&self, has_term: &mut impl FnMut(usize) -> Option<bool>) -> Option<bool> {
        match self {
            Formula::Term(term) => has_term(*term),
            Formula::Not(inner) => inner.verdict(has_term).map(|value| !value),
            Formula::And(parts) | Formula::Or(parts) => {
                let (decisive, mut all_known) = (matches!(self, Formula::Or(_)), true);
                for part in parts {
                    match part.verdict(has_term) {
                        Some(value) if value == decisive => return Some(decisive),
                        value => all_known &= value.is_some(),
                    }
                }
                all_known.then_some(!decisive)
            }
        }
    }

    /// The numbers of its terms, in the order written.
    #[doc(hidden)]
    pub fn terms(&self) -> Vec<usize> {
        match self {
            Formula::Term(term) => vec![*term],
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().flat_map(Formula::terms).collect()
            }
            Formula::Not(inner) => inner.terms(),
        }
    }

    fn first_term(&self) -> Option<usize> {
        match self {
            Formula::Term(term) => Some(*term),
            Formula::And(parts) | Formula::Or(parts) => parts.first()?.first_term(),
            Formula::Not(inner) => inner.first_term(),
        }
    }
}

/// A regex that is looked for somewhere in the line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// What it matches, the boundary of the options included.
    pub tree: Tree,
    /// It stands under an even number of top-level `~`.
    pub positive: bool,
    /// It comes from [`Sources::and`](crate::Sources::and) or `not`, so it adds no matches.
    pub filter: bool,
    /// The index of the [`Reading`] in which it begins.
    pub source: usize,
    /// Its bytes in that text.
    pub span: Range<usize>,
    /// It stands for a list: the literals of this many readings, from the first.
    pub(crate) listed: Option<usize>,
}

/// One pattern text, and what its `&` and `~` were taken for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The text as given.
    pub text: String,
    /// Each unescaped `&` and `~` outside a class, in order.
    pub marks: Vec<Mark>,
}

/// An unescaped `&` or `~`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// Its offset in the text.
    pub at: usize,
    /// What it was taken for.
    pub role: Role,
    /// The operator with all its operands, or just the character when it is text.
    pub span: Range<usize>,
}

/// What an `&` or a `~` was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The operator `&`.
    And,
    /// The operator `~`.
    Not,
    /// The character itself.
    Text,
}

/// A capturing group of the alternatives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// Its name, if it has one.
    pub name: Option<String>,
    pub(crate) in_operand: bool,
    pub(crate) in_look_around: bool,
    pub(crate) source: usize,
    pub(crate) span: Range<usize>,
}

/// Parsed patterns.
#[derive(Clone, Debug)]
pub struct Query {
    pub(crate) formula: Formula,
    pub(crate) terms: Vec<Term>,
    pub(crate) classes: Vec<Set>,
    pub(crate) groups: Arc<[Group]>,
    pub(crate) readings: Arc<Vec<Reading>>,
    pub(crate) options: Options,
    pub(crate) has_look_around: bool,
    pub(crate) resets_start: bool,
    pub(crate) pcre2_terms: Vec<Pcre2Term>,
    /// By their terms, in order.
    pub(crate) address_lists: Vec<(usize, Arc<AddressList>)>,
    pub(crate) field_tests: Vec<FieldTest>,
    pub(crate) ignores_case: bool,
}

impl Query {
    /// A query of other terms, read from the same texts.
    pub(crate) fn with_terms(
        &self,
        formula: Formula,
        terms: Vec<Term>,
        classes: Vec<Set>,
    ) -> Query {
        Query {
            has_look_around: terms.iter().any(|term| term.tree.has_look_around()),
            resets_start: terms.iter().any(|term| term.tree.resets_start()),
            pcre2_terms: Vec::new(),
            address_lists: Vec::new(),
            field_tests: Vec::new(),
            formula,
            terms,
            classes,
            groups: self.groups.clone(),
            readings: self.readings.clone(),
            options: self.options.clone(),
            ignores_case: self.ignores_case,
        }
    }

    /// What selects a line.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The terms, in the order written. Neighbouring plain alternatives are one term.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Of two or more alternatives, those that have top-level operators, each with its number. Any
    /// other holds wherever it has a match.
    #[doc(hidden)]
    pub fn compound_alternatives(&self) -> Vec<(usize, &Formula)> {
        let has_filters = self.terms.iter().any(|term| term.filter);
        let alternatives = match &self.formula {
            Formula::And(parts) if has_filters => parts.first(),
            whole => Some(whole),
        };
        let has_several = self.terms.iter().any(|term| !term.filter && term.source > 0);
        let Some(Formula::Or(parts)) = alternatives.filter(|_| has_several) else { return vec![] };
        let compound = parts.iter().filter(|part| !matches!(part, Formula::Term(_)));
        compound.filter_map(|part| Some((self.terms[part.first_term()?].source, part))).collect()
    }

    /// The sets behind every [`ClassId`](crate::ClassId).
    pub fn classes(&self) -> &[Set] {
        &self.classes
    }

    /// The capturing groups; group 1 comes first.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The alternatives, then the `and` texts, then the `not` texts.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// The options it was parsed with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Whether letters match their other cases, by the options and under smart case by the texts.
    pub fn ignores_case(&self) -> bool {
        self.ignores_case
    }

    /// Whether any text has an `&` or a `~` that is an operator.
    pub fn has_operators(&self) -> bool {
        let mut marks = self.readings.iter().flat_map(|reading| &reading.marks);
        marks.any(|mark| mark.role != Role::Text)
    }

    /// Whether any term has a look-ahead or a look-behind.
    pub fn has_look_around(&self) -> bool {
        self.has_look_around
    }

    /// Whether any term has one of these assertions.
    #[doc(hidden)]
    pub fn has_look(&self, looks: &[Look]) -> bool {
        let is_one = &mut |tree: &Tree| matches!(tree, Tree::Look(look) if looks.contains(look));
        self.terms.iter().any(|term| term.tree.any(is_one))
    }

    /// Whether a match may cross lines or see the ends of the whole text.
    #[doc(hidden)]
    pub fn spans_lines(&self) -> bool {
        let terminator = self.options.terminator.byte().into();
        self.options.multiline
            && (!self.pcre2_terms.is_empty()
                || self.classes.iter().any(|class| class.contains(terminator))
                || self.has_look(&[Look::Start, Look::End, Look::StartCRLF, Look::EndCRLF]))
    }

    /// The terms that only PCRE2 can run, in order. Their trees match more than they do.
    pub fn pcre2_terms(&self) -> &[Pcre2Term] {
        &self.pcre2_terms
    }

    /// The error for `term`, which PCRE2 refuses for this `reason`.
    pub fn refusal(&self, term: &Pcre2Term, reason: &str) -> Error {
        let remedy = "correct it, or move that to a term of its own";
        self.pcre2_error(term, &format!("PCRE2 refuses this term: {reason}"), remedy)
    }

    /// The error for a `term` that PCRE2 cannot run, for any `cause`.
    #[doc(hidden)]
    pub fn pcre2_error(&self, term: &Pcre2Term, cause: &str, remedy: &str) -> Error {
        let (whole, construct) = (&self.terms[term.term], term.construct);
        let help = format!("it goes to PCRE2 because it has {construct}; {remedy}");
        Error::new(&self.readings[whole.source].text, whole.span.clone(), cause, help)
    }

    /// What `\b` takes for word characters.
    pub fn word_characters(&self) -> Set {
        if self.options.pcre2 { crate::pcre2::word_characters() } else { Set::word_characters() }
    }

    /// Whether any term has a `\K`.
    pub fn resets_start(&self) -> bool {
        self.resets_start
    }

    /// Whether `tree`, a part of a term, has a class that passes `test`.
    pub fn has_class(&self, tree: &Tree, test: impl Fn(&Set) -> bool) -> bool {
        tree.any(&mut |tree| matches!(tree, Tree::Class(id) if test(&self.classes[id.index()])))
    }

    /// Whether `term` has no empty match between the bytes of a character. Other terms may have,
    /// as in the `regex` crate.
    pub fn starts_only_at_characters(&self, term: &Tree) -> bool {
        let has_raw_bytes = |class: &Set| class.touches(RAW_BYTES, RAW_BYTES + 0xFF);
        self.options.unicode
            && (term.has_operators()
                || (self.prefers_as_pcre2(term) && !self.has_class(term, has_raw_bytes)))
    }

    /// Whether a loop of `term` ends with its first round that reads nothing, as in PCRE2. In the
    /// `regex` crate such a round gives way to one that reads.
    pub fn prefers_as_pcre2(&self, term: &Tree) -> bool {
        self.options.pcre2
            || (self.has_look_around && term.has_look_around())
            || (self.resets_start && term.resets_start())
    }

    /// Whether a literal NUL is written in it.
    pub fn names_nul(&self) -> bool {
        self.classes.contains(&Set::one(0))
    }

    /// Checks that a replacement may refer to the group with this number.
    ///
    /// # Errors
    /// The group is inside a look-around, or an operand of `&` or `~`, where it has no one text.
    pub fn check_replaceable(&self, number: usize) -> Result<(), Error> {
        match number.checked_sub(1).and_then(|index| self.groups.get(index)) {
            Some(group) if group.in_operand => Err(Error::new(
                &self.readings[group.source].text,
                group.span.clone(),
                format!(
                    "group {number} is inside an operand of & or ~, or holds whole ones, so -r cannot use it"
                ),
                r"move the other side to --and or --not, as in 'id=(\d+)' --and ERROR; in a longer pattern, use the group round the operation, as in 'id=(\d+ & ~0)\b'",
            )),
            Some(group) if group.in_look_around => Err(Error::new(
                &self.readings[group.source].text,
                group.span.clone(),
                format!("group {number} is inside a look-around, so -r cannot use it"),
                "add -P, or move the group out of the look-around",
            )),
            _ => Ok(()),
        }
    }
}
