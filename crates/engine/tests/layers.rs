//! The engine's folders import in one direction.

use std::fs;
use std::path::Path;

const LAYERS: [&str; 9] =
    ["tuning", "vector", "analysis", "literal", "dfa", "scan", "find", "plan", "api"];

/// The source under `folder`, without comments.
fn code(folder: &Path) -> String {
    let of_entry = |entry: std::io::Result<fs::DirEntry>| match entry.unwrap().path() {
        path if path.is_dir() => code(&path),
        path => {
            let text = fs::read_to_string(path).unwrap();
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
        }
    };
    fs::read_dir(folder).unwrap().map(of_entry).collect()
}

#[test]
fn no_folder_imports_from_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let paths = fs::read_dir(&source).unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(paths.filter(|path| path.is_dir()).count(), LAYERS.len(), "a folder is not listed");
    for (index, layer) in LAYERS.iter().enumerate() {
        let code = code(&source.join(layer));
        assert!(!code.contains("use crate::{"), "{layer} hides its imports in a group");
        for later in &LAYERS[index + 1..] {
            assert!(!code.contains(&format!("crate::{later}")), "{layer} imports from {later}");
        }
    }
}
