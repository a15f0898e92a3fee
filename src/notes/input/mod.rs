//! The notes that rest on evidence in the input. They observe the search, and never change its
//! result.

mod colors;
mod dates;
mod encodings;
mod escaped;
mod fields;
mod holes;
mod members;
mod packed;
mod pasted;
mod versions;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use xgrep_engine::lines::{Matcher, Program, Requirement};
use xgrep_searcher::{Head, Inquiry, Interest, Observer, Position, Properties, STDIN_NAME};

use self::colors::Colors;
use self::dates::Dates;
use self::encodings::Encodings;
use self::escaped::Escaped;
use self::fields::Fields;
use self::holes::Holes;
use self::members::Members;
use self::packed::Packed;
use self::pasted::Pasted;
use self::versions::Versions;
use super::{Subject, lock};
use crate::messages::{self, Messages};

/// Gathers what the inputs of one search show.
pub(crate) struct Evidence {
    pasted: Option<Pasted>,
    holes: Holes,
    packed: Option<Packed>,
    members: Members,
    colors: Option<Colors>,
    encodings: Encodings,
    dates: Option<Dates>,
    versions: Option<Versions>,
    fields: Option<Fields>,
    escaped: Option<Escaped>,
    /// The inputs in which no line starts a record.
    single_records: Files,
    /// The paths on the command line. Their order decides which input a note names first.
    roots: Vec<PathBuf>,
    /// The index of each root, built on first use since few searches need it.
    places: OnceLock<HashMap<PathBuf, usize>>,
    messages: Arc<Messages>,
}

impl Evidence {
    pub(crate) fn new(
        subject: Subject,
        program: &Program,
        roots: &[PathBuf],
        messages: Arc<Messages>,
    ) -> Evidence {
        let circumstances = subject.circumstances;
        let options = subject.query.options();
        let ranges: Vec<_> = subject
            .readings()
            .flat_map(|(_, it)| xgrep_syntax::ranges_in(&it.text, options))
            .collect();
        Evidence {
            pasted: Pasted::new(subject),
            holes: Holes::default(),
            packed: (!circumstances.quiet).then(|| Packed::new(circumstances)),
            members: Members::new(&circumstances.globs_for_members),
            colors: (!circumstances.invert).then(|| Colors::new(program, circumstances.watched)),
            encodings: Encodings::new(subject),
            dates: Dates::new(subject, &ranges),
            versions: Versions::new(program, &ranges),
            fields: Fields::new(subject, program),
            escaped: Escaped::new(subject),
            single_records: Files::default(),
            roots: roots.to_vec(),
            places: OnceLock::new(),
            messages,
        }
    }

    pub(crate) fn inquiry(&self) -> Arc<Inquiry> {
        self.encodings.inquiry.clone()
    }

    /// Whether some line contains, as literal text, what was parsed as an operator.
    pub(crate) fn shows_pasted_text(&self) -> bool {
        self.pasted.as_ref().is_some_and(Pasted::was_seen)
    }

    /// The note on such a line, the first time that it is asked for.
    pub(crate) fn take_note_on_pasted_text(&self) -> Option<String> {
        self.pasted.as_ref().and_then(Pasted::take_note)
    }

    /// The notes that hold whether or not something was found.
    pub(crate) fn notes(&self) -> impl Iterator<Item = String> {
        let unopened = self.members.note_on_unopened();
        let single_records = self.single_records.with_verb("is one record", "are one record each");
        let single_records = single_records.map(|files| {
            format!("{files}, since no line has the pattern of --record-start; correct that, or leave it out")
        });
        let pasted = self.take_note_on_pasted_text();
        let dates = self.dates.as_ref().and_then(Dates::note);
        let versions = self.versions.as_ref().and_then(Versions::note);
        [pasted, self.holes.note(), unopened, dates, versions, single_records].into_iter().flatten()
    }

    /// The notes on field tests and `--print`. `is_empty` says that no line was selected.
    pub(crate) fn notes_on_fields(&self, subject: Subject, is_empty: bool) -> Vec<String> {
        self.fields.as_ref().map_or(Vec::new(), |fields| fields.notes(subject, is_empty))
    }

    pub(crate) fn notes_on_finding_nothing(&self) -> impl Iterator<Item = String> {
        let packed = self.packed.as_ref().and_then(Packed::note_on_finding_nothing);
        [
            packed,
            self.members.note_on_globs(),
            self.colors.as_ref().and_then(Colors::note),
            self.encodings.note(),
            self.escaped.as_ref().and_then(Escaped::note),
        ]
        .into_iter()
        .flatten()
    }

