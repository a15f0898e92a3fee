//! One thread's search of one input, from opening it to its outcome.

use std::io;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use xgrep_engine::lines::{Match, Matcher, Program};

use crate::buffer::{Block, Buffer, Cuts};
use crate::feed::Feed;
use crate::multiline::Terms;
use crate::outlet::Batch;
use crate::plan::Plan;
use crate::progress::Progress;
use crate::scan::{Digest, Rules};
use crate::share::Sharing;
use crate::source::{Input, Origin, Reader, Source};
use crate::{Binary, Config, Detail, Flush, Out, Outcome, Sink};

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
    pub(crate) sink: S,
    matcher: Matcher,
    terms: Terms,
    pub(crate) buffer: Buffer,
    selected: Vec<Range<usize>>,
    plan: Plan,
    /// Output that has not been passed on yet.
    pub(crate) formatted: Vec<u8>,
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
            sink: team.sink.clone(),
            matcher: team.program.matcher(),
            terms: Terms::default(),
            buffer: Buffer::default(),
            selected: Vec::new(),
            plan: Plan::default(),
            formatted: Vec::new(),
        }
    }

    /// Fails if the input cannot be opened.
    pub(crate) fn search(
        &mut self,
        team: &Team<'_, S>,
        input: Input<'_>,
        batch: &mut Batch<'_, '_>,
    ) -> io::Result<Searched> {
        let (config, demand) = (team.config, self.sink.demand());
        let started = demand.timing.then(Instant::now);
        let mut source = Source::open(input, config)?;
        if source.is_live() && config.flush != Flush::WhenFull {
            batch.flush();
        }
        let head = source.read_head(input.path, config, &mut self.buffer)?;
        let binary = match (input.origin, config.binary_named, &source.reader) {
            (Origin::Found, ..) => config.binary_found,
            (_, Binary::WhenReported, Reader::Stream(_)) => Binary::Split,
            (_, named, _) => named,
        };
        let nul_in_head = match binary {
            Binary::Text => None,
            _ => memchr::memchr(0, &self.buffer.bytes()[..head.count]),
        };
        let mut rules = Rules { config, demand, binary };
        if config.multiline
            && binary != Binary::Text
            && !(binary == Binary::Skip && nul_in_head.is_some())
        {
            rules.binary = Binary::WhenReported;
        } else if head.end.is_some() && nul_in_head.is_none() {
            rules.binary = Binary::Text;
        }
        let mut progress = Progress::new(rules, nul_in_head);
        let mut feed = Feed::new(source, Cuts::new(config.terminator, binary), config.sizes.block);
        self.sink.begin(input.path);
        if progress.done {
            // Binary from its start, or no line is wanted.
        } else if config.multiline {
            let block = feed.whole(&mut self.buffer, head);
            self.search_whole(team, &rules, block, &mut progress, batch);
        } else {
            let block = feed.first(&mut self.buffer, head);
            let sharing = Sharing { team, rules, path: input.path };
            self.search_blocks(&sharing, &mut feed, block, &mut progress, batch);
            progress.outcome.count = progress.outcome.lines;
        }
        self.buffer.release_if_oversized();

        let mut outcome = progress.outcome;
        outcome.bytes_printed = batch.printed;
        outcome.elapsed = started.map(|started| started.elapsed()).unwrap_or_default();
        if let (Binary::WhenReported, Some(nul)) = (rules.binary, outcome.binary_offset) {
            outcome.bytes_searched = outcome.bytes_searched.min(nul);
        }
        // Of an input that failed before it gave a line, not even a count of 0 is known.
        let success = (progress.error.is_none() || outcome.lines > 0 || outcome.opened) && {
            let spill = &mut |bytes: &[u8]| batch.write(bytes);
            let out = &mut Out::new(&mut self.formatted, config.sizes.held_output, spill);
            self.sink.end(&outcome, out)
        };
        self.pass_output(batch);
        Ok(Searched { outcome, success, error: progress.error })
    }

    /// Searches block after block, and calls for help once the input proves large.
    fn search_blocks(
        &mut self,
        sharing: &Sharing<'_, S>,
        feed: &mut Feed,
        mut block: Block,
        progress: &mut Progress<'_>,
        batch: &mut Batch<'_, '_>,
    ) {
        let Sharing { team, rules, .. } = sharing;
        let mut size = None;
        loop {
            let range = block.range.clone();
            let digest = self.scan(rules, block);
            if rules.digest_suffices(&digest) {
                progress.pass(digest);
            } else {
                self.plan(range.clone(), digest, progress);
                progress.outcome.matches +=
                    self.format(rules, range, None, &mut |bytes| batch.write(bytes));
                self.pass_output(batch);
            }
            if progress.done || team.is_halted() {
                return;
            }
            if sharing.flushes_blocks(feed) {
                batch.flush();
            }
            if sharing.pays(feed, progress.offset, &mut size)
                && let Ok(mut helpers) = team.helpers.try_lock()
            {
                return sharing.search_rest(self, &mut helpers, feed, progress, batch);
            }
            block = feed.next(&mut self.buffer, || ());
        }
    }

    fn search_whole(
        &mut self,
        team: &Team<'_, S>,
        rules: &Rules<'_>,
        block: Block,
        progress: &mut Progress<'_>,
        batch: &mut Batch<'_, '_>,
    ) {
        let config = rules.config;
        let text = &self.buffer.bytes()[block.range.clone()];
        let wanted = if rules.demand.detail == Detail::Existence { 1 } else { u64::MAX };
        let limit = config.max_count.unwrap_or(u64::MAX).min(wanted);
        let selection = self.terms.select(team.program, &mut self.matcher, text, config, limit);
        let digest = Digest {
            length: text.len(),
            terminators: 0,
            selected: selection.runs.len() as u64,
            nul: if rules.binary == Binary::Text { None } else { memchr::memchr(0, text) },
            end: block.end,
        };
        progress.plan(text, &selection.runs, digest, &mut self.plan);
        let outcome = &mut progress.outcome;
        outcome.lines = selection.lines(outcome.lines as usize, text, config.terminator);
        outcome.count =
            if selection.by_matches { selection.matches.len() as u64 } else { outcome.lines };
        let found = Some(&selection.matches[..]);
        outcome.matches = self.format(rules, block.range, found, &mut |bytes| batch.write(bytes));
        self.pass_output(batch);
    }

    pub(crate) fn scan(&mut self, rules: &Rules<'_>, block: Block) -> Digest {
        let text = &mut self.buffer.bytes()[block.range];
        rules.scan(text, block.end, &mut self.matcher, &mut self.selected)
    }

    pub(crate) fn plan(
        &mut self,
        block: Range<usize>,
        digest: Digest,
        progress: &mut Progress<'_>,
    ) {
        progress.plan(&self.buffer.bytes()[block], &self.selected, digest, &mut self.plan);
    }

    /// Formats the planned lines, and returns the number of matches that the sink counted.
    pub(crate) fn format(
        &mut self,
        rules: &Rules<'_>,
        block: Range<usize>,
        found: Option<&[Match]>,
        spill: &mut dyn FnMut(&[u8]),
    ) -> u64 {
        let out = &mut Out::new(&mut self.formatted, rules.config.sizes.held_output, spill);
        let text = &self.buffer.bytes()[block];
        self.plan.report(text, found, rules, &mut self.matcher, &mut self.sink, out)
    }

    fn pass_output(&mut self, batch: &mut Batch<'_, '_>) {
        batch.write(&self.formatted);
        self.formatted.clear();
    }
}
