//! The note for text files that were skipped as binary because of a NUL byte, as a log is after a
//! truncating rotation.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use xgrep_searcher::{Head, is_odd_control, starts_as_binary};

use super::Files;

/// The bytes that are judged at each place: the start of the text, the NUL, and the end.
const SAMPLE: usize = 4096;

#[derive(Default)]
pub(super) struct Holes(Files);

impl Holes {
    pub(super) fn see_head(&self, head: &Head) {
        // Nearly every binary format shows in its first bytes, so most files cost no more than this.
        let bytes = head.bytes;
        if starts_as_binary(bytes) {
            return;
        }
        let text = bytes.iter().position(|&byte| byte != 0).unwrap_or(bytes.len());
        let nul = memchr::memchr(0, bytes).unwrap_or_default().saturating_sub(SAMPLE / 2);
        let end = bytes.len().saturating_sub(SAMPLE);
        let sample = |start: usize| bytes[start..bytes.len().min(start + SAMPLE)].to_vec();
        let mut samples = vec![sample(text), sample(nul), sample(end)];
        if head.goes_on_in_file && samples.iter().all(|sample| could_be_text(sample)) {
            samples.extend(read_samples(head.path, &[u64::MAX]).unwrap_or_default());
        }
        self.judge(head.path, &samples);
    }

    pub(super) fn see_late_nul(&self, path: &Path, offset: u64) {
        let starts = [0, offset.saturating_sub(SAMPLE as u64 / 2), u64::MAX];
        self.judge(path, &read_samples(path, &starts).unwrap_or_default());
    }

    fn judge(&self, path: &Path, samples: &[Vec<u8>]) {
        let has_lines = samples.iter().any(|sample| sample.contains(&b'\n'));
        if has_lines && samples.iter().all(|sample| could_be_text(sample)) {
            self.0.add(path);
        }
    }

    pub(super) fn note(&self) -> Option<String> {
        let files = self.0.with_verb("is text, but was", "are text, but were")?;
        Some(format!("{files} skipped at a NUL byte; to search past it, add -a"))
    }
}

/// The samples of the file at `starts`. One that would be cut short is taken from the file's end.
fn read_samples(path: &Path, starts: &[u64]) -> io::Result<Vec<Vec<u8>>> {
    let mut file = File::open(path)?;
    let last = file.metadata()?.len().saturating_sub(SAMPLE as u64);
    let read = |&start: &u64| {
        let mut sample = Vec::with_capacity(SAMPLE);
        file.seek(SeekFrom::Start(start.min(last)))?;
        file.by_ref().take(SAMPLE as u64).read_to_end(&mut sample).map(|_| sample)
    };
    starts.iter().map(read).collect()
}

/// Whether `sample` is text with at most a few runs of NUL in it. A format that pads its fields or
/// ends its strings with NUL has a run every few bytes.
fn could_be_text(sample: &[u8]) -> bool {
    let length = sample.iter().filter(|&&byte| byte != 0).count();
    let runs = sample.windows(2).filter(|pair| pair[0] != 0 && pair[1] == 0).count();
    let controls = sample.iter().filter(|&&byte| is_odd_control(byte)).count();
    // A sample may cut a character at each end, and a log may have some Latin-1.
    let strays: usize = sample.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    runs <= 2 + length / 256 && controls <= length / 512 && strays <= length / 16
}
