//! The one loop of the search: take a block, select, track, format, write.

use std::cell::Cell;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use xgrep_engine::lines::{Matcher, Program};

use super::given_up::{GivenUp, complain_of};
use super::pool::{Pool, Task, Worker};
use super::sequencer::InputSearch;
use super::{Summary, WAITING_OUTPUT};
use crate::config::{Demand, Detail, MatchUse, Searcher, Time};
use crate::input::decompress::Format;
use crate::input::{BlockSource, Buffer, Entry, Source, Uncut};
use crate::output::{Outlet, Tag};
use crate::select::{self, InputSettings, Selection, Selector, Shape, Verdict};
use crate::sink::{self, BlockLines, HeldLines, Out, PlannedLines, Sink};
use crate::system::lock;
use crate::track::{BlockPlan, Outcome, Tracked};
use crate::walk::{Input, Origin, Problem};

/// One thread's stages, which it keeps from input to input so that a small file costs little.
pub(super) struct Driver<'a, S> {
    searcher: &'a Searcher,
    demand: Demand,
    needs_times: bool,
    buffer: Buffer,
    selector: Box<dyn Selector>,
    selection: Selection,
    plan: BlockPlan,
    formatter: Formatter<S>,
    /// The lines of an input that may yet be ruled out as a whole. None for a sink that only counts.
    undecided: Option<HeldLines>,
    given_up: Option<GivenUp>,
    /// For a selector whose lines lag behind the blocks, the entry that the next of them start in.
    lagging_entry: Option<Entry>,
}

struct Formatter<S> {
    sink: S,
    matcher: Matcher,
    /// Output that has not been passed on yet, and the most that it may be.
    held: Vec<u8>,
    most_held: usize,
}

