//! The small tree that both programs search.

use crate::archives::GZIP;
use crate::harness::Scratch;

/// Files on which the two programs agree under every flag. The first ones are not ignored.
const COMMON: &[(&str, &[u8])] = &[
    ("prose.txt", b"foo bar\nFoo Bar baz\n\n  \tindented foo\nnothing\nnone here\nnor here\nfoofoo foo_bar\nbar\nfoo\nfoo\n \nlast a\n"),
    ("unended.txt", b"one\nfoo two\nthree\nbar foo"),
    ("empty.txt", b""),
    ("blank.txt", b"\n\n\n"),
    ("single.txt", b"a"),
    ("src/main.rs", b"fn main() {\n    let foo = \"bar\\\\\";\n\tbaz(12, 345);\x1b\x7f\n}\n"),
    ("src/deep/er/lib.py", b"def foo():\n    return 'a' + 'ab' + 'abb'\n"),
    ("src/UPPER.RS", b"FOO BAR\n"),
    ("a name: odd.md", "caf\u{e9} foo \u{416}\u{443}\u{43a}\ne\u{301}e\u{301}e\u{301}e\u{301}e\u{301} bar \u{1F600}\n\u{a0}foo\n".as_bytes()),
    ("signs.c", b"x = foo & ~bar;\n~a &foo\nfoo&bar\n"),
    ("marked.txt", b"\xEF\xBB\xBFfoo\nbar\n"),
    ("wide.txt", b"\xFF\xFEf\0o\0o\0\n\0b\0a\0r\0\n\0"),
    ("early.bin", b"foo\nbar\0foo\0\0baz a\nfoo bar\nend\n"),
    ("records.bin", b"one foo\ntwo\0bar\0foo\0three\nfoo"),
    (".hidden", b"foo hidden\n"),
    (".dir/inner.txt", b"bar foo\n"),
    (".git/info/exclude", b"excluded.txt\n"),
    (".gitignore", b"*.log\n!kept.log\n/build/\nCASE.txt\n"),
    (".ignore", b"dotted.txt\n"),
    (".rgignore", b"lib.py.orig\n"),
    (".config/git/ignore", b"global.txt\n"),
    ("src/.gitignore", b"generated.rs\n"),
    ("rules", b"*.md\nunended.txt\n"),
    ("patterns", b"baz\nt[wh]\n"),
    ("excluded.txt", b"foo\n"),
    ("dotted.txt", b"foo\n"),
    ("global.txt", b"foo\n"),
    ("case.txt", b"foo\n"),
    ("kept.log", b"foo\n"),
    ("src/run.log", b"foo\n"),
    ("src/generated.rs", b"foo\n"),
    ("src/lib.py.orig", b"foo\n"),
    ("build/out.txt", b"foo\n"),
];

/// Lies outside the tree, since the programs agree on it only under `--crlf` or `--no-crlf`.
pub(super) const WINDOWS: &str = "../windows.txt";

/// Lies outside the tree, since the programs agree on it only under `--no-unicode`.
pub(super) const LATIN1: &str = "../latin1.txt";

/// A directory of files that only `xrg` reads as ripgrep does.
pub(super) const OWN_WAYS: &str = "../own";

/// The directory, in the scratch one, that the programs run in.
pub(super) const ROOT: &str = "tree";

pub(super) fn plant() -> Scratch {
    let scratch = Scratch::new();
    let write = |name: &str, bytes: &[u8]| scratch.write(format!("{ROOT}/{name}"), bytes);
    for (name, bytes) in COMMON {
        write(name, bytes);
    }
    let long =
        format!("short foo\n{}foo{} bar foo\n{}\n", "-".repeat(90), "=".repeat(70), "+".repeat(50));
    write("long.txt", long.as_bytes());
    write(WINDOWS, b"foo bar\r\n\r\n  bar foo\r\nmixed foo\nlone\rfoo a\r\nfoo\r\nlast foo\r");
    write(LATIN1, b"caf\xE9 foo\nbar \xFF\xFE foo\nplain\nfoo\xE9 \xEF\xBF\xBD\n");
    let wide = |width: usize| {
        "foo bar\nbar and foo\n"
            .bytes()
            .flat_map(move |byte| [byte, 0, 0, 0].into_iter().take(width))
    };
    for (name, bytes) in [
        ("unmarked.txt", wide(2).collect()),
        ("utf32.txt", [0xFF, 0xFE, 0, 0].into_iter().chain(wide(4)).collect()),
        ("hole.log", b"\0\0\0\0foo bar\nbar\n".to_vec()),
        ("named.gz", GZIP.to_vec()),
        ("unnamed", GZIP.to_vec()),
        (".xgrepignore", b"unwanted.txt\n".to_vec()),
        ("unwanted.txt", b"foo\n".to_vec()),
    ] {
        write(&format!("{OWN_WAYS}/{name}"), &bytes);
    }
    for (target, link) in [("prose.txt", "link.txt"), ("src/deep", "linked"), ("gone", "dangling")]
    {
        std::os::unix::fs::symlink(target, scratch.path().join(ROOT).join(link)).unwrap();
    }
    scratch
}
