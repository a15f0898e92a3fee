//! The lexer that finds comments and strings. It skips to the next byte that can start one, and reads no
//! other tokens.
//!
//! `syntax` has each language's table. `strings` and `heredoc` read what the tables describe. The modules
//! that are named for a language hold what a table cannot say.

mod c;
mod csharp;
mod heredoc;
mod javascript;
mod php;
mod python;
mod ruby;
mod rust;
mod shell;
mod strings;
mod syntax;

use std::ops::Range;

use memchr::memchr_iter;

use crate::budget::Budget;
use crate::bytes::{before_return, byte_at, byte_before, line_end, run_start, word_before};
use crate::{Kind, Language, Region};
use heredoc::Heredoc;
pub(crate) use shell::is_command;
use syntax::Syntax;

/// How deep code may nest in strings. It bounds the recursion: what lies deeper is taken for text.
const MAX_NESTING: usize = 48;

#[derive(Default)]
pub(crate) struct Lexed {
    pub(crate) regions: Vec<Region>,
    /// Code that stands for a value, and whose brackets and keywords mean nothing to the code around it:
    /// JSX tags, Ruby's symbols, the shell's `${x}`.
    pub(crate) opaque: Vec<Range<usize>>,
}

pub(crate) fn lex(language: Language, text: &[u8]) -> Lexed {
    let run = |quotes| {
        let mut lexer = Lexer::new(Syntax::of(language), text, quotes);
        if language == Language::Php {
            php::html(&mut lexer);
        }
        lexer.code();
        lexer
    };
    let first = run(Quotes::Trusted);
    if first.quotes == Quotes::Trusted { first.lexed } else { run(Quotes::Suspect).lexed }
}

/// Where strings may span lines, one missing quote swaps code and strings from there on. That may show
/// only at the end of the text, which is then read again to find the place.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quotes {
    Trusted,
    Suspect,
}

struct Lexer<'a> {
    syntax: &'static Syntax,
    text: &'a [u8],
    at: usize,
    lexed: Lexed,
    /// Those that were announced on this line, and whose bodies follow it.
    heredocs: Vec<Heredoc>,
    nesting: usize,
    quotes: Quotes,
    budget: Budget,
}

/// A state that the lexer can go back to.
#[derive(Clone, Copy)]
struct Checkpoint {
    at: usize,
    regions: usize,
    opaque: usize,
    heredocs: usize,
}

impl<'a> Lexer<'a> {
    fn new(syntax: &'static Syntax, text: &'a [u8], quotes: Quotes) -> Self {
        let (lexed, budget) = (Lexed::default(), Budget::for_text(text));
        Lexer { syntax, text, at: 0, lexed, heredocs: Vec::new(), nesting: 0, quotes, budget }
    }

    /// Reads code to the end of the text.
    fn code(&mut self) {
        while let Some(stop) = self.syntax.stops.find(self.text, self.at) {
            self.at = stop;
            self.token();
        }
        self.at = self.text.len();
    }

    /// Reads code up to one of `ends` outside any brackets, and stops before it. An unclosed `(` or `[`
    /// does not hide a `}`. `None` if the text ends first, or if the nesting is too deep to try.
    fn code_until(&mut self, ends: &[u8]) -> Option<u8> {
        self.nested(|lexer| {
            let (mut braces, mut others) = (0_usize, 0_usize);
            loop {
                let byte = *lexer.text.get(lexer.at)?;
                match byte {
                    _ if braces == 0 && (others == 0 || byte == b'}') && ends.contains(&byte) => {
                        return Some(byte);
                    }
                    b'{' => braces += 1,
                    b'}' => braces = braces.saturating_sub(1),
                    b'(' | b'[' if braces == 0 => others += 1,
                    b')' | b']' if braces == 0 => others = others.saturating_sub(1),
                    _ if lexer.syntax.stops.contains(byte) => {
                        lexer.token();
                        continue;
                    }
                    _ => {}
                }
                lexer.at += 1;
            }
        })
    }

    /// Reads the comment or string that starts here, or else passes at least one byte.
    fn token(&mut self) {
        let syntax = self.syntax;
        if (syntax.special)(self) {
            return;
        }
        if self.is_at(syntax.line_comment) {
            self.comment_to(line_end(self.text, self.at));
        } else if syntax.has_block_comments && self.is_at(b"/*") {
            self.literal(Kind::Comment, self.at, 2, b"*/");
        } else if let Some(quote) = syntax.quotes.iter().find(|quote| quote.opens(self.rest())) {
            self.string(self.prefix_start(syntax.prefixes), *quote);
        } else {
            self.at += 1;
        }
    }

