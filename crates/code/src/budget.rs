//! The bound on backtracking.
//!
//! Some constructs can only be tried: `<` may open a JSX element or type arguments, and a quote may never
//! be closed. A text made of failing attempts would take quadratic time, so every step back is paid for.

/// How many more bytes may be read a second time.
pub(crate) struct Budget(usize);

impl Budget {
    const PASSES_OVER_THE_TEXT: usize = 16;
    /// Lets a small text backtrack freely, however broken it is.
    const FLOOR: usize = 1 << 16;

    pub(crate) fn for_text(text: &[u8]) -> Budget {
        Budget(text.len().saturating_mul(Self::PASSES_OVER_THE_TEXT).saturating_add(Self::FLOOR))
    }

    /// Moves `at` back to `to`, if that can be paid for. If not, the caller has to go on from `at`.
    pub(crate) fn rewind(&mut self, at: &mut usize, to: usize) -> bool {
        let Some(left) = self.0.checked_sub(at.saturating_sub(to)) else { return false };
        self.0 = left;
        *at = to;
        true
    }
}
