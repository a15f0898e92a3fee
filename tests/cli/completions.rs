//! The completions, in the shells that they are for, and the man pages.

use std::io::{BufRead, BufReader, Write};

use crate::harness::{Run, Scratch, attach_to_terminal, is_installed, is_on_path, open_terminal};
use crate::skipping::skip;

const PROGRAMS: [&str; 4] = ["xgrep", "xrg", "xre", "xgrep-index"];

const COMPLETIONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/completions");

/// What is typed, and the line after Tab.
const FLAGS: [(&str, &str); 6] = [
    ("xre -i equiv --fi", "xre -i equiv --file"),
    ("xre redundant -f x --com", "xre redundant -f x --comments"),
    ("xgrep --show-f", "xgrep --show-function"),
    ("xrg x --no-strip", "xrg x --no-strip-ansi"),
    ("xre equi", "xre equiv"),
    ("xgrep-index wa", "xgrep-index watch"),
];

/// The same for values. Each file of [`scratch`] would get in the way of some.
const VALUES: [(&str, &str); 19] = [
    ("xgrep --color al", "xgrep --color always"),
    ("xgrep --color=al", "xgrep --color=always"),
    ("xgrep --color=", "xgrep --color="),
    ("xgrep --scope=f", "xgrep --scope=f"),
    ("xgrep -n x --scope=pa", "xgrep -n x --scope=paragraph"),
    ("xgrep -t rus", "xgrep -t rust"),
    ("xrg -nT rus", "xrg -nT rust"),
    ("xgrep -trus", "xgrep -trust"),
    ("xgrep -E shi", "xgrep -E shift_jis"),
    ("xgrep --colors match:fg:ma", "xgrep --colors match:fg:magenta"),
    ("xgrep --colors=path:style:nob", "xgrep --colors=path:style:nobold"),
    ("xgrep --hyperlink-format=ki", "xgrep --hyperlink-format=kitty"),
    ("xgrep --ignore-file=rus", "xgrep --ignore-file=rustic"),
    ("xgrep -C rus", "xgrep -C rus"),
    ("xgrep -e x rus", "xgrep -e x rustic"),
    ("xgrep x two", "xgrep x two words"),
    ("xre plain --dialect=pc", "xre plain --dialect=pcre"),
    ("xre redundant -f rus", "xre redundant -f rustic"),
    ("xgrep-index build tr", "xgrep-index build tree"),
];

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    for name in ["alpha", "fig", "paper", "rustic", "shine", "two words", "tree/leaf", "trap"] {
        scratch.write(name, "");
    }
    scratch
}

