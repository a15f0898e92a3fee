//! Compressed input. The files in `archives/` hold [`log`], as made by `gzip -9n`, `zstd`,
//! `xz -0`, `lzma -0`, `bzip2 -1`, `lz4 -B4` and `brotli`, or by the commands in [`VARIANTS`].

use crate::harness::{Run, Scratch};

pub(crate) const GZIP: &[u8] = include_bytes!("archives/log.gz");

/// Each archive's name, its format's, and its bytes.
pub(crate) const ARCHIVES: [(&str, &str, &[u8]); 7] = [
    ("log.gz", "gzip", GZIP),
    ("log.zst", "zstd", include_bytes!("archives/log.zst")),
    ("log.xz", "xz", include_bytes!("archives/log.xz")),
    ("log.lzma", "lzma", include_bytes!("archives/log.lzma")),
    ("log.bz2", "bzip2", include_bytes!("archives/log.bz2")),
    ("log.lz4", "lz4", include_bytes!("archives/log.lz4")),
    ("log.br", "brotli", include_bytes!("archives/log.br")),
];

/// The same log in the rarer formats and options, with the command that wrote each.
const VARIANTS: [(&str, &[u8]); 9] = [
    ("compress", include_bytes!("archives/log.Z")),
    ("compress -b10", include_bytes!("archives/narrow.Z")),
    ("lzip -0", include_bytes!("archives/log.lz")),
    ("lz4 -l -9", include_bytes!("archives/legacy.lz4")),
    ("lz4 -B4 -BD -BX --content-size", include_bytes!("archives/linked.lz4")),
    ("xz --delta=dist=3 --x86 --lzma2=preset=0", include_bytes!("archives/filters.xz")),
    ("lzma --lzma1=lc=0,lp=2,pb=0,dict=4KiB", include_bytes!("archives/unusual.lzma")),
    ("brotli --large_window=30", include_bytes!("archives/large.br")),
    ("pzstd", include_bytes!("archives/parallel.zst")),
];

fn log() -> String {
    let line = |number| match number % 100 {
        0 => format!("ERROR {number} failed\n"),
        _ => "INFO the service is up and answers\n".to_owned(),
    };
    (0..12_000).map(line).collect()
}

/// The lines of the log that have `ERROR`.
pub(crate) fn errors() -> String {
    log().split_inclusive('\n').filter(|line| line.starts_with("ERROR")).collect()
}

#[track_caller]
fn assert_damage_is_reported(run: &Run, name: &str, format: &str) {
    let message = format!("xgrep: {name}: the {format} data is cut short or damaged");
    assert!(run.status == 2 && run.errors.starts_with(&message), "{name}: {}", run.errors);
}

#[test]
fn every_format_is_read_from_a_file_and_from_standard_input() {
    let scratch = Scratch::new();
    for (name, _, bytes) in ARCHIVES {
        scratch.write(name, bytes);
        scratch.run(&["-z", "", name]).prints(&log());
        scratch.filter(&["-z", "ERROR"], bytes).prints(&errors());
    }
    let counts = scratch.run(&["-zc", "--no-filename", "ERROR"]);
    counts.prints(&"120\n".repeat(ARCHIVES.len()));
}

#[test]
fn magic_bytes_count_for_more_than_the_name() {
    let scratch = Scratch::new();
    for (_, _, bytes) in ARCHIVES.iter().filter(|(_, format, _)| *format != "brotli") {
        scratch.write("log.br", bytes);
        scratch.run(&["-z", "ERROR", "log.br"]).prints(&errors());
    }
}

#[test]
fn input_that_is_not_compressed_is_searched_as_it_is() {
    let scratch = Scratch::new();
    for text in [&b"B\n"[..], b"BZh is how it starts\n", b"caf\xE9\n", b"\x1b[1mbold\x07\n", b"3"] {
        scratch.filter(&["-zc", "."], text).prints("1\n");
    }
}

#[test]
fn a_short_brotli_stream_is_recognised_on_standard_input() {
    Scratch::new().filter(&["-z", "hello"], b"\x21\x14\x00\x04hello\n\x03").prints("hello\n");
}

#[test]
fn every_member_is_read_by_one_thread_or_several() {
    let scratch = Scratch::new();
    for (name, _, bytes) in ARCHIVES.iter().filter(|(_, format, _)| *format != "lzma") {
        scratch.write(name, bytes.repeat(5));
        for threads in ["-j1", "-j3"] {
            scratch.run(&["-z", threads, "ERROR", name]).prints(&errors().repeat(5));
        }
    }
}

#[test]
fn padding_after_a_member_is_no_damage() {
    let scratch = Scratch::new();
    for (name, format, bytes) in ARCHIVES {
        if ["gzip", "xz", "bzip2"].contains(&format) {
            scratch.write(name, [bytes, &[0; 512]].concat().repeat(2));
            scratch.run(&["-z", "ERROR", name]).prints(&errors().repeat(2));
        }
    }
}

