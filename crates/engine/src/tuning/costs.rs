//! Every cost and threshold that the engine's choices rest on.
//!
//! A cost is in processor cycles with AVX2, for each byte of text unless it says otherwise. Costs are
//! only ever compared with each other. One that names no measurement is an estimate from the
//! instructions in its loop, and a bound that names none only keeps the work on a huge pattern small.
//! Measurements are from an AMD Zen 5, by `cargo bench --bench strategies` unless they say otherwise.

// Vector kernels.

/// How many times longer than with AVX2 a kernel takes with AVX-512, and with 16-byte vectors.
#[cfg(target_arch = "x86_64")]
pub(crate) const AVX512_SLOWNESS: f32 = 0.55;
pub(crate) const NARROW_SLOWNESS: f32 = 2.0;
/// The same for a table look-up without a byte shuffle, as with SSE2.
pub(crate) const SCALAR_LOOK_UP_SLOWNESS: f32 = 30.0;

/// A test for a class: by a comparison, by one nibble look-up, and by a bitmap of two or three.
pub(crate) const CLASS_OF_ONE_BYTE: f32 = 0.05;
pub(crate) const CLASS_BY_NIBBLE: f32 = 0.06;
pub(crate) const CLASS_BY_TABLE: f32 = 0.11;
/// Each doubling of the length of a run of a class.
pub(crate) const RUN_SHIFT: f32 = 0.03;

/// A shift or a logical operation on a bit stream, and Parabix's MatchStar.
pub(crate) const STREAM_OPERATION: f32 = 0.015;
pub(crate) const STREAM_EXTEND: f32 = 0.07;
/// Storing the stream of a shape's ends, and looking through it.
pub(crate) const SHAPE_MARKS: f32 = 0.08;

/// The search by rare bytes: its loop, each probe without and with a mask, and one false hit.
pub(crate) const PROBES_PASS: f32 = 0.03;
pub(crate) const PROBE: f32 = 0.025;
pub(crate) const MASKED_PROBE: f32 = 0.04;
pub(crate) const PROBES_HIT: f32 = 30.0;
/// A plain string in a shorter text goes to `memmem`. By the library's survey, that is 1.3 times as fast
/// on a line, and the probes are up to three times as fast on a megabyte.
pub(crate) const SHORTEST_FOR_PROBES: usize = 1024;
/// A third probe is left out if it rules out no more than one position in so many.
pub(crate) const IDLE_PROBE: usize = 8 << 10;
/// Probes are tried together only if the rarest passes less often than this, and on so many hits.
pub(crate) const MOST_FIRST_HITS: f32 = 0.15;
pub(crate) const MOST_HITS_TRIED: usize = 512;
/// Hits are listed without a branch if the first so many of a piece are on average fewer bytes apart
/// than that.
pub(crate) const HITS_JUDGED: usize = 6;
pub(crate) const FREQUENT_HITS: usize = 2048;

/// Teddy: its loop, each probe of a low and of a high nibble, and one hit, true or false.
pub(crate) const TEDDY_PASS: f32 = 0.04;
pub(crate) const TEDDY_LOW_PROBE: f32 = 0.04;
pub(crate) const TEDDY_HIGH_PROBE: f32 = 0.055;
pub(crate) const TEDDY_HIT: f32 = 60.0;

// Facts about a term.

/// The most literals for one pass of Teddy. With more, its eight buckets let too much pass, and a word has
/// no bit for each.
pub(crate) const MOST_LITERALS: usize = 64;
/// The most members of a class that is spelled out in literals.
pub(crate) const MOST_MEMBERS: usize = 8;
/// A counted repetition is written out up to this many times, which is as far as a fixed term goes.
pub(crate) const MOST_ROUNDS: u32 = 64;
/// The most rounds of a large class that are added to each of several words. For 90 rules such as
/// `key ?[a-z0-9]{40}`, all rounds took 1.4 ms, a fifth of a start. With none, 60 such rules searched
/// code in 1.4 times the time.
pub(crate) const LONGEST_TAIL: u32 = 12;
/// The characters of a chain, and the bytes of one that is spelled, after which the rest is a gap.
pub(crate) const LONGEST_CHAIN: usize = 256;
pub(crate) const MOST_STEPS: usize = 96;
/// With a larger share of exceptions in the input, too many lines would be let through.
pub(crate) const MOST_EXCEPTIONS: f32 = 0.001;
/// A window for Teddy begins at a step that passes less often than this.
pub(crate) const RARE_STEP: f32 = 0.1;

