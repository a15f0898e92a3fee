use fastrand::Rng;

use crate::{Pattern, pick};

/// Lengths of time, in milliseconds.
const SECOND: i64 = 1000;
const MINUTE: i64 = 60 * SECOND;
const DAY: i64 = 24 * 60 * MINUTE;

const TIME_UNITS: [i64; 4] = [MINUTE, SECOND, 100, 1];

/// The time of day of `moment`, down to `unit`.
fn time(random: &mut Rng, moment: i64, unit: i64) -> String {
    let (at, width) = (moment.rem_euclid(DAY), random.usize(1..3));
    let minutes = format!("{:0width$}:{:02}", at / (60 * MINUTE), at / MINUTE % 60);
    let seconds =
        format!(":{:02}{}{:03}", at / SECOND % 60, pick(random, &['.', ',']), at % SECOND);
    minutes
        + &seconds[..match unit {
            MINUTE => 0,
            SECOND => 3,
            100 => 5,
            _ => 7,
        }]
}

/// `text`, which ends in a time, or now and then the same on a clock of 12 hours.
fn on_any_clock(random: &mut Rng, text: String) -> String {
    let Some(colon) = text.find(':').filter(|_| random.u8(..3) == 0) else { return text };
    let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let hour: u32 = text[start..colon].parse().unwrap();
    let halves = pick(
        random,
        &[[" AM", " PM"], ["am", "pm"], ["\u{202F}AM", "\u{202F}PM"], [" a.m.", " p.m."]],
    );
    format!(
        "{}{}{}{}",
        &text[..start],
        (hour + 11) % 12 + 1,
        &text[colon..],
        halves[hour as usize / 12]
    )
}

