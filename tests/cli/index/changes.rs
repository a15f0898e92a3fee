//! Random files, and random changes to a tree of them.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::Site;
use crate::harness::XGREP_INDEX;

/// What files are made of, and patterns too. Each is in few files, so that an index has some to rule out.
#[rustfmt::skip]
pub(super) const WORDS: &[&str] = &[
    "alpha", "Alpha", "ALPHA", "bravo", "charlie", "delta_force", "echo42", "foxtrot", "kelvin", "\u{212A}elvin",
    "mass", "ma\u{17F}\u{17F}", "straße", "привет", "ПРИВЕТ", "объект", "漢字仮名", "caf\u{E9}", "cafe\u{301}", "\u{FFFD}dash",
    "alpha & bravo", "mass & ~echo42", "kelvin&charlie", "10.1.2.3", " Chrome/120.0.0.0", "2026-03-14", "// foxtrot",
];

#[rustfmt::skip]
const LINES: &[&str] = &[
    "", "", r#"{"level":"error","msg":"alpha"}"#, r#"{"level":"\u0065rror"}"#, r#"{"log":"{\"level\":\"error\"}"}"#,
    "level=info msg=bravo", "2026-03-14 09:00:00 start", "Mar 14 09:00:00 host app: up", "al\x1b[31mpha\x1b[0m", "bra\x0fvo",
    "int f(void)\n{\n\talpha();\n\tbravo();\n}", "def g():\n    return 'charlie'",
];

#[rustfmt::skip]
const FILE_NAMES: &[&str] = &[
    "a.c", "b.c", "c.py", "d.txt", "e.txt", "f.log", "g.rs", "h", "i", ".hidden", "j.log.gz", "k.tar", "l.zip", "m n.md", "é.txt",
];
const DIRECTORY_NAMES: &[&str] = &["src", "lib", "doc", "build", ".dot", "x y"];
const IGNORE_FILES: &[&str] =
    &[".gitignore", ".gitignore", ".ignore", ".rgignore", ".xgrepignore", ".git/info/exclude"];
const RULES: &[&str] =
    &["*.log", "build/", "lib", "!*.c", "!.hidden", "*.txt", ".*", "/src/*", "[z-a]", "{a"];

pub(super) fn pick<T: Copy>(random: &mut Rng, all: &[T]) -> T {
    all[random.usize(..all.len())]
}

fn text(random: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(..5) {
        let words = Vec::from_iter((0..random.usize(1..3)).map(|_| pick(random, WORDS)));
        text += &if random.u8(..4) == 0 { pick(random, LINES).into() } else { words.join(" ") };
        text += pick(random, &["\n", "\n", "\n", "\r\n"]);
    }
    text.truncate(text.len() - usize::from(text.ends_with('\n') && random.u8(..6) == 0));
    text
}

/// Text with a word at about the place where a large file is cut into documents, and where its head ends.
fn long_text(random: &mut Rng) -> Vec<u8> {
    let line = pick(random, &["0123456789 0123456\n", "0123456789 0123456 "]);
    let filler = |random: &mut Rng| line.bytes().cycle().take((64 << 10) - random.usize(..40));
    let (first, middle, last) = (text(random), text(random), text(random));
    first
        .bytes()
        .chain(filler(random))
        .chain(middle.bytes())
        .chain(filler(random))
        .chain(last.bytes())
        .collect()
}

fn contents(random: &mut Rng) -> Vec<u8> {
    let (text, more) = (text(random), text(random));
    let wide = || text.encode_utf16().flat_map(u16::to_le_bytes);
    match random.u8(..40) {
        0 => [0xFF, 0xFE].into_iter().chain(wide()).collect(),
        1 => wide().collect(),
        2 => format!("\u{FEFF}{text}").into(),
        3 => text.chars().map(|c| u8::try_from(c).unwrap_or(0xFF)).collect(),
        4 => format!("\x7FELF\x02\x01{text}\0{more}").into(),
        5 => format!("{text}\0\0\0{more}").into(),
        6 => [&b"\x01\x02"[..], &long_text(random), b"\0", more.as_bytes()].concat(),
        7 | 8 => long_text(random),
        9 => format!("#!/usr/bin/python3\n{text}").into(),
        10 => {
            let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
            packer.write_all(text.as_bytes()).and_then(|()| packer.finish()).unwrap()
        }
        11 => {
            let (mut archive, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
            header.set_size(text.len() as u64);
            archive.append_data(&mut header, "member.txt", text.as_bytes()).unwrap();
            archive.into_inner().unwrap()
        }
        _ => text.into(),
    }
}

/// Changes the tree of a site.
pub(super) struct Changer<'a> {
    pub(super) site: &'a Site,
    pub(super) random: Rng,
    /// Hard links are then made only where a watcher can see them.
    pub(super) is_watched: bool,
    pub(super) commits: usize,
}

