//! Opening an input, with a preprocessor, decompressor or decoder in front where it needs one.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;
use std::sync::Arc;

use super::Stream;
use super::ansi::Stripped;
use super::buffer::{Buffer, PAGE};
use super::decode::Decoding;
use super::decompress::{Format, is_plainly_brotli, may_become_magic};
use super::long_file::LongFile;
use super::pace::Pace;
use super::preprocess::Running;
use super::unmarked::is_too_short_to_judge;
use crate::config::{Config, Conventions, LastChange, Scope, Searcher};
use crate::system::{self, Background, OutputFile, Signal};
use crate::walk::{Input, Origin};

/// The most layers of compression round one input. A file that decompresses to itself ends here.
const MOST_LAYERS: usize = 8;

pub(super) enum Reader {
    /// A regular file, searched as it is from its start.
    File(File),
    Stream(Stream),
}

/// An open input.
pub(crate) struct Source {
    pub(super) reader: Reader,
    /// For an input that can keep a read waiting, the signal that gives the read up.
    pub(super) live: Option<Arc<Signal>>,
    /// Standard input, if that is a file. The next command reads on from where this one stops.
    pub(super) redirected_stdin: Option<File>,
    /// Whether every layer of compression has been taken off.
    is_decompressed: bool,
    /// Whether reading on can show damage, and will not be given up.
    pub(super) has_checksum: bool,
    pub(super) pace: Option<Pace>,
}

/// What a call to [`Source::fill`] brought.
pub(super) struct Filled {
    pub(super) count: usize,
    /// Set when the input has ended, with the error if one ended it.
    pub(super) end: Option<io::Result<()>>,
}

impl Source {
    /// Does not wait for input. `stop` gives up the reads that do.
    pub(crate) fn open(input: &Input, config: &Config, stop: &Signal) -> io::Result<Source> {
        if input.is_ruled_out {
            return Ok(Source::of_stream(Box::new(io::empty()), None));
        }
        let preprocessor = config.preprocessor.as_ref().filter(|preprocessor| {
            input.origin != Origin::Stdin
                && !preprocessor.globs.matched(&input.path, false).is_ignore()
        });
        let mut file = match input.origin {
            Origin::Stdin => system::stdin()?,
            Origin::Named if preprocessor.is_none() => system::open_named(&input.path)?,
            Origin::Named | Origin::Found => File::open(&input.path)?,
        };
        // The walk gives only regular files, and passes over the output itself.
        let is_found = input.origin == Origin::Found;
        if !is_found && !config.stop_at_success && OutputFile::get().is_some_and(|it| it.is(&file))
        {
            return Err(io::Error::other("not searched, because the output is written to it"));
        }
        if let Some(preprocessor) = preprocessor {
            let stop = stop.child();
            let output = Running::start(preprocessor, &input.path, file, &stop)?;
            return Ok(Source::of_stream(Box::new(output), Some(stop)));
        }
        if !is_found && system::regular_metadata(&file).is_none() {
            let stop = stop.child();
            return Ok(Source::of_stream(system::live(file, &stop)?, Some(stop)));
        }
        let redirected_stdin =
            (input.origin == Origin::Stdin).then(|| file.try_clone()).transpose()?;
        let is_at_start = redirected_stdin.is_none() || file.stream_position()? == 0;
        let reader = if is_at_start { Reader::File(file) } else { Reader::Stream(Box::new(file)) };
        Ok(Source { reader, redirected_stdin, ..Source::of_stream(Box::new(io::empty()), None) })
    }

    pub(crate) fn of_stream(stream: Stream, live: Option<Arc<Signal>>) -> Source {
        Source {
            reader: Reader::Stream(stream),
            live,
            redirected_stdin: None,
            is_decompressed: false,
            has_checksum: false,
            pace: None,
        }
    }

    /// A member of an archive.
    pub(crate) fn of_member(stream: Stream, live: Option<Arc<Signal>>) -> Source {
        Source { has_checksum: true, ..Source::of_stream(stream, live) }
    }

    /// If a read can wait for a writer, the signal that gives it up.
    pub(crate) fn live(&self) -> Option<&Arc<Signal>> {
        self.live.as_ref()
    }

