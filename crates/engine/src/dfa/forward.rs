//! The DFA that finds where matches end, with leftmost-first semantics. A state is a list of
//! Antimirov's partial derivatives in priority order, like the threads of a Pike VM.
//!
//! An unanchored run starts a new thread at each position, with the lowest priority, until one
//! accepts. RE2 then runs backwards to find the start. Here a state also knows which threads began
//! at the *origin*, the last position where none was alive. If one of those accepts, the origin is
//! the start, and no backward run is needed.

use xgrep_algebra::{Direction, Expr, Kind, Ordered, Symbol, Thread};
use xgrep_syntax::Tree;

use super::columns::Columns;
use super::lazy::{Key, Lazy, Transition};
use super::{CacheBudget, DEAD, MATCHED, State, Subject};
use crate::analysis::Analysed;
use crate::tuning::costs;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ForwardKey {
    threads: Box<[Thread]>,
    before: Kind,
    /// The term whose match ended before the last symbol.
    pub(super) accepted: Option<u32>,
    /// A new thread starts at the next place.
    restarts: bool,
    /// How many threads began at the origin. They come first.
    from_origin: u32,
    /// The thread that accepted began at the origin.
    pub(super) accepted_from_origin: bool,
}

impl Key for ForwardKey {
    type Terms = Ordered;
    type Input = Option<Symbol>;
    const TRANSITION_COST: usize = costs::UNANCHORED_TRANSITION;

    fn derive(&self, ordered: &mut Ordered, step: Transition<Option<Symbol>>) -> ForwardKey {
        let (place, before) = step.places(self.before);
        let Transition { input: symbol, algebra, .. } = step;
        let fresh = self.restarts.then(|| ordered.start());
        let threads: Vec<Thread> = self.threads.iter().copied().chain(fresh).collect();
        // With no thread under way, this place is the origin.
        let from_origin =
            if self.threads.is_empty() { threads.len() } else { self.from_origin as usize };
        let all = ordered.derive(algebra, &threads, symbol, place);
        // Threads are derived in order, so those from the origin alone give a prefix of `all`.
        let oldest = (from_origin < threads.len())
            .then(|| ordered.derive(algebra, &threads[..from_origin], symbol, place));
        let oldest = oldest.as_ref().unwrap_or(&all);
        debug_assert!(all.threads.starts_with(&oldest.threads));
        ForwardKey {
            restarts: self.restarts && all.accepted.is_none(),
            from_origin: oldest.threads.len() as u32,
            accepted_from_origin: oldest.accepted.is_some(),
            accepted: all.accepted,
            threads: all.threads.into(),
            before,
        }
    }

    fn flags(&self) -> u8 {
        MATCHED * u8::from(self.accepted.is_some()) + DEAD * u8::from(self.threads.is_empty())
    }

    fn exprs(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.threads.iter_mut().map(|thread| &mut thread.begun)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&*self.threads)
    }
}

pub(crate) struct ForwardDfa {
    pub(super) lazy: Lazy<ForwardKey>,
}

impl ForwardDfa {
    /// Each of `terms` comes with the number that its matches carry.
    pub(crate) fn new<'t>(
        analysed: &Analysed,
        terms: impl Iterator<Item = (u32, &'t Tree)>,
        budget: &CacheBudget,
    ) -> ForwardDfa {
        let Analysed { alphabet, tuning, .. } = analysed;
        let terms = analysed.lower_for_oracle(Direction::Forward, |it| Ordered::new(it, terms));
        ForwardDfa {
            lazy: Lazy::new(terms, alphabet, Columns::of_symbols(alphabet), tuning, budget),
        }
    }

    /// Starts on a text of this length.
    #[inline(always)]
    pub(crate) fn begin(&mut self, length: usize) {
        self.lazy.begin(length);
    }

    /// The state of a run for the match that starts at `at`, or with `restarts` for the leftmost match
    /// from there on.
    #[inline(always)]
    pub(crate) fn start(&mut self, subject: &mut Subject, at: usize, restarts: bool) -> State {
        let before = self.lazy.columns.kind_before(&self.lazy.alphabet, subject.text, at);
        self.lazy.start(2 * before as usize + usize::from(restarts), |ordered| ForwardKey {
            threads: (!restarts).then(|| ordered.start()).into_iter().collect(),
            before,
            accepted: None,
            restarts,
            from_origin: u32::from(!restarts),
            accepted_from_origin: false,
        })
    }

    /// See [`Haystack::read`](super::Haystack::read).
    #[inline]
    pub(crate) fn read(&self, subject: &mut Subject, at: usize) -> (Option<Symbol>, usize) {
        subject.read(&self.lazy.alphabet, at)
    }

    /// The transition by `symbol`, which is at `at`. Other states stay valid.
    #[inline]
    pub(crate) fn step(
        &mut self,
        from: State,
        symbol: Option<Symbol>,
        subject: &mut Subject,
        at: usize,
    ) -> State {
        self.lazy.step_keeping(from, symbol, subject.ask(at))
    }

    /// See [`Lazy::make_room`].
    pub(crate) fn make_room(&mut self, live: &mut [State]) {
        self.lazy.make_room(live);
    }

    pub(crate) fn threads(&self, state: State) -> &[Thread] {
        &self.lazy.table.key(state).threads
    }
}
