//! The calls on which the programs are meant to differ. `docs/from-ripgrep.md` has a row for each.

use super::call::Call;
use super::tree::{LATIN1, OWN_WAYS, WINDOWS};

/// Where xgrep differs by design, and `xrg` does not.
pub(super) fn xgrep_reads_otherwise(call: &Call) -> bool {
    let crlf_chosen = call.has(&["--crlf", "--no-crlf", "--null-data"]);
    let raw_bytes = call.ends_on(&["--no-unicode"], &["--unicode"]);
    let has_operators = call.pattern.contains(['&', '~']) && call.pattern != "a && b";
    (call.paths.contains(&WINDOWS) && !crlf_chosen)
        || (call.paths.contains(&LATIN1) && !raw_bytes)
        || call.paths.iter().any(|path| path.starts_with(OWN_WAYS))
        || (has_operators && !call.ends_on(&["-F"], &["--no-fixed-strings"]))
}

/// Where ripgrep contradicts itself, or its answer depends on its number of threads.
pub(super) fn meets_a_fault_of_ripgrep(call: &Call) -> bool {
    let refused = [r"\n", r"\x00"].iter().any(|text| call.pattern.contains(text));
    let falls_back_on_pcre2 = call.has(&["--engine=auto"]) && refused;
    let separators = call.has(&["--heading", "-p"]) || call.has(CONTEXT);
    let depends_on_threads = if call.is_parallel() {
        separators && call.has(&["--crlf", "--null-data", "--stats"])
    } else {
        separators && reads_binary(call)
    };
    (call.pattern == r"a|\n" && call.has(&["-i", "-S"]))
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
        || call
            .paths
            .iter()
            .chain(&call.input)
            .any(|path| path.ends_with(".bin") || path.starts_with(OWN_WAYS));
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
    let has_stray_continuation = call.paths.iter().any(|path| path.starts_with(OWN_WAYS));
    let starts = |start: &str| call.words().any(|word| word.starts_with(start));
    [
        reads_binary(call) && call.has(&["-B1", "-B3", "-C1", "-C2", "--passthru"]),
        [r"\Afoo", r"foo\z"].contains(&call.pattern) && !is_multiline(call),
        call.has(&["--null-data"]) && anchored,
        call.has(&["--crlf"]) && call.has(&["--passthru", "--stop-on-nonmatch"]),
        call.has(&["--stop-on-nonmatch"]) && (inverted || (call.has(LIMITS) && call.has(CONTEXT))),
        inverted && (call.has(LIMITS) || reads_binary(call)) && call.has(&["--stats", "--json"]),
        counts && call.has(LIMITS) && (call.has(CONTEXT) || call.has(&["--passthru"])),
        has_stray_continuation && ([r"\b", r"\B"].contains(&call.pattern) || call.has(&["-w"])),
        call.has(&["--stats"]) && call.has(COLOR),
        call.has(&["--max-columns-preview"]) && call.has(&["--trim", "-o"]),
        starts("--path-separator") && starts("--hyperlink-format"),
        call.has(&["-L"]) && ["-g", "--iglob", "-t"].into_iter().any(starts),
    ]
    .contains(&true)
}
