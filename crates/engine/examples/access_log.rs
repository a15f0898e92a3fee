//! Summarises a web server's access log: `cargo run -p xgrep-engine --example access_log [FILE]`.
//!
//! It is written for the `regex` crate. With `use regex::{…}` below, it prints the same.

use std::collections::BTreeMap;
use std::error::Error;

use xgrep_engine::text::{Captures, Regex, RegexBuilder, RegexSet, escape};

const SAMPLE: &str = r#"10.0.0.7 ada@example.org "GET /docs/index.html?lang=fr&page=2" 200 5120
10.0.0.9 - "POST /api/v1/Login" 401 73
192.0.2.44 zoë@example.org "GET /img/logo.png" 404 0
not a request
10.0.0.7 - "GET /api/v1/items?id=17" 503 12
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let log = std::env::args_os().nth(1).map_or(Ok(SAMPLE.to_owned()), std::fs::read_to_string)?;
    let request = RegexBuilder::new(r#"^(?<host>\S+) \S+ "(\w+) (?<url>[^"]+)" (?<status>\d{3})"#)
        .multi_line(true)
        .build()?;
    println!("fields: {:?}", request.capture_names().flatten().collect::<Vec<_>>());

    let (separator, parameter): (Regex, Regex) = ("[/?]".parse()?, r"(\w+)=([^&]*)".parse()?);
    let kinds = RegexSet::new(["^/api/", r"\.(png|html)\b", "(?i)login"])?;
    let mut by_status = BTreeMap::<String, usize>::new();
    for fields in request.captures_iter(&log) {
        let url = &fields["url"];
        *by_status.entry(fields["status"].to_owned()).or_default() += 1;
        let section = separator.split(url).nth(1);
        let first = parameter.captures(url).map(|pair| pair.extract::<2>().1);
        let kinds: Vec<usize> = kinds.matches(url).into_iter().collect();
        println!("{} {section:?} {first:?} {kinds:?}", &fields[2]);
    }
    println!("by status: {by_status:?}");

    let address = Regex::new(r"\b(\d+\.\d+)\.\d+\.\d+\b")?;
    let email = Regex::new(&format!(r"(\w+){}", escape("@example.org")))?;
    let masked = address.replace_all(&log, "$1.x.x");
    print!("{}", email.replace_all(&masked, |it: &Captures| "*".repeat(it[1].chars().count())));

    let failure = Regex::new(r" [45]\d\d ")?;
    let first = failure.find(&log);
    let second = first.and_then(|first| failure.find_at(&log, first.end()));
    println!("{} failures, first {first:?}, then {second:?}", failure.find_iter(&log).count());
    println!("known by byte {:?}; e-mail: {}", failure.shortest_match(&log), email.is_match(&log));
    Ok(())
}
