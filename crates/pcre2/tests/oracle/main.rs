//! Seeded property tests of PCRE2's syntax, against PCRE2 on the pattern as it was written.

mod examples;
mod random;

use std::ops::ControlFlow;

use fastrand::Rng;
use pcre2::bytes::{Regex, RegexBuilder};
use random::{for_seeds, line, looks_ahead_from_behind, pattern, pick, soup};
use xgrep_engine::lines::{Matcher, Program, Replacement, Shown, Tuning};
use xgrep_syntax::{Boundary, Case, Crlf, Dialect, Error, Options, Sources, Terminator, parse};

const TEMPLATE: &[u8] = b"$1|$2";

/// A match, with what [`TEMPLATE`] makes of it.
type Found = (usize, usize, String);

fn options() -> Options {
    let mut options = Options::default();
    options.pcre2 = true;
    options
}

fn program(sources: &Sources, options: &Options) -> Result<Program, Error> {
    xgrep_pcre2::program(parse(sources, options)?, Tuning::default())
}

/// Without a replacement, the groups are left out.
fn ours(matcher: &mut Matcher, replacement: Option<&Replacement>, text: &[u8]) -> Vec<Found> {
    let mut all = Vec::new();
    match replacement {
        Some(replacement) => matcher.replacements(text, replacement, |found, made| {
            all.push((found.start, found.end, made.escape_ascii().to_string()));
        }),
        None => matcher.matches(text, Shown::Matches, |found| {
            all.push((found.start, found.end, String::new()));
            ControlFlow::Continue(())
        }),
    }
    all
}

fn theirs(regex: &Regex, with_groups: bool, unicode: bool, text: &str) -> Option<Vec<Found>> {
    let (mut all, mut from, mut groups) = (Vec::<Found>::new(), 0, regex.capture_locations());
    while from <= text.len() {
        let Some(found) = regex.captures_read_at(&mut groups, text.as_bytes(), from).ok()? else {
            break;
        };
        from = found.end();
        if all.last().is_some_and(|last| last.1 == found.end()) {
            from += text
                .get(from..)
                .and_then(|it| it.chars().next())
                .filter(|_| unicode)
                .map_or(1, char::len_utf8);
            continue;
        }
        let group = |number| {
            groups.get(number).map_or(&[][..], |(start, end)| &text.as_bytes()[start..end])
        };
        let made = if with_groups { [group(1), group(2)].join(&b'|') } else { Vec::new() };
        all.push((found.start(), found.end(), made.escape_ascii().to_string()));
    }
    Some(all)
}

/// Compares on a few lines, and gives their number: 0 if PCRE2 refuses the pattern.
fn compare(rng: &mut Rng, pattern: &str, characters: &str) -> usize {
    let mut options = options();
    (options.dialect, options.crlf) = (Dialect::Plain, Crlf::Off);
    options.unicode = rng.u32(..6) > 0 || pattern.contains("(*UCP)");
    options.case = pick(rng, &[Case::Sensitive, Case::Sensitive, Case::Insensitive]);
    options.look_around_groups = rng.bool();
    let ours_or_error = program(&Sources::one(pattern), &options);
    // Its optimisations are left out, as they are where its own faults have been. And it hides the text
    // before its longest look-behind, which nested ones can reach, so it is given a long one.
    let long = if pattern.contains("(?<") { "(?(DEFINE)(?<=.{50}))" } else { "" };
    let plain = format!("(*NO_START_OPT)(*NO_AUTO_POSSESS)(*NO_DOTSTAR_ANCHOR){long}{pattern}");
    let mut builder = RegexBuilder::new();
    builder.ucp(options.unicode).multi_line(true).caseless(options.case == Case::Insensitive);
    let is_regular = ours_or_error.as_ref().is_ok_and(|program| !program.has_foreign_terms());
    if !is_regular && looks_ahead_from_behind(pattern) {
        return 0;
    }
    let Ok(regex) =
        builder.jit_if_available(!is_regular).build(if is_regular { &plain } else { pattern })
    else {
        return 0;
    };
    let program = match ours_or_error {
        Err(error) if error.to_string().contains("-U") => return 0,
        other => other.unwrap_or_else(|error| panic!("PCRE2 takes {pattern}, and we say {error}")),
    };
    let (mut matcher, replacement) = (program.matcher(), Replacement::new(TEMPLATE, &program).ok());
    for _ in 0..10 {
        let text = line(rng, characters);
        let Some(expected) = theirs(&regex, replacement.is_some(), options.unicode, &text) else {
            continue;
        };
        let (case, line) = (
            format!("{pattern} on {text:?}, {:?}, Unicode {}", options.case, options.unicode),
            text + "\n",
        );
        assert_eq!(matcher.count(line.as_bytes(), false) == 1, !expected.is_empty(), "{case}");
        if !expected.is_empty() {
            assert_eq!(
                ours(&mut matcher, replacement.as_ref(), line.as_bytes()),
                expected,
                "{case}"
            );
        }
    }
    10
}

#[test]
fn lines_matches_and_groups_are_those_of_pcre2() {
    let (mut compared, mut patterns) = (0, 0);
    for_seeds(2500, |rng| {
        let foreign = rng.u32(..3) == 0;
        let pattern = pattern(rng, 3, foreign);
        compared += compare(rng, &pattern, "aaabbAB1 -.éÉ²\r\t");
        patterns += 1;
    });
    println!("{compared} cases");
    assert!(compared > 5 * patterns, "{compared} cases of {patterns} patterns say little");
}

