//! Listing one directory: its files and subdirectories that no filter rules out.

use std::ffi::OsStr;
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use ignore::Match;

use super::members::Choice;
use super::rules::{GlobalRules, Rules};
use super::{Entry, Input, Origin, Problem, Pruning, Walker};
use crate::config::{EntryKind, IndexedDirectory, IndexedEntry};
use crate::system::{self, OutputFile};

/// A directory that is still to be listed.
pub(crate) struct Directory {
    /// Empty for the current directory when the user named none, so that no path begins with `./`.
    path: PathBuf,
    depth: usize,
    /// The file system of the walk's root, if the walk must stay on it.
    device: Option<u64>,
    /// The rules of the directories above.
    rules: Rules,
    indexed: Option<Box<dyn IndexedDirectory>>,
}

/// `path` as the system takes it.
pub(super) fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new("./") } else { path }
}

impl Walker<'_> {
    pub(super) fn root_directory(&self, path: PathBuf) -> Option<Box<Directory>> {
        let (filters, actual) = (&self.inputs.filters, or_current(&path));
        let device = filters.one_file_system.then(|| system::device(actual)).transpose();
        let device = self.or_complain(actual, device)?;
        let canonical = actual.canonicalize().ok();
        let rules = Rules::above(canonical.as_deref(), filters, self.conventions, &|error| {
            (self.complain)(Problem::Walk(error))
        });
        (filters.max_depth != Some(0)).then(|| {
            let indexed = self.pruning.as_ref().zip(canonical);
            let indexed = indexed.and_then(|(pruning, canonical)| pruning.directory(&canonical));
            Box::new(Directory { path, depth: 0, device, rules, indexed })
        })
    }

    /// The entries of `directory`, in order.
    pub(crate) fn list(&self, directory: &Directory) -> Vec<Entry> {
        let (filters, actual) = (&self.inputs.filters, or_current(&directory.path));
        let bad_rule = |error: &ignore::Error| (self.complain)(Problem::IgnoreFile(error));
        let global = self.global_rules.get_or_init(|| GlobalRules::new(filters, &bad_rule));
        let mut children = self.children_by_index(directory).unwrap_or_else(|| {
            let listing = self.or_complain(actual, actual.read_dir()).into_iter().flatten();
            let listing = listing.filter_map(|entry| self.or_complain(actual, entry));
            listing.filter_map(|entry| self.child(&directory.path, &entry)).collect()
        });
        // An index rules out no ignore file with a bad rule, so these have nothing to say.
        if children.iter().all(|child| self.passes_over(child)) {
            return Vec::new();
        }
        if self.sorts_each_directory() {
            children.sort_unstable_by(|left, right| left.name().cmp(right.name()));
        }
        let dotted = children.iter().map(Child::name).filter(|name| has_dot(name));
        let rules = directory.rules.within(actual, &dotted.collect::<Vec<_>>(), filters, &bad_rule);
        let listing = Listing { walker: self, directory, rules, global };
        children.into_iter().filter_map(|child| listing.admit(child)).collect()
    }

    fn child(&self, directory: &Path, entry: &DirEntry) -> Option<Child> {
        let mut child = Child::new(directory, &entry.file_name(), EntryKind::Other);
        child.kind = self.or_complain(&child.path, entry.file_type())?.into();
        child.is_hidden |= system::has_hidden_attribute(entry);
        child.may_be_output = OutputFile::get().is_some_and(|output| output.may_be(entry));
        Some(child)
    }

    /// The children that an index does not rule out, if one can list `directory`. Those with a dot
    /// are all there, since they may be ignore files.
    fn children_by_index(&self, directory: &Directory) -> Option<Vec<Child>> {
        let (indexed, pruning) = directory.indexed.as_ref().zip(self.pruning.as_ref())?;
        // Where globs or types choose some files, they are quicker to ask than the index.
        let chooses_files = self.inputs.filters.chooses_files();
        let mut children = Vec::new();
        let add = &mut |entry: &dyn IndexedEntry| {
            let (name, kind) = (entry.name(), entry.kind());
            let new_child = || Child::new(&directory.path, name, kind);
            let early =
                (chooses_files && kind == EntryKind::File && !has_dot(name)).then(new_child);
            if early.as_ref().is_some_and(|child| self.is_excluded_by_name(child)) {
                return;
            }
            let is_ruled_out = entry.is_ruled_out();
            let is_directory = kind == EntryKind::Directory;
            if !is_ruled_out || has_dot(name) || pruning.wants(name.as_ref(), is_directory) {
                let may_be_output = OutputFile::get().is_some_and(|it| it.has_inode(entry.inode()));
                let (indexed, child) = (entry.directory(), early.unwrap_or_else(new_child));
                children.push(Child { is_ruled_out, indexed, may_be_output, ..child });
            }
        };
        indexed.list(or_current(&directory.path), add).then_some(children)
    }

    /// Whether an index rules `child` out, and no stand-in is wanted for it.
    fn passes_over(&self, child: &Child) -> bool {
        let is_directory = child.kind == EntryKind::Directory;
        let wants = |pruning: &Pruning| pruning.wants(child.name().as_ref(), is_directory);
        child.is_ruled_out && !self.pruning.as_ref().is_some_and(wants)
    }

    /// Whether globs or types leave out the file `child`, whatever the ignore files say.
    fn is_excluded_by_name(&self, child: &Child) -> bool {
        let (filters, plain) = (&self.inputs.filters, child.plain_path());
        match filters.by_globs(plain, false, self.gives_left_out) {
            Choice::Chosen => false,
            Choice::Excluded => true,
            _ => filters.by_types(plain, false, self.gives_left_out) == Choice::Excluded,
        }
    }
}

