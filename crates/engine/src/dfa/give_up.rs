//! The give-up rule of a lazy DFA, as in RE2 and the `regex` crate: building a transition is slow,
//! so a DFA whose cache has a low hit rate should give way to a search that needs none.

/// Transitions that a DFA may build in a row before it must show that it reuses them.
const FIRST_TRANSITIONS: usize = 8192;

/// The DFA gave up before the end of the text.
#[derive(Debug)]
pub(crate) struct GaveUp;

/// Allows one new transition for every so many bytes of text.
#[derive(Clone, Copy)]
pub(crate) struct GiveUpRule {
    bytes_per_transition: usize,
    /// The remaining credit: searching a text adds its length, and each new transition spends some.
    bytes_to_spare: usize,
    has_given_up: bool,
}

impl GiveUpRule {
    /// For a DFA that has no fallback.
    pub(crate) const NEVER: GiveUpRule = GiveUpRule::new(0);

    /// Building a transition takes about as long as a fallback takes for 100 bytes.
    pub(crate) const USUAL: GiveUpRule = GiveUpRule::new(100);

    pub(crate) const fn new(bytes_per_transition: usize) -> GiveUpRule {
        let bytes_to_spare = FIRST_TRANSITIONS * bytes_per_transition;
        GiveUpRule { bytes_per_transition, bytes_to_spare, has_given_up: false }
    }

    /// Starts on a text of this length.
    #[inline(always)]
    pub(crate) fn begin(&mut self, length: usize) {
        let kept = self.bytes_to_spare.min(FIRST_TRANSITIONS * self.bytes_per_transition);
        (self.bytes_to_spare, self.has_given_up) = (kept.saturating_add(length), false);
    }

    /// Counts a new transition, and says whether the DFA may go on.
    pub(crate) fn count_transition(&mut self) -> bool {
        match self.bytes_to_spare.checked_sub(self.bytes_per_transition) {
            Some(left) => self.bytes_to_spare = left,
            None => self.has_given_up = true,
        }
        !self.has_given_up
    }

    /// Gives up at once, unless the rule is [`GiveUpRule::NEVER`].
    pub(crate) fn give_up(&mut self) {
        (self.bytes_to_spare, self.has_given_up) = (0, self.bytes_per_transition > 0);
    }

    #[inline(always)]
    pub(crate) fn has_given_up(&self) -> bool {
        self.has_given_up
    }
}
