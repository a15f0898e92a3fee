//! The [`Properties`] of a file, by the rules with which a search opens it.

use std::path::Path;

use super::ansi::has_escape;
use super::archive::Kind;
use super::decode::Decoding;
use super::decompress::Format;
use crate::config::{Conventions, Encoding, Properties, Sizes};

impl Properties {
    /// The properties that the `name` of a file and its `start` show. That is all of the file, or at least
    /// its first [`Sizes::head`] bytes.
    pub fn of_head(name: &Path, start: &[u8]) -> Properties {
        let head = &start[..start.len().min(Sizes::default().head)];
        let is_decoded =
            [Conventions::Xgrep, Conventions::Ripgrep].into_iter().any(|conventions| {
                let decoding = Decoding::of(Encoding::Detect, conventions, head, b'\n');
                !matches!(decoding, None | Some(Decoding::AfterMark(_)))
            });
        let text = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head);
        let is_packed = [head, text].into_iter().any(|bytes| {
            Format::of_name(name).or_else(|| Format::recognise(bytes, name)).is_some()
                || Kind::of_name(name).or_else(|| Kind::recognise(bytes)).is_some()
        });
        let is_binary = starts_as_binary(head) && memchr::memchr(0, head).is_some();
        Properties::IRREGULAR.when(is_decoded)
            | Properties::BINARY.when(is_binary)
            | Properties::PACKED.when(is_packed)
            | Properties::SCRIPT.when(text.starts_with(b"#!"))
    }

    /// The properties that some whole `lines` of a file show. Of a binary file, they must end before its NUL.
    pub fn of_lines(lines: &[u8]) -> Properties {
        let is_ascii = lines.is_ascii();
        let is_utf8 = is_ascii || encoding_rs::Encoding::utf8_valid_up_to(lines) == lines.len();
        Properties::IRREGULAR.when(memchr::memchr(0, lines).is_some())
            | Properties::NON_ASCII.when(!is_ascii)
            | Properties::NOT_UTF8.when(!is_utf8)
            | Properties::ESCAPES.when(has_escape(lines))
    }
}

/// Whether the first bytes of `head` show that it is no text. They do for nearly every binary format.
pub fn starts_as_binary(head: &[u8]) -> bool {
    head.iter().take(32).filter(|&&byte| is_odd_control(byte)).count() > 1
}

/// Whether `byte` is a control character other than NUL and those that terminals and logs use.
pub fn is_odd_control(byte: u8) -> bool {
    byte.is_ascii_control() && !matches!(byte, 0 | 0x07..=0x0D | 0x1B)
}