/// What is kept of a directory entry. It has one allocation, where a [`DirEntry`], its name and its
/// path would have three.
struct Child {
    path: PathBuf,
    name_start: usize,
    /// That of a link itself.
    kind: EntryKind,
    is_hidden: bool,
    may_be_output: bool,
    /// See [`IndexedEntry`] for these two.
    is_ruled_out: bool,
    indexed: Option<Box<dyn IndexedDirectory>>,
}

impl Child {
    fn new(directory: &Path, name: &OsStr, kind: EntryKind) -> Child {
        let mut path = PathBuf::with_capacity(directory.as_os_str().len() + 1 + name.len());
        path.extend([directory.as_os_str(), name]);
        let (name_start, is_hidden) = (path.as_os_str().len() - name.len(), has_dot(name));
        let (may_be_output, is_ruled_out, indexed) = Default::default();
        Child { path, name_start, kind, is_hidden, may_be_output, is_ruled_out, indexed }
    }

    /// Its path without a leading `./`, as globs and rules take it.
    fn plain_path(&self) -> &Path {
        let has_dot_slash = self.path.as_os_str().as_encoded_bytes().starts_with(b"./");
        if has_dot_slash { self.path.strip_prefix(".").unwrap_or(&self.path) } else { &self.path }
    }

    fn name(&self) -> &OsStr {
        let name = &self.path.as_os_str().as_encoded_bytes()[self.name_start..];
        // SAFETY: these are the bytes of a whole `OsStr`, which was appended after a separator.
        unsafe { OsStr::from_encoded_bytes_unchecked(name) }
    }
}

fn has_dot(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

struct Listing<'a> {
    walker: &'a Walker<'a>,
    directory: &'a Directory,
    rules: Rules,
    global: &'a GlobalRules,
}

