//! One thread's search for a [`LiteralSet`]. It works through a text a chunk at a time, and tries
//! the filters on the input to keep the cheapest.

use std::ops::Range;
use std::sync::Arc;

use super::LiteralSet;
use super::filter::{Filter, Runs};
use super::fold::Folded;
use crate::vector::{ClassTest, next_bit};

/// Small enough that each pass after the first finds it in the L1 cache.
pub(super) const CHUNK: usize = 16 << 10;

/// For less input than this, building the filters costs more than it saves. The start of a file is
/// seldom typical, so they are tried again each time that the input has grown eightfold.
const FIRST_TRIAL: usize = 64 << 10;
const MOST_BETWEEN_TRIALS: usize = 64 << 20;

/// A shorter chunk is no sample.
const SHORTEST_SAMPLE: usize = 4 << 10;

/// Cycles to test a candidate in the Bloom filter, and the overhead for each 64-bit word of the
/// bitmap that has any.
const CANDIDATE_COST: f32 = 8.0;
const WORD_COST: f32 = 12.0;

pub(crate) struct LiteralSearcher {
    set: Arc<LiteralSet>,
    /// One for each tier.
    pub(super) filters: Vec<Filter>,
    searched: usize,
    next_trial: usize,
    /// The positions of the text that `starts` covers, and where the bytes read for them end.
    chunk: Range<usize>,
    read_to: usize,
    lead_test: Option<ClassTest>,
    folded: Folded,
    candidates: Vec<u64>,
    /// A bit for each position of the chunk, as folded, where a literal may start.
    starts: Vec<u64>,
}

impl LiteralSearcher {
    pub(crate) fn new(set: &Arc<LiteralSet>) -> LiteralSearcher {
        LiteralSearcher {
            set: set.clone(),
            filters: set.tiers.iter().map(|tier| Filter::Runs(Runs::new(set, tier))).collect(),
            searched: 0,
            next_trial: FIRST_TRIAL,
            chunk: 0..0,
            read_to: 0,
            lead_test: set.fold.as_ref().and_then(|fold| fold.lead_test()),
            folded: Folded::default(),
            candidates: Vec::new(),
            starts: Vec::new(),
        }
    }

    /// Starts on a new text, which every later call must be given.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.chunk = 0..0;
    }

    /// The first position from `from` on where a literal may start.
    #[inline]
    pub(crate) fn next(&mut self, text: &[u8], mut from: usize) -> Option<usize> {
        while from < text.len() {
            if !self.chunk.contains(&from) {
                self.load(text, from);
            }
            let found = next_bit(&self.starts, self.folded.position(from - self.chunk.start));
            match found.map(|at| self.chunk.start + self.folded.original(at)) {
                // A chance hit within a shortened character may map to before `from`.
                Some(at) if at < self.chunk.end => return Some(at.max(from)),
                _ => from = self.chunk.end,
            }
        }
        None
    }

    /// Gives `each` the number and the end of each literal at `start`, which [`Self::next`] has
    /// just given. The shortest comes first, and of equal literals only the first.
    #[inline]
    pub(crate) fn each_at(&self, text: &[u8], start: usize, mut each: impl FnMut(usize, usize)) {
        debug_assert!(self.chunk.contains(&start));
        let at = self.folded.position(start - self.chunk.start);
        if self.chunk.start + self.folded.original(at) != start {
            return;
        }
        let bytes = match self.set.fold {
            Some(_) => &self.folded.bytes,
            None => &text[self.chunk.start..self.read_to],
        };
        self.set.trie.prefixes(&self.set.literals, &bytes[at..], |number, length| {
            each(number as usize, self.chunk.start + self.folded.original(at + length));
        });
    }

    fn load(&mut self, text: &[u8], from: usize) {
        let set = &*self.set;
        self.chunk = from..text.len().min(from + CHUNK);
        // Folding leaves at least a third of a character's bytes.
        let overlap = set.longest * if set.fold.is_some() { 3 } else { 1 };
        self.read_to = text.len().min(self.chunk.end + overlap);
        let mut bytes = &text[from..self.read_to];
        if let Some(fold) = &set.fold {
            self.folded.fill(fold, self.lead_test.as_ref(), bytes);
            bytes = &self.folded.bytes;
        }
        self.searched += self.chunk.len();
        if self.searched >= self.next_trial && bytes.len() >= SHORTEST_SAMPLE {
            self.next_trial = self.searched + (7 * self.searched).min(MOST_BETWEEN_TRIALS);
            self.filters = cheapest(set, bytes, &mut self.candidates);
        }
        self.starts.clear();
        self.starts.resize(bytes.len() / 64 + 1, 0);
        for (tier, filter) in set.tiers.iter().zip(&mut self.filters) {
            filter.mark(bytes, &mut self.candidates);
            tier.sift(bytes, &self.candidates, &mut self.starts);
        }
    }
}

/// For each tier, the filter that costs least on `sample`.
#[cold]
fn cheapest(set: &LiteralSet, sample: &[u8], words: &mut Vec<u64>) -> Vec<Filter> {
    let mut tried = |mut filter: Filter| {
        filter.mark(sample, words);
        let passed = words.iter().filter(|&&word| word != 0);
        let cycles = passed.map(|word| WORD_COST + CANDIDATE_COST * word.count_ones() as f32);
        (filter.cost() + cycles.sum::<f32>() / sample.len() as f32, filter)
    };
    let best = set.tiers.iter().filter_map(|tier| {
        let runs = tried(Filter::Runs(Runs::new(set, tier)));
        let others = Filter::others(set, tier, sample, runs.0).into_iter().map(&mut tried);
        let (cost, filter) = others.chain([runs]).min_by(|a, b| a.0.total_cmp(&b.0))?;
        log::debug!(
            "prefilter: {} literals of {} bytes or more by {filter}, because on a sample that costs least: {cost:.2} cycles a byte",
            tier.members.len(),
            tier.key_length
        );
        Some(filter)
    });
    best.collect()
}
