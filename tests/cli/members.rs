//! `--archives` and `--strip-ansi`. The files in `members/` were made by GNU tar, Info-ZIP, 7-Zip and
//! Python's `zipfile`.

use std::io::Write;

use crate::harness::{Run, Scratch};

/// A tar or a zip of `members`, or with `.gz` that compressed, by what `name` ends with.
pub(crate) fn pack(name: &str, members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    if let Some(inner) = name.strip_suffix(".gz") {
        return gzip(&pack(inner, members));
    }
    if name.ends_with(".tar") {
        let mut builder = tar::Builder::new(Vec::new());
        for (name, bytes) in members {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            builder.append_data(&mut header, name, &bytes[..]).unwrap();
        }
        return builder.into_inner().unwrap();
    }
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/cli/members/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Searches `bytes` as a file named `x` and on a pipe, which must come to the same.
#[track_caller]
pub(crate) fn search(flags: &[&str], bytes: &[u8]) -> Run {
    let scratch = Scratch::new();
    scratch.write("x", bytes);
    let run = scratch.run(&[&["--archives"], flags, &["x"]].concat());
    let piped = scratch.filter(&[&["--archives"], flags, &["-"]].concat(), bytes);
    let [out, errors] = [piped.out, piped.errors].map(|text| text.replace("<stdin>", "x"));
    assert!(
        (run.status, &run.out, &run.errors) == (piped.status, &out, &errors),
        "{run:?}\n{out}{errors}"
    );
    run
}

#[test]
fn every_form_of_tar_gives_its_files_and_not_its_links() {
    let deep = format!("x!/{0}/{0}/é.log:0:ERROR deep\n", "long".repeat(20));
    let holes: String =
        (0..30).map(|index| format!("x!/holes:{}:ERROR {index}\n", index * 65536 + 1)).collect();
    for (name, rest) in [
        ("v7", String::new()),
        ("ustar", deep.clone()),
        ("gnu", holes.clone() + &deep),
        ("pax-0.0", holes.clone() + &deep),
        ("pax-0.1", holes.clone() + &deep),
        ("pax-1.0", holes + &deep),
    ] {
        let archive = fixture(&format!("{name}.tar.xz"));
        search(&["-ab", "ERROR"], &archive).prints(&format!("x!/a.log:0:ERROR one\n{rest}"));
    }
}

#[test]
fn every_form_of_zip_gives_its_files() {
    for name in ["plain", "descriptors", "zip64", "bzip2", "deflate64", "lzma"] {
        let run = search(&["-n", "ERROR"], &fixture(&format!("{name}.zip")));
        run.prints("x!/a.log:1:ERROR one\nx!/dir/b.log:501:ERROR two\n");
    }
    search(&["--files"], &fixture("names.zip")).prints("x!/café.log\nx!/日本.log\nx!/../../up\n");
    search(&["ERROR"], &fixture("twice.zip")).prints("x!/a:ERROR first\nx!/a:ERROR second\n");
}

#[test]
fn a_zip_after_a_prefix_is_known_by_its_name() {
    let scratch = Scratch::new();
    scratch.write("run.jar", [b"#!/bin/sh\n".to_vec(), fixture("plain.zip")].concat());
    scratch.write("text.jar", "ERROR two\n");
    let run = scratch.run(&["--archives", "two", "run.jar", "text.jar"]);
    run.prints("run.jar!/dir/b.log:ERROR two\ntext.jar:ERROR two\n");
}

#[test]
fn a_member_that_cannot_be_read_is_named_and_the_others_are_searched() {
    let mut changed = fixture("plain.zip");
    let at = changed.windows(3).position(|it| it == b"one").unwrap();
    changed[at - 2] = b'?';
    for (archive, cause) in [
        (fixture("encrypted.zip"), "it is encrypted"),
        (changed, "the zip data is cut short or damaged (wrong checksum)"),
    ] {
        let run = search(&["ERROR"], &archive);
        assert_eq!((run.status, &*run.out), (2, "x!/dir/b.log:ERROR two\n"));
        assert!(run.errors.starts_with(&format!("xgrep: x!/a.log: {cause}")), "{}", run.errors);
    }
}

#[test]
fn a_cut_archive_gives_the_lines_before_the_cut() {
    let text: String = (0..50_000).map(|number| format!("{number}\n")).collect();
    for name in ["x.tar", "x.tar.gz", "x.zip"] {
        let whole =
            pack(name, &[("inner.zip", fixture("plain.zip")), ("log", text.clone().into())]);
        let run = search(&["-I", r"^\d|two"], &whole[..whole.len() * 2 / 3]);
        assert!(
            format!("ERROR two\n{text}").starts_with(&run.out) && run.out.len() > text.len() / 2
        );
        assert_eq!((run.status, run.errors.lines().count()), (2, 1), "{}", run.errors);
        assert!(run.errors.starts_with("xgrep: x!/log: the "), "{}", run.errors);
    }
}

#[test]
fn members_come_in_order_whatever_their_sizes_and_the_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut files = |prefix: &str, count: usize, expected: &mut String| -> Vec<(String, Vec<u8>)> {
        let file = |index: usize| {
            let lines =
                [0, 1, 5, 150, 1500][random.usize(..4 + usize::from(index.is_multiple_of(5)))];
            *expected += &format!("{prefix}!/{count}.{index}:{}:last\n", lines + 1);
            (
                format!("{count}.{index}"),
                (format!("filler{:200}\n", "").repeat(lines) + "last\n").into(),
            )
        };
        (0..count).map(file).collect()
    };
    let packed = |name: &str, files: &[(String, Vec<u8>)]| {
        pack(name, &files.iter().map(|(name, bytes)| (&**name, bytes.clone())).collect::<Vec<_>>())
    };
    for outer in ["x.tar", "x.zip"] {
        let mut expected = String::new();
        let mut all = files("x", 40, &mut expected);
        for inner in ["a.tar", "b.zip", "c.tar.gz"] {
            all.push((
                inner.into(),
                packed(inner, &files(&format!("x!/{inner}"), 25, &mut expected)),
            ));
        }
        all.extend(files("x", 3, &mut expected));
        let archive = packed(outer, &all);
        for threads in ["-j1", "-j4"] {
            search(&[threads, "-n", "last"], &archive).prints(&expected);
        }
        let names: String = expected
            .lines()
            .map(|line| line.split(':').next().unwrap().to_owned() + "\n")
            .collect();
        search(&["-l", "filler|last"], &archive).prints(&names);
    }
}