// Prefilters for lines.

/// About the least that a filter costs with what follows it, so that no better one is looked for.
pub(crate) const LEAST_FILTER: f32 = 0.17;
/// An exact filter that costs more is compared with the others, however slow the processor. With SSSE3,
/// `-i 'permission denied'` takes a fifth longer by exact Teddy, at 0.32, than by rare bytes and a scan.
pub(crate) const DEAREST_UNCHALLENGED: f32 = 0.3;
/// Cycles for one line: to find its bounds, to copy it too, and to scan one for an exception.
pub(crate) const LINE_BOUNDS: f32 = 35.0;
pub(crate) const CANDIDATE_LINE: f32 = 70.0;
pub(crate) const EXCEPTION_LINE: f32 = 150.0;
/// The pass that looks for exceptions, which is one probe if that passes less often than the second.
pub(crate) const EXCEPTIONS_PASS: f32 = 0.07;
pub(crate) const RARE_PROBE: f32 = 0.005;
/// Cycles to test one byte of a fixed term at a hit.
pub(crate) const FIXED_STEP: f32 = 1.5;
/// Each distinct set of a shape is a pass over the text, so more than these are merged.
pub(crate) const MOST_SETS: usize = 4;
/// The filters that are run on one sample: in all, for the windows of a chain, and for its beginnings.
pub(crate) const MOST_TRIALS: usize = 200;
pub(crate) const MOST_WINDOW_TRIALS: usize = 4;
pub(crate) const MOST_STARTS_OF_CHAIN: usize = 3;
/// Cycles for each byte to read a line's fields and test one, as measured on JSON lines of 235 bytes.
pub(crate) const FIELD_TEST: f32 = 1.5;
/// What a scan is taken to cost when a prefilter is forced.
pub(crate) const FORCED_SCAN: f32 = 1000.0;

// Many literals.

/// The search for the literals of a rule set, which takes 0.3 to 3, and cycles for one hit.
pub(crate) const MANY_LITERALS: f32 = 1.0;
pub(crate) const RULE_HIT: usize = 100;
/// Up to this many plain rules also get one DFA, for text in which they hit too often. There the command
/// took 2 to 14 times as long without it.
pub(crate) const MOST_RULES_FOR_DFA: usize = 256;
/// The lengths at which a new tier begins, for a list that one pass of Teddy does not take whole.
pub(crate) const TIER_STARTS: [usize; 3] = [4, 8, 12];
pub(crate) const MOST_IN_ONE_TIER: usize = 32;
/// The most literals of a tier for Teddy. A Bloom filter follows, so more may pass than elsewhere.
pub(crate) const MOST_FOR_TEDDY: usize = 96;
/// The search for runs of a tier's bytes, besides its class tests.
pub(crate) const TIER_RUNS: f32 = 0.06;
/// Cycles to hash a q-gram and look it up. With more q-grams than the second, their table would not
/// fit the L2 cache and still have the third's entries for each, which keep chance hits rare.
pub(crate) const GRAM: f32 = 1.4;
pub(crate) const MOST_GRAMS: usize = 4 << 10;
pub(crate) const ENTRIES_PER_GRAM: usize = 128;
/// Cycles to test a candidate in the Bloom filter, and for each 64 positions that have any.
pub(crate) const BLOOM_CANDIDATE: f32 = 8.0;
pub(crate) const BLOOM_WORD: f32 = 12.0;
/// With two bits set for each key, about one position in 300 passes by chance.
pub(crate) const BITS_PER_KEY: usize = 32;
/// The most strings that a part of a rule is multiplied out to, and the most characters in each.
pub(crate) const MOST_SPELLINGS: usize = 24;
pub(crate) const LONGEST_FACTOR: usize = 48;
/// Each hit may be compared this far, so a longer literal is left to a DFA, which is linear.
pub(crate) const LONGEST_PLAIN: usize = 1024;
/// The characters after a literal that are tested before its rule is run.
pub(crate) const LONGEST_FOLLOW: usize = 12;
/// A rule whose literals are estimated to hit more often than this is left to a DFA. Below the second,
/// which is about one word of six letters, no rarer ones are looked for.
pub(crate) const MOST_RULE_HITS: f32 = 0.02;
pub(crate) const FEW_RULE_HITS: f32 = 2e-6;
/// With more characters than this before a literal, the walk back from a hit stops at the previous
/// hit. Walking all the way each time could take quadratic time.
pub(crate) const LONGEST_WALK: u32 = 256;

