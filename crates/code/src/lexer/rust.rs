//! What is special in Rust: nested comments, raw strings, lifetimes, and names in format strings.

use std::ops::Range;

use super::Lexer;
use crate::Kind;
use crate::bytes::{
    byte_at, byte_before, is_word, line_end, run_end, run_start, word_at, word_before,
};

/// Which argument of a macro is its format string.
#[derive(Clone, Copy)]
enum FormatArgument {
    At(usize),
    /// The first that is a string literal. Logging macros take a level, a target or fields before it.
    FirstLiteral,
}

impl FormatArgument {
    /// A macro is known by the last word of its name, so `debug_assert!` and `log_error!` are too.
    fn of_macro(name: &[u8]) -> Option<FormatArgument> {
        let mut words = name.rsplit(|&byte| byte == b'_');
        Some(match (words.next()?, words.next()) {
            (b"error", Some(b"compile")) => return None,
            (b"format" | b"print" | b"println" | b"eprint" | b"eprintln", _) => Self::At(0),
            (b"panic" | b"todo" | b"unimplemented" | b"unreachable", _) => Self::At(0),
            (b"args" | b"ident", Some(b"format")) => Self::At(0),
            (b"write" | b"writeln" | b"assert" | b"ensure", _) => Self::At(1),
            (b"eq" | b"ne" | b"matches", Some(b"assert" | b"ensure")) => Self::At(2),
            (
                b"trace" | b"debug" | b"info" | b"warn" | b"warning" | b"error" | b"log" | b"event",
                _,
            )
            | (b"anyhow" | b"bail" | b"eyre" | b"miette" | b"err" | b"fatal" | b"bug", _)
            | (b"formatdoc" | b"printdoc" | b"eprintdoc" | b"writedoc", _) => Self::FirstLiteral,
            _ => return None,
        })
    }
}

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match lexer.rest() {
        [b'/', b'*', ..] => block_comment(lexer),
        [b'"', ..] => return raw_string(lexer),
        [b'\'', ..] => character_or_lifetime(lexer),
        [b'!', b'(' | b'[' | b'{' | b' ', ..] => {
            let format = FormatArgument::of_macro(word_before(lexer.text, lexer.at));
            lexer.at = run_end(lexer.text, lexer.at + 1, |byte| byte == b' ');
            if let Some(format) = format.filter(|_| b"([{".contains(&lexer.peek(0))) {
                arguments(lexer, format);
            }
        }
        _ => return false,
    }
    true
}

fn block_comment(lexer: &mut Lexer) {
    let opener = lexer.checkpoint();
    let mut depth = 0_usize;
    loop {
        match lexer.rest() {
            [b'/', b'*', ..] => depth += 1,
            [b'*', b'/', ..] => depth -= 1,
            [] => return lexer.end_unclosed(Kind::Comment, opener.at, opener),
            _ => {
                lexer.at += 1;
                continue;
            }
        }
        lexer.at += 2;
        if depth == 0 {
            return lexer.emit(Kind::Comment, opener.at);
        }
    }
}

fn raw_string(lexer: &mut Lexer) -> bool {
    let hashes = run_start(lexer.text, lexer.at, |byte| byte == b'#');
    let prefix = word_before(lexer.text, hashes);
    let is_raw = matches!(prefix, b"r" | b"br" | b"cr");
    if is_raw {
        let closer = [b"\"", &lexer.text[hashes..lexer.at]].concat();
        lexer.literal(Kind::String, hashes - prefix.len(), 1, &closer);
    }
    is_raw
}

fn character_or_lifetime(lexer: &mut Lexer) {
    let text = lexer.text;
    let end = match lexer.peek(1) {
        b'\\' => run_end(text, lexer.at + 3, |byte| is_word(byte) || byte == b'{' || byte == b'}'),
        _ => run_end(text, lexer.at + 2, |byte| (0x80..0xC0).contains(&byte)),
    };
    if byte_at(text, end) == b'\'' {
        let start = lexer.prefix_start(&["b"]);
        lexer.at = end + 1;
        lexer.emit(Kind::String, start);
    } else {
        lexer.advance(1);
    }
}

