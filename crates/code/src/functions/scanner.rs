//! Reads a skeleton as tokens, and passes bracketed groups and bodies without reading theirs.

use memchr::{memchr_iter, memchr2_iter};

use super::{Span, indentation};
use crate::budget::Budget;
use crate::bytes::{
    ByteSet, byte_at, byte_before, is_one_of, is_word, run_end, run_start, skip_space,
};

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    /// A word, a number, a masked string, `=>`, `->`, `::` or one other byte. Empty at the end of the text.
    pub(super) text: &'a [u8],
    pub(super) start: usize,
    /// The white space before it.
    space: &'a [u8],
}

impl Token<'_> {
    pub(super) const NONE: Token<'static> = Token { text: b"", start: 0, space: b"" };

    pub(super) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub(super) fn follows_newline(&self) -> bool {
        self.space.contains(&b'\n')
    }

    pub(super) fn is_word(&self) -> bool {
        is_in_name(byte_at(self.text, 0))
    }

    pub(super) fn is_string(&self) -> bool {
        byte_at(self.text, 0) == b'"'
    }

    pub(super) fn is_one_of(&self, words: &[&str]) -> bool {
        is_one_of(self.text, words)
    }
}

fn is_in_name(byte: u8) -> bool {
    is_word(byte) || byte == b'$'
}

/// How many more `{` than `}` there are.
pub(super) fn net_braces(code: &[u8]) -> isize {
    memchr_iter(b'{', code).count().cast_signed() - memchr_iter(b'}', code).count().cast_signed()
}

pub(super) struct Scanner<'a> {
    text: &'a [u8],
    pub(super) code: &'a [u8],
    /// Moves back only through `rewind`, which keeps the time linear.
    pub(super) at: usize,
    braces_balance: bool,
    budget: Budget,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a [u8], code: &'a [u8]) -> Self {
        Scanner {
            text,
            code,
            at: 0,
            braces_balance: net_braces(code) == 0,
            budget: Budget::for_text(text),
        }
    }

    #[inline]
    pub(super) fn peek(&self) -> Token<'a> {
        let start = skip_space(self.code, self.at);
        let end = match self.code[start..] {
            [] => start,
            [b'"', ..] => run_end(self.code, start, |byte| byte == b'"'),
            [b'=' | b'-', b'>', ..] | [b':', b':', ..] => start + 2,
            _ => run_end(self.code, start, is_in_name).max(start + 1),
        };
        Token { text: &self.code[start..end], start, space: &self.code[self.at..start] }
    }

    pub(super) fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at = token.end();
        token
    }

    /// Passes the next token if it is this one.
    #[inline]
    pub(super) fn eat(&mut self, text: &[u8]) -> bool {
        let start = skip_space(self.code, self.at);
        let is_next = byte_at(self.code, start) == text[0] && self.peek().text == text;
        if is_next {
            self.at = start + text.len();
        }
        is_next
    }

    /// Goes back, if the budget allows.
    pub(super) fn rewind(&mut self, to: usize) -> bool {
        self.budget.rewind(&mut self.at, to)
    }

    /// Runs a step, and goes back if it fails.
    pub(super) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let result = step(self);
        if result.is_none() {
            self.rewind(start);
        }
        result
    }

    /// The end of the last token before an offset.
    pub(super) fn token_end_before(&self, at: usize) -> usize {
        run_start(self.code, at, |byte| byte.is_ascii_whitespace())
    }

    /// The last byte of the last token before an offset.
    pub(super) fn last_byte_before(&self, at: usize) -> u8 {
        byte_before(self.code, self.token_end_before(at))
    }

    /// Passes the rest of the group whose opening bracket was just read. It fails at a bracket that closes
    /// the wrong kind at the group's own level, so that an unclosed `(` ends with the block around it.
    pub(super) fn group(&mut self) -> Option<()> {
        static BRACKETS: ByteSet = ByteSet::of(b"()[]{}");
        let is_braced = byte_before(self.code, self.at) == b'{';
        let (mut braces, mut others) = (usize::from(is_braced), usize::from(!is_braced));
        while let Some(bracket) = BRACKETS.find(self.code, self.at) {
            self.at = bracket + 1;
            match self.code[bracket] {
                b'{' => braces += 1,
                b'}' => braces = braces.checked_sub(1)?,
                _ if braces > 0 => {}
                b'(' | b'[' => others += 1,
                _ => others -= 1,
            }
            if braces + others == 0 {
                return Some(());
            }
        }
        self.at = self.code.len();
        None
    }

    /// Passes the rest of the parameters whose `(` was just read. If they are never closed, they end before
    /// the body.
    pub(super) fn parameters(&mut self) -> Option<()> {
        self.attempt(Self::group).or_else(|| {
            self.at = run_end(self.code, self.at, |byte| !b";{}".contains(&byte));
            (byte_at(self.code, self.at) == b'{').then_some(())
        })
    }

    /// Passes the rest of the type arguments whose `<` was just read. If it is an operator, stays after it.
    pub(super) fn angle_brackets(&mut self) -> Option<()> {
        self.attempt(|scanner| {
            let mut depth = 1_usize;
            while depth > 0 {
                let token = scanner.next();
                match token.text {
                    // A comparison, as in `enable_if_t<N >= 64>`.
                    b"<" | b">"
                        if !token.space.is_empty()
                            && byte_at(scanner.code, token.end()) == b'=' => {}
                    b"<" => depth += 1,
                    b">" => depth -= 1,
                    b"(" | b"[" | b"{" => scanner.group()?,
                    b"" | b";" | b")" | b"]" | b"}" => return None,
                    _ => {}
                }
            }
            Some(())
        })
    }

    /// Passes the rest of the body whose `{` was just read, and returns the function named at `name`.
    pub(super) fn body(&mut self, name: usize) -> Span {
        let inside = self.at;
        if self.braces_balance {
            let mut depth = 1_usize;
            let closer = memchr2_iter(b'{', b'}', &self.code[inside..]).find(|&offset| {
                depth = if self.code[inside + offset] == b'{' { depth + 1 } else { depth - 1 };
                depth == 0
            });
            if let Some(offset) = closer {
                self.at += offset + 1;
                return name..self.at;
            }
            self.braces_balance = false;
        }
        let body = indentation::body(self.text, self.code, name, inside);
        self.at = body.read_to;
        self.rewind(body.end);
        name..body.end
    }

    /// Passes an expression, up to a closing bracket or one of `ends` at its own level.
    pub(super) fn expression(&mut self, ends: &[&str]) {
        loop {
            let token = self.peek();
            if matches!(token.text, b"" | b")" | b"]" | b"}") || token.is_one_of(ends) {
                return;
            }
            self.at = token.end();
            if matches!(token.text, b"(" | b"[" | b"{") {
                self.attempt(Self::group);
            }
        }
    }
}
