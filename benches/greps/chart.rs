//! The ratios as a picture.

use std::fmt::Write;

const ROW: usize = 20;
const LABELS: f64 = 200.0;
const LONGEST_BAR: f64 = 440.0;

/// A bar for each case, as long as xgrep is times faster than the fastest peer.
pub(crate) fn svg(ratios: &[(&str, f64)]) -> String {
    let scale = LONGEST_BAR / ratios.iter().map(|row| row.1).fold(1.0, f64::max);
    let height = ROW * (ratios.len() + 2);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="700" height="{height}" font-family="sans-serif" font-size="13">
<rect width="700" height="{height}" fill="white"/>
<text x="{LABELS}" y="17" font-weight="bold">Times as fast as the fastest other grep (the line is 1)</text>
"#
    );
    for (index, (name, ratio)) in ratios.iter().enumerate() {
        let (top, width) = (ROW * index + 28, (ratio * scale).round());
        let (baseline, left, right) = (top + 12, LABELS - 8.0, LABELS + width + 6.0);
        let _ = writeln!(
            svg,
            r#"<text x="{left}" y="{baseline}" text-anchor="end">{name}</text><rect x="{LABELS}" y="{top}" width="{width}" height="15" fill="steelblue"/><text x="{right}" y="{baseline}">{ratio:.1}</text>"#
        );
    }
    let (par, bottom) = ((LABELS + scale).round(), height - 12);
    svg + &format!("<path d=\"M{par} 24V{bottom}\" stroke=\"black\"/>\n</svg>\n")
}
