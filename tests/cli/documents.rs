//! The files that are made from `xgrep`, or that quote it, are up to date.

use std::path::Path;

use crate::harness::{Run, Scratch};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap().replace("\r\n", "\n")
}

/// What the blocks of this `language` hold in the document at `path`.
pub(crate) fn code_blocks(path: impl AsRef<Path>, language: &str) -> Vec<String> {
    let (text, fence) = (read(path), format!("```{language}\n"));
    text.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
}

#[test]
fn the_man_page_and_the_completions_are_up_to_date() {
    for (kind, file) in [
        ("man", "completions/xgrep.1"),
        ("complete-bash", "completions/xgrep.bash"),
        ("complete-zsh", "completions/_xgrep"),
        ("complete-fish", "completions/xgrep.fish"),
        ("complete-powershell", "completions/_xgrep.ps1"),
    ] {
        let made = Scratch::new().run(&["--generate", kind]).out;
        assert!(made == read(file), "run `xgrep --generate {kind} > {file}`");
    }
}

#[test]
fn the_short_help_opens_with_both_operators_and_the_long_one_has_more() {
    let [short, long] = ["-h", "--help"].map(|flag| Scratch::new().run(&[flag]).out);
    let opening: String = short.lines().take(5).collect();
    assert!(opening.contains("'error & timeout'") && opening.contains("~healthz"));
    assert!(short.lines().count() < 70 && !short.contains("--passthru"));
    assert!(long.contains("--passthru"));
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
