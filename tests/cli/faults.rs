//! Faults of the surroundings: each has its exit status, and the other files are still searched.

use std::fs::{File, Permissions};
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};

use crate::archives::GZIP;
use crate::harness::{Run, Scratch, XGREP, attach_to_terminal, await_exit, open_terminal};

/// One thread, the parallel walk, and the ordered one.
const WALKS: [&[&str]; 3] = [&["-j1"], &["-j3"], &["-j3", "--sort=path"]];

fn tree() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("tree/good", "needle\n");
    scratch
}

/// More output than a pipe and the threads' buffers hold.
fn many_needles() -> String {
    "needle in a haystack that is long enough to fill buffers quickly\n".repeat(200_000)
}

#[track_caller]
fn assert_fault(run: &Run, message: &str) {
    assert!(run.errors.contains(message), "{run:?}");
    assert_eq!((run.status, &*run.out), (2, "tree/good:needle\n"), "{}", run.errors);
}

fn exit_and_errors(mut child: Child) -> (Option<i32>, String) {
    let (status, mut errors) = (await_exit(&mut child), String::new());
    child.stderr.unwrap().read_to_string(&mut errors).unwrap();
    (status.code(), errors)
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_in_every_mode() {
    let scratch = tree();
    scratch.write("large", many_needles());
    for arguments in [
        &["needle", "tree"][..],
        &["-j3", "needle", "large"],
        &["-j3", "needle", "large", "tree"],
        &["-c", "needle", "tree"],
        &["--json", "absent", "tree"],
        &["--files"],
        &["--help"],
    ] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let run = Run::from(scratch.command(XGREP).args(arguments).stdout(full).output().unwrap());
        let message = "xgrep: cannot write the output: No space left on device (os error 28)\n";
        assert_eq!((run.status, &*run.errors), (2, message), "{arguments:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_search_quietly() {
    let scratch = tree();
    scratch.write("tree/large", many_needles());
    for (walk, path) in WALKS.into_iter().flat_map(|walk| [(walk, "tree"), (walk, "tree/large")]) {
        let mut command = scratch.command(XGREP);
        command.args(walk).args(["needle", path]).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut vec![0; 2 << 20]).unwrap();
        assert_eq!(exit_and_errors(child), (Some(0), String::new()));
    }
}

#[test]
fn a_closed_pipe_ends_the_search_of_a_live_archive_quietly() {
    let scratch = Scratch::new();
    let mut command = scratch.command(XGREP);
    command.args(["-z", "-j3", "ERROR"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&GZIP.repeat(4)).unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(480).count(), 480);
    // Another test's child may briefly hold the pipe, so write on until the search ends.
    for piece in GZIP.chunks(GZIP.len() / 3).cycle() {
        if input.write_all(piece).is_err() {
            break;
        }
    }
    assert_eq!(exit_and_errors(child), (Some(0), String::new()));
}

#[test]
fn a_missing_file_is_named() {
    let scratch = tree();
    for walk in WALKS {
        for other in ["tree", "tree/good"] {
            let run = scratch.run(&[walk, &["needle", "missing", other]].concat());
            assert_fault(&run, "xgrep: missing: No such file");
        }
    }
    scratch.run(&["-q", "--no-messages", "needle", "missing", "tree"]).prints("");
}

#[test]
fn a_file_that_vanishes_after_the_walk_has_seen_it_is_named() {
    let scratch = tree();
    scratch.write("tree/a", many_needles());
    let doomed = scratch.write("tree/b", "needle\n");
    // The one thread is held up in the first file by its unread output.
    let live = scratch.live(&["-j1", "--sort=path", "needle", "tree"]);
    assert!(live.line().unwrap().starts_with("tree/a:"));
    std::fs::remove_file(doomed).unwrap();
    let mut run = live.exit();
    run.out =
        run.out.split_inclusive('\n').skip_while(|line| line.starts_with("tree/a:")).collect();
    assert_fault(&run, "xgrep: tree/b: No such file");
}

#[test]
fn a_loop_of_links_is_named_when_links_are_followed() {
    for target in [".", "loop"] {
        let scratch = tree();
        symlink(target, scratch.path().join("tree/loop")).unwrap();
        for walk in WALKS {
            assert_fault(&scratch.run(&[walk, &["-L", "needle", "tree"]].concat()), "tree/loop");
            scratch.run(&[walk, &["needle", "tree"]].concat()).prints("tree/good:needle\n");
        }
    }
}

#[test]
fn a_fifo_or_device_is_read_only_when_it_is_named() {
    let scratch = tree();
    assert!(scratch.command("mkfifo").arg("tree/fifo").status().unwrap().success());
    symlink("/dev/zero", scratch.path().join("tree/device")).unwrap();
    for walk in WALKS {
        scratch
            .live(&[walk, &["-L", "needle", "tree"]].concat())
            .exit()
            .prints("tree/good:needle\n");
    }
    let live = scratch.live(&["needle", "/dev/null", "tree/fifo"]);
    scratch.write("tree/fifo", "needle\n");
    live.exit().prints("tree/fifo:needle\n");
}

/// The command, bound by permissions even when the tests run as root.
fn unprivileged(scratch: &Scratch) -> Command {
    const NOBODY: u32 = 65_534;

    // SAFETY: the call has no arguments and cannot fail.
    if unsafe { libc::geteuid() } != 0 {
        return scratch.command(XGREP);
    }
    // The build directory may be closed to others. A copy made by this process could still be
    // open for writing in another test's child, which would keep it from running.
    assert!(scratch.command("cp").args([XGREP, "xgrep"]).status().unwrap().success());
    assert!(scratch.command("chmod").args(["a+rx", ".", "xgrep"]).status().unwrap().success());
    let mut command = scratch.command(scratch.path().join("xgrep"));
    command.uid(NOBODY).gid(NOBODY);
    command
}

#[test]
fn a_directory_or_file_that_cannot_be_read_is_named() {
    let scratch = tree();
    scratch.write("tree/closed/inside", "needle\n");
    scratch.write("tree/secret", "needle\n");
    let set_mode = |names: &[&str], mode| {
        for name in names {
            std::fs::set_permissions(scratch.path().join(name), Permissions::from_mode(mode))
                .unwrap();
        }
    };
    set_mode(&["tree", "tree/good"], 0o755);
    set_mode(&["tree/closed", "tree/secret"], 0);
    let runs =
        WALKS.map(|walk| unprivileged(&scratch).args(walk).args(["needle", "tree"]).output());
    set_mode(&["tree/closed"], 0o755);
    for run in runs.map(|output| Run::from(output.unwrap())) {
        assert_fault(&run, "xgrep: tree/closed: Permission denied");
        assert_fault(&run, "xgrep: tree/secret: Permission denied");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_utf_8_is_printed_as_it_is() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};
    let scratch = Scratch::new();
    scratch.write(OsStr::from_bytes(b"caf\xE9"), "needle\n");
    let output = scratch.command(XGREP).arg("needle").output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"caf\xE9:needle\n"[..]));
    assert!(scratch.run(&["--json", "needle"]).out.contains(r#""path":{"bytes":"Y2Fm6Q=="}"#));

    let missing = scratch.command(XGREP).arg("needle").arg(OsStr::from_bytes(b"th\xE9")).output();
    let run = Run::from(missing.unwrap());
    assert!(run.status == 2 && run.errors.starts_with(r"xgrep: th\xe9: No such file"), "{run:?}");
}

fn run_into_tree(scratch: &Scratch, arguments: &[&str]) -> Run {
    const OLD: &str = "needle from an earlier run\n";
    let path = scratch.write("tree/out", OLD);
    let out = File::options().append(true).open(&path).unwrap();
    let mut run = Run::from(scratch.command(XGREP).args(arguments).stdout(out).output().unwrap());
    run.out = std::fs::read_to_string(path).unwrap().split_off(OLD.len());
    run
}

#[test]
fn the_output_is_never_searched() {
    let scratch = tree();
    for walk in WALKS {
        run_into_tree(&scratch, &[walk, &["needle", "tree"]].concat()).prints("tree/good:needle\n");
        let named = run_into_tree(&scratch, &[walk, &["needle", "tree/good", "tree/out"]].concat());
        assert_fault(&named, "xgrep: tree/out: not searched, because the output is written to it");
    }
}

/// Starts xgrep with its output and messages on a new terminal, and returns the other side of that.
fn on_terminal(scratch: &Scratch, arguments: &[&str]) -> (Child, File) {
    let [ours, theirs] = open_terminal();
    let mut command = scratch.command(XGREP);
    attach_to_terminal(command.args(arguments).env("TERM", "xterm"), theirs);
    (command.spawn().unwrap(), ours)
}

fn rest_of_screen(mut terminal: File) -> String {
    let mut screen = Vec::new();
    // A terminal ends with an error.
    let _ = terminal.read_to_end(&mut screen);
    String::from_utf8(screen).unwrap()
}

#[test]
fn ctrl_c_leaves_the_terminal_in_its_own_colours() {
    let scratch = Scratch::new();
    // Nearly every byte of the output is inside a coloured match.
    scratch.write("large", many_needles());
    for threads in ["-j1", "-j3"] {
        let (mut child, mut terminal) = on_terminal(&scratch, &[threads, "needle.*", "large"]);
        terminal.read_exact(&mut vec![0; 1 << 20]).unwrap();
        terminal.write_all(b"\x03").unwrap();
        let screen = rest_of_screen(terminal);
        assert_eq!(await_exit(&mut child).signal(), Some(libc::SIGINT));
        // The terminal echoes the key at a time of its own.
        let screen = screen.replace("^C", "");
        let end = &screen[screen.len().saturating_sub(80)..];
        assert!(end.ends_with("\x1b]8;;\x1b\\\x1b[0m"), "{end:?}");
    }
}

#[test]
fn control_characters_in_names_are_escaped_on_a_terminal_and_only_there() {
    const NAME: &str = "a\x1b[2J\nb";
    let scratch = Scratch::new();
    scratch.write(NAME, "needle\n");
    let missing = format!("{NAME}.gone");
    for arguments in [
        &["needle"][..],
        &["--no-heading", "needle"],
        &["-l", "needle"],
        &["-c", "needle"],
        &["--files"],
        &["needle", &missing],
        &["needle", &missing, "."],
        &["-f", &missing],
        &["--ignore-file", &missing, "absent"],
    ] {
        let (mut child, terminal) = on_terminal(&scratch, arguments);
        let screen = rest_of_screen(terminal);
        await_exit(&mut child);
        assert!(
            screen.contains(r"a\x1b[2J") && !screen.contains("\x1b[2J"),
            "{arguments:?}: {screen:?}"
        );
    }
    scratch.run(&["-l", "needle"]).prints(&format!("{NAME}\n"));
}
