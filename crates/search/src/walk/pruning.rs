//! Whether a search can leave files unread on an index's word, and what then takes their place.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use xgrep_engine::lines::Program;

use super::{Input, Inputs};
use crate::config::{
    Binary, Context, Encoding, Index, IndexedDirectory, Languages, Properties, Scope, Searcher,
    Sizes, Sought,
};

/// One search's use of an index.
///
/// A file that is ruled out is left out of the walk, and no ignore rule is asked about it. Where even
/// a file without a selected line leaves a trace, an empty *stand-in* is searched in its place.
pub(crate) struct Pruning<'a> {
    index: Box<dyn Index>,
    stand_ins: StandIns<'a>,
    /// It is an error if the current directory has no file to search, so one has to be found.
    needs_any_input: AtomicBool,
}

enum StandIns<'a> {
    None,
    /// For the files that a search of code counts as left out.
    OfUnknownLanguage(&'a dyn Languages),
    All,
}

impl<'a> Pruning<'a> {
    /// `None` if every file has to be read. `reports_every_input` is what the sink says.
    pub(crate) fn new(
        searcher: &'a Searcher,
        program: &Program,
        inputs: &Inputs,
        reports_every_input: bool,
    ) -> Option<Pruning<'a>> {
        let store = searcher.indexes.as_ref()?;
        if !can_prune(searcher, program) {
            log::debug!("no index is used, as these flags need every file to be read");
            return None;
        }
        let (config, by_code) = (&searcher.config, searcher.by_code.as_ref());
        let stand_ins = match by_code.filter(|it| it.selects()) {
            _ if reports_every_input || searcher.opens_archives => StandIns::All,
            Some(by_code) => StandIns::OfUnknownLanguage(&*by_code.languages),
            None => StandIns::None,
        };
        let is_converted = matches!(config.encoding, Encoding::Named(_));
        let reads_past_nul = config.binary_found != Binary::Skip
            || is_converted
            || config.decompress
            || searcher.strips_ansi;
        // A stand-in is text without a first line.
        let has_stand_ins = !matches!(stand_ins, StandIns::None);
        let properties = Properties::IRREGULAR
            | Properties::BINARY.when(reads_past_nul || has_stand_ins)
            | Properties::SCRIPT.when(has_stand_ins && by_code.is_some())
            | Properties::PACKED.when(config.decompress)
            | Properties::NON_ASCII.when(is_converted)
            | Properties::ESCAPES.when(searcher.strips_ansi);
        let index =
            store.for_search(Sought::new(searcher, program, properties, inputs.filters.follow));
        Some(Pruning { index, stand_ins, needs_any_input: inputs.paths.is_empty().into() })
    }

    pub(super) fn directory(&self, canonical: &Path) -> Option<Box<dyn IndexedDirectory>> {
        self.index.directory(canonical)
    }

    /// Whether the walk must still give an entry that is ruled out.
    pub(super) fn wants(&self, name: &Path, is_directory: bool) -> bool {
        self.needs_any_input.load(Ordering::Relaxed)
            || match self.stand_ins {
                StandIns::None => false,
                StandIns::OfUnknownLanguage(it) => is_directory || it.parser(name, &[]).is_none(),
                StandIns::All => true,
            }
    }

    /// Is told of each input that the walk gives. One that is read may be an archive with no members.
    pub(super) fn gave(&self, input: &Input) {
        if input.is_ruled_out && !input.is_left_out && self.needs_any_input.load(Ordering::Relaxed)
        {
            self.needs_any_input.store(false, Ordering::Relaxed);
        }
    }
}

/// Whether a file that lacks what `program` requires gives no line and no error.
fn can_prune(searcher: &Searcher, program: &Program) -> bool {
    let config = &searcher.config;
    let keeps_ascii = match config.encoding {
        Encoding::Named(encoding) => encoding.is_ascii_compatible(),
        Encoding::Detect | Encoding::Raw => true,
    };
    // PCRE2 can give up on a line, which is an error. Only a lone term of it in a search by line is
    // sure to run after all that the index goes by.
    let is_by_line = matches!(config.scope, Scope::Line)
        && !config.multiline
        && !searcher.by_code.as_ref().is_some_and(|it| it.selects());
    let may_give_up = program.query().pcre2_terms().len() > usize::from(is_by_line)
        || matches!(&config.scope, Scope::Record(start) if start.has_foreign_terms());
    keeps_ascii
        && !may_give_up
        && !config.invert
        && config.context != Context::All
        && config.preprocessor.is_none()
        && config.sizes.head == Sizes::default().head
        && searcher.by_time.is_none()
}
