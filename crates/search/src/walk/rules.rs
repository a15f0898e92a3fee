//! Which ignore files apply in a directory, and which of them has the last word.
//!
//! The `ignore` crate reads and matches each file. Its own walkers give either an order or
//! threads, so the stack of files is kept here, and a test holds it equal to theirs.

use std::cell::Cell;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder, Glob};

use super::Filters;
use crate::config::Conventions;

type BadRule<'a> = &'a dyn Fn(&ignore::Error);

const GIT_IGNORE: &str = ".gitignore";
const DOT_IGNORE: &str = ".ignore";
/// That of ripgrep, and ours.
const GREP_IGNORES: [&str; 2] = [".rgignore", ".xgrepignore"];

/// The kinds of ignore file, strongest first. Within a kind the nearest file is the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Grep,
    Dot,
    Git,
    GitExclude,
}

struct IgnoreFile {
    kind: Kind,
    matcher: Gitignore,
    /// It lies above the root of the walk, and so is matched against absolute paths.
    is_above_root: bool,
}

/// The ignore files that apply in one directory.
#[derive(Clone, Default)]
pub(super) struct Rules {
    /// Strongest first.
    files: Arc<Vec<Arc<IgnoreFile>>>,
    /// Whether git's files count here.
    in_repository: bool,
    /// The directory's absolute path, if a file above the root needs it.
    absolute: Option<PathBuf>,
    conventions: Conventions,
}

impl Rules {
    /// The rules of the directories that hold the root with this `canonical` path, if it has one.
    pub(super) fn above(
        canonical: Option<&Path>,
        filters: &Filters,
        conventions: Conventions,
        bad_rule: BadRule<'_>,
    ) -> Rules {
        let in_repository = filters.no_require_git && !filters.no_ignore_vcs;
        let mut rules = Rules { in_repository, conventions, ..Rules::default() };
        let Some(absolute) = canonical else { return rules };
        for directory in absolute.ancestors().skip(1).collect::<Vec<_>>().into_iter().rev() {
            let has = |name: &str| directory.join(name).exists();
            rules.enter(&has, filters);
            if !filters.no_ignore_parent {
                rules.read(directory, &has, true, filters, bad_rule);
            }
        }
        rules.absolute = (!rules.files.is_empty()).then(|| absolute.into());
        rules
    }

    /// These rules and those of `directory`, whose names that begin with a dot are `dotted`.
    pub(super) fn within(
        &self,
        directory: &Path,
        dotted: &[&OsStr],
        filters: &Filters,
        bad_rule: BadRule<'_>,
    ) -> Rules {
        let mut rules = self.clone();
        let has = |name: &str| dotted.contains(&name.as_ref()) && directory.join(name).exists();
        rules.enter(&has, filters);
        rules.read(directory, &has, false, filters, bad_rule);
        rules
    }

    pub(super) fn for_child(&self, name: &OsStr) -> Rules {
        let absolute = self.absolute.as_ref().map(|directory| directory.join(name));
        Rules { files: self.files.clone(), absolute, ..*self }
    }

    /// Git's files do not reach into a repository from outside it.
    fn enter(&mut self, has: &dyn Fn(&str) -> bool, filters: &Filters) {
        if !filters.no_require_git && !filters.no_ignore_vcs && (has(".git") || has(".jj")) {
            self.in_repository = true;
            Arc::make_mut(&mut self.files).retain(|file| file.kind < Kind::Git);
        }
    }

    fn read(
        &mut self,
        directory: &Path,
        has: &dyn Fn(&str) -> bool,
        is_above_root: bool,
        filters: &Filters,
        bad_rule: BadRule<'_>,
    ) {
        let named = |names: &[&str], wanted: bool| -> Vec<PathBuf> {
            names.iter().filter(|name| wanted && has(name)).map(|it| directory.join(it)).collect()
        };
        let of_greps: &[&str] = match self.conventions {
            Conventions::Xgrep => &GREP_IGNORES,
            Conventions::Ripgrep => &GREP_IGNORES[..1],
        };
        let repository = named(&[".git"], self.in_repository && !filters.no_ignore_exclude);
        let exclude = repository.into_iter().filter_map(common_directory);
        for (kind, paths) in [
            (Kind::Grep, named(of_greps, !filters.no_ignore_dot)),
            (Kind::Dot, named(&[DOT_IGNORE], !filters.no_ignore_dot)),
            (Kind::Git, named(&[GIT_IGNORE], self.in_repository)),
            (Kind::GitExclude, exclude.map(|git| git.join("info/exclude")).collect()),
        ] {
            // An ignore file that cannot be read is as good as none.
            let bad_rule = |error: &ignore::Error| _ = (!error.is_io()).then(|| bad_rule(error));
            if let Some(matcher) = compile(directory, &paths, filters.ignore_case, &bad_rule) {
                let files = Arc::make_mut(&mut self.files);
                let place = files.partition_point(|file| file.kind < kind);
                files.insert(place, Arc::new(IgnoreFile { kind, matcher, is_above_root }));
            }
        }
    }

