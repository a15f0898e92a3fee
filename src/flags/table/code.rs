//! The flags for source code, and those that change files.

use super::{Flag, store, switch, value};
use crate::flags::values::Value;
use crate::languages::Kinds;

const KINDS: [&str; 3] = ["code", "comments", "strings"];

pub(super) const FLAGS: &[Flag] = &[
    value("in", "KINDS", "Match only in code, comments or strings, or in several with commas", |args, value| {
        store(&mut args.kinds, kinds(value))
    })
    .everyday().choices(&KINDS)
    .details("A match of any term, under ~ and --not too, can start only in such text. Marks and quotes belong to their comment or string, and the blanks before them do not. A docstring is a string, and what is interpolated is code, as in f\"{x}\" and \"$x\". This flag and --scope function know the file types c, cpp, csharp, go, java, js, ts, php, py, ruby, rust and sh, and scripts by their #! line, and leave other files out, which xgrep says in a note. *.vue, *.jsp, *.jspx and *.properties are among those. --type-add gives a type more files. For standard input, or a named file without a suffix, give the type with -t."),
    switch("function-context", "Show the whole function round each selected line", |args, on| {
        args.function_context = on;
    })
    .short('W').negation("no-function-context").everyday()
    .details("A function runs from the line that has its name to its last, with any closures and inner functions. A line outside any function, or in a file of another language, is printed alone."),
    switch("show-function", "Show the first line of the function that a line is in", |args, on| {
        args.show_function = on;
    })
    .negation("no-show-function").everyday()
    .details("It is printed once, before the function's first selected line, with = for a separator, as git grep -p does. In --json it is a context message."),
    switch("diff", "With -r, print the change as a unified diff, and change nothing", |args, _| args.diff = true)
        .everyday()
        .details("git apply and patch -p1 take it, for files below the current directory. What changes is the matches on selected lines, so --and, --not, ~, --in, -m and the scopes all guard a change. -C sets the lines of context. The exit status is 1 if nothing would change."),
    switch("write", "With -r, make that change in the files, and print their names", |args, _| args.write = true)
        .everyday()
        .details("All files are searched before any is written, and each is replaced in one step. Every other byte stays, as do the encoding, the mode and symbolic links. Nothing in .git is changed unless it is named. A file that is read-only or binary, has other hard links, or changes meanwhile is named and left alone. Nothing at all is written if the pattern or the replacement is probably not what was meant. No backup is made: look at --diff first."),
];

fn kinds(value: Value) -> Result<Kinds, String> {
    let mut kinds = Kinds::default();
    for name in value.text()?.split(',') {
        let Kinds { code, comments, strings } = &mut kinds;
        *Value(name.trim().into()).choice(&KINDS, [code, comments, strings])? = true;
    }
    Ok(kinds)
}
