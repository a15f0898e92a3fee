//! The files that are made from `xre`, or that quote it, are up to date.

use std::path::Path;

use crate::{printed, xre};

fn read(path: &str) -> String {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap();
    text.replace("\r\n", "\n")
}

#[test]
fn the_man_page_and_the_completions_are_up_to_date() {
    for (kind, file) in [
        ("man", "completions/xre.1"),
        ("complete-bash", "completions/xre.bash"),
        ("complete-zsh", "completions/_xre"),
        ("complete-fish", "completions/xre.fish"),
        ("complete-powershell", "completions/_xre.ps1"),
    ] {
        assert!(
            printed(&["--generate", kind]) == read(file),
            "run `xre --generate {kind} > {file}`"
        );
    }
}

#[test]
fn the_examples_in_the_manual_print_what_it_shows() {
    let (manual, mut checked) = (read("docs/xre.md"), 0);
    let blocks = manual.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    for example in blocks.flat_map(|block| block.trim_end().split("\n$ xre ").skip(1)) {
        let (command, expected) = example.split_once('\n').unwrap();
        let words = |(index, part)| match index % 2 {
            0 => str::split_whitespace(part).collect(),
            _ => vec![part],
        };
        let arguments: Vec<&str> = command.split('\'').enumerate().flat_map(words).collect();
        assert_eq!(xre(&arguments).out.trim_end(), expected, "{command}");
        checked += 1;
    }
    assert!(checked >= 3);
}
