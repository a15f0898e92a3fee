//! Options from one byte of the fuzzer's input.

use xgrep_syntax::{Boundary, Case, Crlf, Options};

pub(crate) fn from_byte(byte: u8) -> Options {
    let pair = |shift: u8| usize::from(byte >> shift & 3);
    let mut options = Options::default();
    options.case = [Case::Sensitive, Case::Sensitive, Case::Insensitive, Case::Smart][pair(0)];
    options.boundary = [Boundary::None, Boundary::None, Boundary::Word, Boundary::Line][pair(2)];
    options.crlf = [Crlf::Auto, Crlf::Auto, Crlf::On, Crlf::Off][pair(4)];
    options.one_term = byte & 0x40 != 0;
    options.unicode = byte & 0x80 == 0;
    options
}
