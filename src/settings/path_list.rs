//! The lists of paths that `--files-from` reads.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::messages::{self, Failure};

/// The paths in the file `list`, or on standard input for `-`.
pub(super) fn read(list: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut bytes = Vec::new();
    let result = match list.as_os_str() == "-" {
        true => io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(list).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    result.map_err(|error| format!("{}: {error}", messages::name(list)))?;
    Ok(split(&without_mark(bytes)).map(path).collect())
}

/// UTF-16 is known only by its byte-order mark, since `a\0b\0` is also a list of two files.
fn without_mark(bytes: Vec<u8>) -> Vec<u8> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units).into_bytes()
    };
    match &bytes[..] {
        [0xef, 0xbb, 0xbf, rest @ ..] => rest.into(),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => bytes,
    }
}

fn split(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    let separator = if list.contains(&0) { 0 } else { b'\n' };
    list.split(move |&byte| byte == separator)
        .map(move |name| name.strip_suffix(b"\r").filter(|_| separator != 0).unwrap_or(name))
        .filter(|name| !name.is_empty())
}

#[cfg(unix)]
fn path(name: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).into_owned().into()
}
