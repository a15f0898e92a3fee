//! Extracts required factors: what every match must contain, as in GNU grep's "musts" and the
//! literal extraction of the `regex` crate, but over sets of bytes.
//!
//! A pattern is approximated by a *chain* of steps, each one byte of a set or a *gap* of any number
//! of them. A stretch of a chain between gaps is a *window*: it has a fixed length.
//!
//! A class may hold characters of several lengths in UTF-8, which would leave every later offset
//! unknown. So the length that is most common in the input stands for the class, and the first
//! bytes of its other members become *exceptions*: a line with one is a candidate whatever else it has.

use xgrep_syntax::{ClassId, Formula, LINE_END_CR, Query, RAW_BYTES, Set, Tree};

use super::Lead;
use super::rare_bytes::Probe;
use crate::vector::{ByteSet, Frequencies};

/// Longer chains rule out no more lines in practice.
const LONGEST_CHAIN: usize = 96;

/// A counted repetition is unrolled up to this many times.
const MOST_ROUNDS: u32 = 32;

/// With more branches, looking for each one costs more than a scan.
const MOST_BRANCHES: usize = 64;

/// With more exceptions than this in the input, too many lines would be let through.
const MOST_EXCEPTIONS: f32 = 0.001;

/// The characters of each length in UTF-8.
const LENGTHS: [(u32, u32); 4] = [(0, 0x7F), (0x80, 0x7FF), (0x800, 0xFFFF), (0x1_0000, 0x10_FFFF)];

/// One byte of a set, or as a gap any number of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub(super) set: ByteSet,
    pub(super) is_gap: bool,
    pub(super) exceptions: ByteSet,
    /// The most characters that begin in it. [`u32::MAX`] stands for any number.
    pub(super) characters: u32,
}

impl Step {
    pub(super) fn byte(set: ByteSet) -> Step {
        Step { set, is_gap: false, exceptions: ByteSet::EMPTY, characters: 1 }
    }

    /// A gap that matches everything that `steps` match in sequence.
    pub(super) fn gap_over(steps: &[Step]) -> Step {
        steps
            .iter()
            .fold(Step { is_gap: true, characters: 0, ..Step::byte(ByteSet::EMPTY) }, Step::joined)
    }

    /// A step that matches whatever this one or `other` does.
    fn widened(self, other: &Step) -> Step {
        Step {
            set: self.set.union(other.set),
            exceptions: self.exceptions.union(other.exceptions),
            characters: self.characters.max(other.characters),
            ..self
        }
    }

    /// A gap that matches this gap followed by `next`.
    fn joined(self, next: &Step) -> Step {
        Step { characters: self.characters.saturating_add(next.characters), ..self.widened(next) }
    }
}

pub(super) fn exceptions_of(steps: &[Step]) -> ByteSet {
    Step::gap_over(steps).exceptions
}

/// The bytes and the length that a match of `steps` can have, including those that begin with an exception.
pub(super) fn lead_of(steps: &[Step]) -> Lead {
    let Step { set, exceptions, characters, .. } = Step::gap_over(steps);
    let rests = if exceptions == ByteSet::EMPTY { exceptions } else { ByteSet::range(0x80, 0xBF) };
    Lead { bytes: set.union(exceptions).union(rests), characters }
}

/// A stretch of a chain that has no gap.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) before: &'a [Step],
    pub(super) steps: &'a [Step],
}

impl Window<'_> {
    pub(super) fn sets(&self) -> impl Iterator<Item = ByteSet> {
        self.steps.iter().map(|step| step.set)
    }

    /// The estimated probability that its three rarest bytes are at a position.
    pub(super) fn chance(&self, frequencies: &Frequencies) -> f32 {
        let chance = |set| frequencies.chance(Probe::new(0, set).passes());
        let mut chances: Vec<f32> = self.sets().map(chance).collect();
        chances.sort_by(f32::total_cmp);
        chances.iter().take(3).product()
    }
}

/// The longest windows of `chain`, and then the longest parts of them without exceptions. A match has
/// such a part whatever characters it holds elsewhere.
pub(super) fn windows(chain: &[Step]) -> impl Iterator<Item = Window<'_>> {
    let is_part = move |window: &Window| {
        let after = chain.get(window.before.len() + window.steps.len());
        window.before.last().into_iter().chain(after).any(|step| !step.is_gap)
    };
    let parts =
        split(chain, |step| step.is_gap || step.exceptions != ByteSet::EMPTY).filter(is_part);
    split(chain, |step| step.is_gap).chain(parts)
}

