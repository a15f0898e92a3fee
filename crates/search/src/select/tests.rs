//! Each selector on blocks that are given to it directly.

use xgrep_engine::lines::Tuning;
use xgrep_syntax::{Options, Sources};

use super::*;
use crate::config::{Detail, MatchUse};

fn compile(pattern: &str, multiline: bool) -> Program {
    let mut options = Options::default();
    options.multiline = multiline;
    Program::new(xgrep_syntax::parse(&Sources::one(pattern), &options).unwrap(), Tuning::default())
}

fn selector(pattern: &str, config: &Config) -> Box<dyn Selector> {
    let program = compile(pattern, config.multiline);
    let needs = Needs {
        detail: Detail::AllLines,
        whole_runs: true,
        matches: MatchUse::Whole,
        selecting_patterns: false,
        times: false,
    };
    let mut selector = choose(&program, config, needs, &Searcher::new(config.clone())).0;
    selector.begin();
    selector
}

/// The selected ranges as texts, the count, and the verdict.
fn select(
    selector: &mut dyn Selector,
    text: &str,
    ending: Ending,
) -> (Vec<String>, u64, Option<Verdict>) {
    let mut selection = Selection::default();
    let (seen, inherited) = (text.as_bytes(), &Overhangs::default());
    let (all, times) = (0..seen.len(), None);
    let (searched, is_one_line) = (std::slice::from_ref(&all), false);
    let request = Request {
        locates: true,
        ending,
        seen,
        inherited,
        from: 0,
        is_one_line,
        searched,
        times,
        structure: &Structure::default(),
    };
    selector.select(seen, request, &mut selection).unwrap();
    let text = selector.decided_text().unwrap_or(text.as_bytes());
    let texts =
        selection.ranges.iter().map(|range| String::from_utf8_lossy(&text[range.clone()]).into());
    (texts.collect(), selection.count, selection.verdict)
}

#[test]
fn a_record_is_selected_whole_and_a_block_ends_before_one() {
    let config = Config { scope: Scope::Record(compile("^#", false)), ..Config::default() };
    let (mut records, text) = (selector("a & b", &config), "#a\nb\n#a\n#b\nc\n");
    let overhangs = &mut Overhangs::default();
    assert_eq!(select(&mut *records, text, Ending::Complete), (vec!["#a\nb\n".into()], 1, None));
    assert_eq!(records.boundary().unwrap().last_cut(text.as_bytes(), 0, overhangs), Some(8));
    assert_eq!(records.boundary().unwrap().last_cut(b"#a\nb\n", 0, overhangs), None);
}

#[test]
fn the_verdict_on_a_file_stays_open_while_a_line_could_change_it() {
    let mut file = selector("a & ~b", &Config { scope: Scope::File, ..Config::default() });
    for (last, ending, verdict) in [
        ("c\n", Ending::Complete, Verdict::Selected),
        ("c\n", Ending::CutShort, Verdict::Rejected),
        ("b\n", Ending::GoesOn, Verdict::Rejected),
    ] {
        file.begin();
        assert_eq!(select(&mut *file, "a\n", Ending::GoesOn).2, Some(Verdict::Open));
        assert_eq!(select(&mut *file, last, ending).2, Some(verdict));
    }
}

#[test]
fn a_line_waits_for_the_lines_near_it() {
    let mut near = selector("a & ~b", &Config { scope: Scope::Near(1), ..Config::default() });
    assert_eq!(select(&mut *near, "x\na\n", Ending::GoesOn).1, 0);
    assert_eq!(select(&mut *near, "c\na\nb\n", Ending::Complete).0, ["a\n"]);
}

#[test]
fn a_multiline_count_is_of_matches_and_at_least_one_for_each_run() {
    let config = Config { multiline: true, ..Config::default() };
    for (pattern, text, runs, count) in
        [(r"a\nb", "a\nba\nb\nc\n", ["a\nba\nb\n"], 2), ("$", "a", ["a"], 1)]
    {
        let selected = select(&mut *selector(pattern, &config), text, Ending::Complete);
        assert_eq!(selected, (runs.map(String::from).into(), count, None));
    }
}
