//! Where a function ends in a text whose braces do not balance.
//!
//! The body is the lines that are indented further than the name, and a `}` in line with the name. So a
//! missing or surplus brace changes at most the function that has it.

use memchr::memchr2_iter;

use super::scanner::net_braces;
use crate::bytes::{indentation, line_end, run_end, word_at};

pub(super) struct Body {
    pub(super) end: usize,
    /// How far the text had to be read to know that.
    pub(super) read_to: usize,
}

/// The body of the function named at `name`, whose `{` is just before `inside`.
pub(super) fn body(text: &[u8], code: &[u8], name: usize, inside: usize) -> Body {
    let mut depth = 1;
    let mut at = inside;
    while at < code.len() && code[at] != b'\n' {
        depth += isize::from(code[at] == b'{') - isize::from(code[at] == b'}');
        at += 1;
        if depth == 0 {
            return Body { end: at, read_to: at };
        }
    }
    let level = indentation(text, name).min(indentation(text, inside - 1));
    let mut end = code[..at].trim_ascii_end().len();
    // The end before the first line that is not indented. That line is either sloppy or follows the function.
    let mut end_before_outdent = None;
    loop {
        let start = run_end(code, at, |byte| byte.is_ascii_whitespace());
        let unclosed = Body { end: end_before_outdent.unwrap_or(end), read_to: start };
        if start == code.len() {
            return unclosed;
        }
        // A closer is looked at before its line is, which may be long and hold many more functions.
        let indent = indentation(text, start);
        if indent <= level && code[start] == b'}' {
            // Two of three signs are enough, as sound functions are not all neatly indented.
            let signs = [indent == level, depth == 1, end_before_outdent.is_none()];
            let is_own = signs.into_iter().filter(|&sign| sign).count() >= 2;
            return if is_own { Body { end: start + 1, read_to: start + 1 } } else { unclosed };
        }
        at = line_end(code, start);
        let line = code[start..at].trim_ascii_end();
        if indent <= level && !is_outdented_by_custom(line) {
            if depth <= 0 || memchr2_iter(b'{', b'}', line).next().is_some() {
                return unclosed;
            }
            end_before_outdent.get_or_insert(end);
        }
        depth += net_braces(line);
        end = start + line.len();
    }
}

/// Whether the line is a label, a clause of a Ruby method or the text of a here-document.
fn is_outdented_by_custom(line: &[u8]) -> bool {
    match word_at(line, 0) {
        b"rescue" | b"ensure" | b"else" => true,
        b"public" | b"protected" | b"private" => false,
        b"" => matches!(line, [b'"', .., b'"'] | [b'"', .., b'"', b';']),
        word => line[word.len()..] == *b":",
    }
}
