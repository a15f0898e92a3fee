//! Goes through the fields of a line in order, and into those that lie on a path.

use std::ops::Range;

use super::access::{self, AccessLine};
use super::escapes::{RawOffsets, unescape};
use super::json::{Cut, Tokens, after_whole_strings, opens_object};
use super::{Kind, Text, Value, logfmt};

/// What to do with the value of a key.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Take,
    /// Go into it, with this many bytes of a name behind.
    Enter(usize),
}

/// What a walk looks for.
pub(super) trait Goal {
    /// The step for `key`, which follows the first `behind` bytes of a name. None skips its value.
    fn step(&mut self, behind: usize, key: &[u8]) -> Option<Step>;

    /// Whether to list a value that was taken. `text` has its escapes undone.
    fn wants(&mut self, text: &[u8], kind: Kind) -> bool;
}

pub(super) struct Walk<'a, G> {
    pub(super) goal: G,
    /// The values that are wanted, up to `most`.
    pub(super) found: &'a mut Vec<Value>,
    pub(super) most: usize,
    /// Idle buffers for unescaped text.
    pub(super) buffers: &'a mut Vec<Vec<u8>>,
    /// It is in an object that begins its line, and has not yet tried to leave that early.
    pub(super) may_leave: bool,
}

/// Whether what follows a closing brace is more JSON, or nothing. An object that begins its line counts then,
/// even if that brace was its own.
fn goes_on_as_json(after_brace: &[u8]) -> bool {
    matches!(after_brace, [] | [b',' | b']' | b'}', ..])
}

