//! The tagged DFA that finds capture groups (Laurikari, 2000). Its states are those of `forward`, and
//! each also says where its threads came from and which group ends they passed on the way.
//!
//! A run copies no capture slots. It only lists the steps that passed a group end or reordered the
//! threads, and then traces the winning thread back through that list.
//!
//! A state keeps only its most preferred threads, as in a beam search. Those are a prefix of all, so a
//! match that they find is the preferred one. If they find none, the beam is widened.

use std::hint::select_unpredictable;
use std::ops::Range;

use xgrep_algebra::{Direction, Expr, Kind, Ordered, Origin, Symbol, Thread};

use super::columns::Columns;
use super::lazy::{Key, Lazy, Transition};
use super::{CacheBudget, DEAD, MATCHED, State, Subject};
use crate::analysis::Analysed;
use crate::tuning::{Strategy, costs};

/// A state's flag: the step to it has origins that a trace must follow.
const TAGGED: u8 = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
struct GroupsKey {
    threads: Box<[Thread]>,
    before: Kind,
    /// One for each thread, or none if each kept its position and passed no group end.
    origins: Box<[Tag]>,
    /// That of the thread which accepted before the last symbol.
    accepted: Option<Tag>,
}

/// An [`Origin`] in the form that is quickest to follow.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Tag {
    thread: usize,
    /// The slots that it sets. Nearly all set at most two, so those are written without a loop, and
    /// the spare slot 0 stands for none.
    slots: [u32; 2],
    more_slots: Box<[u32]>,
}

impl Tag {
    fn of(origin: Origin) -> Tag {
        let mut slots = origin.passed.iter().map(|&end| end as u32 + 1);
        let first = [(); 2].map(|()| slots.next().unwrap_or(0));
        Tag { thread: origin.thread, slots: first, more_slots: slots.collect() }
    }

    /// Sets its slots to the position `at`, unless they have a later one, and gives its thread.
    #[inline(always)]
    fn follow(&self, at: usize, slots: &mut [usize]) -> usize {
        self.for_each_slot(|slot| slots[slot] = slots[slot].max(at + 1));
        self.thread
    }

    #[inline(always)]
    fn for_each_slot(&self, mut each: impl FnMut(usize)) {
        self.slots.iter().for_each(|&slot| each(slot as usize));
        self.more_slots.iter().for_each(|&slot| each(slot as usize));
    }
}

struct GroupsTerms {
    ordered: Ordered,
    /// Such a term takes its longest match, so a thread that accepts does not cut off the others.
    has_operators: bool,
    /// The most threads in a state, and whether a state in the cache has lost any to that.
    beam: usize,
    has_dropped_threads: bool,
    /// [`Strategy::OnePass`] is allowed, and no state so far has had two threads for a trace to choose from.
    is_one_pass: bool,
}

impl Key for GroupsKey {
    type Terms = GroupsTerms;
    type Input = Option<Symbol>;
    const FLAGS: u8 = MATCHED | DEAD | TAGGED;

    fn derive(&self, terms: &mut GroupsTerms, step: Transition<Option<Symbol>>) -> GroupsKey {
        let (place, before) = step.places(self.before);
        let Transition { input: symbol, algebra, .. } = step;
        terms.ordered.limit_threads(terms.beam);
        let mut derived = terms.ordered.derive(algebra, &self.threads, symbol, place);
        terms.has_dropped_threads |= derived.threads.len() > terms.beam;
        terms.is_one_pass &= derived.threads.len() <= 1;
        let mut accepted = derived.accepted.and_then(|_| derived.origins.pop());
        if terms.has_operators {
            accepted = terms.ordered.derive(algebra, &self.threads, None, place).origins.pop();
        }
        let mut origins = derived.origins.iter().enumerate();
        if origins.all(|(index, origin)| origin.thread == index && origin.passed.is_empty()) {
            derived.origins.clear();
        }
        GroupsKey {
            threads: derived.threads.into(),
            before,
            origins: derived.origins.into_iter().map(Tag::of).collect(),
            accepted: accepted.map(Tag::of),
        }
    }

    fn flags(&self) -> u8 {
        MATCHED * u8::from(self.accepted.is_some())
            + DEAD * u8::from(self.threads.is_empty())
            + TAGGED * u8::from(!self.origins.is_empty())
    }

    fn exprs(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.threads.iter_mut().map(|thread| &mut thread.begun)
    }

