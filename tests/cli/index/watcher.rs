//! `xgrep-index watch`.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixListener;

use super::commands::assert_reports;
use super::{SERVING, Site, Watcher, obey_permissions};
use crate::harness::{XGREP, XGREP_INDEX, assert_says};
use crate::skipping::skip;

const FOLDED: &[&str] = &[SERVING, "up to date"];

fn files_with(site: &Site, word: &str) -> String {
    site.run(XGREP, &["-l", word]).out
}

#[test]
fn a_search_straight_after_a_write_sees_it_on_the_word_of_the_watcher() {
    let site = Site::with_files(30);
    let (_watcher, mut answers) = (site.watch(), 0);
    let mut log = File::options().append(true).open(site.path("d3/deep/needle.c")).unwrap();
    for round in 0..60 {
        let (word, name) = (format!("word_{round}_"), format!("d{}/f{}.c", round % 10, round % 30));
        site.write(&name, &word);
        // This one stays open.
        writeln!(log, "{word}").unwrap();
        let run = site.run(XGREP, &["--debug", "-l", &word]);
        let mut expected = [name + "\n", "d3/deep/needle.c\n".into()];
        expected.sort();
        assert_eq!(run.out, expected.concat());
        answers += usize::from(run.errors.contains("the watcher names"));
    }
    assert!(answers > 0);
}

#[test]
fn changes_are_folded_into_the_index_and_new_directories_are_watched() {
    let site = Site::with_files(30);
    let watcher = site.watch();
    for word in ["first", "second"] {
        site.write("new/er/a.c", word);
        assert_eq!(files_with(&site, word), "new/er/a.c\n");
        site.await_status(FOLDED);
        assert_eq!(site.bytes_read(&["needle", "."]), "needle\n".len());
    }
    assert_eq!(watcher.kill(), "");
    assert_reports(&site.index(&["status"]), 0, &["up to date", "no watcher"]);
    site.write("d0/f0.c", "third");
    assert_eq!(files_with(&site, "third"), "d0/f0.c\n");
}

#[test]
fn a_write_through_a_hard_link_is_seen_under_the_other_name() {
    let site = Site::with_files(30);
    let outside = site.scratch.path().join("outside");
    fs::hard_link(site.path("d1/f1.c"), &outside).unwrap();
    let watcher = site.watch();
    fs::write(outside, "first").unwrap();
    assert_eq!(files_with(&site, "first"), "d1/f1.c\n");

    // Each link is gone before the watcher can look at it.
    for (word, directory, is_renamed) in
        [("second", "d5", false), ("third", "d5", true), ("fourth", "new", false)]
    {
        site.await_status(&[SERVING]);
        watcher.pause();
        let link = site.path(directory).join("link");
        fs::create_dir_all(site.path(directory)).unwrap();
        fs::hard_link(site.path("d2/f2.c"), &link).unwrap();
        fs::write(&link, word).unwrap();
        if is_renamed {
            fs::rename(site.write("d5/other", "other"), &link).unwrap();
        } else {
            fs::remove_file(link).unwrap();
        }
        watcher.signal(libc::SIGCONT);
        assert_eq!(files_with(&site, word), "d2/f2.c\n");
        site.await_status(FOLDED);
    }
}

#[test]
fn a_hard_link_is_followed_through_an_exchange_of_names() {
    let site = Site::with_files(30);
    let watcher = site.watch();
    watcher.pause();
    fs::hard_link(site.path("d2/f2.c"), site.path("d5/link")).unwrap();
    site.write("d5/link", "changed");
    let [one, other] =
        ["d5/link", "d5/f5.c"].map(|it| CString::new(site.path(it).to_str().unwrap()).unwrap());
    let (here, flags) = (libc::AT_FDCWD, libc::RENAME_EXCHANGE);
    // SAFETY: both paths end with NUL and outlive the call.
    let status = unsafe {
        libc::syscall(libc::SYS_renameat2, here, one.as_ptr(), here, other.as_ptr(), flags)
    };
    assert_eq!(status, 0);
    watcher.signal(libc::SIGCONT);
    assert_eq!(files_with(&site, "changed"), "d2/f2.c\nd5/f5.c\n");
}

