//! Runs a closure on several threads.

use std::{panic, thread};

use crate::error::SearchError;

/// Gives each state a thread, the last of them the calling one, and gathers the results in order.
/// Of several errors, one that is not a cancellation comes back.
pub(crate) fn each<State: Send, Output: Send>(
    states: &mut [State],
    work: impl Fn(&mut State) -> Result<Output, SearchError> + Sync,
) -> Result<Vec<Output>, SearchError> {
    let Some((last, others)) = states.split_last_mut() else { return Ok(Vec::new()) };
    let mut results: Vec<_> = thread::scope(|scope| {
        let spawn = |state| thread::Builder::new().spawn_scoped(scope, || work(state));
        let handles: Vec<_> = others.iter_mut().map(spawn).collect();
        let own = work(last);
        let joined = handles.into_iter().map(|handle| match handle {
            Ok(handle) => handle.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(cause) => Err(SearchError::Thread(cause)),
        });
        joined.chain([own]).collect()
    });
    results.sort_by_key(|result| matches!(result, Err(SearchError::Cancelled)));
    results.into_iter().collect()
}
