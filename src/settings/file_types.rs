//! The file types of `-t` and `-T`.

use ignore::types::{Types, TypesBuilder};

use crate::command::{Command, FileTypes};
use crate::flags::args::{Args, TypeChange};
use crate::messages::Failure;

/// The types that ripgrep 15.2, built on an older `ignore`, defines otherwise or not at all.
const AS_IN_RIPGREP: [(&str, &str); 11] = [
    ("c3", ""),
    ("lisp", "*.el *.jl *.lisp *.lsp *.sc *.scm"),
    ("lock", "*.lock package-lock.json"),
    ("msbuild", "*.csproj *.fsproj *.proj *.props *.sln *.slnf *.targets *.vcxproj"),
    ("ninja", ""),
    ("powershell", ""),
    ("ps", "*.cdxml *.ps1 *.ps1xml *.psd1 *.psm1"),
    ("pwsh", ""),
    ("rego", ""),
    ("scheme", ""),
    ("toit", ""),
];

/// Those that the flags select.
pub(super) fn types(args: &Args) -> Result<Types, Failure> {
    Ok(builder(args, |_| true)?.build()?)
}

/// Those with these `names`, as the flags define them, whichever the flags select.
pub(super) fn only<const N: usize>(args: &Args, names: [&str; N]) -> Result<Types, Failure> {
    let defines = |change: &TypeChange| matches!(change, TypeChange::Add(_) | TypeChange::Clear(_));
    let mut builder = builder(args, defines)?;
    let defined = builder.definitions();
    for name in names.into_iter().filter(|&name| defined.iter().any(|it| it.name() == name)) {
        builder.select(name);
    }
    Ok(builder.build()?)
}

/// The names of those that `command` knows without any flag.
pub(crate) fn built_in_types(command: Command) -> Vec<String> {
    let types = types(&Args { command, ..Args::default() });
    types.iter().flat_map(Types::definitions).map(|kind| kind.name().into()).collect()
}

fn builder(args: &Args, applies: fn(&TypeChange) -> bool) -> Result<TypesBuilder, Failure> {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    if args.command.defaults().file_types == FileTypes::Ripgrep {
        for (name, globs) in AS_IN_RIPGREP {
            builder.clear(name);
            globs.split_whitespace().try_for_each(|glob| builder.add(name, glob))?;
        }
    }
    for change in args.types.iter().filter(|change| applies(change)) {
        match change {
            TypeChange::Add(definition) => builder.add_def(definition)?,
            TypeChange::Clear(name) => _ = builder.clear(name),
            TypeChange::Select(name) => _ = builder.select(name),
            TypeChange::Negate(name) => _ = builder.negate(name),
        }
    }
    Ok(builder)
}
