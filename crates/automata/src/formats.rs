//! An automaton as text: a table, equations, DOT, Mermaid or JSON. Labels are escaped for each, so
//! that any pattern stays text.

use serde_json::Value;

use crate::{Automaton, State, Transition, position};

/// Longer cells stick out, so that one huge class does not push a whole column away.
const WIDEST_COLUMN: usize = 48;

/// Graphviz reads no quoted string over 16 kB, but joins shorter ones.
const DOT_PIECE: usize = 2000;

impl Automaton {
    /// A line for each state, with its transitions below it.
    pub fn table(&self) -> String {
        let width = (self.states.len() - 1).to_string().len();
        let mut table = String::new();
        for (id, state) in self.states.iter().enumerate() {
            let role = match (id == 0, state.accepting) {
                (true, true) => "start, accepts",
                (true, false) => "start",
                (false, true) => "accepts",
                (false, false) => "",
            };
            let role_width = if self.states[0].accepting { 14 } else { 7 };
            table += &format!("{id:>width$}  {role:role_width$}  {}\n", caption(state));
            let steps = self.transitions_from(id);
            let column = column_width(steps.iter().map(reads));
            for step in steps {
                let indent = width + role_width + 6;
                table += &format!("{:indent$}{:column$} -> {}\n", "", reads(step), step.to);
            }
        }
        table + &self.marked.as_ref().map_or_else(String::new, |it| format!("marked: {it}\n"))
    }

    /// An equation for each state, such as `E1 = a E1 | b E0 | ()`, and its label as a comment.
    pub fn equations(&self) -> String {
        let equation = |(id, state): (usize, &State)| {
            let steps = self.transitions_from(id).iter();
            let term = |step: &Transition| match step.on {
                Some(_) => format!("{} E{}", reads(step), step.to),
                None => format!("E{}", step.to),
            };
            let mut terms: Vec<_> = steps.map(term).collect();
            terms.extend(state.accepting.then(|| "()".to_owned()));
            format!(
                "E{id} = {}",
                if terms.is_empty() { r"[^\s\S]".into() } else { terms.join(" | ") }
            )
        };
        let equations: Vec<String> = self.states.iter().enumerate().map(equation).collect();
        let column = column_width(equations.iter().map(String::as_str));
        let lines = equations.iter().zip(&self.states);
        let lines =
            lines.map(|(equation, state)| format!("{equation:column$}  # {}\n", caption(state)));
        lines.chain(self.marked.iter().map(|marked| format!("# marked: {marked}\n"))).collect()
    }

    /// A graph for Graphviz.
    pub fn dot(&self) -> String {
        let mut dot = String::from(
            "digraph automaton {\n  rankdir=LR;\n  node [shape=box, style=rounded, fontname=monospace];\n  \
             edge [fontname=monospace];\n  start [shape=point];\n  start -> 0;\n",
        );
        if let Some(marked) = &self.marked {
            dot += &format!("  label={};\n  fontname=monospace;\n", dot_string(marked));
        }
        for (id, state) in self.states.iter().enumerate() {
            let border = if state.accepting { ", peripheries=2" } else { "" };
            dot += &format!("  {id} [label={}{border}];\n", dot_string(&caption(state)));
        }
        for step in &self.transitions {
            dot +=
                &format!("  {} -> {} [label={}];\n", step.from, step.to, dot_string(reads(step)));
        }
        dot + "}\n"
    }

    /// A Mermaid flowchart. A state that accepts has double sides.
    pub fn mermaid(&self) -> String {
        let mut chart = String::from("flowchart LR\n  start((\" \")) --> s0\n");
        for (id, state) in self.states.iter().enumerate() {
            let (open, close) = if state.accepting { ("[[", "]]") } else { ("(", ")") };
            chart += &format!("  s{id}{open}{}{close}\n", mermaid_string(&caption(state)));
        }
        for step in &self.transitions {
            chart +=
                &format!("  s{} -->|{}| s{}\n", step.from, mermaid_string(reads(step)), step.to);
        }
        if let Some(marked) = &self.marked {
            chart += &format!("  marked>{}]\n", mermaid_string(marked));
        }
        chart
    }

    /// One line of JSON, with `start`, `states` and `transitions`, and `marked` if there is one.
    pub fn json(&self) -> String {
        let state = |(id, state): (usize, &State)| {
            let (label, accepting) = (Value::from(&*state.label), state.accepting);
            let positions =
                state.positions.as_ref().map(|set| format!(r#", "positions": {set:?}"#));
            let positions = positions.unwrap_or_default();
            format!(r#"{{"id": {id}, "label": {label}, "accepting": {accepting}{positions}}}"#)
        };
        let transition = |Transition { from, on, to }: &Transition| {
            let on = Value::from(on.as_ref().map(|class| &*class.regex));
            format!(r#"{{"from": {from}, "on": {on}, "to": {to}}}"#)
        };
        let states: Vec<_> = self.states.iter().enumerate().map(state).collect();
        let transitions: Vec<_> = self.transitions.iter().map(transition).collect();
        let (states, transitions) = (states.join(", "), transitions.join(", "));
        let marked = self.marked.as_deref().map(|it| format!(r#", "marked": {}"#, Value::from(it)));
        let marked = marked.unwrap_or_default();
        format!(
            "{{\"start\": [0], \"states\": [{states}], \"transitions\": [{transitions}]{marked}}}\n"
        )
    }
}

fn caption(state: &State) -> String {
    match &state.positions {
        Some(positions) => format!("{}  {}", position::label(positions), state.label),
        None => state.label.clone(),
    }
}

/// A lone space would go unseen, and the letter `ε` would pass for an ε-move.
fn reads(step: &Transition) -> &str {
    match step.on.as_ref().map(|class| &*class.regex) {
        None => "ε",
        Some(" ") => "[ ]",
        Some("ε") => "[ε]",
        Some(regex) => regex,
    }
}

fn column_width<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    let widths = cells.map(|cell| cell.chars().count());
    widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
}

fn dot_string(text: &str) -> String {
    let mut quoted = String::from('"');
    for (index, c) in text.chars().enumerate() {
        if index > 0 && index % DOT_PIECE == 0 {
            quoted += r#"" + ""#;
        }
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            // Graphviz reads entities in every label.
            '&' => quoted += "&amp;",
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// Mermaid reads Markdown, HTML and directives in a label, so all ASCII signs become entity codes.
fn mermaid_string(text: &str) -> String {
    let escape = |c: char| match c.is_ascii_punctuation() {
        true => format!("#{};", u32::from(c)),
        false => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
