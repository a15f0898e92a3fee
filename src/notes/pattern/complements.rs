//! Finds each `~` within a term that does not exclude what it seems to. Every question is reduced
//! to an emptiness test on a variant of the term's tree.

use xgrep_automata::{Pattern, Space};
use xgrep_syntax::{Repeat, Role, Term, Tree};

use super::judge::{factors, is_line_end};
use super::spacing::leads_a_longer_term;
use crate::notes::{Sign, Subject};

/// A `~` within a term that lets through what it was meant to keep out.
pub(super) struct Leak<'a> {
    pub(super) sign: Sign<'a>,
    pub(super) term: &'a Term,
    /// The factors that follow the complement, if it can consume the excluded text and a match of
    /// them, and still end at a later match of them.
    pub(super) runs_past: Option<Vec<&'a Tree>>,
    pub(super) idle: Option<Idle>,
    /// An operand beside it limits the text that it takes.
    pub(super) is_bounded: bool,
}

/// Why a `~` is redundant: the term selects the same lines without it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Idle {
    /// The other operands of its `&` never match the excluded text.
    Disjoint,
    /// Wherever the excluded text stands, a longer or shorter piece will do.
    OtherPiece,
}

/// All the leaks, or `None` past the budget.
pub(super) fn leaks<'a>(
    subject: Subject<'a>,
    pattern: &Pattern,
    space: &mut Space,
) -> Option<Vec<Leak<'a>>> {
    let mut leaks = Vec::new();
    for term in subject.query.terms().iter().filter(|term| term.tree.has_operators()) {
        let signs: Vec<Sign> = subject.signs(Role::Not).filter(|sign| sign.is_in(term)).collect();
        let mut complements = Vec::new();
        collect(&term.tree, &mut Vec::new(), &mut complements);
        // Other syntax also lowers to complements, and then the nodes cannot be paired with the `~`
        // signs.
        if complements.len() != signs.len() {
            continue;
        }
        for (sign, complement) in signs.into_iter().zip(complements) {
            if complement.is_judged() && leads_a_longer_term(subject, sign).is_none() {
                let mut trial = Trial { complement, term, pattern, space };
                leaks.extend(trial.leak(sign, subject.circumstances.uses_matches)?);
            }
        }
    }
    Some(leaks)
}

/// A `Tree::Not`, its parts, and the nodes above it from the root down.
struct Complement<'a> {
    node: &'a Tree,
    excluded: &'a Tree,
    dot: &'a Tree,
    ancestors: Vec<&'a Tree>,
}

fn collect<'a>(tree: &'a Tree, ancestors: &mut Vec<&'a Tree>, found: &mut Vec<Complement<'a>>) {
    if let Tree::Not { inner, dot } = tree {
        found.push(Complement { node: tree, excluded: inner, dot, ancestors: ancestors.clone() });
    }
    ancestors.push(tree);
    tree.children().for_each(|child| collect(child, ancestors, found));
    ancestors.pop();
}

impl<'a> Complement<'a> {
    /// False inside another complement or a look-around, where matching more need not select more
    /// lines.
    fn is_judged(&self) -> bool {
        !self.ancestors.iter().any(|tree| {
            matches!(tree, Tree::Not { .. } | Tree::Repeat(_, Repeat { max: Some(0), .. }))
        })
    }

    /// Each node above it with its child on the way down, from the nearest up.
    fn steps_up(&self) -> impl Iterator<Item = (&'a Tree, &'a Tree)> {
        let parents = self.ancestors.iter().rev().copied();
        parents.clone().zip([self.node].into_iter().chain(parents))
    }

    /// The factors that follow it in the term, up to the first `.*` or `.+`. Between two equal
    /// delimiters, as in `,~(open),US$`, it stands for one field, so only the delimiter is
    /// returned.
    fn stop(&self) -> Vec<&'a Tree> {
        let later = self.steps_up().flat_map(|(parent, child)| match parent {
            Tree::Concat(parts) => {
                let own = parts.iter().position(|part| std::ptr::eq(part, child));
                &parts[own.map_or(parts.len(), |own| own + 1)..]
            }
            _ => &[],
        });
        let mut stop: Vec<_> =
            later.flat_map(factors).take_while(|it| !self.is_wildcard(it)).collect();
        let term = factors(self.ancestors.first().unwrap_or(&self.node));
        let is_field = |it: &[&Tree]| std::ptr::eq(it[1], self.node) && it[0] == it[2];
        if term.windows(3).any(is_field) && stop.last().is_some_and(|last| is_line_end(last)) {
            stop.truncate(1);
        }
        stop
    }

    fn is_wildcard(&self, tree: &Tree) -> bool {
        matches!(tree, Tree::Repeat(inner, Repeat { max: None, .. }) if **inner == *self.dot)
    }

    /// The other operands of each `&` above it.
    fn other_operands(&self) -> impl Iterator<Item = &'a Tree> {
        let ands = self.steps_up().filter(|(parent, _)| matches!(parent, Tree::And(_)));
        ands.flat_map(|(and, own)| and.children().filter(move |it| !std::ptr::eq(*it, own)))
    }

    /// The `&` of which it is a whole operand.
    fn intersection(&self) -> Option<&'a Tree> {
        let is_wrapper =
            |tree: &&Tree| matches!(factors(tree)[..], [only] if std::ptr::eq(only, self.node));
        let parent = self.ancestors.iter().rev().copied().find(|tree| !is_wrapper(tree));
        parent.filter(|parent| matches!(parent, Tree::And(_)))
    }

    fn dots(&self, min: u32) -> Tree {
        Tree::Repeat(Box::new(self.dot.clone()), Repeat { min, max: None, greedy: true })
    }

    /// `tree` with `new` in the place of this complement.
    fn replaced(&self, tree: &Tree, new: &Tree) -> Tree {
        let each = |parts: &[Tree]| parts.iter().map(|part| self.replaced(part, new)).collect();
        match tree {
            _ if std::ptr::eq(tree, self.node) => new.clone(),
            Tree::Concat(parts) => Tree::Concat(each(parts)),
            Tree::Or(parts) => Tree::Or(each(parts)),
            Tree::And(parts) => Tree::And(each(parts)),
            Tree::Repeat(inner, how) => Tree::Repeat(Box::new(self.replaced(inner, new)), *how),
            Tree::Group(inner, number) => Tree::Group(Box::new(self.replaced(inner, new)), *number),
            Tree::Class(_) | Tree::Look(_) | Tree::Not { .. } => tree.clone(),
        }
    }
}

