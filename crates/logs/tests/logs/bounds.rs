use xgrep_logs::{Bound, BoundError, Bounds, Local, Nanos, Reversed, TimeFormat};

use crate::{BERLIN, at, local};

fn berlin() -> Local {
    local(BERLIN, "2026-03-30T08:00:00Z")
}

fn bounds(since: &str, until: &str) -> Result<Bounds, Reversed> {
    let local = berlin();
    let bound =
        |text: &str| (!text.is_empty()).then(|| Bound::parse(text, None, &local).expect(text));
    Bounds::new(bound(since), bound(until), &local)
}

/// The start of the window and the instant after its end, for entries from `first` to `last`.
fn window(bounds: &Bounds, first: &str, last: &str) -> (Nanos, Nanos) {
    let window = bounds.window(at(first)..=at(last)).unwrap();
    (*window.start(), window.end().saturating_add(1))
}

#[test]
fn a_bound_stands_for_all_of_its_last_unit() {
    for (text, start, end) in [
        ("2026-03-14", "2026-03-13T23:00Z", "2026-03-14T23:00Z"),
        ("2026-03-14T10", "2026-03-14T09:00Z", "2026-03-14T10:00Z"),
        ("2026-03-14 10:14", "2026-03-14T09:14Z", "2026-03-14T09:15Z"),
        ("2026-03-14T10:14:05.25Z", "2026-03-14T10:14:05.25Z", "2026-03-14T10:14:05.26Z"),
        ("2026-03-14 10:14:05 +0000 UTC", "2026-03-14T10:14:05Z", "2026-03-14T10:14:06Z"),
        ("[14/Mar/2026:10:14:05 -0500]", "2026-03-14T15:14:05Z", "2026-03-14T15:14:06Z"),
        ("14-Mar-2026 10:14 America/New_York", "2026-03-14T14:14Z", "2026-03-14T14:15Z"),
        ("14/Mar/2026", "2026-03-13T23:00Z", "2026-03-14T23:00Z"),
        ("Sat, 14 Mar 2026 10:14:05 GMT", "2026-03-14T10:14:05Z", "2026-03-14T10:14:06Z"),
        ("3/14/2026 1:14 PM", "2026-03-14T12:14Z", "2026-03-14T12:15Z"),
        ("Mar 14", "2026-03-13T23:00Z", "2026-03-14T23:00Z"),
        ("I0314 10:14:05.5", "2026-03-14T09:14:05.5Z", "2026-03-14T09:14:05.6Z"),
        ("1773482700", "2026-03-14T10:05:00Z", "2026-03-14T10:05:01Z"),
        ("1773482700250", "2026-03-14T10:05:00.25Z", "2026-03-14T10:05:00.251Z"),
        ("9:30", "2026-03-30T07:30Z", "2026-03-30T07:31Z"),
        ("9am", "2026-03-30T07:00Z", "2026-03-30T08:00Z"),
        ("today", "2026-03-29T22:00Z", "2026-03-30T22:00Z"),
        ("Yesterday 14:00", "2026-03-29T12:00Z", "2026-03-29T12:01Z"),
        // The days on which daylight saving time starts and ends, and a time that it repeats.
        ("yesterday", "2026-03-28T23:00Z", "2026-03-29T22:00Z"),
        ("2026-10-25", "2026-10-24T22:00Z", "2026-10-25T23:00Z"),
        ("2026-10-25 02:30", "2026-10-25T00:30Z", "2026-10-25T01:31Z"),
    ] {
        let window = window(&bounds(text, text).unwrap(), "2026-03-01T00:00Z", "2026-03-30T00:00Z");
        assert_eq!(window, (at(start), at(end)), "{text}");
    }
}

#[test]
fn a_span_is_before_now() {
    for (text, start) in [
        ("now", "2026-03-30T08:00Z"),
        ("90s", "2026-03-30T07:58:30Z"),
        ("1h30m", "2026-03-30T06:30Z"),
        ("-15m", "2026-03-30T07:45Z"),
        ("2 hours ago", "2026-03-30T06:00Z"),
        ("2d", "2026-03-28T09:00Z"),
    ] {
        let window = window(&bounds(text, "").unwrap(), "2026-03-01T00:00Z", "2026-03-30T00:00Z");
        assert_eq!(window, (at(start), Nanos::MAX), "{text}");
    }
}

#[test]
fn a_time_alone_takes_the_date_of_the_other_bound() {
    for (since, until) in
        [("2026-03-14 10:00", "10:14"), ("10:00", "Mar 14 10:14"), ("1773478800", "10:14")]
    {
        let window =
            window(&bounds(since, until).unwrap(), "2026-03-01T00:00Z", "2026-03-30T00:00Z");
        assert_eq!(window, (at("2026-03-14T09:00Z"), at("2026-03-14T09:15Z")), "{since}");
    }
}

#[test]
fn a_bound_without_a_year_takes_the_one_nearest_to_the_entries() {
    for (since, until, (first, last), start) in [
        ("Mar 4 10:00", "", ("2020-03-04T09:05Z", "2020-03-04T12:00Z"), "2020-03-04T09:00Z"),
        ("Dec 31", "", ("2025-01-01T00:00Z", "2025-01-07T00:00Z"), "2024-12-30T23:00Z"),
        ("Nov 20", "", ("2025-01-01T00:00Z", "2025-12-07T00:00Z"), "2025-11-19T23:00Z"),
        ("Dec 31", "Jan 1", ("2025-01-01T00:00Z", "2025-01-07T00:00Z"), "2024-12-30T23:00Z"),
        ("Jan 1", "Dec 31", ("2025-08-01T00:00Z", "2025-08-07T00:00Z"), "2024-12-31T23:00Z"),
        ("Feb 29", "", ("2025-08-01T00:00Z", "2025-08-07T00:00Z"), "2024-02-28T23:00Z"),
    ] {
        assert_eq!(window(&bounds(since, until).unwrap(), first, last).0, at(start), "{since}");
    }
    let first_day = at("2025-01-01T00:00Z")..=at("2025-01-02T00:00Z");
    let of_stream =
        |changed| bounds("Nov 20", "").unwrap().window_of_stream(first_day.clone(), at(changed));
    assert_eq!(*of_stream("2025-12-07T00:00Z").unwrap().start(), at("2025-11-19T23:00Z"));
    assert_eq!(*of_stream("2025-01-07T00:00Z").unwrap().start(), at("2024-11-19T23:00Z"));
}

#[test]
fn a_window_that_ends_before_it_starts_is_refused() {
    for (since, until) in
        [("2026-03-14", "2026-03-13"), ("23:30", "00:15"), ("1h", "2h"), ("Mar 5", "Mar 4")]
    {
        assert!(bounds(since, until).is_err(), "{since}");
    }
}

#[test]
fn what_is_no_bound_says_why() {
    let error = |text| Bound::parse(text, None, &berlin()).err();
    for text in
        ["", "soon", "10", "+1h", "1h later", "2026-03-14 10:00 x", "today noon", "1:2:3", "é"]
    {
        assert_eq!(error(text), Some(BoundError::Unreadable), "{text}");
    }
    for text in ["2026-02-30", "25:00", "Feb 30", "10:00:61"] {
        assert_eq!(error(text), Some(BoundError::Impossible), "{text}");
    }
    assert!(matches!(error("03/04/2026 10:00"), Some(BoundError::OpenOrder(_))));
    let format = TimeFormat::new("%d/%m/%Y %H:%M").unwrap();
    assert!(Bound::parse("03/04/2026 10:00", Some(&format), &berlin()).is_ok());
}
