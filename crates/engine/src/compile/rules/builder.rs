//! Splits a term into its rules, and gathers their literals.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use xgrep_algebra::Places;
use xgrep_syntax::{Formula, Query, Tree};

use super::required::Extractor;
use super::{Check, Entry, Rules, assertions_round, bytes_before, parts_of};
use crate::compile::Compiled;
use crate::literals::{LiteralSet, Literals};

pub(super) struct Builder {
    extractor: Extractor,
    count: usize,
    literals: Literals,
    numbers: FxHashMap<Vec<u8>, usize>,
    /// Pairs of a literal's number and an entry for that literal.
    entries: Vec<(usize, Entry)>,
    scanned: Vec<Tree>,
    reaches: Vec<Option<usize>>,
    unfiltered: Vec<Tree>,
}

impl Builder {
    pub(super) fn new(query: &Query) -> Builder {
        Builder {
            extractor: Extractor::new(query),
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
                    &[&parts[..middle.start], &parts_of(branch), &parts[middle.end..]].concat(),
                );
            }
            return;
        }
        self.count += 1;
        if let Some((literal, letters)) = self.extractor.plain(&parts[middle]) {
            return self.add_entry(literal, Check::Plain { before, after, letters });
        }
        let tree = Tree::Concat(parts.iter().copied().cloned().collect());
        let Some(required) = self.extractor.required(parts) else {
            return self.unfiltered.push(tree);
        };
        for literal in required {
            let (term, lead, follow) = (self.scanned.len(), literal.lead, literal.follow.into());
            self.add_entry(literal.text, Check::Factor { term, lead, follow });
        }
        self.reaches.push(self.extractor.lead(&tree).longest().filter(|_| !tree.has_look_around()));
        self.scanned.push(tree);
    }

    fn add_entry(&mut self, literal: Vec<u8>, check: Check) {
        let number = *self.numbers.entry(literal).or_insert_with_key(|literal| {
            self.literals.push(literal);
            self.literals.len() - 1
        });
        self.entries.push((number, Entry { order: self.count, check }));
    }

    pub(super) fn finish(mut self, compiled: &Compiled, origin: usize) -> Option<Rules> {
        if self.entries.is_empty() || self.unfiltered.len() * 2 > self.count {
            return None;
        }
        let unfiltered = (!self.unfiltered.is_empty()).then_some(self.scanned.len());
        self.scanned.extend(unfiltered.map(|_| Tree::Or(self.unfiltered)));
        let scanned = (!self.scanned.is_empty()).then(|| {
            let formula = Formula::Or((0..self.scanned.len()).map(Formula::Term).collect());
            let trees = self.scanned.into_iter().map(|tree| (origin, tree));
            Arc::new(Compiled::new(compiled.query.with_trees(formula, trees), compiled.tuning))
        });
        self.entries.sort_by_key(|entry| entry.0);
        let first_entry = |literal| self.entries.partition_point(|entry| entry.0 < literal);
        let offsets = (0..=self.literals.len()).map(first_entry).collect();
        let before = self.entries.iter().fold(Places::NONE, |all, entry| match entry.1.check {
            Check::Plain { before, .. } => all | before,
            Check::Factor { .. } => Places::ALL,
        });
        let set = LiteralSet::new(self.literals, self.extractor.into_fold(), bytes_before(before));
        Some(Rules {
            count: self.count,
            literals: Arc::new(set),
            entries: self.entries.into_iter().map(|entry| entry.1).collect(),
            offsets,
            scanned,
            reaches: self.reaches,
            unfiltered,
        })
    }
}