/// The date of `moment`, which counts from the start of 2023, and its time unless `unit` is a day.
fn date(random: &mut Rng, moment: i64, unit: i64) -> String {
    let months = (2023..).flat_map(|year| (1..=12).map(move |month| (year, month)));
    let mut day = moment / DAY;
    for (year, month) in months {
        let length =
            [31, 28 + i64::from(year % 4 == 0), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
        if day < length {
            let time = if unit == DAY {
                String::new()
            } else {
                pick(random, &["T", " "]).to_owned() + &time(random, moment, unit)
            };
            return format!("{year}-{month:02}-{:02}{time}", day + 1);
        }
        day -= length;
    }
    unreachable!()
}

fn near(random: &mut Rng, moment: i64) -> i64 {
    moment
        + pick(random, &[0, 1, 100, SECOND, MINUTE, 61 * MINUTE, DAY, 31 * DAY]) * random.i64(-2..3)
}

#[test]
fn a_range_of_times_matches_those_between_its_bounds() {
    let mut random = Rng::with_seed(2);
    for round in 0..80 {
        let first = random.i64(0..DAY);
        let last = if random.bool() {
            near(&mut random, first).rem_euclid(DAY)
        } else {
            random.i64(0..DAY)
        };
        let (low_unit, high_unit) =
            (pick(&mut random, &TIME_UNITS), pick(&mut random, &TIME_UNITS));
        let (mut low, mut high) =
            (first / low_unit * low_unit, (last / high_unit + 1) * high_unit - 1);
        let (mut from, mut to) =
            (time(&mut random, first, low_unit), time(&mut random, last, high_unit));
        match round % 8 {
            0 => (low, from) = (0, String::new()),
            1 => (high, to) = (DAY, String::new()),
            _ => {}
        }
        let edge = pick(&mut random, &["", " "]);
        let mut pattern = Pattern::new(&format!("{edge}{{{from}..{to}}}{edge}"));
        for _ in 0..80 {
            let (unit, bound) = (pick(&mut random, &TIME_UNITS), pick(&mut random, &[low, high]));
            let value = near(&mut random, bound).rem_euclid(DAY) / unit * unit;
            let is_in = if low <= high {
                low <= value && value <= high
            } else {
                low <= value || value <= high
            };
            let on_24_hours = time(&mut random, value, unit);
            let written = on_any_clock(&mut random, on_24_hours.clone());
            let text = format!("{edge}{written}{edge}");
            let before = pick(&mut random, &["", "T", "[14/Mar/2026:", "at "]);
            let afters = ["", ". ", ": x", "Z", "+10:00", "-03:30"];
            let after = pick(&mut random, &afters[..if written == on_24_hours { 6 } else { 3 }]);
            pattern
                .finds(&format!("{before}{text}{after}"), &[text.as_str()][..usize::from(is_in)]);
        }
    }
}

#[test]
fn a_range_of_dates_matches_those_between_its_bounds() {
    let mut random = Rng::with_seed(3);
    let units = [DAY, DAY, MINUTE, SECOND, 1];
    for round in 0..80 {
        let first = random.i64(100 * DAY..800 * DAY);
        let last =
            first + pick(&mut random, &[SECOND, DAY, 40 * DAY, 800 * DAY]) * random.i64(0..3);
        let (mut low_unit, mut high_unit) = (pick(&mut random, &units), pick(&mut random, &units));
        let (mut low, mut high) =
            (first / low_unit * low_unit, (last / high_unit + 1) * high_unit - 1);
        let (mut from, mut to) =
            (date(&mut random, first, low_unit), date(&mut random, last, high_unit));
        match round % 8 {
            0 => (low, from, low_unit) = (0, String::new(), DAY),
            1 => (high, to, high_unit) = (i64::MAX, String::new(), DAY),
            _ => {}
        }
        let mut pattern = Pattern::new(&format!("{{{from}..{to}}}"));
        for _ in 0..80 {
            let (unit, bound) = (pick(&mut random, &units), pick(&mut random, &[first, last]));
            let value = near(&mut random, bound) / unit * unit;
            let between = pick(&mut random, &["T", " ", "t", "_", "\t", ",", ", ", "   "]);
            let text = date(&mut random, value, unit).replace(['T', ' '], between);
            let text = on_any_clock(&mut random, text);
            let matched = if low_unit.min(high_unit) == DAY { &text[..10] } else { &text };
            pattern.finds(
                &format!("[{text} up"),
                &[matched][..usize::from((low..=high).contains(&value))],
            );
        }
    }
}

#[test]
fn a_meridiem_that_the_pattern_writes_belongs_to_the_pattern() {
    for after in [" PM", " (AM|PM)", " [AP]M", r"\s*(?i:pm)", " ?(POST|PM)"] {
        Pattern::new(&format!("{{01:00..02:00}}{after}")).finds("1:20 PM", &["1:20 PM"]);
    }
    Pattern::new("{01:00..02:00}.*amqp").finds("1:20 PM amqp", &[]);
    Pattern::new("{13:00..14:00} POST").finds("1:20 PM POST 1:20 POST", &["1:20 PM POST"]);
    Pattern::new(r"{01:00..02:00} \w+ up").finds("1:20 AM up", &["1:20 AM up"]);
    Pattern::new("{01:00..02:00}").finds("1:20 pmap", &["1:20"]);
}

#[test]
fn an_address_or_a_place_in_a_file_holds_no_time() {
    let others = "aa:14:05:bb:cc:dd 14:05:bb:cc:dd:ee 00:11:22:33:44:55 54:a0:50:50:a8:1c 2001:db8:14:10::5 \
        fe80::a10:15 10:15::1 2001:db8:14:10::/64 1:2:3:4:5:abc:14:10 en0:10.105.162.105 10.0.0.10:05:00 app.js:14:10:";
    for pattern in ["{00:00..23:59}", " {00:00..23:59}", ":{00:00..23:59}"] {
        Pattern::new(pattern).finds(others, &[]);
    }
    let times =
        "time:10:01 app.log:10:02:00 INFO::10:03:00::up 10:04:00:: [14/Dec/2026:10:05:00 T10:06::5";
    Pattern::new("{10:00..10:15}")
        .finds(times, &["10:01", "10:02:00", "10:03:00", "10:04:00", "10:05:00", "10:06"]);
}

#[test]
fn one_date_is_a_range_and_an_end_may_take_its_date_from_the_start() {
    let line = "2026-12-23 10:15:30, 2026-12-24 10:05:00";
    Pattern::new("{2026-12-24}").finds(line, &["2026-12-24"]);
    Pattern::new("{2026-12-23 10:00..10:15}").finds(line, &["2026-12-23 10:15:30"]);
}

#[test]
fn only_days_that_exist_are_dates() {
    let line = "1900-02-29 2000-02-29 2024-02-29 2026-02-29 2026-02-30 2026-04-31 2026-13-01 12026-01-01 2026-01-011";
    Pattern::new("{1800-01-01..}").finds(line, &["2000-02-29", "2024-02-29"]);
}

#[test]
fn a_date_takes_its_time_if_the_pattern_goes_on_after_that() {
    let line = "2026-03-02 10:05:00 ERROR";
    Pattern::new("{2026-03-01..2026-03-07} ERROR").finds(line, &[line]);
    Pattern::new("{2026-03-01..2026-03-07} {10:00..10:15}").finds(line, &["2026-03-02 10:05:00"]);
}

#[test]
fn a_time_does_not_start_inside_something_else() {
    let line = "09:10:05 110:05 10:050 10:05:99 UTC-10:00 23:00 -10:00 10.0.0.10:05 03-14-10:06:00";
    Pattern::new("{10:00..10:15}").finds(line, &["10:06:00"]);
    Pattern::new(r"\d-{10:00..10:15}").finds("09:00-10:00", &["0-10:00"]);
}
