//! Interned plain regexes, whose constructors simplify for the length of the written form.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use xgrep_syntax::Set;

use crate::classes::Classes;
use crate::limit::Budget;
use crate::notation::{Form, Forms, Writer, count};
use crate::{Error, Limit, Result};

/// PCRE and Rust's regex stop at 250, and whoever uses the regex wraps it in a little more.
const MAX_NESTING: u32 = 230;

/// RE2 and Go refuse counts whose product along a nesting is over this.
const MAX_COUNT: u32 = 1000;

/// The longest regex, as a share of the steps of the limit: a megabyte by default.
const STEPS_PER_BYTE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Regex(u32);

impl Regex {
    pub(super) const NOTHING: Regex = Regex(0);
    pub(super) const EPSILON: Regex = Regex(1);
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Class(Set),
    /// No factor is a sequence, and no two neighbours repeat the same.
    Sequence(Rc<[Regex]>),
    /// No branch is a union, `ε` or an `r?`, and at most one is a class.
    Or(Rc<[Regex]>),
    Repeat(Regex, u32, Option<u32>),
}

struct Entry {
    shape: Shape,
    nullable: bool,
    /// About as written, without parentheses round the whole.
    length: usize,
    nesting: u32,
    /// The greatest product of counts along a nesting.
    counts: u32,
}

pub(super) struct Regexes {
    entries: Vec<Entry>,
    ids: FxHashMap<Shape, Regex>,
    classes: Classes,
    every_symbol: Set,
    longest: usize,
    pub(super) budget: Budget,
}

impl Regexes {
    pub(super) fn new(classes: Classes, symbols: usize, limit: Limit) -> Regexes {
        let constant =
            |shape, nullable| Entry { shape, nullable, length: 0, nesting: 0, counts: 1 };
        let entries = vec![
            constant(Shape::Class(Set::default()), false),
            constant(Shape::Sequence(Rc::new([])), true),
        ];
        Regexes {
            ids: entries
                .iter()
                .zip(0..)
                .map(|(entry, id)| (entry.shape.clone(), Regex(id)))
                .collect(),
            entries,
            classes,
            every_symbol: Set::new((symbols as u32).checked_sub(1).map(|last| (0, last))),
            longest: limit.steps / STEPS_PER_BYTE,
            budget: Budget::new(limit),
        }
    }

    pub(super) fn length(&self, regex: Regex) -> usize {
        self.entry(regex).length
    }

    pub(super) fn shorter(&self, one: Option<Regex>, other: Regex) -> Regex {
        one.filter(|&one| self.length(one) <= self.length(other)).unwrap_or(other)
    }

    /// A union gets parentheses, so that `^` and `$` can be put round the text as it is.
    pub(super) fn write(&mut self, regex: Regex) -> Result<String> {
        let (mut classes, mut budget) = (self.classes.clone(), Budget::new(self.budget.limit));
        let text = Writer::new(self, &mut classes, &mut budget).expression(regex)?;
        Ok(if matches!(self.entry(regex).shape, Shape::Or(_)) { format!("({text})") } else { text })
    }

    pub(super) fn class(&mut self, symbols: Set) -> Result<Regex> {
        self.intern(Shape::Class(symbols))
    }

    pub(super) fn anything(&mut self) -> Result<Regex> {
        let any = self.class(self.every_symbol.clone())?;
        self.repeat(any, 0, None)
    }

    pub(super) fn repeat(&mut self, regex: Regex, min: u32, max: Option<u32>) -> Result<Regex> {
        let min = if self.entry(regex).nullable { 0 } else { min };
        match (self.entry(regex).shape.clone(), min, max) {
            (.., Some(0)) => return Ok(Regex::EPSILON),
            _ if regex == Regex::NOTHING && min > 0 => return Ok(regex),
            _ if regex == Regex::NOTHING || regex == Regex::EPSILON => return Ok(Regex::EPSILON),
            (_, 1, Some(1)) => return Ok(regex),
            (_, 0, Some(1)) if self.entry(regex).nullable => return Ok(regex),
            // With at most one round needed, no count between the bounds is left out.
            (Shape::Repeat(inner, least @ (0 | 1), most), ..) => {
                let product = most.zip(max).map(|(most, max)| most.checked_mul(max));
                if product != Some(None) {
                    return self.repeat(inner, least * min, product.flatten());
                }
            }
            // `(r+|s)* = (r|s)*`.
            (Shape::Or(branches), 0 | 1, None) => {
                let once = |&branch: &Regex| match self.rounds(branch) {
                    (inner, 0 | 1, _) => inner,
                    _ => branch,
                };
                let simpler: Vec<Regex> = branches.iter().map(once).collect();
                if simpler[..] != branches[..] {
                    let either =
                        simpler.into_iter().try_fold(Regex::NOTHING, |a, b| self.or(a, b))?;
                    return self.repeat(either, min, None);
                }
            }
            _ => {}
        }
        self.intern(Shape::Repeat(regex, min, max))
    }

