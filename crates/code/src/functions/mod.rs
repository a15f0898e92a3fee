//! Finds functions in the *skeleton* of a text: a copy in which comments are spaces and strings are runs of
//! `"`, so that every bracket and keyword in it is real.
//!
//! Only the code outside functions is read as tokens, by `scanner`. A body is passed by its braces, or by
//! `indentation` if they do not balance. The other modules each know some languages' function headers.

mod arrow;
mod c;
mod indentation;
mod javascript;
mod keyword;
mod members;
mod preprocessor;
mod python;
mod ruby;
mod scanner;
mod shell;
mod types;

use std::ops::Range;

use crate::bytes::{BYTE_ORDER_MARK, line_end, line_start};
use crate::{Kind, Language, lexer};
use scanner::Scanner;

/// A function, from its name to its last byte.
type Span = Range<usize>;

pub(crate) fn find(language: Language, text: &[u8]) -> Vec<Range<usize>> {
    let mut code = skeleton(language, text);
    let code = code.as_mut_slice();
    let spans = match language {
        Language::C | Language::Cpp => {
            c::functions(&mut Scanner::new(text, preprocessor::erase_directives(code)))
        }
        Language::CSharp => {
            members::csharp(&mut Scanner::new(text, preprocessor::erase_directives(code)))
        }
        Language::Go => keyword::go(&mut Scanner::new(text, code)),
        Language::Java => members::java(&mut Scanner::new(text, code)),
        Language::JavaScript | Language::TypeScript | Language::Tsx => {
            javascript::functions(&mut Scanner::new(text, code))
        }
        Language::Php => keyword::php(&mut Scanner::new(text, code)),
        Language::Python => python::functions(text, code),
        Language::Ruby => ruby::functions(text, code),
        Language::Rust => keyword::rust(&mut Scanner::new(text, code)),
        Language::Shell => {
            shell::functions(&mut Scanner::new(text, shell::erase_literal_braces(code)))
        }
    };
    whole_lines(text, spans)
}

/// Newlines inside comments and strings are masked too, so that each line of the skeleton starts in code.
fn skeleton(language: Language, text: &[u8]) -> Vec<u8> {
    let lexed = lexer::lex(language, text);
    let mut code = text.to_vec();
    if code.starts_with(BYTE_ORDER_MARK) {
        code[..BYTE_ORDER_MARK.len()].fill(b' ');
    }
    for region in lexed.regions {
        code[region.range].fill(if region.kind == Kind::Comment { b' ' } else { b'"' });
    }
    for range in lexed.opaque {
        code[range].fill(b'"');
    }
    code
}

/// Widens each span to whole lines. A minified text has many on one line, which is searched only once.
fn whole_lines(text: &[u8], mut spans: Vec<Span>) -> Vec<Range<usize>> {
    let mut last_line = 0..0;
    let mut line_of = |at: usize| {
        if !last_line.contains(&at) {
            last_line = line_start(text, at)..text.len().min(line_end(text, at) + 1);
        }
        last_line.clone()
    };
    for span in &mut spans {
        *span = line_of(span.start).start..line_of(span.end - 1).end;
    }
    spans
}
