//! All the work on a block that does not depend on earlier blocks.

use std::io;
use std::path::Path;

use xgrep_engine::lines::count_terminators;

use super::passes::{Found, Passes, pieces};
use super::{Ending, Request, Selection, Selector, Shape, Structure, Verdict};
use crate::config::{Config, Context, Demand, FunctionContext, Observer, Parser, Time};
use crate::input::{BinaryRule, Block, Buffer, Nul};
use crate::system::memory;

/// The pieces in a block. Each has to stay in a core's second-level cache, beside the automata.
const PIECES_IN_BLOCK: usize = 4;

/// The settings that apply to one input.
#[derive(Clone, Copy)]
pub(crate) struct InputSettings<'a> {
    pub(crate) config: &'a Config,
    pub(crate) demand: Demand,
    pub(crate) binary: BinaryRule,
    pub(crate) observer: Option<&'a dyn Observer>,
    /// Whether the sink or the observer needs line numbers.
    pub(crate) counts_lines: bool,
    /// Whether each reported line must come with the time of its entry.
    pub(crate) needs_times: bool,
    pub(crate) shape: Shape,
    /// If it is searched as code. It then is a single block.
    pub(crate) parser: Option<&'a dyn Parser>,
    /// See the fields of [`ByCode`](crate::config::ByCode).
    pub(crate) limits_starts: bool,
    pub(crate) function_context: FunctionContext,
}

impl InputSettings<'_> {
    /// Whether selected lines have to be located, and not just counted.
    pub(super) fn locates_lines(&self) -> bool {
        self.demand.detail.reports_lines()
            || self.config.stop_on_nonmatch
            || self.binary == BinaryRule::SkipReported
    }

    /// Whether a line that is not selected can be reported too, or end the search.
    pub(crate) fn reports_unselected(&self) -> bool {
        self.config.context != Context::NONE
            || self.function_context != FunctionContext::None
            || self.config.stop_on_nonmatch
    }

    /// Whether the reported lines form stretches, with separators between them.
    pub(crate) fn has_context(&self) -> bool {
        self.config.context != Context::NONE || self.function_context == FunctionContext::Whole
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
    /// See the fields of [`Selection`].
    pub(crate) starts_record: bool,
    pub(crate) has_needed_terms: bool,
    pub(crate) in_window: Option<Time>,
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
    let InputSettings { config, binary, counts_lines, .. } = *settings;
    let mut nul = block.screen(binary, config.terminator, buffer);
    let mut skipped = nul.filter(|_| binary.skips());
    let seen = block.text(buffer);
    let mut read = &seen[..skipped.map_or(seen.len() - block.lookahead, |nul| nul.binary_from)];
    let ending = match (&block.end, skipped) {
        (None, None) => Ending::GoesOn,
        (Some(Ok(())), None) => Ending::Complete,
        _ => Ending::CutShort,
    };
    selection.clear();
    let (is_by_line, locates) = (selector.is_by_line(), settings.locates_lines());
    let mut passes = Passes {
        path,
        settings,
        numbers_lines: is_by_line && settings.demand.line_numbers && !settings.reports_unselected(),
        counts_all: counts_lines && ending == Ending::GoesOn,
        found: Found::default(),
    };
    let size = config.sizes.block.div_ceil(PIECES_IN_BLOCK);
    let long_line = if is_by_line { block.long_line.clone() } else { 0..0 };
    let (mut done, structure) = (None, Structure::new(read, settings));
    for mut piece in pieces(read, size, long_line, config.terminator) {
        if done >= Some(piece.range.end) {
            continue;
        }
        piece.range = done.unwrap_or(0)..selector.piece_end(read, piece.range.end);
        done = Some(piece.range.end);
        let (from, is_one_line) = (piece.range.start, piece.is_long_line);
        let (inherited, times, all) = (&block.inherited, block.times.as_ref(), from..seen.len());
        let (searched, structure) = (std::slice::from_ref(&all), &structure);
        let request = Request {
            locates,
            ending,
            seen,
            inherited,
            from,
            is_one_line,
            searched,
            times,
            structure,
        };
        if selector.select(&read[..piece.range.end], request, selection).is_err() {
            // The input ends with the pieces before this one.
            passes.drop_untaken(selection);
            (read, nul, skipped) = (&read[..from], None, None);
            block.end = Some(Err(memory::exhausted()));
            break;
        }
        if let (Some(inquiry), None) = (&config.inquiry, nul) {
            inquiry.see_lines(path, &read[piece.range.clone()], selection.has_selected_since(0));
        }
        let text = selector.decided_text().inspect(|text| piece.range = 0..text.len());
        passes.take(text.unwrap_or(read), &piece, selection);
        if done == Some(read.len()) {
            break;
        }
    }

    structure.pass_on(settings.function_context, selection);

    let text = selector.decided_text().unwrap_or(read);
    let Found { terminators, may_report_nul, observed, .. } = passes.found;
    let observed = observed.map(|at| (at, count_terminators(&text[..at], config.terminator)));
    let suffices = !locates || (selection.ranges.is_empty() && !settings.reports_unselected());
    let (length, after_read) = (text.len(), |nul: Nul| nul.at - read.len());
    let nul = skipped.map(|nul| Nul { at: length + after_read(nul), binary_from: length }).or(nul);
    let Selection { count, lines, reaches_limit, verdict, starts_record, in_window, .. } =
        *selection;
    let (end, stdin_position) = (block.end.take(), block.stdin_position);
    Digest {
        length,
        terminators,
        count,
        lines,
        reaches_limit,
        verdict,
        starts_record,
        has_needed_terms: selection.has_needed_terms,
        in_window,
        nul,
        may_report_nul,
        observed,
        suffices,
        end,
        stdin_position,
    }
}
