//! The stages of a step, set as in the paper's appendix.

use super::escape::{Set, condition, prose, term, underlined};
use crate::stages::{Body, Row, Stage};
use crate::tree::Phrase;

/// The columns that the names of the stages take, and an arrow with its verdict.
const MARGIN: usize = 15;
const ARROW: usize = 16;

/// The commands that set the stages in a text of `width` columns.
pub fn stages(stages: &[Stage], width: usize) -> String {
    let (mut source, room) = (String::new(), width.saturating_sub(MARGIN));
    let fits = |row: &Row| match &row.body {
        Body::Irreducible(cxt, neg) => row.lead.len() + irreducible(cxt, neg).width <= room,
        _ => true,
    };
    for stage in stages {
        let mut name = format!(r"\textit{{{}}}", prose(&stage.name).source);
        for row in stage.spread(fits) {
            let sign = match row.sign {
                "≡" => r"\equiv",
                "→" => r"\rightarrow",
                _ => "",
            };
            let (name, text) = (std::mem::take(&mut name), text(&row, room));
            source += &format!("\\lmnostage{{{name}}}{{{sign}}}{{{text}}}\n");
        }
        source += "\\smallskip\n";
    }
    source
}

fn irreducible(cxt: &Phrase, neg: &Phrase) -> Set {
    let [cxt, neg] = [cxt.to_string(), format!("{neg} :-")].map(|text| term(&text));
    Set::new(
        format!(r"${} \lmnonostep{{{}}}$", cxt.source, neg.source),
        cxt.width + neg.width * 4 / 5 + ARROW,
    )
}

fn text(row: &Row, room: usize) -> String {
    let lead = match &*row.lead {
        "θ =" => r"$\theta =$".into(),
        words => prose(words).source,
    };
    let decided = |claim: Set| format!(r"{lead}: {} \ $= \mathit{{{}}}$", claim.source, row.holds);
    match (&row.body, lead.is_empty()) {
        (Body::Nothing, _) => lead,
        (Body::Term(phrase), true) => underlined(phrase, room),
        (Body::Term(phrase), false) => format!("{lead}~{}", underlined(phrase, room)),
        (Body::Condition(text), true) => format!("{}: {}", row.verdict(), condition(text).source),
        (Body::Condition(text), false) => decided(condition(text)),
        (Body::Irreducible(cxt, neg), _) => decided(irreducible(cxt, neg)),
    }
}
