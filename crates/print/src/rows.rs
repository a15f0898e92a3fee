//! The rows of a table of counts.

use std::io::{self, Write};

use crate::colors::RESET;
use crate::{Options, escape_controls};

/// The columns that the bar of the largest count fills.
const BAR_WIDTH: usize = 20;

/// The ends of a bar, by the eighths of a column that they fill.
const BAR_ENDS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// What the tabs in the text of a row are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Tabs {
    /// They are spelt out, as other control characters are.
    InText,
    BetweenColumns,
}

impl Tabs {
    fn parts_at(self, byte: u8) -> bool {
        byte == b'\t' && self == Tabs::BetweenColumns
    }
}

/// Gives `put` the text with its ASCII control characters spelt out, so that it stays in its row.
fn put_field(text: &[u8], tabs: Tabs, mut put: impl FnMut(&[u8])) {
    for piece in text.split_inclusive(u8::is_ascii_control) {
        match piece {
            [plain @ .., last] if last.is_ascii_control() && !tabs.parts_at(*last) => {
                put(plain);
                last.escape_ascii().for_each(|byte| put(&[byte]));
            }
            plain => put(plain),
        }
    }
}

/// Writes counts with their texts. With the `largest` of them it writes a chart, for a terminal.
pub(crate) fn write(
    rows: impl Iterator<Item = (u64, impl AsRef<[u8]>)>,
    largest: Option<u64>,
    tabs: Tabs,
    options: &Options,
    out: &mut impl Write,
) -> io::Result<()> {
    match largest {
        Some(largest) => write_chart(rows, largest, tabs, options, out),
        None => write_plain(rows, tabs, options, out),
    }
}

/// Each count, a tab and the text.
fn write_plain(
    mut rows: impl Iterator<Item = (u64, impl AsRef<[u8]>)>,
    tabs: Tabs,
    options: &Options,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut row = Vec::new();
    rows.try_for_each(|(count, text)| {
        row.clear();
        row.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        row.push(b'\t');
        put_field(text.as_ref(), tabs, |bytes| row.extend_from_slice(bytes));
        row.extend_from_slice(options.line_end.bytes());
        out.write_all(&row)
    })
}

/// Aligned counts, each with a bar.
fn write_chart(
    mut rows: impl Iterator<Item = (u64, impl AsRef<[u8]>)>,
    largest: u64,
    tabs: Tabs,
    options: &Options,
    out: &mut impl Write,
) -> io::Result<()> {
    let digits = largest.to_string().len();
    let (color, reset) =
        options.palette.as_ref().map_or((&[][..], &[][..]), |it| (&it.line, RESET));
    rows.try_for_each(|(count, text)| {
        let eighths = (u128::from(count) * 8 * BAR_WIDTH as u128).div_ceil(largest.into()) as usize;
        let bar = "█".repeat(eighths / 8) + BAR_ENDS[eighths % 8];
        write!(out, "{count:>digits$} ")?;
        out.write_all(color)?;
        write!(out, "{bar:BAR_WIDTH$}")?;
        out.write_all(reset)?;
        let columns = text.as_ref().split(|&byte| tabs.parts_at(byte)).map(escape_controls);
        writeln!(out, " {}", Vec::from_iter(columns).join("\t"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: [(u64, &[u8]); 2] = [(160, b"a\tb\n"), (9, b"\x1b[2J\xff")];

    #[test]
    fn control_characters_do_not_break_a_row() {
        let mut out = Vec::new();
        write(ROWS.into_iter(), None, Tabs::InText, &Options::default(), &mut out).unwrap();
        assert_eq!(out, b"160\ta\\tb\\n\n9\t\\x1b[2J\xff\n");
    }

    #[test]
    fn a_chart_is_aligned_and_safe_for_a_terminal() {
        let mut out = Vec::new();
        write(ROWS.into_iter(), Some(160), Tabs::InText, &Options::default(), &mut out).unwrap();
        let (full, rest) = ("█".repeat(20), " ".repeat(18));
        let chart = format!("160 {full} a\\tb\\n\n  9 █▏{rest} \\x1b[2J\\xff\n");
        assert_eq!(String::from_utf8(out).unwrap(), chart);
    }
}