/// The windows between the steps of `chain` that `is_end` holds for, as it must for every gap.
pub(super) fn split(chain: &[Step], is_end: fn(&Step) -> bool) -> impl Iterator<Item = Window<'_>> {
    let windows = chain.split(is_end).scan(0, move |start, steps| {
        let before = &chain[..*start];
        *start += steps.len() + 1;
        Some(Window { before, steps })
    });
    windows.filter(|window| !window.steps.is_empty())
}

/// Something that a line must hold.
pub(super) enum Requirement {
    /// A match of the steps, or one of their exceptions.
    Chain(Vec<Step>),
    All(Vec<Requirement>),
    Any(Vec<Requirement>),
}

/// What is known of the matches of a tree.
#[derive(Default)]
pub(super) struct Factors {
    /// Each match of the tree matches this chain from end to end, unless it contains an exception.
    pub(super) chain: Vec<Step>,
    /// Requirements that one chain cannot express, such as the branches of an alternation.
    inner: Vec<Requirement>,
}

impl Factors {
    fn into_requirement(mut self) -> Requirement {
        self.inner.insert(0, Requirement::Chain(self.chain));
        Requirement::All(self.inner)
    }

    fn extend(&mut self, steps: &[Step]) {
        for step in steps {
            let is_full = self.chain.len() >= LONGEST_CHAIN;
            match self.chain.last_mut() {
                Some(last) if last.is_gap && (step.is_gap || is_full) => *last = last.joined(step),
                _ => self.chain.push(Step { is_gap: step.is_gap || is_full, ..*step }),
            }
        }
    }
}

pub(super) struct Extractor<'a> {
    query: &'a Query,
    frequencies: &'a Frequencies,
    classes: Vec<Option<Vec<Step>>>,
    /// The nodes visited so far: a measure of the work done.
    pub(super) nodes: usize,
}

impl<'a> Extractor<'a> {
    pub(super) fn new(query: &'a Query, frequencies: &'a Frequencies) -> Extractor<'a> {
        Extractor { query, frequencies, classes: vec![None; query.classes().len()], nodes: 0 }
    }

    /// What a line needs for `formula` to have the value `wanted`.
    pub(super) fn requirement(&mut self, formula: &Formula, wanted: bool) -> Requirement {
        match formula {
            Formula::Term(term) if wanted => {
                self.extract(&self.query.terms()[*term].tree).into_requirement()
            }
            Formula::Term(_) => Requirement::All(Vec::new()),
            Formula::Not(inner) => self.requirement(inner, !wanted),
            Formula::And(parts) | Formula::Or(parts) => {
                let needs = parts.iter().map(|part| self.requirement(part, wanted)).collect();
                if matches!(formula, Formula::And(_)) == wanted {
                    Requirement::All(needs)
                } else {
                    Requirement::Any(needs)
                }
            }
        }
    }

    /// The factors of a match of any of `branches`.
    pub(super) fn either<'t>(
        &mut self,
        branches: impl ExactSizeIterator<Item = &'t Tree>,
    ) -> Factors {
        let is_short = branches.len() <= MOST_BRANCHES;
        let (mut merged, mut needs): (Option<Vec<Step>>, _) = (None, Vec::new());
        for branch in branches {
            let factors = self.extract(branch);
            match &mut merged {
                Some(chain) => merge(chain, &factors.chain),
                None => merged = Some(factors.chain.clone()),
            }
            needs.extend(is_short.then(|| factors.into_requirement()));
        }
        Factors {
            chain: merged.unwrap_or_default(),
            inner: is_short.then_some(Requirement::Any(needs)).into_iter().collect(),
        }
    }

    pub(super) fn extract(&mut self, tree: &Tree) -> Factors {
        let mut factors = Factors::default();
        self.append(tree, &mut factors);
        factors
    }

    fn append(&mut self, tree: &Tree, factors: &mut Factors) {
        self.nodes += 1;
        match tree {
            _ if let Some(around) = tree.look_around() => {
                if !around.negated {
                    factors.inner.push(self.extract(around.body).into_requirement());
                }
            }
            Tree::Look(_) => {}
            Tree::Class(class) => factors.extend(self.class(*class)),
            Tree::Group(inner, _) => self.append(inner, factors),
            Tree::Concat(parts) => parts.iter().for_each(|part| self.append(part, factors)),
            Tree::Not { dot, .. } => factors.extend(&[Step {
                characters: u32::MAX,
                ..Step::gap_over(&self.extract(dot).chain)
            }]),
            Tree::Or(branches) => {
                let either = self.either(branches.iter());
                factors.extend(&either.chain);
                factors.inner.extend(either.inner);
            }
            Tree::And(operands) => {
                let operands: Vec<Factors> =
                    operands.iter().map(|operand| self.extract(operand)).collect();
                let chance = |factors: &&Factors| -> f32 {
                    factors
                        .chain
                        .iter()
                        .filter(|step| !step.is_gap)
                        .map(|step| self.frequencies.chance(step.set))
                        .product()
                };
                if let Some(rarest) = operands.iter().min_by(|a, b| chance(a).total_cmp(&chance(b)))
                {
                    factors.extend(&rarest.chain);
                }
                factors.inner.extend(operands.into_iter().map(Factors::into_requirement));
            }
            Tree::Repeat(inner, repeat) => {
                let round = self.extract(inner);
                let written = repeat.min.min(MOST_ROUNDS);
                (0..written).for_each(|_| factors.extend(&round.chain));
                if repeat.max != Some(written) {
                    let rounds = repeat.max.map_or(u32::MAX, |most| most - written);
                    let gap = Step::gap_over(&round.chain);
                    factors.extend(&[Step {
                        characters: gap.characters.saturating_mul(rounds),
                        ..gap
                    }]);
                }
                if written > 0 {
                    factors.inner.extend(round.inner);
                }
            }
        }
    }

    fn class(&mut self, class: ClassId) -> &[Step] {
        self.classes[class.index()]
            .get_or_insert_with(|| steps_of(&self.query.classes()[class.index()], self.frequencies))
    }
}