    pub(super) fn sequence(&mut self, parts: &[Regex]) -> Result<Regex> {
        if parts.contains(&Regex::NOTHING) {
            return Ok(Regex::NOTHING);
        }
        let mut factors = Vec::new();
        for factor in parts.iter().flat_map(|&part| self.factors(part)).collect::<Vec<_>>() {
            self.append(&mut factors, factor)?;
        }
        match factors[..] {
            [only] => Ok(only),
            _ => self.intern(Shape::Sequence(factors.into())),
        }
    }

    fn append(&mut self, factors: &mut Vec<Regex>, mut factor: Regex) -> Result<()> {
        self.budget.spend(1)?;
        while let Some(&last) = factors.last() {
            let ((inner, min, max), (earlier, least, most)) =
                (self.rounds(factor), self.rounds(last));
            let body = self.factors(inner);
            let sum =
                |a: u32, b| a.checked_add(b).ok_or(Error::TooMuchWork(self.budget.limit.states));
            if inner == earlier {
                // `r{a,b} r{c,d}` is one loop.
                let max = most.zip(max).map(|(most, max)| sum(most, max)).transpose()?;
                factor = self.repeat(inner, sum(least, min)?, max)?;
                factors.pop();
            } else if body.len() > 1 && factors.ends_with(&body) {
                // `ab(ab)* = (ab)+`.
                factor =
                    self.repeat(inner, sum(min, 1)?, max.map(|max| sum(max, 1)).transpose()?)?;
                factors.truncate(factors.len() - body.len());
            } else if self.swallows(factor, last) {
                factors.pop();
            } else if self.swallows(last, factor) {
                return Ok(());
            } else {
                break;
            }
        }
        factors.push(factor);
        // `(ab)*ab = (ab)+`. Longer bodies are rare, and not worth a quadratic search.
        for at in (factors.len().saturating_sub(16)..factors.len().saturating_sub(2)).rev() {
            if let Shape::Repeat(inner, ..) = self.entry(factors[at]).shape
                && matches!(&self.entry(inner).shape, Shape::Sequence(body) if body[..] == factors[at + 1..])
            {
                factors.truncate(at + 1);
                return self.append(factors, inner);
            }
        }
        Ok(())
    }

    /// Whether `run` is `.*` or `.+`, and `other` can be empty and so adds nothing beside it.
    fn swallows(&self, run: Regex, other: Regex) -> bool {
        let (inner, _, max) = self.rounds(run);
        max.is_none()
            && self.entry(other).nullable
            && matches!(&self.entry(inner).shape, Shape::Class(class) if *class == self.every_symbol)
    }

    pub(super) fn or(&mut self, one: Regex, other: Regex) -> Result<Regex> {
        if one == other || other == Regex::NOTHING {
            return Ok(one);
        } else if one == Regex::NOTHING {
            return Ok(other);
        }
        let ((mut branches, optional), (added, also_optional)) =
            (self.branches(one), self.branches(other));
        for mut branch in added {
            self.budget.spend(branches.len())?;
            let (mut at, mut place) = (0, branches.len());
            while at < branches.len() {
                match self.joined(branches[at], branch)? {
                    Some(both) => {
                        branches.remove(at);
                        (branch, place, at) = (both, place.min(at), 0);
                    }
                    None => at += 1,
                }
            }
            branches.insert(place.min(branches.len()), branch);
        }
        let either = match branches[..] {
            [only] => only,
            _ => self.intern(Shape::Or(branches.into()))?,
        };
        self.repeat(either, u32::from(!optional && !also_optional), Some(1))
    }

    /// One branch for two, if there is one that is no longer than they are.
    fn joined(&mut self, one: Regex, other: Regex) -> Result<Option<Regex>> {
        if let (Shape::Class(a), Shape::Class(b)) =
            (&self.entry(one).shape, &self.entry(other).shape)
        {
            return self.class(a.union(b)).map(Some);
        }
        let ((inner, min, max), (same, least, most)) = (self.rounds(one), self.rounds(other));
        let reaches =
            |max: Option<u32>, min: u32| max.is_none_or(|max| max >= min.saturating_sub(1));
        if inner == same && reaches(max, least) && reaches(most, min) {
            return self
                .repeat(inner, min.min(least), max.zip(most).map(|(a, b)| a.max(b)))
                .map(Some);
        }
        let (mut left, mut right) = (self.factors(one), self.factors(other));
        let mut suffix = self.take_common_end(&mut left, &mut right)?;
        suffix.reverse();
        left.reverse();
        right.reverse();
        let prefix = self.take_common_end(&mut left, &mut right)?;
        if prefix.is_empty() && suffix.is_empty() {
            return Ok(None);
        }
        left.reverse();
        right.reverse();
        let (left, right) = (self.sequence(&left)?, self.sequence(&right)?);
        let middle = self.or(left, right)?;
        let whole = self.sequence(&[prefix, vec![middle], suffix].concat())?;
        Ok((self.length(whole) <= self.length(one) + self.length(other) + 1).then_some(whole))
    }

