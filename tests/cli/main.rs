//! The `xgrep` command as a user meets it.

mod advice;
mod archives;
mod blocks;
#[cfg(unix)]
mod changes;
mod code;
#[cfg(target_os = "linux")]
mod completions;
mod counting;
#[cfg(unix)]
mod differential;
mod documents;
#[cfg(unix)]
mod editors;
mod encodings;
mod evidence;
mod examples;
#[cfg(unix)]
mod faults;
mod fields;
#[cfg(unix)]
mod fixes;
#[cfg(unix)]
mod gnu_flags;
mod harness;
#[cfg(target_os = "linux")]
mod index;
#[cfg(target_os = "linux")]
mod limits;
mod members;
mod merging;
mod odd_archives;
#[cfg(feature = "pcre2")]
mod pcre2;
mod pipeline;
#[cfg(target_os = "linux")]
mod safe_writes;
mod scopes;
#[cfg(unix)]
#[path = "../support/skipping.rs"]
mod skipping;
mod streams;
mod times;
mod trees;
