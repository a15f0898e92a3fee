//! Prints what is found in the files whose paths are on standard input, for `oracle/compare.py`.
//!
//! `dump LANGUAGE` prints a line of JSON for each file. `dump LANGUAGE --time` prints the speed instead.

use std::error::Error;
use std::hint::black_box;
use std::io::{BufWriter, Write, stdin, stdout};
use std::time::Instant;

use xgrep_code::{Kind, Language};

const LANGUAGES: [(&str, Language); 13] = [
    ("c", Language::C),
    ("cpp", Language::Cpp),
    ("csharp", Language::CSharp),
    ("go", Language::Go),
    ("java", Language::Java),
    ("javascript", Language::JavaScript),
    ("typescript", Language::TypeScript),
    ("tsx", Language::Tsx),
    ("php", Language::Php),
    ("python", Language::Python),
    ("ruby", Language::Ruby),
    ("rust", Language::Rust),
    ("shell", Language::Shell),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments.next().unwrap_or_default();
    let known = LANGUAGES.iter().find(|(known, _)| *known == name);
    let &(_, language) = known.ok_or("usage: dump LANGUAGE [--time] < PATHS")?;
    let paths: Vec<String> = stdin().lines().collect::<Result<_, _>>()?;
    if arguments.next().is_some_and(|flag| flag == "--time") {
        time(language, &paths)
    } else {
        dump(language, &paths)
    }
}

fn dump(language: Language, paths: &[String]) -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(stdout().lock());
    for path in paths {
        let text = std::fs::read(path)?;
        let regions = language.regions(&text);
        let of_kind = |kind| -> Vec<_> {
            let regions = regions.iter().filter(|region| region.kind == kind);
            regions.map(|region| [region.range.start, region.range.end]).collect()
        };
        let (comments, strings) = (of_kind(Kind::Comment), of_kind(Kind::String));
        let functions: Vec<_> =
            language.functions(&text).iter().map(|lines| [lines.start, lines.end]).collect();
        writeln!(
            out,
            r#"{{"comments":{comments:?},"strings":{strings:?},"functions":{functions:?}}}"#
        )?;
    }
    Ok(out.flush()?)
}

fn time(language: Language, paths: &[String]) -> Result<(), Box<dyn Error>> {
    let texts: Vec<Vec<u8>> = paths.iter().map(std::fs::read).collect::<Result<_, _>>()?;
    let megabytes = texts.iter().map(Vec::len).sum::<usize>() as f64 / 1e6;
    let best_of_five = |find: &dyn Fn(&[u8]) -> usize| {
        let speeds = (0..5).map(|_| {
            let start = Instant::now();
            black_box(texts.iter().map(|text| find(text)).sum::<usize>());
            megabytes / start.elapsed().as_secs_f64()
        });
        speeds.fold(0.0, f64::max)
    };
    let regions = best_of_five(&|text| language.regions(text).len());
    let functions = best_of_five(&|text| language.functions(text).len());
    println!("{megabytes:.0} MB: regions {regions:.0} MB/s, functions {functions:.0} MB/s");
    Ok(())
}
