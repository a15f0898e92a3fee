//! Tests of the search and the output together, through the library.

mod across_lines;
mod blocks;
mod changing;
mod code;
mod dots;
mod driver;
mod independence;
mod naive;
#[cfg(target_os = "linux")]
mod stopping;

use std::io::Write;
use std::path::Path;

use xgrep_engine::lines::{Program, Tuning};
use xgrep_searcher::{Config, Inputs, Sink};
use xgrep_syntax::Sources;

fn compile(pattern: &str, tuning: Tuning) -> Program {
    Program::new(xgrep_syntax::parse(&Sources::one(pattern), &Default::default()).unwrap(), tuning)
}

fn compile_across_lines(pattern: &str) -> Result<Program, xgrep_syntax::Error> {
    let mut options = xgrep_syntax::Options::default();
    options.multiline = true;
    Ok(Program::new(xgrep_syntax::parse(&Sources::one(pattern), &options)?, Tuning::default()))
}

/// A compressed input is a stream, which is cut into blocks in another way than a file.
fn save(path: &Path, text: &[u8], compressed: bool) {
    let mut file = std::fs::File::create(path).unwrap();
    if compressed {
        flate2::write::GzEncoder::new(file, flate2::Compression::fast()).write_all(text).unwrap();
    } else {
        file.write_all(text).unwrap();
    }
}

fn output(program: &Program, path: &Path, config: &Config, sink: &impl Sink) -> String {
    let (inputs, mut out) = (Inputs { paths: vec![path.into()], ..Inputs::default() }, Vec::new());
    xgrep_searcher::search(program, &inputs, config, sink, &mut out, &|it| panic!("{it:?}"))
        .unwrap();
    String::from_utf8_lossy(&out).into_owned()
}