/// The questions about one complement. Each gives `None` past the budget.
struct Trial<'a, 's> {
    complement: Complement<'a>,
    term: &'a Term,
    pattern: &'s Pattern,
    space: &'s mut Space,
}

impl<'a> Trial<'a, '_> {
    fn leak(&mut self, sign: Sign<'a>, uses_matches: bool) -> Option<Option<Leak<'a>>> {
        let mut is_bounded = false;
        for operand in self.complement.other_operands().collect::<Vec<_>>() {
            is_bounded = is_bounded || self.bounds(operand)?;
        }
        let stop = self.complement.stop();
        let has_stop = stop.iter().any(|it| !matches!(it, Tree::Repeat(_, Repeat { min: 0, .. })));
        let looks_back = self.starts_anywhere(self.complement.excluded)?;
        let runs_on = has_stop && !is_bounded && !looks_back && self.runs_past(&stop)?;

        // `~(.*b.*)` before a `b` is how a term with operators says `.*?`: it shapes the match.
        let shapes_matches = match self.complement.intersection() {
            Some(_) => looks_back && (has_stop || uses_matches),
            None => uses_matches,
        };
        let idle = match self.idle(shapes_matches) {
            None if runs_on => None,
            idle => idle?,
        };
        let (term, runs_past) = (self.term, runs_on.then_some(stop));
        Some((runs_on || idle.is_some()).then_some(Leak {
            sign,
            term,
            runs_past,
            idle,
            is_bounded,
        }))
    }

    fn idle(&mut self, shapes_matches: bool) -> Option<Option<Idle>> {
        let Complement { excluded, .. } = self.complement;
        let and = self.complement.intersection();
        if let Some(and) = and
            && self.never_matches(&self.complement.replaced(and, excluded))?
        {
            return Some(Some(Idle::Disjoint));
        }
        if shapes_matches {
            return Some(None);
        }
        // Removing the complement leaves `.*` as an operand of `&`, and the empty string in a
        // sequence.
        let gone = if and.is_some() { self.complement.dots(0) } else { Tree::Concat(Vec::new()) };
        let without = self.complement.replaced(&self.term.tree, &gone);
        let [with, without] =
            [&self.term.tree, &without].map(|tree| self.space.containing(self.pattern, tree));
        let disagreement = self.space.disagreement(with, without);
        Some(self.space.is_empty(disagreement).ok()?.then_some(Idle::OtherPiece))
    }

    /// Whether the term can match with the excluded text, `stop` and more inside the complement.
    fn runs_past(&mut self, stop: &[&Tree]) -> Option<bool> {
        let Complement { node, excluded, .. } = self.complement;
        let overrun = [excluded].into_iter().chain(stop.iter().copied()).cloned();
        let overrun = Tree::Concat(overrun.chain([self.complement.dots(1)]).collect());
        let narrowed = Tree::And(vec![node.clone(), overrun]);
        Some(!self.never_matches(&self.complement.replaced(&self.term.tree, &narrowed))?)
    }

    /// Whether `operand` limits how far a text goes on, as `\w+` and `~(.*,.*)` do and `.+` does not.
    fn bounds(&mut self, operand: &Tree) -> Option<bool> {
        if let [Tree::Not { inner, .. }] = factors(operand)[..] {
            return self.starts_anywhere(inner);
        }
        let longer = Tree::Concat(vec![operand.clone(), self.complement.dot.clone()]);
        Some(!self.is_within(longer, operand)?)
    }

    /// Whether `tree` matches all that it would with `.*` before it.
    fn starts_anywhere(&mut self, tree: &Tree) -> Option<bool> {
        if factors(tree).first().is_some_and(|first| self.complement.is_wildcard(first)) {
            return Some(true);
        }
        self.is_within(Tree::Concat(vec![self.complement.dot.clone(), tree.clone()]), tree)
    }

    fn is_within(&mut self, some: Tree, all: &Tree) -> Option<bool> {
        let (inner, dot) = (Box::new(all.clone()), Box::new(self.complement.dot.clone()));
        self.never_matches(&Tree::And(vec![some, Tree::Not { inner, dot }]))
    }

    fn never_matches(&mut self, tree: &Tree) -> Option<bool> {
        let lines = self.space.containing(self.pattern, tree);
        self.space.is_empty(lines).ok()
    }
}