#[test]
fn an_archive_that_lies_too_deep_is_an_error_of_its_own() {
    let wrap = |inner, depth: usize| {
        pack(
            ["x.zip", "x.tar.gz"][depth % 2],
            &[("in", inner), ("log", format!("{depth}\n").into())],
        )
    };
    let run = search(&["-I", r"^\d"], &(1..=9).rev().fold(Vec::new(), wrap));
    assert_eq!((run.status, &*run.out), (2, "8\n7\n6\n5\n4\n3\n2\n1\n"));
    assert!(
        run.errors
            .starts_with(&format!("xgrep: x{}: archives are nested deeper", "!/in".repeat(8)))
    );
}

#[test]
fn filters_apply_to_members_and_do_not_keep_an_archive_shut() {
    let (scratch, text) = (Scratch::new(), || b"x\n".to_vec());
    let jar = pack("x.jar", &[("m.log", text())]);
    let members =
        [(".env", text()), ("logs/a.log", text()), ("b.rs", b"x\nx\n".into()), ("lib/c.jar", jar)];
    for name in ["d/t.tgz", "d/.hidden", "d/ignored"] {
        scratch.write(name, pack("x.tar.gz", &members));
    }
    scratch.write("d/.ignore", "ignored\n*.rs\n");
    scratch.write("d/plain.txt", "x\n");
    let found = |flags: &[&str]| {
        let run = scratch.run(&[&["--archives", "--sort=path", "-l", "x"], flags].concat());
        run.out.replace("d/t.tgz!/", "").lines().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(found(&[]), "d/plain.txt .env logs/a.log b.rs lib/c.jar!/m.log");
    assert_eq!(found(&["-g*.log"]), "logs/a.log lib/c.jar!/m.log");
    assert_eq!(found(&["-glogs/*"]), "logs/a.log");
    assert_eq!(found(&["-trust"]), "b.rs");
    assert_eq!(found(&["-g!lib", "-Trust", "d/t.tgz"]), ".env logs/a.log");
    assert_eq!(found(&["--max-filesize=3", "d/t.tgz"]), ".env logs/a.log");
    assert_eq!(found(&["--include=*.rs", "d/t.tgz", "d/plain.txt"]), "b.rs");
    assert_eq!(found(&["-g!*.tgz"]), "d/plain.txt");
    assert_eq!(found(&["--include=*.rs", "d/ignored", "d/plain.txt"]), "d/ignored!/b.rs");
}

#[test]
fn one_input_that_is_no_archive_has_no_name_before_its_lines() {
    search(&["b"], b"a\nb\n").prints("b\n");
    search(&["-c", "b"], &gzip(b"a\nb\n")).prints("1\n");
}

#[test]
fn a_pipe_gives_each_member_or_line_as_it_comes() {
    let (scratch, archive) = (Scratch::new(), pack("x.tar", &[("a", b"one\n".into())]));
    let mut live = scratch.live(&["--archives", "one"]);
    live.send(&archive[..1024]);
    assert_eq!(live.line().unwrap(), "<stdin>!/a:one");
    live.close().prints("");

    let mut live = scratch.live(&["--archives", "--strip-ansi", "one$"]);
    live.send("\x1b[1mone\x1b[0m\n");
    assert_eq!(live.line().unwrap(), "one");

    let mut live = scratch.live(&["--archives", "-q", "one"]);
    live.send(&archive[..1024]);
    live.exit().prints("");
}

#[test]
fn a_log_saved_another_way_gives_the_same_answers() {
    let log = include_str!("../../samples/access.log").replace("GET", "\x1b[1mGET\x1b[0m é-5");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let saved = [
        log.replace('\n', "\r\n").into_bytes(),
        format!("\u{FEFF}{log}").into_bytes(),
        utf16(&format!("\u{FEFF}{}", log.replace('\n', "\r\n"))),
        utf16(&log),
        log.chars().map(|c| c as u8).collect(),
    ];
    for flags in [
        &["--top=9", r"took {800..} ms$|{5..5}|^{2026-03-15..}"][..],
        &["--top=9", "-r$1", r"from (.*)", "--and", "{10:00..10:15} & ~{10.0.0.0/8}"],
        &["--top=9", "-v", "GET"],
        &["--strip-ansi", "-Ic", "Z GET"],
    ] {
        let clean = search(flags, log.as_bytes());
        assert!(clean.status == 0 && clean.errors.is_empty());
        for bytes in &saved {
            for input in [
                bytes.clone(),
                pack("x.tar.gz", &[("log", bytes.clone())]),
                pack("x.zip", &[("log", gzip(bytes))]),
            ] {
                search(flags, &input).prints(&clean.out);
            }
        }
    }
}
