//! Growing a list by as much as an input asks for, where running out of memory must not abort the
//! process.

use std::collections::TryReserveError;
use std::io;

/// The result of work that holds as much as the input makes it.
pub(crate) type Fallible<T = ()> = Result<T, TryReserveError>;

#[inline]
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Fallible {
    list.try_reserve(1).map(|()| list.push(item))
}

pub(crate) fn extend<T: Clone>(list: &mut Vec<T>, items: &[T]) -> Fallible {
    list.try_reserve(items.len()).map(|()| list.extend_from_slice(items))
}

/// Whether this many more bytes could be allocated now.
pub(crate) fn has_room(bytes: usize) -> bool {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}

/// The error of an input whose search ends for want of memory.
pub(crate) fn exhausted() -> io::Error {
    let message = "not enough memory for a line, a unit or a multiline match in it, so the rest was \
                   not searched; allow more memory, or search in smaller units";
    io::Error::new(io::ErrorKind::OutOfMemory, message)
}