#[test]
fn a_cut_archive_prints_the_whole_lines_before_the_cut() {
    let (scratch, log) = (Scratch::new(), log());
    for (name, format, bytes) in ARCHIVES {
        for kept in [3, 11, bytes.len() / 2, bytes.len() * 9 / 10, bytes.len() - 3] {
            scratch.write(name, &bytes[..kept]);
            let run = scratch.run(&["-z", "", name]);
            assert_damage_is_reported(&run, name, format);
            assert!(log.starts_with(&run.out), "{name} cut at {kept}");
            assert!(run.out.is_empty() || run.out.ends_with('\n'), "{name} cut at {kept}");
            let is_late = kept > bytes.len() / 2;
            assert!(!is_late || run.out.len() > log.len() / 2, "{name} cut at {kept}");
        }
    }
}

#[test]
fn a_cut_archive_on_standard_input_is_named_too() {
    let run = Scratch::new().filter(&["-z", "ERROR"], &GZIP[..GZIP.len() - 4]);
    assert_damage_is_reported(&run, "<stdin>", "gzip");
    assert_eq!(run.out, errors());
}

#[test]
fn what_comes_before_damage_is_printed_and_so_are_other_files() {
    let scratch = Scratch::new();
    scratch.write("plain", "ERROR elsewhere\n");
    for (name, format, bytes) in ARCHIVES.into_iter().filter(|it| it.1 != "bzip2") {
        scratch.write(name, [bytes, b"this is no member of the archive, nor padding"].concat());
        let run = scratch.run(&["-z", "--no-filename", "ERROR", name, "plain"]);
        assert_damage_is_reported(&run, name, format);
        assert_eq!(run.out, errors() + "ERROR elsewhere\n", "{name}");
    }
}

#[test]
fn a_changed_byte_is_noticed_by_each_format_that_has_a_checksum() {
    let scratch = Scratch::new();
    for (name, format, bytes) in ARCHIVES {
        if !["lzma", "brotli"].contains(&format) {
            let mut changed = bytes.to_vec();
            changed[bytes.len() * 3 / 4] ^= 0x55;
            scratch.write(name, changed);
            let run = scratch.run(&["-za", "ERROR", name]);
            assert_damage_is_reported(&run, name, format);
            assert!(run.out.starts_with("ERROR 0 failed\n"), "{name}");
        }
    }
}

#[test]
fn an_archive_is_decoded_after_it_is_decompressed() {
    let archive = include_bytes!("archives/utf16.gz");
    Scratch::new().filter(&["-z", "ERROR"], archive).prints("ERROR one\n");
}

#[test]
fn rarer_formats_and_options_are_known_without_a_name() {
    let scratch = Scratch::new();
    for (command, bytes) in VARIANTS {
        let run = scratch.filter(&["-z", ""], bytes);
        assert!(run.out == log() && run.status == 0, "{command}: {}", run.errors);
    }
}

#[test]
fn rarer_formats_and_options_print_the_lines_before_a_cut() {
    let (scratch, log) = (Scratch::new(), log());
    for (command, bytes) in VARIANTS {
        let run = scratch.filter(&["-z", ""], &bytes[..bytes.len() * 9 / 10]);
        assert!(log.starts_with(run.out.trim_end()) && run.out.len() > log.len() / 2, "{command}");
        // A `.Z` file has no mark at its end.
        assert!(run.status == 2 || command.starts_with("compress"), "{command}");
    }
}

#[test]
fn skippable_frames_are_skipped_wherever_they_stand() {
    let scratch = Scratch::new();
    let skippable = [&b"\x5a\x2a\x4d\x18\0\0\x02\0"[..], &[b'x'; 2 << 16]].concat();
    for (_, _, bytes) in ARCHIVES.iter().filter(|it| ["zstd", "lz4"].contains(&it.1)) {
        let input = [&skippable, *bytes, &skippable, bytes, &skippable].concat();
        scratch.filter(&["-z", "ERROR"], input).prints(&errors().repeat(2));
    }
}

#[test]
fn bytes_after_the_end_of_bzip2_are_ignored_as_bzip2_does() {
    let input = [&include_bytes!("archives/log.bz2")[..], b"BZ signed\n"].concat();
    Scratch::new().filter(&["-z", "ERROR"], input).prints(&errors());
}

#[test]
fn a_live_zstd_stream_gives_each_block_as_it_comes() {
    let scratch = Scratch::new();
    let mut live = scratch.live(&["-z", "ERROR"]);
    // A frame header with a window of 2 MiB, then raw blocks.
    live.send(b"\x28\xb5\x2f\xfd\0\x58\x50\0\0ERROR one\n");
    assert_eq!(live.line().unwrap(), "ERROR one");
    live.send(b"\x51\0\0ERROR two\n");
    live.close().prints("ERROR two\n");
}

#[test]
fn a_zstd_error_is_in_plain_words_and_follows_the_block_before_it() {
    let run = Scratch::new().filter(&["-z", ""], b"\x28\xb5\x2f\xfd\0\x58\x20\0\0one\n\x56\0\0");
    let message =
        "xgrep: <stdin>: the zstd data is cut short or damaged (data corruption detected)\n";
    assert_eq!((run.status, &*run.out, &*run.errors), (2, "one\n", message));
}