type Change = fn(&mut Changer) -> io::Result<()>;

/// Each with its weight.
const CHANGES: &[(&str, u8, Change)] = &[
    ("write", 12, |it| fs::write(it.new_path(FILE_NAMES), contents(&mut it.random))),
    ("append", 6, |it| {
        File::options().append(true).open(it.file())?.write_all(text(&mut it.random).as_bytes())
    }),
    ("edit that keeps size and time", 8, |it| {
        let file = it.file();
        it.edit_in_place(&file)
    }),
    ("save by rename", 6, |it| {
        let (file, draft) = (it.file(), it.directory().join("draft~"));
        fs::write(&draft, contents(&mut it.random))?;
        fs::rename(draft, file)
    }),
    ("rename a file", 3, |it| fs::rename(it.file(), it.new_path(FILE_NAMES))),
    ("remove a file", 3, |it| fs::remove_file(it.file())),
    ("make a directory", 3, |it| {
        let directory = it.new_path(DIRECTORY_NAMES);
        fs::create_dir(&directory)?;
        fs::write(directory.join("a.c"), contents(&mut it.random))
    }),
    ("rename a directory", 3, |it| fs::rename(it.subdirectory()?, it.new_path(DIRECTORY_NAMES))),
    ("swap two directories", 1, |it| {
        let (one, other, aside) = (it.subdirectory()?, it.subdirectory()?, it.outside("aside"));
        let _ = fs::remove_dir_all(&aside);
        fs::rename(&one, &aside)?;
        let _ = fs::rename(&other, one);
        fs::rename(aside, other)
    }),
    ("make a directory anew", 1, |it| {
        let directory = it.subdirectory()?;
        fs::remove_dir_all(&directory)?;
        fs::create_dir(&directory)?;
        fs::write(directory.join("b.c"), contents(&mut it.random))
    }),
    ("edit through a hard link", 3, |it| {
        let link = match it.random.u8(..3) {
            _ if it.is_watched => it.site.path(pick(&mut it.random, &["link1", "link2"])),
            0 => it.outside("link"),
            _ => it.new_path(FILE_NAMES),
        };
        let _ = fs::remove_file(&link);
        fs::hard_link(it.file(), &link)?;
        it.edit_in_place(&link)?;
        if it.random.bool() { fs::remove_file(link) } else { Ok(()) }
    }),
    ("chmod a file", 2, |it| {
        fs::set_permissions(
            it.file(),
            Permissions::from_mode(pick(&mut it.random, &[0o200, 0o644, 0o755])),
        )
    }),
    ("chmod a directory", 1, |it| {
        let mode = pick(&mut it.random, &[0o300, 0o600, 0o755, 0o755, 0o755]);
        fs::set_permissions(it.subdirectory()?, Permissions::from_mode(mode))
    }),
    ("new ignore rules", 3, |it| {
        let rules = Vec::from_iter((0..it.random.usize(..3)).map(|_| pick(&mut it.random, RULES)));
        let path =
            if it.random.u8(..8) == 0 { it.outside(".ignore") } else { it.new_path(IGNORE_FILES) };
        fs::create_dir_all(path.parent().unwrap())?;
        fs::write(path, rules.join("\n"))
    }),
    ("make a symbolic link", 1, |it| {
        let targets = [it.file(), it.directory(), it.outside("shared"), it.outside("shared/s.txt")];
        let link = it.new_path(&["soft", "soft.c", ".ignore"]);
        let _ = fs::remove_file(&link);
        symlink(&targets[it.random.usize(..4)], link)
    }),
    ("write behind a symbolic link", 1, |it| {
        fs::create_dir_all(it.outside("shared"))?;
        fs::write(it.outside("shared/s.txt"), text(&mut it.random) + pick(&mut it.random, RULES))
    }),
    ("git checkout", 1, |it| {
        it.commit();
        let commit = format!("c{}", it.random.usize(..it.commits));
        it.git(&["checkout", "-qf", &commit]);
        Ok(())
    }),
    ("build", 6, |it| {
        it.site.build();
        Ok(())
    }),
    ("edit in the same tick as a build", 2, |it| {
        let (file, mut command) = (it.file(), it.site.command(XGREP_INDEX));
        let mut build = command.arg("build").stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        for _ in 0..it.random.usize(..400) {
            let _ = it.edit_in_place(&file);
        }
        assert!(build.wait()?.success());
        it.edit_in_place(&file)
    }),
];

