//! The values of some fields of a line, as a row with tabs between.

use xgrep_logs::{FieldName, FieldReader};

use crate::block::Formatted;
use crate::escape_controls;

/// The fields that are printed in place of each line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Columns {
    /// From left to right.
    pub names: Vec<FieldName>,
    /// Bytes that are not UTF-8 are escaped too.
    pub for_terminal: bool,
}

impl Columns {
    /// Columns with these names.
    pub fn new(names: Vec<FieldName>, for_terminal: bool) -> Columns {
        Columns { names, for_terminal }
    }
}

/// Makes the row of one line after another, in one buffer.
#[derive(Clone)]
pub(crate) struct FieldRow<'a> {
    columns: &'a Columns,
    reader: FieldReader,
    row: Vec<u8>,
}

impl<'a> FieldRow<'a> {
    pub(crate) fn new(columns: &'a Columns) -> FieldRow<'a> {
        FieldRow { columns, reader: FieldReader::default(), row: Vec::new() }
    }

    /// The row for a `line` without its end. The tabs between values are its only control characters.
    pub(crate) fn of(&mut self, line: &[u8]) -> Formatted<&[u8]> {
        let FieldRow { columns, reader, row } = self;
        row.clear();
        for name in &columns.names {
            let value = reader.first(line, name).unwrap_or_default();
            row.try_reserve(value.len() + 1)?;
            if value.iter().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(byte)) {
                row.extend_from_slice(&value);
            } else if columns.for_terminal {
                row.extend_from_slice(escape_controls(&value).as_bytes());
            } else {
                // The controls beyond ASCII too: some readers end a line at U+0085.
                for chunk in value.utf8_chunks() {
                    row.extend_from_slice(escape_controls(chunk.valid().as_bytes()).as_bytes());
                    row.extend_from_slice(chunk.invalid());
                }
            }
            row.push(b'\t');
        }
        row.pop();
        Ok(row)
    }
}
