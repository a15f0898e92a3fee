//! `build`, `status` and `drop`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Stdio;
use std::time::Duration;

use super::{Site, obey_permissions};
use crate::harness::{Run, XGREP, XGREP_INDEX, assert_says, await_exit};
use crate::skipping::skip;

#[track_caller]
pub(super) fn assert_reports(run: &Run, status: i32, parts: &[&str]) {
    assert!(run.status == status && parts.iter().all(|part| run.out.contains(part)), "{run:?}");
}

#[test]
fn a_build_reads_only_what_has_changed_and_status_counts_that() {
    let site = Site::with_files(50);
    assert_reports(&site.index(&["status"]), 1, &["no index", "`xgrep-index build '.'`"]);
    assert_eq!((site.build(), site.build()), (51, 0));
    assert_reports(
        &site.index(&["status", "d3/deep"]),
        0,
        &["51 files", "up to date", "no watcher"],
    );

    site.write("d1/f1.c", "changed\n");
    site.write("d1/new.c", "new\n");
    site.write("new/new.c", "new\n");
    ["d2/f2.c", "d2/f12.c", "d4/f4.c"]
        .iter()
        .for_each(|it| fs::remove_file(site.path(it)).unwrap());
    assert_reports(
        &site.index(&["status"]),
        0,
        &["6 files changed", "(1 modified, 2 new, 3 gone)"],
    );
    assert_eq!(site.build(), 3);

    fs::rename(site.path("d3"), site.path("new/moved")).unwrap();
    assert_reports(&site.index(&["status"]), 0, &["(0 modified, 6 new, 6 gone)"]);
    assert_eq!(site.build(), 0);
    assert_eq!(site.bytes_read(&["needle", "."]), "needle\n".len());
}

#[test]
fn many_builds_leave_few_segments_and_read_no_file_twice() {
    let site = Site::with_files(40);
    site.build();
    for round in 0..40 {
        site.write(format!("d{}/f{round}.c", round % 10), format!("round_{round}_\n"));
        assert_eq!(site.build(), 1);
        assert!(site.index_files().len() <= 10, "{:?}", site.index_files());
    }
    for round in 0..40 {
        let word = format!("round_{round}_");
        assert_eq!(site.bytes_read(&[&word, "."]), word.len() + 1);
    }
}

#[test]
fn ignored_files_and_version_control_are_left_out_and_hidden_files_are_not() {
    let site = Site::new();
    for name in ["kept", ".hidden", "out.o", "target/made", ".git/objects/blob"] {
        site.write(name, "text\n");
    }
    site.write(".gitignore", "*.o\ntarget\n.gitignore\n");
    assert_eq!(site.build(), 3);
    assert_reports(&site.index(&["status", "target"]), 1, &["no index", "ignored or new"]);
    site.search(&["-uu", "-l", "text"])
        .prints(".git/objects/blob\n.hidden\nkept\nout.o\ntarget/made\n");
}

#[test]
fn a_pipe_in_the_place_of_an_ignore_file_does_not_hold_up_a_build() {
    let site = Site::with_files(5);
    site.run("mkfifo", &["d1/.gitignore"]);
    let mut build = site.command(XGREP_INDEX).arg("build").stdout(Stdio::null()).spawn().unwrap();
    assert!(await_exit(&mut build).success());
    site.search(&["-l", "needle"]).prints("d3/deep/needle.c\n");
}

#[test]
fn nothing_is_written_into_the_tree_or_by_a_search() {
    let site = Site::with_files(20);
    let state = |directory| site.run("find", &[directory, "-printf", "%p %i %C@\n"]).out;
    let tree = state(".");
    site.search(&["needle"]);
    assert!(!site.scratch.path().join(".cache").exists());
    site.build();
    assert_eq!(state("."), tree);

    let index = state("../.cache");
    site.write("d0/new.c", "needle\n");
    site.search(&["-c", "needle"]).prints("d0/new.c:1\nd3/deep/needle.c:1\n");
    site.index(&["status"]);
    assert_eq!(state("../.cache"), index);
}

