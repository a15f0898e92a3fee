//! The standard streams and the host on Windows.

use std::fs::File;
use std::io::{self, Write};
use std::os::windows::io::AsHandle;

use winapi_util::{HandleRef, console};

use super::lossy::LossyUtf8;

/// Standard output. A file or a pipe gets the bytes as they are, with no buffer: the search does the
/// batching. A console takes only text.
pub(crate) fn stdout() -> Box<dyn Write + Send> {
    match io::stdout().as_handle().try_clone_to_owned() {
        Ok(handle) if !is_console() => Box::new(File::from(handle)),
        _ => Box::new(LossyUtf8::new(io::stdout())),
    }
}

/// A console shows escape sequences as text until it is told to obey them. False if it cannot.
pub(super) fn enable_escapes() -> bool {
    let enable = |mut console: console::Console| console.set_virtual_terminal_processing(true);
    !is_console() || console::Console::stdout().and_then(enable).is_ok()
}

pub(crate) fn reset_color_on_interrupt() {}

/// The terminals of MSYS and Cygwin are pipes, and no consoles.
fn is_console() -> bool {
    console::mode(HandleRef::stdout()).is_ok()
}

pub(super) fn hostname() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}
