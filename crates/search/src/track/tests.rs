//! The tracker on blocks whose selected lines are those with a `*`.

use super::*;
use crate::config::{Config, Demand};

/// Each step as its mark and its text, and the outcome.
fn track(config: &Config, binary: BinaryRule, blocks: &[&str]) -> (String, Outcome) {
    let demand = Demand { detail: Detail::TextLines, line_numbers: true, timing: false };
    let mut tracker = Tracker::new(
        InputSettings {
            config,
            demand,
            binary,
            observer: None,
            counts_lines: true,
            needs_times: false,
            shape: Shape::Line,
            parser: None,
            limits_starts: false,
            function_context: FunctionContext::None,
        },
        None,
        0,
    );
    let (mut plan, mut listing) = (BlockPlan::default(), String::new());
    for (index, text) in blocks.iter().enumerate() {
        let line =
            |(at, _)| line_start(text.as_bytes(), at, b'\n')..line_end(text.as_bytes(), at, b'\n');
        let selected: Vec<_> = text.match_indices('*').map(line).collect();
        let digest = Digest {
            length: text.len(),
            terminators: count_terminators(text.as_bytes(), b'\n'),
            count: selected.len() as u64,
            lines: selected.len() as u64,
            reaches_limit: false,
            verdict: None,
            starts_record: false,
            has_needed_terms: false,
            in_window: None,
            nul: None,
            may_report_nul: text.contains('\0'),
            observed: None,
            suffices: false,
            end: (index + 1 == blocks.len()).then_some(Ok(())),
            stdin_position: None,
        };
        tracker.plan((text.as_bytes(), None), (&selected, &[]), digest, &mut plan);
        selected[..plan.selected_lines].iter().for_each(|line| listing += &text[line.clone()]);
        for Step { range, role, after_gap } in
            plan.steps.iter().filter(|it| it.role != Role::Hidden).cloned()
        {
            listing += if after_gap { "--\n" } else { "" };
            let text =
                if role == Role::Carried { str::from_utf8(&plan.carried).unwrap() } else { text };
            listing += &text[range];
        }
    }
    (listing, tracker.finish().outcome)
}

#[test]
fn context_reaches_across_blocks_in_both_directions() {
    let config = Config { context: Context::Around { before: 3, after: 1 }, ..Config::default() };
    let blocks = ["a\nb\n", "c\n", "d\n*1\n", "e\nf\ng\n", "h\ni\n*2\n"];
    let (listing, outcome) = track(&config, BinaryRule::Text, &blocks);
    assert_eq!((&*listing, outcome.count), ("b\nc\nd\n*1\ne\n--\ng\nh\ni\n*2\n", 2));
}

#[test]
fn the_limit_ends_the_input_at_its_line() {
    let config = Config { max_count: Some(2), ..Config::default() };
    let (listing, outcome) = track(&config, BinaryRule::Text, &["*1\na\n", "*2\n*3\n", "*4\n"]);
    assert_eq!((&*listing, outcome.lines, outcome.bytes_searched), ("*1\n*2\n", 2, 8));
}

#[test]
fn a_reported_nul_hides_its_line_and_is_counted_unless_the_rest_is_skipped() {
    let blocks = ["*1\n\0\n*2\n*\0\n*4\n"];
    for (binary, lines) in [(BinaryRule::FlagReported, 3), (BinaryRule::SkipReported, 2)] {
        let (listing, outcome) = track(&Config::default(), binary, &blocks);
        assert_eq!((&*listing, outcome.lines, outcome.binary_offset), ("*1\n*2\n", lines, Some(9)));
    }
}
