//! `--write` loses nothing, whatever happens to it or to the files.

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use fastrand::Rng;

use crate::harness::{Run, Scratch, XGREP, assert_says, await_exit};
use crate::skipping::skip;

const RENAME: [&str; 4] = ["old", "-r", "new text", "--write"];
const NOBODY: u32 = 65534;

fn is_root() -> bool {
    // SAFETY: the call has no arguments and cannot fail.
    unsafe { libc::geteuid() == 0 }
}

fn names_in(directory: &Path) -> Vec<String> {
    let entries = fs::read_dir(directory).unwrap();
    let mut names =
        Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

fn read(scratch: &Scratch, name: &str) -> String {
    fs::read_to_string(scratch.path().join(name)).unwrap()
}

fn rename(scratch: &Scratch, more: &[&str]) -> Command {
    let mut command = scratch.command(XGREP);
    command.args(RENAME).args(more).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Sends `signal` at random moments after the first file is written. Every file must be whole. Returns
/// the texts of the other files that are left.
fn interrupt_at_random(signal: i32) -> Vec<String> {
    let (old, names) =
        ("an old line\n".repeat(500), Vec::from_iter((100..160).map(|it| it.to_string())));
    let (new, mut strays, mut halfway) = (old.replace("old", "new text"), Vec::new(), 0);
    for seed in 0..25 {
        let scratch = Scratch::new();
        names.iter().for_each(|name| _ = scratch.write(name, &old));
        let mut command = rename(&scratch, &["-j3"]);
        // SAFETY: `signal` is async-signal-safe. A shell has its background jobs ignore SIGINT.
        unsafe { command.pre_exec(move || Ok(_ = libc::signal(signal, libc::SIG_DFL))) };
        let mut child = command.spawn().unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap());
        out.read_line(&mut String::new()).unwrap();
        std::thread::sleep(Duration::from_micros(Rng::with_seed(seed).u64(..4000)));
        // SAFETY: the child has not been waited for, so the number is still its own.
        unsafe { libc::kill(child.id() as i32, signal) };
        let status = await_exit(&mut child);
        assert!(status.success() || status.signal() == Some(signal), "{status}");

        let texts = Vec::from_iter(names.iter().map(|name| read(&scratch, name)));
        assert!(texts.iter().all(|text| *text == old || *text == new), "{seed}");
        halfway += usize::from(texts.contains(&old) && texts.contains(&new));
        let others = names_in(scratch.path()).into_iter().filter(|name| !names.contains(name));
        strays.extend(others.map(|name| read(&scratch, &name)));
    }
    assert!(halfway > 0, "no run was stopped halfway");
    strays.retain(|text| signal != libc::SIGKILL || (*text != old && *text != new));
    strays
}

#[test]
fn after_sigkill_each_file_is_whole_and_so_is_any_temporary_one() {
    assert_eq!(interrupt_at_random(libc::SIGKILL).len(), 0);
}

#[test]
fn ctrl_c_and_sigterm_leave_no_temporary_file() {
    assert_eq!(
        [libc::SIGINT, libc::SIGTERM].map(|signal| interrupt_at_random(signal).len()),
        [0, 0]
    );
}

#[test]
fn a_file_for_which_there_is_no_room_stays_and_the_others_change() {
    let (scratch, large) = (Scratch::new(), "an old line\n".repeat(20_000));
    scratch.write("large", &large);
    scratch.write("small", "old\n");
    let mut command = rename(&scratch, &[]);
    let limit = libc::rlimit { rlim_cur: 100_000, rlim_max: 100_000 };
    // SAFETY: `setrlimit` is async-signal-safe, and `limit` lives as long as the closure.
    unsafe { command.pre_exec(move || Ok(_ = libc::setrlimit(libc::RLIMIT_FSIZE, &limit))) };
    let run = Run::from(command.output().unwrap());
    assert_says(&run, 2, &["large: left alone: File too large"]);
    assert_eq!((&*run.out, &*read(&scratch, "small")), ("small\n", "new text\n"));
    assert!(read(&scratch, "large") == large && names_in(scratch.path()) == ["large", "small"]);
}

#[test]
fn a_file_in_a_directory_that_cannot_be_written_stays() {
    let scratch = Scratch::new();
    let files = [scratch.write("t/closed/f", "old\n"), scratch.write("t/open/f", "old\n")];
    let set_mode = |name: &Path, mode| {
        fs::set_permissions(scratch.path().join(name), Permissions::from_mode(mode)).unwrap()
    };
    files.iter().for_each(|file| set_mode(file, 0o666));
    [("", 0o755), ("t/open", 0o777), ("t/closed", 0o555)]
        .iter()
        .for_each(|&(name, mode)| set_mode(name.as_ref(), mode));
    // No directory is closed to root, and another user may not reach the build's.
    let program = scratch.path().join("xgrep");
    scratch.command("cp").arg(XGREP).arg(&program).status().unwrap();
    let mut command = scratch.command(&program);
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    let run = Run::from(command.args(RENAME).arg("t").output().unwrap());
    assert_says(&run, 2, &["t/closed/f: left alone: no new file can be made in its directory"]);
    assert_eq!([read(&scratch, "t/closed/f"), read(&scratch, "t/open/f")], ["old\n", "new text\n"]);
    set_mode("t/closed".as_ref(), 0o755);
}

#[test]
fn a_file_that_changes_after_it_was_searched_is_named_and_left_alone() {
    let scratch = Scratch::new();
    let names = ["appended", "disguised", "mended", "removed", "untouched"];
    let [appended, disguised, mended, removed, _] =
        names.map(|name| scratch.write(name, "old 1\n"));
    scratch.command("mkfifo").arg("last").status().unwrap();
    let child = rename(&scratch, &[&names[..], &["-j1", "last"]].concat()).spawn().unwrap();
    // This returns once the search has come to the pipe, and holds it there.
    let last = File::options().write(true).open(scratch.path().join("last")).unwrap();
    assert!(names.iter().all(|name| read(&scratch, name) == "old 1\n"));
    File::options().append(true).open(appended).unwrap().write_all(b"more\n").unwrap();
    let before = disguised.metadata().unwrap();
    while disguised.metadata().is_ok_and(|it| it.ctime_nsec() == before.ctime_nsec()) {
        fs::write(&disguised, "old 2\n").unwrap();
        File::open(&disguised).unwrap().set_modified(before.modified().unwrap()).unwrap();
    }
    fs::write(mended, "other\n").unwrap();
    fs::remove_file(removed).unwrap();
    drop(last);

    let run = Run::from(child.wait_with_output().unwrap());
    let changed =
        ["appended", "disguised", "mended"].map(|it| format!("{it}: left alone: it has changed"));
    assert_says(&run, 2, &[&changed[0], &changed[1], &changed[2], "removed: No such file"]);
    assert_eq!((&*run.out, run.errors.lines().count()), ("untouched\n", 4));
    let texts = ["appended", "disguised", "mended"].map(|name| read(&scratch, name));
    assert_eq!(texts, ["old 1\nmore\n", "old 2\n", "other\n"]);
}

#[test]
fn a_file_that_is_read_only_binary_or_linked_is_named_even_without_messages() {
    let scratch = Scratch::new();
    fs::set_permissions(scratch.write("t/fixed", "old\n"), Permissions::from_mode(0o444)).unwrap();
    fs::hard_link(scratch.write("t/linked", "old\n"), scratch.path().join("elsewhere")).unwrap();
    let late = format!("old\n{}\0", "text\n".repeat(100_000));
    scratch.write("t/late", &late);
    scratch.write("binary", "old\0\n");
    scratch.write("t/plain", "old\n");
    let run = Run::from(rename(&scratch, &["--no-messages", "t", "binary"]).output().unwrap());
    let causes = [
        "fixed: left alone: it is read-only",
        "linked: left alone: it has other hard links",
        "late: left alone: it is binary",
        "binary: left alone: it is binary",
    ];
    assert_says(&run, 2, &causes);
    assert_eq!(run.out, "t/plain\n");
    let texts = ["t/fixed", "t/linked", "t/late", "binary"].map(|name| read(&scratch, name));
    assert!(texts == ["old\n", "old\n", &late, "old\0\n"]);

    assert_says(
        &scratch.run(&["old", "-r", "new", "--diff", "t/fixed"]),
        0,
        &["--write would leave t/fixed alone"],
    );
    Run::from(rename(&scratch, &["-a", "binary"]).output().unwrap()).prints("binary\n");
    assert_eq!(read(&scratch, "binary"), "new text\0\n");
}

#[test]
fn the_mode_the_owner_and_the_extended_attributes_stay() {
    let scratch = Scratch::new();
    let path = scratch.write("f", "old\n");
    if is_root() {
        chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
    }
    fs::set_permissions(&path, Permissions::from_mode(0o4751)).unwrap();
    if xattr::set(&path, "user.colour", b"green").is_err() {
        skip("in part, as this file system has no extended attributes");
    }
    let state = || {
        let about = path.metadata().unwrap();
        (about.mode(), about.uid(), about.gid(), xattr::get(&path, "user.colour").ok())
    };
    let before = state();
    Run::from(rename(&scratch, &["f"]).output().unwrap()).prints("f\n");
    assert_eq!((state(), &*read(&scratch, "f")), (before, "new text\n"));
}

#[test]
fn a_reader_that_leaves_does_not_stop_the_change_halfway() {
    let (scratch, names) = (Scratch::new(), Vec::from_iter((0..40).map(|it| it.to_string())));
    names.iter().for_each(|name| _ = scratch.write(name, "old\n"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(rename(&scratch, &[]).stdout(writer).status().unwrap().success());
    assert!(names.iter().all(|name| read(&scratch, name) == "new text\n"));
}
