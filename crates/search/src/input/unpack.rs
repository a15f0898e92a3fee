//! Finding out whether an input is an archive, before it is searched.

use std::io::{self, Cursor, Read, Seek};

use super::archive::{Kind, Members, has_zip_name, may_become_archive};
use super::decompress::may_become_magic;
use super::open::{Reader, Source};
use crate::config::Searcher;
use crate::walk::Input;

/// Enough for a tar header, and for the trial of brotli.
const HEAD: usize = 4 << 10;

pub(crate) enum Unpacked {
    Archive(Members),
    /// Any other input, still at its start. If it was compressed, it no longer is.
    Plain(Source),
}

impl Source {
    pub(crate) fn unpack(mut self, input: &Input, searcher: &Searcher) -> Unpacked {
        let mut buffer = [0; HEAD];
        let mut count = self.peek(&mut buffer);
        if let Some(format) = self.format(&buffer[..count], input, searcher) {
            let raw = self.take_rest(None);
            self.decompress(format, raw, input, searcher);
            count = self.peek(&mut buffer);
        }
        let kind = Kind::recognise(&buffer[..count]);
        if let Reader::File(file) = &self.reader
            && kind.map_or_else(|| has_zip_name(&input.path), |kind| kind == Kind::Zip)
            && let Some(members) = Members::of_zip_file(file, kind.is_none())
        {
            return Unpacked::Archive(members);
        }
        // On Windows, a read at an offset moves the position too.
        let _ = self.rewind();
        match kind {
            Some(kind) => Unpacked::Archive(Members::of_stream(kind, self.take_rest(None))),
            None => Unpacked::Plain(self),
        }
    }

    /// Reads the first bytes and puts them back. An error is put back too, for the search to meet.
    fn peek(&mut self, head: &mut [u8]) -> usize {
        let filled =
            self.fill_while(head, |head| may_become_magic(head) || may_become_archive(head));
        let has_failed = matches!(filled.end, Some(Err(_)));
        if has_failed || self.rewind().is_err() {
            let bytes = Cursor::new(head[..filled.count].to_vec());
            self.reader = Reader::Stream(Box::new(bytes.chain(self.take_rest(filled.end))));
        }
        filled.count
    }

    fn rewind(&mut self) -> io::Result<()> {
        match &mut self.reader {
            Reader::File(file) => file.rewind(),
            Reader::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}
