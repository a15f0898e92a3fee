//! Xz, lzma and lzip, by liblzma.

use std::io;

use liblzma::stream::{Action, Error, MtStreamBuilder, Status, Stream};

use super::Format;
use super::codec::{Codec, Following, Step, other_bytes_follow, out_of_memory};
use crate::system::{DecoderThreads, Lease};

const NO_MEMORY_LIMIT: u64 = u64::MAX;

/// What the threads of one input may hold. Past it liblzma uses fewer of them. A thread needs
/// about 40 MiB for the blocks of `xz -6`.
const MEMORY_FOR_THREADS: u64 = 384 << 20;

/// A decoder for one member, made when its first bytes are there.
#[derive(Default)]
struct Member(Option<Stream>);

impl Member {
    fn step(
        &mut self,
        start: impl FnOnce() -> Result<Stream, Error>,
        input: &[u8],
        output: &mut [u8],
        last: bool,
    ) -> Step {
        let stream = match &mut self.0 {
            Some(stream) => stream,
            None => match start() {
                Ok(stream) => self.0.insert(stream),
                Err(error) => return Step::failed(explain(error)),
            },
        };
        let action = if last { Action::Finish } else { Action::Run };
        let mut process = || {
            let before = (stream.total_in(), stream.total_out());
            let status = stream.process(input, output, action).map_err(explain);
            let ended = status.map(|status| status == Status::StreamEnd);
            Step::between(before, (stream.total_in(), stream.total_out()), ended)
        };
        // By liblzma's rules, only the second call in a row without progress shows that it is stuck.
        let step = process();
        if step.is_stuck() { process() } else { step }
    }
}

fn explain(error: Error) -> io::Error {
    match error {
        Error::Mem | Error::MemLimit => out_of_memory("LZMA"),
        Error::Format => io::Error::other("wrong first bytes"),
        Error::Options => io::Error::other("unknown filter or option"),
        _ => io::Error::other("invalid data"),
    }
}

pub(super) struct Xz {
    // Before the lease, so that the threads have ended when it is given back.
    member: Member,
    lease: Option<Lease>,
    threads: DecoderThreads,
}

impl Xz {
    pub(super) fn new(threads: DecoderThreads) -> Xz {
        Xz { member: Member::default(), lease: None, threads }
    }
}

/// The memory for a thread, if the first block of a stream gives its sizes, as those of `xz -T` do,
/// and is large enough to be worth one. Without the sizes, the next block is found only by decoding.
fn memory_for_a_thread(head: &[u8]) -> Option<usize> {
    const STREAM_HEADER: usize = 12;
    const BOTH_SIZES: u8 = 0xc0;
    const SMALLEST_BLOCK: u64 = 64 << 10;
    /// A thread has the block as it is stored, a window, and up to two blocks of output.
    const BLOCKS_HELD: u64 = 4;

    let [1..=0xff, flags, fields @ ..] = head.get(STREAM_HEADER..)? else { return None };
    // Each number has seven bits to a byte, lowest first, and the compressed size comes before.
    let size = fields.split_inclusive(|&byte| byte < 0x80).nth(1)?;
    let size = size.iter().rev().fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7f));
    let is_worth_it = flags & BOTH_SIZES == BOTH_SIZES && size >= SMALLEST_BLOCK;
    is_worth_it.then_some(size.saturating_mul(BLOCKS_HELD).min(MEMORY_FOR_THREADS) as usize)
}

impl Codec for Xz {
    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step {
        let start = || {
            self.lease = memory_for_a_thread(input).and_then(|memory| self.threads.lease(memory));
            match &self.lease {
                None => Stream::new_stream_decoder(NO_MEMORY_LIMIT, 0),
                Some(lease) => MtStreamBuilder::new()
                    .threads(lease.count() as u32)
                    .memlimit_threading(MEMORY_FOR_THREADS)
                    .memlimit_stop(NO_MEMORY_LIMIT)
                    .decoder(),
            }
        };
        self.member.step(start, input, output, last)
    }

    fn follow(&mut self, next: &[u8]) -> io::Result<Following> {
        (self.member, self.lease) = (Member::default(), None);
        match next {
            [0, ..] => Ok(Following::Padding),
            _ if Format::Xz.may_begin(next) => Ok(Following::Member),
            _ => Err(other_bytes_follow()),
        }
    }

    fn reads_ahead(&self) -> bool {
        self.lease.is_some()
    }
}

#[derive(Default)]
pub(super) struct Lzma(Member);

impl Codec for Lzma {
    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step {
        self.0.step(|| Stream::new_lzma_decoder(NO_MEMORY_LIMIT), input, output, last)
    }

    fn follow(&mut self, _: &[u8]) -> io::Result<Following> {
        Err(other_bytes_follow())
    }
}

#[derive(Default)]
pub(super) struct Lzip(Member);

impl Codec for Lzip {
    fn step(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Step {
        self.0.step(|| Stream::new_lzip_decoder(NO_MEMORY_LIMIT, 0), input, output, last)
    }

    fn follow(&mut self, next: &[u8]) -> io::Result<Following> {
        self.0 = Member::default();
        let is_member = next.iter().zip(b"LZIP").all(|(byte, wanted)| byte == wanted);
        Ok(if is_member { Following::Member } else { Following::Trailer })
    }
}