impl Listing<'_> {
    /// Keeps directories and regular files.
    fn admit(&self, child: Child) -> Option<Entry> {
        let (walker, filters) = (self.walker, &self.walker.inputs.filters);
        let (path, own_kind) = (&child.path, child.kind);
        if walker.passes_over(&child) {
            return None;
        }
        let is_followed = filters.follow && own_kind == EntryKind::Link;
        let kind = if is_followed {
            path.metadata().map(|it| it.file_type().into())
        } else {
            Ok(own_kind)
        };
        let choice = self.choose(&child, matches!(kind, Ok(EntryKind::Directory)));
        if choice == Choice::Excluded {
            return None;
        }
        let kind = walker.or_complain(path, kind)?;
        if kind == EntryKind::Directory {
            return self.subdirectory(child, is_followed).map(Entry::Directory);
        }
        let is_output = || OutputFile::get().is_some_and(|output| output.is_at(path));
        if kind != EntryKind::File || ((child.may_be_output || is_followed) && is_output()) {
            return None;
        }
        if let Some(most) = filters.max_filesize
            && let Some(about) = path.metadata().ok().filter(|about| about.len() > most)
        {
            log::debug!("ignoring {}: it has {} bytes", path.display(), about.len());
            return None;
        }
        let (is_left_out, is_ruled_out) = (choice == Choice::LeftOut, child.is_ruled_out);
        let input = Input { is_left_out, is_ruled_out, ..Input::new(child.path, Origin::Found) };
        walker.pruning.iter().for_each(|pruning| pruning.gave(&input));
        Some(Entry::Input(input))
    }

    /// Globs go before ignore files, and those before types. Any of them can let in a hidden file.
    fn choose(&self, child: &Child, is_dir: bool) -> Choice {
        let (filters, path, name) = (&self.walker.inputs.filters, &*child.path, child.name());
        let ignoring = |reason: std::fmt::Arguments<'_>| {
            log::debug!("ignoring {}: {reason}", path.display());
            Choice::Excluded
        };
        let plain = child.plain_path();
        let by_glob = filters.by_globs(plain, is_dir, self.walker.gives_left_out);
        if by_glob == Choice::Chosen {
            return by_glob;
        } else if by_glob == Choice::Excluded {
            return ignoring(format_args!("the globs leave it out"));
        }
        let by_rule = self.rules.matched(plain, name, is_dir, self.global);
        if let Match::Ignore(rule) = by_rule {
            let file = rule.from().unwrap_or(Path::new("")).display();
            return ignoring(format_args!("the rule '{}' in {file}", rule.original()));
        }
        let by_type = filters.by_types(plain, is_dir, self.walker.gives_left_out);
        if by_type == Choice::Excluded {
            return ignoring(format_args!("the file types leave it out"));
        }
        let is_let_in = filters.hidden || by_rule.is_whitelist() || by_type == Choice::Chosen;
        if !is_let_in && child.is_hidden {
            return ignoring(format_args!("it is hidden"));
        }
        if by_glob == Choice::LeftOut { by_glob } else { by_type }
    }

    fn subdirectory(&self, child: Child, is_link: bool) -> Option<Box<Directory>> {
        let (rules, path, indexed) =
            (self.rules.for_child(child.name()), child.path, child.indexed);
        let (walker, Directory { device, depth, .. }) = (self.walker, self.directory);
        let is_same = |above: &&Path| same_file::is_same_file(above, &path).unwrap_or(false);
        let mut above = self.directory.path.ancestors().take(depth + 1).map(or_current);
        if is_link && let Some(ancestor) = above.find(is_same) {
            let error = ignore::Error::Loop { ancestor: ancestor.into(), child: path };
            (walker.complain)(Problem::Walk(&error));
            return None;
        }
        if device.is_some() && walker.or_complain(&path, system::device(&path)) != *device {
            log::debug!("ignoring {}: it is on another file system", path.display());
            return None;
        }
        let (depth, device) = (depth + 1, *device);
        let is_within_reach = walker.inputs.filters.max_depth.is_none_or(|most| depth < most);
        is_within_reach.then(|| Box::new(Directory { path, depth, device, rules, indexed }))
    }
}
