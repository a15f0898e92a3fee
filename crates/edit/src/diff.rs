//! A change as a unified diff, in the form that both `git apply` and `patch -p1` take.
//!
//! The edits say which lines change, so no search for a longest common subsequence is needed. The diff
//! is of the file's own bytes, with its marks and line ends, since those programs compare bytes.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use crate::Change;

const BOLD: &[u8] = b"\x1b[1m";
const RED: &[u8] = b"\x1b[31m";
const GREEN: &[u8] = b"\x1b[32m";
const CYAN: &[u8] = b"\x1b[36m";
const RESET: &[u8] = b"\x1b[0m";

/// How a diff looks.
#[derive(Clone, Copy, Debug)]
pub struct DiffStyle {
    /// The unchanged lines on each side of a change. With none, `git apply` refuses the diff.
    pub context: usize,
    /// Whether it has a terminal's colours.
    pub is_colored: bool,
}

/// Adjacent whole lines of the old file, and the lines that take their place.
struct ChangedLines {
    old: Range<usize>,
    new: Vec<u8>,
}

impl Change<'_> {
    /// Gives `put` the diff, piece by piece. `name` is the file's relative path, with `/` between its parts.
    pub fn diff(&self, name: &[u8], style: DiffStyle, mut put: impl FnMut(&[u8])) {
        let (old, mut all) = (self.old, self.changed_lines().peekable());
        let mut lines = DiffText { is_colored: style.is_colored, bytes: Vec::new() };
        if all.peek().is_some() {
            lines.add(BOLD, b"--- ", &header_name(b"a/", name));
            lines.add(BOLD, b"+++ ", &header_name(b"b/", name));
            put(&lines.bytes);
        }
        // The lines of each file before the offset `counted` of the old one.
        let (mut old_before, mut new_before, mut counted) = (0, 0, 0);
        while let Some(first) = all.peek() {
            let start = lines_back(old, first.old.start, style.context);
            let skipped = memchr_iter(b'\n', &old[counted..start]).count();
            (old_before, new_before, counted) = (old_before + skipped, new_before + skipped, start);
            lines.bytes.clear();
            let (mut kept, mut removed, mut added) = (0, 0, 0);
            let mut reach = first.old.start;
            while let Some(next) = all.next_if(|next| next.old.start <= reach) {
                kept += lines.add(b"", b" ", &old[counted..next.old.start]);
                removed += lines.add(RED, b"-", &old[next.old.clone()]);
                added += lines.add(GREEN, b"+", &next.new);
                counted = next.old.end;
                reach = lines_on(old, counted, style.context.saturating_mul(2));
            }
            let end = lines_on(old, counted, style.context);
            kept += lines.add(b"", b" ", &old[std::mem::replace(&mut counted, end)..end]);

            let (from, to) = (span(old_before, kept + removed), span(new_before, kept + added));
            let mut header = DiffText { is_colored: style.is_colored, bytes: Vec::new() };
            header.add(CYAN, b"@@ ", format!("-{from} +{to} @@\n").as_bytes());
            put(&header.bytes);
            put(&lines.bytes);
            (old_before, new_before) = (old_before + kept + removed, new_before + kept + added);
        }
    }

    /// The edits, widened to whole lines on both sides and joined where those lines touch.
    fn changed_lines(&self) -> impl Iterator<Item = ChangedLines> {
        let (old, mut edits) = (self.old, self.edits().peekable());
        let widened = std::iter::from_fn(move || {
            let start = line_start(old, edits.peek()?.start);
            let (mut new, mut copied, mut end) = (Vec::new(), start, start);
            // The end of the line at `copied`, and of the line after the changed ones.
            let (mut line_end, mut reach) = (start, usize::MAX);
            while let Some(edit) = edits.next_if(|edit| edit.start < reach || reach == old.len()) {
                new.extend_from_slice(&old[copied..edit.start]);
                new.extend_from_slice(edit.new);
                copied = edit.range().end;
                if copied >= line_end {
                    line_end = lines_on(old, copied, 1);
                }
                let ends_line = |text: &[u8]| text.last().is_none_or(|&last| last == b'\n');
                let new_end = if ends_line(&old[start..copied]) && ends_line(&new) {
                    copied
                } else {
                    line_end
                };
                if new_end != end || reach == usize::MAX {
                    (end, reach) = (new_end, lines_on(old, new_end, 1));
                }
            }
            new.extend_from_slice(&old[copied..end]);
            Some(ChangedLines { old: start..end, new })
        });
        widened
            .map(move |it| it.narrowed(old))
            .filter(|it| !(it.old.is_empty() && it.new.is_empty()))
    }
}

