//! Look-around and `\K`: the forms that selecting rewrites, and what only they have.

use std::ops::ControlFlow;

use xgrep_engine::Regex;
use xgrep_engine::lines::{Program, Replacement, Shown, Tuning};
use xgrep_syntax::{Options, Sources, parse};

use crate::naive::Naive;
use crate::random::{Grammar, Text, for_seeds, pick};
use crate::{LOOKING, PLAIN, hold_to_the_definitions, matcher, matches, with_random_options};

#[test]
fn rewritten_forms_select_what_they_say() {
    hold_to_the_definitions(3000, |rng| {
        let form = pick(
            rng,
            &[
                "^(?=.*A)(?!.*B)",
                "^(?=.*A)(?=B).*$",
                "^(?!A)B",
                "(?=.*A)(?=.*B)",
                "(?=.*A)(?!.*B).*",
                "(?=.*A).*B",
                "^((?!A).)*$",
                "^(?:(?!A).)*B",
                "(?<=A)B",
                "A(?=B)",
                "(?<![ab])A(?!\\w)",
                "(?<!A)B|A(?!B)",
                "^.*(?<=A)(?=B)",
            ],
        );
        let (a, b) = (LOOKING.term(rng, 1), LOOKING.term(rng, 1));
        let filled = |c: char| {
            if c == 'A' {
                a.clone()
            } else if c == 'B' {
                b.clone()
            } else {
                c.into()
            }
        };
        with_random_options(rng, &form.chars().map(filled).collect::<String>())
    });
}

#[test]
fn a_whole_text_has_a_match_where_the_one_pass_dfa_says_so() {
    for_seeds(1500, |rng| {
        let pattern = format!("{}(?:{})", pick(rng, &["", "(?m)", "(?s)"]), LOOKING.term(rng, 3));
        let Ok(regex) = xgrep_engine::RegexBuilder::new(&pattern).one_term(true).build() else {
            return;
        };
        for _ in 0..6 {
            let text = [Text::Damaged.line(rng, 12), Text::Unicode.line(rng, 3)].join(&b'\n');
            let mut stream = regex.stream();
            stream.feed(&text);
            assert_eq!(
                stream.finish(),
                regex.find(&text).is_some(),
                "{pattern} on {}",
                text.escape_ascii()
            );
        }
    });
}

#[test]
fn long_lines_have_the_matches_of_the_definitions() {
    for_seeds(200, |rng| {
        let pattern = Grammar { look_around: true, ..PLAIN }.term(rng, 3);
        let query =
            parse(&Sources::one(&format!("(?!.*Z){pattern}")), &Options::default()).unwrap();
        let line = Text::Unicode.line(rng, 60);
        let found = matches(&mut matcher(&query, pick(rng, &[0, 1 << 20]), true), &line);
        assert_eq!(
            found,
            Naive::new(&query, &line).matches(),
            "{pattern} on {}",
            line.escape_ascii()
        );
    });
}

#[test]
fn reset_start_leaves_what_a_group_after_it_holds() {
    let replaced = |pattern: &str, template: &str, line: &[u8], at_once: bool| {
        let query = parse(&Sources::one(pattern), &Options::default()).unwrap();
        let program = Program::new(query, Tuning::default());
        let replacement = Replacement::new(template.as_bytes(), &program).unwrap();
        let (mut matcher, mut all, mut out) = (program.matcher(), Vec::new(), Vec::new());
        if at_once {
            matcher.replacements(line, &replacement, |_, made| out.extend_from_slice(made));
        } else {
            matcher.matches(line, Shown::Matches, |found| {
                all.push(found);
                ControlFlow::Continue(())
            });
            all.into_iter().for_each(|found| matcher.replace(line, found, &replacement, &mut out));
        }
        String::from_utf8_lossy(&out).into_owned()
    };
    for_seeds(1000, |rng| {
        let grammar = Grammar { look_around: true, ..PLAIN };
        let (a, b) = (grammar.term(rng, 2), grammar.term(rng, 2));
        let line = Text::Unicode.line(rng, 12);
        assert_eq!(
            replaced(&format!(r"(?<a>{a})\K{b}"), "<$a|$0>", &line, rng.bool()),
            replaced(&format!(r"(?<a>{a})(?=)(?<b>{b})"), "<$a|$b>", &line, rng.bool()),
            "{a} and {b} on {}",
            line.escape_ascii()
        );
    });
}

#[test]
fn a_state_that_doubles_with_each_character_gives_way() {
    let pattern = "^(?:(?=.{0,90}x).|(?=.{0,91}y).)*$";
    let query = parse(&Sources::one(pattern), &Options::default()).unwrap();
    let block = format!("{0}x\n{0}\n{0}y\n", "a".repeat(80)).repeat(300);
    assert_eq!(matcher(&query, 1 << 20, true).count(block.as_bytes(), false), 600);
    assert!(Regex::new(pattern).unwrap().is_match(&block.as_bytes()[..81]));
}
