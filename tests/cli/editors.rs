//! The calls that editors make.

use serde_json::{Value, json};

use crate::documents::code_blocks;
use crate::harness::{Run, Scratch, XRG};
use crate::skipping::skip_without;

#[test]
fn vim_fills_its_quickfix_list() {
    let scratch = Scratch::new();
    scratch.write(".vimrc", &code_blocks("docs/editors.md", "vim")[0]);
    scratch.write("src/app.log", "error, will retry\nfine\nan Error at last\n");
    let list =
        "map(getqflist(), {_, it -> join([bufname(it.bufnr), it.lnum, it.col, it.text], ';')})";
    let mut vim = scratch.command_with_xgrep("vim");
    vim.args(["-Nu", ".vimrc", "-i", "NONE", "-es", "-c", "silent grep! '(?&)error & ~retry'"]);
    vim.args(["-c", &format!("call writefile({list}, 'list')"), "-c", "qall!"]).env("SHELL", "sh");
    let Ok(output) = vim.output() else { return skip_without("Vim") };
    let list = std::fs::read_to_string(scratch.path().join("list"));
    assert_eq!(list.ok().as_deref(), Some("src/app.log;3;4;an Error at last\n"), "{output:?}");
}

fn as_vs_code(scratch: &Scratch, glob: &str, encoding: &str, pattern: &str) -> Run {
    let call = format!(
        "--hidden --no-require-git --ignore-case -g !**/.git -g {glob} --max-filesize 17179869184 \
         --no-ignore-parent --follow --encoding {encoding} --threads 2 --crlf --engine auto \
         --no-config --no-ignore-global --json --multiline --before-context 1 --after-context 1"
    );
    let flags: Vec<_> = call.split(' ').collect();
    let mut command = scratch.command(XRG);
    command.args(flags).args(["--regexp", pattern, "--", "."]).output().unwrap().into()
}

#[test]
fn the_call_of_vs_code_gets_its_messages() {
    let scratch = Scratch::new();
    scratch.write(".gitignore", "built\n");
    for name in [".app.log", "built", "node_modules/module"] {
        scratch.write(name, b"error, will retry\r\ncaf\xE9 ERROR\r\nfine\r\nfar\r\n");
    }
    let run = as_vs_code(&scratch, "!**/node_modules", "windows-1252", "(?=)error$ & ~retry");
    assert_eq!((run.status, &*run.errors), (0, ""));
    let messages: Vec<Value> =
        run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let kinds: Vec<_> = messages.iter().map(|message| &message["type"]).collect();
    assert_eq!(kinds, ["begin", "context", "match", "context", "end", "summary"]);
    let found = json!({
        "path": {"text": "./.app.log"},
        "lines": {"text": "café ERROR\r\n"},
        "line_number": 2,
        "absolute_offset": 19,
        "submatches": [{"match": {"text": "ERROR"}, "start": 6, "end": 11}],
    });
    assert_eq!(messages[2]["data"], found);
}

#[test]
fn text_that_an_editor_escapes_for_ripgrep_is_found() {
    let scratch = Scratch::new();
    scratch.write("file", "a & b\nb a\n~/.config\n~x\n");
    for (pattern, line) in [("a & b", "a & b"), (r"~/\.config", "~/.config"), ("~x", "~x")] {
        let run = as_vs_code(&scratch, "*", "utf-8", pattern);
        let lines = run.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let found: Vec<Value> = lines.filter(|message| message["type"] == "match").collect();
        assert!(matches!(&found[..], [one] if one["data"]["lines"]["text"] == format!("{line}\n")));
    }
}

#[test]
fn xrg_under_the_name_rg_answers_as_ripgrep_does() {
    let scratch = Scratch::new();
    let link = scratch.path().join("rg");
    std::os::unix::fs::symlink(XRG, &link).unwrap();
    let run = |arguments: &[&str]| -> Run {
        let mut command = scratch.command(&link);
        command.env("RIPGREP_CONFIG_PATH", "theirs").env("XGREP_CONFIG_PATH", "ours");
        command.args(arguments).output().unwrap().into()
    };
    scratch.write("theirs", "--line-number\n");
    scratch.write("ours", "--count\n");
    scratch.write("file", "x\nfoobar & ~foo\n");
    run(&["foobar & ~foo", "file"]).prints("2:foobar & ~foo\n");
    assert_eq!(run(&["(?&)foobar & ~foo", "file"]).errors, "");
    let version = regex::Regex::new(r"^ripgrep 15\.\d+\.\d+\b").unwrap();
    assert!(["-V", "--version"].iter().all(|flag| version.is_match(&run(&[flag]).out)));
    assert!(run(&["--generate=complete-zsh"]).out.starts_with("#compdef rg\n"));
    assert!(run(&["x", "gone"]).errors.starts_with("rg: gone: "));
}

#[test]
fn vs_code_knows_each_error_by_its_first_words() {
    for (glob, encoding, pattern, start) in [
        ("*", "utf-8", "a & (b", "regex parse error"),
        ("*", "utf-8", "a(?!b", "regex parse error"),
        ("[a", "utf-8", "a", "error parsing glob"),
        ("*", "klingon", "a", "grep config error: unknown encoding: klingon"),
    ] {
        let run = as_vs_code(&Scratch::new(), glob, encoding, pattern);
        assert!(run.status == 2 && run.errors.starts_with(start), "{run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_format_for_vim_has_colour_only_at_a_terminal() {
    let scratch = Scratch::new();
    scratch.write("f", "foo bar\n");
    let colored = scratch.run(&["--vimgrep", "--color=always", "foo", "f"]).out;
    assert!(colored.contains('\x1b'));
    scratch.run_at_terminal(&["--vimgrep", "foo", "f"]).prints(&colored);
    scratch.run(&["--vimgrep", "foo", "f"]).prints("f:1:1:foo bar\n");
}
