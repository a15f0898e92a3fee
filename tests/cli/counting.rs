//! `--top`, `--which`, `--excerpt`, `--files-from` and ranges, together with other flags.

use std::collections::HashMap;

use crate::harness::Scratch;

const REQUESTS: &str = "GET /a\nGET /b\nPUT /b\n\nGET /c /b\nPUT /a\n";

#[test]
fn top_counts_what_only_matching_prints_on_any_number_of_threads() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let mut line =
        |_| format!("id={} {}\n", random.u32(..50).pow(2) / 40, "x".repeat(random.usize(..24)));
    scratch.write("logs/large", (0..150_000).map(&mut line).collect::<String>());
    for number in 0..20 {
        scratch.write(format!("logs/{number}"), (0..number).map(&mut line).collect::<String>());
    }
    for flags in [
        &[r"id=1\d|x{22,}"][..],
        &["-r", "$1", r"id=(\d) ", "-m70000"],
        &["-v", "x"],
        &["-m9", "--scope", "file", "id=1 & ~id=60"],
        &["--near", "1", r"id=6\d & x{23}"],
    ] {
        let printed = scratch.run(&[flags, &["-oI", "logs"]].concat()).out;
        let mut counts = HashMap::<&str, i64>::new();
        printed.lines().for_each(|text| *counts.entry(text).or_default() -= 1);
        let mut rows: Vec<_> = counts.into_iter().map(|(text, count)| (count, text)).collect();
        rows.sort();
        let table: String =
            rows.iter().map(|(count, text)| format!("{}\t{text}\n", -count)).collect();
        for threads in ["-j1", "-j3"] {
            scratch.run(&[flags, &["--top", "all", threads, "logs"]].concat()).prints(&table);
        }
    }
}

#[test]
fn a_counted_text_stays_in_its_row() {
    let scratch = Scratch::new();
    scratch.filter(&["--top=1", "-r", "$0\t\n", ".+"], "\x1b[2J\n").prints("1\t\\x1b[2J\\t\\n\n");
    scratch.filter(&["--top=1", "-U", r"a\nb"], "a\nb\na\nb\n").prints("2\ta\\nb\n");
}

