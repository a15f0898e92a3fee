//! Blocks from a plain reader.

use std::io::{self, Cursor, Read};

use xgrep_engine::lines::Overhangs;

use super::*;
use crate::config::{Binary, Config, Searcher, Sizes};
use crate::walk::{Input, Origin};

/// Each block with the start of the window of its first NUL, and whether an error ended the last.
fn blocks(
    reader: impl Read + Send + 'static,
    binary_named: Binary,
    mut boundary: Option<&mut dyn Boundary>,
) -> (Vec<(String, Option<usize>)>, bool) {
    let sizes = Sizes { head: 8, block: 12, ..Sizes::default() };
    let searcher = Searcher::new(Config { binary_named, sizes, ..Config::default() });
    let (input, buffer) = (Input::new("x".into(), Origin::Named), &mut Buffer::default());
    let source = Source::of_stream(Box::new(reader), None);
    let mut source = BlockSource::new(source, &input, &searcher, buffer).unwrap();
    let (mut blocks, mut has_failed) = (Vec::new(), false);
    while let Some((block, _)) = source.next(buffer, boundary.as_deref_mut(), &mut || ()) {
        let nul = block.screen(source.binary, b'\n', buffer);
        let text = block.text(buffer);
        let text = String::from_utf8(text[..text.len() - block.lookahead].into()).unwrap();
        blocks.push((text, nul.map(|nul| nul.binary_from)));
        has_failed = matches!(block.end, Some(Err(_)));
    }
    (blocks, has_failed)
}

fn texts(blocks: &[(String, Option<usize>)]) -> Vec<&str> {
    blocks.iter().map(|block| &*block.0).collect()
}

#[test]
fn a_block_ends_at_the_last_line_end_within_its_size() {
    let text = "one\ntwo2\nthree\nfour\na line that is longer than a block\nend";
    let (blocks, _) = blocks(Cursor::new(text), Binary::Text, None);
    let wanted =
        ["one\n", "two2\nthree\n", "four\n", "a line that is longer than a block\n", "end"];
    assert_eq!(texts(&blocks), wanted);
}

#[test]
fn a_boundary_keeps_lines_together() {
    struct BeforeHash;
    impl Boundary for BeforeHash {
        fn last_cut(&mut self, lines: &[u8], _: usize, _: &mut Overhangs) -> Option<usize> {
            self.cut_in_tail(lines)
        }

        fn cut_in_tail(&mut self, tail: &[u8]) -> Option<usize> {
            memchr::memmem::rfind(tail, b"\n#").map(|at| at + 1)
        }
    }
    let text = "#a\nbbbbbb\ncccccc\ndddddd\n#e\nf\n#g\nhhhhhhhhhhhh\n";
    let (blocks, _) = blocks(Cursor::new(text), Binary::Text, Some(&mut BeforeHash));
    assert_eq!(texts(&blocks), ["#a\nbbbbbb\ncccccc\ndddddd\n#e\nf\n", "#g\nhhhhhhhhhhhh\n"]);
}

#[test]
fn a_nul_ends_a_line_and_makes_its_window_binary() {
    let (blocks, _) =
        blocks(Cursor::new("one\ntwo\nabc\ndef\ng\nh\0i\nend\n"), Binary::Split, None);
    assert_eq!(blocks[1], ("abc\ndef\ng\nh\ni\n".into(), Some(8)));
}

#[test]
fn the_part_of_a_line_before_an_error_is_left_out() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    let (blocks, has_failed) =
        blocks(Cursor::new("one\ntwo\nsix\nhalf").chain(Broken), Binary::Text, None);
    assert_eq!((texts(&blocks).concat(), has_failed), ("one\ntwo\nsix\n".into(), true));
}
