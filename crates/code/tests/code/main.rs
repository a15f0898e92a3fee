//! Tests through the public interface. Their sources are written in the notation of `marked`.

mod c;
mod composed;
mod go_and_rust;
mod hostile;
mod invariants;
mod java_and_csharp;
mod javascript;
mod marked;
mod php_and_python;
mod recovery;
mod ruby_and_shell;
