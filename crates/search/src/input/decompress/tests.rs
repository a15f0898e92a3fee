use std::io::{Cursor, Write};
use std::path::Path;

use liblzma::stream::{Check, MtStreamBuilder};

use super::*;

fn log() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..20_000)
        .flat_map(|number| format!("{number} id={:x}\n", random.u64(..)).into_bytes())
        .collect()
}

/// In blocks that give their sizes, as `xz -T` writes them.
fn xz_in_blocks(text: &[u8]) -> Vec<u8> {
    let mut options = MtStreamBuilder::new();
    options.threads(1).preset(0).block_size(64 << 10).check(Check::Crc64);
    let mut encoder = liblzma::write::XzEncoder::new_stream(Vec::new(), options.encoder().unwrap());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

fn read_all(mut reader: Stream) -> (Vec<u8>, Result<(), String>) {
    let mut text = Vec::new();
    let end = reader.read_to_end(&mut text).map(drop).map_err(|error| error.to_string());
    (text, end)
}

#[test]
fn xz_gives_the_same_text_and_error_on_threads_as_without() {
    let (log, threads, mut random) = (log(), DecoderThreads::new(3), fastrand::Rng::with_seed(2));
    let whole = xz_in_blocks(&log).repeat(2);
    let parallel = |bytes| Format::Xz.parallel_reader(Box::new(Cursor::new(bytes)), &threads);
    assert_eq!(read_all(parallel(whole.clone())), (log.repeat(2), Ok(())));
    for round in 0..12 {
        let (mut bytes, at) = (whole.clone(), random.usize(1..whole.len()));
        match round % 2 {
            0 => bytes.truncate(at),
            _ => bytes[at] ^= 0x10,
        }
        let alone = read_all(Format::Xz.reader(Box::new(Cursor::new(bytes.clone()))));
        assert!(alone.1.is_err());
        assert!(read_all(parallel(bytes)) == alone, "round {round}, at {at}");
    }
}

#[test]
fn a_dropped_reader_gives_its_threads_back() {
    let threads = DecoderThreads::new(2);
    let input = Box::new(Cursor::new(xz_in_blocks(&log())));
    let mut reader = Format::Xz.parallel_reader(input, &threads);
    reader.read_exact(&mut [0; 10]).unwrap();
    assert!(threads.lease(0).is_none());
    drop(reader);
    assert!(threads.lease(0).is_some());
}

#[test]
fn text_is_no_format_whatever_it_begins_with_or_is_named() {
    let texts: [&[u8]; 8] = [
        b"BZh91AY&SY is how bzip2 begins\n",
        b"a*M\x18\n",
        b"]\0\0\0a\0\0\0b\0\0\0c\0\0\0\n\0\0\0",
        b"LZIP\n",
        b"caf\xe9\n",
        b"\x1b[1mbold\x1b[0m",
        b"\xff\xfea\0\n\0",
        b"\x1f\x8b\n",
    ];
    for text in texts {
        assert_eq!(Format::recognise(text, Path::new("log")), None, "{text:?}");
    }
    for text in &texts[3..7] {
        for name in ["log.gz", "example.com.br", "log.Z"] {
            assert_eq!(Format::recognise(text, Path::new(name)), None, "{text:?} in {name}");
        }
    }
}

#[test]
fn a_live_line_is_not_held_back_for_being_short() {
    for line in ["\n", "B\n", "]\n", "P\n", "BZh91AY&SY\n"] {
        assert!(!may_become_magic(line.as_bytes()), "{line}");
    }
    for head in [&b"\x1f"[..], b"\x02\x21", b"]\0\0", b"BZh9", b"P*"] {
        assert!(may_become_magic(head), "{head:?}");
    }
}
