//! Rewrites terms with look-around into simpler ones that select the same lines, so that they get
//! the prefilters and scans of the patterns that they amount to.
//!
//! | term | selects as |
//! |---|---|
//! | `^(?=.*A)(?!.*B)` | `A & ~B` |
//! | `^((?!A).)*$` | `~A` |
//! | `(?<=A)B(?=C)`, `A\KBC` | `ABC` |
//! | `(?<![ab])C` | `(^\|[^ab])C` |

use rustc_hash::FxHashMap;

use crate::classes::intern_in;
use crate::{ClassId, Formula, Look, Query, RAW_BYTES, Repeat, Set, Term, Terminator, Tree};

impl Query {
    /// A query of just the terms of `formula`, each standing for all that its tree matches.
    /// Alternatives become one term, as they would have been but for those that PCRE2 runs.
    pub fn widened(&self, formula: &Formula) -> Query {
        let mut terms = Vec::new();
        let formula = self.copy_terms(formula, &mut terms);
        // A long list makes a query for each of its terms, which must not carry the classes of all.
        let (mut classes, mut ids) = (Vec::new(), FxHashMap::default());
        let mut renumber = |class: ClassId| {
            Tree::Class(*ids.entry(class).or_insert_with(|| {
                classes.push(self.classes[class.index()].clone());
                ClassId(classes.len() as u32 - 1)
            }))
        };
        terms.iter_mut().for_each(|term| term.tree.change_classes(&mut renumber));
        self.with_terms(formula, terms, classes)
    }

    fn copy_terms(&self, formula: &Formula, terms: &mut Vec<Term>) -> Formula {
        let term_of = |part: &Formula| match *part {
            Formula::Term(term) => Some(&self.terms[term]),
            _ => None,
        };
        let mut each =
            |parts: &[Formula]| parts.iter().map(|it| self.copy_terms(it, terms)).collect();
        let term = match formula {
            Formula::Term(term) => self.terms[*term].clone(),
            Formula::Not(inner) => return Formula::Not(Box::new(self.copy_terms(inner, terms))),
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => {
                return self.copy_terms(&parts[0], terms);
            }
            Formula::And(parts) => return Formula::And(each(parts)),
            Formula::Or(parts) => {
                let plain = |part| term_of(part).filter(|term| !term.tree.has_operators());
                let all: Vec<&Term> = parts.iter().map_while(plain).collect();
                if all.is_empty() || all.len() < parts.len() {
                    return Formula::Or(each(parts));
                }
                let branches = all.iter().flat_map(|term| match &term.tree {
                    Tree::Or(branches) => &branches[..],
                    other => std::slice::from_ref(other),
                });
                Term {
                    tree: Tree::Or(branches.cloned().collect()),
                    span: all[0].span.clone(),
                    ..*all[0]
                }
            }
        };
        terms.push(term);
        Formula::Term(terms.len() - 1)
    }

    /// A query with less look-around that selects the lines that `formula` does, but has other terms
    /// and matches. None if there is no look-around or `\K` to remove.
    pub fn for_selecting(&self, formula: &Formula) -> Option<Query> {
        if !(self.has_look_around || self.resets_start) || self.options.multiline {
            return None;
        }
        let mut rewriter =
            Rewriter { query: self, classes: self.classes.clone(), terms: Vec::new() };
        let formula = rewriter.formula(formula);
        let Rewriter { classes, terms, .. } = rewriter;
        Some(self.with_terms(formula, terms, classes))
    }
}

struct Rewriter<'a> {
    query: &'a Query,
    classes: Vec<Set>,
    terms: Vec<Term>,
}

