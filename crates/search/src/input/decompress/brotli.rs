//! Brotli (RFC 7932), with the large windows of `brotli --large_window`.

use std::io;

use brotli_decompressor::{
    Allocator, BrotliDecompressStream, BrotliResult, BrotliState, StandardAlloc,
};

use super::codec::{Codec, Following, Step, out_of_memory};

/// The input given at once, since on meeting damage the decoder loses what it made of that input.
const SMALL_PIECE: usize = 1 << 10;

/// A window can be 1 GiB. The decoder takes an empty allocation for a failed one.
#[derive(Default)]
struct Fallible {
    has_failed: bool,
}

impl Allocator<u8> for Fallible {
    type AllocatedMemory = <StandardAlloc as Allocator<u8>>::AllocatedMemory;

    fn alloc_cell(&mut self, length: usize) -> Self::AllocatedMemory {
        let mut trial = Vec::<u8>::new();
        self.has_failed |= trial.try_reserve_exact(length).is_err();
        // Filling the trial would touch pages that a zeroed allocation leaves alone.
        drop(std::hint::black_box(trial));
        StandardAlloc::default().alloc_cell(if self.has_failed { 0 } else { length })
    }

    fn free_cell(&mut self, _: Self::AllocatedMemory) {}
}

pub(super) struct Brotli(BrotliState<Fallible, StandardAlloc, StandardAlloc>);

impl Brotli {
    pub(super) fn new() -> Brotli {
        let heap = StandardAlloc::default();
        Brotli(BrotliState::new(Fallible::default(), heap, heap))
    }
}

impl Codec for Brotli {
    fn step(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let (input, mut consumed, mut produced) = (&input[..input.len().min(SMALL_PIECE)], 0, 0);
        let ended = match BrotliDecompressStream(
            &mut input.len(),
            &mut consumed,
            input,
            &mut output.len(),
            &mut produced,
            output,
            &mut 0,
            &mut self.0,
        ) {
            BrotliResult::ResultSuccess => Ok(true),
            BrotliResult::NeedsMoreInput | BrotliResult::NeedsMoreOutput => Ok(false),
            _ if self.0.alloc_u8.has_failed => Err(out_of_memory("brotli")),
            BrotliResult::ResultFailure => Err(io::Error::other("invalid data")),
        };
        Step { consumed, produced, ended }
    }

    fn follow(&mut self, _: &[u8]) -> io::Result<Following> {
        *self = Brotli::new();
        Ok(Following::Unknown)
    }
}

/// Brotli has no magic bytes, so an input with no telling name is tried. Other data often starts
/// as a stored block does, but hardly ever expands to lines of text or ends just as a stream must.
pub(crate) fn is_plainly_brotli(head: &[u8]) -> bool {
    const TRIAL_OUTPUT: usize = 64 << 10;

    let is_utf8 = !std::str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    if is_utf8 && head.iter().all(|&byte| byte >= b'\t') {
        return false;
    }
    let (mut codec, mut text) = (Brotli::new(), vec![0; TRIAL_OUTPUT]);
    let (mut consumed, mut produced) = (0, 0);
    let is_whole = loop {
        let step = codec.step(&head[consumed..], &mut text[produced..], false);
        (consumed, produced) = (consumed + step.consumed, produced + step.produced);
        match step.ended {
            Err(_) => return false,
            Ok(true) => break consumed == head.len(),
            Ok(false) if consumed == head.len() || produced == text.len() => break false,
            Ok(false) => {}
        }
    };
    let text = &text[..produced];
    let has_lines = text.contains(&b'\n') && text.iter().any(u8::is_ascii_alphanumeric);
    (is_whole && produced > 0) || (produced > consumed && has_lines)
}