/// How common a byte is taken to be when literals are chosen, before any input has been seen.
pub(crate) fn usual_frequency(byte: u8) -> f32 {
    match byte {
        b' ' => 0.2,
        b'a'..=b'z' | b'_' | 0x80..0xC0 => 0.07,
        0xC0.. => 0.5,
        _ => 0.03,
    }
}

// Scans.

/// The DFA in lanes, and the search for each line's first match. The lanes took 0.8 ns a byte, the DFA
/// on one line at a time 1.9, and bit streams for a small pattern 0.15.
pub(crate) const LANES: f32 = 1.8;
pub(crate) const BY_MATCHES: f32 = 8.0;
/// In steps of the lanes: one step in a single line, and skipping to the next line.
pub(crate) const SINGLE_STEP: usize = 5;
pub(crate) const LINE_SKIP: usize = 40;
/// Shorter text is not worth splitting into lanes, and longer text is one huge line, which cannot be.
pub(crate) const SHORTEST_FOR_LANES: usize = 512;
pub(crate) const LONGEST_FOR_LANES: usize = 1 << 20;
/// Bit streams always process a strip of a few kilobytes, so a shorter piece goes to the DFA. With more
/// states than the second they cannot beat it.
pub(crate) const SHORTEST_FOR_STREAMS: usize = 128;
pub(crate) const MOST_STATES_FOR_STREAMS: usize = 64;
/// The transitions of an NFA that are explored before it is taken to be too large.
pub(crate) const MOST_NFA_STEPS: usize = 200_000;
/// With look-aheads in loops, a derivative can double in size with each symbol. These are the bytes
/// that an NFA, and one step of the DFA, may take before each look-around is run on its own.
pub(crate) const LARGEST_LOOK_AROUND_NFA: usize = 1 << 20;
pub(crate) const LARGEST_LOOK_AROUND_STEP: usize = 64 << 10;
/// Each literal term is a pass over the candidates, so with more than this many the DFA is cheaper. For
/// two or three, the command was 4 to 18% slower on a log without these passes.
pub(crate) const MOST_LITERAL_TERMS: usize = 8;
/// From this many foreign alternatives on, the union of their supersets is run first. A longer list is
/// split into the second's number of parts.
pub(crate) const MANY_FOREIGN_TERMS: usize = 4;
pub(crate) const SUBLISTS: usize = 16;

// Lazy DFAs.

/// Building a transition takes about as long as a fallback takes for this many bytes: a DFA that built
/// one at nearly every character took 700 ns a byte, and Shift-And 9.
pub(crate) const TRANSITION: usize = 100;
/// An unanchored run must do better, since the anchored runs that stand in for it seldom build one.
pub(crate) const UNANCHORED_TRANSITION: usize = 1024;
/// A cache that holds less than the budget divided by this is never cleared.
pub(crate) const SMALLEST_SHARE: usize = 1024;
/// How many times wider the beam for groups gets when it has missed a match.
pub(crate) const BEAM_GROWTH: usize = 8;

