//! The file of default flags that an environment variable names.

use std::ffi::OsString;
use std::path::PathBuf;

/// The file's arguments, one a line, without blank lines and those that begin with `#`.
pub(super) fn arguments(variable: &str) -> Result<Vec<OsString>, String> {
    let Some(path) = std::env::var_os(variable).filter(|path| !path.is_empty()) else {
        return Ok(Vec::new());
    };
    let path = PathBuf::from(path);
    let text = xgrep_searcher::read_text(&path).map_err(|error| {
        format!(
            "failed to read the file specified in {variable}: {}: {error}",
            crate::messages::name(&path)
        )
    })?;
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    Ok(lines.filter(|line| !line.is_empty() && !line.starts_with(b"#")).map(os_string).collect())
}

#[cfg(unix)]
fn os_string(bytes: &[u8]) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec())
}

#[cfg(not(unix))]
fn os_string(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}