/// Types each line, Tab and Enter into a shell on a terminal. The commands only print their arguments.
fn assert_completes_on_terminal(shell: &[&str], set_up: &str, cases: &[(&str, &str)]) {
    let (scratch, [mut screen, terminal]) = (scratch(), open_terminal());
    let mut command = scratch.command(shell[0]);
    command.args(&shell[1..]).env("TERM", "dumb").env("LC_ALL", "C");
    attach_to_terminal(command.stdin(terminal.try_clone().unwrap()), terminal);
    let mut child = command.spawn().unwrap();
    drop(command);
    let mut shown = BufReader::new(screen.try_clone().unwrap()).lines().map_while(Result::ok);
    let mut enter = |keys: &str| {
        screen.write_all(format!("{keys}\n").as_bytes()).unwrap();
        let line = shown.find_map(|line| Some(line.split_once("ran: ")?.1.trim_end().to_owned()));
        line.expect("the shell has ended")
    };
    for program in PROGRAMS {
        enter(&format!("{program}() {{ printf '%s: %s\\n' ran \"{program} $*\"; }}; {program}"));
    }
    // A shell that is left waiting ends by itself, so that the test fails and does not hang.
    enter(&format!("TMOUT=60; {set_up}; xgrep"));
    for (typed, wanted) in cases {
        assert_eq!(enter(&format!("{typed}\t")).trim_end_matches('/'), *wanted);
    }
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn bash_completes_flags_and_their_values() {
    let own = [
        ("xgrep --in code,com", "xgrep --in code,comments"),
        ("xgrep --colors 'match:fg:ma", "xgrep --colors match:fg:magenta"),
        ("xgrep -e -t rus", "xgrep -e -t rustic"),
        ("xgrep -- --show-f", "xgrep -- --show-f"),
    ];
    if is_installed("bash") {
        let set_up = format!("for file in '{COMPLETIONS}'/*.bash; do . \"$file\"; done");
        let cases = [&FLAGS[..], &VALUES, &own].concat();
        assert_completes_on_terminal(&["bash", "--norc", "-i"], &set_up, &cases);
    }
}

#[test]
fn zsh_completes_flags_and_their_values() {
    if is_installed("zsh") {
        let set_up = format!("fpath+=('{COMPLETIONS}'); autoload compinit; compinit -uD");
        assert_completes_on_terminal(&["zsh", "-fi"], &set_up, &[&FLAGS[..], &VALUES].concat());
    }
}

/// Checks that the `offers` for the last word of `typed` make `wanted` of it, if there is just one.
#[track_caller]
fn assert_offers(offers: &[&str], (typed, wanted): (&str, &str)) {
    let (before, word) = typed.rsplit_once(' ').unwrap();
    let offers: Vec<_> = offers.iter().filter(|offer| offer.starts_with(word)).collect();
    let word = if let [only] = offers[..] { only.trim_end_matches('/') } else { word };
    assert_eq!(format!("{before} {word}"), wanted, "{offers:?}");
}

#[test]
fn fish_completes_flags_and_their_values() {
    if !is_installed("fish") {
        return;
    }
    let scratch = scratch();
    // clap tells fish nothing of operands, so it offers files where only directories fit.
    for case in FLAGS.into_iter().chain(VALUES).filter(|(typed, _)| !typed.contains(" build ")) {
        let script = "for file in $argv[1]/*.fish; source $file; end; complete -C $argv[2]";
        let mut fish = scratch.command_with_xgrep("fish");
        let run = Run::from(fish.args(["-Nc", script, COMPLETIONS, case.0]).output().unwrap());
        assert_eq!(run.errors, "");
        let offers: Vec<_> = run.out.lines().filter_map(|line| line.split('\t').next()).collect();
        assert_offers(&offers, case);
    }
}

#[test]
fn powershell_completes_flags() {
    if !is_on_path("pwsh") {
        return skip("it needs PowerShell");
    }
    let cases = [&FLAGS[..], &[("xgrep x ", "xgrep x ./only")]].concat();
    let calls = cases.iter().map(|(typed, _)| {
        let end = typed.len();
        format!("(TabExpansion2 '{typed}' {end}).CompletionMatches.CompletionText -join ' '")
    });
    let load = PROGRAMS.map(|program| format!(". '{COMPLETIONS}/_{program}.ps1'"));
    let (scratch, script) =
        (Scratch::new(), Vec::from_iter(load.into_iter().chain(calls)).join("\n"));
    scratch.write("work/only", "");
    let mut shell = scratch.command_with_xgrep("pwsh");
    shell.current_dir(scratch.path().join("work"));
    shell.env("POWERSHELL_TELEMETRY_OPTOUT", "1").env("POWERSHELL_UPDATECHECK", "Off");
    let run = Run::from(shell.args(["-NoProfile", "-Command", &script]).output().unwrap());
    assert_eq!((run.out.lines().count(), &*run.errors), (cases.len(), ""));
    for (offers, case) in run.out.lines().zip(cases) {
        assert_offers(&offers.split(' ').collect::<Vec<_>>(), case);
    }
}

#[test]
fn the_man_pages_are_valid_and_have_the_usual_sections() {
    if !is_installed("mandoc") {
        return;
    }
    for program in PROGRAMS {
        let (scratch, page) = (Scratch::new(), format!("{COMPLETIONS}/{program}.1"));
        let output = scratch.command("mandoc").args(["-Werror", "-Thtml", &page]).output();
        let run = Run::from(output.unwrap());
        assert_eq!((run.status, &*run.errors), (0, ""));
        for section in ["SYNOPSIS", "EXAMPLES", "EXIT_STATUS", "ENVIRONMENT", "SEE_ALSO"] {
            assert!(run.out.contains(&format!("id=\"{section}\"")), "{program}: {section}");
        }
    }
}
