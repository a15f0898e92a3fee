//! `--diff` and `--write`.
//!
//! The search gives each file's edits by their places in its decoded text. The file's own bytes are then
//! read again and checked against those. `--write` searches twice: all inputs, to learn which files
//! change and whether anything speaks against it, and then those files, each of which is written at
//! once. So it holds the edits of one file for each thread, however large the tree is.

mod targets;

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use xgrep_edit::{Change, DiffStyle, Edits, Error, Original, Stamp, TextEncoding};
use xgrep_print::EditSink;
use xgrep_searcher::{Inputs, Out, Problem, Searcher, Summary};

use crate::messages::{self, Failure, Messages};
use crate::notes::{Evidence, MEANT_AS_IT_IS, Subject, lock, refused};
use crate::settings::{Action, ChangeSettings, Search};
use crate::terminal;
use targets::Targets;

/// One run of `--diff` or `--write`.
pub(super) struct Changer<'a> {
    pub(super) search: &'a Search,
    pub(super) change: ChangeSettings,
    pub(super) messages: &'a Messages,
}

/// A file that is to be written.
struct Planned {
    /// Its path without symbolic links.
    real: PathBuf,
    stamp: Stamp,
}

impl Changer<'_> {
    /// `observed` is the searcher of the search, and shows the inputs to `evidence`.
    pub(super) fn run(
        &self,
        observed: &Searcher,
        (subject, evidence): (Subject<'_>, Option<&Evidence>),
    ) -> Result<Summary, Failure> {
        let targets = Targets::new(&self.search.inputs);
        if let Action::Diff(style) = self.change.action {
            if let Some(reason) = subject.replaced_guard() {
                self.messages.note(reason);
            }
            return self.print_diff(observed, &targets, style).map_err(Failure::Output);
        }
        let (summary, plan) = self.plan(observed, &targets).map_err(Failure::Output)?;
        let evidence = evidence.filter(|_| !subject.insists_on_operators());
        if let Some(pasted) = evidence.and_then(Evidence::take_note_on_pasted_text) {
            return Err(refused(&format!("{pasted}; {MEANT_AS_IT_IS}")));
        }
        Ok(Summary { success: self.write(plan)?, ..summary })
    }

    fn print_diff(
        &self,
        searcher: &Searcher,
        targets: &Targets,
        style: DiffStyle,
    ) -> io::Result<Summary> {
        let seen = Mutex::new(HashSet::new());
        let print = |path: &Path, edits: &Edits, out: &mut Out<'_>| {
            let Some(real) = targets.resolve(path)? else { return Ok(false) };
            if !lock(&seen).insert(real.clone()) {
                return Ok(false);
            }
            let original = Original::read(path, Stamp::of(path)?)?;
            let change = Change::new(original.bytes(), self.encoding(&original), edits)?;
            change.diff(&targets.name_in_diff(path, &real), style, |bytes| out.put(bytes));
            if let Err(reason) = original.check_replaceable() {
                let name = messages::name(path);
                self.messages
                    .note(format_args!("--write would leave {name} alone, since {reason}"));
            }
            Ok(true)
        };
        self.each_change(searcher, &self.search.inputs, &mut terminal::stdout(), print, |_| ())
    }

    /// The files that would change, once each and in the order of the search.
    fn plan(
        &self,
        searcher: &Searcher,
        targets: &Targets,
    ) -> io::Result<(Summary, Vec<(PathBuf, Planned)>)> {
        let (found, failed, mut order) =
            (Mutex::new(Vec::new()), Mutex::new(HashSet::new()), Vec::new());
        let add = |path: &Path, _: &Edits, out: &mut Out<'_>| {
            let Some(real) = targets.resolve(path)? else { return Ok(false) };
            let (stamp, mut found) = (Stamp::of(&real)?, lock(&found));
            // The output comes in the order of the search, whichever thread is first.
            let index = found.len();
            found.push(Some((path.to_owned(), Planned { real, stamp })));
            drop(found);
            out.put(&index.to_ne_bytes());
            Ok(true)
        };
        let fail = |path: &Path| _ = lock(&failed).insert(path.to_owned());
        let summary = self.each_change(searcher, &self.search.inputs, &mut order, add, fail)?;
        let (mut found, failed, mut seen) = (lock(&found), lock(&failed), HashSet::new());
        let files =
            order.as_chunks().0.iter().filter_map(|&it| found[usize::from_ne_bytes(it)].take());
        let files =
            files.filter(|(path, file)| !failed.contains(path) && seen.insert(file.real.clone()));
        // Among paths that are named, `-` is standard input.
        let named =
            |path: PathBuf| if path.as_os_str() == "-" { Path::new(".").join(path) } else { path };
        Ok((summary, files.map(|(path, file)| (named(path), file)).collect()))
    }

    /// Returns whether any file was changed.
    fn write(&self, plan: Vec<(PathBuf, Planned)>) -> Result<bool, Failure> {
        if plan.is_empty() {
            return Ok(false);
        }
        let paths = plan.iter().map(|(path, _)| path.clone()).collect();
        let inputs = Inputs { paths, sort: None, ..Inputs::default() };
        let waiting = Mutex::new(HashMap::<_, _>::from_iter(plan));
        let write = |path: &Path, edits: &Edits, out: &mut Out<'_>| {
            let Some(Planned { real, stamp }) = lock(&waiting).remove(path) else {
                return Ok(false);
            };
            let original = Original::read(&real, stamp)?;
            original.replace(&Change::new(original.bytes(), self.encoding(&original), edits)?)?;
            xgrep_print::path_lister(&self.search.output.options)(path, out);
            Ok(true)
        };
        let mut names = Unfailing { writer: terminal::stdout(), error: None };
        let fail = |path: &Path| _ = lock(&waiting).remove(path);
        let summary = self.each_change(&self.search.searcher, &inputs, &mut names, write, fail);
        // These had a match to replace, and have none now.
        for path in inputs.paths.iter().filter(|path| lock(&waiting).contains_key(*path)) {
            self.leave_alone(path, &Error::Changed);
        }
        match names.error.filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            Some(error) => Err(Failure::Output(error)),
            None => Ok(summary.map_err(Failure::Output)?.success),
        }
    }

    /// Searches `inputs`, and gives `finish` each file that would change. `fail` is told of each that
    /// could not be searched in full.
    fn each_change(
        &self,
        searcher: &Searcher,
        inputs: &Inputs,
        writer: &mut (dyn Write + Send),
        finish: impl Fn(&Path, &Edits, &mut Out<'_>) -> Result<bool, Error> + Sync,
        fail: impl Fn(&Path) + Sync,
    ) -> io::Result<Summary> {
        let replacement = self.search.output.options.replacement.as_ref();
        let finish = |path: &Path, edits: &Edits, out: &mut Out<'_>| {
            finish(path, edits, out)
                .inspect_err(|error| self.leave_alone(path, error))
                .unwrap_or(false)
        };
        let sink = EditSink::new(replacement.expect("a change has its replacement"), &finish);
        let complain = |problem: Problem<'_>| {
            if let Problem::Input(path, _) = problem {
                fail(path);
            }
            self.messages.complain(problem);
        };
        searcher.search(&self.search.patterns.program, inputs, &sink, writer, &complain)
    }

    fn encoding(&self, original: &Original) -> TextEncoding {
        let (mark, charset) = xgrep_searcher::encoding_of(original.bytes(), &self.search.searcher);
        TextEncoding { mark, charset, allows_nul: self.change.allows_nul }
    }

    fn leave_alone(&self, path: &Path, error: &Error) {
        self.messages.grave_error(&format!("{}: left alone: {error}", messages::name(path)));
    }
}

/// Keeps the first error to itself, so that a reader who leaves, as `head` does, cannot stop a change halfway.
struct Unfailing<W> {
    writer: W,
    error: Option<io::Error>,
}

impl<W: Write> Write for Unfailing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.error.is_none() {
            self.error = self.writer.write_all(bytes).and_then(|()| self.writer.flush()).err();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
