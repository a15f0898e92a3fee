//! `xre census`: takes the samples, shows the progress, and prints the row.

use clap::ArgMatches;
use clap::parser::ValueSource;
use serde_json::{Map, Value, json};
use xgrep_automata::{Census, Tally};

use crate::failure::Failure;
use crate::interface::{limit, value};
use crate::{Answer, Output};
use xgrep::tools::ProgressBar;

pub(crate) fn run(arguments: &ArgMatches, out: &mut Output) -> Result<Answer, Failure> {
    let is_given = |name: &&str| arguments.value_source(name) == Some(ValueSource::CommandLine);
    let of_patterns = ["lines", "ignore-case", "plain", "alphabet", "alphabet-class"];
    if let Some(flag) = of_patterns.into_iter().find(is_given) {
        let message = format!("census draws its own expressions: drop --{flag}, and use --letters");
        return Err(Failure::Refused(message));
    }
    let (size, letters) = (value::<usize>(arguments, "size"), value::<u32>(arguments, "letters"));
    let (samples, seed) = (value::<u64>(arguments, "samples"), value::<u64>(arguments, "seed"));
    let mut census = Census::new(size, letters, seed, limit(arguments))
        .ok_or_else(|| Failure::Refused("--size or --letters is out of range".into()))?;
    let mut progress = ProgressBar::new(samples);
    for _ in 0..samples {
        progress.advance();
        census.sample();
    }
    drop(progress);

    let measures = [
        ("letters", census.letters),
        ("intersections", census.intersections),
        ("empty", census.empty),
        ("transitions", census.transitions),
        ("partial_derivatives", census.partial_derivatives),
        ("support", census.support),
    ];
    if arguments.get_flag("json") {
        let each = |figure: &dyn Fn(Tally) -> Value| -> Map<String, Value> {
            measures.iter().map(|&(name, tally)| (name.into(), figure(tally))).collect()
        };
        let mut row = each(&|tally| tally.mean().into());
        row.insert("max".into(), each(&|tally| tally.mean().map(|_| tally.max).into()).into());
        row.insert("past_limit".into(), each(&|tally| (samples - tally.samples).into()).into());
        row.extend(
            [("size", size as u64), ("alphabet", letters.into())]
                .map(|(k, v)| (k.into(), json!(v))),
        );
        row.extend([("samples", samples), ("seed", seed)].map(|(k, v)| (k.into(), json!(v))));
        return out.line(&Value::from(row).to_string()).map(|()| Answer::Yes);
    }

    out.line(&format!("size {size}, letters {letters}, samples {samples}, seed {seed}"))?;
    let mut row = |title: &str, cell: &dyn Fn(&str, Tally) -> String| {
        let padded =
            |&(name, tally): &(&str, Tally)| format!("  {:>1$}", cell(name, tally), name.len());
        out.line(&format!("{title:10}{}", measures.iter().map(padded).collect::<String>()))
    };
    row("", &|name, _| name.replace('_', " "))?;
    row("average", &|_, tally| tally.mean().map_or("-".into(), |mean| format!("{mean:.2}")))?;
    row("maximum", &|_, tally| tally.mean().map_or("-".into(), |_| tally.max.to_string()))?;
    if measures.iter().any(|(_, tally)| tally.samples < samples) {
        row("past limit", &|_, tally| (samples - tally.samples).to_string())?;
        out.line("Samples past the limit are left out of their column; raise --max-states to take them in.")?;
    }
    Ok(Answer::Yes)
}
