//! What is special in Ruby: literals that start with `/`, `%`, `?` or `<<`, which are operators after a
//! value, and symbols and global variables that are spelled with quotes.

use memchr::memmem;

use super::Lexer;
use super::heredoc::{Heredoc, Terminator};
use super::strings::{Interpolation, Quote};
use crate::Kind;
use crate::bytes::{
    byte_at, byte_before, is_blank, is_one_of, is_word, line_end, run_end, run_start, word_before,
};

const KEYWORDS_BEFORE_VALUES: &[&str] = &[
    "and", "begin", "break", "case", "do", "else", "elsif", "if", "in", "next", "not", "or",
    "return", "then", "unless", "until", "when", "while",
];
/// Those that can be symbols and the names of methods, each before any that is its prefix.
const OPERATORS: &[&str] = &[
    "[]=", "[]", "<=>", "===", "==", "=~", "!=", "!~", "<<", ">>", "<=", ">=", "**", "+@", "-@",
    "+", "-", "*", "/", "%", "&", "|", "^", "<", ">", "~", "!", "`",
];

/// What the previous token lets a byte be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Value,
    /// After a word and a space, as in `puts /x/`. It starts a value unless a space follows it too.
    Argument,
    Operator,
    MethodName,
}

pub(super) fn special(lexer: &mut Lexer) -> bool {
    match *lexer.rest() {
        [b'\n', ..] => lexer.newline(),
        [b'=', b'b', ..] if lexer.previous() == b'\n' && lexer.is_at(b"=begin") => {
            block_comment(lexer)
        }
        [b'_', b'_', ..] if lexer.previous() == b'\n' && is_at_data(lexer) => {
            let start = line_end(lexer.text, lexer.at) + 1;
            lexer.at = lexer.text.len();
            lexer.emit(Kind::String, start);
        }
        [b'$', next, ..] if next.is_ascii_punctuation() && next != b'_' => opaque(lexer, 2),
        [b':', b':', ..] => lexer.advance(2),
        [b':', ..] => return operator_symbol(lexer),
        [b'`', ..] if position(lexer) == Position::MethodName => lexer.advance(1),
        [b'/', next, ..] if starts_regex(lexer, next) => string(lexer, lexer.at, b'r'),
        [b'%', next, ..] if starts_value(lexer, next) => return percent_literal(lexer),
        [b'?', next, ..] if !is_word(lexer.previous()) && starts_value(lexer, next) => {
            return character(lexer);
        }
        [b'<', b'<', ..] => {
            if heredoc(lexer).is_none() {
                lexer.advance(2);
            }
        }
        _ => return false,
    }
    true
}

fn position(lexer: &Lexer) -> Position {
    let (text, end) = (lexer.text, run_start(lexer.text, lexer.at, is_blank));
    let last = byte_before(text, end);
    let is_opaque = lexer.lexed.opaque.last().is_some_and(|range| range.end == end);
    if last != b'\n' && lexer.string_ends_at(end) || is_opaque || b")]}".contains(&last) {
        return Position::Operator;
    }
    let word_end = end - usize::from(last == b'?' || last == b'!');
    let word = word_before(text, word_end);
    let sigil = byte_before(text, word_end - word.len());
    match word {
        b"" if last == b'.' && !text[..end].ends_with(b"..") => Position::MethodName,
        b"" => Position::Value,
        [b'0'..=b'9', ..] | b"end" | b"self" => Position::Operator,
        _ if sigil == b'@' || sigil == b'$' => Position::Operator,
        b"def" | b"alias" | b"undef" if sigil != b'.' => Position::MethodName,
        _ if sigil != b'.' && is_one_of(word, KEYWORDS_BEFORE_VALUES) => Position::Value,
        _ if end < lexer.at => Position::Argument,
        _ => Position::Operator,
    }
}

fn starts_value(lexer: &Lexer, next: u8) -> bool {
    match position(lexer) {
        Position::Value => true,
        Position::Argument => !next.is_ascii_whitespace() && next != b'=',
        Position::Operator | Position::MethodName => false,
    }
}

/// Only Ruby knows whether the `total` of `total /2` is a variable or a method. Here it is a variable unless
/// the line has another slash.
fn starts_regex(lexer: &Lexer, next: u8) -> bool {
    let is_closed =
        || lexer.rest()[1..].iter().find(|&&byte| byte == b'/' || byte == b'\n') == Some(&b'/');
    starts_value(lexer, next) && (position(lexer) == Position::Value || is_closed())
}

fn opaque(lexer: &mut Lexer, len: usize) {
    let start = lexer.at;
    lexer.advance(len);
    lexer.emit_opaque(start);
}

fn operator_symbol(lexer: &mut Lexer) -> bool {
    let is_label = is_word(lexer.previous()) || b"\"'?".contains(&lexer.previous());
    let operator = OPERATORS
        .iter()
        .find(|operator| !is_label && lexer.rest()[1..].starts_with(operator.as_bytes()));
    operator.map(|operator| opaque(lexer, 1 + operator.len())).is_some()
}

