//! The choice of a construction: what each kind takes, and the steps that they share.

use std::collections::BTreeSet;
use std::fmt;

use xgrep_algebra::Expr;

use crate::complement::LinearForms;
use crate::graph::Graph;
use crate::notation::Writer;
use crate::partial::on_symbol;
use crate::written::{Id, MAX_HEIGHT, Written};
use crate::{Automaton, Error, Pattern, Points, Result, Space, position};

/// A way to make an automaton from a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Brzozowski's DFA, over S-normal states.
    #[default]
    Derivative,
    /// The minimal DFA.
    Minimal,
    /// Antimirov's partial derivatives.
    Partial,
    /// Mirkin's support.
    Support,
    /// Glushkov's positions, with sets of them for `&`.
    Position,
    /// The c-continuations of the positions.
    Continuation,
    /// The DFA of pointed expressions.
    Pointed,
    /// Thompson's ε-NFA, with a product for `&`.
    Thompson,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Kind] = &[
        Kind::Derivative,
        Kind::Minimal,
        Kind::Partial,
        Kind::Support,
        Kind::Position,
        Kind::Continuation,
        Kind::Pointed,
        Kind::Thompson,
    ];

    /// Its name, in small letters.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Derivative => "derivative",
            Kind::Minimal => "minimal",
            Kind::Partial => "partial",
            Kind::Support => "support",
            Kind::Position => "position",
            Kind::Continuation => "continuation",
            Kind::Pointed => "pointed",
            Kind::Thompson => "thompson",
        }
    }

    /// Whether it always gives a DFA.
    pub fn is_deterministic(self) -> bool {
        matches!(self, Kind::Derivative | Kind::Minimal | Kind::Pointed)
    }

    /// What keeps this kind from `pattern`. `fits` tells that the pattern can be written out.
    fn obstacle(self, pattern: &Pattern, fits: bool) -> Option<Feature> {
        match self {
            Kind::Derivative | Kind::Minimal => None,
            _ if pattern.has_assertion() => Some(Feature::Assertion),
            Kind::Partial | Kind::Support if pattern.has_complement() => None,
            _ if pattern.has_complement() => Some(Feature::Complement),
            Kind::Pointed if pattern.has_intersection() => Some(Feature::Intersection),
            _ => (!fits).then_some(Feature::Length),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// Something in a pattern that not every [`Kind`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// `^`, `$`, `\b`, look-around and their like.
    Assertion,
    /// `~`.
    Complement,
    /// `&`.
    Intersection,
    /// A very long sequence, once the counts are written out.
    Length,
}

impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Feature::Assertion => {
                out.write_str(r"assertions such as ^, \b, look-around and ranges")
            }
            Feature::Complement => out.write_str("~"),
            Feature::Intersection => out.write_str("&"),
            Feature::Length => {
                write!(out, "a sequence of over {MAX_HEIGHT} items, counts written out")
            }
        }
    }
}

/// Which automaton to build. A setting that does not concern the kind has no effect.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Construction {
    /// The construction.
    pub kind: Kind,
    /// Drop the states that are on no way from the start to a match.
    pub trim: bool,
    /// Keep a DFA's dead state.
    pub complete: bool,
    /// Merge equal continuations, or pointed expressions that read back alike.
    pub quotient: bool,
    /// Let the partial derivatives of a `~` be several.
    pub split_complement: bool,
}

impl Construction {
    /// This kind with no further setting.
    pub fn of(kind: Kind) -> Construction {
        Construction { kind, ..Construction::default() }
    }

    fn prune<S>(self, graph: Graph<S>) -> Graph<S> {
        if self.trim { graph.trimmed() } else { graph }
    }

    fn prune_dfa<S>(self, graph: Graph<S>, alive: impl FnOnce(&Graph<S>) -> Vec<bool>) -> Graph<S> {
        let kept = if self.complete { vec![true; graph.states.len()] } else { alive(&graph) };
        self.prune(graph.retain(&kept))
    }
}

impl Space {
    /// The automaton of `pattern`.
    ///
    /// # Errors
    /// The kind cannot take the pattern, or the work passes the limit.
    pub fn automaton(&mut self, pattern: &Pattern, how: Construction) -> Result<Automaton> {
        let labelled = match how.kind {
            Kind::Derivative | Kind::Minimal => self.normal_graph(pattern, how)?,
            Kind::Partial | Kind::Support
                if pattern.has_complement() && !pattern.has_assertion() =>
            {
                self.normal_graph(pattern, how)?
            }
            Kind::Pointed => {
                let mut carrier = self.carrier(pattern)?;
                let graph = how.prune_dfa(carrier.graph(how.quotient)?, |graph| {
                    graph.states.iter().map(|points| *points != Points::default()).collect()
                });
                graph.map(|points| Ok((carrier.write(&points)?, None)))?
            }
            _ => self.written_graph(pattern, how)?,
        };
        let mut automaton = self.finish(labelled);
        if how.kind == Kind::Position || (how.kind == Kind::Continuation && !how.quotient) {
            let (written, root) = self.written_for(how.kind, pattern)?;
            let writer = Writer::new(&written, &mut self.classes, &mut self.budget);
            automaton.marked = Some(writer.marked(root)?);
        }
        Ok(automaton)
    }