#[test]
fn odd_syntax_means_what_it_does_in_pcre2() {
    let (mut compared, mut patterns) = (0, 0);
    for_seeds(6000, |rng| {
        let pattern = soup(rng);
        compared +=
            compare(rng, &pattern, &format!("aabA1 \x01\x1B\x0B{}", pattern.replace('\\', "")));
        patterns += 1;
    });
    println!("{compared} cases");
    assert!(compared > 2 * patterns, "{compared} cases of {patterns} patterns say little");
}

#[test]
fn named_classes_have_the_members_that_pcre2_gives_them() {
    let all: String = ('\0'..=char::MAX).filter(|&c| c != '\n').collect();
    let posix =
        "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";
    let others = r"\w \d \s \h \v \N \p{L&} \p{Lu} \P{Ll} \p{Xan} \p{Xsp} \p{Xwd} \p{Greek} \p{sc:Greek}
        \p{Common} \p{Han} \p{Any} \p{C} \p{Alpha} \p{Uppercase} [a-zα-ωЀ-џǅ-ǰ] [^k\p{Lu}]";
    let posix = posix.split(' ').map(|name| format!("[[:{name}:]]"));
    for class in posix.chain(others.split_whitespace().map(str::to_owned)) {
        for flags in ["", "(?i)"] {
            let (pattern, mut options) = (format!("{flags}{class}"), options());
            options.crlf = Crlf::Off;
            let query = parse(&Sources::one(&pattern), &options).unwrap();
            assert!(query.pcre2_terms().is_empty(), "{pattern}");
            let regex = RegexBuilder::new()
                .ucp(true)
                .jit_if_available(true)
                .build(&format!("{pattern}++"))
                .unwrap();
            let runs = regex.find_iter(all.as_bytes()).map(|run| {
                let run = run.map(|run| &all[run.start()..run.end()]).unwrap();
                (run.chars().next().unwrap().into(), run.chars().next_back().unwrap().into())
            });
            let line_characters =
                xgrep_syntax::Set::characters().without(&xgrep_syntax::Set::one(10));
            let (ours, theirs) =
                (&query.classes()[0], xgrep_syntax::Set::new(runs).intersection(&line_characters));
            let difference = ours.without(&theirs).union(&theirs.without(ours));
            assert!(difference.is_empty(), "{pattern} differs in {:x?}", difference.ranges()[0]);
        }
    }
}

#[test]
fn the_engine_of_a_term_changes_no_result() {
    for_seeds(2500, |rng| {
        let mut options = options();
        options.multiline = rng.u32(..4) == 0;
        options.crlf = pick(rng, &[Crlf::Auto, Crlf::Auto, Crlf::Off]);
        options.boundary =
            pick(rng, &[Boundary::None, Boundary::None, Boundary::Word, Boundary::Line]);
        options.terminator = if rng.u32(..10) == 0 { Terminator::Nul } else { Terminator::Newline };
        let form = pick(
            rng,
            &["A", "A", "A", "A & B", "(?i)A & ~B", "~(A & B)|C", "A|B|C|A|~B", "A,B,C,B,A"],
        );
        let terms = [(); 3].map(|()| pattern(rng, 2, false));
        // Among several terms, a match of PCRE2 takes its turn by where its `\K` puts it.
        let is_reordered = |term: &str| form.len() > 1 && term.contains(r"\K");
        if terms.iter().any(|term| looks_ahead_from_behind(term) || is_reordered(term)) {
            return;
        }
        let mut sources = |forces_pcre2: bool| {
            let mut filled = |c: char| match "ABC".find(c) {
                Some(index) => format!(
                    "(?:{}{})",
                    if forces_pcre2 && rng.u32(..3) > 0 { "(?>)" } else { "(?:)" },
                    terms[index]
                ),
                None => c.to_string(),
            };
            let alternatives =
                form.split(',').map(|form| form.chars().map(&mut filled).collect()).collect();
            Sources { alternatives, ..Sources::default() }
        };
        let (regular, mixed) = (sources(false), sources(true));
        let (Ok(regular), Ok(program)) = (program(&regular, &options), program(&mixed, &options))
        else {
            return;
        };
        let replacements = [&regular, &program].map(|it| Replacement::new(TEMPLATE, it).ok());
        let (mut expected, mut matcher, end) =
            (regular.matcher(), program.matcher(), options.terminator.byte());
        let mut block = Vec::new();
        for _ in 0..8 {
            block.extend(
                line(rng, "aaabbA1 -é?\r")
                    .bytes()
                    .map(|byte| if byte == b'?' { 0xE9 } else { byte }),
            );
            block.extend(pick(rng, &[&[end][..], &[end], b"\r\n"]));
        }
        let case = format!("{:?} on {} with {options:?}", mixed.alternatives, block.escape_ascii());
        let mut texts = vec![0..block.len(); 1];
        if !options.multiline {
            let (invert, mut lines) = (rng.bool(), Vec::new());
            texts.clear();
            expected.select(&block, invert, &mut texts);
            matcher.select(&block, invert, &mut lines);
            assert_eq!(lines, texts, "{case}");
        } else if !regular.spans_lines() {
            return;
        }
        for text in texts.into_iter().map(|text| &block[text]) {
            let found = ours(&mut matcher, replacements[1].as_ref(), text);
            assert_eq!(found, ours(&mut expected, replacements[0].as_ref(), text), "{case}");
        }
    });
}
