//! Random patterns and flags.

use fastrand::Rng;

use super::changes::{WORDS, pick};

#[rustfmt::skip]
const FLAGS: &[&str] = &[
    "-i", "-i", "-i", "-S", "-w", "-x", "-F", "-P", "--plain", "--no-unicode", "--crlf", "--null-data",
    "-v", "--files-without-match", "-c --include-zero", "--passthru", "-l", "-c", "--count-matches", "-o", "-n -C1", "-m1",
    "-q", "--json", "--vimgrep", "--top 3", "--max-total 2", "-r X --diff", "--no-messages", "--stop-on-nonmatch",
    "-u", "-uu", "-uuu", "--hidden", "-L", "-L", "-a", "--binary", "--mmap", "--no-require-git", "--no-ignore-parent",
    "-z", "--archives", "-E latin1", "-E utf-16le", "-E none", "-E shift_jis", "-U", "-U", "--strip-ansi", "--pre cat -a",
    "-g *.c", "-g !src", "-g .hidden", "--iglob *.TXT", "-t c", "-t rust", "-T txt", "--max-depth 1", "--max-filesize 30",
    "--sort modified", "--sortr path", "--sort none", "--one-file-system", "--print level", "--since 2026-03-14",
    "--scope file", "--scope file", "--scope paragraph", "--scope function", "--near 1", "--record-start ^2026", "--in comments",
    "--in code", "--and bravo", "--not alpha",
];

/// Patterns that are about a note, or whose matches need not be in a file as they are written.
#[rustfmt::skip]
const SPECIAL: &[&str] = &[
    "{level=error}", "{levl=error}", "{msg:alph} & error", r#""level":"error""#, "{10.0.0.0/8}", "{120.0.0.0/8} & Chrome",
    "{2026-03-01..2026-03-31} & start", "alpha & bravo", "mass & ~echo42", "kelvin&charlie", r"caf\x{FFFD}", r"caf.\s",
    r"(?-u:caf\xE9)", r"alpha\nbravo", r"alpha\r?\n", r"charlie\s+\w+a", r"bravo\x00", "^alpha$", "é", "@alpha & bravo", "~alpha",
    "ELF", r"(al)pha.*\1", r"(?&)bravo & (\w)\1", "456 0123456789", "nowhere",
];

fn term(random: &mut Rng) -> String {
    let word = Vec::from_iter(pick(random, &WORDS[..20]).chars());
    let (start, end) = (random.usize(..2), word.len() - random.usize(..2));
    let mut parts = Vec::from_iter(word[start..end].iter().map(char::to_string));
    let at = random.usize(..parts.len());
    let [before, own, after] = [&parts[..at], &parts[at..=at], &parts[at + 1..]].map(<[_]>::concat);
    match random.u8(..16) {
        0 => parts[at] = format!("[{own}x-z]"),
        1 => parts[at] = pick(random, &[".", r"\w", "[a-z]", r"\pL", "[^q]", ".*", ""]).into(),
        2 => parts[at] += pick(random, &["?", "+", "*", "{1,2}", "{2}"]),
        3 => parts[at] = format!("({own}|{})", term(random)),
        4 => return format!("(?<={before}){own}(?={after})"),
        5 => return format!("{before}{own}(?!{})", term(random)),
        6 => return format!("{before}({own}.* & ~(.*{}.*))", term(random)),
        7 => return format!("(?i){before}{own}{after}"),
        8 => return format!("{before}({own}{after})? {}", term(random)),
        _ => {}
    }
    parts.concat()
}

fn pattern(random: &mut Rng) -> String {
    let [a, b, c] = [(); 3].map(|()| term(random));
    match random.u8(..12) {
        0 | 1 => pick(random, SPECIAL).into(),
        2 => format!("{a}|{b}"),
        3 => format!("{a} & {b}"),
        4 => format!("{a} & ~({b})"),
        5 => format!("(?&){a} & {b} | {c}"),
        6 => format!("~(~({a}) | {b})"),
        _ => a,
    }
}

/// The arguments of a search, without its paths.
pub(super) fn call(random: &mut Rng) -> Vec<String> {
    let flags = (0..random.usize(..4)).flat_map(|_| pick(random, FLAGS).split(' '));
    let mut arguments = Vec::from_iter(flags.map(String::from));
    for _ in 0..pick(random, &[1, 1, 1, 1, 1, 2, 4]) {
        arguments.extend(["-e".into(), pattern(random)]);
    }
    arguments
}