impl ChangedLines {
    /// Without the lines at its two ends that stay as they are in the `text`.
    fn narrowed(mut self, text: &[u8]) -> ChangedLines {
        fn same<'a>(pairs: impl Iterator<Item = (&'a [u8], &'a [u8])>) -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
        }
        let old = &text[self.old.clone()];
        let first = same(split_lines(old).zip(split_lines(&self.new)));
        let last =
            same(split_lines(&old[first..]).rev().zip(split_lines(&self.new[first..]).rev()));
        self.new.truncate(self.new.len() - last);
        self.new.drain(..first);
        ChangedLines { old: self.old.start + first..self.old.end - last, new: self.new }
    }
}

/// Lines of a diff.
struct DiffText {
    is_colored: bool,
    bytes: Vec<u8>,
}

impl DiffText {
    /// Adds each line of `text` after `prefix`, and returns how many there are.
    fn add(&mut self, color: &[u8], prefix: &[u8], text: &[u8]) -> usize {
        let (color, reset) =
            if self.is_colored && !color.is_empty() { (color, RESET) } else { Default::default() };
        let mut count = 0;
        for line in split_lines(text) {
            let (content, end): (_, &[u8]) = match line.strip_suffix(b"\n") {
                Some(content) => (content, b"\n"),
                None => (line, b"\n\\ No newline at end of file\n"),
            };
            [color, prefix, content, reset, end]
                .iter()
                .for_each(|it| self.bytes.extend_from_slice(it));
            count += 1;
        }
        count
    }
}

/// A hunk's range of `count` lines after the first `before`. An empty one is named by the line before it.
fn span(before: usize, count: usize) -> String {
    match count {
        0 => format!("{before},0"),
        1 => (before + 1).to_string(),
        _ => format!("{},{count}", before + 1),
    }
}

/// The rest of a header line. An odd name is quoted as in C, and a tab marks the end of one with spaces.
fn header_name(prefix: &[u8], name: &[u8]) -> Vec<u8> {
    let is_odd = |c: char| c.is_control() || matches!(c, '"' | '\\');
    if str::from_utf8(name).is_ok_and(|name| !name.contains(is_odd) && !name.ends_with(' ')) {
        return [prefix, name, if name.contains(&b' ') { b"\t\n" } else { b"\n" }].concat();
    }
    let mut quoted = [b"\"", prefix].concat();
    for &byte in name {
        match byte {
            b'"' | b'\\' | b'\t' | b'\n' | b'\r' => quoted.extend(byte.escape_ascii()),
            b' '..=b'~' => quoted.push(byte),
            _ => quoted.extend(format!("\\{byte:03o}").bytes()),
        }
    }
    [&quoted[..], b"\"\n"].concat()
}

fn split_lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n')
}

fn line_start(text: &[u8], at: usize) -> usize {
    memrchr(b'\n', &text[..at]).map_or(0, |end| end + 1)
}

/// The start of the line that is `count` before the one that starts at `start`.
fn lines_back(text: &[u8], start: usize, count: usize) -> usize {
    let starts = memchr_iter(b'\n', &text[..start]).rev().map(|end| end + 1);
    starts.chain([0]).take(count.saturating_add(1)).last().unwrap_or(0)
}

/// The place after the next `count` line ends from `at` on.
fn lines_on(text: &[u8], mut at: usize, count: usize) -> usize {
    for _ in 0..count {
        let Some(end) = memchr(b'\n', &text[at..]) else { return text.len() };
        at += end + 1;
    }
    at
}
