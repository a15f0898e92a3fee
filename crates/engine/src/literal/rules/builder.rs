//! Splits a term into its rules, and gathers their literals.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_algebra::Places;
use xgrep_syntax::{Formula, Tree};

use super::required::{Factor, Speller};
use super::{Check, Entry, Rules, assertions_round, needles};
use crate::analysis::{Analysed, Facts};
use crate::literal::many::Literals;

pub(super) struct RulesBuilder<'a> {
    analysed: &'a Analysed,
    speller: Speller,
    count: usize,
    literals: Literals,
    numbers: FxHashMap<Vec<u8>, usize>,
    /// Pairs of a literal's number and an entry for that literal.
    entries: Vec<(usize, Entry)>,
    scanned: Vec<Tree>,
    reaches: Vec<Option<usize>>,
    unfiltered: Vec<Tree>,
}

impl<'a> RulesBuilder<'a> {
    pub(super) fn new(analysed: &'a Analysed) -> RulesBuilder<'a> {
        RulesBuilder {
            analysed,
            speller: Speller::new(analysed),
            count: 0,
            literals: Literals::default(),
            numbers: FxHashMap::default(),
            entries: Vec::new(),
            scanned: Vec::new(),
            reaches: Vec::new(),
            unfiltered: Vec::new(),
        }
    }

    /// Adds the rules of a sequence: one, or those of an alternation between assertions.
    pub(super) fn add(&mut self, parts: &[&Tree]) {
        let (before, middle, after) = assertions_round(parts);
        if let [Tree::Or(branches)] = parts[middle.clone()] {
            for branch in branches {
                self.add(
                    &[&parts[..middle.start], &branch.factors(), &parts[middle.end..]].concat(),
                );
            }
            return;
        }
        self.count += 1;
        let facts = Facts::of(self.analysed, parts[middle].iter().copied());
        if let Some((literal, letters)) = self.speller.plain(&facts) {
            return self.add_entry(literal, Check::Plain { before, after, letters });
        }
        let tree = Tree::Concat(parts.iter().copied().cloned().collect());
        let Some(factors) = self.speller.factors(&facts) else {
            return self.unfiltered.push(tree);
        };
        for Factor { text, lead, follow } in factors {
            let term = self.scanned.len();
            self.add_entry(text, Check::Factor { term, lead, follow: follow.into() });
        }
        self.reaches.push(facts.extent.longest().filter(|_| !tree.has_look_around()));
        self.scanned.push(tree);
    }

    fn add_entry(&mut self, literal: Vec<u8>, check: Check) {
        let number = *self.numbers.entry(literal).or_insert_with_key(|literal| {
            self.literals.push(literal);
            self.literals.len() - 1
        });
        self.entries.push((number, Entry { order: Some(self.count - 1), check }));
    }

    /// None if most rules have no literal. `origin` is the term that they come from.
    pub(super) fn finish(mut self, origin: usize) -> Option<Rules> {
        let analysed = self.analysed;
        if self.entries.is_empty() || self.unfiltered.len() * 2 > self.count {
            return None;
        }
        let unfiltered = (!self.unfiltered.is_empty()).then_some(self.scanned.len());
        self.scanned.extend(unfiltered.map(|_| Tree::Or(self.unfiltered)));
        let scanned = (!self.scanned.is_empty()).then(|| {
            let formula = Formula::Or((0..self.scanned.len()).map(Formula::Term).collect());
            let trees = self.scanned.into_iter().map(|tree| (origin, tree));
            Arc::new(Analysed::new(analysed.query.with_trees(formula, trees), analysed.tuning))
        });
        self.entries.sort_by_key(|entry| entry.0);
        let first_entry = |literal| self.entries.partition_point(|entry| entry.0 < literal);
        let offsets = (0..=self.literals.len()).map(first_entry).collect();
        let before = self.entries.iter().fold(Places::NONE, |all, entry| match entry.1.check {
            Check::Plain { before, .. } => all | before,
            Check::Factor { .. } => Places::ALL,
        });
        Some(Rules {
            count: self.count,
            needles: needles(analysed, self.literals, self.speller.fold, before),
            alphabet: analysed.alphabet.clone(),
            entries: self.entries.into_iter().map(|entry| entry.1).collect(),
            offsets,
            scanned,
            reaches: self.reaches,
            unfiltered,
        })
    }
}
