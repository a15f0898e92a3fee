//! The library must not harm the program that it is part of. The allocator here counts what each thread
//! holds, so these tests may run side by side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};

use xgrep_engine::lines::{Program, Tuning};
use xgrep_engine::text::{Error, Regex, RegexBuilder, RegexSetBuilder, regex};
use xgrep_engine::{bytes, text};
use xgrep_syntax::{Options, Sources, parse};

struct Counting;

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

fn count(bytes: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + bytes, most.max(now + bytes)));
}

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The result of `work`, and the most bytes that it held.
fn peak<T>(work: impl FnOnce() -> T) -> (T, usize) {
    HELD.set((0, 0));
    (work(), HELD.get().1 as usize)
}

fn a_and_b(length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..length).map(|_| if rng.bool() { 'a' } else { 'b' }).collect()
}

#[test]
fn a_search_works_in_the_destructor_of_a_thread_local() {
    static HAS_SEARCHED: AtomicBool = AtomicBool::new(false);
    fn search() -> bool {
        let query = parse(&Sources::one("a+b"), &Options::default()).unwrap();
        regex!(r"(\w+)=\d").captures("a=1").is_some()
            && text::RegexSet::new(["a+", "b+"]).unwrap().is_match("b")
            && Program::new(query, Tuning::default()).matcher().count(b"aab\n", false) == 1
    }
    struct Last;
    impl Drop for Last {
        fn drop(&mut self) {
            HAS_SEARCHED.store(search(), Ordering::SeqCst);
        }
    }
    thread_local!(static LAST: Last = const { Last });
    // Destructors run in reverse, so this one runs after any that the first search registers.
    std::thread::spawn(|| LAST.with(|_| assert!(search()))).join().unwrap();
    assert!(HAS_SEARCHED.load(Ordering::SeqCst));
}

#[test]
fn more_threads_than_the_pool_has_slots_share_a_regex_and_its_iterators() {
    let regex = Regex::new(r"(\d)\d*").unwrap();
    let mut begun: Vec<_> = (0..40).map(|_| regex.captures_iter("12 3 45")).collect();
    std::thread::scope(|scope| {
        for (number, matches) in begun.drain(..).enumerate() {
            let (regex, text) = (&regex, "1 ".repeat(number));
            scope.spawn(move || {
                assert_eq!(matches.map(|groups| groups[1].to_owned()).collect::<String>(), "134");
                (0..200).for_each(|_| assert_eq!(regex.find_iter(&text).count(), number));
            });
        }
    });
}

#[test]
fn iterators_can_be_shared_and_unwound_past() {
    fn is_safe<T: Send + Sync + UnwindSafe + RefUnwindSafe>(_: T) -> bool {
        true
    }
    let (text, bytes) = (regex!("a"), bytes::regex!("a"));
    let root = xgrep_engine::Regex::new("a").unwrap();
    assert!(is_safe((
        text.find_iter("a"),
        text.captures_iter("a"),
        text.split("a"),
        text.splitn("a", 2)
    )));
    assert!(is_safe((bytes.find_iter(b"a"), bytes.captures_iter(b"a"), bytes.split(b"a"))));
    assert!(is_safe((root.find_iter(b"a"), root.stream(), text::RegexSet::empty())));
}

#[test]
fn what_passes_the_size_limit_fits_in_its_stated_multiple() {
    const LIMIT: usize = 200_000;
    let rare = |number: usize| char::from_u32(0x20000 + number as u32).unwrap();
    let kinds: [&dyn Fn(usize) -> String; 6] = [
        &|number| format!("[^{}]", rare(number)),
        &|number| format!("{}+|", rare(number)),
        &|number| format!(r"[\w--{}]", rare(number)),
        &|_| r"\w".into(),
        &|_| "(a?)".into(),
        &|_| "(?:)".into(),
    ];
    for part in kinds {
        let mut has_passed = Vec::new();
        for count in [20, 1500, 5000, 200_000] {
            let pattern = (0..count).map(part).collect::<String>() + "z";
            let (built, bytes) = peak(|| {
                let regex =
                    RegexBuilder::new(&pattern).size_limit(LIMIT).dfa_size_limit(LIMIT).build()?;
                Ok(regex.captures("the \u{20005} aaaz").is_some())
            });
            assert!(bytes < 128 * LIMIT, "{count} of {}: {bytes}", part(0));
            // The last is refused before it is read, so it costs only its copy.
            assert!(
                count < 200_000
                    || (bytes < 2 * pattern.len() && built == Err(Error::CompiledTooBig(LIMIT)))
            );
            has_passed.push(built.is_ok());
        }
        assert!(has_passed[0], "{}", part(0));
    }
}

#[test]
fn the_patterns_of_a_set_share_its_size_limit() {
    let build = |count| RegexSetBuilder::new(vec!["a{100}"; count]).size_limit(10_000).build();
    assert!(build(4).is_ok());
    assert_eq!(build(40).unwrap_err(), Error::CompiledTooBig(10_000));
}

#[test]
fn the_matchers_of_a_thread_share_one_budget() {
    const BUDGET: usize = 1 << 20;
    let line = a_and_b(4000) + "\n";
    let terms: Vec<_> = (14..26).map(|gap| format!("a[ab]{{{gap}}}c")).collect();
    let mut tuning = Tuning::default().only(&[]);
    tuning.cache_budget = BUDGET;
    let program = Program::new(
        parse(&Sources::one(&terms.join(" & ")), &Options::default()).unwrap(),
        tuning,
    );
    let ((), bytes) = peak(|| {
        let mut matchers: Vec<_> =
            program.terms().iter().map(|term| term.program.matcher()).collect();
        matchers
            .iter_mut()
            .for_each(|matcher| assert_eq!(matcher.count(line.as_bytes(), false), 0));
    });
    // A vector that grows may have twice the room that it uses.
    assert!((BUDGET / 2..3 * BUDGET).contains(&bytes), "{bytes}");
}

#[test]
fn the_patterns_of_a_set_share_one_budget() {
    const BUDGET: usize = 1 << 20;
    let patterns = (14..26).map(|gap| format!("a[ab]{{{gap}}}(?=c)"));
    let (set, text) =
        (RegexSetBuilder::new(patterns).dfa_size_limit(BUDGET).build().unwrap(), a_and_b(4000));
    let (is_match, bytes) = peak(|| set.is_match(&text));
    assert!(!is_match && (BUDGET / 2..3 * BUDGET).contains(&bytes), "{bytes}");
}

#[test]
fn groups_in_nested_counts_keep_few_threads() {
    let (regex, text) = (Regex::new("(.{0,100}){100}").unwrap(), "x".repeat(450));
    let (group, bytes) = peak(|| regex.captures(&text).unwrap().get(1).unwrap().range());
    assert_eq!(group, 450..450);
    assert!(bytes < 8 << 20, "{bytes}");
}

#[test]
fn a_look_ahead_in_a_loop_keeps_a_stream_small() {
    for pattern in ["(?:(?=.{0,1000}x).)+y", "(?:a(?=.{0,900}x)|b(?!.{500}x))+y"] {
        let (regex, text) = (xgrep_engine::Regex::new(pattern).unwrap(), "ab".repeat(350) + "yx");
        let (answer, bytes) = peak(|| {
            let mut stream = regex.stream();
            stream.feed(text.as_bytes());
            stream.finish()
        });
        assert!(answer && bytes < 1 << 20, "{pattern}: {bytes}");
    }
}
