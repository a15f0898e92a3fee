//! One thread's search of one input, from opening it to its outcome.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use xgrep_engine::lines::Program;

use crate::buffer::{Block, Buffer, Cuts};
use crate::feed::Feed;
use crate::gather::Gather;
use crate::outlet::Batch;
use crate::progress::Progress;
use crate::scan::{Digest, Rules};
use crate::share::Sharing;
use crate::source::{Filled, Input, Origin, Reader, Source};
use crate::stages::Stages;
use crate::{Binary, Config, Detail, Flush, Out, Outcome, Scope, Sink, multiline, scope};

/// What all threads of a search have in common.
pub(crate) struct Team<'a, S> {
    pub(crate) program: &'a Program,
    pub(crate) config: &'a Config,
    pub(crate) sink: &'a S,
    /// Set when the whole search is to end.
    pub(crate) halt: &'a AtomicBool,
    /// Whether the search has just one input.
    pub(crate) alone: bool,
    /// The workers that help with a large input. Whoever holds the lock has their help.
    pub(crate) helpers: Mutex<Vec<Worker<S>>>,
}

impl<S> Team<'_, S> {
    pub(crate) fn is_halted(&self) -> bool {
        self.halt.load(Ordering::Relaxed)
    }
}

/// What a thread keeps from one input to the next, so that a small file costs no allocation.
pub(crate) struct Worker<S> {
    pub(crate) buffer: Buffer,
    pub(crate) stages: Stages<S>,
    multiline_terms: multiline::Terms,
    scope_terms: Option<scope::Terms>,
}

/// The search of one input, as far as it has come.
pub(crate) struct Search<'s, 'a, 'o, 'w, S> {
    pub(crate) sharing: Sharing<'a, S>,
    pub(crate) blocks: Gather,
    pub(crate) progress: Progress<'a>,
    pub(crate) batch: &'s mut Batch<'o, 'w>,
}

impl<S: Sink> Search<'_, '_, '_, '_, S> {
    /// Ends a block. Returns whether the next is wanted.
    pub(crate) fn goes_on(&mut self) -> bool {
        let wanted = !self.progress.done && !self.sharing.team.is_halted();
        if wanted && self.sharing.flushes_blocks(&self.blocks.feed) {
            self.batch.flush();
        }
        wanted
    }
}

/// How the search of an input ended.
pub(crate) struct Searched {
    pub(crate) outcome: Outcome,
    pub(crate) success: bool,
    /// The error that cut the input short.
    pub(crate) error: Option<io::Error>,
}

impl<S: Sink> Worker<S> {
    pub(crate) fn new(team: &Team<'_, S>) -> Worker<S> {
        Worker {
            buffer: Buffer::default(),
            stages: Stages::new(team.program, team.config, team.sink.clone()),
            multiline_terms: multiline::Terms::default(),
            scope_terms: None,
        }
    }

