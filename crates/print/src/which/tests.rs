use std::ops::ControlFlow;

use xgrep_engine::lines::{Shown, Tuning};
use xgrep_searcher::Line;
use xgrep_syntax::{Boundary, parse};

use super::*;

fn compile(sources: &Sources, options: &Options) -> Option<Program> {
    Some(Program::new(parse(sources, options).ok()?, Tuning::default()))
}

/// Holds both ways, for literals and for other patterns, to trying each pattern in turn.
#[test]
fn the_pattern_is_the_first_that_would_do_alone() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..70 {
        let atoms: &[&str] =
            if round % 2 == 0 { &["a", "b", "A", " "] } else { &["a", "b+", "[ab]", r"\bb", "é"] };
        let mut text = |atoms: &[&str], most| -> String {
            (0..random.usize(1..most)).map(|_| atoms[random.usize(..atoms.len())]).collect()
        };
        let patterns: Vec<_> = (0..1 + round % 7).map(|_| text(atoms, 4)).collect();
        let mut options = Options::default();
        options.case = [Case::Sensitive, Case::Insensitive, Case::Smart][round % 3];
        options.boundary =
            [Boundary::None, Boundary::Word, Boundary::None, Boundary::None, Boundary::Line]
                [round % 5];
        let sources = Sources { alternatives: patterns.clone(), ..Sources::default() };
        let program = compile(&sources, &options).unwrap();
        let which = Which::new(&patterns, &program, compile);
        let (mut attribution, mut matcher) = (Attribution::new(&which), program.matcher());
        let alone =
            |pattern: &String| compile(&Sources::one(pattern), &which.options).unwrap().matcher();
        let mut each: Vec<_> = patterns.iter().map(alone).collect();
        for _ in 0..12 {
            let block = text(&["a", "b", "b", "A", " ", "é"], 7) + "\n";
            let (block, range) = (block.as_bytes(), 0..block.len());
            let line = Line { block, range, number: 1, offset: 0, selected: true, matches: None };
            let first = each.iter_mut().position(|it| it.count(block, false) == 1);
            let searches = &mut Searches::default();
            let mut on_line = attribution.on(&line, &matcher, searches).unwrap();
            assert_eq!(on_line.of_line(), first, "{patterns:?} on {block:?}");

            let mut expected = Vec::new();
            matcher.matches(block, Shown::Matches, |found| {
                let skipped = str::from_utf8(&block[..found.start]).unwrap().chars().count();
                let starts_there = |pattern: &String| {
                    alone(&format!("(?<=^.{{{skipped}}}){pattern}")).count(block, false) == 1
                };
                expected.extend(patterns.iter().position(starts_there));
                ControlFlow::Continue(())
            });
            assert_eq!(
                Vec::from_iter(std::iter::from_fn(|| on_line.of_next_match())),
                expected,
                "{patterns:?} on {block:?}"
            );
        }
    }
}
