//! The front end of xgrep: regex syntax plus & and ~.
