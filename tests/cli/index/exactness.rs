//! While a tree changes at random, each search gives the output, the notes and the exit status of
//! `--no-index`. `XGREP_TEST_EFFORT` multiplies the trees, and `XGREP_TEST_SEED` is that of the first.

use std::path::Path;
use std::sync::LazyLock;

use fastrand::Rng;
use regex::Regex;

use super::calls::call;
use super::changes::{Changer, pick};
use super::{SERVING, Site, obey_permissions};
use crate::harness::{Run, XGREP, XRG};

const TREES: u64 = 2;
const CHANGES_TO_A_TREE: usize = 125;

/// What `--json` says of the work.
static WORK: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r#""elapsed":\{[^}]*\}|(?m)^.*"type":"summary".*$"#).unwrap());

/// The notes that name the first file in which a thread happens to see their cause.
static RACING: LazyLock<Regex> = LazyLock::new(|| {
    let causes = "colour codes|is not UTF-8|other code points|versions such as|JSON inside|as plain text; .* -F|field";
    Regex::new(&format!("note: .*({causes})")).unwrap()
});

struct Search<'a> {
    site: &'a Site,
    program: &'a str,
    arguments: Vec<String>,
    directory: &'a Path,
    /// With one thread, even the order of the messages is fixed.
    has_threads: bool,
}

impl Search<'_> {
    fn run(&self, flags: &[&str]) -> Option<Run> {
        let mut command = self.site.command(self.program);
        command.arg(if self.has_threads { "-j3" } else { "-j1" }).args(flags).args(&self.arguments);
        command.current_dir(self.directory).output().ok().map(Run::from)
    }

    /// `None` if the directory cannot be entered.
    fn answer(&self, flags: &[&str]) -> Option<(i32, Vec<String>, Vec<String>)> {
        let Run { status, out, errors } = self.run(flags)?;
        let lines = |text: &str| Vec::from_iter(text.split(['\n', '\0']).map(String::from));
        let (mut out, mut errors) = (lines(&WORK.replace_all(&out, "")), lines(&errors));
        if self.has_threads {
            errors.retain(|line| !RACING.is_match(line));
            errors.sort();
            if self.program == XRG || self.arguments.iter().any(|it| it == "none") {
                out.sort();
            }
        }
        Some((status, out, errors))
    }
}

/// Returns how many searches were compared, and how many of every tenth made use of the index in the
/// way that the `sign` in `--debug` shows.
fn hold_equal(seed: u64, is_watched: bool, sign: &str) -> (usize, usize) {
    let (site, mut random) = (&Site::new(), Rng::with_seed(seed));
    let mut changer = Changer { site, random: random.fork(), is_watched, commits: 0 };
    changer.plant();
    let watcher = is_watched.then(|| site.watch());
    site.build();
    let (mut history, mut searches, mut uses) = (Vec::new(), 0, 0);
    while history.len() < CHANGES_TO_A_TREE {
        let count = random.usize(1..4).min(CHANGES_TO_A_TREE - history.len());
        history.extend((0..count).map(|_| changer.change()));
        for round in 0..3 {
            if is_watched && round == 1 && random.bool() {
                site.await_status(&[SERVING]);
            }
            let (program, mut arguments) =
                (pick(&mut random, &[XGREP, XGREP, XRG]), call(&mut random));
            // These stop at what comes first, or show only the first of two paths to a file.
            let is_racing =
                arguments.iter().any(|it| ["-q", "--max-total", "--diff"].contains(&&**it));
            let (root, other) = (site.path(""), changer.directory());
            let directory = if random.u8(..5) == 0 { &other } else { &root };
            let paths =
                [vec![], vec![], vec![".".as_ref()], vec![&*other], vec![&*other, "doc".as_ref()]];
            arguments.extend(
                paths[random.usize(..paths.len())].iter().map(|it| it.display().to_string()),
            );
            let has_threads = !is_racing && random.bool();
            let search = Search { site, program, arguments, directory, has_threads };
            assert_eq!(
                search.answer(&[]),
                search.answer(&["--no-index"]),
                "seed {}, in {directory:?}: {program} {:?}, after {:?}",
                seed >> 1,
                search.arguments,
                &history[history.len().saturating_sub(8)..]
            );
            searches += 1;
            if searches % 10 == 0 {
                uses += usize::from(
                    search.run(&["--debug"]).is_some_and(|run| run.errors.contains(sign)),
                );
            }
        }
    }
    assert_eq!(watcher.map(|it| it.kill()).unwrap_or_default(), "", "seed {}", seed >> 1);
    changer.unlock();
    (searches, uses)
}

fn hold_equal_on_many_trees(is_watched: bool, sign: &str) {
    if !crate::harness::is_installed("git") {
        return;
    }
    obey_permissions();
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().unwrap());
    let (first, trees) =
        (number("XGREP_TEST_SEED").unwrap_or(0), TREES * number("XGREP_TEST_EFFORT").unwrap_or(1));
    let each = (first..first + trees)
        .map(|seed| hold_equal(seed << 1 | u64::from(is_watched), is_watched, sign));
    let (searches, uses) = each.fold((0, 0), |all, one| (all.0 + one.0, all.1 + one.1));
    let changes = trees as usize * CHANGES_TO_A_TREE;
    println!("{changes} changes, {searches} searches; {uses} of every tenth say {sign:?}");
    assert!(uses * 10 > searches / 10, "{uses} of {}", searches / 10);
}

#[test]
fn an_index_changes_no_answer_while_its_tree_changes() {
    hold_equal_on_many_trees(false, "files to read");
}

#[test]
fn a_watcher_changes_no_answer_while_its_tree_changes() {
    hold_equal_on_many_trees(true, "the watcher names");
}
