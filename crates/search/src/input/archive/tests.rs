use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;

use super::*;

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle(Cursor<Vec<u8>>, fastrand::Rng);

impl Read for Trickle {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1.u64(1..40)).read(into)
    }
}

type Files = Vec<(String, Vec<u8>)>;

/// The members, and the number of errors.
fn unpack(bytes: &[u8], kind: Kind, is_read: impl Fn(usize) -> bool) -> (Files, usize) {
    let input = Box::new(Trickle(Cursor::new(bytes.into()), fastrand::Rng::with_seed(1)));
    let (mut files, mut errors) = (Files::new(), 0);
    for member in Members::of_stream(kind, input) {
        let mut text = Vec::new();
        let result = member.and_then(|Member { name, open, .. }| {
            let wanted = if is_read(files.len()) { 1 << 20 } else { 0 };
            let result = open().and_then(|it| it.take(wanted).read_to_end(&mut text));
            files.push((String::from_utf8_lossy(&name).into(), text));
            result
        });
        errors += usize::from(result.is_err());
    }
    (files, errors)
}

/// With texts that look like the marks of the formats.
fn files() -> Files {
    let texts: [&[u8]; 4] =
        [b"one\n", b"", b"PK\x07\x08 and PK\x03\x04, PK\x01\x02 end nothing\n", &[b'x'; 1024]];
    let names = ["a".into(), "dir/empty".into(), "long/".repeat(40) + "é", "blocks".into()];
    names.into_iter().zip(texts.map(Vec::from)).collect()
}

fn tar_of(files: &Files) -> Vec<u8> {
    let mut builder = ::tar::Builder::new(Vec::new());
    for (name, text) in files {
        let mut header = ::tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        builder.append_data(&mut header, name, &text[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

/// Stored, with each size in a descriptor after its member.
fn streamed_zip_of(files: &Files, is_zip64: bool) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new_stream(Vec::new());
    for (name, text) in files {
        writer.start_file(name, SimpleFileOptions::default().large_file(is_zip64)).unwrap();
        writer.write_all(text).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn archives() -> [(Kind, Vec<u8>); 3] {
    let zip = |is_zip64| (Kind::Zip, streamed_zip_of(&files(), is_zip64));
    [(Kind::Tar, tar_of(&files())), zip(false), zip(true)]
}

#[test]
fn members_are_the_same_whether_or_not_those_before_were_read() {
    for (kind, bytes) in archives() {
        assert_eq!(Kind::recognise(&bytes), Some(kind));
        assert_eq!(unpack(&bytes, kind, |_| true), (files(), 0));
        assert_eq!(unpack(&bytes, kind, |index| index == 3).0[3], files()[3]);
    }
}

#[test]
fn a_descriptor_needs_no_signature() {
    let files = files()[..2].to_vec();
    for is_zip64 in [false, true] {
        let mut bytes = streamed_zip_of(&files, is_zip64);
        while let Some(at) = memchr::memmem::find(&bytes, b"PK\x07\x08") {
            bytes.drain(at..at + 4);
        }
        assert_eq!(unpack(&bytes, Kind::Zip, |_| true), (files.clone(), 0));
    }
}

#[test]
fn a_cut_in_a_member_gives_what_is_before_it_and_one_error() {
    for (kind, bytes) in archives() {
        let cut = memchr::memmem::find(&bytes, &[b'x'; 100]).unwrap() + 100;
        let mut expected = files();
        expected[3].1.truncate(100);
        assert_eq!(unpack(&bytes[..cut], kind, |_| true), (expected, 1));
        assert_eq!(unpack(&bytes[..cut], kind, |_| false).1, 1);
    }
}

#[test]
fn a_damaged_header_loses_only_its_own_member() {
    for (kind, mut bytes) in archives() {
        let name = memchr::memmem::find(&bytes, b"dir/empty").unwrap();
        bytes[if kind == Kind::Tar { name } else { name - 30 }] ^= 1;
        let (found, errors) = unpack(&bytes, kind, |_| true);
        assert_eq!((&found[0], &found[1..], errors), (&files()[0], &files()[2..], 1));
    }
}

#[test]
fn any_damage_ends_without_a_panic() {
    let mut random = fastrand::Rng::with_seed(2);
    for (kind, whole) in archives() {
        for _ in 0..300 {
            let mut bytes = whole[..random.usize(1..=whole.len())].to_vec();
            for _ in 0..random.usize(..4) {
                let at = random.usize(..bytes.len());
                bytes[at] = random.u8(..);
            }
            assert!(unpack(&bytes, kind, |_| true).0.len() <= files().len() + 1);
        }
    }
}
