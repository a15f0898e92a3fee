//! An index that is damaged gives no wrong answer, `status` tells, and `build` mends it.

use std::fs;

use fastrand::Rng;

use super::Site;
use super::commands::assert_reports;

const FOUND: &str = "d3/deep/needle.c:needle\n";

#[test]
fn a_wrong_bit_or_a_cut_anywhere_is_noticed() {
    let (site, mut random) = (Site::with_files(30), Rng::with_seed(1));
    site.build();
    for path in site.index_files() {
        let sound = fs::read(&path).unwrap();
        for round in 0..60 {
            let (mut bytes, at) =
                (sound.clone(), random.usize(..if round < 15 { 32 } else { sound.len() }));
            match round % 5 {
                0 => bytes.truncate(at),
                1 => bytes.insert(at, random.u8(..)),
                _ => bytes[at] ^= 1 << random.u8(..8),
            }
            fs::write(&path, bytes).unwrap();
            site.run(crate::harness::XGREP, &["needle"]).prints(FOUND);
            assert_reports(&site.index(&["status"]), 1, &["passed over", "replaces it"]);
        }
        fs::write(&path, sound).unwrap();
    }
    assert_eq!(site.index(&["status"]).status, 0);
}

#[test]
fn status_says_what_is_wrong_and_a_build_mends_it() {
    type Damage = fn(&mut Vec<u8>);
    let damages: [(usize, Damage, &str); 7] = [
        (0, |bytes| bytes[8] = 9, "another format, version 9"),
        (0, |bytes| bytes[0] = b'y', "damaged"),
        (0, |bytes| bytes[40] ^= 1, "damaged"),
        (0, |bytes| bytes.clear(), "cut short"),
        (0, |bytes| bytes.push(0), "damaged"),
        (1, |bytes| bytes[10] ^= 1, "damaged"),
        (1, |bytes| _ = bytes.pop(), "cut short"),
    ];
    let site = Site::with_files(30);
    site.build();
    for (file, damage, reason) in damages {
        let path = &site.index_files()[file];
        let mut bytes = fs::read(path).unwrap();
        damage(&mut bytes);
        fs::write(path, bytes).unwrap();
        assert_reports(&site.index(&["status"]), 1, &[reason]);
        site.search(&["needle"]).prints(FOUND);
        assert!(site.build() > 0);
        assert_reports(&site.index(&["status"]), 0, &["up to date"]);
        assert_eq!(site.bytes_read(&["needle", "."]), "needle\n".len());
    }
}

#[test]
fn a_part_that_is_missing_or_no_file_is_passed_over() {
    let site = Site::with_files(30);
    for (file, program) in [(1, "true"), (1, "mkfifo"), (0, "mkfifo"), (1, "mkdir"), (0, "mkdir")] {
        site.build();
        let path = &site.index_files()[file];
        fs::remove_file(path).unwrap();
        site.run("sh", &["-c", "umask 77; $0 \"$1\"", program, path.to_str().unwrap()]);
        site.search(&["needle"]).prints(FOUND);
        assert_reports(&site.index(&["status"]), 1, &["damaged"]);
    }
    assert_eq!(site.build(), 31);
}

#[test]
fn the_index_of_another_tree_cannot_stand_in() {
    let (site, other) = (Site::with_files(30), Site::with_files(30));
    other.write("d3/deep/needle.c", "thread\n");
    for site in [&site, &other] {
        site.build();
    }
    for path in other.index_files() {
        fs::copy(&path, site.folder().join(path.file_name().unwrap())).unwrap();
    }
    site.search(&["needle"]).prints(FOUND);
    assert_eq!(site.index(&["status"]).status, 1);
}