/// Widens `chain` to take what `other` does too: step by step while both have a fixed offset.
fn merge(chain: &mut Vec<Step>, other: &[Step]) {
    let fixed = chain.iter().zip(other).take_while(|(a, b)| !a.is_gap && !b.is_gap).count();
    chain.iter_mut().zip(&other[..fixed]).for_each(|(step, other)| *step = step.widened(other));
    if chain.len().max(other.len()) > fixed {
        let gap = Step::gap_over(&chain[fixed..]).widened(&Step::gap_over(&other[fixed..]));
        chain.truncate(fixed);
        chain.push(gap);
    }
}

fn steps_of(class: &Set, frequencies: &Frequencies) -> Vec<Step> {
    let mut spellings: Vec<Vec<ByteSet>> =
        (1..).zip(LENGTHS).map(|(length, bounds)| spelling(class, length, bounds)).collect();
    let raw = (0x80..=0xFF).filter(|&byte| class.contains(RAW_BYTES + u32::from(byte)));
    spellings[0][0] =
        spellings[0][0].union(raw.chain(class.contains(LINE_END_CR).then_some(b'\r')).collect());
    spellings.retain(|bytes| bytes[0] != ByteSet::EMPTY);
    let strays = if class.contains(char::REPLACEMENT_CHARACTER.into()) {
        ByteSet::range(0x80, 0xFF)
    } else {
        ByteSet::EMPTY
    };

    let seen = |index: &usize| frequencies.seen(spellings[*index][0]);
    let Some(usual) = (0..spellings.len()).rev().max_by(|a, b| seen(a).total_cmp(&seen(b))) else {
        return vec![Step::byte(ByteSet::EMPTY)];
    };
    let usual = spellings.remove(usual);
    let exceptions = spellings.iter().fold(strays, |exceptions, bytes| exceptions.union(bytes[0]));
    if frequencies.seen(exceptions) <= MOST_EXCEPTIONS {
        let step = |(offset, set)| Step {
            exceptions,
            characters: u32::from(offset == 0),
            ..Step::byte(set)
        };
        return usual.into_iter().enumerate().map(step).collect();
    }
    let rest = Step { is_gap: true, characters: 0, ..Step::byte(ByteSet::range(0x80, 0xBF)) };
    vec![Step::byte(usual[0].union(exceptions)), rest]
}

/// The bytes at each offset of the members of `class` that lie within `bounds` and are `length` long.
fn spelling(class: &Set, length: u32, bounds: (u32, u32)) -> Vec<ByteSet> {
    let members = class.intersection(&Set::new([bounds]));
    let at_offset = |offset: u32| -> ByteSet {
        let (mark, payload) = match (offset, length) {
            (0, 1) => (0, 0x7F),
            (0, _) => (!(0xFF >> length), 0x7F >> length),
            _ => (0x80, 0x3F),
        };
        let shift = 6 * (length - 1 - offset);
        let digits = members
            .ranges()
            .iter()
            .flat_map(|(first, last)| (first >> shift..=last >> shift).take(128));
        digits.map(|digit| mark | digit as u8 & payload).collect()
    };
    (0..length).map(at_offset).collect()
}
