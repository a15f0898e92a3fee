//! Seeded texts with the statistics of logs, prose and code, so that nothing has to be fetched.

use std::fmt::Write;

use fastrand::Rng;

/// A letter comes about as often here as it does in the language.
const ENGLISH: &str = "eeeeeeeeeeeetttttttttaaaaaaaaoooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrr\
                       ddddllllcccuuummwwffggyyppbvkxjqz";
const RUSSIAN: &str = "ооооооооооееееееееаааааааиииииииннннннттттттсссссрррррввввллллкккмммдддпппууяяыыьгзбчйхжшюцщэф";

/// The words that head each language. The others are made up.
const COMMON_ENGLISH: &str = "the of and to a in that was for it with as his on be at by this had not \
                              are but from or have an they which one people house water little";
const COMMON_RUSSIAN: &str = "и в не на что я с он как это по но из у за человек который жизнь";
const COMMON_CHINESE: &str = "的 是 了 在 不 我们 一个 他们 有 这 一 二 三";

pub(crate) struct Language {
    /// The most frequent first.
    pub(crate) words: Vec<String>,
    names: &'static [&'static str],
    /// What follows a word: most often the first, and now and then one of the others.
    separators: [&'static str; 3],
}

impl Language {
    pub(crate) fn english() -> Language {
        let names =
            &["Jane Austen", "Bronte", "Conrad", "Charles Dickens", "Eliot", "Hardy", "Woolf"];
        Language::new(ENGLISH, COMMON_ENGLISH, &["ing", "ed", "s", "ly", "tion"], names)
    }

    pub(crate) fn russian() -> Language {
        let names = &["Антон Чехов", "Иван Бунин", "Анна Ахматова"];
        Language::new(RUSSIAN, COMMON_RUSSIAN, &["ый", "ать", "ого", "ие"], names)
    }

    /// Words of one to three characters, from 3,000 of which the first are far more frequent.
    #[allow(dead_code, reason = "each benchmark uses a part")]
    pub(crate) fn chinese() -> Language {
        let mut rng = Rng::with_seed(1);
        let characters: Vec<char> = (0..3000).map(|_| rng.char('\u{4E00}'..='\u{9FA5}')).collect();
        let word = |_| {
            let length = rng.usize(1..4);
            (0..length).map(|_| characters[3000_f64.powf(rng.f64()) as usize - 1]).collect()
        };
        let words = COMMON_CHINESE.split(' ').map(String::from).chain((0..50_000).map(word));
        let names = &["鲁迅", "老舍", "巴金", "莫言先生"];
        Language { words: words.collect(), names, separators: ["", "，", "。"] }
    }

