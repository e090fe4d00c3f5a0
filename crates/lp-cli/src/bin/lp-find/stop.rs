//! Stopping cleanly, at a signal or at the time limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use anyhow::Context;
use signal_hook::consts::signal;

/// A flag that is set when the search should stop.
pub(crate) fn flag(time_limit: Option<Duration>) -> anyhow::Result<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in signals() {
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

/// One that is ignored, as HUP is under `nohup`, would not end the run. Three always stop it, since a
/// script ignores INT for what it starts in the background.
#[cfg(unix)]
fn signals() -> Vec<i32> {
    let always = [signal::SIGINT, signal::SIGTERM, signal::SIGUSR1];
    let mut signals = lp_machine::ending_signals();
    signals.retain(|&own| always.contains(&own) || !lp_machine::is_ignored(own));
    signals
}

#[cfg(windows)]
fn signals() -> Vec<i32> {
    vec![signal::SIGINT, signal::SIGTERM, signal::SIGBREAK]
}