impl Rewriter<'_> {
    fn formula(&mut self, formula: &Formula) -> Formula {
        let mut each = |parts: &[Formula]| parts.iter().map(|part| self.formula(part)).collect();
        match formula {
            Formula::And(parts) => Formula::And(each(parts)),
            Formula::Or(parts) => Formula::Or(each(parts)),
            Formula::Not(inner) => Formula::Not(Box::new(self.formula(inner))),
            Formula::Term(term) => {
                let term = &self.query.terms[*term];
                // Raw bytes and the `\r` of a line's end have rules for where a match may start.
                let is_special = |class: &Set| class.touches(RAW_BYTES, u32::MAX);
                if !self.query.options.unicode || self.query.has_class(&term.tree, is_special) {
                    return self.add(term.tree.clone(), term);
                }
                self.sequence(&term.tree.factors(), term)
            }
        }
    }

    fn add(&mut self, tree: Tree, origin: &Term) -> Formula {
        self.terms.push(Term { tree, span: origin.span.clone(), ..*origin });
        Formula::Term(self.terms.len() - 1)
    }

    /// The lines in which `all` match one after another.
    fn sequence(&mut self, all: &[&Tree], origin: &Term) -> Formula {
        let anchors = all.iter().take_while(|factor| self.is_line_start(factor)).count();
        let is_ahead = |factor: &&&Tree| factor.look_around().is_some_and(|around| !around.behind);
        let count = all[anchors..].iter().take_while(is_ahead).count();
        let (aheads, rest) = all[anchors..].split_at(count);
        let aheads = aheads.iter().filter_map(|factor| factor.look_around());
        // What holds at one place of a line then holds at its start too.
        let may_move = |factors: &[&Tree]| factors.first().is_none_or(|it| self.is_any_text(it));
        let is_anchored = anchors > 0
            || (count > 0
                && may_move(rest)
                && aheads.clone().all(|ahead| !ahead.negated && may_move(&ahead.body.factors())));
        if !is_anchored {
            let tree = self.without_outer_look_around(all);
            return self.add(tree, origin);
        }
        let mut parts = Vec::new();
        for ahead in aheads {
            let has = self.at_line_start(&ahead.body.factors(), origin);
            parts.push(if ahead.negated { Formula::Not(Box::new(has)) } else { has });
        }
        let always_matches = match rest {
            [] => true,
            [text, ends @ ..] => self.is_any_text(text) && self.are_line_ends(ends),
        };
        if !always_matches || parts.is_empty() {
            parts.push(self.at_line_start(rest, origin));
        }
        if parts.len() == 1 { parts.remove(0) } else { Formula::And(parts) }
    }

    /// The lines that begin with `all`.
    fn at_line_start(&mut self, all: &[&Tree], origin: &Term) -> Formula {
        match all {
            [text, rest @ ..]
                if self.is_any_text(text) && rest.iter().any(|it| it.always_reads()) =>
            {
                let tree = self.without_outer_look_around(rest);
                self.add(tree, origin)
            }
            [text, ends @ ..]
                if let Some(excluded) = self.excluded_from(text)
                    && !ends.is_empty()
                    && self.are_line_ends(ends) =>
            {
                Formula::Not(Box::new(self.sequence(&excluded.factors(), origin)))
            }
            _ => {
                let start = Tree::Look(Look::Start);
                let anchored: Vec<&Tree> = [&start].into_iter().chain(all.to_vec()).collect();
                let tree = self.without_outer_look_around(&anchored);
                self.add(tree, origin)
            }
        }
    }

    /// The concatenation of `all`, which reads what a look-around at either end only looks at.
    fn without_outer_look_around(&mut self, all: &[&Tree]) -> Tree {
        let whole = Tree::Concat(all.iter().copied().cloned().collect());
        let mut widened = whole.clone();
        self.widen(&mut widened, true);
        self.widen(&mut widened, false);
        // An empty match has rules for where it may be, which look-around changes.
        if widened.always_reads() { widened } else { whole }
    }

    /// Makes the look-arounds at the start of `tree`, or else those at its end, part of the match.
    fn widen(&mut self, tree: &mut Tree, at_start: bool) {
        if let Some(around) = tree.look_around().filter(|around| around.behind == at_start) {
            if !around.negated {
                *tree = around.body.clone();
                self.widen(tree, at_start);
            } else if let [Tree::Class(class)] = around.body.factors()[..]
                && self.query.options.replaces_stray_bytes
            {
                let others = self.line_characters().without(&self.classes[class.index()]);
                let edge = if at_start { Look::Start } else { self.line_end() };
                *tree = Tree::Or(vec![intern_in(&mut self.classes, others), Tree::Look(edge)]);
            }
            return;
        }
        match tree {
            Tree::Group(inner, _) => self.widen(inner, at_start),
            Tree::Or(branches) => branches.iter_mut().for_each(|it| self.widen(it, at_start)),
            Tree::Concat(parts) => {
                let outer = if at_start { parts.first_mut() } else { parts.last_mut() };
                outer.into_iter().for_each(|part| self.widen(part, at_start));
            }
            _ => {}
        }
    }

    fn line_characters(&self) -> Set {
        Set::characters().without(&Set::one(self.query.options.terminator.byte().into()))
    }

    fn by_newlines(&self) -> bool {
        self.query.options.terminator == Terminator::Newline
    }

    fn line_end(&self) -> Look {
        if self.by_newlines() { Look::EndLF } else { Look::End }
    }

    fn is_line_start(&self, tree: &Tree) -> bool {
        *tree == Tree::Look(Look::Start)
            || (*tree == Tree::Look(Look::StartLF) && self.by_newlines())
    }

    fn are_line_ends(&self, trees: &[&Tree]) -> bool {
        trees.iter().all(|tree| **tree == Tree::Look(self.line_end()))
    }

    fn is_any_character(&self, tree: &Tree) -> bool {
        self.query.options.replaces_stray_bytes
            && matches!(tree, Tree::Class(class) if self.classes[class.index()] == self.line_characters())
    }

    /// Whether it is a `.*` that can take all of any line.
    fn is_any_text(&self, tree: &Tree) -> bool {
        matches!(starred(tree)[..], [only] if self.is_any_character(only))
    }

    /// The `A` of `((?!A).)*`, if it cannot be empty.
    fn excluded_from<'t>(&self, tree: &'t Tree) -> Option<&'t Tree> {
        let [test, dot] = starred(tree)[..] else { return None };
        let around = test.look_around()?;
        (around.negated
            && !around.behind
            && around.body.always_reads()
            && self.is_any_character(dot))
        .then_some(around.body)
    }
}

/// The factors of `r` for `r*`, and otherwise none.
fn starred(tree: &Tree) -> Vec<&Tree> {
    match tree {
        Tree::Repeat(inner, Repeat { min: 0, max: None, .. }) => inner.factors(),
        _ => Vec::new(),
    }
}
