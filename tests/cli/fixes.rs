//! Every note's fix, pasted into a shell and run on the same input, gives what the user meant.

use crate::harness::{Run, Scratch};

const LOG: &str = "\
ERROR disk
ERROR retry
ERROR healthz
FATAL disk
FATAL retry
WARN timeout
ERROR timeout
";

const JSON: &str = r#"{"level":"info","user":"ann","id":"1"}
{"level":"warn","user":"root","id":"2"}
{"level":"debug","user":"bob","id":"3"}
"#;

const AUTH: &str = "\
Failed password for root from 10.0.0.1 from tty user=root ip=10.0.0.1 ssh2
Failed password for ann lee from 10.0.0.12 user=rootless ip=10.0.0.12
Accepted key for bob from 10.0.0.3 user=bob ip=10.0.0.3
";

const WEB: &str = "GET /api?a=1&b=2\nGET /api?b=2&a=1\nPUT /api?a=1&b=2\nHEAD /api\nGET /\n";

const CONFIG: &str = "# one\n  # two\nroot:x:0\n  ann:x:1\n";

const STATUS: &str = r#"status=200 ms=15
status=500 ms=200
ms=15 status=204
ms=200 status=404
msg="status=200" ms=500
msg="status=503" ms=200
status="200" ms="15"
status="500" ms="200"
status=200 user=ann ms=15
"#;

const CODE: &str = "\
Vec<&String>
Vec<u8>, Option<String>
lock(&a);
lock(b, a);
f(&a,&b);
f(&a,x&y);
[&x]
[y, x]
f(b); g(a, c);
g(y); f(a,x);
";

