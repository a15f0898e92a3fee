//! Works out what every selected line must hold, as chains of byte sets.
//!
//! A class may hold characters of several lengths, which would blur every offset after it. So the
//! length that the input mostly has stands for the class, and the first bytes of its other members
//! become *escapes*: a line with an escape is a candidate whatever else it holds.

use xgrep_syntax::{ClassId, Formula, LINE_END_CR, Query, RAW_BYTES, Set, Tree};

use crate::bytes::{ByteSet, Frequencies};

/// Longer chains rule out no more lines in practice.
const LONGEST_CHAIN: usize = 96;

/// The rounds of a repetition that are written out.
const MOST_ROUNDS: u32 = 32;

/// With more branches, looking for each one costs more than a scan.
const MOST_BRANCHES: usize = 64;

/// With more escapes than this in the input, too many lines would be let through.
const MOST_ESCAPES: f32 = 0.001;

/// The characters of each length in UTF-8.
const LENGTHS: [(u32, u32); 4] = [(0, 0x7F), (0x80, 0x7FF), (0x800, 0xFFFF), (0x1_0000, 0x10_FFFF)];

/// One byte of a set, or as a gap any number of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub(super) set: ByteSet,
    pub(super) is_gap: bool,
    pub(super) escapes: ByteSet,
}

impl Step {
    pub(super) fn byte(set: ByteSet) -> Step {
        Step { set, is_gap: false, escapes: ByteSet::EMPTY }
    }

    /// A gap that takes whatever `steps` do.
    pub(super) fn gap_over(steps: &[Step]) -> Step {
        steps.iter().fold(Step { is_gap: true, ..Step::byte(ByteSet::EMPTY) }, Step::widened)
    }

    fn widened(self, other: &Step) -> Step {
        Step { set: self.set.union(other.set), escapes: self.escapes.union(other.escapes), ..self }
    }
}

pub(super) fn escapes_of(steps: &[Step]) -> ByteSet {
    Step::gap_over(steps).escapes
}

/// Something that a line must hold.
pub(super) enum Need {
    /// Text that follows the steps, or one of their escapes.
    Chain(Vec<Step>),
    All(Vec<Need>),
    Any(Vec<Need>),
}

/// What is known of the matches of a tree.
#[derive(Default)]
pub(super) struct Outline {
    /// Each match follows this from end to end, unless it holds an escape.
    pub(super) chain: Vec<Step>,
    /// What the chain is too blurred to say.
    inner: Vec<Need>,
}

impl Outline {
    fn into_need(mut self) -> Need {
        self.inner.insert(0, Need::Chain(self.chain));
        Need::All(self.inner)
    }

    fn extend(&mut self, steps: &[Step]) {
        for step in steps {
            let is_full = self.chain.len() >= LONGEST_CHAIN;
            match self.chain.last_mut() {
                Some(last) if last.is_gap && (step.is_gap || is_full) => *last = last.widened(step),
                _ => self.chain.push(Step { is_gap: step.is_gap || is_full, ..*step }),
            }
        }
    }
}

pub(super) struct Outliner<'a> {
    query: &'a Query,
    frequencies: &'a Frequencies,
    classes: Vec<Option<Vec<Step>>>,
    /// The nodes outlined so far: a measure of the work done.
    pub(super) nodes: usize,
}

impl<'a> Outliner<'a> {
    pub(super) fn new(query: &'a Query, frequencies: &'a Frequencies) -> Outliner<'a> {
        Outliner { query, frequencies, classes: vec![None; query.classes().len()], nodes: 0 }
    }

    /// What a line needs for `formula` to have the value `wanted`.
    pub(super) fn need(&mut self, formula: &Formula, wanted: bool) -> Need {
        match formula {
            Formula::Term(term) if wanted => {
                self.outline(&self.query.terms()[*term].tree).into_need()
            }
            Formula::Term(_) => Need::All(Vec::new()),
            Formula::Not(inner) => self.need(inner, !wanted),
            Formula::And(parts) | Formula::Or(parts) => {
                let needs = parts.iter().map(|part| self.need(part, wanted)).collect();
                if matches!(formula, Formula::And(_)) == wanted {
                    Need::All(needs)
                } else {
                    Need::Any(needs)
                }
            }
        }
    }

    /// The outline of a match of any of `branches`.
    pub(super) fn either<'t>(
        &mut self,
        branches: impl ExactSizeIterator<Item = &'t Tree>,
    ) -> Outline {
        let is_short = branches.len() <= MOST_BRANCHES;
        let (mut merged, mut needs): (Option<Vec<Step>>, _) = (None, Vec::new());
        for branch in branches {
            let outline = self.outline(branch);
            match &mut merged {
                Some(chain) => merge(chain, &outline.chain),
                None => merged = Some(outline.chain.clone()),
            }
            needs.extend(is_short.then(|| outline.into_need()));
        }
        Outline {
            chain: merged.unwrap_or_default(),
            inner: is_short.then_some(Need::Any(needs)).into_iter().collect(),
        }
    }

    fn outline(&mut self, tree: &Tree) -> Outline {
        let mut outline = Outline::default();
        self.append(tree, &mut outline);
        outline
    }

    fn append(&mut self, tree: &Tree, outline: &mut Outline) {
        self.nodes += 1;
        match tree {
            Tree::Look(_) => {}
            Tree::Class(class) => outline.extend(self.class(*class)),
            Tree::Group(inner, _) => self.append(inner, outline),
            Tree::Concat(parts) => parts.iter().for_each(|part| self.append(part, outline)),
            Tree::Not { dot, .. } => outline.extend(&[Step::gap_over(&self.outline(dot).chain)]),
            Tree::Or(branches) => {
                let either = self.either(branches.iter());
                outline.extend(&either.chain);
                outline.inner.extend(either.inner);
            }
            Tree::And(operands) => {
                let operands: Vec<Outline> =
                    operands.iter().map(|operand| self.outline(operand)).collect();
                let chance = |outline: &&Outline| -> f32 {
                    outline
                        .chain
                        .iter()
                        .filter(|step| !step.is_gap)
                        .map(|step| self.frequencies.chance(step.set))
                        .product()
                };
                if let Some(rarest) = operands.iter().min_by(|a, b| chance(a).total_cmp(&chance(b)))
                {
                    outline.extend(&rarest.chain);
                }
                outline.inner.extend(operands.into_iter().map(Outline::into_need));
            }
            Tree::Repeat(inner, repeat) => {
                let round = self.outline(inner);
                let written = repeat.min.min(MOST_ROUNDS);
                (0..written).for_each(|_| outline.extend(&round.chain));
                if repeat.max != Some(written) {
                    outline.extend(&[Step::gap_over(&round.chain)]);
                }
                if written > 0 {
                    outline.inner.extend(round.inner);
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
    let escapes = spellings.iter().fold(strays, |escapes, bytes| escapes.union(bytes[0]));
    if frequencies.seen(escapes) <= MOST_ESCAPES {
        return usual.into_iter().map(|set| Step { escapes, ..Step::byte(set) }).collect();
    }
    let rest = Step { is_gap: true, ..Step::byte(ByteSet::range(0x80, 0xBF)) };
    vec![Step::byte(usual[0].union(escapes)), rest]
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