    /// The partial derivatives of `pattern` by `text`, each as a pattern.
    ///
    /// # Errors
    /// The pattern has an assertion, the text leaves the alphabet, or the work passes the limit.
    pub fn partial_derivatives(
        &mut self,
        pattern: &Pattern,
        text: &str,
        split_complement: bool,
    ) -> Result<Vec<String>> {
        let symbols = self.symbols_of(text)?.into_iter().map(|symbol| symbol.index() as u32);
        if pattern.has_complement() && !pattern.has_assertion() {
            let start = self.language(pattern);
            let mut forms = LinearForms::new(self, split_complement);
            let rests = by_word(start, symbols, |expr, on| {
                Ok(on_symbol(&forms.of(expr, xgrep_algebra::Kind::Edge)?, on).to_vec())
            })?;
            return rests.into_iter().map(|rest| self.write(rest)).collect();
        }
        let (mut written, root) = self.written_for(Kind::Partial, pattern)?;
        let rests = by_word(root, symbols, |id, on| {
            self.budget.spend(1)?;
            Ok(on_symbol(&written.linear_form(id, &mut self.budget)?, on).to_vec())
        })?;
        rests.into_iter().map(|id| written.write(id, &mut self.classes, &mut self.budget)).collect()
    }

    pub(crate) fn written_for(&self, kind: Kind, pattern: &Pattern) -> Result<(Written, Id)> {
        let written = self.written(pattern);
        let fits = written.is_some();
        match (kind.obstacle(pattern, fits), written) {
            (None, Some(written)) => Ok(written),
            (obstacle, _) => {
                let takes = |kind: &Kind| kind.obstacle(pattern, fits).is_none();
                let able = Kind::ALL.iter().copied().filter(takes).collect();
                Err(Error::Unsupported { kind, feature: obstacle.unwrap_or(Feature::Length), able })
            }
        }
    }

    fn normal_graph(&mut self, pattern: &Pattern, how: Construction) -> Result<Labelled> {
        let expr = self.language(pattern);
        let graph = match how.kind {
            Kind::Derivative => how.prune_dfa(self.derivative_graph(expr)?, |graph| {
                graph.states.iter().map(|&state| state != Expr::NOTHING).collect()
            }),
            Kind::Minimal => how.prune_dfa(self.derivative_graph(expr)?.minimal(), Graph::alive),
            _ => {
                let mut seeds = vec![expr];
                if how.kind == Kind::Support {
                    seeds.extend(self.support(expr)?);
                }
                let split = how.split_complement && how.kind == Kind::Partial;
                let graph = LinearForms::new(self, split).graph(&seeds)?;
                how.prune(graph.map(|rest| Ok(rest.expr))?)
            }
        };
        graph.map(|state| Ok((self.write(state)?, None)))
    }

    fn written_graph(&mut self, pattern: &Pattern, how: Construction) -> Result<Labelled> {
        let (mut written, root) = self.written_for(how.kind, pattern)?;
        let Space { classes, budget, .. } = self;
        let graph = match how.kind {
            Kind::Position => {
                let graph = how.prune(written.position_graph(root, budget)?);
                return graph.map(|positions| Ok((position::label(&positions), None)));
            }
            Kind::Continuation if !how.quotient => {
                let graph = how.prune(written.continuation_graph(root, budget)?);
                return graph.map(|(set, id)| Ok((written.write(id, classes, budget)?, Some(set))));
            }
            Kind::Continuation => written.continuation_graph(root, budget)?.quotient()?,
            Kind::Thompson => written.thompson_graph(root, budget)?,
            Kind::Support => {
                let seeds = [vec![root], written.support(root, budget)?].concat();
                written.partial_graph(seeds, budget)?
            }
            _ => written.partial_graph(vec![root], budget)?,
        };
        how.prune(graph).map(|id| Ok((written.write(id, classes, budget)?, None)))
    }
}

type Labelled = Graph<(String, Option<Vec<u32>>)>;

/// Extends partial derivatives from a symbol to a word.
fn by_word<T: Ord>(
    start: T,
    symbols: impl Iterator<Item = u32>,
    mut by_symbol: impl FnMut(T, u32) -> Result<Vec<(u32, T)>>,
) -> Result<BTreeSet<T>> {
    let mut rests = BTreeSet::from([start]);
    for on in symbols {
        for rest in std::mem::take(&mut rests) {
            rests.extend(by_symbol(rest, on)?.into_iter().map(|pair| pair.1));
        }
    }
    Ok(rests)
}
