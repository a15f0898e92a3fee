//! Reads alternatives, sequences and repetitions.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind, RepetitionRange};
use rustc_hash::FxHashMap;

use super::{Foreign, GroupTable, Target, Widened};
use crate::extended::{Extension, Syntax};
use crate::limits::MAX_NESTING;
use crate::range::{self, Forms, ValueRange};
use crate::{Error, marker};

const MAX_COUNT: u32 = 65_535;

/// Whether to refuse `\u` escapes and the flag `u`, as PCRE2 does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    Strict,
    Lenient,
}

/// The flags that change how the text is read.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub(super) ignore_whitespace: bool,
    pub(super) ignore_blanks_in_classes: bool,
    pub(super) no_auto_capture: bool,
}

pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    pub(super) strictness: Strictness,
    pub(super) mode: Mode,
    /// Whether it is between `\Q` and `\E`.
    pub(super) quoting: bool,
    /// The number of the last group opened, which `(?|` sets back.
    pub(super) last_group: u32,
    pub(super) open_groups: u32,
    pub(super) groups: GroupTable,
    pub(super) extensions: FxHashMap<usize, Extension>,
}

pub(super) fn parse(text: &str, strictness: Strictness) -> Result<Syntax, Error> {
    let mut reader = Reader {
        text,
        at: 0,
        strictness,
        mode: Mode::default(),
        quoting: false,
        last_group: 0,
        open_groups: 0,
        groups: GroupTable::default(),
        extensions: FxHashMap::default(),
    };
    let ast = reader.alternation(false)?;
    if reader.at < text.len() {
        let help = r"add the (, or write \) for the character itself";
        return Err(Error::new(text, reader.at..reader.at + 1, "unopened group", help));
    }
    if depth(&ast) > MAX_NESTING {
        return Err(Error::too_deep(text, 0..text.len()));
    }
    Ok(Syntax { ast, extensions: reader.extensions, groups: Some(reader.groups) })
}

/// As `regex-syntax` counts it.
fn depth(ast: &Ast) -> u32 {
    let deepest = |asts: &[Ast]| asts.iter().map(depth).max().unwrap_or(0);
    match ast {
        Ast::Group(group) => 1 + depth(&group.ast),
        Ast::Repetition(repetition) => 1 + depth(&repetition.ast),
        Ast::Concat(concat) => 1 + deepest(&concat.asts),
        Ast::Alternation(alternation) => 1 + deepest(&alternation.asts),
        _ => 0,
    }
}

pub(super) fn span(range: Range<usize>) -> ast::Span {
    let position = |offset| ast::Position::new(offset, 1, 1);
    ast::Span::new(position(range.start), position(range.end))
}

