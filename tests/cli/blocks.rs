//! `--blocks`, and ranges of addresses under the other syntaxes.

use crate::harness::{Scratch, XRG};

const LOG: &str = "10.1.2.3 a.c\n203.0.113.77 abc\n203.0.113.7 x\n2001:db8::1 y\n";

/// With more blocks than are spelt out, if `is_long`.
fn with_list(is_long: bool) -> Scratch {
    let more = (0..if is_long { 100 } else { 0 }).map(|it| format!("172.16.{it}.0/24\n"));
    let scratch = Scratch::new();
    scratch.write(
        "nets",
        format!("; c\n10.0.0.0/8 # a\n\t203.0.113.7\n2001:db8::/32\n{}", String::from_iter(more)),
    );
    scratch.write("log", LOG);
    scratch
}

#[test]
fn a_list_means_the_same_under_every_syntax_and_goes_with_the_other_flags() {
    for scratch in [false, true].map(with_list) {
        let run = |flags: &[&str]| scratch.run(&[&["--blocks", "nets", "log"], flags].concat());
        for flag in ["-s", "-S", "-w", "-F", "--plain", "-P", "--engine=auto", "-U"] {
            run(&["-o", flag]).prints("10.1.2.3\n203.0.113.7\n2001:db8::1\n");
        }
        scratch.filter_by(XRG, &["-c", "--blocks", "nets"], LOG.as_bytes()).prints("3\n");
        run(&["-v"]).prints("203.0.113.77 abc\n");
        run(&["-F", "-e", "b.", "--not", "."]).prints("2001:db8::1 y\n");
        run(&["-o", "--which"]).prints("1:10.1.2.3\n2:203.0.113.7\n3:2001:db8::1\n");
        run(&["--scope", "file", "-c", "--and", "abc"]).prints("4\n");
        run(&["-r", "<$0>", "--and", "x"]).prints("<203.0.113.7> x\n");
    }
}

#[test]
fn a_list_may_have_any_line_ends() {
    let scratch = Scratch::new();
    for end in ["\n", "\r\n", "\r"] {
        scratch.write("nets", ["# c", "10.0.0.0/8 ; a", "203.0.113.7", ""].join(end));
        scratch.filter(&["-c", "--blocks", "nets"], LOG).prints("2\n");
    }
}

#[test]
fn a_line_that_is_no_block_is_named() {
    let scratch = Scratch::new();
    scratch.write("nets", "10.0.0.0/8\n10.0.0.0/33\n");
    let run = scratch.filter(&["--blocks", "nets"], LOG);
    assert!(run.status == 2 && run.errors.contains("nets:2: '10.0.0.0/33' is not"), "{run:?}");
}

#[test]
fn the_forms_that_pcre2_reads_as_text_stay_text() {
    for form in
        ["{203.0.113.7}", "{2026-12-24}", "{10.0.0.5..10.0.0.9}", "{2026-12-23 10:00..10:15}"]
    {
        for flag in ["-P", "--engine=auto"] {
            let text = format!("a {form}\n");
            Scratch::new()
                .filter(&[flag, form], text.clone() + "203.0.113.7 2026-12-24 10.0.0.7")
                .prints(&text);
        }
    }
    let run = Scratch::new().filter(&["-P", "(?&){203.0.113.7}"], LOG);
    assert!(run.status == 1 && run.errors.contains("leave out -P"), "{run:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn thousands_of_ipv6_blocks_take_little_memory() {
    let scratch = Scratch::new();
    scratch.write(
        "nets",
        String::from_iter((0..20_000).map(|it| format!("{{2001:db8:{it:x}::/48}}\n"))),
    );
    scratch.write("log", "2001:db8:4e1f::1\n2001:db8:4e20::1\n");
    crate::limits::within(32, &scratch, &["-f", "nets", "log"]).prints("2001:db8:4e1f::1\n");
}

#[test]
fn a_version_that_decides_a_line_as_an_address_is_told() {
    let line = |client, agent| format!("{client} \"GET /\" \"Mozilla/5.0 {agent}\"\n");
    let outsider = line("8.8.8.8", "Chrome/10.0.0.0 Edg/10.0.0.0");
    for scratch in [false, true].map(with_list) {
        for call in [&["--blocks", "nets"][..], &["{10.0.0.0/8}"], &["~{10.0.0.0/8}"]] {
            let run = scratch.filter(call, &outsider);
            assert!(run.errors.contains("Chrome/10.0.0.0"), "{run:?}");
        }
        let count = |call: &[&str], log: String| scratch.filter(&[&["-c"], call].concat(), log);
        let insider = line("10.1.2.3", "Chrome/120.0.0.0");
        count(&["--blocks", "nets"], line("8.8.8.8", "Chrome/120.0.0.0") + &insider).prints("1\n");
        count(&["--blocks", "nets"], line("8.8.8.8", "/Routes/10.0.0.0")).prints("1\n");
        count(&["^{10.0.0.0/8}"], insider + &outsider).prints("1\n");
        count(&[r"{8.0.0.0/8} & Chrome/10\.0\.0\.0"], outsider.clone()).prints("1\n");
    }
}
