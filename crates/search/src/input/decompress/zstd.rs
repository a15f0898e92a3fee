//! Zstandard (RFC 8878), by libzstd.

use std::io;

use zstd_safe::zstd_sys::ZSTD_ErrorCode as Code;
use zstd_safe::{DCtx, InBuffer, OutBuffer};

use super::Format;
use super::codec::{Codec, Following, Step, other_bytes_follow, out_of_memory};

#[derive(Default)]
pub(super) struct Zstd {
    context: Option<DCtx<'static>>,
}

impl Codec for Zstd {
    /// A call that fails does not say what it wrote before. So each call either decodes a block,
    /// with no room for output, or hands that block over, with no input.
    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        self.context = self.context.take().or_else(DCtx::try_create);
        let Some(context) = &mut self.context else {
            return Step::failed(out_of_memory("zstd"));
        };
        let mut call = |input: &[u8], output: &mut [u8]| {
            let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(output));
            let wanted = context.decompress_stream(&mut output, &mut input);
            let ended = wanted.map(|wanted| wanted == 0).map_err(explain);
            Step { consumed: input.pos(), produced: output.pos(), ended }
        };
        let step = call(&[], output);
        if step.is_stuck() && !input.is_empty() { call(input, &mut []) } else { step }
    }

    fn follow(&mut self, next: &[u8]) -> io::Result<Following> {
        let is_frame = Format::Zstd.may_begin(next) || Format::Skippable.may_begin(next);
        if is_frame { Ok(Following::Member) } else { Err(other_bytes_follow()) }
    }
}

fn explain(error: zstd_safe::ErrorCode) -> io::Error {
    let is = |code: Code| error == (code as usize).wrapping_neg();
    let unsupported = |message| io::Error::new(io::ErrorKind::Unsupported, message);
    if is(Code::ZSTD_error_frameParameter_windowTooLarge) {
        unsupported("its zstd window is over 128 MiB; pipe it through `zstd -dc --long=31`")
    } else if is(Code::ZSTD_error_dictionary_wrong) {
        unsupported("it needs a zstd dictionary; pipe it through `zstd -dc -D DICTIONARY`")
    } else if is(Code::ZSTD_error_memory_allocation) {
        out_of_memory("zstd")
    } else {
        io::Error::other(zstd_safe::get_error_name(error).to_lowercase())
    }
}
