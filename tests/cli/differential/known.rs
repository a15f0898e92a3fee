//! The calls on which the programs are meant to differ. `docs/from-ripgrep.md` has a row for each.

use super::call::Call;
use super::tree::{LATIN1, WINDOWS};

pub(super) fn differs_by_design(call: &Call) -> bool {
    let crlf_chosen = call.has(&["--crlf", "--no-crlf", "--null-data"]);
    let raw_bytes = call.ends_on(&["--no-unicode"], &["--unicode"]);
    let refused = [r"\n", r"\x00"].iter().any(|text| call.pattern.contains(text));
    let falls_back_on_pcre2 = call.has(&["--engine=auto"]) && refused;
    let separators = call.has(&["--heading", "-p"]) || call.has(CONTEXT);
    let depends_on_threads = if call.is_parallel() {
        separators && call.has(&["--crlf", "--null-data", "--stats"])
    } else {
        separators && reads_binary(call)
    };
    (call.paths.contains(&WINDOWS) && !crlf_chosen)
        || (call.paths.contains(&LATIN1) && !raw_bytes)
        || (call.pattern == r"a|\n" && call.has(&["-i", "-S"]))
        || falls_back_on_pcre2
        || depends_on_threads
        || meets_a_multiline_fault(call)
        || meets_another_fault(call)
}

const CONTEXT: &[&str] = &["-A1", "-B1", "-B3", "-C1", "-C2"];
const LIMITS: &[&str] = &["-m1", "-m2"];
const COLOR: &[&str] = &["-p", "--color=always", "--color=ansi"];

fn is_multiline(call: &Call) -> bool {
    call.ends_on(&["-U"], &["--no-multiline", "--stop-on-nonmatch"])
}

fn reads_binary(call: &Call) -> bool {
    let searched = call.has(&["--binary"])
        || call.words().filter(|word| word.starts_with("-u")).map(|u| u.len() - 1).sum::<usize>()
            > 2
        || call.paths.iter().chain(&call.input).any(|path| path.ends_with(".bin"));
    searched
        && !call.ends_on(&["-a"], &["--no-text", "--binary", "--no-binary", "-u", "-uu", "-uuu"])
}

fn meets_a_multiline_fault(call: &Call) -> bool {
    let matches_empty =
        ["", "o*", "^", "$", "^$", r"^\s*", ".*", r"\b", r"\B"].contains(&call.pattern);
    let empty_pieces = matches_empty || call.has(&["-r"]);
    let overlaps = ["[^x]{9}", "(?s)foo.*?bar", r"\n\n", r"r\s+f", r"(?<word>f\w+) (\w+)"]
        .contains(&call.pattern);
    let context = call.has(CONTEXT) || call.has(&["--passthru"]);
    is_multiline(call)
        && ((empty_pieces && (context || call.has(&["--vimgrep"]) || call.has(LIMITS)))
            || (call.has(LIMITS) && (context || overlaps || call.has(&["-v"])))
            || (overlaps && call.has(&["-v"])))
}

fn meets_another_fault(call: &Call) -> bool {
    let inverted = call.ends_on(&["-v"], &["--no-invert-match"]);
    let counts = call.has(&["-c", "--count-matches", "--stats"])
        || (call.has(&["--json"]) && call.has(&["-q"]));
    let anchored = call.pattern.contains(['^', '$']) || call.has(&["-x"]);
    let starts = |start: &str| call.words().any(|word| word.starts_with(start));
    [
        reads_binary(call) && call.has(&["-B1", "-B3", "-C1", "-C2", "--passthru"]),
        [r"\Afoo", r"foo\z"].contains(&call.pattern) && !is_multiline(call),
        call.has(&["--null-data"]) && anchored,
        call.has(&["--crlf"]) && call.has(&["--passthru", "--stop-on-nonmatch"]),
        call.has(&["--stop-on-nonmatch"]) && (inverted || (call.has(LIMITS) && call.has(CONTEXT))),
        inverted && (call.has(LIMITS) || reads_binary(call)) && call.has(&["--stats", "--json"]),
        counts && call.has(LIMITS) && (call.has(CONTEXT) || call.has(&["--passthru"])),
        call.has(&["--stats"]) && call.has(COLOR),
        call.has(&["--max-columns-preview"]) && call.has(&["--trim", "-o"]),
        starts("--path-separator") && starts("--hyperlink-format"),
        call.has(&["-L"]) && ["-g", "--iglob", "-t"].into_iter().any(starts),
    ]
    .contains(&true)
}
