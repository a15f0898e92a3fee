//! What a sink learns of one block's text while it formats the lines.

use xgrep_engine::lines::Replay;
use xgrep_searcher::BlockFacts;

use crate::which::Searches;

/// It borrows the text, so it cannot outlive the block and be applied to another.
#[derive(Default)]
pub(crate) struct BlockState<'t> {
    /// Finds the groups of a multiline search's matches.
    pub(crate) replacing: Option<Replay<'t>>,
    pub(crate) attributing: Searches<'t>,
}

impl<'t> BlockState<'t> {
    pub(crate) fn new(facts: BlockFacts<'t>) -> BlockState<'t> {
        BlockState { replacing: None, attributing: Searches::new(facts) }
    }
}

/// The result of formatting, which fails only if what it has to hold of a line does not fit in memory.
pub(crate) type Formatted<T> = Result<T, std::collections::TryReserveError>;

/// For [`Sink::line`](xgrep_searcher::Sink::line), which cannot fail. The search itself calls
/// `Sink::block`, and reports the error.
pub(crate) fn or_panic(matches: Formatted<u64>) -> u64 {
    matches.expect("there is memory for a line's matches")
}
