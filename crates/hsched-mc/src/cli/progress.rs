//! The progress bar, which shows only on a terminal.

use std::time::Duration;

use crate::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub struct Bar(ProgressBar);

impl Bar {
    /// Its clock runs from now on, so that work which counts no steps shows too.
    pub fn new(stage: &'static str) -> Self {
        let style = ProgressStyle::with_template(
            "{spinner} {elapsed:>3} {msg:26} {wide_bar} {percent:>3}% of this step",
        )
        .expect("the template is valid");
        let bar = ProgressBar::new(1)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear)
            .with_message(stage);
        if !bar.is_hidden() {
            bar.tick();
            #[cfg(unix)]
            clear_on_interrupt(bar.downgrade());
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self(bar)
    }

    /// Clears the bar while `print` writes to the terminal.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}

/// On Ctrl-C, wipes the bar if it still shows, and then dies of the signal, which tells a shell's loop
/// to stop too.
#[cfg(unix)]
fn clear_on_interrupt(bar: indicatif::WeakProgressBar) {
    use std::io::Write;

    use signal_hook::{consts::SIGINT, iterator::Signals, low_level};

    // The bar fills its line, so the terminal's echo of ^C, or else this space, begins the next one.
    const WIPE_BOTH_LINES: &[u8] = b" \r\x1b[2K\x1b[A\x1b[2K";
    // Without the thread there is no handler either, and Ctrl-C only leaves the bar behind.
    _ = std::thread::Builder::new().spawn(move || {
        let Ok(mut signals) = Signals::new([SIGINT]) else { return };
        signals.forever().next();
        if let Some(bar) = bar.upgrade() {
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
            _ = std::io::stderr().write_all(WIPE_BOTH_LINES);
        }
        _ = low_level::emulate_default_handler(SIGINT);
    });
}

impl Progress for Bar {
    fn begin(&self, stage: &str, steps: u64) {
        self.0.set_position(0);
        self.0.set_length(steps);
        self.0.set_message(stage.to_owned());
    }

    fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }
}
