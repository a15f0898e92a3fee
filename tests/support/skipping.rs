//! Saying that a test is skipped, where the machine lacks what it needs.

use std::io::Write;

/// Says why the running test is skipped, whole or in part.
pub(crate) fn skip(reason: &str) {
    let thread = std::thread::current();
    let line = format!("SKIPPED {}: {reason}\n", thread.name().unwrap_or("a test"));
    // The test runner would hide what `eprintln!` prints, since the test passes.
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// The same for a `program` that is missing. `.ci/run` installs them all, so there it is a failure.
pub(crate) fn skip_without(program: &str) {
    let reason = format!("it needs {program}");
    assert!(std::env::var_os("XGREP_TEST_REQUIRE_PROGRAMS").is_none(), "{reason}");
    skip(&reason);
}

/// Whether `program` is installed and is GNU's. If it is not, says that the test is skipped.
pub(crate) fn is_gnu(program: &str) -> bool {
    let version = std::process::Command::new(program).arg("--version").output();
    // The grep of macOS calls itself "GNU compatible".
    let is_found = version
        .is_ok_and(|it| String::from_utf8_lossy(&it.stdout).contains(&format!("GNU {program}")));
    if !is_found {
        skip_without(&format!("GNU {program}"));
    }
    is_found
}