    /// Takes what both end with off them, and gives it with the last factor first.
    fn take_common_end(
        &mut self,
        left: &mut Vec<Regex>,
        right: &mut Vec<Regex>,
    ) -> Result<Vec<Regex>> {
        let mut common = Vec::new();
        while let (Some(&a), Some(&b)) = (left.last(), right.last()) {
            let ((inner, min, max), (same, least, most)) = (self.rounds(a), self.rounds(b));
            // Two loops without a bound share their `r*` too.
            let endless = max.is_none() && most.is_none();
            let shared = min.min(least);
            if a != b && (inner != same || (shared == 0 && !endless)) {
                break;
            }
            common.push(if a == b {
                a
            } else {
                self.repeat(inner, shared, (!endless).then_some(shared))?
            });
            for (side, min, max) in [(&mut *left, min, max), (&mut *right, least, most)] {
                side.pop();
                let max = if endless { Some(min) } else { max };
                if a != b && max != Some(shared) {
                    side.push(self.repeat(inner, min - shared, max.map(|max| max - shared))?);
                }
            }
        }
        Ok(common)
    }

    fn factors(&self, regex: Regex) -> Vec<Regex> {
        match &self.entry(regex).shape {
            Shape::Sequence(factors) => factors.to_vec(),
            _ => vec![regex],
        }
    }

    /// The branches other than `ε`, and whether that is one too.
    fn branches(&self, regex: Regex) -> (Vec<Regex>, bool) {
        match &self.entry(regex).shape {
            _ if regex == Regex::EPSILON => (Vec::new(), true),
            Shape::Or(branches) => (branches.to_vec(), false),
            Shape::Repeat(inner, 0, Some(1)) => (self.branches(*inner).0, true),
            _ => (vec![regex], false),
        }
    }

    /// `regex` as a repetition, if only of one round.
    fn rounds(&self, regex: Regex) -> (Regex, u32, Option<u32>) {
        match self.entry(regex).shape {
            Shape::Repeat(inner, min, max) => (inner, min, max),
            _ => (regex, 1, Some(1)),
        }
    }

    fn entry(&self, regex: Regex) -> &Entry {
        &self.entries[regex.0 as usize]
    }

    fn intern(&mut self, shape: Shape) -> Result<Regex> {
        self.budget.store(2)?;
        if let Some(&known) = self.ids.get(&shape) {
            return Ok(known);
        }
        let entry = self.measure(shape.clone());
        if entry.nesting > MAX_NESTING {
            return Err(Error::TooDeep);
        } else if entry.length > self.longest {
            return Err(Error::TooMuchWork(self.budget.limit.states));
        }
        self.entries.push(entry);
        Ok(*self.ids.entry(shape).or_insert(Regex(self.entries.len() as u32 - 1)))
    }

    fn measure(&mut self, shape: Shape) -> Entry {
        let (nullable, length, nesting, counts) = match &shape {
            Shape::Class(symbols) => (false, self.classes.of(symbols).regex.len(), 1, 1),
            Shape::Sequence(parts) | Shape::Or(parts) => {
                let each = || parts.iter().map(|&part| self.entry(part));
                let (length, nesting, counts) = each().fold((0, 0, 1), |all, part| {
                    (all.0 + part.length, all.1.max(part.nesting), all.2.max(part.counts))
                });
                if matches!(shape, Shape::Or(_)) {
                    (
                        each().any(|part| part.nullable),
                        length + parts.len() - 1,
                        nesting + 2,
                        counts,
                    )
                } else {
                    let groups = each().filter(|part| matches!(part.shape, Shape::Or(_))).count();
                    (each().all(|part| part.nullable), length + 2 * groups, nesting + 1, counts)
                }
            }
            &Shape::Repeat(inner, min, max) => {
                let inner = self.entry(inner);
                let round =
                    inner.length + if matches!(inner.shape, Shape::Class(_)) { 0 } else { 2 };
                let mut length = round + count(min, max).len();
                if max == Some(min) {
                    length = length.min(round.saturating_mul(min as usize));
                }
                let rounds = max.unwrap_or(min).max(1);
                let pieces = rounds.div_ceil(MAX_COUNT / inner.counts);
                let counts = inner.counts * rounds.min(MAX_COUNT / inner.counts);
                (min == 0, length.saturating_mul(pieces as usize), inner.nesting + 2, counts)
            }
        };
        Entry { shape, nullable, length, nesting, counts }
    }
}

impl Forms for Regexes {
    type Id = Regex;

    fn form(&self, regex: Regex) -> Form<Regex> {
        match &self.entry(regex).shape {
            Shape::Class(symbols) => Form::Class(symbols.clone()),
            Shape::Sequence(factors) => Form::Sequence(factors.to_vec()),
            Shape::Or(branches) => Form::Or(branches.to_vec()),
            &Shape::Repeat(inner, min, max) => Form::Repeat(inner, min, max),
        }
    }

    fn greatest_count(&self, inner: Regex) -> u32 {
        MAX_COUNT / self.entry(inner).counts
    }
}