impl Changer<'_> {
    pub(super) fn plant(&mut self) {
        for directory in ["src/lib", "doc"] {
            fs::create_dir_all(self.site.path(directory)).unwrap();
        }
        for _ in 0..30 {
            fs::write(self.new_path(FILE_NAMES), contents(&mut self.random)).unwrap();
        }
        self.git(&["init", "-q"]);
        self.commit();
    }

    /// Makes one change, and returns its name. One that the tree's state rules out does not count.
    pub(super) fn change(&mut self) -> &'static str {
        loop {
            let (name, weight, change) = pick(&mut self.random, CHANGES);
            if self.random.u8(..12) < weight && change(self).is_ok() {
                return name;
            }
        }
    }

    /// Gives back the permissions, so that the tree can be removed.
    pub(super) fn unlock(&self) {
        self.site.run("chmod", &["-R", "u+rwX", ".."]);
    }

    /// Replaces some bytes by a word, and sets the time of modification back.
    fn edit_in_place(&mut self, path: &Path) -> io::Result<()> {
        let (file, word) = (File::options().write(true).open(path)?, pick(&mut self.random, WORDS));
        let about = file.metadata()?;
        let room = about.len().checked_sub(word.len() as u64).ok_or(io::ErrorKind::InvalidInput)?;
        file.write_all_at(word.as_bytes(), self.random.u64(..=room))?;
        file.set_modified(about.modified()?)
    }

    fn commit(&mut self) {
        self.git(&["add", "-A", "--ignore-errors"]);
        self.git(&["commit", "-q", "--allow-empty", "-m", "state"]);
        self.git(&["tag", &format!("c{}", self.commits)]);
        self.commits += 1;
    }

    /// It may fail on a file that it cannot read, which is as good a change as any.
    fn git(&self, arguments: &[&str]) {
        let settings =
            ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "gc.auto=0"];
        self.site.run("git", &[&settings, arguments].concat());
    }

    fn outside(&self, name: &str) -> PathBuf {
        self.site.scratch.path().join(name)
    }

    fn new_path(&mut self, names: &[&str]) -> PathBuf {
        self.directory().join(pick(&mut self.random, names))
    }

    /// The files or the directories of the tree, in an order that does not depend on the system.
    fn all(&self, directories: bool) -> Vec<PathBuf> {
        let (mut all, mut pending) = (Vec::new(), vec![self.site.path("")]);
        while let Some(directory) = pending.pop() {
            for entry in directory.read_dir().into_iter().flatten().flatten() {
                let Ok(kind) = entry.file_type() else { continue };
                if entry.file_name() != ".git" && !kind.is_symlink() {
                    pending.extend(kind.is_dir().then(|| entry.path()));
                    all.extend((kind.is_dir() == directories).then(|| entry.path()));
                }
            }
        }
        all.sort();
        all
    }

    fn file(&mut self) -> PathBuf {
        let files = self.all(false);
        self.random.choice(files).unwrap_or_else(|| self.site.path("a.c"))
    }

    pub(super) fn directory(&mut self) -> PathBuf {
        let mut directories = self.all(true);
        directories.push(self.site.path(""));
        self.random.choice(directories).unwrap()
    }

    fn subdirectory(&mut self) -> io::Result<PathBuf> {
        let directories = self.all(true);
        self.random.choice(directories).ok_or(io::ErrorKind::NotFound.into())
    }
}
