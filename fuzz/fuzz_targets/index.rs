//! No index makes a search, `status` or a build crash or hang. In this build every checksum passes, so
//! the decoders meet the damage. The input is a byte that picks what is run, and then changes to a sound
//! index, of four bytes each: the file, an offset, and a new byte.

#![no_main]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use xgrep_engine::lines::{Matcher, Program, Tuning};
use xgrep_index::Store;
use xgrep_searcher::{Config, Demand, Detail, Inputs, Line, Out, Outcome, Searcher, Sink};
use xgrep_syntax::{Options, Sources, parse};

const PATTERNS: [&str; 4] = ["needle", "(?i)word_[1-5] & fill", "é|word_3", "absent"];

struct Site {
    _directory: tempfile::TempDir,
    tree: PathBuf,
    store: Store,
    /// The files of the sound index.
    files: Vec<(PathBuf, Vec<u8>)>,
    programs: [Program; 4],
}

static SITE: LazyLock<Site> = LazyLock::new(|| {
    let directory = tempfile::tempdir().unwrap();
    let (tree, store) = (directory.path().join("tree"), Store::at(directory.path().join("store")));
    fs::create_dir_all(tree.join("a/b")).unwrap();
    fs::write(tree.join("a/b/large"), "filler\n".repeat(20_000) + "needle é\n").unwrap();
    std::os::unix::fs::symlink("a", tree.join("link")).unwrap();
    let mut folder = PathBuf::new();
    for (number, name) in ["one", "a/two", "a/three", "a/b/four"].iter().enumerate() {
        fs::write(tree.join(name), format!("filler word_{number}\n")).unwrap();
        folder = store.build(&tree, &|_| ()).unwrap().folder;
    }
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files = Vec::from_iter(paths.map(|path| (path.clone(), fs::read(path).unwrap())));
    files.sort();
    let query = |pattern| parse(&Sources::one(pattern), &Options::default()).unwrap();
    let programs = PATTERNS.map(|pattern| Program::new(query(pattern), Tuning::default()));
    Site { _directory: directory, tree, store, files, programs }
});

/// Checks that the search stays in the tree.
#[derive(Clone)]
struct Confined;

impl Sink for Confined {
    fn demand(&self) -> Demand {
        Demand { detail: Detail::Existence, line_numbers: false, timing: false }
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, path: &Path) {
        assert!(path.starts_with(&SITE.tree) && path.iter().all(|name| name != ".."), "{path:?}");
    }

    fn open(&mut self, _: &mut Out<'_>) {}

    fn line(&mut self, _: &Line<'_>, _: &mut Matcher, _: &mut Out<'_>) -> u64 {
        0
    }

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, _: &mut Out<'_>) -> bool {
        outcome.selected
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let ([choice, changes @ ..], Site { tree, store, files, programs, .. }) = (data, &*SITE) else {
        return;
    };
    let mut files = files.clone();
    for &[file, low, high, byte] in changes.as_chunks().0 {
        let count = files.len();
        let bytes = &mut files[usize::from(file) % count].1;
        let at = usize::from(u16::from_le_bytes([low, high])) % bytes.len();
        bytes[at] = byte;
    }
    for (path, bytes) in files {
        fs::write(&path, bytes).unwrap();
        fs::set_permissions(path, PermissionsExt::from_mode(0o600)).unwrap();
    }
    let searcher = Searcher::new(Config::default()).indexes(Some(Arc::new(store.clone())));
    let paths = vec![if choice & 4 == 0 { tree.clone() } else { tree.join("a/b") }];
    let (program, inputs) =
        (&programs[usize::from(choice & 3)], Inputs { paths, ..Inputs::default() });
    searcher.search(program, &inputs, &Confined, &mut std::io::sink(), &|_| ()).unwrap();
    match choice >> 3 {
        0 => _ = store.status(tree).unwrap(),
        // It may refuse a segment that has its checksums and is still wrong.
        1 => _ = store.build(tree, &|_| ()),
        _ => {}
    }
});
