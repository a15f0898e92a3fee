//! What is timed: xgrep's command, and the ways to get the same answer from other programs.

pub(crate) struct Case {
    pub(crate) name: &'static str,
    pub(crate) xgrep: String,
    pub(crate) peers: Vec<String>,
}

/// A case in which each of `peers` takes the same arguments as xgrep.
fn alike(name: &'static str, arguments: &str, peers: &[&str]) -> Case {
    let peers = peers.iter().map(|peer| format!("{peer} {arguments}")).collect();
    Case { name, xgrep: format!("xgrep {arguments}"), peers }
}

fn unlike(name: &'static str, xgrep: &str, peers: &[&str]) -> Case {
    Case { name, xgrep: xgrep.into(), peers: peers.iter().map(|&peer| peer.into()).collect() }
}

pub(crate) fn races() -> Vec<Case> {
    let all = &["rg", "rg -P", "ugrep", "grep -E"];
    let fast = &all[..3];
    let five_words = r"'\w{5}\s+\w{5}\s+\w{5}\s+\w{5}\s+\w{5}'";
    let uuid = "'[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}'";
    let (window, spelt_out) = (
        "--since '2026-05-02 10:00' --until 10:14",
        r"rg -c '\[02/May/2026:10:(0\d|1[0-4])' access.log",
    );
    vec![
        alike("a literal", "-c IOException app.log", all),
        alike("a literal, printed", "-n WARN app.log", all),
        alike("ignoring case", "-ci 'permission denied' app.log", all),
        alike("five names", "-c 'Austen|Bronte|Conrad|Dickens|Eliot' english.txt", all),
        alike("an inner literal", r"-c '[a-z]{7,12}ing\b' english.txt", fast),
        alike("addresses", r"-c '([0-9]{1,3}\.){3}[0-9]{1,3}' app.log", all),
        alike("no literal", &format!("-c {five_words} english.txt"), &all[..2]),
        alike("Unicode words", r"-c '\b\w{12}\b' russian.txt", &["rg -P"]),
        alike("Unicode, ignoring case", "-ci 'антон чехов' russian.txt", fast),
        alike("3,000 words", "-cFf words-3000.txt english.txt", &["rg", "ugrep", "grep"]),
        alike("3,000 words, ignoring case", "-ciFf words-3000.txt english.txt", &["rg", "ugrep"]),
        alike("100,000 words", "-cFf words-100000.txt english.txt", &["rg"]),
        alike("100,000 words, a small text", "-cFf words-100000.txt small.log", &["rg", "grep"]),
        alike("200,000 addresses", "-cFf addresses.txt app.log", &["rg"]),
        // No grep gets through this list in minutes, so the peer is a script that knows where an id stands.
        unlike(
            "a million ids",
            "xgrep -cFf ids.txt app.log",
            &[
                r#"rg -o 'trace=\S+' app.log | awk 'NR == FNR {listed["trace=" $0]; next} $0 in listed {n++} END {print n}' ids.txt -"#,
            ],
        ),
        alike("120 rules for leaked keys", "-cf rules.txt code.c", &["rg"]),
        alike(
            "Chinese names, extracted",
            "-o '鲁迅|老舍|巴金|莫言先生' chinese.txt",
            &["rg", "ugrep"],
        ),
        alike("one line of 100 MB", "-o '.{0,40}Permission denied.{0,40}' one-line.txt", &["rg"]),
        alike("too many states", "-c '[a-q][^u-z]{23}x' english.txt", &["rg -P"]),
        alike("UUIDs, extracted", &format!("-o {uuid} app.log"), fast),
        alike("every line, printed", "-v IOException app.log", all),
        alike("the first line only", "-m1 WARN app.log", all),
        alike("across lines", r"-Uc 'failed\n +IOException' app.log", &all[..2]),
        unlike(
            "and, not",
            "xgrep -c 'INFO & worker & ~stopping' app.log",
            &[
                "rg worker app.log | rg INFO | rg -vc stopping",
                "ugrep -c --bool 'INFO worker -stopping' app.log",
                "rg -Pc '^(?=.*INFO)(?=.*worker)(?!.*stopping)' app.log",
            ],
        ),
        unlike(
            "an intersection",
            r"xgrep -c '\b([A-Za-z0-9]{16,} & .*[0-9].* & .*[A-Z].*)\b' app.log",
            &[r"rg -Pc '\b(?=[A-Za-z0-9]*[0-9])(?=[A-Za-z0-9]*[A-Z])[A-Za-z0-9]{16,}\b' app.log"],
        ),
        unlike(
            "a complement, extracted",
            r"xgrep -o '\b(\d+\.\d+\.\d+\.\d+ & ~(10\..*))\b' app.log",
            &[
                r"rg -Po '\b(?!10\.)\d+\.\d+\.\d+\.\d+\b' app.log",
                r"rg -o '\b\d+\.\d+\.\d+\.\d+\b' app.log | rg -v '^10\.'",
            ],
        ),
        unlike(
            "a pipe",
            "cat app.log | xgrep -c 'ERROR & ~retry'",
            &[
                "cat app.log | rg ERROR | rg -vc retry",
                "cat app.log | ugrep -c --bool 'ERROR -retry'",
            ],
        ),
        alike("gzip", "-zc IOException app.log.gz", &["rg", "ugrep"]),
        unlike(
            "a log: a window of time",
            &format!("xgrep -c {window} '' access.log"),
            &[spelt_out],
        ),
        unlike(
            "a log: the same by bisection",
            &format!("xgrep -c --assume-sorted {window} '' access.log"),
            &[spelt_out],
        ),
        unlike(
            "a log: counts by the hour",
            r#"xgrep --per 1h '" 503 ' access.log"#,
            &[
                r#"rg '" 503 ' access.log | awk '{n[substr($4, 14, 2)]++} END {for (h in n) print n[h] "\t2026-05-02T" h ":00:00+00:00"}' | sort -k2"#,
            ],
        ),
        unlike(
            "a log: 20,000 address blocks",
            "xgrep -c --blocks blocks.txt access.log",
            &["grepcidr -cf blocks.txt access.log"],
        ),
        unlike(
            "JSON: two fields",
            "xgrep -c '{level=error} & {res.status>=500}' events.jsonl",
            &[r#"qj -c 'select(.level == "error" and .res.status >= 500)' events.jsonl | wc -l"#],
        ),
        unlike(
            "JSON: a number in every line",
            "xgrep -c '{res.ms>=750}' events.jsonl",
            &["qj -c 'select(.res.ms >= 750)' events.jsonl | wc -l"],
        ),
        unlike(
            "JSON: a field, printed",
            "xgrep --print req.path '{res.status=404}' events.jsonl",
            &["qj -r 'select(.res.status == 404).req.path' events.jsonl"],
        ),
        unlike(
            "an access log: two fields",
            "xgrep -c '{status>=500} & ~{client=10.0.0.0/8}' access.log",
            &[
                r#"rg '" 5\d\d ' access.log | rg -vc '^10\.'"#,
                r"awk '$9 >= 500 && $1 !~ /^10\./ {n++} END {print n}' access.log",
            ],
        ),
        alike("a small file", r"-c '\w+ \d+ ms' small.log", fast),
        alike("a tiny search", "-c WARN small.log", all),
        alike("a tree: a literal", "-n TODO tree", &["rg", "ugrep -r", "grep -r"]),
        alike("a tree: no literal", &format!("-n {five_words} tree"), &["rg"]),
        alike("a tree: sorted", "-n --sort path TODO tree", &["rg"]),
        unlike(
            "a tree: and, not",
            "xgrep -n 'malloc & ~sizeof' tree",
            &["rg -n malloc tree | rg -v sizeof", "ugrep -rn --bool 'malloc -sizeof' tree"],
        ),
    ]
}

/// What changes between two of xgrep's commands, and the commands.
pub(crate) const PAIRS: [(&str, [&str; 2]); 7] = [
    (
        "input: 40 MB, then 400 MB",
        ["xgrep -n 'WARN & ~took 1' tenth.log", "xgrep -n 'WARN & ~took 1' app.log"],
    ),
    (
        "line: 2 MB, then 20 MB, with a match at every byte",
        [
            "xgrep --count-matches '.*[^A-Z]|[A-Z]' line-2.txt",
            "xgrep --count-matches '.*[^A-Z]|[A-Z]' line-20.txt",
        ],
    ),
    (
        "word list: 10,000, then 100,000",
        ["xgrep -cFf words-10000.txt english.txt", "xgrep -cFf words-100000.txt english.txt"],
    ),
    (
        "a tree: lines, then functions",
        [
            "xgrep -c 'malloc & ~sizeof' sources",
            "xgrep -c --scope function 'malloc & ~sizeof' sources",
        ],
    ),
    (
        "a tree: anywhere, then in comments",
        ["xgrep -c TODO sources", "xgrep -c --in comments TODO sources"],
    ),
    (
        "a tree: replaced lines, then a diff",
        ["xgrep -w malloc -r allocate -C3 sources", "xgrep -w malloc -r allocate --diff sources"],
    ),
    (
        "scope: lines, then records",
        [
            "xgrep -c 'ERROR & ~retry' app.log",
            r"xgrep -c --record-start '^\d{4}-' 'ERROR & ~retry' app.log",
        ],
    ),
];
