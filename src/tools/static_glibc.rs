//! A guard for the packages, whose binaries have glibc linked in.

/// Call it first in `main`. Without `HOME`, the home directory is looked up by user id. For a user that
/// `/etc/passwd` lacks, a static glibc would then load the system's NSS modules, and crash.
pub fn look_up_only_local_users() {
    #[cfg(all(target_os = "linux", target_env = "gnu", target_feature = "crt-static"))]
    if std::env::var_os("HOME").is_none_or(|home| home.is_empty()) {
        use std::ffi::{c_char, c_int};
        unsafe extern "C" {
            fn __nss_configure_lookup(database: *const c_char, services: *const c_char) -> c_int;
        }
        // SAFETY: this is the declaration in `<nss.h>`, and both strings end with NUL.
        unsafe { __nss_configure_lookup(c"passwd".as_ptr(), c"files".as_ptr()) };
    }
}