    /// When `input`, which this reads, was last changed.
    pub(crate) fn last_change(&self, input: &Input) -> LastChange {
        let about = match (input.in_archive, &self.redirected_stdin) {
            (Some(recorded), _) => return recorded,
            (None, Some(stdin)) => stdin.metadata(),
            (None, None) if input.origin == Origin::Stdin => return LastChange::Unknown,
            (None, None) => input.path.metadata(),
        };
        let time = about.ok().filter(|about| about.is_file()).and_then(|it| it.modified().ok());
        time.map_or(LastChange::Unknown, LastChange::OfFile)
    }

    /// Reads the head of the input, decompressed and decoded, to the start of `buffer`.
    pub(super) fn read_head(
        &mut self,
        input: &Input,
        searcher: &Searcher,
        buffer: &mut Buffer,
    ) -> io::Result<Filled> {
        let (config, path) = (&searcher.config, &input.path);
        buffer.grow(config.sizes.head.max(config.sizes.block) + 2 * PAGE)?;
        let head = &mut buffer.bytes_mut()[..config.sizes.head];
        let too_short = |head: &[u8]| is_too_short_to_judge(head, config.terminator);
        let mut filled = self.fill_decompressed(head, input, searcher, too_short);
        let bytes = &head[..filled.count];
        if let Some(decoding) =
            Decoding::of(config.encoding, searcher.conventions, bytes, config.terminator)
        {
            log::debug!("{}: decoded: {decoding:?}", path.display());
            self.reader = Reader::Stream(decoding.reader(bytes, self.take_rest(filled.end)));
            filled = self.fill(head);
        }
        if searcher.strips_ansi {
            let text = Cursor::new(head[..filled.count].to_vec()).chain(self.take_rest(filled.end));
            self.reader = Reader::Stream(Box::new(Stripped::new(Box::new(text))));
            filled = self.fill(head);
        }
        if let (Scope::Paragraph | Scope::Record(_), Some(_), Some(stop), None) =
            (&config.scope, searcher.unit_idle_time, self.live.clone(), &filled.end)
        {
            let rest = self.take_rest(None);
            self.reader = Reader::Stream(Background::start(rest, &stop, searcher.unit_idle_time));
        }
        if let Some(inquiry) = config.inquiry.as_ref().filter(|_| input.origin != Origin::Found) {
            let head = &head[..filled.count];
            inquiry.see_head(path, head, !config.decompress && is_compressed(head, path));
        }
        Ok(filled)
    }

    /// Like [`Source::fill_while`] at the start of the input, under any layers of compression.
    pub(super) fn fill_decompressed(
        &mut self,
        head: &mut [u8],
        input: &Input,
        searcher: &Searcher,
        worth_waiting: impl Fn(&[u8]) -> bool,
    ) -> Filled {
        if !searcher.config.decompress || std::mem::replace(&mut self.is_decompressed, true) {
            return self.fill_while(head, worth_waiting);
        }
        // Each layer takes a suffix off the name.
        let (mut name, mut layers) = (&*input.path, 0);
        loop {
            let filled = self.fill_while(head, |head| {
                Format::recognise(head, name).is_none()
                    && (may_become_magic(head) || worth_waiting(head))
            });
            let bytes = &head[..filled.count];
            let Some(format) = self.format(bytes, name, layers, input, searcher) else {
                return filled;
            };
            if layers == MOST_LAYERS {
                let message = format!(
                    "it is compressed more than {MOST_LAYERS} times over; decompress it first"
                );
                return Filled { count: 0, end: Some(Err(io::Error::other(message))) };
            }
            log::debug!("{}: decompressed as {format:?}", input.path.display());
            let raw = Box::new(Cursor::new(bytes.to_vec()).chain(self.take_rest(filled.end)));
            self.reader = Reader::Stream(match self.live {
                Some(_) => format.reader(raw),
                None => format.parallel_reader(raw, &searcher.decoder_threads),
            });
            self.has_checksum |= self.live.is_none();
            self.pace = matches!(format, Format::Zstd | Format::Skippable).then(Pace::new);
            (name, layers) = (Path::new(name.file_stem().unwrap_or_default()), layers + 1);
        }
    }