    fn heap_bytes(&self) -> usize {
        let origins = self.origins.iter().chain(&self.accepted);
        let origins = origins.map(|origin| size_of::<Tag>() + size_of_val(&*origin.more_slots));
        size_of_val(&*self.threads) + origins.sum::<usize>()
    }
}

/// The step from the position `at` to `state`.
#[derive(Clone, Copy)]
struct Taken {
    state: State,
    at: usize,
}

const NO_STEP: Taken = Taken { state: State::UNKNOWN, at: 0 };

/// A *slot* is one more than the offset of a group's start or end, and 0 until a thread passes it.
pub(crate) struct Groups {
    lazy: Lazy<GroupsKey>,
    /// Room for the tagged steps of a run. When it is full they are folded into `earlier`.
    steps: Box<[Taken]>,
    /// For each thread, its slots from before those steps. Empty if there was no fold.
    earlier: Vec<usize>,
    /// A spare slot, and those of the last match: two for each wanted group.
    slots: Box<[usize]>,
}

impl Groups {
    /// Follows the groups with the numbers `wanted` through matches of one term.
    pub(crate) fn new(
        analysed: &Analysed,
        term: usize,
        wanted: &[u32],
        budget: &CacheBudget,
    ) -> Groups {
        let (Analysed { alphabet, tuning, .. }, tree) = (analysed, analysed.tree(term));
        let has_operators = tree.has_operators();
        let link = if has_operators { Ordered::for_groups } else { Ordered::for_groups_and_end };
        let terms = analysed.lower_for_oracle(Direction::Forward, |lowering| GroupsTerms {
            ordered: link(lowering, tree, wanted),
            has_operators,
            beam: tuning.thresholds.first_beam,
            has_dropped_threads: false,
            is_one_pass: tuning.allows(Strategy::OnePass),
        });
        Groups {
            lazy: Lazy::new(terms, alphabet, Columns::of_symbols(alphabet), tuning, budget),
            steps: vec![NO_STEP; tuning.thresholds.tagged_steps].into(),
            earlier: Vec::new(),
            slots: vec![0; 1 + 2 * wanted.len()].into(),
        }
    }

    /// The slots of the last match.
    #[inline]
    pub(crate) fn slots(&self) -> &[usize] {
        &self.slots[1..]
    }

    /// The text between a group's two slots, if it took part.
    #[inline]
    pub(crate) fn span(slots: &[usize], index: usize) -> Option<Range<usize>> {
        let &[start, end] = slots.as_chunks().0.get(index)?;
        (0 < start && start <= end).then(|| start - 1..end - 1)
    }

    /// Whether [`Groups::run`] alone finds the preferred match, as far as is known so far.
    #[inline]
    pub(crate) fn finds_ends(&self) -> bool {
        !self.lazy.terms.has_operators && !self.lazy.terms.has_dropped_threads
    }

    /// Works out the slots of the match at `span`.
    #[inline(never)]
    pub(crate) fn resolve(&mut self, subject: &mut Subject, span: Range<usize>) {
        while self.run(subject, span.clone()).0 != Some(span.end) {
            let terms = &mut self.lazy.terms;
            if !std::mem::take(&mut terms.has_dropped_threads) {
                return self.slots.fill(0);
            }
            log::trace!("groups: a wider beam, because the match was outside it");
            terms.beam = terms.beam.saturating_mul(costs::BEAM_GROWTH);
            self.lazy.clear(&mut []);
        }
    }