#[test]
fn the_environment_says_where_indexes_are_kept() {
    let site = Site::with_files(1);
    let build = |name, value: &str| {
        Run::from(site.command(XGREP_INDEX).arg("build").env(name, value).output().unwrap())
    };
    let home = site.scratch.path();
    assert_eq!(build("XGREP_INDEX_DIR", "../chosen").status, 0);
    assert_eq!(build("XDG_CACHE_HOME", home.join("cache").to_str().unwrap()).status, 0);
    assert!(
        home.join("chosen").exists()
            && home.join("cache/xgrep/index").exists()
            && !home.join(".cache").exists()
    );

    assert_says(
        &build("XGREP_INDEX_DIR", "d0/index"),
        2,
        &["lies inside the tree", "XGREP_INDEX_DIR"],
    );
    assert_says(
        &build("XDG_CACHE_HOME", site.path("d0/index").to_str().unwrap()),
        2,
        &["lies inside the tree"],
    );
    assert!(!site.path("d0/index").exists());
    assert_says(
        &build("XGREP_INDEX_DIR", "/dev/null/index"),
        2,
        &["cannot write the index in /dev/null/index"],
    );
    assert_says(&build("HOME", ""), 2, &["HOME is not set"]);
}

#[test]
fn an_index_of_the_home_directory_leaves_itself_out() {
    let site = Site::with_files(1);
    for read in [", 2 read", ", 0 read"] {
        assert_reports(&site.index(&["build", ".."]), 0, &["2 files", read]);
    }
    assert_eq!(site.bytes_read(&["needle", "."]), "needle\n".len());
}

#[test]
fn what_is_no_directory_or_has_no_trusted_times_is_refused() {
    let site = Site::with_files(1);
    for command in ["build", "status", "watch"] {
        assert_says(&site.index(&[command, "gone"]), 2, &["gone: No such file"]);
        assert_says(&site.index(&[command, "d0/f0.c"]), 2, &["d0/f0.c: Not a directory"]);
    }
    assert_says(&site.index(&["build", "/proc/sys"]), 2, &["/proc/sys", "times cannot be trusted"]);
    assert!(!site.scratch.path().join(".cache").exists());
}

#[test]
fn what_cannot_be_read_is_named_by_the_build_and_again_by_each_search() {
    obey_permissions();
    let site = Site::with_files(20);
    let set_modes = |mode| {
        ["d1", "d2/f2.c"]
            .map(|it| fs::set_permissions(site.path(it), Permissions::from_mode(mode)).unwrap())
    };
    set_modes(0);
    assert_says(&site.index(&["build"]), 0, &["d1: Permission denied", "f2.c: Permission denied"]);
    assert_says(
        &site.search(&["-j1", "needle"]),
        2,
        &["d1: Permission denied", "f2.c: Permission denied"],
    );
    assert_reports(&site.index(&["status"]), 0, &["up to date"]);
    set_modes(0o700);
}

#[test]
fn drop_removes_the_index_even_of_a_tree_that_is_gone() {
    let site = Site::with_files(5);
    symlink("tree", site.scratch.path().join("link")).unwrap();
    assert_eq!(site.index(&["build", "../link/"]).status, 0);
    assert_reports(&site.index(&["drop", "d3"]), 1, &["no index to drop", "tree above", "/tree'`"]);
    let folder = site.folder();
    assert_reports(&site.index(&["drop"]), 0, &["dropped"]);
    assert!(!folder.exists());
    assert_reports(&site.index(&["drop"]), 1, &["no index to drop"]);

    site.index(&["build", "d3"]);
    let folder = site.folder();
    fs::remove_dir_all(site.path("d3")).unwrap();
    assert_reports(&site.index(&["drop", "d3"]), 0, &["dropped"]);
    assert!(!folder.exists());
}

#[test]
fn builds_that_are_killed_or_run_at_once_leave_the_old_index_or_the_new() {
    let site = Site::with_files(600);
    site.build();
    let start = || site.command(XGREP_INDEX).arg("build").stdout(Stdio::null()).spawn().unwrap();
    for round in 0..12 {
        (0..300).for_each(|it| _ = site.write(format!("d0/{it}.txt"), format!("round {round}\n")));
        let (mut killed, others) = (start(), Vec::from_iter((0..round % 3).map(|_| start())));
        std::thread::sleep(Duration::from_millis(10 * round));
        killed.kill().and_then(|()| killed.wait()).unwrap();
        assert_eq!(site.index(&["status"]).status, 0);
        assert_eq!(site.search(&["-l", &format!("round {round}$")]).out.lines().count(), 300);
        others.into_iter().for_each(|mut other| assert!(other.wait().unwrap().success()));
    }
    site.build();
    let files = site.index_files();
    assert!(files[1..].iter().all(|it| it.to_str().unwrap().contains("/segment-")), "{files:?}");
}