#[test]
fn a_search_inside_a_directory_that_cannot_be_entered_fails_as_ever() {
    obey_permissions();
    let site = Site::with_files(30);
    let _watcher = site.watch();
    let script = "cd d1; chmod 600 .; until $0 status \"$2\" | grep -q 'up to date'; do sleep 0.05; done; \
                  $1 needle 2>&1; chmod 700 \"$2/d1\"";
    let run = site.run("sh", &["-c", script, XGREP_INDEX, XGREP, site.path("").to_str().unwrap()]);
    assert!(run.out.starts_with("xgrep: ./: Permission denied"), "{run:?}");
}

#[test]
fn a_quiet_directory_is_still_visited_for_its_ignored_files_and_its_links() {
    let site = Site::with_files(30);
    site.write(".ignore", "*.o\ntarget\n");
    site.write("d1/a.o", "unindexed\n");
    site.write("d2/target/b", "unindexed\n");
    let outside = site.scratch.write("outside", "unindexed\n");
    std::os::unix::fs::symlink(outside, site.path("d4/link")).unwrap();
    let _watcher = site.watch();
    site.search(&["-ul", "unindexed", "."]).prints("./d1/a.o\n./d2/target/b\n");
    site.search(&["-Ll", "unindexed", "."]).prints("./d4/link\n");
}

#[test]
fn a_save_by_rename_does_not_keep_the_watcher_from_answering() {
    let site = Site::with_files(30);
    let watcher = site.watch();
    watcher.pause();
    fs::rename(site.write("d1/draft", "saved"), site.path("d1/f1.c")).unwrap();
    watcher.signal(libc::SIGCONT);
    let run = site.run(XGREP, &["--debug", "-l", "saved"]);
    assert!(run.out == "d1/f1.c\n" && !run.errors.contains("may have missed"), "{run:?}");
}

#[test]
fn a_search_does_without_a_watcher_that_hangs_and_it_recovers_from_an_overflow() {
    let site = Site::with_files(30);
    let watcher = site.watch();
    watcher.pause();
    let queue = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events").unwrap();
    let mut files = ["d0/f0.c", "d1/f1.c"].map(|name| File::create(site.path(name)).unwrap());
    (0..=queue.trim().parse().unwrap())
        .for_each(|event: usize| files[event % 2].write_all(b"x").unwrap());
    site.write("d2/f2.c", "lost event");
    assert_eq!(files_with(&site, "lost event"), "d2/f2.c\n");
    assert_reports(&site.index(&["status"]), 0, &["does not answer"]);

    watcher.signal(libc::SIGCONT);
    assert_eq!(files_with(&site, "lost event"), "d2/f2.c\n");
    site.await_status(FOLDED);
    assert!(watcher.kill().contains("overflowed"));
}

/// Starts a watcher in a script, and waits until it is ready.
const WATCH: &str =
    "mkfifo ../ready; $0 watch > ../ready & trap 'kill $!' EXIT; read line < ../ready";

/// Runs `script` as root of a namespace of its own, where it can mount and set limits.
fn in_namespace(site: &Site, script: &str) -> Option<std::process::Command> {
    let mut command = site.command("unshare");
    command.args(["-Urm", "sh", "-ec", script, XGREP_INDEX, XGREP]);
    let is_allowed =
        site.command("unshare").args(["-Urm", "true"]).status().is_ok_and(|it| it.success());
    if !is_allowed {
        skip("this system gives no user namespaces");
    }
    is_allowed.then_some(command)
}

#[test]
fn at_the_limit_on_watches_it_says_so_and_gives_them_back() {
    let site = Site::with_files(30);
    let script = "echo 4 > /proc/sys/user/max_inotify_watches; exec $0 watch";
    let Some(mut command) = in_namespace(&site, script) else { return };
    let watcher = Watcher::start(&mut command);
    assert_reports(&site.index(&["status"]), 0, &["31 files", "may have missed"]);
    let descriptors = fs::read_dir(format!("/proc/{}/fdinfo", watcher.0.id())).unwrap();
    let about =
        String::from_iter(descriptors.flat_map(|it| fs::read_to_string(it.unwrap().path())));
    assert_eq!(about.matches("inotify wd:").count(), 1);
    assert!(watcher.kill().contains("fs.inotify.max_user_watches"));
}

