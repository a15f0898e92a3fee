//! Telling an archive by its first bytes, and by its name where those cannot tell.

use std::io::{Cursor, Read};
use std::path::Path;

use super::{tar, zip_stream};
use crate::config::{Head, Unopened};
use crate::input::decompress::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Tar,
    Zip,
}

/// The suffixes of archives that their first bytes may not show: a tar that is compressed, and a zip
/// after a prefix, such as a script that runs it.
const SUFFIXES: [(Kind, &[&str]); 2] = [
    (Kind::Tar, &["tar", "tgz", "tbz", "tbz2", "txz", "tzst"]),
    (
        Kind::Zip,
        &["zip", "jar", "war", "ear", "whl", "egg", "pyz", "pex", "apk", "crx", "jmod", "exe"],
    ),
];

impl Kind {
    pub(crate) fn recognise(head: &[u8]) -> Option<Kind> {
        if zip_stream::is_start(head) {
            Some(Kind::Zip)
        } else {
            head.first_chunk().is_some_and(tar::is_header).then_some(Kind::Tar)
        }
    }

    /// What the name suggests, under any suffixes of compression.
    pub(crate) fn of_name(path: &Path) -> Option<Kind> {
        let own = path.extension()?;
        let known =
            SUFFIXES.iter().find(|(_, all)| all.iter().any(|it| own.eq_ignore_ascii_case(it)));
        let inner =
            || Format::of_name(path).and_then(|_| Kind::of_name(path.file_stem()?.as_ref()));
        known.map(|known| known.0).or_else(inner)
    }
}

/// Whether more bytes could turn `head` into the start of an archive. A whole line is not kept waiting.
pub(crate) fn may_become_archive(head: &[u8]) -> bool {
    head.len() < tar::BLOCK && !head.contains(&b'\n')
}

/// Whether a compressed input holds a tar or a zip, by its name or by the start of its text. For that
/// start bzip2 decodes a whole block, which is too slow for every file of a tree.
pub fn holds_archive(head: &Head<'_>) -> bool {
    let begins_as_one = |format: Format| {
        let (text, mut start) =
            (format.reader(Box::new(Cursor::new(head.bytes.to_vec()))), Vec::new());
        let _ = text.take(tar::BLOCK as u64).read_to_end(&mut start);
        Kind::recognise(&start).is_some()
    };
    Kind::of_name(head.path).is_some()
        || Format::recognise(head.bytes, head.path)
            .filter(|&format| head.is_named || format != Format::Bzip2)
            .is_some_and(begins_as_one)
}

impl Unopened {
    pub(crate) fn recognise(head: &[u8]) -> Option<Unopened> {
        const BSDTAR: &str = "bsdtar -cf - @";
        const MAGIC: [(&[u8], &str, &str); 6] = [
            (b"!<arch>\ndebian-binary", "a Debian package", "dpkg-deb --fsys-tarfile "),
            (b"7z\xbc\xaf\x27\x1c", "a 7z archive", BSDTAR),
            (b"Rar!\x1a\x07", "a RAR archive", BSDTAR),
            (b"\xed\xab\xee\xdb", "an RPM package", BSDTAR),
            (b"MSCF\0\0\0\0", "a CAB archive", BSDTAR),
            (b"xar!\0\x1c", "a xar archive", BSDTAR),
        ];
        let known = MAGIC.iter().find(|(magic, ..)| head.starts_with(magic));
        let known = known.map(|&(_, name, to_tar)| Unopened { name, to_tar });
        known.or_else(|| {
            is_cpio(head).then_some(Unopened { name: "a cpio archive", to_tar: BSDTAR })
        })
    }
}

/// The header of cpio is a row of digits, or in its oldest form of 16-bit numbers. A name follows it,
/// and ends with NUL.
fn is_cpio(head: &[u8]) -> bool {
    let has_digits =
        |count: usize| head.get(..count).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
    let is_header = match head {
        [b'0', b'7', b'0', b'7', b'0', b'1' | b'2', ..] => has_digits(110),
        [b'0', b'7', b'0', b'7', b'0', b'7', ..] => has_digits(76),
        [0xc7, 0x71, ..] | [0x71, 0xc7, ..] => true,
        _ => false,
    };
    is_header && head.contains(&0)
}