    /// Runs a step that may recurse, unless the nesting is too deep.
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.nesting == MAX_NESTING {
            return None;
        }
        self.nesting += 1;
        let result = step(self);
        self.nesting -= 1;
        result
    }

    /// Runs a step as if the text ended at `end`.
    fn within<T>(&mut self, end: usize, step: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.text;
        self.text = &whole[..end];
        let result = step(self);
        self.text = whole;
        result
    }

    fn checkpoint(&self) -> Checkpoint {
        let Lexed { regions, opaque } = &self.lexed;
        Checkpoint {
            at: self.at,
            regions: regions.len(),
            opaque: opaque.len(),
            heredocs: self.heredocs.len(),
        }
    }

    /// Undoes all that was read since the checkpoint, if the budget allows.
    fn rewind(&mut self, to: Checkpoint) -> bool {
        let is_allowed = self.budget.rewind(&mut self.at, to.at);
        if is_allowed {
            self.lexed.regions.truncate(to.regions);
            self.lexed.opaque.truncate(to.opaque);
            self.heredocs.truncate(to.heredocs);
        }
        is_allowed
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn is_at(&self, mark: &[u8]) -> bool {
        self.peek(0) == mark[0] && self.rest().starts_with(mark)
    }

    fn peek(&self, ahead: usize) -> u8 {
        byte_at(self.text, self.at + ahead)
    }

    fn previous(&self) -> u8 {
        byte_before(self.text, self.at)
    }

    fn advance(&mut self, bytes: usize) {
        self.at = (self.at + bytes).min(self.text.len());
    }

    /// Where the string whose quote is here starts: at the word before it, if that is one of `prefixes`.
    fn prefix_start(&self, prefixes: &[&str]) -> usize {
        let word = word_before(self.text, self.at);
        let is_prefix = prefixes.iter().any(|prefix| prefix.as_bytes().eq_ignore_ascii_case(word));
        if is_prefix { self.at - word.len() } else { self.at }
    }

    /// The end of the last token before here, past any comments and white space of the given class.
    fn previous_token_end(&self, is_space: impl Fn(u8) -> bool) -> usize {
        let mut end = run_start(self.text, self.at, &is_space);
        for region in self.lexed.regions.iter().rev() {
            if region.kind != Kind::Comment || region.range.end < end {
                break;
            }
            end = run_start(self.text, region.range.start, &is_space);
        }
        end
    }

    /// Whether the last string ends at this offset.
    fn string_ends_at(&self, end: usize) -> bool {
        let last = self.lexed.regions.iter().rfind(|region| region.range.start < end);
        last.is_some_and(|region| region.range.end >= end)
    }

    /// Records a region from `start` up to here.
    fn emit(&mut self, kind: Kind, start: usize) {
        self.emit_range(kind, start..self.at);
    }

    fn emit_range(&mut self, kind: Kind, range: Range<usize>) {
        // A prefix is found by looking back, and may be the tail of the previous region.
        let taken = self.lexed.regions.last().map_or(0, |last| last.range.end);
        let range = range.start.max(taken)..range.end;
        if !range.is_empty() {
            self.lexed.regions.push(Region { range, kind });
        }
    }

    /// Marks the code from `start` up to here as opaque.
    fn emit_opaque(&mut self, start: usize) {
        self.lexed.opaque.push(start..self.at);
    }

    /// Reads a comment from here to the given end of a line.
    fn comment_to(&mut self, line_end: usize) {
        let start = self.at;
        self.at = before_return(self.text, line_end);
        self.emit(Kind::Comment, start);
    }

    /// Reads a region without escapes, whose opening mark is here and `opener_len` long.
    fn literal(&mut self, kind: Kind, start: usize, opener_len: usize, closer: &[u8]) {
        let opener = self.checkpoint();
        self.advance(opener_len);
        // Most are so short that setting up a substring search would take longer.
        let rest = self.rest();
        if let Some(last) = memchr_iter(closer[closer.len() - 1], rest)
            .find(|&last| rest[..=last].ends_with(closer))
        {
            self.at += last + 1;
            self.emit(kind, start);
        } else {
            self.at = self.text.len();
            self.end_unclosed(kind, start, opener);
        }
    }

    /// Ends a region that is never closed with its first line, so that it spoils no others.
    fn end_unclosed(&mut self, kind: Kind, start: usize, opener: Checkpoint) {
        if self.rewind(opener) {
            self.at = before_return(self.text, line_end(self.text, self.at));
        }
        self.emit(kind, start);
    }
}
