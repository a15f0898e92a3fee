//! Random calls. Words that belong together are written as one, with tabs between them.

use fastrand::Rng;

use super::tree::{LATIN1, WINDOWS};

const PATTERNS: &[&str] = &[
    "foo",
    "foo",
    "bar",
    "Foo",
    "a",
    "absent",
    "",
    "foo|bar",
    "ba[rz]",
    r"\w+",
    r"\bfoo\b",
    "o*",
    "^",
    "$",
    "^$",
    "^foo",
    "foo$",
    r"^\s*",
    r"\s+",
    r"(\w)(o+)",
    r"(?<word>f\w+) (\w+)",
    "a|ab|abb",
    "f.*?o",
    ".",
    ".*",
    "[^a-z]+",
    r"\d{2,}",
    r"\b",
    r"\B",
    "é|Ж",
    r"(?i)BAR",
    r"\p{Lu}",
    r"a|\n",
    r"o\nb",
    r"foo\n",
    r"\n",
    r"\n\n",
    r"(?s)foo.*?bar",
    r"r\s+f",
    r"[^x]{9}",
    r"\Afoo",
    r"foo\z",
    r"\x00",
    "(",
    "a && b",
    "foo & ~bar",
    "~(a)|&foo|o&b",
    r"\x{FFFD}|caf\W",
    r"(?-u:[^a-z]) \w",
];

const MATCHING: &[&str] = &[
    "-i",
    "-S",
    "-s",
    "-w",
    "-x",
    "-F",
    "--no-fixed-strings",
    "-v",
    "-v",
    "--no-invert-match",
    "-U",
    "-U",
    "-U",
    "--no-multiline",
    "--multiline-dotall",
    "--no-multiline-dotall",
    "--crlf",
    "--no-crlf",
    "--null-data",
    "--no-unicode",
    "--unicode",
    "-m1",
    "-m2",
    "-m0",
    "--stop-on-nonmatch",
    "-a",
    "--no-text",
    "--binary",
    "--no-binary",
    "-e\tnone",
    "-f\tpatterns",
    "-Elatin1",
    "-Eutf-8",
    "--no-encoding",
    "--pre\tcat",
    "--no-pre",
    "--pre-glob\t*.txt",
    "-z",
    "-z",
    "--engine=auto",
    "--dfa-size-limit=1M",
];

const OUTPUT: &[&str] = &[
    "-n",
    "-N",
    "-H",
    "-I",
    "--heading",
    "--no-heading",
    "--column",
    "--no-column",
    "-b",
    "--no-byte-offset",
    "-o",
    "-o",
    "-r\tX",
    "-r\t",
    "-r\t<$0>",
    "-r\t$2-${1}$word$$",
    "-r\ta\nb",
    "-A1",
    "-B1",
    "-C1",
    "-C2",
    "-A0",
    "-B3",
    "--passthru",
    "--context-separator=\\t~",
    "--context-separator=",
    "--no-context-separator",
    "--field-match-separator=|",
    "--field-context-separator=\\x7F",
    "--path-separator=\\",
    "-0",
    "-M8",
    "-M3",
    "-M60",
    "-M0",
    "--max-columns-preview",
    "--max-columns-preview\t-M7",
    "--no-max-columns-preview",
    "--trim",
    "--no-trim",
    "--color=always",
    "--color=always",
    "--color=never",
    "-p",
    "--vimgrep",
    "--line-buffered",
    "--color=ansi\t--colors=match:none",
    "-p\t--colors=highlight:bg:yellow",
    "-p\t--colors=match:bg:0,0x80,255\t--colors=line:style:intense\t--colors=column:fg:200",
    "--colors=path:style:underline\t--colors=path:style:italic\t--colors=match:style:nobold",
    "--color=always\t--hyperlink-format=vscode",
    "--color=always\t--hyperlink-format=default",
];

const MODES: &[&str] = &[
    "-c",
    "--count-matches",
    "--include-zero",
    "-l",
    "--files-without-match",
    "-q",
    "--json",
    "--json",
    "--no-json",
    "--stats",
    "--stats",
    "--no-stats",
    "--files",
    "--no-messages",
];

