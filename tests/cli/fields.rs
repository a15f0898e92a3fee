//! Field tests and `--print` with the other flags, and their notes.

use crate::harness::{Scratch, XRG, assert_says};
use crate::members::{gzip, pack};

const LOG: &str = r#"{"time":"2026-03-14T10:00:00Z","level":"info","msg":"no error","req":{"path":"/users/17"},"ms":5}
{"time":"2026-03-14T10:05:00Z","level":"ERROR","msg":"db timeout","req":{"path":"\/users\/42"},"ms":900}
  at pool.take
time=2026-03-14T10:10:00Z level=warn msg="a=1&b=2" status=503 took=2.5s
"#;

#[track_caller]
fn assert_prints(arguments: &[&str], out: &str) {
    Scratch::new().filter(arguments, LOG).prints(out);
}

#[test]
fn the_matches_of_a_test_serve_every_kind_of_output() {
    assert_prints(&["-on", "{ms>1} | {level=warn}"], "1:5\n2:900\n4:warn\n");
    assert_prints(&["-or", "$2:$1", r"(pool)|{req.path=/users/(\d+)}"], "17:\n42:\n:pool\n");
    assert_prints(&["-or", "<$0>", "{req.path:42}"], "<\\/users\\/42>\n");
    assert_prints(
        &["-o", "--which", "-e", "{took>1s}", "-e", "{ms<6} & error"],
        "2:error\n2:5\n1:2.5s\n",
    );
    assert_prints(&["--count-matches", "{time:} & {level:}"], "6\n");
    let json = Scratch::new().filter(&["--json", "{took>1s}"], LOG).out;
    assert!(json.contains(r#"[{"match":{"text":"2.5s"},"start":67,"end":71}]"#), "{json}");
    let colored = Scratch::new().filter(&["--color=always", "{status=503}"], LOG).out;
    assert!(colored.contains("status=\x1b[0m\x1b[1m\x1b[31m503\x1b[0m took"), "{colored:?}");
}

#[test]
fn the_flags_for_case_and_boundaries_apply_to_values() {
    for (arguments, count) in [
        (&["-i", "{level=error}"][..], 1),
        (&["-S", "{level=error}"], 1),
        (&["-S", "{level=warn|Error}"], 1),
        (&["(?i){level=error} | {level=WARN}"], 2),
        (&["-w", "{msg:time|error}"], 1),
        (&["-x", "{msg:db timeout|error}"], 1),
        (&["-v", "{level!=info}"], 2),
        (&["--no-unicode", "{msg:d.*t}"], 1),
        (&["", "--and", "{ms>1}", "--not", "{level=info}"], 1),
    ] {
        assert_prints(&[&["-c"], arguments].concat(), &format!("{count}\n"));
    }
    assert_says(&Scratch::new().filter(&["-i", "{LEVEL=warn}"], LOG), 1, &["'level'"]);
}

#[test]
fn tests_go_with_scopes_time_and_several_lines() {
    assert_prints(&["-c", "--record-start", "{time:}", "{ms>100} & pool"], "1\n");
    assert_prints(&["-l", "--scope", "file", "{ms>100} & {took>1s} & ~{level=debug}"], "<stdin>\n");
    assert_prints(&["-no", "--near", "2", "{ms>100} & {took>1s}"], "2:900\n4:2.5s\n");
    assert_prints(
        &["--since", "2026-03-14 10:05", "--print", "level", "{level:}"],
        "ERROR\nwarn\n",
    );
    assert_prints(&["-Uo", r"{ms>100} | take\ntime"], "900\ntake\ntime\n");
    assert_prints(&["-Un", "--print", "level", r"take\ntime"], "3:\n4:warn\n");
    Scratch::new().filter(&["--null-data", "-c", "{a=1}"], "b=1\na=1\0a=1\0a=2").prints("2\0");
}

#[test]
fn fields_are_the_same_however_the_log_is_saved() {
    let utf16 = format!("\u{FEFF}{LOG}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (crlf, marked) = (LOG.replace('\n', "\r\n").into(), format!("\u{FEFF}{LOG}").into());
    let archive = pack("a.zip", &[("log.gz", gzip(LOG.as_bytes()))]);
    for bytes in [utf16, crlf, marked, LOG.trim_end().into(), archive] {
        let arguments = ["--archives", "-I", "--print", "took,ms", "{ms=5} | {took=2.5s}"];
        Scratch::new().filter(&arguments, bytes).prints("\t5\n2.5s\t\n");
    }
}

#[test]
fn a_long_list_of_tests_selects_by_each() {
    let scratch = Scratch::new();
    let log =
        String::from_iter((0..3000).map(|id| format!("a={id} b={id} ip=10.0.{}.1\n", id / 100)));
    type Nth = fn(u32) -> String;
    let lists: [(Nth, &str); 5] = [
        (|id| format!("{{a={}}}", 3 * id), "40\n"),
        (|id| format!("{{{}={}}}", ["a", "b"][id as usize % 2], 3 * id), "40\n"),
        (|id| format!("{{a={}..{}}}", 3 * id, 3 * id + 1), "80\n"),
        (|id| format!("{{ip=10.0.{}.0/24}}", 2 * id), "1500\n"),
        (|id| format!("{{a!={id}}}"), "3000\n"),
    ];
    for (test, count) in lists {
        scratch.write("tests", Vec::from_iter((0..40).map(test)).join("\n"));
        scratch.filter(&["-cf", "tests"], &log).prints(count);
    }
    scratch.write("tests", Vec::from_iter((0..40).map(lists[0].0)).join("\n"));
    scratch.filter(&["-o", "--which", "-f", "tests"], "a=60\n").prints("21:60\n");
    // To `xrg`, a stray byte is no character.
    scratch.write("tests", String::from_iter((0..9).map(|id| format!("(?&){{a.id={id}}}\n"))));
    scratch.filter_by(XRG, &["-cf", "tests"], b"{\"a\":{\"x\":\"\xff\",\"id\":7}}\n").prints("1\n");
}

#[test]
fn no_value_breaks_its_row() {
    let line = "{\"a\":\"x\\ty\\n\\u001b[2J\\u009b\\u0000é\",\"b\":{\"c\":\t1}}\n";
    let row = "x\\ty\\n\\x1b[2J\\u{9b}\\x00é\t\t{\"c\":\\t1}\n";
    let scratch = Scratch::new();
    scratch.filter(&["--print", "a, b.d,b", "--no-messages", ""], line).prints(row);
    scratch
        .filter(&["--top", "1", "--print", "a,b.d,b", "--no-messages", ""], line.repeat(2))
        .prints(&format!("2\t{row}"));
    #[cfg(target_os = "linux")]
    {
        scratch.write("log", b"a=\x9b2J\x07 b=1\n");
        let arguments = ["--color=never", "-N", "--print", "a,b", "", "log"];
        scratch.run_at_terminal(&arguments).prints("\\x9b2J\\x07\t1\n");
        let chart = scratch.run_at_terminal(&[&["--top", "1"], &arguments[..]].concat()).out;
        assert!(chart.ends_with("█ \\x9b2J\\x07\t1\n"), "{chart}");
    }
}

#[test]
fn a_row_has_what_stands_before_a_line() {
    assert_prints(&["-HnA1", "--print", "level", "{ms=5}"], "<stdin>:1:info\n<stdin>-2-ERROR\n");
    assert_prints(&["--column", "--which", "--print", "level", "{status=503}"], "4:59:1:warn\n");
    assert_prints(&["-c", "--print", "level", "{ms>1}"], "2\n");
    assert_prints(&["--top", "all", "--print", "level", "{ms>1} & timeout"], "1\tERROR\n");
    for (arguments, wanted) in [
        (&["--print", "a", "-o"][..], "with -o"),
        (&["--print", "a", "--json"], "with --json"),
        (&["--print", "a,"], "a name is empty"),
        (&["--print", ".a"], "does not begin with '.'"),
    ] {
        assert_says(&Scratch::new().filter(&[arguments, &[""]].concat(), LOG), 2, &[wanted]);
    }
}

#[test]
fn a_field_that_is_missing_or_of_another_kind_is_named() {
    for (arguments, status, parts) in [
        (&["~{lvl=info}"][..], 0, &["no line has the field 'lvl'", "is 'level'"][..]),
        (&["--print", "path", ""], 0, &["'req.path'"]),
        (&["{zzz=1}"], 1, &["'level', 'ms', 'msg', 'req.path'"]),
        (&["{req:users}"], 1, &["is an object", "'req.path'"]),
        (&["{ms>1s}"], 1, &["no value of 'ms' is a span", "'5'"]),
        (&["{ms=2026-03-14}"], 1, &["'5'", "--since"]),
        (&["{ms=slow}"], 1, &["every value of 'ms' is a number"]),
    ] {
        assert_says(&Scratch::new().filter(arguments, LOG), status, parts);
    }
    let in_the_middle = Scratch::new().filter(&["{a=1}"], "got {\"a\":1} took=3ms\n");
    assert_says(&in_the_middle, 1, &["only if it ends its line"]);
    let in_code = Scratch::new().filter(&["{a=b}"], "x = 1\nlet t = {a=b}\n a=c\n");
    assert_says(&in_code, 1, &["has the pattern as plain text", "-F"]);
    assert_says(
        &Scratch::new().filter(&["{a=b}"], "prose\n"),
        1,
        &["no line has the field 'a'", "none was found"],
    );
    assert_says(&Scratch::new().filter_by(XRG, &["{a=b}"], b""), 2, &["(?&)"]);
}

#[test]
fn the_fix_for_a_misspelt_test_finds_the_lines() {
    let docker = r#"{"log":"{\"res\":{\"status\": 503},\"m\":\"a b\"}\n"}"#;
    let log = format!("{LOG}{docker}\n");
    for (mistake, fix) in [
        ("{msg=timeout} & db", "{msg:timeout} & db"),
        ("{level=\"warn\"}", "{level=warn}"),
        ("{level==warn}", "{level=warn}"),
        ("{level: warn}", "{level:warn}"),
        ("{level=error}", "{level=(?i)error}"),
        ("{level=warn,fatal}", "{level=warn|fatal}"),
        ("{status=5xx}", r"{status=5\d\d}"),
        ("{status=500-599}", "{status=500..599}"),
        ("{req.path=/users/4*}", "{req.path=/users/4.*}"),
        ("{msg=a=1&b=2}", r"{msg=a=1\&b=2}"),
        ("{level=warn status=503}", "{level=warn} & {status=503}"),
        ("{level=warn & status>=500}", "{level=warn} & {status>=500}"),
        ("{ms:} & ~{level=info|ms=1}", "{ms:} & ~({level=info} | {ms=1})"),
        ("{level!=info,warn}", "{level!=info|warn}"),
        ("{level=~wa}", "{level:wa}"),
        (r"{level=warn\|fatal}", "{level=warn|fatal}"),
        ("{status=5..}", "{status=500..599}"),
        ("{ms=>900}", "{ms>=900}"),
        ("{level=~\"wa.*\"}", "{level=wa.*}"),
        ("{ms:} & {level!=\"info\"}", "{ms:} & {level!=info}"),
        (r#""status":\s*5\d\d"#, r"{log.res.status=5\d\d}"),
        (r#""m":"a"#, "{log.m=a.*}"),
    ] {
        let run = Scratch::new().filter(&[mistake], &log);
        assert!(run.errors.contains(&format!("write '{fix}'")), "{mistake}: {run:?}");
        Scratch::new().filter(&["-c", fix], &log).prints("1\n");
    }
}

#[test]
fn a_sound_search_gets_no_note_however_late_its_field_comes() {
    let log = "level=info\n".repeat(50_000) + "level=warn|x err=disk took=1s\n";
    for (arguments, status) in [
        (&["{level=error}"][..], 1),
        (&["{err=net}"], 1),
        (&["{took>2s}"], 1),
        (&["-m1", "{level=info} | {err=disk}"], 0),
        (&["--print", "err", "{level=error|fatal} & ~x"], 1),
    ] {
        let run = Scratch::new().filter(arguments, &log);
        assert_eq!((run.status, &*run.errors), (status, ""), "{arguments:?}");
    }
    assert_says(&Scratch::new().filter(&["{level=warn}"], &log), 1, &["{level:warn}"]);
    assert_eq!(Scratch::new().filter(&["{a=1}"], "").errors, "");
}

#[test]
fn explain_says_what_each_test_asks() {
    let out = Scratch::new().run(&["--explain", "{took>1s} & ~{msg:x}"]).out;
    for wanted in [
        "term 1 and not term 2",
        "field took is a span of time above '1s'",
        "field msg has a match of 'x'",
    ] {
        assert!(out.contains(wanted), "{out}");
    }
}
