//! Stopping cleanly, at a signal or at the time limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::Context;
use signal_hook::consts::signal;

#[cfg(unix)]
const SIGNALS: [i32; 3] = [signal::SIGINT, signal::SIGTERM, signal::SIGUSR1];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [signal::SIGINT, signal::SIGTERM];

/// A flag that is set when the search should stop.
pub(crate) fn flag(time_limit: Option<Duration>) -> anyhow::Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in SIGNALS {
        signal_hook::flag::register(signal, flag.clone()).context("cannot handle signals")?;
    }
    if let Some(limit) = time_limit {
        let flag = flag.clone();
        let alarm = move || {
            thread::sleep(limit);
            flag.store(true, Relaxed);
        };
        thread::Builder::new().spawn(alarm).context("cannot watch the time limit")?;
    }
    Ok(flag)
}