impl<'a, S: Sink> Driver<'a, S> {
    pub(super) fn new(searcher: &'a Searcher, program: &Program, sink: S) -> Driver<'a, S> {
        let (program, config, demand) =
            (&mut program.clone(), &mut searcher.config.clone(), sink.demand());
        let given_up = GivenUp::watch(program, config);
        let needs = sink::needs_of(&sink, searcher);
        let (selector, name) = select::choose(program, config, needs, searcher);
        log::debug!("a thread selects {name}, for a sink that wants {:?}", demand.detail);
        let most_held = config.sizes.held_output / searcher.most_threads().div_ceil(WAITING_OUTPUT);
        let formatter = Formatter { sink, matcher: program.matcher(), held: Vec::new(), most_held };
        let (buffer, selection, plan) = Default::default();
        let undecided = (needs.matches != MatchUse::Count).then(HeldLines::default);
        Driver {
            searcher,
            demand,
            needs_times: needs.times,
            buffer,
            selector,
            selection,
            plan,
            formatter,
            undecided,
            given_up,
            lagging_entry: None,
        }
    }

    fn search(
        &mut self,
        input: Input,
        source: Source,
        task: &mut Task<'_, 'a>,
    ) -> Result<Summary, (Input, io::Error)> {
        let (config, pool) = (&self.searcher.config, task.pool);
        let started = self.demand.timing.then(Instant::now);
        let _live = source.live().map(|_| {
            task.expect_waits();
            pool.writer.expect_waits()
        });
        let source = match BlockSource::new(source, &input, self.searcher, &mut self.buffer) {
            Ok(source) => source,
            Err(error) => return Err((input, error)),
        };
        let by_code = self.searcher.by_code.as_ref();
        let parser = by_code.and_then(|it| {
            let name = name_of_text(&input.path, config.decompress);
            it.languages.parser(name, source.head(&self.buffer))
        });
        if let Some(by_code) = by_code.filter(|it| it.selects() && parser.is_none()) {
            log::debug!("{}: left out, since its language is not known", input.path.display());
            if source.looks_like_text {
                by_code.languages.left_out(&input.path);
            }
            return Ok(Summary { inputs: 1, ..Summary::default() });
        }
        let is_independent =
            select::has_independent_blocks(config) && !self.formatter.sink.needs_whole_inputs();
        if source.may_take_long() {
            task.expect_delay();
        }
        let how = if source.is_long_file() { "by position" } else { "from front to back" };
        log::debug!(
            "{}: read {how}; the rule for NUL is {:?}",
            input.path.display(),
            source.binary
        );

        let (demand, observer) = (self.demand, self.searcher.observer.as_deref());
        let counts_lines = demand.line_numbers
            || self.given_up.is_some()
            || (!source.can_be_reread && observer.is_some_and(|it| it.wants_positions()));
        let settings = InputSettings {
            config,
            demand,
            binary: source.binary,
            observer,
            counts_lines,
            needs_times: self.needs_times,
            shape: Shape::of(self.searcher),
            parser,
            limits_starts: by_code.is_some_and(|it| it.limits_starts),
            function_context: by_code.map(|it| it.context).unwrap_or_default(),
        };
        let slot = task.take_slot(&input, &source);
        let search = InputSearch::new(input, pool.writer.new_input(), settings, source, slot);
        self.begin(&search);
        if !self.search_block(&search, pool) {
            return Ok(self.finish(&search, started, task));
        }
        let (search, mut may_share) = (Arc::new(search), is_independent && config.threads > 1);
        loop {
            if may_share && let Some(is_urgent) = share_if_worth_it(&search) {
                log::debug!(
                    "{}: other threads may join, as it is long",
                    search.input.path.display()
                );
                task.share(&search, is_urgent);
                may_share = false;
            }
            pool.writer.write_if_due();
            if !self.search_block(&search, pool) {
                break;
            }
        }
        task.withdraw(&search);
        drop(search.helpers.write());
        Ok(self.finish(&search, started, task))
    }

    fn begin(&mut self, search: &InputSearch<'a>) {
        self.selector.begin();
        self.lagging_entry = None;
        self.formatter.sink.begin(&search.input.path);
    }

    /// Takes the next block through all stages. Returns whether there may be another.
    fn search_block(&mut self, search: &InputSearch<'a>, pool: &Pool<'a>) -> bool {
        let Driver { buffer, selector, selection, plan, formatter, undecided, given_up, .. } = self;
        let (settings, mut oversized, mut loan) = (&search.settings, None, None);
        let mut source = lock(&search.source);
        let is_wanted = search.has_blocks_left() && !pool.stop.is_raised();
        let next = source.as_mut().filter(|_| is_wanted).and_then(|source| {
            let wait_for_room =
                &mut || _ = oversized.get_or_insert_with(|| lock(&search.oversized));
            if settings.parser.is_none() {
                return source.next(buffer, selector.boundary(), wait_for_room);
            }
            loan = pool.large_buffers.lend(source, buffer);
            source.next(buffer, Some(&mut Uncut), wait_for_room)
        });
        let Some((mut block, reading)) = next else {
            search.end_blocks();
            return false;
        };
        let ticket = search.ticket();
        drop(source);
        reading.into_iter().for_each(|reading| reading.finish(&mut block, buffer));

        let about = (&*search.input.path, settings);
        let digest = select::select_block(&mut **selector, &mut block, buffer, about, selection);
        let text = selector.decided_text().unwrap_or(block.text(buffer));
        if let (Some(times), Some(_), true) =
            (&mut block.times, selector.decided_text(), self.needs_times)
        {
            times.before = self.lagging_entry;
            self.lagging_entry = times.entries(text).last();
        }
        let (verdict, times) = (digest.verdict, block.times.as_ref());
        let mut holder = undecided.as_mut().filter(|_| verdict.is_some());
        if let Some(held) = holder.take_if(|_| verdict == Some(Verdict::Selected))
            && !held.is_empty()
        {
            let slot = search.state().slot.get_or_next(pool.writer).clone();
            formatter.format(BlockLines::held(&std::mem::take(held), selection), search, &slot);
        }
        let mut slot = None;
        let in_block =
            given_up.as_ref().map(|it| it.in_block(block.text(buffer), &selection.ranges, &digest));
        let mut hard_lines = Vec::new();
        let has_lines = if digest.suffices && in_block.is_none() {
            ticket.leave(digest);
            false
        } else {
            let planned = ticket.in_turn(|state| {
                if let Some(in_block) = in_block.filter(|_| !state.tracker.is_finished()) {
                    hard_lines = state.passed.pass(in_block, settings);
                }
                if digest.suffices {
                    state.tracker.pass(digest);
                    return false;
                }
                let selected = (&selection.ranges[..], &selection.functions[..]);
                state.tracker.plan((text, times), selected, digest, plan);
                if !plan.is_empty() && holder.is_none() {
                    slot = Some(state.slot.for_block(pool.writer, state.tracker.is_finished()));
                }
                !plan.is_empty()
            });
            planned == Some(true)
        };
        if has_lines {
            loan = None;
            let lines = PlannedLines::new(plan, selection, (text, times), settings);
            if let Some(slot) = &slot {
                formatter.format(BlockLines::planned(lines, selection, settings), search, slot);
            } else if verdict == Some(Verdict::Open)
                && holder.is_some_and(|it| it.add(lines).is_err())
            {
                search.run_out_of_memory();
            }
            hard_lines.extend(given_up.iter().flat_map(|it| it.in_report(text, plan.lines_before)));
        }
        complain_of(hard_lines, &search.input.path, pool.complain);
        if settings.parser.is_some() {
            pool.large_buffers.take_back(buffer, loan);
        }
        buffer.release_if_oversized();
        search.has_blocks_left()
    }

    fn finish(
        &mut self,
        search: &InputSearch<'a>,
        started: Option<Instant>,
        task: &mut Task<'_, 'a>,
    ) -> Summary {
        let mut state = search.state();
        let tracked = state.tracker.finish();
        let Tracked { mut outcome, mut error, stdin_position, in_window, .. } = tracked;
        // How a file is cut into records cannot matter if it lacks what is looked for, and an index
        // would have kept it from being read.
        let lacks_record_start = tracked.lacks_record_start
            && (tracked.has_needed_terms || search.input.origin != Origin::Found);
        let mut slot = std::mem::take(&mut state.slot);
        drop(state);
        self.undecided.iter_mut().for_each(|held| *held = HeldLines::default());
        let is_left_as_binary = outcome.skipped
            || (outcome.binary_offset.is_some() && self.demand.detail == Detail::TextLines);
        if let Some(source) = lock(&search.source).as_mut().filter(|_| is_left_as_binary) {
            error = error.or_else(|| source.find_damage(&mut self.buffer, task.pool.stop));
        }
        let is_timeless =
            self.finish_times(search, (in_window, error.is_none() && !outcome.skipped), task.pool);
        if is_timeless {
            outcome = Outcome { bytes_searched: outcome.bytes_searched, ..Outcome::default() };
        } else if let (Some(observer), true) = (search.settings.observer, lacks_record_start) {
            observer.lacks_record_start(&search.input.path);
        }
        if outcome.opened || outcome.selected {
            outcome.matches = search.matches.load(Ordering::Relaxed);
            outcome.bytes_printed = search.bytes_printed.load(Ordering::Relaxed);
        }
        let is_late = |&nul: &u64| outcome.skipped && nul >= self.searcher.config.sizes.head as u64;
        if let Some((observer, nul)) =
            search.settings.observer.zip(outcome.binary_offset.filter(is_late))
        {
            observer.skipped_rest(&search.input.path, nul);
        }
        outcome.elapsed = started.map(|started| started.elapsed()).unwrap_or_default();

        let (Formatter { sink, held, most_held, .. }, pool) = (&mut self.formatter, task.pool);
        let write = &mut |bytes: &[u8]| {
            if !bytes.is_empty() {
                search.write(slot.get_or_next(pool.writer), Tag::default(), bytes);
            }
        };
        // Of an input that failed before it gave a line, not even a count of 0 is known.
        let is_known = !is_timeless && (error.is_none() || outcome.selected || outcome.opened);
        if error.is_some() {
            sink.cut_short();
        }
        let close =
            || lock(&search.source).take().into_iter().for_each(|it| it.close(stdin_position));
        // Such a sink may replace the file at its end, which Windows can refuse while it is open.
        if sink.needs_whole_inputs() {
            close();
        }
        let success = is_known && sink.end(&outcome, &mut Out::new(held, *most_held, write));
        write(held);
        held.clear();
        task.give_back(slot);
        if let Some(error) = error {
            (pool.complain)(Problem::Input(&search.input.path, &error));
        }
        // Closing may wait for a preprocessor, and the other threads need not.
        if success && self.searcher.config.stop_at_success {
            pool.stop.raise();
        }
        close();
        Summary::of(&outcome, success)
    }

    /// Tells the caller of a search by time what was seen, given the earliest time in the window and
    /// whether the input is sound text. Returns whether it is left out for having no time.
    fn finish_times(
        &mut self,
        search: &InputSearch<'a>,
        (in_window, is_sound): (Option<Time>, bool),
        pool: &Pool<'a>,
    ) -> bool {
        let mut source = self.searcher.by_time.as_ref().map(|_| lock(&search.source));
        let Some(source) = source.as_mut().and_then(|source| source.as_mut()) else { return false };
        if is_sound {
            source.read_to_first_time(&mut self.buffer, pool.stop);
        }
        let Some(timeline) = &source.timeline else { return false };
        timeline.finish(in_window, is_sound && !source.is_packed && !pool.stop.is_raised());
        !timeline.has_time()
    }
}

impl<'a, S: Sink> Worker<'a> for Driver<'a, S> {
    fn visit(
        &mut self,
        input: Input,
        opened: Option<io::Result<Source>>,
        task: &mut Task<'_, 'a>,
    ) -> Summary {
        let open = || Source::open(&input, &self.searcher.config, task.pool.stop);
        let searched = match opened.unwrap_or_else(open) {
            Ok(source) => self.search(input, source, task),
            Err(error) => Err((input, error)),
        };
        searched.unwrap_or_else(|(input, error)| {
            (task.pool.complain)(Problem::Input(&input.path, &error));
            Summary { inputs: 1, ..Summary::default() }
        })
    }

