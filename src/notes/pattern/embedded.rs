//! Rewrites the text of a term so that it keeps its meaning inside another pattern that has
//! operators.

use std::ops::Range;

use xgrep_syntax::{Dialect, Role, Term, escape};

use crate::notes::Subject;
use crate::notes::nesting::Nesting;

/// A term's text, with the flags that were in force for it. What would become an operator or
/// layout is escaped.
pub(super) struct Embedded(String);

impl Embedded {
    /// `None` under `(?x)`, where a comment could swallow what follows.
    pub(super) fn term(subject: Subject, term: &Term) -> Option<Embedded> {
        Embedded::part(subject, term.source, term.span.clone())
    }

    /// The same for a term that may join all the patterns of several `-e`.
    pub(super) fn alternatives(subject: Subject, term: &Term) -> Option<Embedded> {
        let all = &subject.sources.alternatives;
        if all.len() == 1 {
            return Embedded::term(subject, term);
        }
        let parts = all.iter().enumerate().filter(|_| !subject.circumstances.reads_file);
        let parts =
            parts.map(|(source, text)| Some(Embedded::part(subject, source, 0..text.len())?.0));
        let parts: Vec<String> = parts.collect::<Option<_>>()?;
        (!parts.is_empty()).then(|| Embedded(format!("(?:{})", parts.join("|"))))
    }

    fn part(subject: Subject, source: usize, span: Range<usize>) -> Option<Embedded> {
        let reading = &subject.query.readings()[source];
        let is_fixed = subject.query.options().dialect == Dialect::Fixed;
        let escaped = is_fixed.then(|| escape(&reading.text));
        let text = escaped.as_ref().unwrap_or(&reading.text);
        let span = if is_fixed { 0..text.len() } else { span };
        let has_layout = reading.marks.iter().any(|mark| mark.role != Role::Text);
        let is_operator = |at| reading.marks.iter().any(|it| it.at == at && it.role != Role::Text);
        let nesting = Nesting::of(text);
        let (mut embedded, mut has_flags) = (String::new(), false);
        for (at, item) in nesting.written_items(text).take_while(|(at, _)| *at < span.end) {
            let sets_flags = item.starts_with("(?") && !matches!(item, "(?:" | "(?&)" | "(?=)");
            let letters =
                item.get(2..item.len() - 1).filter(|_| sets_flags && item.ends_with([')', ':']));
            if letters.is_some_and(|letters| letters.contains('x')) {
                return None;
            }
            if at < span.start {
                // A flag reaches to the end of the group that it opens or stands in.
                let level = nesting.levels.iter().find(|it| it.outer.contains(&at))?;
                if let Some(letters) = letters.filter(|_| level.outer.contains(&span.start)) {
                    embedded += &format!("(?{letters})");
                    has_flags = true;
                }
                continue;
            }
            has_flags |= letters.is_some() && item.ends_with(')');
            let is_edge = at == span.start || at + 1 == span.end;
            let is_layout = is_edge
                || (!has_layout && text[at..].get(1..2).is_some_and(|it| "|)".contains(it)));
            match item {
                "(?&)" | "(?=)" if at == 0 => {}
                "&" | "~" if !is_operator(at) => embedded.extend(["\\", item]),
                " " if is_layout => embedded += r"\ ",
                _ => embedded += item,
            }
        }
        let needs_group = has_flags
            || !Nesting::of(&embedded).whole().bars.is_empty()
            || span.clone().any(is_operator);
        Some(Embedded(if needs_group { format!("(?:{embedded})") } else { embedded }))
    }

    pub(super) fn as_written(&self) -> &str {
        &self.0
    }

    /// Without what an operand of `&` must not have or cannot use: lazy repetition and captures.
    pub(super) fn as_operand(&self) -> String {
        let lazy = self.lazy_marks();
        let items = Nesting::of(&self.0);
        let items = items.written_items(&self.0).filter(|(at, _)| !lazy.contains(at));
        let captures = |item: &str| item == "(" || (item.starts_with("(?") && item.ends_with('>'));
        items.map(|(_, item)| if captures(item) { "(?:" } else { item }).collect()
    }

    pub(super) fn is_lazy(&self) -> bool {
        !self.lazy_marks().is_empty()
    }

    /// Whether it has a `.` or a `~`, which cross lines under `(?s)`.
    pub(super) fn depends_on_flag_s(&self) -> bool {
        Nesting::of(&self.0).written_items(&self.0).any(|(_, item)| matches!(item, "." | "~"))
    }

    /// The offset of each `?` that makes a repetition lazy.
    fn lazy_marks(&self) -> Vec<usize> {
        let nesting = Nesting::of(&self.0);
        let items: Vec<_> = nesting.written_items(&self.0).collect();
        let pairs = items.windows(2);
        let lazy = pairs.filter(|it| matches!((it[0].1, it[1].1), ("*" | "+" | "?" | "}", "?")));
        lazy.map(|pair| pair[1].0).collect()
    }
}
