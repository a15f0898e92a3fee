//! Archives that are sound, though no archiver's usual output, and damage that looks like data.

use crate::archives::{ARCHIVES, errors};
use crate::harness::Scratch;
use crate::members::{gzip, pack, search};

/// A zip that is written by hand, since the `zip` crate refuses to write these.
#[derive(Default)]
struct RawZip {
    bytes: Vec<u8>,
    directory: Vec<u8>,
    count: u16,
}

const REGULAR: u32 = 0o100_644;

impl RawZip {
    fn add(&mut self, name: &str, mode: u32, method: u16, data: &[u8], text: &[u8]) -> &mut RawZip {
        let mut crc = flate2::Crc::new();
        crc.update(text);
        let shared = [
            &[20, 0, 0, 0][..],
            &method.to_le_bytes(),
            &[0, 0, 0x21, 0],
            &[crc.sum(), data.len() as u32, text.len() as u32].map(u32::to_le_bytes).concat(),
            &(name.len() as u32).to_le_bytes(),
        ]
        .concat();
        let place = [mode << 16, self.bytes.len() as u32].map(u32::to_le_bytes).concat();
        let record = [b"PK\x01\x02\x14\x03", &shared[..], &[0; 6], &place, name.as_bytes()];
        self.directory.extend(record.concat());
        self.bytes.extend([b"PK\x03\x04", &shared[..], name.as_bytes(), data].concat());
        self.count = self.count.wrapping_add(1);
        self
    }

    fn store(&mut self, name: &str, text: &str) -> &mut RawZip {
        self.add(name, REGULAR, 0, text.as_bytes(), text.as_bytes())
    }

    /// Writes the directory. More members may follow it.
    fn end(&mut self) -> Vec<u8> {
        let counts = [self.count; 2].map(u16::to_le_bytes).concat();
        let place = [self.directory.len(), self.bytes.len()].map(|it| (it as u32).to_le_bytes());
        let end = [&self.directory[..], b"PK\x05\x06\0\0\0\0", &counts, &place.concat(), &[0; 2]];
        self.bytes.extend(end.concat());
        self.bytes.clone()
    }
}

fn zip_of(name: &str) -> Vec<u8> {
    RawZip::default().store(name, &format!("hit {name}\n")).end()
}

const SCRIPT: &[u8] = b"#!/bin/sh\nexec java -jar \"$0\"\n";

#[test]
fn members_after_a_central_directory_are_searched() {
    let mut appended = RawZip::default();
    appended.store("a", "hit a\n").end();
    search(&["hit"], &appended.store("b", "hit b\n").end()).prints("x!/a:hit a\nx!/b:hit b\n");
    for second in ["b", "longer"] {
        let joined = [zip_of("a"), zip_of(second)].concat();
        search(&["hit"], &joined).prints(&format!("x!/a:hit a\nx!/{second}:hit {second}\n"));
    }
}

#[test]
fn a_count_of_members_that_has_wrapped_loses_none() {
    let mut zip = RawZip::default();
    for number in 0..65_540 {
        zip.store(&number.to_string(), "");
    }
    assert_eq!(search(&["--files"], &zip.end()).out.lines().count(), 65_540);
}

#[test]
fn a_zip_may_begin_with_the_mark_of_a_split_that_was_not_needed() {
    for mark in [b"PK00", b"PK\x07\x08"] {
        search(&["hit"], &[&mark[..], &zip_of("a")].concat()).prints("x!/a:hit a\n");
    }
}

#[test]
fn a_jar_with_a_launch_script_is_opened_wherever_it_is() {
    let jar = RawZip::default().store("a", "hit 1\n").store("a", "hit 2\n").end();
    let (scratch, jar) = (Scratch::new(), [SCRIPT, &jar].concat());
    scratch.write("run.jar", &jar);
    scratch.run(&["--archives", "hit", "run.jar"]).prints("run.jar!/a:hit 1\nrun.jar!/a:hit 2\n");
    scratch.filter(&["--archives", "-I", "hit"], &jar).prints("hit 1\nhit 2\n");
    let tar = pack("x.tar", &[("run.jar", jar), ("text.jar", b"#!/hit\n".into())]);
    search(&["hit"], &tar).prints("x!/run.jar!/a:hit 1\nx!/run.jar!/a:hit 2\nx!/text.jar:#!/hit\n");
}

#[test]
fn every_layer_of_compression_is_taken_off() {
    for (_, _, inner) in ARCHIVES.into_iter().filter(|it| it.1 != "brotli") {
        Scratch::new().filter(&["-z", "ERROR"], gzip(inner)).prints(&errors());
    }
    let tar = pack("x.tar.gz.gz", &[("m.gz.gz", gzip(&gzip(b"hit\n")))]);
    search(&["hit"], &tar).prints("x!/m.gz.gz:hit\n");
}

#[test]
fn globs_take_a_backslash_in_a_name_for_a_slash() {
    let zip = RawZip::default().store(r"app\conf\web.xml", "hit\n").store("b", "hit\n").end();
    for glob in ["web.xml", "app/conf/*", "**/conf/*"] {
        search(&["-l", "-g", glob, "hit"], &zip).prints("x!/app\\conf\\web.xml\n");
    }
    search(&["-l", "-g", "!conf", "hit"], &zip).prints("x!/b\n");
}

#[test]
fn a_link_in_a_zip_is_the_same_in_a_file_and_on_a_pipe() {
    let zip = RawZip::default().add("link", 0o120_777, 0, b"target", b"target").end();
    search(&["target"], &zip).prints("x!/link:target\n");
}

#[test]
fn a_tar_may_have_a_label_or_a_wrong_suffix() {
    let mut label = tar::Header::new_old();
    label.as_old_mut().name[..5].copy_from_slice(b"label");
    label.as_old_mut().linkflag = *b"V";
    label.as_old_mut().size = [0; 12];
    label.set_cksum();
    let (scratch, tar) = (Scratch::new(), pack("x.tar", &[("a", b"hit\n".into())]));
    search(&["hit"], &[label.as_bytes(), &tar[..]].concat()).prints("x!/a:hit\n");
    for name in ["x.tar.gz", "x.tgz", "x.tar.br", "x.tar.lzma"] {
        scratch.write(name, &tar);
        scratch.run(&["--archives", "hit", name]).prints(&format!("{name}!/a:hit\n"));
    }
}

#[test]
fn other_bytes_after_a_whole_stream_do_not_cost_its_last_line() {
    let run = search(&["last"], &[gzip(b"first\nlast"), b"other bytes".into()].concat());
    assert_eq!((run.status, &*run.out), (2, "last\n"));
    assert!(run.errors.contains("other bytes follow its end"), "{run:?}");
}

#[test]
fn a_flipped_bit_is_damage_even_if_it_makes_the_text_look_binary() {
    let (_, _, bzip2) = ARCHIVES.into_iter().find(|it| it.1 == "bzip2").unwrap();
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(8));
    let text = scratch.filter(&["-z", ""], bzip2).out;
    for _ in 0..12 {
        let mut flipped = bzip2.to_vec();
        flipped[random.usize(14..bzip2.len() - 12)] ^= 1 << random.u8(..8);
        let member = RawZip::default().add("a", REGULAR, 12, &flipped, text.as_bytes()).end();
        for (name, bytes) in [("file/a.bz2", flipped), ("member/a.zip", member)] {
            scratch.write(name, bytes);
            let directory = name.split('/').next().unwrap();
            let run = scratch.run(&["--archives", "absent", directory]);
            assert!(run.status == 2 && run.errors.contains("damaged"), "{name}: {run:?}");
        }
    }
}