// Finding matches.

/// Cycles for a step of the forward DFA, which waits for one load and took 1.6 ns, and to start it at a
/// filter's hit.
pub(crate) const FORWARD_STEP: f32 = 5.0;
pub(crate) const START_HIT: f32 = 50.0;
pub(crate) const START_HIT_IN_STEPS: usize = (START_HIT / FORWARD_STEP) as usize;
/// Cycles to begin the look for exceptions in a text, which is taken to be at least as long as a short
/// line. For `Woolf\s+\w+` line by line, a filter with exceptions took twice as long as one without.
pub(crate) const EXCEPTIONS_CALL: f32 = 60.0;
pub(crate) const SHORT_LINE: usize = 48;
/// A filter for starts that costs less than this is as good as any.
pub(crate) const LEAST_START_FILTER: f32 = 0.15;
/// The sets of windows that are tried on a sample as a filter for starts.
pub(crate) const MOST_START_TRIALS: usize = 4;
/// The first and the longest stretch in which exceptions are looked for. A window must fit the first.
pub(crate) const EXCEPTION_STRETCHES: (usize, usize) = (2 * MOST_STEPS + 64, 16 << 10);
/// After an anchored run has failed later than this, a text up to the second's length is filtered first.
pub(crate) const LATE_FAILURE: usize = 16;
pub(crate) const LONGEST_FILTERED_ANCHORED: usize = 4 << 10;
/// In bytes of the backward run: the fixed cost of an anchored run that fails, and the credit for each
/// byte that a filter skips.
pub(crate) const FAILED_RUN: usize = 8;
pub(crate) const SKIPPED_BYTE: usize = 4;
/// What runs may read past their matches, for each byte of the text, before they go in lockstep.
pub(crate) const OVERRUN_PER_BYTE: usize = 4;
/// How often runs from single places may read a text over before one pass answers for all places.
pub(crate) const REREADS_PER_BYTE: usize = 2;
/// How far back from the end of a block, and at how many places, a cut is looked for before all the
/// block's matches are followed.
pub(crate) const NEARBY_CUT: usize = 32 << 10;
pub(crate) const NEARBY_TRIES: usize = 16;

// The library.

/// How many times longer each stretch is in which the terms of a formula are looked for.
pub(crate) const STRETCH_GROWTH: usize = 16;
/// A pass for one pattern of a set costs as much as the DFA of all does for this many bytes, and for
/// one byte in the second's number of the text.
pub(crate) const PASS_OF_PATTERN: usize = 16;
pub(crate) const PREFILTER_GAIN: usize = 8;

// Changing course.

/// How many times longer each interval between reviews is, and the stretches that a sample is made of.
pub(super) const REVIEW_GROWTH: u64 = 8;
pub(super) const PARTS_OF_SAMPLE: usize = 8;
/// How many times longer than the last text reviewed, and than a sample, a text is that cannot wait. By
/// the library's survey, a filter for starts that was chosen for lines can be 60 times slower on 1 MiB.
pub(super) const OUTSIZED_TEXT: usize = 32;

/// When a choice is made on a sample, in bytes of input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reviews {
    /// The size of a sample. For less input, choosing costs more than it saves.
    pub(super) sample: usize,
    pub(super) first: u64,
    /// The start of an input is seldom typical, so the first choices are short-lived.
    pub(super) shortest_interval: u64,
    pub(super) longest_interval: u64,
}