/// Reads a formatting macro's arguments, from their opening bracket up to the format string.
fn arguments(lexer: &mut Lexer, format: FormatArgument) -> Option<()> {
    for index in 0.. {
        lexer.advance(1);
        skip_to_token(lexer);
        let quote =
            run_end(lexer.text, lexer.at + usize::from(lexer.peek(0) == b'r'), |byte| byte == b'#');
        let is_literal = byte_at(lexer.text, quote) == b'"';
        match format {
            FormatArgument::At(wanted) if index < wanted => {}
            FormatArgument::FirstLiteral if !is_literal => {}
            _ => return is_literal.then(|| format_string(lexer, quote)),
        }
        argument(lexer)?;
    }
    None
}

/// Passes white space and comments.
fn skip_to_token(lexer: &mut Lexer) {
    loop {
        lexer.at = run_end(lexer.text, lexer.at, |byte| byte.is_ascii_whitespace());
        match lexer.rest() {
            [b'/', b'/', ..] => lexer.comment_to(line_end(lexer.text, lexer.at)),
            [b'/', b'*', ..] => block_comment(lexer),
            _ => return,
        }
    }
}

/// Reads an argument up to its separator. `None` if it is the last.
fn argument(lexer: &mut Lexer) -> Option<()> {
    // The commas of `Map::<K, V>::new()` separate no arguments.
    let mut generics = 0_usize;
    loop {
        match lexer.code_until(b",;<>)]}")? {
            b',' | b';' if generics == 0 => return Some(()),
            b'<' if generics > 0 || lexer.previous() == b':' => generics += 1,
            b'>' => generics = generics.saturating_sub(1),
            b')' | b']' | b'}' => return None,
            _ => {}
        }
        lexer.advance(1);
    }
}

/// Reads the string whose quote is at the given offset, and cuts out the names that it captures.
fn format_string(lexer: &mut Lexer, quote: usize) {
    let is_raw = lexer.at < quote;
    lexer.at = quote;
    lexer.token();
    let Some(string) = lexer.lexed.regions.pop() else { return };
    let mut piece = string.range.start;
    for name in captured_names(&lexer.text[..string.range.end], quote, is_raw) {
        lexer.emit_range(Kind::String, piece..name.start);
        piece = name.end;
    }
    lexer.emit_range(Kind::String, piece..string.range.end);
}

/// The `x` and the `width` of each `{x:>width$}` after `at`.
fn captured_names(text: &[u8], mut at: usize, is_raw: bool) -> Vec<Range<usize>> {
    let mut names = Vec::new();
    while at < text.len() {
        match text[at..] {
            [b'\\', b'u', b'{', ..] if !is_raw => at += 3,
            [b'\\', b'\\', ..] | [b'{', b'{', ..] => at += 2,
            [b'{', ..] => {
                let end = run_end(text, at + 1, |byte| !b"{}\n".contains(&byte));
                if byte_at(text, end) == b'}' {
                    names_in_placeholder(text, at + 1..end, &mut names);
                }
                at = end;
            }
            _ => at += 1,
        }
    }
    names
}

fn names_in_placeholder(text: &[u8], inside: Range<usize>, names: &mut Vec<Range<usize>>) {
    let argument = inside.start..inside.start + word_at(text, inside.start).len();
    if !b":} ".contains(&text[argument.end]) {
        return;
    }
    if !argument.is_empty() && !text[argument.start].is_ascii_digit() {
        names.push(argument.clone());
    }
    for dollar in
        (argument.end..inside.end).filter(|&at| text[at] == b'$' && is_word(byte_before(text, at)))
    {
        // A zero before the name asks for padding with zeros.
        let start = run_end(text, run_start(text, dollar, is_word), |byte| byte.is_ascii_digit());
        if start < dollar {
            names.push(start..dollar);
        }
    }
}
