//! Under a cap on memory, a large input is refused before an allocation can fail.

use super::error::{Fault, Problem};

/// What small allocations may take between two calls of [`ensure`].
const MARGIN: usize = 24 << 20;

/// Up to so many items, a list is small.
const FEW: usize = 4096;

/// Fails unless the system would grant so many bytes, and the margin.
pub(super) fn ensure(bytes: usize) -> Result<(), Fault> {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes + MARGIN);
    std::hint::black_box(trial);
    outcome.map_err(|_| Problem::OutOfMemory.anywhere())
}

/// The same for the copies that work on a long list or word makes of it, at so many bytes an item.
pub(super) fn ensure_each(count: usize, bytes: usize) -> Result<(), Fault> {
    if count > FEW { ensure(count * bytes) } else { Ok(()) }
}

/// Makes room in a list that may grow with the input. It grows by an eighth, so little lies unused.
pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Fault> {
    if list.capacity() - list.len() < more && list.len() + more > FEW {
        let more = more + list.len() / 8;
        // An item may own a message.
        ensure(2 * more * size_of::<T>())?;
        list.try_reserve_exact(more).map_err(|_| Problem::OutOfMemory.anywhere())?;
    }
    Ok(())
}

pub(super) fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Fault> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}
