//! Finding out whether an input is an archive, before it is searched.

use std::io::{self, Cursor, Read, Seek};

use super::archive::{Kind, Members, find_first_member, may_become_archive};
use super::open::{Filled, Reader, Source};
use crate::config::{Searcher, Unopened};
use crate::walk::{Input, Origin};

/// Enough for a tar header, and for the trial of brotli.
const HEAD: usize = 4 << 10;

/// How far the first member of a zip is looked for behind a prefix, in two steps. The script of a jar
/// has about 10 KiB, and the program of a self-extracting archive some hundreds.
const PREFIXES: [usize; 2] = [64 << 10, 4 << 20];

pub(crate) enum Unpacked {
    Archive(Members),
    /// An archive of another kind, still at its start.
    Unopened(Source),
    /// Any other input, still at its start. If it was compressed, it no longer is.
    Plain(Source),
}

impl Source {
    pub(crate) fn unpack(mut self, input: &Input, searcher: &Searcher) -> Unpacked {
        let mut buffer = [0; HEAD];
        let filled = self.fill_decompressed(&mut buffer, input, searcher, may_become_archive);
        let head = self.put_back(&buffer, filled);
        let mut kind = Kind::recognise(head);
        let is_nameless_script =
            input.origin != Origin::Found && self.is_nameless(input) && head.starts_with(b"#!");
        let may_have_prefix =
            kind.is_none() && (is_nameless_script || Kind::of_name(&input.path) == Some(Kind::Zip));
        if may_have_prefix || kind == Some(Kind::Zip) {
            let first_member = match kind {
                Some(_) => find_first_member(head).or(Some(0)),
                None => self.find_member_after_prefix(),
            };
            if let Reader::File(file) = &self.reader
                && let Some(members) = Members::of_zip_file(file, first_member)
            {
                return Unpacked::Archive(members);
            }
            // On Windows, a read at an offset moves the position too.
            let _ = self.rewind();
            kind = first_member.map(|_| Kind::Zip);
        }
        match kind {
            Some(kind) => Unpacked::Archive(Members::of_stream(kind, self.take_rest(None))),
            None if Unopened::recognise(head).is_some() => Unpacked::Unopened(self),
            None => Unpacked::Plain(self),
        }
    }

    fn find_member_after_prefix(&mut self) -> Option<usize> {
        for length in PREFIXES {
            let mut buffer = vec![0; length];
            let filled = self.fill_while(&mut buffer, |_| true);
            let bytes = self.put_back(&buffer, filled);
            if let found @ Some(_) = find_first_member(bytes) {
                return found;
            } else if bytes.len() < length {
                break;
            }
        }
        None
    }

    /// Puts back the first bytes, which have been read into `buffer`, and returns them. An error is put
    /// back too, for the search to meet.
    fn put_back<'a>(&mut self, buffer: &'a [u8], Filled { count, end }: Filled) -> &'a [u8] {
        if matches!(end, Some(Err(_))) || self.rewind().is_err() {
            let bytes = Cursor::new(buffer[..count].to_vec());
            self.reader = Reader::Stream(Box::new(bytes.chain(self.take_rest(end))));
        }
        &buffer[..count]
    }

    fn rewind(&mut self) -> io::Result<()> {
        match &mut self.reader {
            Reader::File(file) => file.rewind(),
            Reader::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}
