//! Growing a list by as much as an input asks for, where running out of memory must not abort the
//! process.

use std::collections::{TryReserveError, VecDeque};
use std::io;

/// The result of work that holds as much as the input makes it.
pub(crate) type Fallible<T = ()> = Result<T, TryReserveError>;

/// What a large list leaves free, for the allocations that a block bounds and that cannot fail softly.
const HEADROOM: usize = 8 << 20;
const LARGE_LIST: usize = 1 << 20;

#[inline]
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Fallible {
    reserve(list, 1).map(|()| list.push(item))
}

pub(crate) fn extend<T: Clone>(list: &mut Vec<T>, items: &[T]) -> Fallible {
    reserve(list, items.len()).map(|()| list.extend_from_slice(items))
}

#[inline]
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Fallible {
    check_growth::<T>(list.len() + more, list.capacity())?;
    list.try_reserve(more)
}

pub(crate) fn reserve_in_queue<T>(queue: &mut VecDeque<T>, more: usize) -> Fallible {
    check_growth::<T>(queue.len() + more, queue.capacity())?;
    queue.try_reserve(more)
}

/// Fails if a list that grows from `capacity` to hold `needed` items would leave no [`HEADROOM`].
#[inline]
fn check_growth<T>(needed: usize, capacity: usize) -> Fallible {
    if needed <= capacity || needed * size_of::<T>() < LARGE_LIST {
        return Ok(());
    }
    probe(capacity.max(needed - capacity) * size_of::<T>() + HEADROOM)
}

/// Whether this many more bytes could be allocated now.
pub(crate) fn has_room(bytes: usize) -> bool {
    probe(bytes).is_ok()
}

fn probe(bytes: usize) -> Fallible {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes)
}

/// The error of an input whose search ends for want of memory.
pub(crate) fn exhausted() -> io::Error {
    let message = "not enough memory for a line, a unit or a multiline match in it, so the rest was \
                   not searched; allow more memory, or search in smaller units";
    io::Error::new(io::ErrorKind::OutOfMemory, message)
}
