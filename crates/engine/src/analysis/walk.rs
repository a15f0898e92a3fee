//! The one walk over a tree that gathers its [`Facts`], from left to right.

use xgrep_syntax::{Look, Repeat, Terminator, Tree, View};

use super::facts::multiply;
use super::{Analysed, Anchors, Chain, Element, Facts, Lead, Letter, Required};
use crate::tuning::costs;

type Words = Vec<Vec<Element>>;

/// What is known of the parts of a sequence that have been appended so far.
pub(super) struct Walk<'a> {
    analysed: &'a Analysed,
    /// What a match of the whole term may hold before this sequence.
    lead: Lead,
    elements: Vec<Element>,
    required: Vec<Required>,
    /// The words that the last parts spell if their assertions hold, and what may come before them.
    run: Words,
    run_lead: Lead,
    /// Whether the run has all the parts, and whether none of them is an assertion.
    is_one_run: bool,
    is_unconditional: bool,
    shortest: usize,
    extent: Lead,
    anchors: Anchors,
}

impl<'a> Walk<'a> {
    pub(super) fn new(analysed: &'a Analysed, lead: Lead) -> Walk<'a> {
        Walk {
            analysed,
            lead,
            elements: Vec::new(),
            required: Vec::new(),
            run: vec![Vec::new()],
            run_lead: lead,
            is_one_run: true,
            is_unconditional: true,
            shortest: 0,
            extent: Lead::default(),
            anchors: Anchors::default(),
        }
    }

    pub(super) fn finish(self) -> Facts {
        let words = (self.is_one_run && self.is_unconditional).then(|| self.run.clone());
        let Walk { shortest, extent, anchors, .. } = self;
        let elements = self.elements.clone();
        Facts { elements, words, shortest, extent, anchors, required: self.into_required() }
    }

    pub(super) fn append(&mut self, tree: &Tree) {
        match tree.view() {
            View::Class(class) => {
                let element = Element { letter: self.analysed.letter(class).clone(), gap: None };
                if self.run.len() > 1 && self.run[0].len() >= costs::LONGEST_CHAIN {
                    self.end_run();
                }
                self.run.iter_mut().for_each(|word| word.push(element.clone()));
                self.add(std::slice::from_ref(&element), 1, element.lead());
            }
            View::Look(look) => {
                let options = self.analysed.query.options();
                let is_one_line = !options.multiline && options.terminator == Terminator::Newline;
                self.anchors.start |= look == Look::Start || (look == Look::StartLF && is_one_line);
                self.anchors.end |= look == Look::End;
                self.is_unconditional = false;
            }
            View::LookAround(around) => {
                let seen = (!around.negated).then(|| self.part(around.body).finish().required);
                self.required.extend(seen.map(|seen| Required::Nearby(Box::new(seen))));
                self.is_unconditional = false;
            }
            View::Group(_, 0) => self.is_unconditional = false,
            View::Group(inner, _) => self.append(inner),
            View::Concat(parts) => parts.iter().for_each(|part| self.append(part)),
            View::Or(branches) => self.append_any(branches),
            View::And(operands) => self.append_all(operands),
            View::Not { dot, .. } => {
                let dot = self.part(dot);
                self.add(
                    gap_over(&dot.elements, u32::MAX).as_slice(),
                    0,
                    dot.extent.repeated(None),
                );
                self.end_run();
            }
            View::Repeat(_, Repeat { max: Some(0), .. }) => {}
            View::Repeat(inner, repeat) => self.append_rounds(inner, repeat),
        }
    }

    /// The walk of `tree` alone, which comes after what has been appended.
    fn part(&self, tree: &Tree) -> Walk<'a> {
        let mut part = Walk::new(self.analysed, self.lead.then(self.extent));
        part.append(tree);
        part
    }

