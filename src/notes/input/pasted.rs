//! The note for pasted text such as `addr & ~MASK`: a line contains, literally, an `&` or `~` that
//! was parsed as an operator.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use xgrep_engine::lines::{Program, Requirement, Shown, Tuning, count_terminators, line_start};
use xgrep_searcher::Position;
use xgrep_syntax::{Dialect, Options, Role, Sources, parse};

use super::{Matchers, Rank, lock};
use crate::messages;
use crate::notes::nesting::Nesting;
use crate::notes::{Sign, Subject};

pub(super) struct Pasted {
    /// The patterns as ripgrep would read them, narrowed so that each match includes an operator's
    /// character.
    patterns: Sources,
    options: Options,
    /// Each such match contains one of these two bytes. A pattern with both is filtered by `~`, the
    /// rarer.
    signs: (u8, u8),
    /// Compiled when an input first has one of the `signs`, which a log may never do.
    matchers: OnceLock<Option<Matchers>>,
    first: Mutex<Option<Witness>>,
    was_seen: AtomicBool,
    was_told: AtomicBool,
}

struct Witness {
    root: Option<usize>,
    path: PathBuf,
    position: Position,
}

impl Pasted {
    /// `None` if no operator could be text. Whoever writes `(?&)` means the operators.
    pub(super) fn new(subject: Subject) -> Option<Pasted> {
        // To ripgrep a field test is an error.
        subject.query.field_tests().is_empty().then_some(())?;
        let mut patterns = BTreeMap::new();
        let mut operators: Vec<Sign> = subject.operators().filter(|it| !it.is_marked()).collect();
        operators.sort_by_key(|sign| sign.source);
        for signs in operators.chunk_by(|one, next| one.source == next.source) {
            let nesting = Nesting::of(signs[0].text);
            for &sign in signs {
                let byte = patterns.entry(through(sign, &nesting)).or_insert(b'&');
                *byte = if sign.mark.role == Role::Not { b'~' } else { *byte };
            }
        }
        let mut options = subject.query.options().clone();
        options.dialect = Dialect::Plain;
        Some(Pasted {
            signs: (*patterns.values().min()?, *patterns.values().max()?),
            patterns: Sources {
                alternatives: patterns.into_keys().collect(),
                ..Sources::default()
            },
            options,
            matchers: OnceLock::new(),
            first: Mutex::default(),
            was_seen: AtomicBool::new(false),
            was_told: AtomicBool::new(subject.notes_every_operator_as_text()),
        })
    }

    pub(super) fn was_seen(&self) -> bool {
        self.was_seen.load(Ordering::Relaxed)
    }

    /// The offset of the first such line in `text`, unless an earlier one is known.
    pub(super) fn find<'a>(&self, text: &[u8], rank: impl Fn() -> Rank<'a>) -> Option<usize> {
        if self.was_seen() && !self.would_be_first(rank()) {
            return None;
        }
        let sign = match self.signs {
            (one, other) if one == other => memchr::memchr(one, text),
            (one, other) => memchr::memchr2(one, other, text),
        }?;
        let matchers = self.matchers.get_or_init(|| self.compile()).as_ref()?;
        matchers.with(|matcher| {
            if matchers.program.spans_lines() {
                let mut first = None;
                matcher.matches(text, Shown::Matches, |found| {
                    first = Some(found.start);
                    ControlFlow::Break(())
                });
                return first;
            }
            let (start, mut lines) = (line_start(text, sign, self.terminator()), Vec::new());
            matcher.select(&text[start..], false, &mut lines);
            Some(start + lines.first()?.start)
        })
    }

    /// What a file with such a line has.
    pub(super) fn requirement(&self) -> Requirement {
        let matchers = self.matchers.get_or_init(|| self.compile());
        Requirement::any(matchers.iter().map(|matchers| matchers.program.requirement()))
    }

    /// A pattern that ripgrep would refuse cannot have been meant for it.
    fn compile(&self) -> Option<Matchers> {
        let parsed = |sources: &Sources| parse(sources, &self.options).ok();
        let query = parsed(&self.patterns).or_else(|| {
            let mut valid = self.patterns.clone();
            valid.alternatives.retain(|pattern| parsed(&Sources::one(pattern)).is_some());
            parsed(&valid)
        })?;
        Some(Matchers::new(Program::new(query, Tuning::default())))
    }

    fn would_be_first(&self, rank: Rank) -> bool {
        lock(&self.first).as_ref().is_none_or(|first| rank < (first.root, &first.path))
    }

    /// The positions of one input come in order.
    pub(super) fn record(&self, (root, path): Rank, position: Position) {
        let mut first = lock(&self.first);
        if first.as_ref().is_none_or(|first| (root, path) < (first.root, &first.path)) {
            *first = Some(Witness { root, path: path.into(), position });
        }
        self.was_seen.store(true, Ordering::Relaxed);
    }

    /// The note, the first time that there is one.
    pub(super) fn take_note(&self) -> Option<String> {
        let first = lock(&self.first);
        let Witness { path, position, .. } = first.as_ref()?;
        if self.was_told.swap(true, Ordering::Relaxed) {
            return None;
        }
        let line = position.line.or_else(|| self.line_at(path, position.offset).ok());
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        let has = |sign| self.patterns.alternatives.iter().any(|it| it.contains(sign));
        let read = match (has('&'), has('~')) {
            (true, true) => "& and ~ were read as operators",
            (true, false) => r#"& was read as "and""#,
            (false, _) => r#"~ was read as "not""#,
        };
        Some(format!(
            "{read}, but {}{line} has the pattern as plain text; to search for that, add --plain",
            messages::name(path)
        ))
    }

    /// The line number at `offset`. Reading this one file again is cheaper than counting lines in
    /// every file during the search.
    fn line_at(&self, path: &Path, offset: u64) -> io::Result<u64> {
        let mut before = BufReader::with_capacity(256 << 10, File::open(path)?.take(offset));
        let mut line = 1;
        while let bytes @ [_, ..] = before.fill_buf()? {
            line += count_terminators(bytes, self.terminator());
            let length = bytes.len();
            before.consume(length);
        }
        Ok(line)
    }

    fn terminator(&self) -> u8 {
        self.options.terminator.byte()
    }
}

/// The pattern of `sign`, rewritten so that every match passes through `sign`: other alternatives
/// are dropped, and optional groups around it become required.
fn through(sign: Sign, nesting: &Nesting) -> String {
    let (text, at) = (sign.text, sign.mark.at);
    let (mut kept, mut span) = (String::new(), at..at);
    for level in nesting.around(at) {
        let branch = level.branch_at(at);
        let (start, end) = (level.outer.start, level.outer.end);
        let (quantifier, replaced) = match &text.as_bytes()[end..] {
            [b'*', ..] => ("+", 1),
            [b'?', ..] => ("{1}", 1),
            [b'{', b'0', b',', ..] => ("{1,", 3),
            _ => ("", 0),
        };
        kept = [
            &text[start..level.inner.start],
            &text[branch.start..span.start],
            &kept,
            &text[span.end..branch.end],
            &text[level.inner.end..end],
            quantifier,
        ]
        .concat();
        span = start..end + replaced;
    }
    kept
}
