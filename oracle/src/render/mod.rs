//! What a command has to show, and the formats that it can be shown in.

pub(crate) mod text;

use crate::tree::{Phrase, Section};

/// The result of a command, in a form that every renderer reads.
#[derive(Clone, Default)]
pub(crate) struct Document {
    /// For formats that have a place for one.
    pub title: String,
    pub blocks: Vec<Block>,
}

#[derive(Clone)]
pub(crate) enum Block {
    Heading(String),
    /// Prose, which a renderer may break into lines.
    Paragraph(String),
    /// One line that is kept whole, such as a verdict or a count.
    Line(String),
    /// Source text, line for line.
    Listing(String),
    /// Terms or rules under a caption.
    Terms(String, Vec<Phrase>),
    Derivation(Section),
}
