//! The files that are searched. They are written once, under `target/tmp`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::net::Ipv4Addr;
use std::path::Path;

use fastrand::Rng;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::texts::{Language, lines, uuid};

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
    write_lists(directory, &english)?;
    write_requests(directory, &english)?;
    write("events.jsonl", 9, 200 * MB, &|rng, line| event(&english, rng, line))?;
    let chinese = Language::chinese();
    write("chinese.txt", 5, 200 * MB, &|rng, line| chinese.prose_line(rng, line))?;
    write("code.c", 6, 100 * MB, &|rng, line| match rng.usize(..20_000) {
        0 => {
            *line +=
                &format!("{}_KEY = \"{:032x}\";", vendor(&english, rng.usize(..60)), rng.u128(..))
        }
        _ => english.code_line(rng, line),
    })?;
    let mut one_line = String::new();
    lines(1, 100 * MB, log_line, |line| one_line += &line.replace('\n', " "));
    fs::write(directory.join("one-line.txt"), one_line + "\n")?;
    let mut rng = Rng::with_seed(4);
    for file in 0..40_000 {
        let name = format!("tree/{}/{}/{file}.c", file / 400, file / 16);
        let size = (500.0 * 100_f64.powf(rng.f64())) as usize;
        write(&name, file, size, &|rng, line| english.code_line(rng, line))?;
    }
    for file in 0..10_000 {
        let name = format!("sources/{}/{file}.c", file / 50);
        write(&name, file, 20_000, &|rng, text| function(&english, rng, text))?;
    }
    Ok(())
}

/// A function of C after its comment. Unlike the lines of `tree`, its brackets and comments are closed.
fn function(english: &Language, rng: &mut Rng, text: &mut String) {
    let word = |rng: &mut Rng| &english.words[rng.usize(..3000)];
    *text += "/* ";
    english.prose_line(rng, text);
    *text +=
        &format!(" */\nstatic int {}_{}(struct {} *it)\n{{\n", word(rng), word(rng), word(rng));
    for _ in 0..rng.usize(2..30) {
        let [a, b, c] = [(); 3].map(|()| word(rng));
        *text += &match rng.usize(..4000) {
            0 => format!("\t{a} = malloc(sizeof(struct {b}));\n"),
            1 => format!("\t{a} = malloc({b} * {c}); /* TODO */\n"),
            2..400 => format!("\tlog(\"{a} {b}: %d\\n\", {c});\n"),
            400..1200 => format!("\tif (it->{a} < {b}) {{\n\t\treturn {c};\n\t}}\n"),
            _ => format!("\t{a}_{b}({c}, 0x{:x});\n", rng.u16(..)),
        };
    }
    *text += "}\n";
}

/// A day of requests in the combined format of nginx, in order, and a list of networks.
fn write_requests(directory: &Path, english: &Language) -> io::Result<()> {
    const REQUESTS: usize = 1_600_000;
    let (mut rng, mut log) =
        (Rng::with_seed(8), BufWriter::new(File::create(directory.join("access.log"))?));
    for second in (0..REQUESTS).map(|request| request * 86_400 / REQUESTS) {
        let (client, page) =
            (Ipv4Addr::from(rng.u32(1 << 24..)), &english.words[rng.usize(..5000)]);
        let (hour, minute, second) = (second / 3600, second / 60 % 60, second % 60);
        let (status, bytes) = (if rng.u8(..25) == 0 { 503 } else { 200 }, rng.u32(..90_000));
        writeln!(
            log,
            "{client} - - [02/May/2026:{hour:02}:{minute:02}:{second:02} +0000] \"GET /{page} HTTP/1.1\" {status} \
             {bytes} \"https://shop.example/\" \"Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0\""
        )?;
    }
    log.flush()?;
    let block = |_| format!("{}/24\n", Ipv4Addr::from(rng.u32(1 << 24..) & !0xFF));
    fs::write(directory.join("blocks.txt"), (0..20_000).map(block).collect::<String>())
}

/// A service's record of one request, as JSON.
fn event(english: &Language, rng: &mut Rng, line: &mut String) {
    let (level, status) = match rng.u8(..100) {
        0..3 => ("error", 500),
        3..5 => ("error", 403),
        5..12 => ("warn", 404),
        _ => ("info", 200),
    };
    let (time, id, page) = (1_777_680_000 + rng.u32(..86_400), uuid(rng), rng.usize(..5000));
    let (page, client, ms) = (&english.words[page], Ipv4Addr::from(rng.u32(..)), rng.u16(..1000));
    *line += &format!(r#"{{"time":{time},"level":"{level}","id":"{id}","#);
    *line += &format!(r#""req":{{"method":"GET","path":"/{page}","client":"{client}"}},"#);
    let mut message = String::new();
    english.prose_line(rng, &mut message);
    let message = serde_json::Value::from(message);
    *line += &format!(r#""res":{{"status":{status},"ms":{ms}}},"msg":{message}}}"#);
}

fn vendor(english: &Language, number: usize) -> &str {
    &english.words[20_000 + number]
}

/// Block lists of which the log has a few entries, and rules of the shapes that scanners for leaked
/// keys use: with short and optional literals, and alternatives.
fn write_lists(directory: &Path, english: &Language) -> io::Result<()> {
    let mut rng = Rng::with_seed(7);
    let address = |_| format!("{}.{}.{}.{}\n", rng.u8(1..), rng.u8(..), rng.u8(..), rng.u8(..));
    fs::write(directory.join("addresses.txt"), (0..200_000).map(address).collect::<String>())?;

    let log = fs::read_to_string(directory.join("tenth.log"))?;
    let seen = log.lines().filter_map(|line| Some(line.split_once("trace=")?.1.to_owned()));
    let ids = seen.take(1000).chain((1000..1_000_000).map(|_| uuid(&mut rng)));
    fs::write(directory.join("ids.txt"), ids.map(|id| id + "\n").collect::<String>())?;

    let mut rules = String::new();
    for number in 0..60 {
        let (name, other) = (vendor(english, number), vendor(english, number + 60));
        rules += &format!(
            r#"(?i)[\w.-]{{0,30}}?(?:{name}|{other}[_-]?api)[\w .-]{{0,20}}(?:=|:|=>)[\s"']{{0,5}}[a-z0-9]{{32}}"#
        );
        let short = &other[..2 + number % 3];
        rules +=
            &format!("\n\\b{short}(?:_live|_test)?[_.-][A-Za-z0-9]{{{}}}\\b\n", 24 + number % 20);
    }
    fs::write(directory.join("rules.txt"), rules)
}