    /// The format of what is left under this many `layers`.
    fn format(
        &self,
        head: &[u8],
        name: &Path,
        layers: usize,
        input: &Input,
        searcher: &Searcher,
    ) -> Option<Format> {
        if searcher.conventions == Conventions::Ripgrep && !searcher.opens_archives {
            let named = Format::of_name(name).filter(|_| layers == 0);
            return named.map(|it| Format::recognise(head, name).unwrap_or(it));
        }
        // Only a stream is tried as brotli: a file has a name to say so.
        let is_brotli = || layers == 0 && self.is_nameless(input) && is_plainly_brotli(head);
        Format::recognise(head, name).or_else(|| is_brotli().then_some(Format::Brotli))
    }

    /// Whether its name cannot say what it holds.
    pub(super) fn is_nameless(&self, input: &Input) -> bool {
        self.live.is_some() || input.origin == Origin::Stdin
    }

    /// Takes out what has not been read, given how the last read ended.
    pub(super) fn take_rest(&mut self, end: Option<io::Result<()>>) -> Stream {
        let reader = std::mem::replace(&mut self.reader, Reader::Stream(Box::new(io::empty())));
        match (end, reader) {
            (Some(end), _) => Box::new(Ended(end.err())),
            (None, Reader::File(file)) => Box::new(file),
            (None, Reader::Stream(stream)) => stream,
        }
    }

    /// Takes out the file, of which `head` bytes have been read, if it is searched as it is. One that
    /// does not know its length, as in `/proc`, may be readable only from front to back.
    pub(super) fn take_long_file(&mut self, head: usize, terminator: u8) -> Option<LongFile> {
        let Reader::File(file) = &mut self.reader else { return None };
        let (about, mut next) = (file.metadata().ok()?, [0]);
        // A length below the head is false if more follows, and is that of a truncation if not.
        if about.len() < head as u64 && file.read(&mut next).ok()? > 0 {
            self.reader = Reader::Stream(Box::new(Cursor::new(next).chain(self.take_rest(None))));
            return None;
        }
        let (length, modified) = (about.len().max(head as u64), about.modified().ok());
        match std::mem::replace(&mut self.reader, Reader::Stream(Box::new(io::empty()))) {
            Reader::File(file) => Some(LongFile::new(file, length, modified, terminator)),
            Reader::Stream(_) => None,
        }
    }

    /// Fills `into`, or for a live input reads what is there. A live input that brings nothing and
    /// has not ended is idle.
    pub(super) fn fill(&mut self, into: &mut [u8]) -> Filled {
        self.fill_while(into, <[u8]>::is_empty)
    }

    /// A short read does not show the end of a file: `/proc` and network file systems give them.
    pub(super) fn fill_while(
        &mut self,
        into: &mut [u8],
        worth_waiting: impl Fn(&[u8]) -> bool,
    ) -> Filled {
        let mut count = 0;
        while count < into.len() && (self.live.is_none() || worth_waiting(&into[..count])) {
            let result = match &mut self.reader {
                Reader::File(file) => file.read(&mut into[count..]),
                Reader::Stream(stream) => match &mut self.pace {
                    Some(pace) => pace.time(|| stream.read(&mut into[count..])),
                    None => stream.read(&mut into[count..]),
                },
            };
            match result {
                Ok(0) => return Filled { count, end: Some(Ok(())) },
                Ok(more) => count += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if Background::reports_idleness(&error) => break,
                Err(error) => return Filled { count, end: Some(Err(error)) },
            }
        }
        Filled { count, end: None }
    }
}

/// The name alone does not make text an archive.
pub(super) fn is_compressed(head: &[u8], path: &Path) -> bool {
    let sample = &head[..head.len().min(PAGE)];
    let is_text = || !std::str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    Format::recognise(sample, path).is_some()
        && (Format::recognise(sample, Path::new("")).is_some() || !is_text())
}

/// An input whose end, or error, has already been met.
pub(crate) struct Ended(pub(crate) Option<io::Error>);

impl Read for Ended {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}
