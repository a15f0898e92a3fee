//! A DFA pays only if it reuses its transitions, so it may build only so many for what it reads.

/// Transitions that a DFA may build in a row before it must show that it reuses them.
pub(crate) const FULL_CREDIT: usize = 8192;

/// Building a transition takes about as long as a fallback takes for this many bytes.
const BYTES_PER_TRANSITION: usize = 100;

/// The credit ran out before the end of the text.
#[derive(Debug)]
pub(crate) struct GaveUp;

/// The credit for reading `length` more bytes.
pub(crate) fn renewed_credit(left: usize, length: usize) -> usize {
    left.min(FULL_CREDIT) + length.div_ceil(BYTES_PER_TRANSITION)
}

/// What is left of `credit` after a step that shows that the DFA does not pay: nothing, unless it
/// was set near `usize::MAX` because nothing can stand in.
pub(crate) fn spent(credit: usize) -> usize {
    if credit > usize::MAX / 2 { credit } else { 0 }
}
