//! From a source text to its comments, strings and functions. It knows nothing of patterns or files.
//!
//! The crate is shared among xgrep's own crates, and is no promise to others.
//!
//! ```
//! use xgrep_code::{Kind, Language};
//!
//! let text = b"int x;\nint one(void) {\n    return 1; // }\n}\n";
//! assert_eq!(Language::C.functions(text), [7..text.len()]);
//! let comment = &Language::C.regions(text)[0];
//! assert_eq!((comment.kind, &text[comment.range.clone()]), (Kind::Comment, &b"// }"[..]));
//! ```
//!
//! Nothing is parsed in full. Any bytes are accepted, and the time is linear in their number.
//!
//! | module | its job | main type |
//! |---|---|---|
//! | `lexer` | text → its comments and strings, by a table for each language | `Lexer`, `Syntax` |
//! | `functions` | the text with those masked → its functions | `Scanner` |
//! | `budget` | the bound on backtracking that keeps both linear | `Budget` |
//! | `bytes` | classes of bytes, words and lines | `ByteSet` |
//!
//! `oracle/compare.py` measures the results on a tree against tree-sitter or the language's own parser.

#![forbid(unsafe_code)]

mod budget;
mod bytes;
mod functions;
mod lexer;

use std::ops::Range;

/// A programming language.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// C, with old-style (K&R) definitions.
    C,
    /// C++, and headers that may be either C or C++.
    Cpp,
    /// C#.
    CSharp,
    /// Go.
    Go,
    /// Java.
    Java,
    /// JavaScript, with JSX.
    JavaScript,
    /// TypeScript with `<T>x` casts, and so without JSX.
    TypeScript,
    /// TypeScript with JSX.
    Tsx,
    /// PHP. What is outside its tags is a string.
    Php,
    /// Python.
    Python,
    /// Ruby.
    Ruby,
    /// Rust.
    Rust,
    /// The POSIX shell and Bash.
    Shell,
}

/// What a piece of text is, if it is not code.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A comment with its marks, but without the line end that closes it.
    Comment,
    /// A string, character or regex literal with its prefix and quotes, a here-document or JSX text.
    /// What is interpolated into one is code.
    String,
}

/// A comment, or a string or the part of one between its interpolations.
#[non_exhaustive]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// Its bytes in the text.
    pub range: Range<usize>,
    /// What it is.
    pub kind: Kind,
}

impl Language {
    /// The comments and strings: sorted, disjoint and not empty. All other bytes are code.
    pub fn regions(self, text: &[u8]) -> Vec<Region> {
        lexer::lex(self, text).regions
    }

    /// The outermost functions, in order. Each is whole lines: from the start of the line that has its
    /// name to the end of its last line, with the `\n`. Two neighbours may share a line, and otherwise
    /// do not overlap.
    pub fn functions(self, text: &[u8]) -> Vec<Range<usize>> {
        functions::find(self, text)
    }
}
