//! The walk finds the files that the `ignore` crate's own walker does, in the same order.

use std::fs;

use fastrand::Rng;
use ignore::WalkBuilder;
use ignore::overrides::OverrideBuilder;
use ignore::types::TypesBuilder;

use super::*;

const NAMES: [&str; 7] = ["a", "b", "a.rs", "B.txt", "a-b", ".h", ".h.rs"];
const IGNORE_FILES: [&str; 5] =
    [".gitignore", ".ignore", ".rgignore", ".xgrepignore", ".git/info/exclude"];
const RULES: [&str; 11] =
    ["a", "/a", "b/", "*.rs", "b.txt", "a/b", "**/b/*", ".h*", "*", "a/**/a.rs", "/*/a*"];

fn rule(rng: &mut Rng) -> String {
    format!("{}{}", if rng.u8(..3) == 0 { "!" } else { "" }, rng.choice(RULES).unwrap())
}

fn plant(directory: &Path, depth: usize, rng: &mut Rng) {
    fs::create_dir_all(directory).unwrap();
    for name in IGNORE_FILES {
        if rng.u8(..5) == 0 {
            let path = directory.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, rule(rng) + "\n" + &rule(rng)).unwrap();
        }
    }
    for name in NAMES {
        let path = directory.join(name);
        match rng.u8(..8) {
            _ if name == "a" && depth > 1 => plant(&path, depth - 1, rng),
            0 | 1 if depth > 0 => plant(&path, depth - 1, rng),
            #[cfg(unix)]
            2 => std::os::unix::fs::symlink(rng.choice(["a", ".", "gone"]).unwrap(), path).unwrap(),
            _ => fs::write(path, "x".repeat(rng.usize(..9))).unwrap(),
        }
    }
}

fn filters(top: &Path, rng: &mut Rng) -> Filters {
    let (mut globs, mut types) = (OverrideBuilder::new(top), TypesBuilder::new());
    globs.add(&rule(rng)).unwrap();
    types.add("rust", "*.rs").unwrap();
    fs::write(top.join("given"), rule(rng)).unwrap();
    let mut seldom = || rng.u8(..6) == 0;
    Filters {
        globs: seldom().then(|| globs.build().unwrap()),
        types: seldom().then(|| types.select("rust").build().unwrap()),
        ignore_files: Vec::from_iter(seldom().then(|| top.join("given"))),
        hidden: seldom(),
        follow: seldom(),
        one_file_system: seldom(),
        max_depth: seldom().then(|| usize::from(seldom()) * 2).or(seldom().then_some(1)),
        max_filesize: seldom().then_some(4),
        no_ignore_dot: seldom(),
        no_ignore_exclude: seldom(),
        no_ignore_global: true,
        no_ignore_parent: seldom(),
        no_ignore_vcs: seldom(),
        no_require_git: seldom(),
        ignore_case: seldom(),
    }
}

fn by_the_crate(root: &Path, filters: &Filters) -> Vec<PathBuf> {
    let mut walker = WalkBuilder::new(root);
    walker.sort_by_file_name(Ord::cmp).git_global(false).hidden(!filters.hidden);
    walker.max_depth(filters.max_depth).max_filesize(filters.max_filesize);
    walker.follow_links(filters.follow).parents(!filters.no_ignore_parent);
    walker.ignore(!filters.no_ignore_dot).git_ignore(!filters.no_ignore_vcs);
    walker.git_exclude(!filters.no_ignore_vcs && !filters.no_ignore_exclude);
    walker.require_git(!filters.no_require_git).ignore_case_insensitive(filters.ignore_case);
    filters.globs.iter().for_each(|globs| _ = walker.overrides(globs.clone()));
    filters.types.iter().for_each(|types| _ = walker.types(types.clone()));
    filters.ignore_files.iter().for_each(|path| _ = walker.add_ignore(path));
    if !filters.no_ignore_dot {
        walker.add_custom_ignore_filename(".rgignore").add_custom_ignore_filename(".xgrepignore");
    }
    let files = walker.build().flatten().filter(|entry| entry.file_type().unwrap().is_file());
    files.map(ignore::DirEntry::into_path).collect()
}

#[test]
fn the_walk_equals_that_of_the_ignore_crate() {
    let mut found = 0;
    for seed in 0..60 {
        let (rng, top) = (&mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        plant(top.path(), 3, rng);
        for _ in 0..8 {
            let root = top.path().join(rng.choice(["", "a", "a/", "a/a"]).unwrap());
            let sort = Some(Sort { key: SortKey::Path, reverse: false });
            let inputs = Inputs { paths: vec![root], filters: filters(top.path(), rng), sort };
            let walker = Walker::new(&inputs, Conventions::Xgrep, &|_| ());
            let ours: Vec<_> =
                walker.flatten(walker.roots()).into_iter().map(|it| it.path).collect();
            assert_eq!(ours, by_the_crate(&inputs.paths[0], &inputs.filters), "{seed} {inputs:?}");
            found += ours.len();
        }
    }
    assert!(found > 1000, "{found}");
}
