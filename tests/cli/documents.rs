//! The files that are made from `xgrep`, or that quote it, are up to date.

use std::path::Path;

#[cfg(unix)]
use crate::harness::{Run, is_installed};
use crate::harness::{Scratch, XGREP, XGREP_INDEX, XRG};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap().replace("\r\n", "\n")
}

/// What the blocks of this `language` hold in the document at `path`.
#[cfg(unix)]
pub(crate) fn code_blocks(path: impl AsRef<Path>, language: &str) -> Vec<String> {
    let (text, fence) = (read(path), format!("```{language}\n"));
    text.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

#[test]
fn the_man_page_and_the_completions_are_up_to_date() {
    for (program, name) in [(XGREP, "xgrep"), (XRG, "xrg"), (XGREP_INDEX, "xgrep-index")] {
        for (kind, file) in [
            ("man", format!("completions/{name}.1")),
            ("complete-bash", format!("completions/{name}.bash")),
            ("complete-zsh", format!("completions/_{name}")),
            ("complete-fish", format!("completions/{name}.fish")),
            ("complete-powershell", format!("completions/_{name}.ps1")),
        ] {
            let made = Scratch::new().filter_by(program, &["--generate", kind], b"").out;
            assert!(made == read(&file), "run `{name} --generate {kind} > {file}`");
        }
    }
}

#[test]
fn the_short_help_opens_with_both_operators_and_the_long_one_has_more() {
    let [short, long] = ["-h", "--help"].map(|flag| Scratch::new().run(&[flag]).out);
    let first_screen: String = short.lines().take(24).collect();
    for wanted in ["'error & timeout'", "~healthz", "binds tightest", r"\&", "--plain"] {
        assert!(first_screen.contains(wanted), "{wanted}");
    }
    assert!(short.lines().count() < 100 && !short.contains("--passthru"));
    assert!(long.contains("--passthru"));
}

#[cfg(unix)]
#[test]
fn the_examples_in_the_help_print_what_they_show() {
    let scratch = Scratch::new();
    let help = scratch.run(&["-h"]).out;
    let session = help.split("\n\n").find(|paragraph| paragraph.starts_with("  $ ")).unwrap();
    let (commands, shown): (Vec<&str>, Vec<&str>) =
        session.lines().map(str::trim).partition(|line| line.starts_with("$ "));
    let script: Vec<&str> = commands.iter().map(|line| &line[2..]).collect();
    let output = scratch.command_with_xgrep("sh").args(["-c", &script.join("\n")]).output();
    Run::from(output.unwrap()).prints(&(shown.join("\n") + "\n"));
}

#[cfg(unix)]
#[test]
fn the_examples_in_the_documents_print_what_they_show() {
    let pages = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let pages = pages.map(|entry| entry.unwrap().path()).chain(["README.md".into()]);
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let (scratch, mut checked) = (Scratch::new(), 0);
    for block in pages.flat_map(|page| code_blocks(page, "console")) {
        for example in format!("\n{block}").split("\n$ ").skip(1) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let mut shell = scratch.command_with_xgrep("sh");
            shell.args(["-c", &format!("exec 2>&1; {line}")]).current_dir(ROOT);
            shell.env("TMPDIR", scratch.path());
            assert_eq!(
                Run::from(shell.output().unwrap()).out.trim_end(),
                shown.trim_end(),
                "{line}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 15, "{checked}");
}

#[cfg(unix)]
#[test]
fn the_idioms_of_jq_and_awk_print_what_their_xgrep_forms_do() {
    let (scratch, mut checked) = (Scratch::new(), 0);
    for row in read("docs/fields.md").lines() {
        let Some((theirs, ours)) =
            row.strip_prefix("| `").and_then(|it| it.split_once("` | `xgrep "))
        else {
            continue;
        };
        let sample = if theirs.starts_with("jq") { "api.jsonl" } else { "nginx.log" };
        let has_theirs = is_installed(theirs.split(' ').next().unwrap());
        let [theirs, ours] =
            [theirs, &format!("xgrep {}", ours.trim_end_matches("` |"))].map(|line| {
                let script = format!("({}) < samples/{sample}", line.replace(r"\|", "|"));
                let mut shell = scratch.command_with_xgrep("sh");
                Run::from(shell.args(["-c", &script]).current_dir(ROOT).output().unwrap())
            });
        assert!(!ours.out.is_empty(), "{row}\n{ours:?}");
        if has_theirs {
            ours.prints(&theirs.out);
        }
        checked += 1;
    }
    assert!(checked >= 18, "{checked}");
}