#[test]
fn which_names_the_first_pattern_of_a_line_and_the_own_one_of_a_match() {
    let scratch = Scratch::new();
    scratch.write("rules", "/c\nGET & ~/a\n");
    let which = |flags: &[&str]| scratch.filter(&[&["--which"], flags].concat(), REQUESTS);
    which(&["-e", "PUT /a", "-frules", "-nA1"])
        .prints("2:3:GET /b\n3-PUT /b\n--\n5:2:GET /c /b\n6:1:PUT /a\n");
    which(&["-o", "-e/b", "-e", r"/\w", "--and", "/c"]).prints("2:/c\n1:/b\n");
    which(&["--vimgrep", "-r", "_", "-e/b", "-e/c", "--and", "/c"])
        .prints("<stdin>:5:5:2:GET _ _\n<stdin>:5:7:1:GET _ _\n");
    which(&["-S", "-e", "put", "-e", "PUT /a"]).prints("2:PUT /a\n");
    which(&["--scope", "paragraph", "-e", "nothing", "-e", "/c & PUT"])
        .prints("2:GET /c /b\n2:PUT /a\n");
    which(&["-U", "-e", "/c", "-e", r"\AGET", "-e", r"b\nPUT"])
        .prints("2:GET /a\n3:GET /b\n3:PUT /b\n1:GET /c /b\n3:PUT /a\n");
    which(&["-U", "--top=9", "-e", "/c", "-e", r"b\nPUT"]).prints("3\tb\\nPUT\n1\t/c\n");
    which(&["-oP", "-e", r"(\w) /\1", "-e", r"T /(?<!x)(c)(?!\1)", "-e", "/b", "--and", "/c"])
        .prints("2:T /c\n3:/b\n");
    scratch.write(
        "list",
        (0..2000).map(|it| format!("word{it}\n")).collect::<String>() + "put /A\nPUT /a\n",
    );
    which(&["-S", "-flist"]).prints("2002:PUT /a\n");
    which(&["-iwo", "-flist"]).prints("2001:PUT /a\n");
    which(&["-o", "-e", "PUT & ~/a", "-e", "x", "-e", "PUT & ~/b"]).prints("1:PUT\n3:PUT\n");
    assert!(which(&["--json", "-ex", "-e/c"]).out.contains(r#""start":4,"end":6,"pattern":2}"#));
    assert!(which(&["-v", "GET"]).errors.contains("--which cannot be used with -v"));
}

#[test]
fn an_excerpt_keeps_the_fields_colours_and_end_of_its_line() {
    let excerpt = |flags: &[&str]| {
        Scratch::new().filter(&[&["--excerpt=2"], flags].concat(), "  abcXdefghXi\r\nnext\r\n")
    };
    excerpt(&["--column", "-A1", "X"]).prints("1:6:…bcXde…ghXi\r\n2-next\r\n");
    excerpt(&["-o", "X"]).prints("…bcXde…\n…ghXi\n");
    excerpt(&["-r", "<$0>", "-M20", "def"]).prints("…cX<def>gh…\r\n");
    excerpt(&["--trim", "b"]).prints("abcX…\r\n");
    excerpt(&["-U", r"i\nn"]).prints("…hXi\r\nnex…\r\n");
    excerpt(&["~X"]).prints("next\r\n");
    excerpt(&["--color=always", "e[f]"]).prints("…Xd\x1b[0m\x1b[1m\x1b[31mef\x1b[0mgh…\r\n");
}

#[test]
fn a_list_of_files_is_searched_as_if_they_were_named() {
    let scratch = Scratch::new();
    for name in ["a", "b", ".hidden", "dir/é"] {
        scratch.write(name, "x\n");
    }
    let listed = |list: &[u8]| scratch.filter(&["--files-from", "-", "-lj1", "x"], list);
    listed(b"b\0a\0").prints("b\na\n");
    listed(b".hidden\ndir").prints(".hidden\ndir/é\n");
    listed(b"\xff\xfed\0i\0r\0/\0\xe9\0\r\0\n\0").prints("dir/é\n");
    let run = listed(b"gone\na\n");
    assert_eq!((run.status, &*run.out), (2, "a\n"));
    scratch.filter(&["--files-from=-", "--files", "a"], "b\n").prints("a\nb\n");
    assert!(
        scratch.run(&["--files-from=-", "-f-"]).errors.contains("standard input cannot give both")
    );
}

#[test]
fn a_range_is_explained_as_it_is_written() {
    let explanation = Scratch::new().run(&["--explain", "took {800..} ms"]).out;
    let mut facts = explanation.lines().filter(|fact| !fact.starts_with("prefilter:"));
    assert!(
        explanation.contains("took {800..} ms") && !facts.any(|fact| fact.contains("[0-9]")),
        "{explanation}"
    );
}

#[test]
fn which_credits_only_a_pattern_that_selects_the_unit() {
    let scratch = Scratch::new();
    let patterns = ["--which", "-e", "ERROR & ~retry", "-e", "ERROR & Sql", "-e", "ERR & Null"];
    for (scope, filler) in [
        ("--record-start=^ERROR", 0),
        ("--scope=paragraph", 0),
        ("--near=2", 0),
        ("--scope=file", 0),
        ("--scope=file", 200_000),
    ] {
        let input = format!("ERROR\n{}Null retry\n", "-\n".repeat(filler));
        let run =
            |flags: &[&str]| scratch.filter(&[&patterns[..], &[scope], flags].concat(), &input);
        run(&[]).prints("3:ERROR\n3:Null retry\n");
        run(&["--top=all"]).prints("2\tERR & Null\n");
    }
    let late = format!("ERROR\nNull\n{}Sql retry\n", "-\n".repeat(200_000));
    let run = scratch.filter(&[&patterns[..], &["--scope=file", "-o"]].concat(), late);
    run.prints("2:ERROR\n3:Null\n2:Sql\n");
    let run = scratch.filter(&["-U", "--which", "-e", r"a\n & x", "-e", r"a\n & y"], "y a\nx a\n");
    run.prints("2:y a\n1:x a\n");
}

#[test]
fn which_sees_as_far_across_lines_as_the_pattern_does() {
    for (pattern, line) in
        [(r"a(?=\n1\n2\nz)", "1:a\n"), (r"(?<=a\n1\n2\n)z", "1:z\n"), (r"a\n1\n2\n\Kz", "1:z\n")]
    {
        let run =
            Scratch::new().filter(&["-U", "--which", "-e", pattern, "-e", "never"], "a\n1\n2\nz\n");
        run.prints(line);
    }
}

#[test]
fn whole_files_are_counted_by_their_text_and_not_by_its_escapes() {
    let run =
        Scratch::new().filter(&["--top=all", "--scope=file", "a.+b & ~z"], "a\tb\na\\tb\na\tb\n");
    run.prints("2\ta\\tb\n1\ta\\tb\n");
}
