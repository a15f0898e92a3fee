//! Locates the groups and each `|` in the text of a valid pattern, so that a fix can edit it.

use std::ops::Range;

use xgrep_syntax::WrittenTest;

/// The whole pattern, or one group of it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Level {
    /// With its parentheses.
    pub(super) outer: Range<usize>,
    /// Without them, and without the flags that it begins with.
    pub(super) inner: Range<usize>,
    /// The offsets of its own `|`.
    pub(super) bars: Vec<usize>,
}

impl Level {
    /// The alternative that holds the offset `at`.
    pub(super) fn branch_at(&self, at: usize) -> Range<usize> {
        let next = self.bars.partition_point(|&bar| bar < at);
        let start = next.checked_sub(1).map_or(self.inner.start, |last| self.bars[last] + 1);
        start..self.bars.get(next).copied().unwrap_or(self.inner.end)
    }

    /// Whether it is `(…)` or `(?:…)` and is not repeated, so that it does nothing but group.
    pub(super) fn only_groups(&self, text: &str) -> bool {
        matches!(&text[self.outer.start..self.inner.start], "(" | "(?:")
            && !text[self.outer.end..].starts_with(['*', '+', '?', '{'])
    }
}

pub(super) struct Nesting {
    /// An inner level comes before those round it, so the whole pattern is the last.
    pub(super) levels: Vec<Level>,
    /// The offsets at which an item starts: none is within an escape, a class, a field test or a group's opener.
    pub(super) items: Vec<usize>,
}

impl Nesting {
    pub(super) fn of(text: &str) -> Nesting {
        let level = |start, inner| Level {
            outer: start..text.len(),
            inner: inner..text.len(),
            bars: Vec::new(),
        };
        let (mut current, mut around) = (level(0, 0), Vec::new());
        let (mut levels, mut items, mut at) = (Vec::new(), Vec::new(), 0);
        while at < text.len() {
            items.push(at);
            let end = at + item_length(&text[at..]);
            match text.as_bytes()[at] {
                b'(' if !text[..end].ends_with(')') => {
                    around.push(std::mem::replace(&mut current, level(at, end)));
                }
                b'(' if current.inner.start == at => current.inner.start = end,
                b')' if let Some(outer) = around.pop() => {
                    (current.inner.end, current.outer.end) = (at, end);
                    levels.push(std::mem::replace(&mut current, outer));
                }
                b'|' => current.bars.push(at),
                _ => {}
            }
            at = end;
        }
        // Only a parenthesis in a comment of `(?x)` leaves a group open.
        levels.extend([current].into_iter().chain(around.into_iter().rev()));
        Nesting { levels, items }
    }

    /// The level of the whole pattern.
    pub(super) fn whole(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    /// Each item with its offset. `text` is the one that this was made of.
    pub(super) fn written_items<'t>(
        &self,
        text: &'t str,
    ) -> impl Iterator<Item = (usize, &'t str)> {
        let ends = self.items.iter().copied().skip(1).chain([text.len()]);
        self.items.iter().zip(ends).map(move |(&start, end)| (start, &text[start..end]))
    }

    /// The levels that hold the offset `at`, from the innermost out.
    pub(super) fn around(&self, at: usize) -> impl Iterator<Item = &Level> {
        self.levels.iter().filter(move |level| level.inner.contains(&at))
    }
}

/// The length of the character, escape, class, field test, flag setting or group opener that `rest` begins with.
fn item_length(rest: &str) -> usize {
    let through = |ends: &[char]| rest.find(ends).map_or(rest.len(), |at| at + 1);
    let character = |at: usize| at + rest[at..].chars().next().map_or(0, char::len_utf8);
    match rest.as_bytes() {
        [b'\\', b'x' | b'u' | b'U' | b'p' | b'P' | b'b', b'{', ..] => through(&['}']),
        [b'\\', ..] => character(1),
        [b'{', ..] => WrittenTest::at(rest, 0).map_or(1, |test| test.span.end),
        [b'[', ..] => class_length(rest.as_bytes()),
        [b'(', b'?', b'=', b')', ..] | [b'(', b'?', b'<', b'=' | b'!', ..] => 4,
        [b'(', b'?', b'=' | b'!', ..] => 3,
        [b'(', b'?', ..] => through(&[':', '>', ')']),
        _ => character(0),
    }
}

fn class_length(class: &[u8]) -> usize {
    let (mut at, mut depth) = (0, 0);
    while at < class.len() {
        depth += i32::from(class[at] == b'[') - i32::from(class[at] == b']');
        at += match class[at..] {
            [b'[', b'^', b']', ..] => 3,
            [b'[', b']', ..] | [b'\\', ..] => 2,
            _ => 1,
        };
        if depth == 0 {
            return at;
        }
    }
    class.len()
}

#[cfg(test)]
mod tests {
    use super::Nesting;

    #[test]
    fn escapes_classes_and_flags_hide_their_bars_and_parentheses() {
        let text = r"(?i)a\|[]|(][[:alpha:]|]|(?<n>é|\()+";
        let levels = Nesting::of(text).levels;
        let inner: Vec<_> =
            levels.iter().map(|it| (&text[it.inner.clone()], it.bars.len())).collect();
        assert_eq!(inner, [(r"é|\(", 1), (&text[4..], 1)]);
    }
}
