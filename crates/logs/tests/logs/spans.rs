use std::collections::BTreeMap;

use fastrand::Rng;
use xgrep_logs::{SpanError, Spans};

use crate::{BERLIN, SECOND, at, local};

fn spans(length: &str) -> Spans {
    Spans::parse(length, &local(BERLIN, "2026-12-01T00:00:00Z")).unwrap()
}

/// Each row for lines at these `times`, without the year.
fn rows(length: &str, first_entry: Option<&str>, times: &[&str]) -> Vec<String> {
    let (spans, mut counts) = (spans(length), BTreeMap::new());
    times.iter().for_each(|time| *counts.entry(spans.start_of(at(time)).0).or_insert(0) += 1);
    let rows = spans.rows(&counts, first_entry.map(at)).unwrap();
    rows.iter().map(|&(start, count)| format!("{count} {}", &spans.label(start)[5..])).collect()
}

#[test]
fn spans_follow_the_wall_clock_through_both_changes_of_daylight_saving_time() {
    assert_eq!(
        rows("1h", None, &["2026-10-25T00:30Z", "2026-10-25T01:30Z", "2026-10-25T02:00Z"]),
        ["1 10-25T02:00:00+02:00", "1 10-25T02:00:00+01:00", "1 10-25T03:00:00+01:00",]
    );
    assert_eq!(
        rows("2h", None, &["2026-03-29T00:30Z", "2026-03-29T02:00Z"]),
        ["1 03-29T00:00:00+01:00", "0 03-29T03:00:00+02:00", "1 03-29T04:00:00+02:00",]
    );
    assert_eq!(
        rows("6h", None, &["2026-03-29T00:30Z", "2026-03-29T03:59Z", "2026-03-29T04:00Z"]),
        ["2 03-29T00:00:00+01:00", "1 03-29T06:00:00+02:00",]
    );
    assert_eq!(
        rows("day", None, &["2026-10-24T22:00Z", "2026-10-25T22:59Z", "2026-10-25T23:00Z"]),
        ["2 10-25T00:00:00+02:00", "1 10-26T00:00:00+01:00",]
    );
}

#[test]
fn spans_of_several_days_are_counted_from_the_first_entry() {
    assert_eq!(
        rows("1w", Some("2026-03-18T12:00Z"), &["2026-03-26T12:00Z", "2026-04-01T12:00Z"]),
        ["1 03-25T00:00:00+01:00", "1 04-01T00:00:00+02:00",]
    );
    assert_eq!(rows("250ms", None, &["2026-03-26T12:00:00.3Z"]), ["1 03-26T13:00:00.250+01:00"]);
}

#[test]
fn the_instants_around_one_have_its_span() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..3000 {
        let spans = spans(rng.choice(["1m", "45m", "90m", "2h", "8h", "1d"]).unwrap());
        let change = at(rng.choice(["2026-03-29T01:00Z", "2026-10-25T01:00Z"]).unwrap());
        let instant = change + rng.i128(-100..100) * rng.choice([1, SECOND, 900 * SECOND]).unwrap();
        let (start, around) = spans.start_of(instant);
        assert!(start <= around.start && around.contains(&instant), "{instant}");
        assert_eq!([around.start, around.end - 1].map(|it| spans.start_of(it).0), [start; 2]);
    }
}

#[test]
fn a_length_that_will_not_do_is_answered_with_one_that_will() {
    let error = |text| Spans::parse(text, &local(BERLIN, "2026-12-01T00:00:00Z")).err();
    assert_eq!(error("7m"), Some(SpanError::Uneven("5m")));
    assert_eq!(error("36h"), Some(SpanError::Uneven("1d")));
    for text in ["", "5", "0s", "-5m", "1mo", "10:00"] {
        assert_eq!(error(text), Some(SpanError::Unreadable), "{text}");
    }
    let counts = BTreeMap::from([(at("2026-01-01T00:00Z"), 1), (at("2026-12-01T00:00Z"), 1)]);
    assert_eq!(spans("1s").rows(&counts, None).unwrap_err().longer, "1m");
}
