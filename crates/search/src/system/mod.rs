//! All that differs between operating systems. No other module has a `cfg` for one.

mod background;
mod decoder_threads;
mod files;
mod live;
pub(crate) mod memory;
mod output_file;
mod pages;
mod process;
mod signal;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use background::Background;
pub(crate) use decoder_threads::{DecoderThreads, Lease};
pub use files::stdin_has_data;
pub(crate) use files::{
    blocks_read_from_disk, device, has_hidden_attribute, name_of, open_named, read_at,
    regular_metadata, stdin,
};
pub(crate) use live::live;
pub(crate) use output_file::OutputFile;
pub(crate) use pages::Pages;
pub(crate) use process::{end_gracefully, into_file, pause_after};
pub(crate) use signal::Signal;

/// Bytes that can only be read from front to back.
pub(crate) type Stream = Box<dyn std::io::Read + Send>;

/// Locks whether or not a thread has panicked: that panic is reported on its own.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
