//! What `xre` exports, in the hands of the programs it is meant for. Each test is skipped, saying
//! so, where its program is not installed.

use xgrep_engine::Regex;

use crate::skipping::{is_gnu, skip_without};
use crate::{printed, run};

const FILTERS: [&str; 12] = [
    r"(?<!h)ealthz(?! )",
    "~healthz",
    "(ERROR | WARN) & ~healthz",
    r"\bget\b & ~\d",
    r"^\s & ~z$",
    r"\b([a-z]+ & ~(get|heal.*))\b",
    r"(?i)~warn",
    r"[:;]\& & ~(\[)",
    r"^(\w+ & ~(h|get))$",
    r"^(\S+ & ~(h.*))$ & ~([\W\d]$)",
    r"^[-^\]\[] & ~(^\-)",
    r"^-|[\]^]\\",
];

/// Every three of some pieces, which overlap in awkward ways.
fn lines() -> Vec<String> {
    let pieces = [
        "", " ", "h", "healt", "hz", "ealthz", "ERROR", "WARN", "get", "é", "٣", ":&", "[", "-",
        "]\\", "^",
    ];
    let pairs = pieces.iter().flat_map(|a| pieces.map(|b| format!("{a}{b}")));
    pairs.flat_map(|pair| pieces.map(|c| format!("{pair}{c}"))).collect()
}

/// `options` are those of `xre plain`. Where they leave other text to the program, the lines are ASCII.
fn selects_as_xgrep_does(program: &str, flag: &str, options: &[&str]) {
    if program == "grep" && !is_gnu(program) {
        return;
    }
    let letter = if options.contains(&"ere") { "[[:alpha:]]" } else { r"\p{L}" };
    if run(program, &[flag, letter], "é\n").is_none_or(|probe| probe.status != 0) {
        return skip_without(&format!("a `{program} {flag}` that knows Unicode"));
    }
    let mut lines = lines();
    if options.iter().any(|option| ["--ascii", "pcre", "ere"].contains(option)) {
        lines.retain(|line| line.is_ascii());
    }
    for filter in FILTERS {
        let plain = printed(&[&["plain", "--lines", filter], options].concat());
        let engine = Regex::new(filter).unwrap();
        let expected: Vec<_> =
            lines.iter().filter(|line| engine.is_match(line.as_bytes())).collect();
        let found = run(program, &[flag, plain.trim_end_matches('\n')], &(lines.join("\n") + "\n"))
            .unwrap();
        assert_eq!((found.status, &*found.errors), (0, ""), "{filter}");
        assert_eq!(found.out.lines().collect::<Vec<_>>(), expected, "{filter}");
    }
}

#[test]
fn ripgrep_selects_the_same_lines_with_the_plain_regex() {
    for options in [&[][..], &["--ascii"], &["--dialect", "rust"]] {
        selects_as_xgrep_does("rg", "-x", options);
    }
}

#[test]
fn pcre_selects_the_same_lines_with_the_plain_regex() {
    for options in [&[][..], &["--ascii"], &["--dialect", "pcre"]] {
        selects_as_xgrep_does("grep", "-xP", options);
    }
}

#[test]
fn grep_selects_the_same_lines_with_the_ere() {
    for options in [&["--dialect", "ere"][..], &["--dialect", "ere", "--ascii"]] {
        selects_as_xgrep_does("grep", "-xE", options);
    }
}

#[test]
fn graphviz_shows_quotes_backslashes_and_angle_brackets_as_text() {
    for pattern in [r#""a"\\"#, r"<b>\\N\\l</b>", r#"\&lt;\{"\|\}"#, &"é\"".repeat(1100)] {
        let graph = printed(&["automaton", &format!("({pattern})?"), "--format", "dot"]);
        // Laying out thousands of wide states would take long, and the first one makes the point.
        let small = graph.lines().filter(|line| {
            pattern.len() < 100 || !line.contains("[label") || line.starts_with("  0 ")
        });
        let Some(drawn) = run("dot", &["-Tsvg"], &small.collect::<Vec<_>>().join("\n")) else {
            return skip_without("Graphviz");
        };
        assert_eq!((drawn.status, &*drawn.errors), (0, ""), "{pattern}");
        let entities = [("&quot;", "\""), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
        let shown = entities.iter().fold(drawn.out, |svg, (entity, c)| svg.replace(entity, c));
        assert!(shown.contains(&format!(">({pattern})?</text>")), "{pattern}");
    }
}
