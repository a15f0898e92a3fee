//! The encodings against their decoders, and an index of each released format.

use std::io::Write;
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;

use fastrand::Rng;
use xgrep_searcher::{EntryKind, Properties};

use super::Document;
use super::blob::Blob;
use super::catalog::{Catalog, Summary};
use super::key::Key;
use super::listing::{Listing, Record};
use super::postings::{self, Postings};
use super::segment::{Block, Segment};
use crate::Store;
use crate::system::Stamp;

#[test]
fn postings_decode_to_the_documents_that_were_pushed() {
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let longest_gap = 1 << random.u32(..16);
        let next = |last: &Document| {
            last.checked_add(random.u16(1..=longest_gap)).filter(|&it| it < Document::MAX)
        };
        let first = Some(longest_gap / 2);
        let documents = Vec::from_iter(
            std::iter::successors(first, next).take(usize::from(longest_gap) % 7 * 50 + 1),
        );
        let (mut list, mut bytes, mut decoded) = (Postings::default(), Vec::new(), Vec::new());
        let bits: u32 = documents.iter().map(|&document| list.push(document)).sum();
        list.encode(&mut bytes);
        assert_eq!((bytes.len(), list.length()), (bits.div_ceil(8) as usize, bytes.len()));
        let last = *documents.last().unwrap();
        assert_eq!(postings::decode(&bytes, last + 1, |it| decoded.push(it)), Some(()));
        assert_eq!(decoded, documents);
        assert_eq!(postings::decode(&bytes, last, |_| ()), None);
    }
}

/// Of a tree at `/srv/tree` with the file `a.txt`, which has `needle é`, the link `b`, and `c/d.bin`, which
/// has the bytes 1, 2, 3 and 0.
const VERSION_1: [(&str, &[u8]); 2] = [
    ("catalog", include_bytes!("version-1/catalog")),
    ("segment-11a65405d61bcb21", include_bytes!("version-1/segment-11a65405d61bcb21")),
];

#[test]
fn an_index_of_version_1_opens_whole() {
    let (directory, root) = (tempfile::tempdir().unwrap(), Path::new("/srv/tree"));
    std::fs::DirBuilder::new()
        .mode(0o700)
        .create(directory.path().join("b38c7ff3fbc08f74"))
        .unwrap();
    let folder = Store::at(directory.path()).folder(root).unwrap().unwrap();
    for (name, bytes) in VERSION_1 {
        folder.create(name).unwrap().write_all(bytes).unwrap();
    }
    let catalog = Catalog::open(&folder, root).unwrap().unwrap();
    let Summary { files, bytes, segments, tree, .. } = &catalog.summary;
    assert_eq!((*files, *bytes, tree.has_symbolic_links, tree.needs_visit), (2, 14, true, false));

    let buffer = &mut Vec::new();
    let mut entries = catalog.listing(tree.listing, buffer).unwrap().entries;
    entries.sort_by_key(|entry| entry.name);
    let kinds =
        Vec::from_iter(entries.iter().map(|it| (it.name.to_str().unwrap(), it.record.kind())));
    assert_eq!(
        kinds,
        [("a.txt", EntryKind::File), ("b", EntryKind::Link), ("c", EntryKind::Directory)]
    );
    assert!(matches!(entries[0].record, Record::File(file) if file.span.range() == (0..1)));
    assert_eq!(catalog.subtree("c".as_ref()).unwrap().spans[0].range(), 1..2);

    let keys = |text: &[u8], properties, document| {
        let trigrams = text.array_windows().filter_map(|&it| Key::of_trigram(it));
        Vec::from_iter(trigrams.chain(Key::of_properties(properties)).map(|key| (key, document)))
    };
    let mut expected = keys("needle é".as_bytes(), Properties::NON_ASCII, 0);
    expected.extend(keys(&[1, 2, 3], Properties::BINARY, 1));
    expected.sort();
    let mut postings = Vec::new();
    Segment::open(&folder, segments[0])
        .unwrap()
        .for_each(|key, it| postings.push((key, it)))
        .unwrap();
    assert_eq!(postings, expected);
}

/// Were it to change, every file of a stored index would count as changed.
#[test]
fn a_stamp_is_that_of_version_1() {
    let mut stat = rustix::fs::stat(".").unwrap();
    (stat.st_dev, stat.st_ino, stat.st_size, stat.st_mode, stat.st_uid, stat.st_gid) =
        (1, 2, 3, 4, 5, 6);
    (stat.st_mtime, stat.st_mtime_nsec, stat.st_ctime, stat.st_ctime_nsec) = (7, 8, 9, 10);
    assert_eq!(Stamp::of(&stat), Stamp(5_421_646_013_009_815_952));
}

/// The checksums keep such bytes from the decoders. This is for the day that they do not.
#[test]
fn what_a_decoder_makes_of_damaged_bytes_stays_within_bounds() {
    let (mut random, mut decoded) = (Rng::with_seed(1), [0; 3]);
    for _ in 0..100_000 {
        let mut bytes = VERSION_1[random.usize(..2)].1.to_vec();
        for _ in 0..random.usize(..4) {
            *random.choice(&mut bytes).unwrap() =
                random.choice([0, 1, b'/', b'.', 0x80, 0xFF]).unwrap();
        }
        let bytes = &bytes[random.usize(..bytes.len())..];
        if let Some((summary, documents)) = Summary::decode(bytes, "/srv/tree".as_ref()) {
            assert!(summary.tree.spans.iter().all(|it| it.end <= documents[it.segment as usize]));
            decoded[0] += 1;
        }
        let blob = Blob { offset: 1000, length: 0, checksum: 0 };
        for entry in Listing::decode(bytes, blob, &[2]).into_iter().flat_map(|it| it.entries) {
            assert_eq!(Path::new(entry.name).file_name(), Some(entry.name));
            assert!(
                !matches!(entry.record, Record::File(it) if it.span.segment > 0 || it.span.end > 2)
            );
            decoded[1] += 1;
        }
        let block = Block::decode(bytes[..random.usize(..=bytes.len())].to_vec());
        for (key, list) in
            block.iter().flat_map(|it| it.keys.iter().map(|(key, _)| (key, it.postings(*key))))
        {
            assert!((key.0 as usize) < Key::COUNT);
            postings::decode(list, 2, |document| assert!(document < 2));
            decoded[2] += 1;
        }
    }
    assert!(decoded.iter().all(|&count| count > 100), "{decoded:?}");
}