/// A mistaken pattern, an input, and the numbers of the lines that were meant.
const PATTERNS: &[(&str, &str, &[usize])] = &[
    ("ERROR|FATAL & ~retry", LOG, &[1, 3, 4, 7]),
    ("~retry & ERROR|FATAL", LOG, &[1, 3, 4, 7]),
    ("(?i)error|warn & disk|timeout", LOG, &[1, 6, 7]),
    ("ERROR & ~retry|healthz", LOG, &[1, 7]),
    ("~ERROR|FATAL", LOG, &[6]),
    ("~WARN & (ERROR|FATAL & disk)", LOG, &[1, 4]),
    ("ip=~{10.0.0.0/29}", AUTH, &[2]),
    ("ip=~{10.0.0.3} ssh2", AUTH, &[1]),
    ("FATAL || WARN", LOG, &[4, 5, 6]),
    ("ERROR ~retry", LOG, &[1, 3, 7]),
    ("ERROR !retry", LOG, &[1, 3, 7]),
    ("ERROR.*~retry", LOG, &[1, 3, 7]),
    ("ERROR & !retry", LOG, &[1, 3, 7]),
    ("ERROR&!(retry|disk)", LOG, &[3, 7]),
    ("!retry & ERROR", LOG, &[1, 3, 7]),
    ("ERROR & -retry & -disk", LOG, &[3, 7]),
    ("ERROR & not retry", LOG, &[1, 3, 7]),
    ("ERROR && !retry", LOG, &[1, 3, 7]),
    ("ERROR &~retry", LOG, &[1, 3, 7]),
    ("ERROR & ~ retry & disk", LOG, &[1]),
    ("ERROR AND NOT retry", LOG, &[1, 3, 7]),
    ("FATAL OR WARN", LOG, &[4, 5, 6]),
    ("(FATAL OR WARN) AND NOT retry", LOG, &[4, 6]),
    ("ERROR ~(retry|healthz)", LOG, &[1, 7]),
    ("ERROR.*~(retry)", LOG, &[1, 3, 7]),
    ("ERROR.*(~retry)", LOG, &[1, 3, 7]),
    ("ERROR(.* & ~retry)", LOG, &[1, 3, 7]),
    ("^(ERROR & timeout)", LOG, &[7]),
    ("^FATAL & ^WARN", LOG, &[4, 5, 6]),
    ("~(ERROR|FATAL) disk", LOG, &[2, 3, 5, 6, 7]),
    (r#""level":"~(info)""#, JSON, &[2, 3]),
    (r#""level": ?"(~(info|debug))""#, JSON, &[2]),
    (r#""level":"(.+ & ~info)""#, JSON, &[2, 3]),
    (r#""level":"(~(info) & ~(warn))""#, JSON, &[3]),
    (r#""level":"~(info)".*"user":"~(root)""#, JSON, &[3]),
    (r#""level":"~info""#, JSON, &[2, 3]),
    ("for ~root", AUTH, &[2, 3]),
    ("user=~root & Failed", AUTH, &[2]),
    (r"Failed & from ~(10\.)", "Failed from 10.0.0.1\nFailed from 110.0.0.1\n", &[2]),
    (",~(open),US$", "1,ann,open,US\n2,bob,reopened,US\n", &[2]),
    (r"for ~(root)\b", AUTH, &[2, 3]),
    (r"for ~(ann lee)\b", AUTH, &[1, 3]),
    ("for ~(root) from", AUTH, &[2, 3]),
    (r"user=~(root)\s", AUTH, &[2, 3]),
    (r"user=(\w+ & ~root)", AUTH, &[2, 3]),
    (r"ip=([\d.]+ & ~(10\.0\.0\.1))", AUTH, &[2, 3]),
    ("^.*(Failed & ~ann)", AUTH, &[1]),
    ("^.*(~(ann) & Failed)", AUTH, &[1]),
    ("^.*(from & ~ann & ~bob)", AUTH, &[1]),
    ("rootless & ~root", AUTH, &[2]),
    ("GET & a=1&b=2", WEB, &[1]),
    ("GET|PUT & a=1&b=2", WEB, &[1, 3]),
    ("(GET | PUT) /api", WEB, &[1, 2, 3]),
    ("^( HEAD | PUT ) /", WEB, &[3, 4]),
    ("^~(#)", CONFIG, &[2, 3, 4]),
    (r"^\s*~(#)", CONFIG, &[3, 4]),
    ("^~(root):", CONFIG, &[4]),
    ("^~root:", CONFIG, &[4]),
    (r"status=~2\d\d", STATUS, &[2, 4, 6]),
    (r"status=~2..", STATUS, &[2, 4, 6]),
    (r"status=~2.*", STATUS, &[2, 4, 6]),
    (r"status=~[23]\d{2}", STATUS, &[2, 4, 6]),
    (r"status=~20(0|4)", STATUS, &[2, 4, 6]),
    (r"status=~2\d\d.*ms=", STATUS, &[2, 6]),
    (r#"status="~2\d\d""#, STATUS, &[8]),
    (r"status=~2\d\d ms", "status=200 user=ann ms=1\nstatus=500 ms=200\n", &[2]),
    (r"status=~2\d\d$", "status=200 ms=15\nms=200 status=404\nstatus=204\n", &[2]),
    (r"status=~2\d\d( |$)", "status=200 ms=15\nstatus=404\nstatus=204\nstatus=500 x\n", &[2, 4]),
    (r"ip=~10\.0\.0\.1", AUTH, &[2, 3]),
    (r"ip=~10\.0\.0\.1.*", AUTH, &[3]),
    ("Vec<&String>", CODE, &[1]),
    (r"lock\(&a\)", CODE, &[3]),
    (r"f\(&a,\s*&b\)", CODE, &[5]),
    (r"f\(&a,x&y\)", CODE, &[6]),
    (r"\[&x\]", CODE, &[7]),
    (r"FATAL\|WARN", LOG, &[4, 5, 6]),
    (r"^\(FATAL\|WARN\) [a-z]\{5,7\}$", LOG, &[5, 6]),
    (r"ERROR\|FATAL & disk", LOG, &[1, 4]),
];

fn shell(scratch: &Scratch, line: &str) -> Run {
    scratch.command_with_xgrep("sh").args(["-c", line]).output().unwrap().into()
}

/// What follows the last `verb` in the first note of `run`.
#[track_caller]
fn advice<'a>(run: &'a Run, verb: &str) -> &'a str {
    let note = run.errors.lines().find(|line| line.starts_with("xgrep: note: "));
    let advice = note.and_then(|note| note.rsplit_once(&format!(" {verb} ")));
    advice.unwrap_or_else(|| panic!("no note says what to {verb}: {run:?}")).1
}

#[test]
fn the_pattern_that_a_note_offers_selects_the_lines_that_were_meant() {
    let scratch = Scratch::new();
    for &(pattern, input, meant) in PATTERNS {
        scratch.write("input", input);
        let line = |&number: &usize| format!("{}\n", input.lines().nth(number - 1).unwrap());
        let meant: String = meant.iter().map(line).collect();
        let mistaken = scratch.run(&["-e", pattern, "input"]);
        assert_ne!(mistaken.out, meant, "{pattern} is no mistake on this input");
        let fix = advice(&mistaken, "write");
        let fixed = shell(&scratch, &format!("xgrep {fix} input"));
        assert_eq!((&*fixed.out, &*fixed.errors), (&*meant, ""), "{pattern} → {fix}");
    }
}

/// Runs `mistaken`, and then `fixed` with `{}` replaced by what the note says to `verb`.
#[track_caller]
fn check(scratch: &Scratch, mistaken: &str, verb: &str, fixed: &str, meant: &str) {
    let run = shell(scratch, mistaken);
    assert_ne!(run.out, meant, "{mistaken} is no mistake on this input");
    let fixed = fixed.replace("{}", advice(&run, verb));
    let run = shell(scratch, &fixed);
    assert_eq!((&*run.out, &*run.errors), (meant, ""), "{mistaken} → {fixed}");
}

#[test]
fn the_flags_that_a_note_offers_give_what_was_meant() {
    let scratch = Scratch::new();
    scratch.write("log", LOG.replace("FATAL retry", "FATAL retry soon"));
    scratch.write("ends", "dos\r\nunix\n");
    scratch.write("latin", b"caf\xE9\ntea\n");
    let fatal = "FATAL disk\n";
    for (mistaken, verb, fixed, meant) in [
        ("xgrep -e FATAL --and --not -e retry log", "run", "{}", fatal),
        ("xgrep -e FATAL --and -e disk log", "run", "{}", fatal),
        ("xgrep --scope match 'FATAL & ~retry' log", "add", "xgrep FATAL {} log", fatal),
        (r"xgrep '[^\r]$' ends", "add", r"xgrep '[^\r]$' {} ends", "unix\n"),
        (r"xgrep -x '[^\r]*' ends", "add", r"xgrep -x '[^\r]*' {} ends", "unix\n"),
        (r"xgrep -U '[^\r]\n' ends", "add", r"xgrep -U '[^\r]\n' {} ends", "unix\n"),
        ("xgrep -caxv '.*' latin", "write", "xgrep -ca {} latin", "1\n"),
        ("xgrep -c '~(^.*$)' latin", "write", "xgrep -c {} latin", "1\n"),
        ("xgrep -r '$1_en' '(tea)' latin", "write", "xgrep {} '(tea)' latin", "tea_en\n"),
        ("xgrep -r '$n2' '(?<n>tea)' latin", "write", "xgrep {} '(?<n>tea)' latin", "tea2\n"),
        ("xgrep -r '<$1>' tea latin", "write", "xgrep {} tea latin", "<tea>\n"),
        ("xgrep -r '$HOME' tea latin", "write", "xgrep {} tea latin", "$HOME\n"),
        (r"xgrep -r '\2\1x' '(t)(ea)' latin", "write", "xgrep {} '(t)(ea)' latin", "eatx\n"),
        (r"xgrep --top 2 'WARN & t\w+' log", "write", "xgrep --top 2 {} log", "1\ttimeout\n"),
        (r"echo 503 | xgrep -P '^{500..599}'", "write", "echo 503 | xgrep -P {}", "503\n"),
        ("xgrep -cw 'FATAL ~(retry)' log", "write", "xgrep -cw {} log", "1\n"),
    ] {
        check(&scratch, mistaken, verb, fixed, meant);
    }
}

#[test]
fn a_term_that_starts_before_its_comment_or_string_is_offered_one_that_does_not() {
    let scratch = Scratch::new();
    scratch.write("a.py", "# TODO a\nif x:  # TODO b\n    # TODO c\n    'TODO d'\n    TODO = 1\n");
    let (whole_lines, string) = ("# TODO a\n    # TODO c\n", "    'TODO d'\n");
    for (kind, pattern, meant) in [
        ("comments", r"'^\s*# TODO'", whole_lines),
        ("comments", r"'(?i)^([ \t]*)(#|//) todo'", whole_lines),
        ("comments", r"'TODO & ^ {4}#'", "    # TODO c\n"),
        ("comments", "' # TODO b'", "if x:  # TODO b\n"),
        ("strings", r#""^\s+'TODO""#, string),
    ] {
        let [mistaken, fixed] = [pattern, "{}"].map(|it| format!("xgrep --in {kind} {it} a.py"));
        check(&scratch, &mistaken, "write", &fixed, meant);
    }
    let delete = r"xgrep {} '\s*# TODO b' -r '' a.py";
    check(&scratch, &delete.replace("{}", "--in comments"), "write", delete, "if x:\n");
    for (kind, pattern) in [("code", ".*TODO"), ("code", "(.*)TODO(.*)"), ("comments", "^.*TODO")] {
        let run = scratch.run(&["--in", kind, pattern, "a.py"]);
        assert_eq!(advice(&run, "leave"), "that part out", "{pattern}");
    }
    for (kinds, pattern) in [
        ("comments", r"\s#\d+"),
        ("comments", r"^\s*\* @param"),
        ("comments", r"\s+$"),
        ("comments", " /usr"),
        ("comments", ".*TODO.*"),
        ("comments", "^.+$"),
        ("code", r"^\s*#include"),
        ("code", r".\.TODO"),
        ("code,comments,strings", "^.*TODO"),
    ] {
        assert_eq!(scratch.run(&["--in", kinds, pattern, "a.py"]).errors, "", "{pattern}");
    }
}

#[test]
fn a_condition_that_the_search_cannot_see_is_noted() {
    let scratch = Scratch::new();
    scratch.write("a.py", "@cached\ndef f(): open(p, 'rb')  # noqa\n\n\n\ndef g(): open(p)\n");
    let meant = "def g(): open(p)\n";
    for condition in ["\"'rb'\"", r#""['\"]rb""#, "noqa", "'(noqa|nosec)'", "'# no'"] {
        let command = format!("xgrep --in code open --not {condition} a.py");
        let widened = command.replace("code", "code,strings,comments");
        check(&scratch, &command, "or add", &widened, meant);
    }
    for condition in ["#include", "'a", "TODO_URL", "\"?name", "//", r"\s# noqa", "close"] {
        let run = scratch.run(&["--in=code", "open", "--not", condition, "a.py"]);
        assert_eq!(run.errors, "", "{condition}");
    }

    scratch.write("a.rs", "#[test]\nfn f() {}\n\n\n\nfn g() {}\n");
    scratch.write("a.cs", "class A {\n[Fact]\nvoid f() {}\n\n\n\nvoid g() {}\n}\n");
    for (pattern, name, meant) in [
        ("def & ~@cached", "a.py", meant),
        (r"fn & ~^\s*#\[test", "a.rs", "fn g() {}\n"),
        (r"void & ~\[Fact", "a.cs", "void g() {}\n"),
    ] {
        let run = scratch.run(&["--scope=function", pattern, name]);
        assert_eq!(advice(&run, "use"), "--near 3:0 in place of --scope function");
        scratch.run(&["--near=3:0", pattern, name]).prints(meant);
    }
    scratch.write("a.rb", "def f\n  @cached\nend\n");
    scratch.run(&["--scope=function", "@cached", "a.rb"]).prints("  @cached\n");
    scratch.run(&["--scope=function", "-c", "[Ff][(]", "a.cs"]).prints("1\n");
    scratch.run(&["-W", "@cached", "a.py"]).prints("@cached\n");
}

#[test]
fn an_escape_in_a_replacement_is_noted_unless_it_is_for_a_string_in_code() {
    let replace = |pattern, text| Scratch::new().filter(&[pattern, "-r", text], "a\\b\n");
    assert_eq!(advice(&replace("(a).(b)", r"$1\t$2\\n"), "write"), r"-r $'$1\x09$2\\\\n'");
    for (pattern, text) in
        [("a", r#"puts("\n")"#), (r"\\b", r"\n"), ("a", r"\1"), ("(a)", r"\0"), ("(a)", r"$1\1")]
    {
        assert_eq!(replace(pattern, text).errors, "", "{pattern} {text}");
    }
}

#[test]
fn a_reference_is_noted_once_though_the_input_has_it_as_text() {
    let run = Scratch::new().filter(&["Vec<&String>"], CODE);
    assert_eq!(run.errors.lines().count(), 1, "{run:?}");
}

#[test]
fn the_patterns_that_stand_in_for_the_word_flag_match_beside_a_word() {
    let scratch = Scratch::new();
    scratch.write("c", "kfree(p);\ncb = kfree;\nvkfree(p);\np->next = 0;\np->nexts = kfree_all;\n");
    for (arguments, meant) in [
        (r"'kfree & ~kfree\('", "cb = kfree;\n"),
        (r"'kfree\s*[(]'", "kfree(p);\n"),
        (r"-F 'kfree('", "kfree(p);\n"),
        (r"-e '->next'", "p->next = 0;\n"),
        (r"'(?i)CB|KFREE\('", "kfree(p);\ncb = kfree;\n"),
        (r"'(cb|kfree\()'", "kfree(p);\ncb = kfree;\n"),
    ] {
        check(&scratch, &format!("xgrep -w {arguments} c"), "write", "xgrep {} c", meant);
    }
    let run = scratch.run(&["-w", "kfree", "--not", r"kfree\(", "c"]);
    assert_eq!(advice(&run, "write"), r"'\bkfree\b' for 'kfree' and '\bkfree\(' for 'kfree\('");
    scratch.run(&[r"\bkfree\b", "--not", r"\bkfree\(", "c"]).prints("cb = kfree;\n");
}

#[test]
fn the_pattern_that_a_multiline_note_offers_judges_whole_matches() {
    let scratch = Scratch::new();
    let (shared, other) = ("f(a,\n  SHARED);\n", "f(SHA\nED,\n  0);\n");
    scratch.write("c", [shared, other].concat());
    for (flags, patterns, meant) in [
        ("", r"'f\([^;]*;' --not SHARED", other),
        ("", r"'f\([^;]*; & ~SHARED'", other),
        ("", r"'f\([^;]*;' --and SHARED", shared),
        ("", r"'f\([^;]*;' --not 'SHA.ED|none'", other),
        ("", r"'(?i)F\([^;]*; & ~shared'", other),
        ("", r"'(?i)F\([^;]*;' --not SHARED --not ed", other),
        ("", r"'(?s)f\(.*?;' --not SHARED", other),
        ("", r"'(?s)f\(.*?;' --and 0", other),
        ("", r"'f\(.*\n.*;' --and SHARED", shared),
        ("", r"-e 'g\n' -e 'f\([^;]*;' --not SHARED", other),
        ("--plain", r"'f\([^;]*;|a & b' --not SHARED", other),
        ("-r '<$2>'", r"'(f)\((\w+)[^;]*;' --not SHARED", "<SHA>\n"),
        ("", r"'f\(([^;]* & ~(.*SHARED.*));'", other),
        ("", r"'f\(([^;]* & .*SHARED.*);'", shared),
        ("", r"'f\([^)]*\);' --not SHARED", other),
        ("--scope match", r"'f\([^;]*; & ~SHARED'", other),
        ("--scope match", r"'(?s)f\([^;]*; & ~(SHARED|none)'", other),
        ("", r"'f\(([^;]* & ~(.*SHARED.*));.*'", other),
    ] {
        let [mistaken, fixed] = [patterns, "{}"].map(|it| format!("xgrep -U {flags} {it} c"));
        check(&scratch, &mistaken, "write", &fixed, meant);
    }
}

#[test]
fn a_pattern_that_is_taken_for_a_flag_is_offered_whole_with_the_flag_for_patterns() {
    let scratch = Scratch::new();
    for pattern in ["->next", "-->", "-=", "- item", "--i;", "-i;", "-1;", "---"] {
        scratch.write("input", format!("x\na {pattern}\n"));
        let run = scratch.run(&["-n", pattern, "input"]);
        assert!(run.status == 2 && run.errors.starts_with("xgrep: unrecognized flag -"), "{run:?}");
        let (_, fix) = run.errors.trim_end().rsplit_once(" write ").unwrap();
        shell(&scratch, &format!("xgrep {fix} input")).prints(&format!("a {pattern}\n"));
    }
    assert_eq!(scratch.run(&["-k", "x"]).errors, "xgrep: unrecognized flag -k\n");
}

#[cfg(target_os = "linux")]
#[test]
fn the_reminders_at_a_terminal_give_what_was_meant() {
    let scratch = Scratch::new();
    scratch.write("a", "lock\nunlock\n");
    scratch.write("b", "lock\n");
    scratch.write("code", "if iffy\n1 2>err\n");
    let files = ["-l", "--sort=path", r"\block & ~unlock", "a", "b"];
    let run = scratch.run_watched(&files);
    let flags: Vec<&str> = advice(&run, "add").split(' ').collect();
    scratch.run_watched(&[&files[..], &flags].concat()).prints("b\n");
    scratch.run_watched(&[&files[..], &["--scope=line"]].concat()).prints("a\nb\n");
    scratch.run(&files).prints("a\nb\n");

    let run = scratch.run_watched(&["-o", "[a-z]+ & ~(if|err)", "code"]);
    shell(&scratch, &format!("xgrep -o {} code", advice(&run, "write"))).prints("iffy\n");
    scratch.run_watched(&["-o", r"\d & ~iffy", "code"]).prints("1\n2\n");

    scratch.write("log", LOG);
    let run = scratch.run_watched(&["-v", "ERROR", "--not", "FATAL", "log"]);
    shell(&scratch, &format!("xgrep {} log", advice(&run, "write"))).prints("WARN timeout\n");
    let run = scratch.run_watched(&["-c", "FATAL | WARN", "log"]);
    shell(&scratch, &format!("xgrep -c {} log", advice(&run, "write"))).prints("3\n");
    let run = scratch.run_watched(&["-e", "FATAL", "-e", "~retry", "log"]);
    shell(&scratch, &format!("xgrep {} log", advice(&run, "write"))).prints("FATAL disk\n");
    let run = scratch.run_watched(&["-o", r"WARN & t\w+", "log"]);
    shell(&scratch, &format!("xgrep -o {} log", advice(&run, "write"))).prints("timeout\n");
    scratch.write("colored", "ERROR db\n\x1b[31mERROR\x1b[0m db\n");
    let run = scratch.run_watched(&["ERROR db", "colored"]);
    scratch.run_watched(&["-c", advice(&run, "add"), "ERROR db", "colored"]).prints("2\n");

    assert_eq!(shell(&scratch, "gzip < log > log.1.gz").status, 0);
    let run = scratch.run_watched(&["-I", "WARN", "log", "log.1.gz"]);
    let fixed = ["-I", advice(&run, "add"), "WARN", "log", "log.1.gz"];
    scratch.run_watched(&fixed).prints("WARN timeout\nWARN timeout\n");
    let run = scratch.run_watched(&["-F", "FATAL & ~retry", "log"]);
    shell(&scratch, &format!("xgrep -F {} log", advice(&run, "write"))).prints("FATAL disk\n");
    let run = scratch.run_watched(&["-A1", "WARN & FATAL", "log"]);
    shell(&scratch, &format!("xgrep {} 'WARN & FATAL' log", advice(&run, "add")))
        .prints("FATAL retry\nWARN timeout\n");
    scratch.write("call", "exit(1);\n");
    let run = scratch.run_watched(&["exit(1)", "call"]);
    scratch.run_watched(&[advice(&run, "add"), "exit(1)", "call"]).prints("exit(1);\n");
    scratch.write("hosts", "10.0.16.7\n10.0.32.7\n");
    let run = scratch.run_watched(&["10.0.16.0/20", "hosts"]);
    shell(&scratch, &format!("xgrep {} hosts", advice(&run, "write"))).prints("10.0.16.7\n");

    let run = scratch.run_watched(&["2>&1", "code"]);
    assert_eq!(shell(&scratch, &format!("xgrep {} code", advice(&run, "write"))).status, 1);
}
