//! Spells a chain of characters as bytes, for the text at hand.
//!
//! Each *step* is one byte of a set, or a *gap* of any number of them. A stretch of steps between gaps
//! is a *window*: it has a fixed length.
//!
//! A class may hold characters of several lengths in UTF-8, which would leave every later offset
//! unknown. So the length that is most common in the input stands for the class, and the first bytes
//! of its other members become *exceptions*: text with one is a candidate whatever else it has.

use super::HitTest;
use super::rare_bytes::Probe;
use crate::analysis::{Chain, Lead, Letter, Required};
use crate::tuning::costs;
use crate::vector::{ByteSet, Sample};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) set: ByteSet,
    pub(crate) is_gap: bool,
    pub(crate) exceptions: ByteSet,
    /// The most characters that begin in it. [`u32::MAX`] stands for any number.
    characters: u32,
}

impl Step {
    pub(super) fn byte(set: ByteSet) -> Step {
        Step { set, is_gap: false, exceptions: ByteSet::EMPTY, characters: 1 }
    }

    /// A gap that matches this step followed by `next`.
    fn joined(self, next: Step) -> Step {
        Step {
            set: self.set.union(next.set),
            is_gap: true,
            exceptions: self.exceptions.union(next.exceptions),
            characters: self.characters.saturating_add(next.characters),
        }
    }
}

pub(crate) fn exceptions_of<'a>(steps: impl IntoIterator<Item = &'a Step>) -> ByteSet {
    steps.into_iter().fold(ByteSet::EMPTY, |all, step| all.union(step.exceptions))
}

/// `lead` and then `steps`, including the characters that begin with an exception.
fn lead_over(lead: Lead, steps: &[Step]) -> Lead {
    steps.iter().fold(lead, |lead, &Step { set, exceptions, characters, .. }| {
        let rests = if exceptions == ByteSet::EMPTY { exceptions } else { continuation_bytes() };
        lead.then(Lead { bytes: set.union(exceptions).union(rests), characters })
    })
}

fn continuation_bytes() -> ByteSet {
    ByteSet::range(0x80, 0xBF)
}

/// A stretch of steps that has no gap.
pub(crate) struct Window {
    /// What a match may hold before it.
    pub(super) lead: Lead,
    pub(crate) steps: Vec<Step>,
}

impl Window {
    pub(crate) fn sets(&self) -> Vec<ByteSet> {
        self.steps.iter().map(|step| step.set).collect()
    }

    /// The estimated probability that its three rarest bytes are at a position.
    fn chance(&self, sample: &Sample) -> f32 {
        let chance = |step: &Step| sample.chance(Probe::new(0, step.set).passes());
        let mut chances: Vec<f32> = self.steps.iter().map(chance).collect();
        chances.sort_by(f32::total_cmp);
        chances.iter().take(3).product()
    }
}

/// A chain as steps.
pub(crate) struct Spelled {
    lead: Lead,
    pub(crate) steps: Vec<Step>,
}

impl Spelled {
    pub(crate) fn new(chain: &Chain, sample: &Sample) -> Spelled {
        let (mut steps, mut own) = (Vec::<Step>::new(), Vec::new());
        for (index, element) in chain.elements.iter().enumerate() {
            if index == 0 || element.letter != chain.elements[index - 1].letter {
                own = steps_of(&element.letter, sample);
            }
            let whole = own.iter().copied().reduce(Step::joined);
            let gap = whole.zip(element.gap).map(|(it, characters)| Step {
                is_gap: true,
                characters,
                ..it
            });
            for &step in if gap.is_some() { gap.as_slice() } else { &own } {
                let is_gap = step.is_gap || steps.len() >= costs::MOST_STEPS;
                match steps.last_mut() {
                    Some(last) if last.is_gap && is_gap => *last = last.joined(step),
                    _ => steps.push(Step { is_gap, ..step }),
                }
            }
        }
        Spelled { lead: chain.lead, steps }
    }

