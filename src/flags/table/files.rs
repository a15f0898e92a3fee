//! The flags that choose files and their order.

use xgrep_searcher::{Filters, Sort, SortKey};

use super::{Flag, append, store, switch, value};
use crate::flags::args::{Args, BinaryFiles, GnuFilter, TypeChange};
use crate::flags::values::Value;

const SORT_KEYS: [&str; 5] = ["none", "path", "modified", "accessed", "created"];

fn sort(value: Value, reverse: bool) -> Result<Option<Sort>, String> {
    use SortKey::{Accessed, Created, Modified, Path};
    let keys = [None, Some(Path), Some(Modified), Some(Accessed), Some(Created)];
    Ok(value.choice(&SORT_KEYS, keys)?.map(|key| Sort { key, reverse }))
}

fn no_ignore(filters: &mut Filters, on: bool) {
    filters.no_ignore_dot = on;
    filters.no_ignore_exclude = on;
    filters.no_ignore_global = on;
    filters.no_ignore_parent = on;
    filters.no_ignore_vcs = on;
}

fn gnu_filter(args: &mut Args, filter: GnuFilter, value: Value) -> Result<(), String> {
    let text = value.text()?;
    let (filter, glob) = match (filter, text.strip_prefix('!')) {
        (GnuFilter::Include, Some(glob)) => (GnuFilter::Exclude, glob),
        (GnuFilter::ExcludeDir, _) => (filter, text.trim_start_matches("./").trim_end_matches('/')),
        _ => (filter, &*text),
    };
    args.globs.push(match filter {
        GnuFilter::Include => glob.into(),
        GnuFilter::Exclude => format!("!{glob}"),
        GnuFilter::ExcludeDir => format!("!{glob}/"),
    });
    append(&mut args.gnu_filters, Ok((filter, glob.into())))
}

