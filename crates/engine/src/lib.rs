//! A linear-time regex engine with & (and) and ~ (not), by lazy derivatives.
