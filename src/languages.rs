//! The languages of `xgrep-code` as the parsers that the search asks for. A file's type chooses one,
//! or else its `#!` line.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{PoisonError, RwLock};

use ignore::types::Types;
use xgrep_code::{Kind, Language};
use xgrep_searcher::{Languages, Parser, STDIN_NAME};

use crate::messages;
use crate::notes::Files;

/// The file types that are languages. Where two have a glob in common, as for `*.h`, the later wins.
pub(crate) const TYPES: [(&str, Language); 16] = [
    ("c", Language::C),
    ("cpp", Language::Cpp),
    ("h", Language::Cpp),
    ("cs", Language::CSharp),
    ("csharp", Language::CSharp),
    ("go", Language::Go),
    ("java", Language::Java),
    ("js", Language::JavaScript),
    ("ts", Language::TypeScript),
    ("typescript", Language::TypeScript),
    ("php", Language::Php),
    ("py", Language::Python),
    ("python", Language::Python),
    ("ruby", Language::Ruby),
    ("rust", Language::Rust),
    ("sh", Language::Shell),
];

/// Files with these suffixes count among a language's type, but are not written in it.
const OTHER_SYNTAX: [&str; 4] = ["jsp", "jspx", "properties", "vue"];

/// The programs that a `#!` line may name, without their versions.
const INTERPRETERS: [(&str, Language); 12] = [
    ("ash", Language::Shell),
    ("bash", Language::Shell),
    ("dash", Language::Shell),
    ("ksh", Language::Shell),
    ("sh", Language::Shell),
    ("zsh", Language::Shell),
    ("node", Language::JavaScript),
    ("nodejs", Language::JavaScript),
    ("php", Language::Php),
    ("pypy", Language::Python),
    ("python", Language::Python),
    ("ruby", Language::Ruby),
];

/// The kinds of text in which `--in` lets a match start.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Kinds {
    pub(crate) code: bool,
    pub(crate) comments: bool,
    pub(crate) strings: bool,
}

pub(crate) struct SourceLanguages {
    /// Selects just the types of [`TYPES`].
    types: Types,
    /// What each suffix has been found to say. To match every name would add a twentieth to a search.
    by_suffix: RwLock<HashMap<OsString, Option<Language>>>,
    /// That of a lone `-t`, for the inputs whose names cannot tell.
    given: Option<Language>,
    parsers: Vec<SourceParser>,
    left_out: Files,
}

impl SourceLanguages {
    pub(crate) fn new(types: Types, given_type: Option<&str>, kinds: Kinds) -> SourceLanguages {
        let all = TYPES.iter().map(|&(_, language)| language).chain([Language::Tsx]);
        let parsers = all
            .map(|language| SourceParser { language, kinds, has_found_functions: false.into() })
            .collect();
        let given = given_type.and_then(language_of_type);
        let (by_suffix, left_out) = Default::default();
        SourceLanguages { types, by_suffix, given, parsers, left_out }
    }

    /// The note that counts the texts which were not searched.
    pub(crate) fn note(&self) -> Option<String> {
        let (first, count) = self.left_out.first_and_count()?;
        let name = messages::name(&first);
        let files = match count {
            _ if first == Path::new(STDIN_NAME) => {
                return Some(format!(
                    "{name} was left out, as its language is not known; name it, as in -t py"
                ));
            }
            1 => format!("1 file was left out, {name}, as its"),
            _ => format!("{count} files were left out, such as {name}, as their"),
        };
        Some(format!("{files} language is not known; --help lists those that are, under --in"))
    }

    /// The languages of the texts whose functions were needed.
    pub(crate) fn with_functions(&self) -> Vec<Language> {
        let used = self.parsers.iter().filter(|it| it.has_found_functions.load(Ordering::Relaxed));
        used.map(|parser| parser.language).collect()
    }

    fn language(&self, name: &Path) -> Option<Language> {
        match name.extension() {
            None => self.by_type(name).or(self.given),
            Some(suffix) if OTHER_SYNTAX.iter().any(|other| suffix == *other) => None,
            Some(suffix) => self.by_suffix(suffix).or_else(|| self.by_type(name)),
        }
    }

    fn by_suffix(&self, suffix: &OsStr) -> Option<Language> {
        let known =
            self.by_suffix.read().unwrap_or_else(PoisonError::into_inner).get(suffix).copied();
        known.unwrap_or_else(|| {
            let language = match self.by_type(&PathBuf::from(
                [OsStr::new("any."), suffix].into_iter().collect::<OsString>(),
            )) {
                Some(Language::TypeScript) if suffix == "tsx" => Some(Language::Tsx),
                language => language,
            };
            let mut known = self.by_suffix.write().unwrap_or_else(PoisonError::into_inner);
            *known.entry(suffix.into()).or_insert(language)
        })
    }

    fn by_type(&self, name: &Path) -> Option<Language> {
        language_of_type(self.types.matched(name, false).inner()?.file_type_def()?.name())
    }
}

fn language_of_type(name: &str) -> Option<Language> {
    TYPES.iter().find(|(known, _)| *known == name).map(|&(_, language)| language)
}

/// The language of a script that begins as `#!/bin/sh -e` or `#!/usr/bin/env -S python3.12 -u` does.
fn language_of_script(head: &[u8]) -> Option<Language> {
    let line = head.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
    let words = str::from_utf8(line).ok()?.split_whitespace();
    let mut names = words.filter(|word| !word.starts_with('-') && !word.contains('='));
    let program = names.find_map(|path| path.rsplit('/').next().filter(|&name| name != "env"))?;
    let program = program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    INTERPRETERS.iter().find(|(known, _)| *known == program).map(|&(_, language)| language)
}

impl Languages for SourceLanguages {
    fn parser(&self, name: &Path, head: &[u8]) -> Option<&dyn Parser> {
        let language = self.language(name).or_else(|| language_of_script(head))?;
        Some(self.parsers.iter().find(|parser| parser.language == language)?)
    }

    fn left_out(&self, path: &Path) {
        self.left_out.add(path);
    }
}

struct SourceParser {
    language: Language,
    kinds: Kinds,
    has_found_functions: AtomicBool,
}

impl Parser for SourceParser {
    fn allowed_starts(&self, text: &[u8]) -> Vec<Range<usize>> {
        let (Kinds { code, comments, strings }, mut allowed) = (self.kinds, Vec::new());
        let mut allow = |range: Range<usize>, is_wanted: bool| {
            allowed.extend((is_wanted && !range.is_empty()).then_some(range));
        };
        let mut code_start = 0;
        for region in self.language.regions(text) {
            allow(std::mem::replace(&mut code_start, region.range.end)..region.range.start, code);
            allow(region.range, if region.kind == Kind::Comment { comments } else { strings });
        }
        // An empty match can start at the very end.
        allow(code_start..text.len() + 1, code);
        allowed
    }

    fn functions(&self, text: &[u8]) -> Vec<Range<usize>> {
        self.has_found_functions.store(true, Ordering::Relaxed);
        self.language.functions(text)
    }
}