    /// Its longest windows, and the longest parts of those that have no exceptions. A match has such a
    /// part whatever characters it holds elsewhere.
    fn windows(&self) -> Vec<Window> {
        let mut windows = Vec::new();
        let is_part = |steps: &[Step]| steps.iter().all(|it| it.exceptions == ByteSet::EMPTY);
        let mut lead = self.lead;
        for stretch in self.steps.chunk_by(|a, b| a.is_gap == b.is_gap) {
            let is_window = !stretch[0].is_gap;
            windows.extend(is_window.then(|| Window { lead, steps: stretch.to_vec() }));
            for part in stretch.chunk_by(|&a, &b| is_part(&[a]) == is_part(&[b])) {
                if is_window && is_part(part) && part.len() < stretch.len() {
                    windows.push(Window { lead, steps: part.to_vec() });
                }
                lead = lead_over(lead, part);
            }
        }
        windows
    }

    /// The test for the byte and the gap that come before `window`, if it has such.
    pub(crate) fn test_before(&self, window: &Window) -> Option<HitTest> {
        let mut stretches = self.steps.windows(2 + window.steps.len());
        let before =
            stretches.find(|it| !it[0].is_gap && it[1].is_gap && it[2..] == window.steps)?;
        (exceptions_of(&before[..2]) == ByteSet::EMPTY)
            .then(|| HitTest::Follows { bytes: before[0].set, gap: before[1].set })
    }

    /// Those windows with their estimated hits for each byte, the rarest first.
    pub(crate) fn ranked_windows(&self, sample: &Sample) -> Vec<(f32, Window)> {
        let mut ranked: Vec<_> =
            self.windows().into_iter().map(|it| (it.chance(sample), it)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }
}

/// Windows for one search by Teddy, one of which every match that meets `required` holds, and their
/// estimated hits for each byte. They have exceptions only if that is allowed.
pub(crate) fn rarest_windows(
    required: &Required,
    sample: &Sample,
    allows_exceptions: bool,
) -> Option<(f32, Vec<Window>)> {
    let rarest = |part| rarest_windows(part, sample, allows_exceptions);
    let choices: Vec<(f32, Vec<Window>)> = match required {
        Required::Nearby(_) => return None,
        Required::Any(branches) if branches.len() > costs::MOST_LITERALS => return None,
        Required::Any(branches) => {
            return branches.iter().try_fold((0.0, Vec::new()), |(hits, mut all), branch| {
                let (own_hits, own) = rarest(branch)?;
                all.extend(own);
                (all.len() <= costs::MOST_LITERALS).then_some((hits + own_hits, all))
            });
        }
        Required::All(parts) => parts.iter().filter_map(rarest).collect(),
        Required::Chain(chain) => {
            let chance = |step: &Step| sample.chance(step.set);
            // Teddy probes the same offsets of all windows, so each should begin with rare bytes.
            let is_rare = |step: &Step| step.set.len() <= 4 || chance(step) < costs::RARE_STEP;
            let trimmed = |Window { lead, steps }| {
                let (common, steps) = steps.split_at(steps.iter().position(is_rare)?);
                let window = Window { lead: lead_over(lead, common), steps: steps.to_vec() };
                Some((steps.iter().take(8).map(chance).product(), vec![window]))
            };
            let mut windows = Spelled::new(chain, sample).windows();
            windows.retain(|it| allows_exceptions || exceptions_of(&it.steps) == ByteSet::EMPTY);
            windows.into_iter().filter_map(trimmed).collect()
        }
    };
    choices.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
}

/// The steps of one character of `letter`.
fn steps_of(letter: &Letter, sample: &Sample) -> Vec<Step> {
    let by_rarity =
        |a: &&[ByteSet], b: &&[ByteSet]| sample.seen(b[0]).total_cmp(&sample.seen(a[0]));
    let Some(usual) = letter.spellings().min_by(by_rarity) else {
        return vec![Step::byte(ByteSet::EMPTY)];
    };
    let strays = if letter.takes_strays { ByteSet::NON_ASCII } else { ByteSet::EMPTY };
    let others = letter.spellings().filter(|bytes| bytes.len() != usual.len());
    let exceptions = others.fold(strays, |exceptions, bytes| exceptions.union(bytes[0]));
    if sample.seen(exceptions) > costs::MOST_EXCEPTIONS {
        let rest = Step { is_gap: true, characters: 0, ..Step::byte(continuation_bytes()) };
        return vec![Step::byte(usual[0].union(exceptions)), rest];
    }
    let step =
        |(offset, &set)| Step { exceptions, characters: u32::from(offset == 0), ..Step::byte(set) };
    usual.iter().enumerate().map(step).collect()
}