pub(super) const FLAGS: &[Flag] = &[
    value("glob", "GLOB", "Search only files that match GLOB, or with !GLOB skip them", |args, value| {
        append(&mut args.globs, value.text())
    })
    .short('g').everyday()
    .details("Globs are written as in .gitignore, and overrule ignore files. Where several match, the last wins. A path that is named is searched regardless."),
    value("iglob", "GLOB", "Like -g, without regard to case", |args, value| {
        append(&mut args.iglobs, value.text())
    }),
    switch("glob-case-insensitive", "Read every -g as --iglob", |args, on| args.globs_ignore_case = on)
        .negation("no-glob-case-insensitive"),
    value("include", "GLOB", "Search only files that match GLOB, named ones too", |args, value| {
        gnu_filter(args, GnuFilter::Include, value)
    })
    .details("In directories this is -g GLOB. As in GNU grep, this and the next two flags also apply to a path that is named, if GLOB matches all of it or a part that follows a slash."),
    value("exclude", "GLOB", "Skip files that match GLOB, named ones too", |args, value| {
        gnu_filter(args, GnuFilter::Exclude, value)
    })
    .details("In directories this is -g '!GLOB'."),
    value("exclude-dir", "GLOB", "Skip directories that match GLOB, named ones too", |args, value| {
        gnu_filter(args, GnuFilter::ExcludeDir, value)
    }),
    value("type", "TYPE", "Search only files of TYPE, such as rust or py", |args, value| {
        append(&mut args.types, value.text().map(TypeChange::Select))
    })
    .short('t').everyday()
    .details("Repeatable. --type-list shows the types, and all stands for every one."),
    value("type-not", "TYPE", "Skip files of TYPE", |args, value| {
        append(&mut args.types, value.text().map(TypeChange::Negate))
    })
    .short('T'),
    value("type-add", "TYPE:GLOB", "Add GLOB to a type, for this run", |args, value| {
        append(&mut args.types, value.text().map(TypeChange::Add))
    })
    .details("TYPE:include:A,B adds the globs of the types A and B."),
    value("type-clear", "TYPE", "Forget the globs of TYPE, for this run", |args, value| {
        append(&mut args.types, value.text().map(TypeChange::Clear))
    }),
    switch("hidden", "Search hidden files and directories", |args, on| args.filters.hidden = on)
        .short('.').negation("no-hidden").everyday(),
    switch("unrestricted", "Skip less: -u ignored, -uu hidden, -uuu binary files too", |args, _| {
        args.unrestricted = args.unrestricted.saturating_add(1);
        match args.unrestricted {
            1 => no_ignore(&mut args.filters, true),
            2 => args.filters.hidden = true,
            _ => args.binary = BinaryFiles::Searched,
        }
    })
    .short('u').everyday()
    .details("The three steps are --no-ignore, --hidden and --binary."),
    switch("follow", "Follow symbolic links in directories", |args, on| args.filters.follow = on)
        .short('L').negation("no-follow"),
    value("max-depth", "NUM", "Descend at most NUM levels", |args, value| {
        store(&mut args.filters.max_depth, value.number::<usize>())
    })
    .short('d').alias("maxdepth"),
    value("max-filesize", "SIZE", "Skip files in directories that are larger than SIZE", |args, value| {
        store(&mut args.filters.max_filesize, value.size::<u64>())
    }),
    switch("one-file-system", "Stay on the file system of each path", |args, on| {
        args.filters.one_file_system = on;
    })
    .negation("no-one-file-system"),
    value("ignore-file", "FILE", "Obey the rules in FILE too", |args, value| {
        append(&mut args.filters.ignore_files, Ok(value.path()))
    })
    .details("They are written as in .gitignore, relative to the current directory, and give way to all other ignore files."),
    switch("ignore-file-case-insensitive", "Match ignore rules without regard to case", |args, on| {
        args.filters.ignore_case = on;
    })
    .negation("no-ignore-file-case-insensitive"),
    switch("no-ignore", "Obey no ignore file but those of --ignore-file", |args, on| {
        no_ignore(&mut args.filters, on);
    })
    .negation("ignore"),
    switch("no-ignore-dot", "Do not obey .ignore, .rgignore or xgrep's .xgrepignore", |args, on| {
        args.filters.no_ignore_dot = on;
    })
    .negation("ignore-dot"),
    switch("no-ignore-exclude", "Do not obey .git/info/exclude", |args, on| {
        args.filters.no_ignore_exclude = on;
    })
    .negation("ignore-exclude"),
    switch("no-ignore-files", "Do not obey --ignore-file", |args, on| args.no_ignore_files = on)
        .negation("ignore-files"),
    switch("no-ignore-global", "Do not obey git's global ignore file", |args, on| {
        args.filters.no_ignore_global = on;
    })
    .negation("ignore-global"),
    switch("no-ignore-parent", "Do not obey ignore files above each path", |args, on| {
        args.filters.no_ignore_parent = on;
    })
    .negation("ignore-parent"),
    switch("no-ignore-vcs", "Do not obey any of git's ignore files", |args, on| {
        args.filters.no_ignore_vcs = on;
    })
    .negation("ignore-vcs"),
    switch("no-require-git", "Obey .gitignore outside repositories too", |args, on| {
        args.filters.no_require_git = on;
    })
    .negation("require-git"),
    value("files-from", "FILE", "Search the paths that FILE lists, or standard input for -", |args, value| {
        append(&mut args.files_from, Ok(value.path()))
    })
    .details("One path a line, or separated by NUL if the list has one. They are searched as if they were named, after any that are. An empty list searches nothing."),
    value("sort", "KEY", "Print files in ascending order of KEY", |args, value| {
        store(&mut args.sort, sort(value, false))
    })
    .choices(&SORT_KEYS)
    .details("The default is path, and in xrg none, which prints files as threads finish them. By path, the paths that are named keep the order given, and the files of each directory are sorted. By a time, all files are sorted together, named or not. In any order, the search uses all threads."),
    value("sortr", "KEY", "Print files in descending order of KEY", |args, value| {
        store(&mut args.sort, sort(value, true))
    })
    .choices(&SORT_KEYS)
    .details("All files are sorted together, named or not."),
];
