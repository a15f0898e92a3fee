//! The settings of a search by the structure of source code.

use std::sync::Arc;

use xgrep_searcher::{ByCode, FunctionContext};

use super::file_types;
use crate::flags::args::{Args, Mode, Scope, TypeChange};
use crate::languages::{self, SourceLanguages};
use crate::messages::Failure;

/// None unless a flag needs the structure.
pub(super) fn languages(args: &Args) -> Result<Option<Arc<SourceLanguages>>, Failure> {
    let selecting = match (args.scope, args.kinds) {
        (Scope::Function, _) => Some("--scope function"),
        (_, kinds) => kinds.map(|_| "--in"),
    };
    if selecting.is_none() && function_context(args) == FunctionContext::None {
        return Ok(None);
    }
    let by_time = [
        (args.since.is_some(), "--since"),
        (args.until.is_some(), "--until"),
        (args.merge, "--merge"),
        (args.mode == Mode::Per, "--per"),
    ];
    if let Some((flag, (_, other))) = selecting.zip(by_time.iter().find(|it| it.0)) {
        return Err(format!(
            "{flag} cannot be used with {other}, since one is for source code and the other for logs; leave one out"
        )
        .into());
    }
    let selected = args.types.iter().filter_map(|change| match change {
        TypeChange::Select(name) => Some(name.as_str()),
        _ => None,
    });
    let lone_type = if let [name] = selected.collect::<Vec<_>>()[..] { Some(name) } else { None };
    let types = file_types::only(args, languages::TYPES.map(|(name, _)| name))?;
    Ok(Some(Arc::new(SourceLanguages::new(types, lone_type, args.kinds.unwrap_or_default()))))
}

pub(super) fn by_code(args: &Args, languages: &Arc<SourceLanguages>) -> ByCode {
    let mut by_code = ByCode::new(languages.clone());
    by_code.limits_starts = args.kinds.is_some();
    by_code.is_function_scope = args.scope == Scope::Function;
    by_code.context = function_context(args);
    by_code
}

pub(super) fn function_context(args: &Args) -> FunctionContext {
    match (args.function_context, args.show_function) {
        _ if !super::search::prints_context(args) => FunctionContext::None,
        (true, _) => FunctionContext::Whole,
        (false, true) => FunctionContext::FirstLine,
        (false, false) => FunctionContext::None,
    }
}
