//! The statistics that follow text output.

use std::time::Duration;

use xgrep_searcher::Summary;

/// The statistics of a search that took `total` in all.
pub fn stats(summary: &Summary, total: Duration) -> String {
    let Summary {
        matches, lines, inputs_with_lines, inputs, bytes_printed, bytes_searched, ..
    } = summary;
    let (searching, total) = (summary.elapsed.as_secs_f64(), total.as_secs_f64());
    format!(
        "\n{matches} matches\n{lines} matched lines\n{inputs_with_lines} files contained matches\n\
         {inputs} files searched\n{bytes_printed} bytes printed\n{bytes_searched} bytes searched\n\
         {searching:.6} seconds spent searching\n{total:.6} seconds total\n"
    )
}
