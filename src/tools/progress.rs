//! A progress bar on standard error, if that is a terminal.

use std::io::{self, IsTerminal, Stderr, Write};

const CELLS: usize = 50;

/// It is wiped when dropped.
pub struct ProgressBar {
    terminal: Option<Stderr>,
    total: u64,
    done: u64,
    drawn_percent: Option<usize>,
}

impl ProgressBar {
    /// For so many pieces of work.
    pub fn new(total: u64) -> ProgressBar {
        let terminal = Some(io::stderr()).filter(IsTerminal::is_terminal);
        ProgressBar { terminal, total, done: 0, drawn_percent: None }
    }

    /// Call it before each of the `total` pieces of work.
    pub fn advance(&mut self) {
        self.show(self.done);
        self.done += 1;
    }

    /// Shows that so many pieces are `done`.
    pub fn show(&mut self, done: u64) {
        let percent = (u128::from(done) * 100 / u128::from(self.total.max(1))) as usize;
        if self.drawn_percent.replace(percent) != Some(percent) {
            self.draw(&format!("[{:CELLS$}] {percent:3}%", "#".repeat(percent * CELLS / 100)));
        }
    }

    fn draw(&mut self, text: &str) {
        if let Some(terminal) = &mut self.terminal {
            // The answer matters and the bar does not, so a failure to draw is ignored.
            let _ = write!(terminal, "\r{text}\r");
        }
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        self.draw(&" ".repeat(CELLS + 7));
    }
}
