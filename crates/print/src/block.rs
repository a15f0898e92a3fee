//! What a sink learns of one block's text while it formats the lines.

use xgrep_engine::lines::{Matcher, Replay};
use xgrep_searcher::{BlockFacts, Line, Out, Sink};

use crate::which::Searches;

/// It borrows the text, so it cannot outlive the block and be applied to another.
#[derive(Default)]
pub struct BlockState<'t> {
    pub(crate) facts: BlockFacts<'t>,
    /// Finds the groups of a multiline search's matches.
    pub(crate) replacing: Option<Replay<'t>>,
    pub(crate) attributing: Searches<'t>,
}

/// The result of formatting, which fails only if what it has to hold of a line does not fit in memory.
pub(crate) type Formatted<T> = Result<T, std::collections::TryReserveError>;

/// A sink that formats each line with what it has learnt of the line's block.
pub trait PutLine: Sink {
    /// Whether it writes anything for a line.
    fn prints_lines(&self) -> bool {
        true
    }

    /// Does the work of [`Sink::line`].
    fn put_line<'t>(
        &mut self,
        line: &Line<'t>,
        matcher: &mut Matcher,
        block: &mut BlockState<'t>,
        out: &mut Out<'_>,
    ) -> Formatted<u64>;
}

impl<'t> BlockState<'t> {
    pub(crate) fn new(facts: BlockFacts<'t>) -> BlockState<'t> {
        BlockState { facts, replacing: None, attributing: Searches::new(facts) }
    }
}

/// Writes `Sink::block`, which the search calls, and `Sink::line`, which has no block and cannot fail,
/// for a sink that is [`PutLine`].
macro_rules! lines_by_put_line {
    () => {
        fn block(
            &mut self,
            lines: &mut xgrep_searcher::BlockLines<'_>,
            matcher: &mut Matcher,
            out: &mut Out<'_>,
        ) -> Formatted<()> {
            let block = &mut BlockState::new(lines.facts());
            lines.format(self, out, |sink, line, out| sink.put_line(line, matcher, block, out))
        }

        fn line(&mut self, line: &Line<'_>, matcher: &mut Matcher, out: &mut Out<'_>) -> u64 {
            let matches = self.put_line(line, matcher, &mut BlockState::default(), out);
            matches.expect("there is memory for a line's matches")
        }
    };
}
pub(crate) use lines_by_put_line;
