//! The flags on how inputs are read, on xgrep itself, and those kept for ripgrep's users.

use xgrep_searcher::{Encoding, Sort, SortKey};

use super::{Flag, append, store, switch, value};
use crate::flags::args::{About, BinaryFiles, Engine, Generated, Mode};
use crate::tools::GENERATED;
use clap_complete::Shell;

pub(super) const FLAGS: &[Flag] = &[
    switch("invert-match", "Select the other lines; inverts --and and --not too", |args, on| args.invert = on)
        .short('v').negation("no-invert-match").everyday(),
    value("max-count", "NUM", "Leave each file after NUM selected lines", |args, value| {
        store(&mut args.max_count, value.number::<u64>())
    })
    .short('m').everyday(),
    value("max-total", "NUM", "Print only the first NUM selected lines of the whole search", |args, value| {
        store(&mut args.max_total, value.number::<u64>())
    })
    .unset_by("no-max-total", |args| args.max_total = None).everyday()
    .details("The search goes on, and then says on standard error how many more there are, and in how many files. With -l or -c it limits the names or counts. The exit status is that of the whole search."),
    switch("stop-on-nonmatch", "Leave each file where its first run of selected lines ends", |args, _| {
        args.stop_on_nonmatch = true;
        args.multiline = false;
    })
    .details("For sorted files. The last of this and -U wins."),
    switch("text", "Search binary files as text", |args, on| {
        args.binary = if on { BinaryFiles::AsText } else { BinaryFiles::IfNamed };
    })
    .short('a').negation("no-text").everyday()
    .details("Their lines are printed as they are, which may upset a terminal."),
    switch("binary", "Say which binary files in directories match", |args, on| {
        args.binary = if on { BinaryFiles::Searched } else { BinaryFiles::IfNamed };
    })
    .negation("no-binary")
    .details("A file with a NUL byte is binary. By default one in a directory is skipped from that byte on, and for one that is named, a message stands in for its lines. This flag treats all files as named ones."),
    switch("search-zip", "Search inside compressed files", |args, on| {
        args.decompress = on;
        args.archives &= on;
        args.pre.take_if(|_| on);
    })
    .short('z').negation("no-search-zip").everyday()
    .details("Reads gzip, zstd, xz, lzma, lzip, bzip2, lz4 and compress (.Z), known by their first bytes and also on standard input, and brotli in files named *.br or where a stream plainly is brotli. No other program is needed. xrg goes by the suffix of a file's name alone, as ripgrep does."),
    switch("archives", "Search the members of tar and zip files too", |args, on| {
        args.archives = on;
        args.pre.take_if(|_| on);
    })
    .negation("no-archives").everyday()
    .details("This implies -z. A member's path is outer.tar.gz!/dir/file. Members are searched like the files of a directory, nested archives too, and nothing is written to disk. Globs and types apply to members; the rules for hidden and ignored files do not."),
    switch("strip-ansi", "Remove colour codes and other escape sequences before searching", |args, on| {
        args.strip_ansi = on;
    })
    .negation("no-strip-ansi")
    .details("Lines are printed without them, and columns and offsets count what is left."),
    value("encoding", "ENCODING", "Read files as ENCODING", |args, value| {
        let label = value.text()?;
        match Encoding::from_label(&label) {
            Some(encoding) => args.encoding = encoding,
            None => args.unknown_encoding = Some(label),
        }
        Ok(())
    })
    .short('E').unset_by("no-encoding", |args| args.encoding = Encoding::Detect)
    .details("A label of the WHATWG Encoding Standard, such as latin1, utf-16le or shift_jis. The default, auto, follows a byte-order mark and in xgrep recognises UTF-16 without one. With none, the bytes are searched as they are."),
    value("pre", "COMMAND", "Search the output of COMMAND FILE for each file", |args, value| {
        args.pre = value.optional_path();
        args.decompress &= args.pre.is_none();
        args.archives &= args.pre.is_none();
        Ok(())
    })
    .unset_by("no-pre", |args| args.pre = None)
    .details("COMMAND is one program, started without a shell. It also gets the file on standard input. This flag turns off an earlier -z or --archives, and each of those an earlier --pre."),
    value("pre-glob", "GLOB", "Use --pre only on files that match GLOB", |args, value| {
        append(&mut args.pre_globs, value.text())
    }),
    value("threads", "NUM", "Use NUM threads", |args, value| {
        store(&mut args.threads, value.number::<usize>())
    })
    .short('j')
    .details("The default, 0, is one for each core, up to 12. Threads take different files, and share a large one. While files come from the disk and not from its cache, the default grows to 16."),
    switch("mmap", "Look for NUL only near a file's start and in printed lines", |args, on| args.mmap = Some(on))
        .negation("no-mmap")
        .details("With --no-mmap a NUL byte makes a file binary wherever it is. That is the effect which the two flags have on ripgrep's results. No file is mapped into memory, so one that is truncated or overwritten meanwhile does no harm."),
    switch("no-index", "Read every file, though the directory has an index", |args, _| args.no_index = true)
        .details("`xgrep-index build DIR` makes an index, and searches of DIR and of any directory in it then leave unread the files that cannot match. That changes only their time: a file that has changed since is searched as ever. The index is looked for under XGREP_INDEX_DIR, or else in the user's cache directory."),
];

pub(super) const ABOUT: &[Flag] = &[
    switch("help", "Show help: -h for the everyday flags, --help for all", |args, _| {
        args.about = Some(About::LongHelp);
    })
    .short('h')
    .everyday(),
    switch("version", "Show the version", |args, _| args.about = Some(About::LongVersion))
        .short('V'),
    value("generate", "KIND", "Write the man page or a shell's completions", |args, value| {
        let [bash, zsh, fish, powershell] =
            [Shell::Bash, Shell::Zsh, Shell::Fish, Shell::PowerShell].map(Generated::Completions);
        let kind = value.choice(&GENERATED, [Generated::Man, bash, zsh, fish, powershell]);
        store(&mut args.mode, kind.map(Mode::Generate))
    })
    .choices(&GENERATED),
    switch("no-config", "Do not read the file of default flags", |args, _| args.no_config = true),
    switch(
        "no-messages",
        "Say nothing of files that cannot be read, and give no notes",
        |args, on| {
            args.no_messages = on;
        },
    )
    .negation("messages")
    .details("The exit status still tells of errors."),
    switch("no-ignore-messages", "Say nothing of faults in ignore files", |args, on| {
        args.no_ignore_messages = on;
    })
    .negation("ignore-messages"),
    switch("debug", "Say which files are skipped, and how the rest are searched", |args, _| {
        args.debug = true
    }),
];

pub(super) const COMPATIBILITY: &[Flag] = &[
    switch("auto-hybrid-regex", "The same as --engine auto", |args, on| {
        args.engine = if on { Engine::Auto } else { Engine::Default };
    })
    .negation("no-auto-hybrid-regex"),
    switch("no-pcre2-unicode", "The same as --no-unicode", |args, on| args.no_unicode = on)
        .negation("pcre2-unicode"),
    switch("pcre2-version", "Print the version of PCRE2", |args, _| {
        args.about = Some(About::Pcre2Version);
    }),
    switch("sort-files", "The same as --sort path", |args, on| {
        args.sort = Some(on.then_some(Sort { key: SortKey::Path, reverse: false }));
    })
    .negation("no-sort-files"),
    switch("trace", "The same as --debug", |args, _| args.debug = true),
];
