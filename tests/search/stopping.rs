//! A sink or a writer that fails stops every thread.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use xgrep_engine::lines::{Matcher, Tuning};
use xgrep_searcher::{
    Config, Demand, Detail, Inputs, Line, Out, Outcome, Sink, Sizes, Sort, SortKey,
};

use crate::compile;

/// Prints each line, and panics on the one with this number.
#[derive(Clone)]
struct PanicsAt(u64);

impl Sink for PanicsAt {
    fn demand(&self) -> Demand {
        Demand { detail: Detail::TextLines, line_numbers: true, timing: false }
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, _: &Path) {}

    fn open(&mut self, _: &mut Out<'_>) {}

    fn line(&mut self, line: &Line<'_>, _: &mut Matcher, out: &mut Out<'_>) -> u64 {
        assert_ne!(line.number, self.0, "a bug in the sink");
        out.put(line.bytes());
        0
    }

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, _: &mut Out<'_>) -> bool {
        outcome.selected
    }
}

/// Takes this many bytes, and then panics or fails.
struct BreaksAfter(usize, bool);

impl Write for BreaksAfter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let left = self.0.checked_sub(bytes.len());
        assert!(left.is_some() || !self.1, "a bug in the writer");
        self.0 = left.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the search panicked, and if not whether it failed. The last input is a FIFO that nobody
/// writes to, so the search ends only if the thread that waits for it is stopped.
fn search(sink: PanicsAt, mut writer: BreaksAfter, sort: Option<Sort>) -> Result<bool, ()> {
    let directory = tempfile::tempdir().unwrap();
    let paths = ["tree", "fifo"].map(|name| directory.path().join(name)).to_vec();
    std::fs::create_dir(&paths[0]).unwrap();
    for name in ["a", "b", "c"] {
        std::fs::write(paths[0].join(name), "a line\n".repeat(30_000)).unwrap();
    }
    assert!(std::process::Command::new("mkfifo").arg(&paths[1]).status().unwrap().success());
    let sizes =
        Sizes { head: 64, block: 512, held_output: 256, shared_alone: 0, shared_among_many: 0 };
    let config = Config { threads: 4, sizes, ..Config::default() };
    let (program, inputs) =
        (compile("line", Tuning::default()), Inputs { paths, sort, ..Inputs::default() });
    let search = || xgrep_searcher::search(&program, &inputs, &config, &sink, &mut writer, &|_| ());
    catch_unwind(AssertUnwindSafe(search)).map(|result| result.is_err()).map_err(drop)
}

#[test]
fn a_panic_or_a_failed_write_on_any_thread_ends_the_search() {
    for sort in [None, Some(Sort { key: SortKey::Path, reverse: false })] {
        for at in [1, 500, 20_000] {
            assert_eq!(search(PanicsAt(at), BreaksAfter(usize::MAX, false), sort), Err(()));
            assert_eq!(search(PanicsAt(0), BreaksAfter(at as usize * 7, true), sort), Err(()));
            assert_eq!(search(PanicsAt(0), BreaksAfter(at as usize * 7, false), sort), Ok(true));
        }
    }
}