    /// The end of the preferred match that starts with `within` and ends in it, and how far the run
    /// came. Fills the slots.
    #[inline]
    pub(crate) fn run(
        &mut self,
        subject: &mut Subject,
        within: Range<usize>,
    ) -> (Option<usize>, usize) {
        let (text, mut at) =
            (&subject.text[..within.end.min(subject.end)], within.start.min(subject.end));
        let before = self.lazy.columns.kind_before(&self.lazy.alphabet, subject.text, at);
        let mut state = self.lazy.start(before as usize, |terms| {
            let threads = [terms.ordered.start()].into();
            GroupsKey { threads, before, origins: [].into(), accepted: None }
        });
        let (mut count, mut accepting, mut end) = (0, NO_STEP, None);
        self.earlier.clear();
        loop {
            let mut now = Taken { state, at };
            // SAFETY: `state` is the start state or the result of the last step.
            count += unsafe {
                list_steps(&self.lazy, text, &mut now, &mut accepting, &mut self.steps[count..])
            };
            Taken { state, at } = now;
            let (symbol, length) = self.lazy.columns.learn(&self.lazy.alphabet, **subject, at);
            let built = self.lazy.built_step(state, symbol, subject.ask(at));
            // Clearing the cache would invalidate the listed steps, so they are folded first.
            let must_clear = built.is_none() && self.lazy.is_full();
            if must_clear || count == self.steps.len() {
                end = self.accept(accepting, count).or(end);
                self.fold(state, count);
                (count, accepting) = (0, NO_STEP);
            }
            if must_clear {
                self.lazy.clear(std::slice::from_mut(&mut state));
            }
            let ask = subject.ask(at);
            state = built.unwrap_or_else(|| self.lazy.step_keeping(state, symbol, ask));
            if state.has(MATCHED) {
                accepting = Taken { state, at };
            }
            if state.has(DEAD) || at >= text.len() {
                return (self.accept(accepting, count).or(end), at);
            }
            self.steps[count] = Taken { state, at };
            (count, at) = (count + usize::from(state.has(TAGGED)), at + length);
        }
    }

    /// Fills the slots for the match that `accepting` ends, if it is a step, and gives that end.
    #[inline(always)]
    fn accept(&mut self, accepting: Taken, count: usize) -> Option<usize> {
        (accepting.state != State::UNKNOWN).then_some(())?;
        let origin = self.lazy.table.key(accepting.state).accepted.as_ref()?;
        let later = self.steps[..count].iter().rev().take_while(|step| step.at >= accepting.at);
        let steps = &self.steps[..count - later.count()];
        self.slots.fill(0);
        let slots = &mut *self.slots;
        if self.lazy.terms.is_one_pass && self.earlier.is_empty() {
            // In the order of the text, no slot has to be read.
            for step in steps {
                let tag = &self.lazy.table.key(step.state).origins[0];
                tag.for_each_slot(|slot| slots[slot] = step.at + 1);
            }
            origin.for_each_slot(|slot| slots[slot] = accepting.at + 1);
        } else {
            trace(&self.lazy, steps, &self.earlier, origin.follow(accepting.at, slots), slots);
        }
        Some(accepting.at)
    }

    /// Makes `earlier` the slots of each thread of `state`, which the first `count` steps lead to.
    #[cold]
    fn fold(&mut self, state: State, count: usize) {
        let width = self.slots.len();
        let mut all = vec![0; width * self.lazy.table.key(state).threads.len()];
        for (thread, slots) in all.chunks_mut(width).enumerate() {
            trace(&self.lazy, &self.steps[..count], &self.earlier, thread, slots);
        }
        self.earlier = all;
    }
}

/// Moves `now` through the steps that are built and leave a thread alive, while `steps` has room for
/// those that are tagged. Gives their number.
///
/// # Safety
/// That of [`Lazy::table_step`], for the state of `now`.
#[inline(always)]
unsafe fn list_steps(
    lazy: &Lazy<GroupsKey>,
    text: &[u8],
    now: &mut Taken,
    accepting: &mut Taken,
    steps: &mut [Taken],
) -> usize {
    let mut count = 0;
    while now.at < text.len() && count < steps.len() {
        // SAFETY: the state is the caller's, or the result of the last step.
        let (state, length) = unsafe { lazy.table_step(now.state, text, now.at) };
        // On this branch the next step need not wait for this one's load.
        if state == now.state && !state.has(GroupsKey::FLAGS) {
            now.at += length;
            continue;
        }
        if state.has(DEAD) {
            break;
        }
        let step = Taken { state, at: now.at };
        steps[count] = step;
        count += usize::from(state.has(TAGGED));
        *accepting = select_unpredictable(state.has(MATCHED), step, *accepting);
        *now = Taken { state, at: now.at + length };
    }
    count
}

/// Adds to `slots` what `thread` has passed in `steps` and before them. The latest offset counts.
#[inline(always)]
fn trace(
    lazy: &Lazy<GroupsKey>,
    steps: &[Taken],
    earlier: &[usize],
    mut thread: usize,
    slots: &mut [usize],
) {
    for step in steps.iter().rev() {
        thread = lazy.table.key(step.state).origins[thread].follow(step.at, slots);
    }
    let earlier = earlier.get(thread * slots.len()..).unwrap_or_default();
    slots.iter_mut().zip(earlier).for_each(|(slot, &earlier)| *slot = earlier.max(*slot));
}