impl<'a> Reader<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    /// Takes up to `most` characters that pass `test`.
    pub(super) fn take_while(&mut self, most: usize, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.chars().take(most).take_while(|&c| test(c)).map(char::len_utf8).sum();
        self.at += length;
        &rest[..length]
    }

    pub(super) fn take_blanks(&mut self) -> &'a str {
        self.take_while(usize::MAX, |c| c == ' ' || c == '\t')
    }

    /// Takes the text up to `closer`, and that too. `start` is where the construct began.
    pub(super) fn take_until(&mut self, closer: &str, start: usize) -> Result<&'a str, Error> {
        let Some((inside, _)) = self.rest().split_once(closer) else {
            return Err(self.error(start, "this is not closed", format!("add the {closer}")));
        };
        self.at += inside.len() + closer.len();
        Ok(inside)
    }

    /// An error in the text from `start` to here.
    pub(super) fn error(&self, start: usize, cause: &str, help: impl Into<String>) -> Error {
        Error::new(self.text, start..self.at, cause, help)
    }

    /// A leaf for the text from `start` to here, which stands for `extension`.
    pub(super) fn extended(&mut self, start: usize, extension: Extension) -> Ast {
        self.extensions.insert(start, extension);
        Ast::dot(span(start..self.at))
    }

    /// Marks the node at `start` as one that only PCRE2 can run.
    pub(super) fn mark_foreign(
        &mut self,
        start: usize,
        name: &'static str,
        widened: Widened,
        target: Option<Target>,
    ) {
        self.groups.targets.extend(target.clone());
        self.extensions.insert(start, Extension::Foreign(Foreign { name, widened, target }));
    }

    /// A leaf for the text from `start` to here, which only PCRE2 can run.
    pub(super) fn foreign(
        &mut self,
        start: usize,
        name: &'static str,
        widened: Widened,
        target: Option<Target>,
    ) -> Ast {
        self.mark_foreign(start, name, widened, target);
        Ast::dot(span(start..self.at))
    }

    pub(super) fn literal(&self, start: usize, c: char, kind: ast::LiteralKind) -> Ast {
        Ast::literal(ast::Literal { span: span(start..self.at), kind, c })
    }

    pub(super) fn assertion(&self, start: usize, kind: AssertionKind) -> Ast {
        Ast::assertion(ast::Assertion { span: span(start..self.at), kind })
    }

    /// Reads up to a `)` or the end. With `resets_numbers`, each branch numbers its groups alike.
    pub(super) fn alternation(&mut self, resets_numbers: bool) -> Result<Ast, Error> {
        let (start, first_group) = (self.at, self.last_group);
        let (mut asts, mut last_group) = (vec![self.sequence()?], self.last_group);
        while self.eat("|") {
            if resets_numbers {
                self.last_group = first_group;
            }
            asts.push(self.sequence()?);
            last_group = last_group.max(self.last_group);
        }
        self.last_group = last_group;
        Ok(match asts.len() {
            1 => asts.remove(0),
            _ => Ast::alternation(ast::Alternation { span: span(start..self.at), asts }),
        })
    }

    fn sequence(&mut self) -> Result<Ast, Error> {
        let (start, mut asts) = (self.at, Vec::new());
        loop {
            self.skip_ignored()?;
            if self.rest().is_empty() || (!self.quoting && self.rest().starts_with(['|', ')'])) {
                break;
            }
            let item = self.item()?;
            self.skip_ignored()?;
            asts.push(self.repeated(item)?);
        }
        Ok(ast::Concat { span: span(start..self.at), asts }.into_ast())
    }

    /// Passes `\Q` and `\E`.
    pub(super) fn skip_quotes(&mut self) {
        loop {
            if self.eat(r"\E") {
                self.quoting = false;
            } else if !self.quoting && self.eat(r"\Q") {
                self.quoting = true;
            } else {
                return;
            }
        }
    }

    /// Passes `\Q`, `\E`, comments, and the spaces of `(?x)`.
    fn skip_ignored(&mut self) -> Result<(), Error> {
        let is_space = |c| {
            matches!(
                c,
                '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}'
            )
        };
        loop {
            let start = self.at;
            self.skip_quotes();
            if self.quoting {
                return Ok(());
            }
            if self.eat("(?#") {
                self.take_until(")", self.at - 3)?;
            } else if self.mode.ignore_whitespace && self.eat("#") {
                self.take_while(usize::MAX, |c| c != '\n');
            } else if self.mode.ignore_whitespace {
                self.take_while(usize::MAX, is_space);
            }
            if self.at == start {
                return Ok(());
            }
        }
    }

    fn item(&mut self) -> Result<Ast, Error> {
        let start = self.at;
        if marker::is_marked(self.text)
            && !self.quoting
            && let Some(item) = self.after_marker()?
        {
            return Ok(item);
        }
        if !self.quoting && self.bounds()?.is_some() {
            let help = "put something to repeat before it, write a \\ before it for the character \
                        itself, or search for fixed text with -F";
            return Err(self.error(start, "repetition operator missing expression", help));
        }
        Ok(match self.next_char().unwrap_or_default() {
            c if self.quoting => self.literal(start, c, ast::LiteralKind::Meta),
            '(' => self.group(start)?,
            '[' if self.eat("[:<:]]") => self.assertion(start, AssertionKind::WordBoundaryStart),
            '[' if self.eat("[:>:]]") => self.assertion(start, AssertionKind::WordBoundaryEnd),
            '[' => self.bracketed(start)?,
            '\\' => self.escape(start)?,
            '.' => Ast::dot(span(start..self.at)),
            '^' => self.assertion(start, AssertionKind::StartLine),
            '$' => self.assertion(start, AssertionKind::EndLine),
            c => self.literal(start, c, ast::LiteralKind::Verbatim),
        })
    }

    /// Takes the marker that asks for operators, or a range, which PCRE2's syntax has only with that.
    fn after_marker(&mut self) -> Result<Option<Ast>, Error> {
        if self.at == 0 {
            self.at = "(?&)".len();
            let flags = ast::Flags { span: span(0..self.at), items: Vec::new() };
            return Ok(Some(Ast::flags(ast::SetFlags { span: flags.span, flags })));
        }
        let Some(place) = range::span_at(self.text, self.at, Forms::Basic) else { return Ok(None) };
        let range = ValueRange::parse(&self.text[place.clone()], Forms::Basic);
        let range = range.map_err(|refusal| refusal.at(self.text, place.clone()))?;
        self.at = place.end;
        Ok(Some(self.extended(place.start, Extension::Range(range))))
    }

    /// `item` with the repetition that follows it, if one does and can.
    fn repeated(&mut self, item: Ast) -> Result<Ast, Error> {
        let (start, item_start) = (self.at, item.span().start.offset);
        let is_word_edge = matches!(&item, Ast::Assertion(assertion) if matches!(
            assertion.kind,
            AssertionKind::WordBoundaryStart | AssertionKind::WordBoundaryEnd
        ));
        let can_repeat = (is_word_edge || !matches!(item, Ast::Assertion(_) | Ast::Flags(_)))
            && !matches!(
                self.extensions.get(&item_start),
                Some(Extension::ResetStart | Extension::LastLineEnd)
            );
        let Some(range) = (if can_repeat && !self.quoting { self.bounds()? } else { None }) else {
            return Ok(item);
        };
        let mut end = self.at;
        self.skip_ignored()?;
        let suffix = if self.quoting { "" } else { self.take_while(1, |c| c == '?' || c == '+') };
        if !suffix.is_empty() {
            end = self.at;
        }
        if is_word_edge {
            // PCRE2 reads `[[:<:]]` as `\b(?=\w)`, and repeats only the look-around.
            let is_optional =
                matches!(range, RepetitionRange::AtLeast(0) | RepetitionRange::Bounded(0, _));
            let (span, kind) = (span(item_start..end), AssertionKind::WordBoundary);
            return Ok(if is_optional {
                Ast::assertion(ast::Assertion { span, kind })
            } else {
                item
            });
        }
        if suffix == "+" {
            self.mark_foreign(start, "a possessive repetition", Widened::Plain, None);
        }
        Ok(Ast::repetition(ast::Repetition {
            span: span(item_start..end),
            op: ast::RepetitionOp { span: span(start..end), kind: RepetitionKind::Range(range) },
            greedy: suffix != "?",
            ast: Box::new(item),
        }))
    }

    pub(super) fn is_at_bounds(&mut self) -> bool {
        let start = self.at;
        let is_there = !matches!(self.bounds(), Ok(None));
        self.at = start;
        is_there
    }

    /// Takes `*`, `+`, `?` or a count in braces. Any other brace is text.
    pub(super) fn bounds(&mut self) -> Result<Option<RepetitionRange>, Error> {
        let start = self.at;
        match self.next_char() {
            Some('*') => return Ok(Some(RepetitionRange::AtLeast(0))),
            Some('+') => return Ok(Some(RepetitionRange::AtLeast(1))),
            Some('?') => return Ok(Some(RepetitionRange::Bounded(0, 1))),
            Some('{') => {}
            _ => {
                self.at = start;
                return Ok(None);
            }
        }
        let number = |this: &mut Self| {
            this.take_blanks();
            let digits = this.take_while(usize::MAX, |c| c.is_ascii_digit());
            this.take_blanks();
            (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
        };
        let min = number(self);
        let max = if self.eat(",") { number(self) } else { min };
        if !self.eat("}") || (min, max) == (None, None) {
            self.at = start;
            return Ok(None);
        }
        match (min.unwrap_or(0), max) {
            (min, max) if min.max(max.unwrap_or(0)) > MAX_COUNT => {
                let cause = format!("the repetition count is over PCRE2's limit of {MAX_COUNT}");
                Err(self.error(start, &cause, "use a smaller count, or * or +"))
            }
            (min, Some(max)) if min > max => Err(self.error(
                start,
                "invalid repetition count range",
                "put the smaller count first",
            )),
            (min, Some(max)) => Ok(Some(RepetitionRange::Bounded(min, max))),
            (min, None) => Ok(Some(RepetitionRange::AtLeast(min))),
        }
    }
}