    fn append_any(&mut self, branches: &[Tree]) {
        let (mut elements, mut words) = (None, Some(Words::new()));
        let (mut shortest, mut extent) = (usize::MAX, Lead::default());
        let (mut anchors, mut required) = (Anchors { start: true, end: true }, Vec::new());
        for branch in branches {
            let branch = self.part(branch);
            merge(elements.get_or_insert_with(|| branch.elements.clone()), &branch.elements);
            words.take_if(|all| !branch.is_one_run || all.len() >= costs::MOST_LITERALS);
            words.iter_mut().for_each(|all| all.extend_from_slice(&branch.run));
            (shortest, extent) = (shortest.min(branch.shortest), extent.or(branch.extent));
            anchors.start &= branch.anchors.start;
            anchors.end &= branch.anchors.end;
            self.is_unconditional &= branch.is_unconditional;
            required.push(branch.into_required());
        }
        self.required.push(Required::Any(required));
        self.add_anchors(anchors);
        self.add_words(words.as_ref(), |walk| {
            walk.add(&elements.unwrap_or_default(), shortest, extent)
        });
    }

    /// The chain of an intersection is that of the operand which says most.
    fn append_all(&mut self, operands: &[Tree]) {
        let operands: Vec<Walk> = operands.iter().map(|operand| self.part(operand)).collect();
        let shortest = operands.iter().map(|operand| operand.shortest).max().unwrap_or(0);
        let bits = |walk: &&Walk| -> u32 {
            let characters = walk.elements.iter().filter(|element| element.gap.is_none());
            characters.map(|element| (256 / element.letter.bytes.len().max(1)).ilog2()).sum()
        };
        if let Some(best) = operands.iter().rev().max_by_key(bits) {
            self.add(&best.elements, shortest, best.extent);
        }
        self.end_run();
        for operand in operands {
            self.add_anchors(operand.anchors);
            self.required.push(operand.into_required());
        }
    }

    fn append_rounds(&mut self, inner: &Tree, repeat: Repeat) {
        let mut round = self.part(inner);
        let has_words = round.is_one_run && !round.run.iter().any(Vec::is_empty);
        let written = repeat.min.min(costs::MOST_ROUNDS);
        // The chain has a long tail once, where the words would each have a copy. Its first rounds are
        // enough to rule out most of their hits.
        let has_copies = self.run.len() > 1 && !has_small_classes(&round.run);
        let mut words = has_words.then_some(&round.run);
        for done in 0..written {
            words.take_if(|_| has_copies && done == costs::LONGEST_TAIL);
            let add = |walk: &mut Walk| walk.add(&round.elements, round.shortest, round.extent);
            self.add_words(words, add);
        }
        if repeat.max != Some(written) {
            let more = repeat.max.map(|most| most - written);
            let gap = gap_over(&round.elements, more.unwrap_or(u32::MAX));
            let shortest = round.shortest.saturating_mul((repeat.min - written) as usize);
            let words = words.filter(|_| written == repeat.min).zip(more);
            let words = words.and_then(|(words, more)| optional_rounds(words, more, repeat.greedy));
            let extent = round.extent.repeated(more);
            self.add_words(words.as_ref(), |walk| walk.add(gap.as_slice(), shortest, extent));
        }
        self.is_unconditional &= round.is_unconditional;
        if written > 0 {
            self.add_anchors(round.anchors);
            self.required.append(&mut round.required);
        }
    }

    fn add_anchors(&mut self, anchors: Anchors) {
        self.anchors.start |= anchors.start;
        self.anchors.end |= anchors.end;
    }

    /// Extends the run by the `words` of a part, which `add` appends to the chain. Without words, or
    /// with too many, a new run begins.
    fn add_words(&mut self, words: Option<&Words>, add: impl FnOnce(&mut Walk)) {
        let fits = |run: &mut Words, words: &Words| {
            let are_short = |words: &Words| words.iter().all(|it| it.len() < costs::LONGEST_CHAIN);
            are_short(run)
                && are_short(words)
                && multiply(run, words, costs::MOST_LITERALS).is_some()
        };
        let is_in_run = words.is_some_and(|words| {
            fits(&mut self.run, words) || {
                self.end_run();
                fits(&mut self.run, words)
            }
        });
        add(self);
        if !is_in_run {
            self.end_run();
        }
    }

