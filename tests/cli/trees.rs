//! Which files of a tree are searched, and in which order.

use crate::harness::Scratch;

fn tree() -> Scratch {
    let scratch = Scratch::new();
    for name in
        ["a.rs", "b.txt", "git.log", "rg.log", "xgrep.log", ".hidden", "sub/c.rs", "sub/deep/d.rs"]
    {
        scratch.write(format!("tree/{name}"), "needle\n");
    }
    scratch.write("tree/binary", "needle\0\n");
    scratch.write("tree/.git/HEAD", "");
    for (file, rule) in
        [(".gitignore", "git.log"), (".rgignore", "rg.log"), (".xgrepignore", "xgrep.log")]
    {
        scratch.write(format!("tree/{file}"), rule);
    }
    scratch
}

#[test]
fn filters_choose_the_files() {
    let scratch = tree();
    for (flags, names) in [
        (&[][..], "a.rs b.txt sub/c.rs sub/deep/d.rs"),
        (&["-d1", "--no-ignore-vcs"], "a.rs b.txt git.log"),
        (&["-d1", "--no-ignore-dot"], "a.rs b.txt rg.log xgrep.log"),
        (&["-d1", "-uuu"], ".hidden a.rs b.txt binary git.log rg.log xgrep.log"),
        (&["-trust", "-g!deep"], "a.rs sub/c.rs"),
        (&["-Trust"], "b.txt"),
        (&["--include=*.rs", "--exclude=a.*", "--exclude-dir=deep"], "sub/c.rs"),
        (&["--sortr=path", "-d2"], "sub/c.rs b.txt a.rs"),
    ] {
        let run = scratch
            .run(&[&["-l", "--sort=path", "--path-separator=/", "needle", "tree"], flags].concat());
        assert_eq!(
            run.out.replace("tree/", "").lines().collect::<Vec<_>>().join(" "),
            names,
            "{flags:?}"
        );
    }
}

#[test]
fn sorted_output_is_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    for number in 0..300 {
        scratch
            .write(format!("tree/{}/{number}", number % 7), "needle\n".repeat(number * 31 % 200));
    }
    let [alone, together] = ["-j1", "-j4"]
        .map(|threads| scratch.run(&[threads, "--sort=path", "-n", "needle", "tree"]).out);
    assert!(alone == together && alone.lines().count() > 20_000);
}

#[test]
fn a_skipped_binary_file_counts_as_one_without_a_match_for_the_exit_status() {
    let run = tree().run(&["--files-without-match", "-g", "binary", "needle", "tree"]);
    assert_eq!((run.status, &*run.out), (0, ""));
}

#[test]
fn the_file_that_takes_the_output_is_passed_over() {
    let scratch = Scratch::new();
    let [_, output, _] = ["a/found", "b/found", "c"].map(|name| scratch.write(name, "needle\n"));
    let file = std::fs::File::options().append(true).open(&output).unwrap();
    let mut command = scratch.command(crate::harness::XGREP);
    assert!(
        command
            .args(["-l", "--path-separator=/", "needle"])
            .stdout(file)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(std::fs::read_to_string(output).unwrap(), "needle\na/found\nc\n");
}

#[test]
fn a_file_with_another_hard_link_is_not_written() {
    let scratch = Scratch::new();
    let path = scratch.write("file", "old\n");
    std::fs::hard_link(&path, scratch.path().join("link")).unwrap();
    let run = scratch.run(&["old", "-r", "new", "--write", "file"]);
    crate::harness::assert_says(&run, 2, &["hard links"]);
    assert_eq!(std::fs::read_to_string(path).unwrap(), "old\n");
}
