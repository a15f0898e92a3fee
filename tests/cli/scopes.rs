//! The wider scopes together with other flags.

use crate::harness::Scratch;

const LOG: &str = "# one ERROR\n  at db\n# two ERROR\n  at web\n# three\n  at db\n";
const RECORDS: [&str; 3] = ["--record-start", "^#", "ERROR & db"];

#[test]
fn records_work_with_each_kind_of_output() {
    let scratch = Scratch::new();
    for (flags, wanted) in [
        (&["-n"][..], "1:# one ERROR\n2:  at db\n"),
        (&["-c"], "1\n"),
        (&["-cv"], "2\n"),
        (&["-l"], "<stdin>\n"),
        (&["-vm1"], "# two ERROR\n  at web\n"),
        (&["-on"], "1:ERROR\n2:db\n"),
        (&["--count-matches"], "2\n"),
        (&["--vimgrep"], "<stdin>:1:7:# one ERROR\n<stdin>:2:6:  at db\n"),
    ] {
        scratch.filter(&[flags, &RECORDS].concat(), LOG).prints(wanted);
    }
    let json = scratch.filter(&[&["--json"][..], &RECORDS].concat(), LOG).out;
    assert_eq!(json.matches(r#"{"type":"match""#).count(), 2, "{json}");
    let coloured = scratch.filter(&[&["--color=always"][..], &RECORDS].concat(), LOG).out;
    assert!(
        coloured.contains("\x1b[31mERROR")
            && coloured.contains("mdb")
            && !coloured.contains("31mdb")
    );
}

#[test]
fn a_file_that_is_selected_for_what_it_lacks_is_named() {
    let scratch = Scratch::new();
    scratch.write("tree/with", "licence\ncode\n");
    scratch.write("tree/without", "code\n");
    let run = |flag, pattern| scratch.run(&["--scope=file", flag, pattern, "tree"]);
    run("-N", "~licence").prints("tree/without\n");
    run("-n", "code & ~licence").prints("tree/without:1:code\n");
    run("-l", "~licence").prints("tree/without\n");
    run("-c", "~licence").prints("tree/without:0\n");
    run("--files-without-match", "~licence").prints("tree/with\n");
    run("-q", "~licence").prints("");
    assert_eq!(run("-q", "~code").status, 1);
    let json = run("--json", "~licence");
    assert!(
        json.status == 0
            && json.out.starts_with(r#"{"type":"begin","data":{"path":{"text":"tree/without"}"#)
    );
}

#[test]
fn a_combination_with_no_meaning_is_refused_by_name() {
    for (arguments, names) in [
        (&["--scope=file", "--near=2", "a"][..], "--scope file cannot be used with --near"),
        (&["--record-start=x", "-U", "a"], "--record-start cannot be used with -U"),
        (&["--scope=paragraph", "--stop-on-nonmatch", "a"], "with --stop-on-nonmatch"),
        (&["--scope=file", "--passthru", "a"], "with --passthru"),
        (&["--near=2", "~a"], "every term here is under ~"),
        (&["--record-start=(", "a"], "the pattern of --record-start"),
    ] {
        let run = Scratch::new().filter(arguments, "");
        assert!(run.status == 2 && run.errors.contains(names), "{run:?}");
    }
}

#[test]
fn a_record_leaves_a_live_stream_when_the_next_one_starts() {
    let scratch = Scratch::new();
    let mut live = scratch.live(&RECORDS);
    live.send("# one ERROR\n  at db\n");
    live.send("# two\n");
    assert_eq!([live.line(), live.line()], [Some("# one ERROR".into()), Some("  at db".into())]);
    live.close().prints("");
}

#[test]
fn a_scope_that_has_its_answer_does_not_wait_for_more_input() {
    let scratch = Scratch::new();
    for scope in ["--scope=file", "--scope=paragraph", "--record-start=^#", "--near=5"] {
        let mut live = scratch.live(&[scope, "-q", "ERROR & db"]);
        live.send("# one ERROR\n  at db\n");
        live.exit().prints("");

        let mut live = scratch.live(&[scope, "-q", "ERROR & ~db"]);
        live.send("# one ERROR\n");
        live.send("  at db\n");
        assert_eq!(live.close().status, 1, "{scope}");
    }
}
