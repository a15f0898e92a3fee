//! Opening an input, with a preprocessor, decompressor or decoder in front where it needs one.

use std::fs::{File, Metadata};
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::Config;
use crate::buffer::{Buffer, PAGE};
use crate::decode::{is_too_short_to_judge, transcode};
use crate::input::decompress::{Format, is_plainly_brotli, may_become_magic};
use crate::pipe::{self, Pipe};

/// The name that standard input has in the output.
pub const STDIN_NAME: &str = "<stdin>";

pub(crate) type Stream = Box<dyn Read + Send>;

/// Something to search.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) path: &'a Path,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Stdin,
    /// Named by the user, and so perhaps a pipe or device.
    Named,
    /// A regular file that the walk found.
    Found,
}

pub(crate) enum Reader {
    /// A regular file, searched as it is from its start: any part can be read at any time.
    File(File),
    Stream(Stream),
}

/// An open input.
pub(crate) struct Source {
    pub(crate) reader: Reader,
    /// For an input that can keep a read waiting, the flag that gives the read up.
    live: Option<Arc<AtomicBool>>,
}

/// What a call to [`Source::fill`] brought.
pub(crate) struct Filled {
    pub(crate) count: usize,
    /// Set when the input has ended, with the error if one ended it.
    pub(crate) end: Option<io::Result<()>>,
}

impl Source {
    pub(crate) fn open(input: Input<'_>, config: &Config) -> io::Result<Source> {
        let mut file = match input.origin {
            Origin::Stdin => pipe::stdin()?,
            Origin::Named | Origin::Found => File::open(input.path)?,
        };
        // The walk gives only regular files, and passes over the output itself.
        let about = (input.origin != Origin::Found).then(|| file.metadata()).transpose()?;
        if !config.stop_at_success && about.as_ref().is_some_and(is_standard_output) {
            return Err(io::Error::other("not searched, because the output is written to it"));
        }
        if let Some(preprocessor) = &config.preprocessor
            && input.origin != Origin::Stdin
            && preprocessor.applies_to(input.path)
        {
            let output = Box::new(preprocessor.start(input.path, file)?);
            return Ok(Source { reader: Reader::Stream(output), live: None });
        }
        Ok(if about.is_some_and(|about| !about.is_file()) {
            let cancelled = Arc::default();
            let pipe = Box::new(Pipe::new(file, Arc::clone(&cancelled)));
            Source { reader: Reader::Stream(pipe), live: Some(cancelled) }
        } else if input.origin == Origin::Stdin && file.stream_position()? != 0 {
            Source { reader: Reader::Stream(Box::new(file)), live: None }
        } else {
            Source { reader: Reader::File(file), live: None }
        })
    }

    /// Reads the head of the input, decompressed and decoded, to the start of `buffer`.
    pub(crate) fn read_head(
        &mut self,
        path: &Path,
        config: &Config,
        buffer: &mut Buffer,
    ) -> io::Result<Filled> {
        buffer.grow(config.sizes.head.max(config.sizes.block) + 2 * PAGE)?;
        let head = &mut buffer.bytes()[..config.sizes.head];
        let too_short = |head: &[u8]| is_too_short_to_judge(head, config.terminator);
        let mut filled = self.fill_while(head, |head| {
            if config.decompress {
                Format::recognise(head, path).is_none()
                    && (may_become_magic(head) || too_short(head))
            } else {
                too_short(head)
            }
        });
        if config.decompress
            && let Some(format) = self.format(&head[..filled.count], path)
        {
            let raw = self.put_back(&head[..filled.count], filled.end);
            self.reader = Reader::Stream(format.reader(raw));
            filled = self.fill_while(head, too_short);
        }
        if let Some(decoding) = config.encoding.decoding(&head[..filled.count], config.terminator) {
            let mut stream = self.put_back(&head[decoding.mark..filled.count], filled.end);
            if let Some(charset) = decoding.from {
                stream = transcode(stream, charset);
            }
            self.reader = Reader::Stream(stream);
            filled = self.fill(head);
        }
        Ok(filled)
    }

    /// Only a stream is tried as brotli: a file has a name to say so.
    fn format(&self, head: &[u8], path: &Path) -> Option<Format> {
        let is_nameless = self.is_live() || path == Path::new(STDIN_NAME);
        Format::recognise(head, path)
            .or_else(|| (is_nameless && is_plainly_brotli(head)).then_some(Format::Brotli))
    }

    /// Takes the reader out, as a stream that starts with `head` again.
    fn put_back(&mut self, head: &[u8], end: Option<io::Result<()>>) -> Stream {
        let reader = std::mem::replace(&mut self.reader, Reader::Stream(Box::new(io::empty())));
        let rest: Stream = match (end, reader) {
            (Some(end), _) => Box::new(Ended(end.err())),
            (None, Reader::File(file)) => Box::new(file),
            (None, Reader::Stream(stream)) => stream,
        };
        Box::new(Cursor::new(head.to_vec()).chain(rest))
    }

    /// Fills `into`, or for a live input reads what is there.
    pub(crate) fn fill(&mut self, into: &mut [u8]) -> Filled {
        self.fill_while(into, <[u8]>::is_empty)
    }

    /// A short read does not show the end of a file: `/proc` and network file systems give them.
    fn fill_while(&mut self, into: &mut [u8], worth_waiting: impl Fn(&[u8]) -> bool) -> Filled {
        let mut count = 0;
        while count < into.len() && (self.live.is_none() || worth_waiting(&into[..count])) {
            let result = match &mut self.reader {
                Reader::File(file) => file.read(&mut into[count..]),
                Reader::Stream(stream) => stream.read(&mut into[count..]),
            };
            match result {
                Ok(0) => return Filled { count, end: Some(Ok(())) },
                Ok(more) => count += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // To a decompressor, a read that was given up looks like a cut archive.
                Err(_) if self.is_cancelled() => return Filled { count, end: Some(Ok(())) },
                Err(error) => return Filled { count, end: Some(Err(error)) },
            }
        }
        Filled { count, end: None }
    }

    pub(crate) fn is_live(&self) -> bool {
        self.live.is_some()
    }

    fn is_cancelled(&self) -> bool {
        self.live.as_ref().is_some_and(|cancelled| cancelled.load(Ordering::Relaxed))
    }

    /// A function that makes a read which is waiting on another thread give up.
    pub(crate) fn canceller(&self) -> impl Fn() + Sync + use<> {
        let live = self.live.clone();
        move || live.iter().for_each(|cancelled| cancelled.store(true, Ordering::Relaxed))
    }
}

/// A search of the file that its output goes to would find its own lines until the disk is full.
#[cfg(unix)]
fn is_standard_output(input: &Metadata) -> bool {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    static OUTPUT: std::sync::LazyLock<Option<(u64, u64)>> = std::sync::LazyLock::new(|| {
        let output = File::from(io::stdout().as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        output.is_file().then(|| (output.dev(), output.ino()))
    });
    *OUTPUT == Some((input.dev(), input.ino()))
}

#[cfg(not(unix))]
fn is_standard_output(_: &Metadata) -> bool {
    false
}

/// An input whose end, or error, has already been met.
struct Ended(Option<io::Error>);

impl Read for Ended {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