    /// Fails if the input cannot be opened.
    pub(crate) fn search<'a>(
        &mut self,
        team: &'a Team<'a, S>,
        input: Input<'a>,
        batch: &mut Batch<'_, '_>,
    ) -> io::Result<Searched> {
        let (config, demand) = (team.config, self.stages.sink.demand());
        let started = demand.timing.then(Instant::now);
        let mut source = Source::open(input, config)?;
        if source.is_live() && config.flush != Flush::WhenFull {
            batch.flush();
        }
        let head = source.read_head(input.path, config, &mut self.buffer)?;
        let head_bytes = &self.buffer.bytes()[..head.count];
        if let Some(inquiry) = config.inquiry.as_ref().filter(|_| input.origin != Origin::Found) {
            inquiry.see_head(input.path, head_bytes, config.decompress);
        }
        let (binary, nul_in_head) = judge_head(config, input, &source, head_bytes, &head);
        let rules = Rules { config, demand, binary, path: input.path };
        let feed = Feed::new(source, Cuts::new(config, binary), config.sizes.block);
        let (sharing, progress) = (Sharing { team, rules }, Progress::new(rules, nul_in_head));
        let mut search = Search { sharing, blocks: Gather::new(feed), progress, batch };
        self.stages.sink.begin(input.path);
        // It is done already if it is binary from its start, or if no line is wanted.
        let selected = !search.progress.done && self.search_from(head, &mut search);
        self.buffer.release_if_oversized();

        let Search { progress: Progress { mut outcome, error, .. }, batch, .. } = search;
        outcome.selected = selected;
        outcome.bytes_printed = batch.printed;
        outcome.elapsed = started.map(|started| started.elapsed()).unwrap_or_default();
        if let (Binary::WhenReported, Some(nul)) = (rules.binary, outcome.binary_offset) {
            outcome.bytes_searched = outcome.bytes_searched.min(nul);
        }
        let write = &mut |bytes: &[u8]| batch.write(bytes);
        // Of an input that failed before it gave a line, not even a count of 0 is known.
        let success = (error.is_none() || selected || outcome.opened) && {
            let out = &mut Out::new(&mut self.stages.formatted, config.sizes.held_output, write);
            self.stages.sink.end(&outcome, out)
        };
        self.stages.pass_output(write);
        Ok(Searched { outcome, success, error })
    }

    /// Returns whether the input, or something in it, is selected.
    fn search_from(&mut self, head: Filled, search: &mut Search<'_, '_, '_, '_, S>) -> bool {
        let Sharing { team, rules } = search.sharing;
        if rules.config.multiline {
            let block = search.blocks.feed.whole(&mut self.buffer, head);
            self.search_whole(block, search);
            return search.progress.outcome.lines > 0;
        }
        let block = search.blocks.feed.first(&mut self.buffer, head);
        let (buffer, stages) = (&mut self.buffer, &mut self.stages);
        let new_terms = || scope::Terms::new(team.program, team.config);
        let mut whole_is_selected = false;
        match rules.config.scope {
            Scope::File => {
                let terms = self.scope_terms.get_or_insert_with(new_terms);
                whole_is_selected = scope::search_file(terms, buffer, stages, block, search);
            }
            Scope::Near(distance) => {
                let terms = self.scope_terms.get_or_insert_with(new_terms);
                scope::search_near(distance, terms, buffer, stages, block, search);
            }
            Scope::Line | Scope::Paragraph | Scope::Record(_) => self.search_blocks(block, search),
        }
        let outcome = &mut search.progress.outcome;
        if !self.stages.counts_units(&rules) {
            outcome.count = outcome.lines;
        }
        whole_is_selected || outcome.lines > 0
    }

    /// Searches block after block, and calls for help once the input proves large.
    fn search_blocks(&mut self, first: Block, search: &mut Search<'_, '_, '_, '_, S>) {
        let Sharing { team, rules } = search.sharing;
        let mut block = search.blocks.regroup(&mut self.buffer, first, self.stages.boundary());
        let mut size = None;
        loop {
            let text = &mut self.buffer.bytes()[block.range];
            let digest = self.stages.scan(&rules, text, block.end);
            let write = &mut |bytes: &[u8]| search.batch.write(bytes);
            self.stages.report(&rules, text, digest, &mut search.progress, write);
            if !search.goes_on() {
                return;
            }
            // On a live stream, the answer to "is there one?" does not wait for the unit's end.
            if let Some(units) = &mut self.stages.units
                && rules.demand.detail == Detail::Existence
                && search.blocks.feed.source.is_live()
            {
                if units.is_sure_of(&search.blocks.open, rules.config.invert) {
                    search.progress.outcome.lines += 1;
                    return;
                }
            } else if search.sharing.pays(&search.blocks.feed, search.progress.offset, &mut size)
                && let Ok(mut helpers) = team.helpers.try_lock()
            {
                return search.share_rest(self, &mut helpers);
            }
            block = search.blocks.next(&mut self.buffer, self.stages.boundary(), || ());
        }
    }

    fn search_whole(&mut self, block: Block, search: &mut Search<'_, '_, '_, '_, S>) {
        let Search { sharing: Sharing { team, rules }, progress, batch, .. } = search;
        let (config, stages) = (rules.config, &mut self.stages);
        let text = &self.buffer.bytes()[block.range];
        let wanted = if rules.demand.detail == Detail::Existence { 1 } else { u64::MAX };
        let limit = config.max_count.unwrap_or(u64::MAX).min(wanted);
        let selection =
            self.multiline_terms.select(team.program, &mut stages.matcher, text, config, limit);
        rules.inquire(text, selection.runs.len());
        let digest = Digest {
            length: text.len(),
            terminators: 0,
            selected: selection.runs.len() as u64,
            nul: if rules.binary == Binary::Text { None } else { memchr::memchr(0, text) },
            end: block.end,
        };
        progress.plan(text, &selection.runs, digest, &mut stages.plan);
        let outcome = &mut progress.outcome;
        outcome.lines = selection.lines(outcome.lines as usize, text, config.terminator);
        outcome.count =
            if selection.by_matches { selection.matches.len() as u64 } else { outcome.lines };
        let write = &mut |bytes: &[u8]| batch.write(bytes);
        outcome.matches = stages.format(rules, text, Some(&selection.matches), write);
        stages.pass_output(write);
    }
}

/// What a NUL byte means in this input, and the place of the first in its head.
fn judge_head(
    config: &Config,
    input: Input<'_>,
    source: &Source,
    bytes: &[u8],
    head: &Filled,
) -> (Binary, Option<usize>) {
    let binary = match (input.origin, config.binary_named, &source.reader) {
        (Origin::Found, ..) => config.binary_found,
        (_, Binary::WhenReported, Reader::Stream(_)) => Binary::Split,
        (_, named, _) => named,
    };
    let nul = if binary == Binary::Text { None } else { memchr::memchr(0, bytes) };
    let binary = match binary {
        Binary::Text => Binary::Text,
        Binary::Skip if nul.is_some() => Binary::Skip,
        _ if config.multiline => Binary::WhenReported,
        _ if head.end.is_some() && nul.is_none() => Binary::Text,
        Binary::Split if !matches!(config.scope, Scope::Line) => Binary::WhenReported,
        binary => binary,
    };
    (binary, nul)
}
