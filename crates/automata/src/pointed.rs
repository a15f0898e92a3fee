//! The pointed expressions of Asperti, Sacerdoti Coen and Tassi. A point stands before each letter
//! that can be read next, and at the end if the text may stop.

use std::collections::BTreeSet;

use xgrep_algebra::{Place, Symbol};

use crate::graph::Graph;
use crate::limit::Budget;
use crate::notation::Writer;
use crate::written::{EPSILON, Id, Shape, Written};
use crate::{Kind, Pattern, Result, Space};

/// The points on a [`Carrier`]. The default is none at all.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Points {
    /// The pointed letters, counted from 0.
    letters: BTreeSet<u32>,
    at_end: bool,
}

impl Points {
    /// Whether a point has reached the end, so that the text read so far matches.
    pub fn accepts(&self) -> bool {
        self.at_end
    }

    /// The points of both, whose language is the union of theirs.
    pub fn merge(&self, other: &Points) -> Points {
        Points { letters: &self.letters | &other.letters, at_end: self.at_end || other.at_end }
    }

    pub(crate) fn has(&self, letter: u32) -> bool {
        self.letters.contains(&letter)
    }

    fn any_in(&self, first: u32, count: u32) -> bool {
        self.letters.range(first..first + count).next().is_some()
    }
}

/// An expression without `&` and `~`, on which points move.
pub struct Carrier<'a> {
    space: &'a mut Space,
    written: Written,
    root: Id,
}

impl Space {
    /// `pattern` as it was written, to carry points.
    ///
    /// # Errors
    /// It has an operator or an assertion, or is too long.
    pub fn carrier(&mut self, pattern: &Pattern) -> Result<Carrier<'_>> {
        let (written, root) = self.written_for(Kind::Pointed, pattern)?;
        Ok(Carrier { space: self, written, root })
    }

    /// `pattern` with its points before each of `symbols` and after the last, up to `count` times.
    /// A point passes an assertion that holds at its place in this text. `None` if the pattern has
    /// an operator or is too long.
    pub(crate) fn pointed_steps(
        &mut self,
        pattern: &Pattern,
        symbols: &[Symbol],
        count: usize,
    ) -> Result<Option<Vec<String>>> {
        let written = self.written(pattern).filter(|_| !pattern.has_intersection());
        let Some((written, root)) = written else { return Ok(None) };
        let (mut shown, mut points) = (Vec::new(), Points::default());
        for at in 0..count {
            let (last, next) = (symbols[..at].last(), symbols.get(at));
            let edge = xgrep_algebra::Kind::Edge;
            let mut walk = Walk::new(&written, &mut self.budget);
            walk.place = Place {
                before: last.map_or(edge, |&last| self.alphabet.kind_at_end(last)),
                after: next.map_or(edge, |&next| self.alphabet.kind_at_start(next)),
            };
            walk.points.at_end = match last {
                Some(last) => walk.cross(root, 0, &points, last.index() as u32)?,
                None => walk.broadcast(root, 0)?,
            };
            points = walk.points;
            let writer = Writer::new(&written, &mut self.classes, &mut self.budget);
            shown.push(writer.pointed(root, &points)?);
        }
        Ok(Some(shown))
    }
}