impl<G: Goal> Walk<'_, G> {
    /// `line` has no white space at its end.
    #[inline(always)]
    pub(super) fn line(&mut self, line: &[u8]) {
        let start = line.len() - line.trim_ascii_start().len();
        let may_be_access = line.get(start) != Some(&b'{');
        match may_be_access.then(|| AccessLine::of(line)).flatten() {
            Some(access) => self.access_line(line, start, &access),
            None => self.words(line, start),
        }
    }

    fn access_line(&mut self, line: &[u8], start: usize, access: &AccessLine) {
        if start < access.client.start {
            self.words(&line[..access.client.start], start);
        }
        for (name, field) in access::FIELDS {
            if let Some(Step::Take) = self.goal.step(0, name.as_bytes())
                && let Some(value) = access.value(field)
            {
                self.take(line, &value, Kind::Scalar);
            }
        }
        if let Some(rest) = (self.found.len() < self.most).then(|| access.rest()).flatten() {
            self.words(line, rest);
        }
    }

    /// The pairs from the word at `start` on, and an object that ends the line.
    fn words(&mut self, line: &[u8], start: usize) {
        let (mut at, mut is_in_cut_object) = (start, false);
        while at < line.len() && self.found.len() < self.most {
            if !is_in_cut_object && opens_object(line, at) {
                let (mut tokens, before) = (Tokens::new(line, at), self.found.len());
                let is_record = at == start && line.ends_with(b"}");
                self.may_leave = is_record;
                let outcome = self.object(&mut tokens, 0);
                self.may_leave = false;
                match outcome {
                    // In a dump of an array, a comma follows each line's object.
                    Ok(()) if matches!(line[tokens.at..], [] | [b',']) => return,
                    Ok(()) if is_record && goes_on_as_json(&line[tokens.at..]) => {}
                    Ok(()) => self.found.truncate(before),
                    Err(Cut) if at == start => return,
                    // A logger that shortens a message may write pairs after it. Values must not overlap.
                    Err(Cut) => {
                        let taken = self.found.last().map_or(0, |value| value.span.end);
                        (tokens.at, is_in_cut_object) =
                            (after_whole_strings(line, at).max(taken), true);
                    }
                }
                at = logfmt::next_word(line, tokens.at);
                continue;
            }
            let word = logfmt::word(line, at);
            match (word.key.and_then(|key| self.goal.step(0, &line[key])), &word.value) {
                (Some(Step::Take), Ok(value)) => self.take(line, value, Kind::Scalar),
                (Some(Step::Enter(behind)), Ok(value) | Err(value)) => {
                    self.json_in_string(line, value, behind);
                }
                _ => {}
            }
            at = word.next;
        }
    }

    /// The object that comes next. This recurses only for a step of the name.
    fn object(&mut self, tokens: &mut Tokens, behind: usize) -> Result<(), Cut> {
        tokens.delimiter()?;
        loop {
            // A copy that no call can see stays in registers.
            let mut copy = *tokens;
            let step = copy.next_key(
                #[inline(always)]
                |key| self.unescaped(tokens.text, &key, |walk, key| walk.goal.step(behind, key)),
            );
            *tokens = copy;
            let Some(step) = step? else { return Ok(()) };
            self.value(tokens, step)?;
            // If a record counts wherever its object ends, it may as well be cut here.
            if self.found.len() >= self.most
                && std::mem::take(&mut self.may_leave)
                && tokens.after_each_brace(goes_on_as_json)
            {
                return Err(Cut);
            }
        }
    }

    /// The value that comes next, or each element of it if it is an array.
    fn value(&mut self, tokens: &mut Tokens, step: Step) -> Result<(), Cut> {
        let (text, mut open_arrays) = (tokens.text, 0_usize);
        let mut previous = b':';
        loop {
            match (tokens.peek()?, step) {
                (b'[', _) => open_arrays += tokens.delimiter().map(|_| 1)?,
                (b']', _) if open_arrays > 0 => open_arrays -= tokens.delimiter().map(|_| 1)?,
                (b',', _) if open_arrays > 0 => tokens.at += 1,
                (b'{', Step::Enter(behind)) => self.object(tokens, behind)?,
                (b'"', Step::Enter(behind)) => {
                    let string = tokens.string();
                    let (Ok(content) | Err(content)) = &string;
                    self.json_in_string(text, content, behind);
                    string.map_err(|_| Cut)?;
                }
                (_, Step::Enter(_)) => _ = tokens.word()?,
                (b'{', Step::Take) => {
                    let start = tokens.at;
                    tokens.skip_object()?;
                    self.take(text, &Text::plain(start..tokens.at), Kind::Object);
                }
                (b'"', Step::Take) => {
                    self.take(text, &tokens.string().map_err(|_| Cut)?, Kind::Scalar);
                }
                (_, Step::Take) if matches!(previous, b':' | b'[' | b',') => {
                    self.take(text, &Text::plain(tokens.word()?), Kind::Scalar);
                }
                // A word that no comma sets apart is no element.
                (_, Step::Take) => _ = tokens.word()?,
            }
            previous = text[tokens.at - 1];
            if open_arrays == 0 {
                return Ok(());
            }
        }
    }

    /// Goes into `string` if it holds an object or an array, and nothing else.
    fn json_in_string(&mut self, text: &[u8], string: &Text, behind: usize) {
        let (before, may_leave) = (self.found.len(), std::mem::take(&mut self.may_leave));
        self.unescaped(text, string, |walk, json| {
            let mut tokens = Tokens::new(json.trim_ascii_end(), 0);
            if !matches!(tokens.peek(), Ok(b'{' | b'[')) {
                return;
            }
            let is_read = walk.value(&mut tokens, Step::Enter(behind)).is_ok();
            if is_read && tokens.at < tokens.text.len() {
                walk.found.truncate(before);
            }
        });
        self.may_leave = may_leave;
        let mut offsets = RawOffsets::new(&text[string.span.clone()]);
        for Value { span, escapings, .. } in &mut self.found[before..] {
            let mut in_text = |at: usize| match string.has_escapes {
                true => string.span.start + offsets.of(at),
                false => string.span.start + at,
            };
            *span = Range { start: in_text(span.start), end: in_text(span.end) };
            *escapings += u8::from(string.has_escapes);
        }
    }

    #[inline]
    fn take(&mut self, text: &[u8], value: &Text, kind: Kind) {
        if self.found.len() < self.most
            && self.unescaped(text, value, |walk, value| walk.goal.wants(value, kind))
        {
            let (span, escapings) = (value.span.clone(), value.has_escapes.into());
            self.found.push(Value { span, escapings });
        }
    }

    /// Gives `work` this `part` of `text` with its escapes undone.
    #[inline(always)]
    fn unescaped<T>(
        &mut self,
        text: &[u8],
        part: &Text,
        work: impl FnOnce(&mut Self, &[u8]) -> T,
    ) -> T {
        let raw = &text[part.span.clone()];
        if !part.has_escapes {
            return work(self, raw);
        }
        let mut buffer = self.buffers.pop().unwrap_or_default();
        buffer.clear();
        unescape(raw, &mut buffer);
        let result = work(self, &buffer);
        self.buffers.push(buffer);
        result
    }
}
