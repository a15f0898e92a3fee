//! Derivatives that keep the order of branches, which decides where a match ends.
//!
//! A state is a list of partial derivatives, the preferred first, cut after the first that accepts.
//! Sorted unions lose that order, so the terms are kept here in a linked form, where what remains
//! of a term is one link and the rounds of the loops around it.

use rustc_hash::FxHashSet;
use xgrep_syntax::{ClassId, Repeat, Tree, View};

use crate::alphabet::start_places;
use crate::factor::MAX_DEPTH;
use crate::{Algebra, Expr, Lowering, Place, Places, Symbol, words};

type LinkId = u32;

enum Link {
    /// A class, which takes several steps when it is spelled in bytes.
    Read(Expr, LinkId),
    Look(Places, LinkId),
    /// Goes on where the look-around with this number has this value.
    Ask(u32, bool, LinkId),
    Branch(Box<[LinkId]>),
    /// Opens a loop that counts up to this many rounds.
    Enter {
        count: u32,
        ends_when_empty: bool,
        body: LinkId,
    },
    /// The end of a round.
    Round {
        repeat: Repeat,
        /// As in PCRE2, a round that reads nothing is the last.
        ends_when_empty: bool,
        body: LinkId,
        exit: LinkId,
    },
    /// An expression with operators, which prefers reading on to leaving.
    Longest(Expr, LinkId),
    /// One end of a wanted group.
    Pass(usize, LinkId),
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

impl Thread {
    fn rest_of(self, whole: Expr) -> Expr {
        if self.begun == Expr::NOTHING { whole } else { self.begun }
    }
}

/// How a thread came about, for those who follow where groups open and close.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The position of the thread that it derives from.
    pub thread: usize,
    /// The group ends passed on the way: `2i` opens the `i`th wanted group and `2i + 1` closes it.
    pub passed: Vec<usize>,
}

/// The outcome of one step.
#[derive(Default)]
pub struct Derived {
    /// The term that matches up to the place before the symbol.
    pub accepted: Option<u32>,
    /// What is left after the symbol.
    pub threads: Vec<Thread>,
    /// With [`Ordered::for_groups`]: one for each thread, then one for the accepted term.
    pub origins: Vec<Origin>,
}

/// Terms in order of preference.
pub struct Ordered {
    links: Vec<Link>,
    start: LinkId,
    /// The groups to follow through a match whose end is known.
    groups: Option<Vec<u32>>,
    /// Whether the term being linked has PCRE2's rule for empty rounds, or the `regex` crate's.
    loops_as_pcre2: bool,
    /// Whether a term may accept before a symbol, which cuts off the threads that are less preferred.
    accepts_anywhere: bool,
    /// A step ends once it has made more threads than this.
    most_threads: usize,
}

