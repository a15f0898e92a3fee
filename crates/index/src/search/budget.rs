//! What a search may spend on the index, which may turn out to rule nothing out.
//!
//! Costs are nanoseconds, estimated from searches of Linux's source on an AMD Zen 5. They are counted,
//! and not read from a clock, so a search takes the same course on every run.

use xgrep_searcher::Sought;

use crate::format::segment::SegmentRef;

/// Any search, even of an empty directory.
const START: u64 = 2_000_000;

/// To list, open, read and search one document on one thread. A literal takes 5 µs, and a list up to 10.
const DOCUMENT: u64 = 8000;

/// A scan is not taken to get quicker past so many threads.
const MOST_THREADS: usize = 8;

/// To work out what a byte of the patterns requires, and the same in a long list of plain literals.
const PATTERN_BYTE: u64 = 200;
const LISTED_BYTE: u64 = 40;

/// What a segment adds to a search, by the bytes of its table: about 200 µs for a full one.
const TABLE_BYTE: u64 = 4;

/// To read and check a block, to find a key in it, and to decode a byte of postings.
pub(super) const BLOCK: u64 = 3000;
pub(super) const KEY: u64 = 100;
pub(super) const POSTINGS_BYTE: u64 = 8;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// What may be spent in vain.
    pub(super) stake: u64,
    /// What may be spent on a list that looks set to rule out most files.
    pub(super) most: u64,
}

impl Budget {
    /// For a search of so many documents. Only once for each segment may it count its own start.
    pub(super) fn new(sought: &Sought, documents: usize, counts_start: bool) -> Budget {
        let scan = scan_cost(sought, documents);
        let stake = (scan + if counts_start { START } else { 0 }) / 25;
        Budget { stake, most: stake.max(scan / 2) }
    }
}

/// Whether to rule out so many documents could save more than it costs to ask `segment`.
pub(super) fn is_worth_asking(segment: SegmentRef, documents: usize) -> bool {
    documents as u64 * DOCUMENT >= u64::from(segment.table_length()) * TABLE_BYTE
}

/// Whether the patterns are short enough for the index to be asked about so many documents.
pub(super) fn can_afford_patterns(sought: &Sought, documents: usize) -> bool {
    let (listed, others) = sought.pattern_bytes();
    let cost = listed as u64 * LISTED_BYTE + others as u64 * PATTERN_BYTE;
    cost <= (START + scan_cost(sought, documents)) / 16
}

/// The threads share a scan, but mostly wait while one of them asks the index.
fn scan_cost(sought: &Sought, documents: usize) -> u64 {
    documents as u64 * DOCUMENT / sought.threads.clamp(1, MOST_THREADS) as u64
}