    fn add(&mut self, elements: &[Element], shortest: usize, extent: Lead) {
        self.shortest = self.shortest.saturating_add(shortest);
        self.extent = self.extent.then(extent);
        for element in elements {
            let is_gap = element.gap.is_some() || self.elements.len() >= costs::LONGEST_CHAIN;
            let most = element.gap.unwrap_or(1);
            match self.elements.last_mut() {
                Some(Element { letter, gap: Some(own) }) if is_gap => {
                    Letter::widen(letter, &element.letter);
                    *own = own.saturating_add(most);
                }
                _ => self.elements.push(Element { gap: is_gap.then_some(most), ..element.clone() }),
            }
        }
    }

    /// Requires one of the run's words, unless the chain or an alternation says as much, and begins a
    /// new run.
    fn end_run(&mut self) {
        let words = std::mem::replace(&mut self.run, vec![Vec::new()]);
        let lead = std::mem::replace(&mut self.run_lead, self.lead.then(self.extent));
        self.is_one_run = false;
        let is_known = |known: &[Required]| {
            let is_word = |(known, word): (&Required, &Vec<Element>)| matches!(known, Required::Chain(chain) if chain.elements.len() == word.len());
            known.len() == words.len() && known.iter().zip(&words).all(is_word)
        };
        let is_new = !matches!(self.required.last(), Some(Required::Any(last)) if is_known(last));
        if words.len() > 1 && is_new && !words.iter().any(Vec::is_empty) {
            let chain = |elements| Required::Chain(Chain { lead, elements });
            self.required.push(Required::Any(words.into_iter().map(chain).collect()));
        }
    }

    fn into_required(mut self) -> Required {
        if self.run.len() > 1 {
            self.end_run();
        }
        let chain = Required::Chain(Chain { lead: self.lead, elements: self.elements });
        if self.required.is_empty() {
            return chain;
        }
        self.required.insert(0, chain);
        Required::All(self.required)
    }
}

/// The words of up to `most` rounds of `round`, in order of preference. None if they are many, or
/// have a class so large that to spell them out would say no more than a gap does.
fn optional_rounds(round: &Words, most: u32, is_greedy: bool) -> Option<Words> {
    has_small_classes(round).then_some(())?;
    (0..most).try_fold(vec![Vec::new()], |later, _| {
        let mut words = round.clone();
        multiply(&mut words, &later, costs::MOST_MEMBERS)?;
        words.insert(if is_greedy { words.len() } else { 0 }, Vec::new());
        Some(words)
    })
}

fn has_small_classes(words: &Words) -> bool {
    let is_small = |members: &Vec<char>| members.len() <= costs::MOST_MEMBERS;
    words.iter().flatten().all(|element| element.letter.members.as_ref().is_some_and(is_small))
}

/// A gap that matches up to so many `rounds` of `elements`. None if there are no elements.
fn gap_over(elements: &[Element], rounds: u32) -> Option<Element> {
    let mut letter = elements.first()?.letter.clone();
    elements[1..].iter().for_each(|element| Letter::widen(&mut letter, &element.letter));
    let most = elements.iter().fold(0_u32, |sum, it| sum.saturating_add(it.gap.unwrap_or(1)));
    Some(Element { letter, gap: Some(most.saturating_mul(rounds)) })
}

/// Widens `chain` to match what `other` does too: element by element while both have a fixed
/// offset, and from there on by one gap.
fn merge(chain: &mut Vec<Element>, other: &[Element]) {
    let fixed = chain.iter().zip(other).take_while(|(a, b)| a.gap.or(b.gap).is_none()).count();
    let pairs = chain.iter_mut().zip(&other[..fixed]);
    pairs.for_each(|(own, other)| Letter::widen(&mut own.letter, &other.letter));
    let gaps = [gap_over(&chain[fixed..], 1), gap_over(&other[fixed..], 1)];
    chain.truncate(fixed);
    chain.extend(gaps.into_iter().flatten().reduce(|mut gap, other| {
        Letter::widen(&mut gap.letter, &other.letter);
        Element { gap: gap.gap.max(other.gap), ..gap }
    }));
}