/// A thread on its way through the links that read nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Visit {
    thread: Thread,
    /// How many of the innermost loops that end when empty began their round at this place.
    empty_rounds: u32,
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
        let mut ordered = Ordered::empty(None);
        let starts = terms
            .map(|(number, tree)| {
                let accept = ordered.add(Link::Accept(number));
                if tree.has_operators() {
                    return ordered.add(Link::Longest(lowering.term(tree), accept));
                }
                ordered.loops_as_pcre2 = lowering.query.prefers_as_pcre2(tree);
                let first = ordered.link(lowering, tree, accept);
                ordered.add(Link::Look(start_places(lowering.query, tree), first))
            })
            .collect();
        ordered.start = ordered.add(Link::Branch(starts));
        ordered
    }

    /// Links one term so as to follow `groups`. It accepts only in a step without a symbol.
    pub fn for_groups(lowering: &mut Lowering, term: &Tree, groups: &[u32]) -> Ordered {
        let mut ordered = Ordered::empty(Some(groups.to_vec()));
        ordered.loops_as_pcre2 = lowering.query.prefers_as_pcre2(term);
        let accept = ordered.add(Link::Accept(0));
        ordered.start = ordered.link(lowering, term, accept);
        ordered
    }

    /// Like [`Ordered::for_groups`], but it accepts where [`Ordered::new`] does, so one run finds both
    /// a match and its groups. The term must have no operators.
    #[doc(hidden)]
    pub fn for_groups_and_end(lowering: &mut Lowering, term: &Tree, groups: &[u32]) -> Ordered {
        let mut ordered = Ordered::for_groups(lowering, term, groups);
        ordered.start = ordered.add(Link::Look(start_places(lowering.query, term), ordered.start));
        Ordered { accepts_anywhere: true, ..ordered }
    }

    fn empty(groups: Option<Vec<u32>>) -> Ordered {
        Ordered {
            links: Vec::new(),
            start: 0,
            accepts_anywhere: groups.is_none(),
            groups,
            loops_as_pcre2: false,
            most_threads: usize::MAX,
        }
    }

    /// Makes each step end as soon as it has more than `most` threads. They are then a prefix of
    /// those that it would have had.
    #[doc(hidden)]
    pub fn limit_threads(&mut self, most: usize) {
        self.most_threads = most;
    }

    /// The state before the first symbol of a match.
    pub fn start(&self) -> Thread {
        Thread { link: self.start, begun: Expr::NOTHING, rounds: 0 }
    }

    /// Reads `symbol` at `place`, or with none just looks whether a term accepts there. Terms with
    /// look-around need [`Lowering::with_oracle`], and this step within [`Algebra::asking`].
    pub fn derive(
        &self,
        algebra: &mut Algebra,
        threads: &[Thread],
        symbol: Option<Symbol>,
        place: Place,
    ) -> Derived {
        let mut derived = Derived::default();
        // Each link is visited once a step, which also ends loops whose rounds are empty.
        let mut visited = FxHashSet::default();
        let (mut pending, mut passed) = (Vec::new(), Vec::new());
        for (origin, &first) in threads.iter().enumerate() {
            pending.push((Visit { thread: first, empty_rounds: 0 }, 0));
            while let Some((mut visit, depth)) = pending.pop() {
                let thread = visit.thread;
                let kept = self.read(algebra, thread, symbol, place);
                let is_dead = match self.links[thread.link as usize] {
                    // Most branches of a long list end here, and need not be remembered.
                    Link::Read(..) => {
                        visit.empty_rounds = 0;
                        kept.is_none()
                    }
                    // The oracle is not asked about a branch that the symbol rules out.
                    Link::Ask(..) => self.is_ruled_out(algebra, thread, symbol, place),
                    _ => false,
                };
                if is_dead || !visited.insert(visit) {
                    continue;
                }
                passed.truncate(depth);
                if let Link::Pass(end, _) = self.links[thread.link as usize] {
                    passed.push(end);
                }
                derived.threads.extend(kept);
                if let Link::Accept(term) = self.links[thread.link as usize]
                    && (self.accepts_anywhere || symbol.is_none())
                {
                    derived.accepted = Some(term);
                }
                if self.groups.is_some() && (kept.is_some() || derived.accepted.is_some()) {
                    derived.origins.push(Origin { thread: origin, passed: passed.clone() });
                }
                if derived.accepted.is_some() || derived.threads.len() > self.most_threads {
                    return derived;
                }
                self.follow(algebra, visit, place, |link, rounds, empty_rounds| {
                    let thread = Thread { link, begun: Expr::NOTHING, rounds };
                    pending.push((Visit { thread, empty_rounds }, passed.len()));
                });
            }
        }
        derived
    }

    /// Whether a short look shows that no way on from `thread` reads `symbol` or accepts, whatever
    /// the look-arounds are.
    fn is_ruled_out(
        &self,
        algebra: &mut Algebra,
        thread: Thread,
        symbol: Option<Symbol>,
        place: Place,
    ) -> bool {
        /// Enough for the first digits of a range, and a bound on the work for each look-around.
        const MOST_LINKS: usize = 64;

        let mut pending = vec![thread.link];
        for _ in 0..MOST_LINKS {
            let Some(link) = pending.pop() else { return true };
            match self.links[link as usize] {
                Link::Read(..)
                    if self.read(algebra, Thread { link, ..thread }, symbol, place).is_none() => {}
                Link::Ask(.., next)
                | Link::Look(_, next)
                | Link::Pass(_, next)
                | Link::Enter { body: next, .. } => {
                    pending.push(next);
                }
                Link::Branch(ref links) if links.len() < MOST_LINKS => pending.extend(links),
                _ => return false,
            }
        }
        false
    }

    /// What is left of `thread` if its own link reads `symbol`.
    fn read(
        &self,
        algebra: &mut Algebra,
        thread: Thread,
        symbol: Option<Symbol>,
        place: Place,
    ) -> Option<Thread> {
        let (Link::Read(whole, next) | Link::Longest(whole, next)) =
            self.links[thread.link as usize]
        else {
            return None;
        };
        match algebra.derive(thread.rest_of(whole), symbol?, place) {
            Expr::NOTHING => None,
            Expr::EPSILON => Some(Thread { link: next, begun: Expr::NOTHING, ..thread }),
            begun => Some(Thread { begun, ..thread }),
        }
    }

    /// Gives `go` the links that `visit` reaches without reading, the preferred last, each with its
    /// rounds and its empty rounds.
    fn follow(
        &self,
        algebra: &mut Algebra,
        Visit { thread, empty_rounds: empty }: Visit,
        place: Place,
        mut go: impl FnMut(LinkId, u64, u32),
    ) {
        let rounds = thread.rounds;
        match self.links[thread.link as usize] {
            Link::Longest(whole, next)
                if algebra.is_nullable_here(thread.rest_of(whole), place) =>
            {
                go(next, rounds, empty)
            }
            Link::Look(places, next) if places.contains(place) => go(next, rounds, empty),
            Link::Ask(number, value, next) if algebra.answer(number) == value => {
                go(next, rounds, empty)
            }
            Link::Accept(_) | Link::Read(..) => {}
            Link::Longest(..) | Link::Look(..) | Link::Ask(..) => {}
            Link::Pass(_, next) => go(next, rounds, empty),
            Link::Branch(ref links) => links.iter().rev().for_each(|&link| go(link, rounds, empty)),
            Link::Enter { count, ends_when_empty, body } => {
                go(body, rounds.wrapping_mul(count.into()), empty + u32::from(ends_when_empty))
            }
            Link::Round { repeat, ends_when_empty, body, exit } => {
                let count = u64::from(counted_rounds(repeat));
                let done = rounds % count + 1;
                let was_empty = ends_when_empty && empty > 0;
                let outer = empty - u32::from(was_empty);
                let again = (done < count || (repeat.max.is_none() && !was_empty)).then(|| {
                    (body, rounds + u64::from(done < count), outer + u32::from(ends_when_empty))
                });
                let leave = (done >= repeat.min.into()).then_some((exit, rounds / count, outer));
                let ways = if repeat.greedy { [leave, again] } else { [again, leave] };
                ways.into_iter()
                    .flatten()
                    .for_each(|(link, rounds, empty)| go(link, rounds, empty));
            }
        }
    }

    fn add(&mut self, link: Link) -> LinkId {
        self.links.push(link);
        self.links.len() as LinkId - 1
    }

    /// The link that matches `tree` and goes on to `next`.
    fn link(&mut self, lowering: &mut Lowering, tree: &Tree, next: LinkId) -> LinkId {
        match tree.view() {
            View::LookAround(around) => match lowering.oracle_number(around) {
                Some(number) => self.add(Link::Ask(number, !around.negated, next)),
                None => panic!("ordered derivatives of look-around need an oracle"),
            },
            View::Class(class) => self.add(Link::Read(lowering.class(class), next)),
            View::Look(look) => self.add(Link::Look(Places::of_look(look), next)),
            View::Group(inner, number) => {
                let Some(wanted) = self.groups.iter().flatten().position(|&group| group == number)
                else {
                    return self.link(lowering, inner, next);
                };
                let close = self.add(Link::Pass(2 * wanted + 1, next));
                let body = self.link(lowering, inner, close);
                self.add(Link::Pass(2 * wanted, body))
            }
            View::Concat(parts) => {
                parts.iter().rev().fold(next, |next, part| self.link(lowering, part, next))
            }
            View::Or(branches) => {
                if let Some(mut words) = words::of_branches(branches, lowering.query.classes()) {
                    return self.link_trie(lowering, &mut words, 0, next);
                }
                let links =
                    branches.iter().map(|branch| self.link(lowering, branch, next)).collect();
                self.add(Link::Branch(links))
            }
            View::Repeat(_, Repeat { max: Some(0), .. }) => next,
            View::Repeat(inner, repeat) => {
                let round = self.add(Link::Accept(0));
                let body = self.link(lowering, inner, round);
                let ends_when_empty =
                    self.loops_as_pcre2 && repeat.max.is_none() && may_be_empty(inner);
                self.links[round as usize] =
                    Link::Round { repeat, ends_when_empty, body, exit: next };
                // As in the `regex` crate, an `r*` whose rounds may be empty is `(r+)?`.
                if repeat.min == 0 && repeat.max.is_none() && !may_be_empty(inner) {
                    return round;
                }
                let count = counted_rounds(repeat);
                let enter = self.add(Link::Enter { count, ends_when_empty, body });
                match (repeat.min, repeat.greedy) {
                    (0, true) => self.add(Link::Branch([enter, next].into())),
                    (0, false) => self.add(Link::Branch([next, enter].into())),
                    _ => enter,
                }
            }
            View::And(_) | View::Not { .. } => self.add(Link::Longest(lowering.tree(tree), next)),
        }
    }

    /// The link that matches the rest of any of `words`, which share their first `done` letters.
    fn link_trie(
        &mut self,
        lowering: &mut Lowering,
        words: &mut [Vec<ClassId>],
        done: usize,
        next: LinkId,
    ) -> LinkId {
        let mut links = Vec::new();
        // A word that ends here ranks between the longer ones before it and those after it.
        for run in words.chunk_by_mut(|one, other| one.len() > done && other.len() > done) {
            run.sort_by_key(|word| word.get(done).copied());
            for group in run.chunk_by_mut(|one, other| done < MAX_DEPTH && one[done] == other[done])
            {
                let (shared, rest) = match group {
                    [only] => (only.len(), next),
                    _ => (done + 1, self.link_trie(lowering, group, done + 1, next)),
                };
                let letters = group[0][done..shared].iter().rev();
                links.push(
                    letters.fold(rest, |rest, &class| {
                        self.add(Link::Read(lowering.class(class), rest))
                    }),
                );
            }
        }
        self.add(Link::Branch(links.into()))
    }
}

/// Whether it has a way to read nothing, be its assertions true or not.
fn may_be_empty(tree: &Tree) -> bool {
    match tree {
        Tree::Class(_) => false,
        Tree::Not { .. } => true,
        Tree::Or(branches) => branches.iter().any(may_be_empty),
        Tree::Repeat(_, repeat) if repeat.min == 0 => true,
        _ => tree.children().all(may_be_empty),
    }
}