    fn help(&mut self, search: &InputSearch<'a>, pool: &Pool<'a>) {
        let _helping = search.helpers.read();
        self.begin(search);
        while self.search_block(search, pool) {}
    }
}

/// The name that tells the language of the input at `path`: `main.c` for a `main.c.gz` that is `decompressed`.
fn name_of_text(mut path: &Path, decompressed: bool) -> &Path {
    while decompressed && Format::of_name(path).is_some() {
        path = Path::new(path.file_stem().unwrap_or_default());
    }
    path
}

/// Readies the input for more threads if it would gain from them, and then says whether it goes before
/// other inputs. A stream does not, since only one thread at a time can read it.
fn share_if_worth_it(search: &InputSearch<'_>) -> Option<bool> {
    let (mut source, sizes) = (lock(&search.source), search.settings.config.sizes);
    let source = source.as_mut().filter(|it| !it.is_better_alone())?;
    source.is_shared = source.least_length() >= sizes.shared_alone;
    let is_urgent = source.is_long_file() && source.least_length() >= sizes.shared_among_many;
    source.is_shared.then_some(is_urgent)
}

impl<S: Sink> Formatter<S> {
    /// Writes what the sink makes of `lines` to `slot`.
    fn format<'a>(&mut self, lines: BlockLines<'_>, search: &InputSearch<'a>, slot: &Outlet<'a>) {
        let (Formatter { sink, matcher, held, most_held }, tag) = (self, Cell::default());
        let mut lines = lines.tagging(matches!(slot, Outlet::ByTime(_)).then_some(&tag));
        let write = &mut |bytes: &[u8]| {
            bytes
                .chunks((*most_held).max(1))
                .for_each(|piece| search.write(slot, tag.get(), piece));
        };
        let out = &mut Out::new(held, *most_held, write);
        if sink.block(&mut lines, matcher, out).is_err() {
            search.run_out_of_memory();
        }
        out.pass_on();
        search.matches.fetch_add(lines.matches, Ordering::Relaxed);
    }
}
