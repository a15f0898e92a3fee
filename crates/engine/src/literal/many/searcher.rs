//! One thread's search for a [`LiteralSet`]. It works through a text a chunk at a time, and tries
//! the filters on the input to keep the cheapest.

use std::ops::Range;
use std::sync::Arc;

use super::LiteralSet;
use super::filter::{ByteRuns, TierFilter};
use super::fold::Folded;
use crate::tuning::{Sampler, costs};
use crate::vector::{ClassTest, next_bit};

/// Small enough that each pass after the first finds it in the L1 cache.
pub(super) const CHUNK: usize = 16 << 10;

pub(crate) struct LiteralSearcher {
    set: Arc<LiteralSet>,
    /// One for each tier.
    pub(super) filters: Vec<TierFilter>,
    sampler: Sampler,
    /// The positions of the text that `starts` covers, and where the bytes read for them end.
    chunk: Range<usize>,
    read_to: usize,
    lead_test: Option<ClassTest>,
    folded: Folded,
    candidates: Vec<u64>,
    /// A bit for each position of the chunk, as folded, where a literal may start.
    starts: Vec<u64>,
    /// The number and the end of each literal at the last hit. The shortest comes first, and of equal
    /// literals only the first.
    pub(crate) hits: Vec<(usize, usize)>,
}

impl LiteralSearcher {
    pub(crate) fn new(set: &Arc<LiteralSet>) -> Box<LiteralSearcher> {
        Box::new(LiteralSearcher {
            set: set.clone(),
            filters: set
                .tiers
                .iter()
                .map(|tier| TierFilter::Runs(ByteRuns::new(set, tier)))
                .collect(),
            sampler: Sampler::new(set.thresholds.tier_reviews),
            chunk: 0..0,
            read_to: 0,
            lead_test: set.fold.as_ref().and_then(|fold| fold.lead_test()),
            folded: Folded::default(),
            candidates: Vec::new(),
            starts: Vec::new(),
            hits: Vec::new(),
        })
    }

    /// Starts on a new text, which every later call must be given.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.chunk = 0..0;
    }

    /// The shortest literal at the first position from `from` on that has any.
    #[inline]
    pub(crate) fn find(&mut self, text: &[u8], mut from: usize) -> Option<Range<usize>> {
        self.hits.clear();
        loop {
            let start = self.next_candidate(text, from)?;
            self.add_hits(text, start);
            if let Some(&(_, end)) = self.hits.first() {
                return Some(start..end);
            }
            from = start + 1;
        }
    }

    /// The first position from `from` on where a literal may start.
    #[inline]
    fn next_candidate(&mut self, text: &[u8], mut from: usize) -> Option<usize> {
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

    /// Adds the literals at `start`, which is in the current chunk.
    #[inline]
    fn add_hits(&mut self, text: &[u8], start: usize) {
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
            self.hits.push((number as usize, self.chunk.start + self.folded.original(at + length)));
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
        if let Some(sample) = self.sampler.pass(bytes) {
            self.filters = cheapest(set, &sample, &mut self.candidates);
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
fn cheapest(set: &LiteralSet, sample: &[u8], words: &mut Vec<u64>) -> Vec<TierFilter> {
    let mut tried = |mut filter: TierFilter| {
        filter.mark(sample, words);
        let passed = words.iter().filter(|&&word| word != 0);
        let cycles = passed
            .map(|word| costs::BLOOM_WORD + costs::BLOOM_CANDIDATE * word.count_ones() as f32);
        (filter.cost() + cycles.sum::<f32>() / sample.len() as f32, filter)
    };
    let best = set.tiers.iter().filter_map(|tier| {
        let runs = tried(TierFilter::Runs(ByteRuns::new(set, tier)));
        let others = TierFilter::others(set, tier, sample, runs.0).into_iter().map(&mut tried);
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