const FILES: &[&str] = &[
    "-g*.txt",
    "-g!*.txt",
    "-g!src/",
    "-g*.rs",
    "--iglob=*.rs",
    "--glob-case-insensitive",
    "-trust",
    "-Tpy",
    "-tall",
    "--type-add=odd:*.{bin,md}\t-todd",
    "--type-clear=rust",
    "-.",
    "--no-hidden",
    "-u",
    "-uu",
    "-uuu",
    "-L",
    "--no-follow",
    "-d0",
    "-d1",
    "-d2",
    "--max-filesize=20",
    "--max-filesize=1K",
    "--one-file-system",
    "--ignore-file=rules",
    "--ignore-file-case-insensitive",
    "--no-ignore",
    "--ignore",
    "--no-ignore-dot",
    "--ignore-dot",
    "--no-ignore-exclude",
    "--no-ignore-files",
    "--no-ignore-global",
    "--no-ignore-parent",
    "--no-ignore-vcs",
    "--ignore-vcs",
    "--no-require-git",
];

const ORDERS: &[&str] = &["--sort=path", "--sortr=path", "--sort-files", "-j1", "-j2"];

const PATHS: &[&str] = &[
    "prose.txt",
    "prose.txt",
    "unended.txt",
    "empty.txt",
    "blank.txt",
    "single.txt",
    "long.txt",
    "a name: odd.md",
    "early.bin",
    "records.bin",
    "wide.txt",
    "link.txt",
    "linked",
    "src",
    "./src/",
    ".",
    "missing",
    "-",
    WINDOWS,
    WINDOWS,
    LATIN1,
    LATIN1,
    "../own",
    "../own/unmarked.txt",
    "../own/utf32.txt",
    "../own/hole.log",
    "../own/named.gz",
    "../own/unnamed",
];

#[derive(Clone)]
pub(super) struct Call {
    order: &'static str,
    flags: Vec<&'static str>,
    pub(super) pattern: &'static str,
    pub(super) paths: Vec<&'static str>,
    /// The file that is piped in.
    pub(super) input: Option<&'static str>,
}

impl Call {
    pub(super) fn random(rng: &mut Rng) -> Call {
        let mut pick = |words: &[&'static str], counts: &[usize]| -> Vec<&'static str> {
            let count = counts[rng.usize(..counts.len())];
            (0..count).map(|_| words[rng.usize(..words.len())]).collect()
        };
        let paths = pick(PATHS, &[0, 1, 1, 2, 3]);
        let mut call = Call {
            order: pick(ORDERS, &[1])[0],
            flags: [
                pick(MATCHING, &[0, 1, 2, 3]),
                pick(OUTPUT, &[0, 1, 2, 3, 5]),
                pick(MODES, &[0, 0, 1, 2]),
                pick(FILES, &[0, 0, 1, 3]),
            ]
            .concat(),
            pattern: pick(PATTERNS, &[1])[0],
            input: pick(&["prose.txt", "unended.txt", "early.bin"], &[0, 1]).pop(),
            paths,
        };
        rng.shuffle(&mut call.flags);
        call
    }

    pub(super) fn arguments(&self) -> Vec<&'static str> {
        let words = [self.order].into_iter().chain(self.words()).chain(["-e", self.pattern]);
        words.chain(self.paths.iter().copied()).collect()
    }

    /// The flags and their values.
    pub(super) fn words(&self) -> impl DoubleEndedIterator<Item = &'static str> {
        self.flags.iter().flat_map(|flag| flag.split('\t'))
    }

    /// Whether one of `flags` is given.
    pub(super) fn has(&self, flags: &[&str]) -> bool {
        self.ends_on(flags, &[])
    }

    /// Whether one of `flags` is given, and none of `opposites` after it.
    pub(super) fn ends_on(&self, flags: &[&str], opposites: &[&str]) -> bool {
        let last = self.words().rfind(|word| flags.contains(word) || opposites.contains(word));
        last.is_some_and(|word| flags.contains(&word))
    }

    /// Whether ripgrep prints files in the order that its threads finish them.
    pub(super) fn is_parallel(&self) -> bool {
        self.order == "-j2"
    }

    /// The calls that are one step simpler.
    pub(super) fn simpler(&self) -> Vec<Call> {
        let changed = |change: &dyn Fn(&mut Call)| {
            let mut call = self.clone();
            change(&mut call);
            call
        };
        let mut calls = Vec::new();
        calls.extend((0..self.flags.len()).map(|at| changed(&|call| _ = call.flags.remove(at))));
        if self.paths.len() > 1 {
            calls
                .extend((0..self.paths.len()).map(|at| changed(&|call| _ = call.paths.remove(at))));
        }
        calls.extend(self.input.map(|_| changed(&|call| call.input = None)));
        calls.extend((self.pattern != "foo").then(|| changed(&|call| call.pattern = "foo")));
        calls.extend((self.order != "-j1").then(|| changed(&|call| call.order = "-j1")));
        calls
    }
}
