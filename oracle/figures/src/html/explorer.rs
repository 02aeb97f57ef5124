//! The page on which a state space is walked: whole in one file, or live, in the pieces that a server sends.

use serde_json::{Value, json};

use super::markup::{escaped, notice, term};
use super::page::Page;
use crate::document::{Panel, State, StateGraph, Status, Step, Transition};
use crate::notation::clipped;
use crate::tree::Judgement;

/// Once a page has this many bytes, further states get no drawing and no derivations.
const MOST_BYTES: usize = 3 << 20;
/// The most characters of a state in the drawing of the space, and in a list of steps.
const LONGEST: usize = 300;

/// The frame, which the scripts fill.
pub const FRAME: &str = include_str!("explorer.html");
pub const STYLE: &str = include_str!("explorer.css");
pub const SCRIPTS: [&str; 2] = [include_str!("space.js"), include_str!("explorer.js")];

/// States and transitions to add to the drawing, with the status of every state that it then has.
pub fn additions(
    states: &[State],
    transitions: &[Transition],
    statuses: impl Iterator<Item = Status>,
) -> Value {
    let text = |state: &State| clipped(&state.phrase.to_string(), LONGEST);
    let arrow = |t: &Transition| json!([t.source, t.target, t.number, clipped(&t.label(), 60)]);
    let letter = |status| match status {
        Status::Expanded => 'e',
        Status::Final => 'f',
        Status::Incomplete => 'i',
    };
    json!({
        "states": states.iter().map(text).collect::<Value>(),
        "transitions": transitions.iter().map(arrow).collect::<Value>(),
        "statuses": statuses.map(letter).collect::<String>(),
    })
}

impl Page {
    /// The frame, and all that the scripts will ask for.
    pub(super) fn space(&mut self, graph: &StateGraph) {
        let statuses = graph.states.iter().map(|state| state.status);
        let data = additions(&graph.states, &graph.transitions, statuses).to_string();
        self.html += FRAME;
        self.html += &format!(
            "<script type=\"application/json\" id=\"graph\">{}</script>\n",
            data.replace('<', r"\u003c")
        );
        for (index, panel) in graph.panels.iter().enumerate() {
            if self.html.len() > MOST_BYTES {
                break;
            }
            self.html += &format!("<template id=\"s{index}\">\n");
            self.panel(panel);
            self.html += "</template>\n";
            for (number, step) in panel.steps.iter().enumerate() {
                self.html += &format!("<template id=\"s{index}-{number}\">\n");
                for (index, section) in step.derivation.iter().enumerate() {
                    if index > 0 {
                        self.element("h4", &section.title);
                    }
                    self.stages(&section.tree.stages);
                }
                self.html += "</template>\n";
            }
        }
    }

    /// A state drawn and written, its steps rule by rule, and the rules that do not fire.
    pub(super) fn panel(&mut self, panel: &Panel) {
        self.graph(&panel.state, "", "");
        self.html += &format!("<p id=\"text\">{}</p>\n", term(&panel.state));
        let steps: Vec<(usize, &Step)> = panel.steps.iter().enumerate().collect();
        for steps in steps.chunk_by(|a, b| a.1.rule.name == b.1.rule.name) {
            let named = &steps[0].1.rule;
            let name = match named.rule.to_string().starts_with(&named.name) {
                true => String::new(),
                false => format!("<small>{}</small> ", escaped(&named.name)),
            };
            self.html += &format!("<h4>{name}{}</h4>\n", term(&named.rule));
            steps.iter().for_each(|(n, step)| self.step(*n, step));
        }
        self.html
            .extend(panel.note.iter().map(|note| notice(&escaped(note))));
        if !panel.idle.is_empty() {
            self.html += "<h3>Rules that do not fire</h3>\n";
        }
        for idle in &panel.idle {
            self.html += &format!(
                "<div class=\"idle\"><p>{}<br><small>{}</small></p>\
                 <button data-why=\"{}\">Why not</button></div>\n",
                term(&idle.rule),
                escaped(&idle.reason),
                idle.index
            );
        }
    }

    /// A step's buttons, and what to mark in the drawing and the text while it is pointed at.
    fn step(&mut self, number: usize, step: &Step) {
        let conclusion = step.derivation.first().map(|first| &first.tree.judgement);
        let Some(Judgement::Reduces(source, ..)) = conclusion else {
            return;
        };
        let nodes = source.picture().unwrap_or_default().nodes;
        let marked = (0..nodes.len()).filter(|node| nodes[*node].marked);
        let marks: Vec<String> = marked.map(|node| node.to_string()).collect();
        let target = match step.target {
            Some(target) => format!("data-target=\"{target}\""),
            None => "disabled title=\"This state is past the limit on states\"".into(),
        };
        self.html += &format!(
            "<div class=\"step\" data-marks=\"{}\"><button class=\"take\" {target}>→ <code>{}</code></button>\
             <button data-step=\"{number}\">Derivation</button><template>{}</template></div>\n",
            marks.join(" "),
            escaped(&clipped(&step.result.to_string(), LONGEST)),
            term(source),
        );
    }
}
