//! The files that are searched. They are written once, under `target/tmp`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::texts::{Language, lines};

const MB: usize = 1_000_000;

pub(crate) fn build(directory: &Path) -> io::Result<()> {
    let (english, russian) = (Language::english(), Language::russian());
    let write = |name: &str, seed, size, fill: &dyn Fn(&mut Rng, &mut String)| {
        let mut text = String::new();
        lines(seed, size, fill, |line| text += line);
        let path = directory.join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(path, text)
    };
    let log_line = |rng: &mut Rng, line: &mut String| english.log_line(rng, line);
    for (name, size) in [("app.log", 400 * MB), ("tenth.log", 40 * MB), ("small.log", 10_000)] {
        write(name, 1, size, &log_line)?;
    }
    let archive = BufWriter::new(File::create(directory.join("app.log.gz"))?);
    let mut archive = GzEncoder::new(archive, Compression::default());
    io::copy(&mut File::open(directory.join("app.log"))?, &mut archive)?;
    archive.finish()?.flush()?;

    write("english.txt", 2, 200 * MB, &|rng, line| english.prose_line(rng, line))?;
    write("russian.txt", 3, 200 * MB, &|rng, line| russian.prose_line(rng, line))?;
    for megabytes in [2, 20] {
        let capitals = "A".repeat(megabytes * MB);
        fs::write(directory.join(format!("line-{megabytes}.txt")), capitals + "\n")?;
    }
    for count in [3000, 10_000, 100_000] {
        let rare = english.words.iter().rev().filter(|word| word.len() >= 7).take(count);
        let list: String = rare.flat_map(|word| [word, "\n"]).collect();
        fs::write(directory.join(format!("words-{count}.txt")), list)?;
    }
    let mut rng = Rng::with_seed(4);
    for file in 0..40_000 {
        let name = format!("tree/{}/{}/{file}.c", file / 400, file / 16);
        let size = (500.0 * 100_f64.powf(rng.f64())) as usize;
        write(&name, file, size, &|rng, line| english.code_line(rng, line))?;
    }
    Ok(())
}