impl Carrier<'_> {
    /// `points`, and those of a new point sent in at the start.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn broadcast(&mut self, points: &Points) -> Result<Points> {
        let mut walk = Walk::new(&self.written, &mut self.space.budget);
        walk.points.at_end = walk.broadcast(self.root, 0)?;
        Ok(points.merge(&walk.points))
    }

    /// The move on `c`: the points before it cross it and are broadcast, and the others go.
    ///
    /// # Errors
    /// `c` is not in the alphabet, or the work passes the limit.
    pub fn read(&mut self, points: &Points, c: char) -> Result<Points> {
        let symbol = self.space.symbols_of(c.encode_utf8(&mut [0; 4]))?[0];
        self.read_symbol(points, symbol.index() as u32)
    }

    /// The expression with each point as `•`.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn write(&mut self, points: &Points) -> Result<String> {
        let Space { classes, budget, .. } = &mut *self.space;
        Writer::new(&self.written, classes, budget).pointed(self.root, points)
    }

    /// Sorted patterns whose union is the language of `points`: what remains from each point.
    ///
    /// # Errors
    /// The work passes the limit.
    pub fn read_back(&mut self, points: &Points) -> Result<Vec<String>> {
        let mut rests = Vec::from_iter(points.at_end.then_some(EPSILON));
        self.add_rests(self.root, 0, EPSILON, points, &mut rests);
        let Space { classes, budget, .. } = &mut *self.space;
        let texts = rests.into_iter().map(|rest| self.written.write(rest, classes, budget));
        Ok(texts.collect::<Result<BTreeSet<_>>>()?.into_iter().collect())
    }

    /// The complete DFA. With `quotient`, states that read back alike are one.
    pub(crate) fn graph(&mut self, quotient: bool) -> Result<Graph<Points>> {
        let start = self.broadcast(&Points::default())?;
        let graph = Graph::explore([start], self.space.budget.limit, |points| {
            let symbols = 0..self.space.symbols.len() as u32;
            let moves = symbols.map(|on| Ok((on, self.read_symbol(points, on)?)));
            Ok((points.at_end, moves.collect::<Result<_>>()?))
        })?;
        if !quotient {
            return Ok(graph);
        }
        let keys = graph.states.iter().map(|points| self.read_back(points).map(Some));
        let keys = keys.collect::<Result<Vec<_>>>()?;
        Ok(graph.merge(keys))
    }

    fn read_symbol(&mut self, points: &Points, symbol: u32) -> Result<Points> {
        let mut walk = Walk::new(&self.written, &mut self.space.budget);
        walk.points.at_end = walk.cross(self.root, 0, points, symbol)?;
        Ok(walk.points)
    }

    /// `R(id)·rest`. The letters of `id` are numbered from `first`.
    fn add_rests(&mut self, id: Id, first: u32, rest: Id, points: &Points, rests: &mut Vec<Id>) {
        if !points.any_in(first, self.written.letters(id)) {
            return;
        }
        match self.written.shape(id) {
            Shape::Letter(_) => rests.push(self.written.make(Shape::Concat(id, rest))),
            shape @ (Shape::Or(a, b) | Shape::Concat(a, b)) => {
                let next = if matches!(shape, Shape::Or(..)) { EPSILON } else { b };
                let after = self.written.make(Shape::Concat(next, rest));
                self.add_rests(a, first, after, points, rests);
                self.add_rests(b, first + self.written.letters(a), rest, points, rests);
            }
            Shape::Star(inner) | Shape::Plus(inner) | Shape::Optional(inner) => {
                let later = self.written.later_rounds(id);
                let after = self.written.make(Shape::Concat(later, rest));
                self.add_rests(inner, first, after, points, rests);
            }
            Shape::Epsilon | Shape::Look(_) | Shape::And(..) => {}
        }
    }
}

/// Gathers new points. Each step takes an expression and the number of its first letter, and tells
/// whether a point reaches its end.
struct Walk<'a> {
    written: &'a Written,
    budget: &'a mut Budget,
    points: Points,
    /// Where in the text the new points stand.
    place: Place,
}

impl<'a> Walk<'a> {
    fn new(written: &'a Written, budget: &'a mut Budget) -> Walk<'a> {
        Walk { written, budget, points: Points::default(), place: Place::EMPTY_TEXT }
    }

    fn broadcast(&mut self, id: Id, first: u32) -> Result<bool> {
        self.budget.spend(2)?;
        let second = |left| first + self.written.letters(left);
        Ok(match self.written.shape(id) {
            Shape::Epsilon => true,
            Shape::Look(places) => places.contains(self.place),
            Shape::And(..) => false,
            Shape::Letter(_) => {
                self.points.letters.insert(first);
                false
            }
            Shape::Or(a, b) => self.broadcast(a, first)? | self.broadcast(b, second(a))?,
            Shape::Concat(a, b) => self.broadcast(a, first)? && self.broadcast(b, second(a))?,
            Shape::Plus(inner) => self.broadcast(inner, first)?,
            Shape::Star(inner) | Shape::Optional(inner) => {
                self.broadcast(inner, first)?;
                true
            }
        })
    }

    fn cross(&mut self, id: Id, first: u32, old: &Points, symbol: u32) -> Result<bool> {
        self.budget.spend(2)?;
        if !old.any_in(first, self.written.letters(id)) {
            return Ok(false);
        }
        let second = |left| first + self.written.letters(left);
        Ok(match self.written.shape(id) {
            Shape::Epsilon | Shape::Look(_) | Shape::And(..) => false,
            Shape::Letter(class) => self.written.class(class).contains(symbol),
            Shape::Or(a, b) => {
                self.cross(a, first, old, symbol)? | self.cross(b, second(a), old, symbol)?
            }
            Shape::Concat(a, b) => {
                let through = self.cross(a, first, old, symbol)? && self.broadcast(b, second(a))?;
                through | self.cross(b, second(a), old, symbol)?
            }
            Shape::Optional(inner) => self.cross(inner, first, old, symbol)?,
            Shape::Star(inner) | Shape::Plus(inner) => {
                let round_ends = self.cross(inner, first, old, symbol)?;
                if round_ends {
                    self.broadcast(inner, first)?;
                }
                round_ends
            }
        })
    }
}