/// The sizes at which a search changes course, in bytes unless they say otherwise.
#[derive(Debug)]
pub(crate) struct Thresholds {
    /// For the prefilter, the filters of many literals, and the filter for starts. The last has no
    /// longest interval, as a search that ends early still counts its whole text.
    pub(crate) line_reviews: Reviews,
    pub(crate) tier_reviews: Reviews,
    pub(crate) match_reviews: Reviews,
    /// A block is taken in pieces that fit the L2 cache, and candidates in batches that fit the L1.
    pub(crate) piece: usize,
    pub(crate) batch: usize,
    /// What a prefilter may lose against the scan, in cycles, and a filter for starts, in DFA steps.
    pub(crate) prefilter_credit: usize,
    pub(crate) start_credit: usize,
    /// The shortest rest of an overdrawn filter, and that of a scan, which costs more to try again.
    pub(crate) filter_rest: usize,
    pub(crate) scan_rest: usize,
    /// For less input than this, compiling bit streams costs more than it saves.
    pub(crate) bytes_before_streams: usize,
    /// Transitions that a DFA may build in a row before it must show that it reuses them.
    pub(crate) first_transitions: usize,
    /// From this many alternatives on, a term is searched by their literals and not by one DFA.
    pub(crate) many_alternatives: usize,
    /// With this many literals, a single rule is run only from where one of them hits.
    pub(crate) long_list: usize,
    /// Each transition derives every term. With more terms, the DFA would be slow even to give up.
    pub(crate) most_terms: usize,
    /// The most rules that keep an automaton: one more drops them all.
    pub(crate) most_automata: usize,
    /// In a longer line, a rule of bounded length first reads only the text round its hit.
    pub(crate) long_line: usize,
    /// The longest text in which all starts of a rule set are marked for the sake of one match.
    pub(crate) longest_marked_at_once: usize,
    /// What anchored runs may read in vain at first, and for each byte once the backward DFA has given up.
    pub(crate) anchored_credit: usize,
    pub(crate) waste_per_byte: usize,
    /// Each run may read this far past its match uncounted: a constant for each match stays linear.
    pub(crate) free_overrun: usize,
    /// The threads that a state for groups keeps at first, and the tagged steps that a run lists.
    pub(crate) first_beam: usize,
    pub(crate) tagged_steps: usize,
    /// The first stretch in which the terms of a formula are looked for.
    pub(crate) first_stretch: usize,
}

impl Thresholds {
    pub(crate) const USUAL: Thresholds = Thresholds {
        line_reviews: reviews(32 << 10, 0, 1 << 20, 64 << 20),
        tier_reviews: reviews(16 << 10, 48 << 10, 512 << 10, 64 << 20),
        match_reviews: reviews(8 << 10, 0, 256 << 10, u64::MAX),
        piece: 64 << 10,
        batch: 16 << 10,
        prefilter_credit: 200_000,
        start_credit: 512,
        filter_rest: 128 << 10,
        scan_rest: 8 << 20,
        bytes_before_streams: 16 << 10,
        first_transitions: 8192,
        many_alternatives: 25,
        long_list: 5_000,
        most_terms: 500,
        most_automata: 2048,
        long_line: 1024,
        longest_marked_at_once: 16 << 10,
        anchored_credit: 64 << 10,
        waste_per_byte: 128,
        free_overrun: 64,
        first_beam: 32,
        tagged_steps: 256,
        first_stretch: 16 << 10,
    };

    /// So low that a test's few kilobytes cross them all.
    pub(super) const LOW: Thresholds = Thresholds {
        line_reviews: reviews(256, 0, 512, 4096),
        tier_reviews: reviews(128, 64, 512, 4096),
        match_reviews: reviews(64, 0, 256, 4096),
        piece: 700,
        batch: 200,
        prefilter_credit: 400,
        start_credit: 12,
        filter_rest: 64,
        scan_rest: 512,
        bytes_before_streams: 1024,
        first_transitions: 2,
        many_alternatives: 3,
        long_list: 4,
        most_terms: 3,
        most_automata: 2,
        long_line: 24,
        longest_marked_at_once: 32,
        anchored_credit: 16,
        waste_per_byte: 2,
        free_overrun: 0,
        first_beam: 1,
        tagged_steps: 2,
        first_stretch: 8,
    };
}

const fn reviews(
    sample: usize,
    first: u64,
    shortest_interval: u64,
    longest_interval: u64,
) -> Reviews {
    Reviews { sample, first, shortest_interval, longest_interval }
}