fn is_at_data(lexer: &Lexer) -> bool {
    matches!(lexer.rest().strip_prefix(b"__END__"), Some([b'\r' | b'\n', ..]))
}

fn block_comment(lexer: &mut Lexer) {
    match memmem::find(lexer.rest(), b"\n=end") {
        Some(offset) => lexer.comment_to(line_end(lexer.text, lexer.at + offset + 1)),
        None => {
            let opener = lexer.checkpoint();
            lexer.at = lexer.text.len();
            lexer.end_unclosed(Kind::Comment, opener.at, opener);
        }
    }
}

fn percent_literal(lexer: &mut Lexer) -> bool {
    let (start, letter) = (lexer.at, lexer.peek(1));
    let opener = 1 + usize::from(b"qQwWiIrsx".contains(&letter));
    let is_literal = lexer.peek(opener).is_ascii_punctuation();
    if is_literal {
        lexer.advance(opener);
        string(lexer, start, letter);
    }
    is_literal
}

/// Reads the literal whose opening delimiter is here, and which is of the type that `%` and `letter` start.
fn string(lexer: &mut Lexer, start: usize, letter: u8) {
    let open = lexer.peek(0);
    let close =
        b"([{<".iter().position(|&bracket| bracket == open).map_or(open, |index| b")]}>"[index]);
    let interpolation =
        if b"qwis".contains(&letter) { Interpolation::None } else { Interpolation::Ruby };
    let quote = Quote::new(open).closed_by(close).multiline().interpolating(interpolation);
    if lexer.string(start, quote) && letter == b'r' {
        lexer.at = run_end(lexer.text, lexer.at, |byte| b"imxounes".contains(&byte));
        if let Some(regex) = lexer.lexed.regions.last_mut() {
            regex.range.end = lexer.at;
        }
    }
}

/// Reads `?a` or `?\n`.
fn character(lexer: &mut Lexer) -> bool {
    let (text, start) = (lexer.text, lexer.at);
    let end = match *lexer.rest() {
        // More likely `ready ?"yes":"no"`.
        [_, b'"' | b'\'', next, ..] if is_word(next) => return false,
        [_, b'\\', b'C' | b'M', b'-', _, ..] => start + 5,
        [_, b'\\', _, ..] => run_end(text, start + 3, |byte| byte.is_ascii_hexdigit()),
        [_, first, ..] if !first.is_ascii_whitespace() => {
            run_end(text, start + 2, |byte| (0x80..0xC0).contains(&byte))
        }
        _ => return false,
    };
    let is_character = !is_word(byte_at(text, end)) || !is_word(text[end - 1]);
    if is_character {
        lexer.at = end;
        lexer.emit(Kind::String, start);
    }
    is_character
}

/// Reads the `<<~LABEL` that announces a here-document.
fn heredoc(lexer: &mut Lexer) -> Option<()> {
    let (text, start) = (lexer.text, lexer.at);
    let is_indented = matches!(lexer.peek(2), b'~' | b'-');
    let opener = start + 2 + usize::from(is_indented);
    let quote = byte_at(text, opener);
    let (label, end) = if b"\"'`".contains(&quote) {
        let close = run_end(text, opener + 1, |byte| byte != quote && byte != b'\n');
        (byte_at(text, close) == quote).then(|| (&text[opener + 1..close], close + 1))?
    } else {
        let end = run_end(text, opener, is_word);
        (is_word(quote) && !quote.is_ascii_digit()).then(|| (&text[opener..end], end))?
    };
    let is_singleton_class = word_before(text, run_start(text, start, is_blank)) == b"class";
    let is_unmistakable = is_indented && quote.is_ascii_uppercase();
    if is_singleton_class || !(is_unmistakable || starts_value(lexer, quote)) {
        return None;
    }
    let terminator = if is_indented { Terminator::Indented } else { Terminator::Exact };
    let interpolation = if quote == b'\'' { Interpolation::None } else { Interpolation::Ruby };
    let heredoc = Heredoc { label: label.to_vec(), terminator, interpolation };
    // Without a terminator it is an operator after all, as in `list <<item`.
    lexer.find_terminator(&heredoc)?;
    lexer.heredocs.push(heredoc);
    lexer.at = end;
    lexer.emit(Kind::String, start);
    Some(())
}

/// Reads the interpolation that the `#` here starts, or else that byte as text.
pub(super) fn interpolation(lexer: &mut Lexer, piece: &mut usize) {
    match *lexer.rest() {
        [_, b'{', ..] => lexer.braced_code(piece, 2),
        [_, b'@', b'@', first, ..] | [_, b'@' | b'$', first, ..]
            if first.is_ascii_alphabetic() || first == b'_' =>
        {
            lexer.embedded(piece, variable)
        }
        [_, b'$', b'0'..=b'9' | b'&' | b'!' | b'~', ..] => lexer.embedded(piece, variable),
        _ => lexer.advance(1),
    }
}

/// Reads `#@x` or `#$x`.
fn variable(lexer: &mut Lexer) -> Option<()> {
    lexer.advance(3);
    if is_word(lexer.previous()) || lexer.previous() == b'@' {
        lexer.skip_word();
    }
    Some(())
}