    /// The rule that decides on `path`, which is the entry `name` of this directory.
    pub(super) fn matched<'a>(
        &'a self,
        path: &Path,
        name: &OsStr,
        is_dir: bool,
        global: &'a GlobalRules,
    ) -> Match<&'a Glob> {
        let absolute = self.absolute.as_ref().map(|directory| directory.join(name));
        let local = self.files.iter().map(|file| {
            (&file.matcher, absolute.as_deref().filter(|_| file.is_above_root).unwrap_or(path))
        });
        let of_git = self.in_repository.then(|| global.of_git()).flatten();
        let global = of_git.into_iter().chain(global.given.iter().rev());
        (local.chain(global.map(|matcher| (matcher, path))))
            .map(|(matcher, path)| matcher.matched(path, is_dir))
            .find(|matched| !matched.is_none())
            .unwrap_or(Match::None)
    }
}

/// The ignore rules that a search without flags has in one directory, for a walk of the caller's own.
#[derive(Clone)]
pub struct IgnoreRules {
    rules: Rules,
    global: Arc<GlobalRules>,
}

impl IgnoreRules {
    /// Those that come from above the directory with this `canonical` path.
    pub fn above(canonical: &Path) -> IgnoreRules {
        let filters = &Filters::default();
        let rules = Rules::above(Some(canonical), filters, Conventions::Xgrep, &|_| ());
        IgnoreRules { rules, global: Arc::new(GlobalRules::new(filters, &|_| ())) }
    }

    /// These and the rules of `directory`, whose names that begin with a dot are `dotted`. Also says
    /// whether a search, under any flags, could complain of a rule in that directory.
    pub fn within(&self, directory: &Path, dotted: &[&OsStr]) -> (IgnoreRules, bool) {
        // A pipe or a device in an ignore file's place could keep the caller reading for ever.
        let is_safe = |name: &&OsStr| !IgnoreRules::are_in(name) || directory.join(name).is_file();
        let (dotted, has_bad_rule) =
            (&Vec::from_iter(dotted.iter().copied().filter(is_safe)), Cell::new(false));
        let bad_rule = &|_: &ignore::Error| has_bad_rule.set(true);
        let rules = self.rules.within(directory, dotted, &Filters::default(), bad_rule);
        if !rules.in_repository && dotted.contains(&GIT_IGNORE.as_ref()) {
            compile(directory, &[directory.join(GIT_IGNORE)], false, bad_rule);
        }
        (IgnoreRules { rules, global: self.global.clone() }, has_bad_rule.get())
    }

    /// Whether a file of this name has rules.
    pub fn are_in(name: &OsStr) -> bool {
        [GIT_IGNORE, DOT_IGNORE].iter().chain(&GREP_IGNORES).any(|it| name == *it)
    }

    /// Those that the subdirectory `name` inherits.
    pub fn for_child(&self, name: &OsStr) -> IgnoreRules {
        IgnoreRules { rules: self.rules.for_child(name), global: self.global.clone() }
    }

    /// Whether they ignore `path`, which is an entry of this directory.
    pub fn ignores(&self, path: &Path, is_dir: bool) -> bool {
        let name = path.file_name().unwrap_or_default();
        self.rules.matched(path, name, is_dir, &self.global).is_ignore()
    }
}

/// The ignore files that apply everywhere, and are weaker than all others.
pub(super) struct GlobalRules {
    /// Their rules are relative to it.
    current_directory: PathBuf,
    /// Those that the caller named, weakest first.
    given: Vec<Gitignore>,
    ignore_case: bool,
    of_git: OnceLock<Option<Gitignore>>,
}

impl GlobalRules {
    pub(super) fn new(filters: &Filters, bad_rule: BadRule<'_>) -> GlobalRules {
        let current_directory = std::env::current_dir().unwrap_or_default();
        let given = (filters.ignore_files.chunks(1))
            .filter_map(|path| compile(&current_directory, path, false, bad_rule))
            .collect();
        let of_git = if filters.no_ignore_global { OnceLock::from(None) } else { OnceLock::new() };
        GlobalRules { current_directory, given, ignore_case: filters.ignore_case, of_git }
    }

    fn of_git(&self) -> Option<&Gitignore> {
        let read = || {
            let mut builder = GitignoreBuilder::new(&self.current_directory);
            builder.case_insensitive(self.ignore_case).ok()?;
            Some(builder.build_global().0).filter(|matcher| !matcher.is_empty())
        };
        self.of_git.get_or_init(read).as_ref()
    }
}

/// The rules of `paths`, relative to `root`, if there are any. A bad rule leaves the others alone.
fn compile(
    root: &Path,
    paths: &[PathBuf],
    ignore_case: bool,
    bad_rule: BadRule<'_>,
) -> Option<Gitignore> {
    paths.first()?;
    let mut builder = GitignoreBuilder::new(root);
    builder.case_insensitive(ignore_case).ok()?;
    paths.iter().filter_map(|path| builder.add(path)).for_each(|error| bad_rule(&error));
    builder.build().map_err(|error| bad_rule(&error)).ok().filter(|matcher| !matcher.is_empty())
}

/// The directory with a repository's `info/`. In a linked work tree, `.git` is a file that names a
/// directory, whose file `commondir` names the shared one.
fn common_directory(dot_git: PathBuf) -> Option<PathBuf> {
    if dot_git.is_dir() {
        return Some(dot_git);
    }
    let link = std::fs::read_to_string(&dot_git).ok()?;
    let own = Path::new(link.lines().next()?.strip_prefix("gitdir: ")?);
    let common = std::fs::read_to_string(own.join("commondir")).ok()?;
    Some(own.join(common.lines().next()?))
}
