//! Edits to a text, as changes to the bytes of its file.

use std::borrow::Cow;

use encoding_rs::Encoding;

use crate::edits::Edit;
use crate::{Edits, Error, transcode};

/// How the bytes of a file became the text that was searched.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextEncoding {
    /// The length of the byte-order mark, which is no part of the text.
    pub mark: usize,
    /// What the rest was converted from, unless it was searched as it is.
    pub charset: Option<&'static Encoding>,
    /// A NUL byte does not make the text binary.
    pub allows_nul: bool,
}

/// The bytes of a file, and edits that are known to fit them. All other bytes stay as they are.
pub struct Change<'a> {
    pub(crate) old: &'a [u8],
    /// Their places count from the end of the mark.
    edits: Cow<'a, Edits>,
    mark: usize,
}

impl<'a> Change<'a> {
    /// The change that `edits` make to a file of these `bytes`.
    ///
    /// # Errors
    /// The file is binary or is not the text that the edits are for, or its encoding cannot hold them.
    pub fn new(bytes: &'a [u8], encoding: TextEncoding, edits: &'a Edits) -> Result<Self, Error> {
        let TextEncoding { mark, charset, allows_nul } = encoding;
        let raw = bytes.get(mark..).ok_or(Error::Changed)?;
        let decoded = charset.map(|charset| charset.decode_without_bom_handling(raw).0);
        let text = decoded.as_deref().map_or(raw, str::as_bytes);
        if !allows_nul && memchr::memchr(0, text).is_some() {
            return Err(Error::Binary);
        }
        let edits = match charset {
            None if edits.fit(text) => Cow::Borrowed(edits),
            None => return Err(Error::Changed),
            Some(charset) => Cow::Owned(transcode::edits(raw, charset, text, edits)?),
        };
        Ok(Change { old: bytes, edits, mark })
    }

    /// Each edit, by its place in the file.
    pub(crate) fn edits(&self) -> impl Iterator<Item = Edit<'_>> {
        self.edits.iter().map(|edit| Edit { start: self.mark + edit.start, ..edit })
    }

    /// The bytes of the new file, piece by piece.
    pub fn new_bytes(&self) -> impl Iterator<Item = &[u8]> {
        let (mark, rest) = self.old.split_at(self.mark);
        std::iter::once(mark).chain(self.edits.applied_to(rest))
    }
}
