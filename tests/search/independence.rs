//! The search of one file leaves nothing behind that could change that of the next.

use std::path::PathBuf;

use fastrand::Rng;
use xgrep_engine::lines::{Program, Replacement, Tuning};
use xgrep_print::{Layout, Options, Pieces, Text, Which};
use xgrep_searcher::{Config, Inputs};
use xgrep_syntax::Sources;

use crate::across_lines::pattern;

fn compile(sources: &Sources, options: &xgrep_syntax::Options) -> Option<Program> {
    let query = xgrep_syntax::parse(sources, options).ok()?;
    #[cfg(feature = "pcre2")]
    return xgrep_pcre2::program(query, Tuning::default()).ok();
    #[cfg(not(feature = "pcre2"))]
    return query.pcre2_terms().is_empty().then(|| Program::new(query, Tuning::default()));
}

/// Files of one size come to lie at the same address, with the same length.
#[test]
fn searching_two_files_gives_the_search_of_one_and_then_that_of_the_other() {
    let (directory, mut printing) = (tempfile::tempdir().unwrap(), 0);
    let paths = ["a", "b"].map(|name| directory.path().join(name));
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let mut reading = xgrep_syntax::Options::default();
        (reading.multiline, reading.pcre2) = (rng.u8(..4) > 0, rng.u8(..3) == 0);
        let (a, b, c) = (pattern(rng, 1), pattern(rng, 1), pattern(rng, 1));
        let first = match rng.u8(..4) {
            0 if reading.pcre2 => format!(r"({a})(?>{b})\n?"),
            0 | 1 => format!(r"({a})\K{b}\n?"),
            _ => format!(r"((?=(?s:.*){a})\w)?{b}\n?"),
        };
        let sources = Sources { alternatives: vec![first, c], ..Sources::default() };
        let Some(program) = compile(&sources, &reading) else { continue };
        let length = rng.usize(1..14);
        for path in &paths {
            let text: Vec<u8> = (0..length).map(|_| *rng.choice(b"ab---\n").unwrap()).collect();
            std::fs::write(path, text).unwrap();
        }

        let options =
            Options { replacement: Replacement::new(b"<$1>", &program).ok(), ..Options::default() };
        let layout = Layout {
            pieces: rng.choice([Pieces::Lines, Pieces::Matches]).unwrap(),
            ..Layout::default()
        };
        let which = Which::new(&sources.alternatives, &program, compile);
        let sink = Text::new(&options, &layout).numbering(rng.bool().then_some(&which));
        let config = Config { multiline: program.spans_lines(), ..Config::default() };
        let search = |paths: &[PathBuf]| {
            let (inputs, mut out) =
                (Inputs { paths: paths.into(), ..Inputs::default() }, Vec::new());
            xgrep_searcher::search(&program, &inputs, &config, &sink, &mut out, &|it| {
                panic!("{it:?}")
            })
            .unwrap();
            String::from_utf8(out).unwrap()
        };
        let apart = [search(&paths[..1]), search(&paths[1..])];
        assert_eq!(search(&paths), apart.concat(), "seed {seed}: {:?}", sources.alternatives);
        printing += usize::from(apart.iter().all(|out| out.contains('<')));
    }
    assert!(printing > 400, "{printing}");
}

#[test]
fn a_buffer_that_is_filled_anew_gets_its_own_groups() {
    let mut reading = xgrep_syntax::Options::default();
    reading.multiline = true;
    let program = compile(&Sources::one(r"(\w)\K\w\n"), &reading).unwrap();
    let (mut matcher, replacement) =
        (program.matcher(), Replacement::new(b"$1", &program).unwrap());
    let (mut buffer, mut out) = ([0; 6], Vec::new());
    for (text, start) in [(b"ab\n--\n", 1), (b"-cd\n-\n", 2)] {
        buffer.copy_from_slice(text);
        let found = xgrep_engine::lines::Match { start, end: start + 2, term: 0 };
        matcher.replace(&buffer, found, &replacement, &mut out);
    }
    assert_eq!(out, b"ac");
}