    fn new(
        letters: &str,
        common: &str,
        endings: &[&str],
        names: &'static [&'static str],
    ) -> Language {
        let (mut rng, letters) = (Rng::with_seed(1), letters.chars().collect::<Vec<_>>());
        let word = |rank: usize| {
            let length = 1 + rank.ilog10() as usize + rng.usize(..2 + rank.ilog2() as usize / 3);
            let stem: String = (0..length).map(|_| letters[rng.usize(..letters.len())]).collect();
            stem + endings.get(rng.usize(..3 * endings.len())).filter(|_| rank > 50).unwrap_or(&"")
        };
        let mut words: Vec<String> = common.split(' ').map(String::from).collect();
        words.extend((words.len() + 1..=200_000).map(word));
        Language { words, names, separators: [" ", ", ", ". "] }
    }

    /// By Zipf's law.
    fn word(&self, rng: &mut Rng) -> &str {
        &self.words[(self.words.len() as f64).powf(rng.f64()) as usize - 1]
    }

    pub(crate) fn prose_line(&self, rng: &mut Rng, line: &mut String) {
        for _ in 0..rng.usize(..16) {
            *line += self.names.get(rng.usize(..10_000)).copied().unwrap_or_else(|| self.word(rng));
            *line += self.separators[1..].get(rng.usize(..20)).unwrap_or(&self.separators[0]);
        }
        line.pop();
    }

    pub(crate) fn code_line(&self, rng: &mut Rng, line: &mut String) {
        let [a, b, c] = [(); 3].map(|()| self.word(rng));
        *line += &"\t".repeat(rng.usize(..4));
        let _ = match rng.usize(..3000) {
            0 => write!(line, "{a} = malloc(sizeof(struct {b}));"),
            1 => write!(line, "{a} = malloc({b} * {c}); /* TODO */"),
            2..300 => write!(line, "/* ").map(|()| self.prose_line(rng, line)),
            300..900 => write!(line, "if ({a}->{b} < sizeof({c})) {{"),
            900..1500 => write!(line, "}}"),
            _ => write!(line, "{a}_{b}({c}, 0x{:x});", rng.u16(..)),
        };
    }

    /// Fifteen fields between semicolons, most of them short or empty, as in Unicode's table of
    /// characters.
    #[allow(dead_code, reason = "each benchmark uses a part")]
    pub(crate) fn table_line(&self, rng: &mut Rng, line: &mut String) {
        let name: Vec<_> = (0..rng.usize(2..6)).map(|_| self.word(rng).to_uppercase()).collect();
        let (code, name) = (rng.u32(..0x20000), name.join(" "));
        let _ = match rng.usize(..10) {
            0 => write!(line, "{code:04X};{name};Nd;0;L;;{0};{0};{0};N;;;;;", code % 10),
            1 => write!(line, "{code:04X};{name};Lu;0;L;;;;;N;;;;{:04X};", code + 1),
            2 => write!(line, "{code:04X};{name};So;0;ON;<font> {:04X};;;;Y;;;;;", code % 128),
            _ => write!(line, "{code:04X};{name};Lo;0;L;;;;;N;;;;;"),
        };
    }

    pub(crate) fn log_line(&self, rng: &mut Rng, line: &mut String) {
        let [a, b] = [(); 2].map(|()| self.word(rng));
        let (second, number) = (rng.u32(..3600), rng.u32(..100_000));
        let _ = write!(line, "2026-05-02 09:{:02}:{:02} ", second / 60, second % 60);
        let _ = match rng.usize(..1000) {
            0 => write!(line, "ERROR {a}: Permission denied, will retry in {number} ms"),
            1..4 => write!(
                line,
                "ERROR job {number} failed\n  IOException: {b}\n    at {a}.run\n    at main"
            ),
            4..10 => write!(line, "INFO new session {}", token(rng)),
            10..50 => write!(line, "WARN slow call to {a}.{b} took {number} ms"),
            50..300 => {
                let [first, second, third, fourth] =
                    [[10, 10, 84][rng.usize(..3)], rng.u8(..), rng.u8(..), rng.u8(..)];
                let id = uuid(rng);
                write!(line, "INFO {first}.{second}.{third}.{fourth} GET /{a}/{b} trace={id}")
            }
            300..340 => write!(line, "INFO worker {number} is stopping after {a}"),
            340..600 => write!(line, "INFO worker {number} took {a} from the queue of {b}"),
            _ => write!(line, "DEBUG looked up {a}:{number} in table {b}"),
        };
    }
}

pub(crate) fn uuid(rng: &mut Rng) -> String {
    let id = format!("{:032x}", rng.u128(..));
    [&id[..8], &id[8..12], &id[12..16], &id[16..20], &id[20..]].join("-")
}

fn token(rng: &mut Rng) -> String {
    let letter = if rng.bool() { Rng::alphanumeric } else { Rng::lowercase };
    (0..24).map(|_| letter(rng)).collect()
}

/// Gives `each` lines made by `fill`, with their ends, until there are `size` bytes of them.
pub(crate) fn lines(
    seed: u64,
    size: usize,
    fill: impl Fn(&mut Rng, &mut String),
    mut each: impl FnMut(&str),
) {
    let (mut rng, mut line, mut written) = (Rng::with_seed(seed), String::new(), 0);
    while written < size {
        line.clear();
        fill(&mut rng, &mut line);
        line.push('\n');
        written += line.len();
        each(&line);
    }
}
