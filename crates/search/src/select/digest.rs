//! All the work on a block that does not depend on earlier blocks.

use std::io;
use std::path::Path;

use xgrep_engine::lines::count_terminators;

use super::{Ending, Request, Selection, Selector, Verdict};
use crate::config::{Config, Context, Demand, Observer};
use crate::input::{BinaryRule, Block, Buffer, Nul};

/// Below this many bytes for each selected line, one search of the block for NUL is faster than one
/// of each line.
const BYTES_FOR_A_LONE_LINE: usize = 512;

/// The settings that apply to one input.
#[derive(Clone, Copy)]
pub(crate) struct InputSettings<'a> {
    pub(crate) config: &'a Config,
    pub(crate) demand: Demand,
    pub(crate) binary: BinaryRule,
    pub(crate) observer: Option<&'a dyn Observer>,
    /// Whether the sink or the observer needs line numbers.
    pub(crate) counts_lines: bool,
}

impl InputSettings<'_> {
    /// Whether selected lines have to be located, and not just counted.
    fn locates_lines(&self) -> bool {
        self.demand.detail.reports_lines()
            || self.config.stop_on_nonmatch
            || self.binary == BinaryRule::SkipReported
    }
}

/// What is known of a block without its text.
pub(crate) struct Digest {
    /// Its length, less what a NUL byte makes the search skip.
    pub(crate) length: usize,
    /// Its terminators, if later blocks need line numbers.
    pub(crate) terminators: u64,
    /// What it adds to the input's count and selected lines, if there is no limit.
    pub(crate) count: u64,
    pub(crate) lines: u64,
    /// Nothing after its last selected line may be selected.
    pub(crate) reaches_limit: bool,
    pub(crate) verdict: Option<Verdict>,
    /// Its first NUL byte, under a rule that looks at every line.
    pub(crate) nul: Option<Nul>,
    /// Under a rule that looks at reported lines, whether one of those may hold a NUL byte.
    pub(crate) may_report_nul: bool,
    /// The offset that the observer asked about, and the terminators before it.
    pub(crate) observed: Option<(usize, u64)>,
    /// Whether this is all that the rest of the search needs of the block.
    pub(crate) suffices: bool,
    pub(crate) end: Option<io::Result<()>>,
    pub(crate) stdin_position: Option<u64>,
}

/// Fills `selection`. Its places are in the selector's decided text, or else in the block.
pub(crate) fn select_block(
    selector: &mut dyn Selector,
    block: &mut Block,
    buffer: &mut Buffer,
    (path, settings): (&Path, &InputSettings<'_>),
    selection: &mut Selection,
) -> Digest {
    let InputSettings { config, binary, observer, counts_lines, .. } = *settings;
    let nul = block.screen(binary, config.terminator, buffer);
    let skipped = nul.filter(|_| binary.skips());
    let seen = block.text(buffer);
    let read = &seen[..skipped.map_or(seen.len() - block.lookahead, |nul| nul.binary_from)];
    let ending = match (&block.end, skipped) {
        (None, None) => Ending::GoesOn,
        (Some(Ok(())), None) => Ending::Complete,
        _ => Ending::CutShort,
    };
    selection.clear();
    selector.select(read, Request { locates: settings.locates_lines(), ending, seen }, selection);
    if let (Some(inquiry), None) = (&config.inquiry, nul) {
        inquiry.see_lines(path, read, selection.count > 0);
    }

    let text = selector.decided_text().unwrap_or(read);
    let observed = observer.and_then(|observer| observer.lines(path, text, selection.count > 0));
    let observed =
        observed.and_then(|at| Some((at, count_terminators(text.get(..at)?, config.terminator))));
    let unselected_matter = config.context != Context::NONE || config.stop_on_nonmatch;
    let suffices = !settings.locates_lines() || (selection.ranges.is_empty() && !unselected_matter);
    let has_nul = |text: &[u8]| memchr::memchr(0, text).is_some();
    let may_report_nul = binary.checks_reported_lines()
        && !suffices
        && if unselected_matter || selection.ranges.len() * BYTES_FOR_A_LONE_LINE > text.len() {
            has_nul(text)
        } else {
            selection.ranges.iter().any(|range| has_nul(&text[range.clone()]))
        };
    let needs_numbers = counts_lines && ending == Ending::GoesOn;
    let terminators = if needs_numbers { count_terminators(text, config.terminator) } else { 0 };
    let (length, after_read) = (text.len(), |nul: Nul| nul.at - read.len());
    let nul = skipped.map(|nul| Nul { at: length + after_read(nul), binary_from: length }).or(nul);
    if block.shrunk_to().is_some() {
        block.read_instead(buffer);
        return select_block(selector, block, buffer, (path, settings), selection);
    }
    let Selection { count, lines, reaches_limit, verdict, .. } = *selection;
    let (end, stdin_position) = (block.end.take(), block.stdin_position);
    Digest {
        length,
        terminators,
        count,
        lines,
        reaches_limit,
        verdict,
        nul,
        may_report_nul,
        observed,
        suffices,
        end,
        stdin_position,
    }
}