#[test]
fn a_mount_inside_the_tree_is_seen_with_the_watcher_in_or_outside_its_namespace() {
    let site = Site::with_files(30);
    site.scratch.write("other/a.c", "mounted\n");
    let search = "mount --bind ../other d1; $1 -l mounted";
    let Some(mut command) = in_namespace(&site, search) else { return };
    let watcher = site.watch();
    assert_eq!(command.output().unwrap().stdout, b"d1/a.c\n");
    drop(watcher);

    let script = format!("{WATCH}; {search}");
    assert_eq!(in_namespace(&site, &script).unwrap().output().unwrap().stdout, b"d1/a.c\n");
}

#[test]
fn a_write_to_a_file_or_directory_that_is_mounted_in_the_tree_is_seen() {
    let site = Site::with_files(30);
    site.scratch.write("single", "old\n");
    let mounts = "mount --bind ../single d1/f1.c; mount --bind d2 d4";
    let script = format!("{mounts}; {WATCH}; echo changed | tee d1/f1.c > d4/f2.c; $1 -l changed");
    let Some(mut command) = in_namespace(&site, &script) else { return };
    assert_eq!(command.output().unwrap().stdout, b"d1/f1.c\nd2/f2.c\nd4/f2.c\n");
}

#[test]
fn a_tree_that_takes_the_place_of_the_watched_one_is_searched() {
    let site = Site::with_files(30);
    let _watcher = Watcher::start(site.command(XGREP_INDEX).args(["watch", "d3/deep"]));
    // No event tells of a change above the root.
    fs::rename(site.path("d3"), site.path("old")).unwrap();
    site.write("d3/deep/needle.c", "thread\n");
    site.search(&["thread", "d3/deep"]).prints("d3/deep/needle.c:thread\n");
    site.await_status_of("d3/deep", FOLDED);
}

#[test]
fn it_takes_up_another_build_and_ends_with_a_drop_or_with_its_tree() {
    let site = Site::with_files(30);
    let watcher = site.watch();
    assert_eq!(site.folder().join("socket").metadata().unwrap().mode() & 0o077, 0);
    assert_says(&site.index(&["watch"]), 2, &["watched already"]);
    fs::remove_file(&site.index_files()[0]).unwrap();
    site.write("d0/f0.c", "changed");
    site.build();
    site.await_status(FOLDED);
    assert_eq!(site.index(&["drop"]).status, 0);
    let (status, errors) = watcher.end();
    assert!(status == Some(0) && errors.contains("dropped"), "{errors}");
    assert_reports(&site.index(&["status"]), 1, &["no index"]);

    let watcher = Watcher::start(site.command(XGREP_INDEX).args(["watch", "d3"]));
    fs::remove_dir_all(site.path("d3")).unwrap();
    let (status, errors) = watcher.end();
    assert!(status == Some(2) && errors.contains("d3: No such file"), "{errors}");
}

#[test]
fn an_idle_watcher_is_never_woken() {
    let site = Site::with_files(30);
    let watcher = site.watch();
    site.write("d0/f0.c", "changed");
    site.await_status(FOLDED);
    let switches = || {
        let status = fs::read_to_string(format!("/proc/{}/status", watcher.0.id())).unwrap();
        String::from_iter(
            status.lines().filter(|it| it.contains("ctxt") || it.starts_with("Threads")),
        )
    };
    // A watcher that polls never has a quiet second, and one that is just finishing a build soon has.
    let is_quiet = |_| {
        let before = switches();
        site.run(XGREP, &["--no-index", "needle"]);
        std::thread::sleep(std::time::Duration::from_secs(1));
        switches() == before && before.starts_with("Threads:\t1v")
    };
    assert!((0..20).any(is_quiet));
}

#[test]
fn a_socket_that_answers_nonsense_is_not_believed() {
    let site = Site::with_files(30);
    site.build();
    let listener = UnixListener::bind(site.folder().join("socket")).unwrap();
    site.write("d0/f0.c", "changed");
    for answer in [&b""[..], b"\x01", &[1; 17], &[0; 100]] {
        std::thread::scope(|scope| {
            scope.spawn(|| listener.accept().unwrap().0.write_all(answer));
            assert_eq!(files_with(&site, "changed"), "d0/f0.c\n");
        });
    }
}
