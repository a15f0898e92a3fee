//! A file that is truncated or written anew while it is searched.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fastrand::Rng;
use xgrep_engine::lines::Tuning;
use xgrep_print::{Json, Options};
use xgrep_searcher::{
    Binary, Config, Context, Flush, Head, Inputs, Observer, Position, Scope, Searcher, Sizes,
};

use crate::{compile, compile_across_lines};

/// Collects the output, and changes the file when a number of writes have come.
struct Meddler<F> {
    out: Vec<u8>,
    writes_left: i32,
    change: F,
}

impl<F: FnMut()> Write for Meddler<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writes_left -= 1;
        if self.writes_left == 0 {
            (self.change)();
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn log(rng: &mut Rng, letter: char) -> String {
    let line =
        |number| format!("<{letter}{number} {}>\n", letter.to_string().repeat(rng.usize(..40)));
    (0..600).map(line).collect()
}

#[test]
fn every_line_that_is_printed_is_one_that_the_file_had_and_is_counted() {
    let (directory, mut cut_short) = (tempfile::tempdir().unwrap(), 0);
    let path = directory.path().join("log");
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (old, new) = (log(rng, 'a'), log(rng, 'b'));
        // The file is cut somewhere, or else emptied and filled with other lines.
        let after = if rng.bool() { &old[..rng.usize(..old.len()) * rng.usize(..2)] } else { &new };
        std::fs::write(&path, &old).unwrap();
        let change = || {
            let mut file = File::options().append(true).open(&path).unwrap();
            if after == new {
                // One thread makes this change between two reads, so no line is half written.
                file.set_len(0).unwrap();
                file.write_all(after.as_bytes()).unwrap();
            } else {
                file.set_len(after.len() as u64).unwrap();
            }
        };

        let (block, multiline) = (rng.usize(64..2000), rng.u8(..4) == 0);
        let config = Config {
            multiline,
            scope: match rng.u8(..4) {
                0 if !multiline => Scope::Record(compile("0 ", Tuning::default())),
                _ => Scope::Line,
            },
            context: Context::Around { before: rng.usize(..3), after: rng.usize(..3) },
            binary_named: rng.choice([Binary::Text, Binary::Split, Binary::WhenReported]).unwrap(),
            threads: if after == new { 1 } else { rng.usize(1..4) },
            flush: Flush::Eagerly,
            sizes: Sizes {
                head: block,
                block,
                held_output: 256,
                shared_alone: 0,
                shared_among_many: 0,
            },
            ..Config::default()
        };
        let program = match multiline {
            true => compile_across_lines(r"[1-7] \w*>\n<").unwrap(),
            false => compile("[1-7] ", Tuning::default()),
        };
        let (options, inputs) =
            (Options::default(), Inputs { paths: vec![path.clone()], ..Inputs::default() });
        let mut writer = Meddler { out: Vec::new(), writes_left: rng.i32(1..300), change };
        let (sink, complain) =
            (Json::new(&options), &|problem: xgrep_searcher::Problem<'_>| panic!("{problem:?}"));
        let summary =
            xgrep_searcher::search(&program, &inputs, &config, &sink, &mut writer, complain)
                .unwrap();

        let had: HashSet<&str> =
            old.split_inclusive('\n').chain(after.split_inclusive('\n')).collect();
        let (mut selected, mut has_last) = (0, false);
        for message in writer.out.split_inclusive(|&byte| byte == b'\n') {
            let message: serde_json::Value = serde_json::from_slice(message).unwrap();
            for line in
                message["data"]["lines"]["text"].as_str().unwrap_or("").split_inclusive('\n')
            {
                assert!(had.contains(line), "seed {seed}: {line:?}");
                selected += u64::from(message["type"] == "match");
                has_last |= line.starts_with("<a597 ");
            }
        }
        assert_eq!(summary.lines, selected, "seed {seed}");
        cut_short += usize::from(!has_last);
    }
    assert!(cut_short > 300, "{cut_short}");
}

/// Empties the file as soon as its head has been read.
struct Rotator(PathBuf);

impl Observer for Rotator {
    fn head(&self, _: &Head<'_>) {
        std::fs::write(&self.0, "").unwrap();
    }

    fn lines(&self, _: &Path, _: &[u8], _: bool) -> Option<usize> {
        None
    }

    fn wants_positions(&self) -> bool {
        false
    }

    fn position(&self, _: &Path, _: Position) {}

    fn skipped_rest(&self, _: &Path, _: u64) {}
}

#[test]
fn a_file_that_is_emptied_after_its_first_read_gives_no_part_of_a_line() {
    let directory = tempfile::tempdir().unwrap();
    let (path, mut out) = (directory.path().join("log"), Vec::new());
    std::fs::write(&path, "a line\n".repeat(100_000)).unwrap();
    let (options, inputs) =
        (Options::default(), Inputs { paths: vec![path.clone()], ..Inputs::default() });
    let searcher = Searcher::new(Config::default()).observer(Arc::new(Rotator(path)));
    let program = compile("^a.{0,4}$", Tuning::default());
    let complain = &|problem: xgrep_searcher::Problem<'_>| panic!("{problem:?}");
    let summary = searcher.search(&program, &inputs, &Json::new(&options), &mut out, complain);
    assert_eq!(summary.unwrap().lines, 0);
}
