//! The functions of Python, by indentation.

use memchr::memmem;

use super::Span;
use crate::bytes::{
    ByteSet, before_return, byte_before, indentation, is_blank, is_first_in_line, run_end,
    run_start, word_at, word_before,
};

pub(super) fn functions(text: &[u8], code: &[u8]) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    let finder = memmem::Finder::new(b"def");
    let mut at = 0;
    while let Some(offset) = finder.find(&code[at..]) {
        let keyword = at + offset;
        at = keyword + "def".len();
        if code.get(at).is_some_and(|&byte| is_blank(byte)) && starts_statement(code, keyword) {
            at = end(text, code, keyword);
            spans.push(keyword..at);
        }
    }
    spans
}

fn starts_statement(code: &[u8], def: usize) -> bool {
    let end = run_start(code, def, is_blank);
    is_first_in_line(
        code,
        if end < def && word_before(code, end) == b"async" { end - "async".len() } else { def },
    )
}

/// The end of the last statement of the function whose `def` is at the given offset.
fn end(text: &[u8], code: &[u8], def: usize) -> usize {
    static STOPS: ByteSet = ByteSet::of(b"()[]{}\n");
    let level = indentation(text, def);
    let mut depth = 0_usize;
    // Where the function ends if the open brackets turn out never to be closed.
    let mut end_before_outdent = None;
    let mut at = def;
    let end_before = |at: usize| code[..at].trim_ascii_end().len();
    while let Some(stop) = STOPS.find(code, at) {
        at = stop + 1;
        match code[stop] {
            b'(' | b'[' | b'{' => depth += 1,
            b'\n' if byte_before(code, before_return(code, stop)) == b'\\' => {}
            b'\n' => {
                at = run_end(code, at, |byte| byte.is_ascii_whitespace());
                if at == code.len() || indentation(text, at) > level || b")]}".contains(&code[at]) {
                    continue;
                }
                let end = *end_before_outdent.get_or_insert_with(|| end_before(stop));
                if depth == 0 || is_definition(code, at) {
                    return end;
                }
            }
            _ => {
                depth = depth.saturating_sub(1);
                end_before_outdent = end_before_outdent.filter(|_| depth > 0);
            }
        }
    }
    end_before_outdent.unwrap_or_else(|| end_before(code.len()))
}

/// Whether a `def` or `class` starts here, which no expression can hold.
fn is_definition(code: &[u8], at: usize) -> bool {
    match word_at(code, at) {
        b"async" => word_at(code, run_end(code, at + "async".len(), is_blank)) == b"def",
        word => word == b"def" || word == b"class",
    }
}
