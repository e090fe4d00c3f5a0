//! Progress on standard error: a bar on a terminal, and otherwise plain lines.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use lp_cli::{note, summary};
use lp_search::{Progress, RoughTime};

/// The pause between plain lines doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

const BAR_STEPS: u64 = 1000;

pub(crate) struct Meter {
    stops_at_a_pair: bool,
    start: Instant,
    /// The share that was done at the first report, perhaps by an earlier run, and when that was.
    first_share: Option<(f64, Instant)>,
    bar: Option<ProgressBar>,
    pause: Duration,
    next_line: Instant,
}

impl Meter {
    pub(crate) fn new(stops_at_a_pair: bool) -> Self {
        let style =
            || ProgressStyle::with_template("{bar:24} {wide_msg}").expect("a valid template");
        let bar =
            io::stderr().is_terminal().then(|| ProgressBar::new(BAR_STEPS).with_style(style()));
        let start = Instant::now();
        Self {
            stops_at_a_pair,
            start,
            first_share: None,
            bar,
            pause: FIRST_PAUSE,
            next_line: start + FIRST_PAUSE,
        }
    }

    pub(crate) fn show(&mut self, progress: Progress) {
        let text = self.describe(progress);
        if let Some(bar) = &self.bar {
            bar.set_position((progress.share.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
            bar.set_message(text);
        } else if Instant::now() >= self.next_line {
            note!("{text}");
            self.pause = LONGEST_PAUSE.min(2 * self.pause);
            self.next_line = Instant::now() + self.pause;
        }
    }

    fn describe(&mut self, Progress { share, candidates, classes, .. }: Progress) -> String {
        let mut text = format!("{}: ", RoughTime(self.start.elapsed()));
        if let Some(share) = share {
            text += &format!("{:.1}% done, ", 100.0 * share);
            let (first, since) = *self.first_share.get_or_insert((share, Instant::now()));
            let left = since.elapsed().as_secs_f64() * (1.0 - share) / (share - first);
            if let Ok(left) = Duration::try_from_secs_f64(left) {
                let unless = if self.stops_at_a_pair { " if there is no pair" } else { "" };
                text += &format!("{} left{unless}, ", RoughTime(left));
            }
        }
        text + &format!("{:.1e} candidates, {}", candidates as f64, summary::classes(classes))
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