    /// That lines may be missing although others were found.
    pub(crate) fn notes_on_finding_something(&self) -> impl Iterator<Item = String> {
        let packed = self.packed.as_ref().and_then(Packed::note_on_finding_something);
        let colors = self.colors.as_ref().filter(|colors| colors.watched).and_then(Colors::note);
        packed.into_iter().chain(colors)
    }

    fn rank<'a>(&self, path: &'a Path) -> Rank<'a> {
        let places = self.places.get_or_init(|| self.roots.iter().cloned().zip(0..).collect());
        (path.ancestors().find_map(|root| places.get(root).copied()), path)
    }
}

/// The place of an input in the order of the paths, whichever thread gets to it first.
type Rank<'a> = (Option<usize>, &'a Path);

impl Observer for Evidence {
    fn head(&self, head: &Head<'_>) {
        self.members.see_input(head);
        self.dates.iter().for_each(|dates| dates.see(head));
        self.versions.iter().for_each(|versions| versions.see(head));
        let is_packed = self.packed.as_ref().is_some_and(|packed| packed.see(head));
        if head.is_skipped && !is_packed {
            self.holes.see_head(head);
        }
    }

    fn archive(&self, path: &Path) {
        self.members.see_archive(path);
    }

    fn lacks_record_start(&self, path: &Path) {
        self.single_records.add(path);
    }

    fn skipped_rest(&self, path: &Path, nul_offset: u64) {
        self.holes.see_late_nul(path, nul_offset);
    }

    fn lines(&self, path: &Path, text: &[u8], any_selected: bool) -> Option<usize> {
        self.colors.iter().for_each(|colors| colors.see(path, text, any_selected));
        self.fields.iter().for_each(|fields| fields.see(path, text, any_selected));
        self.escaped.iter().for_each(|escaped| escaped.see(path, text, any_selected));
        self.pasted.as_ref()?.find(text, || self.rank(path))
    }

    fn interest(&self) -> Interest {
        // These two notes are about what no line has, or what any file may have in its place.
        if self.fields.is_some() || self.dates.is_some() {
            return Interest::ALL;
        }
        let pasted = self.pasted.iter().map(Pasted::requirement);
        let texts = (self.versions.iter().map(|_| versions::ENDING))
            .chain(self.escaped.iter().map(|_| escaped::END_OF_KEY))
            .chain(self.encodings.lookalikes());
        Interest {
            requirement: Requirement::any(pasted.chain(texts.map(Requirement::literal))),
            properties: Properties::PACKED.when(self.packed.is_some())
                | Properties::ESCAPES.when(self.colors.is_some())
                | Properties::BINARY.when(self.versions.is_some())
                | Properties::NOT_UTF8.when(self.encodings.is_beyond_ascii),
        }
    }

    fn wants_positions(&self) -> bool {
        self.pasted.is_some()
    }

    fn position(&self, path: &Path, position: Position) {
        let Some(pasted) = &self.pasted else { return };
        pasted.record(self.rank(path), position);
        // Standard input may never end, so the note cannot wait for the end of the search.
        if path == Path::new(STDIN_NAME) {
            pasted.take_note().iter().for_each(|note| self.messages.note(note));
        }
    }
}

/// The first of some inputs by name, and how many there are.
#[derive(Default)]
pub(crate) struct Files(Mutex<Option<(PathBuf, usize)>>);

impl Files {
    pub(crate) fn add(&self, path: &Path) {
        let mut files = lock(&self.0);
        let (first, count) = files.get_or_insert_with(|| (path.into(), 0));
        *count += 1;
        if path < first.as_path() {
            *first = path.into();
        }
    }

    pub(crate) fn first_and_count(&self) -> Option<(PathBuf, usize)> {
        lock(&self.0).clone()
    }

    /// `a.log was` or `a.log and 2 more files were`.
    fn with_verb(&self, one: &str, several: &str) -> Option<String> {
        let (first, count) = self.first_and_count()?;
        let name = messages::name(&first);
        Some(match count - 1 {
            0 => format!("{name} {one}"),
            1 => format!("{name} and 1 more file {several}"),
            more => format!("{name} and {more} more files {several}"),
        })
    }
}

/// Matchers for one program, as many as there are threads that need one at once.
struct Matchers {
    program: Program,
    idle: Mutex<Vec<Matcher>>,
}

impl Matchers {
    fn new(program: Program) -> Matchers {
        Matchers { program, idle: Mutex::default() }
    }

    fn with<T>(&self, work: impl FnOnce(&mut Matcher) -> T) -> T {
        let idle = lock(&self.idle).pop();
        let mut matcher = idle.unwrap_or_else(|| self.program.matcher());
        let result = work(&mut matcher);
        lock(&self.idle).push(matcher);
        result
    }
}
