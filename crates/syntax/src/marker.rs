//! The `(?&)` with which a pattern asks for operators where they are off, as in an editor's search
//! box. VS Code sends only what JavaScript can parse, so `(?=)` does the same.

use regex_syntax::ast::Ast;

use crate::{Dialect, Options};

/// What the parser is given in the marker's place: a flag item of the same length.
const STAND_IN: &str = "(?u)";

pub(crate) fn is_marked(text: &str) -> bool {
    text.starts_with("(?&)") || text.starts_with("(?=)")
}

pub(crate) fn without_marker(text: &str) -> &str {
    if is_marked(text) { &text[STAND_IN.len()..] } else { text }
}

/// Whether `&` and `~` can be operators in `text`, which is not fixed text.
pub(crate) fn allows_operators(text: &str, options: &Options) -> bool {
    options.dialect == Dialect::Operators || is_marked(text)
}

/// A marked `text` as the parser can read it.
pub(crate) fn with_stand_in(text: &str) -> String {
    [STAND_IN, &text[STAND_IN.len()..]].concat()
}

/// Makes the stand-in at the start of `ast` set no flag.
pub(crate) fn disarm(ast: &mut Ast) {
    match ast {
        Ast::Alternation(alternation) => disarm(&mut alternation.asts[0]),
        Ast::Concat(concat) => disarm(&mut concat.asts[0]),
        Ast::Flags(item) => item.flags.items.clear(),
        _ => debug_assert!(false, "a marked pattern begins with the stand-in"),
    }
}
