//! Derivatives that keep the order of branches, which decides where a match ends.
//!
//! A state is a list of partial derivatives, the preferred first, cut after the first that accepts.
//! Sorted unions lose that order, so the terms are kept here in a linked form, where what remains
//! of a term is one link and the rounds of the loops around it.

use rustc_hash::FxHashSet;
use xgrep_syntax::{Repeat, Tree};

use crate::alphabet::start_places;
use crate::{Algebra, Expr, Lowering, Place, Places, Symbol};

type LinkId = u32;

enum Link {
    /// A class, which takes several steps when it is spelled in bytes.
    Read(Expr, LinkId),
    Look(Places, LinkId),
    Branch(Box<[LinkId]>),
    /// Opens a loop that counts up to this many rounds.
    Enter(u32, LinkId),
    /// The end of a round.
    Round {
        repeat: Repeat,
        body: LinkId,
        exit: LinkId,
    },
    /// A whole term with operators, which goes on after it accepts.
    Longest(Expr, u32),
    Accept(u32),
}

/// One partial derivative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    link: LinkId,
    /// What is left of the link's expression, once it has been begun; `∅` before that.
    pub begun: Expr,
    /// The current round of each open loop, as digits, the innermost lowest. The size limit bounds it.
    rounds: u64,
}

/// Terms in order of preference.
pub struct Ordered {
    links: Vec<Link>,
    start: LinkId,
}

fn counted_rounds(repeat: Repeat) -> u32 {
    repeat.max.unwrap_or(repeat.min).max(1)
}

impl Ordered {
    /// Links `terms`, each with the number to report when it matches. `lowering` must go forward.
    pub fn new<'a>(
        lowering: &mut Lowering,
        terms: impl Iterator<Item = (u32, &'a Tree)>,
    ) -> Ordered {
        let mut ordered = Ordered { links: Vec::new(), start: 0 };
        let starts = terms
            .map(|(number, tree)| {
                if tree.has_operators() {
                    return ordered.add(Link::Longest(lowering.term(tree), number));
                }
                let accept = ordered.add(Link::Accept(number));
                let first = ordered.link(lowering, tree, accept);
                ordered.add(Link::Look(start_places(lowering.query, tree), first))
            })
            .collect();
        ordered.start = ordered.add(Link::Branch(starts));
        ordered
    }

    /// The state before the first symbol of a match.
    pub fn start(&self) -> Thread {
        Thread { link: self.start, begun: Expr::NOTHING, rounds: 0 }
    }

    /// The term that accepts at `place`, if one does, and what is left after reading `symbol` there.
    pub fn derive(
        &self,
        algebra: &mut Algebra,
        threads: &[Thread],
        symbol: Option<Symbol>,
        place: Place,
    ) -> (Option<u32>, Vec<Thread>) {
        let derive = |algebra: &mut Algebra, expr| {
            symbol.map_or(Expr::NOTHING, |symbol| algebra.derive(expr, symbol, place))
        };
        let mut rest = Vec::new();
        // Each link is visited once a step, which also ends loops whose rounds are empty.
        let mut visited = FxHashSet::default();
        let mut pending: Vec<Thread> = threads.iter().rev().copied().collect();
        while let Some(thread) = pending.pop() {
            if !visited.insert(thread) {
                continue;
            }
            let at = |link, rounds| Thread { link, begun: Expr::NOTHING, rounds };
            let current = |whole| if thread.begun == Expr::NOTHING { whole } else { thread.begun };
            match self.links[thread.link as usize] {
                Link::Accept(term) => return (Some(term), rest),
                Link::Read(class, next) => match derive(algebra, current(class)) {
                    Expr::NOTHING => {}
                    Expr::EPSILON => rest.push(at(next, thread.rounds)),
                    begun => rest.push(Thread { begun, ..thread }),
                },
                Link::Longest(whole, term) => {
                    let begun = derive(algebra, current(whole));
                    rest.extend((begun != Expr::NOTHING).then_some(Thread { begun, ..thread }));
                    if algebra.nullable(current(whole)).contains(place) {
                        return (Some(term), rest);
                    }
                }
                Link::Look(places, next) => {
                    pending.extend(places.contains(place).then(|| at(next, thread.rounds)))
                }
                Link::Branch(ref links) => {
                    pending.extend(links.iter().rev().map(|&link| at(link, thread.rounds)))
                }
                Link::Enter(count, next) => {
                    pending.push(at(next, thread.rounds.wrapping_mul(count.into())))
                }
                Link::Round { repeat, body, exit } => {
                    let count = u64::from(counted_rounds(repeat));
                    let done = thread.rounds % count + 1;
                    let again = (done < count || repeat.max.is_none())
                        .then(|| at(body, thread.rounds + u64::from(done < count)));
                    let leave =
                        (done >= repeat.min.into()).then(|| at(exit, thread.rounds / count));
                    let last_first = if repeat.greedy { [leave, again] } else { [again, leave] };
                    pending.extend(last_first.into_iter().flatten());
                }
            }
        }
        (None, rest)
    }

    fn add(&mut self, link: Link) -> LinkId {
        self.links.push(link);
        self.links.len() as LinkId - 1
    }

    /// The link that matches the plain `tree` and goes on to `next`.
    fn link(&mut self, lowering: &mut Lowering, tree: &Tree, next: LinkId) -> LinkId {
        match tree {
            Tree::Class(class) => self.add(Link::Read(lowering.class(*class), next)),
            Tree::Look(look) => self.add(Link::Look(Places::of_look(*look), next)),
            Tree::Group(inner, _) => self.link(lowering, inner, next),
            Tree::Concat(parts) => {
                parts.iter().rev().fold(next, |next, part| self.link(lowering, part, next))
            }
            Tree::Or(branches) => {
                let links =
                    branches.iter().map(|branch| self.link(lowering, branch, next)).collect();
                self.add(Link::Branch(links))
            }
            Tree::Repeat(_, Repeat { max: Some(0), .. }) => next,
            Tree::Repeat(inner, repeat) => {
                let round = self.add(Link::Accept(0));
                let body = self.link(lowering, inner, round);
                self.links[round as usize] = Link::Round { repeat: *repeat, body, exit: next };
                // As in the `regex` crate, an `r*` whose rounds may be empty is `(r+)?`.
                if repeat.min == 0 && repeat.max.is_none() && !may_be_empty(inner) {
                    return round;
                }
                let enter = self.add(Link::Enter(counted_rounds(*repeat), body));
                match (repeat.min, repeat.greedy) {
                    (0, true) => self.add(Link::Branch([enter, next].into())),
                    (0, false) => self.add(Link::Branch([next, enter].into())),
                    _ => enter,
                }
            }
            Tree::And(_) | Tree::Not { .. } => unreachable!("a term with operators is one link"),
        }
    }
}

/// Whether it has a way to read nothing, be its assertions true or not.
fn may_be_empty(tree: &Tree) -> bool {
    match tree {
        Tree::Class(_) => false,
        Tree::Or(branches) => branches.iter().any(may_be_empty),
        Tree::Repeat(_, repeat) if repeat.min == 0 => true,
        _ => tree.children().all(may_be_empty),
    }
}
