//! The files that are made from `xre` are up to date.

use std::path::Path;

use crate::printed;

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
