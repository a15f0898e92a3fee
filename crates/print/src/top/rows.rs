//! The rows of a table of counts.

use std::cmp::Reverse;
use std::io::{self, Write};

use crate::colors::RESET;
use crate::{Options, escape_controls};

/// The columns that the bar of the largest count fills.
const BAR_WIDTH: usize = 20;

/// The ends of a bar, by the eighths of a column that they fill.
const BAR_ENDS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// Gives `put` the text with its ASCII control characters spelt out, so that it is one field.
fn put_field(text: &[u8], mut put: impl FnMut(&[u8])) {
    for piece in text.split_inclusive(u8::is_ascii_control) {
        match piece {
            [plain @ .., last] if last.is_ascii_control() => {
                put(plain);
                last.escape_ascii().for_each(|byte| put(&[byte]));
            }
            plain => put(plain),
        }
    }
}

/// Each count, a tab and the text.
pub(super) fn write_plain(
    rows: &[(Reverse<u64>, &[u8])],
    options: &Options,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut row = Vec::new();
    rows.iter().try_for_each(|&(Reverse(count), text)| {
        row.clear();
        row.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        row.push(b'\t');
        put_field(text, |bytes| row.extend_from_slice(bytes));
        row.extend_from_slice(options.line_end.bytes());
        out.write_all(&row)
    })
}

/// Aligned counts, each with a bar, for a terminal.
pub(super) fn write_chart(
    rows: &[(Reverse<u64>, &[u8])],
    options: &Options,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(&(Reverse(largest), _)) = rows.first() else { return Ok(()) };
    let digits = largest.to_string().len();
    let (color, reset) =
        options.palette.as_ref().map_or((&[][..], &[][..]), |it| (&it.line, RESET));
    rows.iter().try_for_each(|&(Reverse(count), text)| {
        let eighths = (u128::from(count) * 8 * BAR_WIDTH as u128).div_ceil(largest.into()) as usize;
        let bar = "█".repeat(eighths / 8) + BAR_ENDS[eighths % 8];
        write!(out, "{count:>digits$} ")?;
        out.write_all(color)?;
        write!(out, "{bar:BAR_WIDTH$}")?;
        out.write_all(reset)?;
        writeln!(out, " {}", escape_controls(text))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: [(Reverse<u64>, &[u8]); 2] =
        [(Reverse(160), b"a\tb\n"), (Reverse(9), b"\x1b[2J\xff")];

    #[test]
    fn control_characters_do_not_break_a_row() {
        let mut out = Vec::new();
        write_plain(&ROWS, &Options::default(), &mut out).unwrap();
        assert_eq!(out, b"160\ta\\tb\\n\n9\t\\x1b[2J\xff\n");
    }

    #[test]
    fn a_chart_is_aligned_and_safe_for_a_terminal() {
        let mut out = Vec::new();
        write_chart(&ROWS, &Options::default(), &mut out).unwrap();
        let (full, rest) = ("█".repeat(20), " ".repeat(18));
        let chart = format!("160 {full} a\\tb\\n\n  9 █▏{rest} \\x1b[2J\\xff\n");
        assert_eq!(String::from_utf8(out).unwrap(), chart);
    }
}
