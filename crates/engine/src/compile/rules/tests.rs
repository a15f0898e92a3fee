//! Lists and rule sets against one DFA for all their alternatives.

use std::ops::{ControlFlow, Range};

use fastrand::Rng;
use xgrep_syntax::{
    Boundary, Case, Crlf, Dialect, Options, Query, Sources, Terminator, parse, parse_for_search,
};

use crate::lines::{Match, Program, Shown, Tuning};
use crate::random::{Grammar, Text, for_seeds, pick};

fn random_options(rng: &mut Rng) -> Options {
    let mut options = Options::default();
    options.case = pick(rng, &[Case::Sensitive, Case::Insensitive, Case::Smart]);
    options.boundary = pick(rng, &[Boundary::None, Boundary::None, Boundary::Word, Boundary::Line]);
    options.unicode = rng.u32(..6) > 0;
    options.multiline = rng.u32(..4) == 0;
    options.crlf = pick(rng, &[Crlf::Auto, Crlf::Auto, Crlf::On, Crlf::Off]);
    options.terminator = if rng.u32(..8) == 0 { Terminator::Nul } else { Terminator::Newline };
    options
}

fn random_text(rng: &mut Rng, options: &Options) -> Vec<u8> {
    let mut text = pick(rng, &[Text::NearlyAscii, Text::Unicode, Text::Damaged]).block(rng, 2500);
    let keeps = pick(rng, &[1, 1, 1, 200]);
    for byte in text.iter_mut().filter(|byte| **byte == b'\n') {
        *byte = if rng.u32(..keeps) == 0 { options.terminator.byte() } else { b' ' };
    }
    text
}

fn word(rng: &mut Rng, lengths: Range<usize>) -> String {
    let letters = ["a", "a", "a", "b", "b", "c", "k", "1", "-", " ", "é", "я", "語"];
    (0..rng.usize(lengths)).map(|_| pick(rng, &letters)).collect()
}

/// The selected lines, and the matches and highlights of each line or of the whole text.
fn outcome(program: &Program, text: &[u8]) -> (Vec<Range<usize>>, Vec<Match>) {
    let (mut matcher, mut lines, mut matches) = (program.matcher(), Vec::new(), Vec::new());
    let terminator = program.query().options().terminator.byte();
    let mut pieces = vec![text];
    if !program.spans_lines() {
        matcher.select(text, false, &mut lines);
        pieces = text.split_inclusive(|&byte| byte == terminator).collect();
    }
    for (piece, shown) in
        pieces.iter().flat_map(|it| [(it, Shown::Matches), (it, Shown::Highlights)])
    {
        matcher.matches(piece, shown, |found| {
            matches.push(found);
            ControlFlow::Continue(())
        });
    }
    (lines, matches)
}

fn by_one_dfa(query: Query) -> Program {
    Program::new(query, Tuning { prefilters: false, ..Tuning::default() })
}

#[test]
fn a_list_without_trees_finds_what_its_trees_do() {
    let mut with_matches = 0;
    for_seeds(40, |rng| {
        let mut options = random_options(rng);
        options.dialect = pick(rng, &[Dialect::Fixed, Dialect::Operators]);
        let shortest = rng.usize(1..6);
        let mut sources = Sources::default();
        sources.alternatives.extend((0..1000).map(|_| word(rng, shortest..shortest + 9)));
        sources.alternatives[7] += pick(rng, &["", "Я", r"\-"]);
        sources.and.extend(rng.bool().then(|| pick(rng, &["b+", "a.*c", "K"]).to_owned()));
        sources.not.extend(rng.bool().then(|| "cc".to_owned()));
        let listed = parse_for_search(&sources, &options).unwrap();
        assert!(listed.list(0).is_some());
        let text = random_text(rng, &options);
        let expected = outcome(&by_one_dfa(parse(&sources, &options).unwrap()), &text);
        assert!(
            outcome(&Program::new(listed, Tuning::default()), &text) == expected,
            "{options:?}"
        );
        with_matches += usize::from(!expected.1.is_empty());
    });
    assert!(with_matches > 20, "{with_matches}");
}

#[test]
fn a_rule_set_finds_what_one_dfa_does() {
    let mut with_rules = 0;
    for_seeds(250, |rng| {
        let options = random_options(rng);
        let grammar = Grammar { operators: false, odd_atoms: true, look_around: rng.u32(..4) == 0 };
        let plain_share = pick(rng, &[2, 8, 10]);
        let rule = |rng: &mut Rng| match rng.u32(..10) {
            share if share < plain_share => word(rng, 2..6) + pick(rng, &["", "", r"\b", "(?i:k)"]),
            9 => grammar.term(rng, 1) + "c",
            _ => [grammar.term(rng, 1), word(rng, 2..4), grammar.term(rng, 1)].concat(),
        };
        let rules: Vec<String> = (0..rng.usize(3..12)).map(|_| rule(rng)).collect();
        let pattern = match rng.u32(..8) {
            0 => format!("~({})", rules.join(") & ~(")),
            _ => {
                pick(rng, &["@", "@", "@", r"\b(@)\b", "a?(@)[ab]", "(@) & ~(bb)", "(@ & .*a.*)b"])
                    .replace('@', &rules.join("|"))
            }
        };
        let Ok(query) = parse(&Sources::one(&pattern), &options) else { return };
        let text = random_text(rng, &options);
        let tuning =
            Tuning { many_alternatives: 3, long_list: pick(rng, &[4, 5000]), ..Tuning::default() };
        let program = Program::new(query.clone(), tuning);
        with_rules += usize::from(program.compiled.rules(0).is_some());
        let expected = outcome(&by_one_dfa(query), &text);
        assert!(outcome(&program, &text) == expected, "{pattern} {options:?}");
    });
    assert!(with_rules > 120, "{with_rules}");
}