#[test]
fn a_build_that_cannot_write_leaves_the_old_index() {
    let site = Site::with_files(300);
    site.build();
    let before = site.index_files();
    site.write("d0/new.c", "needle\n");
    let run = site.run("sh", &["-c", "trap '' XFSZ; ulimit -f 1; exec $0 build", XGREP_INDEX]);
    assert_says(&run, 2, &["cannot write the index", "File too large"]);
    assert_eq!(site.index_files(), before);
    assert_reports(&site.index(&["status"]), 0, &["1 file changed"]);
}

#[test]
fn only_its_owner_can_touch_an_index_and_one_that_others_could_is_passed_over() {
    let site = Site::with_files(20);
    assert_eq!(site.run("sh", &["-c", "umask 0; exec $0 build", XGREP_INDEX]).status, 0);
    let all = || [site.index_files(), vec![site.folder()]].concat();
    let is_private = || all().iter().all(|path| path.metadata().unwrap().mode() & 0o077 == 0);
    let whole = site.bytes_read(&["--no-index", "needle"]);
    assert!(is_private());
    for index in 0..3 {
        fs::set_permissions(&all()[index], Permissions::from_mode(0o770)).unwrap();
        assert_reports(&site.index(&["status"]), 1, &["other users can read or write it"]);
        assert_eq!(site.bytes_read(&["needle"]), whole);
        assert_eq!(site.build(), 21);
        assert!(is_private());
    }
    // Only root can give a file away.
    if std::os::unix::fs::chown(site.folder(), Some(65_534), None).is_err() {
        return skip("in part, as the user is not root");
    }
    assert_reports(&site.index(&["status"]), 1, &["belongs to another user"]);
    assert_eq!(site.bytes_read(&["needle"]), whole);
    for command in ["build", "watch", "drop"] {
        assert_says(&site.index(&[command]), 2, &["belongs to another user", "XGREP_INDEX_DIR"]);
    }
}

#[test]
fn an_index_is_passed_over_by_a_user_who_has_left_one_of_its_groups() {
    let site = Site::with_files(5);
    // The build directory may be closed to others.
    let script = "cp \"$0\" \"$1\" .. && chown 65534 .. && chgrp 4242 d1/f1.c && chmod 640 d1/f1.c";
    if site.run("sh", &["-c", script, XGREP, XGREP_INDEX]).status != 0 {
        return skip("the user is not root");
    }
    assert_says(&site.index(&["build"]), 2, &["belongs to another user"]);
    let run = |groups, command: &[&str]| {
        site.run("setpriv", &[&["--reuid=65534", "--regid=65534", groups], command].concat())
    };
    assert_eq!(run("--groups=4242", &["../xgrep-index", "build"]).status, 0);
    assert_eq!(run("--groups=4242,4243", &["../xgrep-index", "status"]).status, 0);
    assert_reports(
        &run("--clear-groups", &["../xgrep-index", "status"]),
        1,
        &["member of a group"],
    );
    assert_says(&run("--clear-groups", &["../xgrep", "needle"]), 2, &["f1.c: Permission denied"]);
}

#[test]
fn a_progress_bar_is_shown_only_at_a_terminal() {
    let site = Site::with_files(20);
    let run = site.scratch.run_watched_by(XGREP_INDEX, &["build", "tree"]);
    assert!(run.errors.contains("#] 100%") && run.errors.ends_with("   "), "{run:?}");
    site.write("new", "text");
    assert_eq!(site.index(&["build"]).errors, "");
}

#[test]
fn the_flags_that_ripgrep_is_taking_stay_free() {
    for flag in ["-X", "--index", "--x-crud"] {
        assert_eq!(Site::new().run(XGREP, &[flag, "text"]).status, 2);
    }
}
