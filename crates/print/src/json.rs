//! JSON Lines in ripgrep's schema and key order, written straight into the output so that a line
//! of any length needs no copy.

use std::path::Path;
use std::time::Duration;

use xgrep_engine::lines::{Match, Matcher};
use xgrep_searcher::{Demand, Detail, Line, Out, Outcome, Sink, Summary};

use crate::block::{BlockState, Formatted, PutLine, lines_by_put_line};
use crate::matches::{Matches, replacements};
use crate::which::Attribution;
use crate::{Options, Which};

/// The sink that prints JSON.
#[derive(Clone)]
pub struct Json<'a> {
    options: &'a Options,
    /// The `path` member of every message on the current input.
    path: Vec<u8>,
    attribution: Option<Attribution<'a>>,
}

impl<'a> Json<'a> {
    /// A sink with these settings, of which those on the look of text do not apply.
    pub fn new(options: &'a Options) -> Json<'a> {
        Json { options, path: Vec::new(), attribution: None }
    }

    /// Gives each submatch the number of its pattern.
    pub fn numbering(self, which: Option<&'a Which<'a>>) -> Json<'a> {
        Json { attribution: which.map(Attribution::new), ..self }
    }
}

impl PutLine for Json<'_> {
    #[inline]
    fn put_line<'t>(
        &mut self,
        line: &Line<'t>,
        matcher: &mut Matcher,
        block: &mut BlockState<'t>,
        out: &mut Out<'_>,
    ) -> Formatted<u64> {
        let (options, bytes, starts) = (self.options, line.bytes(), block.facts.starts);
        let attribution = self.attribution.as_mut();
        let mut patterns =
            attribution.map(|it| it.on(line, matcher, &mut block.attributing)).transpose()?;
        start_message(if line.selected { b"match" } else { b"context" }, &self.path, out);
        out.put(br#","lines":"#);
        put_data(bytes, out);
        put_number(br#","line_number":"#, options.line_numbers.then_some(line.number), out);
        put_number(br#","absolute_offset":"#, Some(line.offset), out);
        out.put(br#","submatches":["#);
        let (mut count, mut result) = (0, Ok(()));
        let mut put_match = |found: Match, replacement: Option<&[u8]>| {
            out.put(if count == 0 { br#"{"match":"# } else { br#",{"match":"# });
            put_data(&bytes[found.start..found.end], out);
            if let Some(replacement) = replacement {
                out.put(br#","replacement":"#);
                put_data(replacement, out);
            }
            put_number(br#","start":"#, Some(found.start as u64), out);
            put_number(br#","end":"#, Some(found.end as u64), out);
            let pattern = patterns.as_mut().and_then(|it| match line.matches {
                Some(_) => it.of_match_in_run(count as usize),
                None => it.of_next_match(),
            });
            if let Some(pattern) = pattern {
                put_number(br#","pattern":"#, Some(pattern as u64 + 1), out);
            }
            out.put(b"}");
            count += 1;
        };
        if let Some(replacement) = &options.replacement {
            let finders = (matcher, &mut block.replacing, starts);
            result = replacements(line, options.invert, replacement, finders, |found, made| {
                put_match(found, Some(made));
                Ok(())
            });
        } else {
            Matches::of(line, options.invert, matcher, starts).each(|found| put_match(found, None));
        }
        out.put(b"]}}\n");
        result.map(|()| if line.selected { count } else { 0 })
    }
}

impl Sink for Json<'_> {
    fn demand(&self) -> Demand {
        Demand { detail: Detail::AllLines, line_numbers: self.options.line_numbers, timing: true }
    }

    fn separator(&self) -> &[u8] {
        &[]
    }

    fn begin(&mut self, path: &Path) {
        self.path.clear();
        let path = path.as_os_str().as_encoded_bytes();
        put_data(path, &mut Out::new(&mut self.path, usize::MAX, &mut |_| ()));
    }

    fn open(&mut self, out: &mut Out<'_>) {
        start_message(b"begin", &self.path, out);
        out.put(b"}}\n");
    }

    fn tells_patterns_apart(&self) -> bool {
        self.attribution.is_some()
    }

    lines_by_put_line!();

    fn gap(&mut self, _: &mut Out<'_>) {}

    fn end(&mut self, outcome: &Outcome, out: &mut Out<'_>) -> bool {
        // A file can be selected as a whole and have no line to show.
        let opens_now = outcome.selected && outcome.lines == 0 && !outcome.opened;
        if opens_now {
            self.open(out);
        }
        if outcome.opened || opens_now {
            let Outcome { bytes_searched, bytes_printed, lines, matches, elapsed, .. } = *outcome;
            let (secs, nanos, human) = parts(elapsed);
            let with_match = u8::from(outcome.selected);
            start_message(b"end", &self.path, out);
            put_number(br#","binary_offset":"#, outcome.binary_offset, out);
            let stats = format!(
                r#","stats":{{"elapsed":{{"secs":{secs},"nanos":{nanos},"human":"{human}"}},"searches":1,"searches_with_match":{with_match},"bytes_searched":{bytes_searched},"bytes_printed":{bytes_printed},"matched_lines":{lines},"matches":{matches}}}}}}}"#
            );
            out.put(stats.as_bytes());
            out.put(b"\n");
        }
        outcome.selected
    }
}

/// The last message of a search that took `total` in all.
pub fn json_summary(summary: &Summary, total: Duration) -> String {
    let time = |time| {
        let (secs, nanos, human) = parts(time);
        format!(r#"{{"human":"{human}","nanos":{nanos},"secs":{secs}}}"#)
    };
    let Summary {
        matches, lines, inputs_with_lines, inputs, bytes_printed, bytes_searched, ..
    } = summary;
    let (total, elapsed) = (time(total), time(summary.elapsed));
    format!(
        r#"{{"data":{{"elapsed_total":{total},"stats":{{"bytes_printed":{bytes_printed},"bytes_searched":{bytes_searched},"elapsed":{elapsed},"matched_lines":{lines},"matches":{matches},"searches":{inputs},"searches_with_match":{inputs_with_lines}}}}},"type":"summary"}}"#
    ) + "\n"
}

fn start_message(kind: &[u8], path: &[u8], out: &mut Out<'_>) {
    out.put(br#"{"type":""#);
    out.put(kind);
    out.put(br#"","data":{"path":"#);
    out.put(path);
}

fn parts(time: Duration) -> (u64, u32, String) {
    (time.as_secs(), time.subsec_nanos(), format!("{:.6}s", time.as_secs_f64()))
}

fn put_number(key: &[u8], value: Option<u64>, out: &mut Out<'_>) {
    out.put(key);
    let mut digits = itoa::Buffer::new();
    out.put(value.map_or("null", |value| digits.format(value)).as_bytes());
}

/// Writes `{"text":…}`, or `{"bytes":…}` in Base64 for what is not UTF-8.
fn put_data(bytes: &[u8], out: &mut Out<'_>) {
    if std::str::from_utf8(bytes).is_ok() {
        out.put(br#"{"text":""#);
        put_escaped(bytes, out);
    } else {
        out.put(br#"{"bytes":""#);
        put_base64(bytes, out);
    }
    out.put(br#""}"#);
}

fn put_escaped(mut text: &[u8], out: &mut Out<'_>) {
    while let Some(at) = text.iter().position(|&byte| byte < b' ' || byte == b'"' || byte == b'\\')
    {
        out.put(&text[..at]);
        let hex = |digit: u8| b"0123456789abcdef"[usize::from(digit)];
        match text[at] {
            b'\n' => out.put(br"\n"),
            b'\r' => out.put(br"\r"),
            b'\t' => out.put(br"\t"),
            0x08 => out.put(br"\b"),
            0x0C => out.put(br"\f"),
            byte @ (b'"' | b'\\') => out.put(&[b'\\', byte]),
            byte => out.put(&[b'\\', b'u', b'0', b'0', hex(byte >> 4), hex(byte & 15)]),
        }
        text = &text[at + 1..];
    }
    out.put(text);
}

fn put_base64(bytes: &[u8], out: &mut Out<'_>) {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for chunk in bytes.chunks(3) {
        let bits = (0..3).fold(0, |bits, at| bits << 8 | usize::from(*chunk.get(at).unwrap_or(&0)));
        let digit = |at| if at <= chunk.len() { DIGITS[bits >> (18 - 6 * at) & 63] } else { b'=' };
        out.put(&[0, 1, 2, 3].map(digit));
    }
}
