//! Answers in every format.

use lmno_figures::document::{Block, Document};
use lmno_figures::tree::Detail;
use lmno_figures::{dot, html, latex, text};
use lmno_space::Error;
use lmno_space::interface::claim::Claim;

/// Unless all is asked for, no more derivations than this are shown of one claim.
const MOST_SHOWN: usize = 100;

/// The formats of `--format`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Trees for a terminal.
    #[default]
    Text,
    /// One line of JSON. If it holds derivations, it is a certificate.
    Json,
    /// A document for pdflatex.
    Latex,
    /// A page that needs no other file.
    Html,
    /// A graph for Graphviz.
    Dot,
}

impl Format {
    /// Whether it shows a state space itself, and not only its size.
    pub(crate) fn draws(self) -> bool {
        !matches!(self, Format::Text | Format::Json)
    }
}

/// A format, and how much it shows. Start from `Style::from(format)` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Style {
    /// The format.
    pub format: Format,
    /// Show trees of primitive steps in place of stages, and every step of a long path.
    pub full: bool,
    /// In LaTeX, leave out the preamble.
    pub fragment: bool,
    /// The columns that trees in text and LaTeX must fit. `None` is 100, or 72 for a fragment.
    pub width: Option<u16>,
    /// For a path, show a line a step in place of the derivations.
    pub trace: bool,
    /// For a state space, list every state and every transition.
    pub graph: bool,
}

impl From<Format> for Style {
    fn from(format: Format) -> Style {
        Style {
            format,
            ..Style::default()
        }
    }
}

/// An answer that can be written in every format, as the command writes it.
pub trait Render {
    /// The text of the answer. Only a state space can fail to have one, since its page derives steps.
    fn render(&self, style: impl Into<Style>) -> Result<String, Error>;
}

impl Style {
    pub(crate) fn detail(&self) -> Detail {
        match self.format {
            _ if self.full => Detail::Full,
            Format::Html => Detail::Foldable,
            _ => Detail::Folded,
        }
    }

    /// The derivations of these claims, as many of each as are to be shown.
    pub(crate) fn derivations(&self, claims: &[Box<dyn Claim>]) -> Vec<Block> {
        let most = if self.full { usize::MAX } else { MOST_SHOWN };
        let mut blocks = Vec::new();
        for claim in claims {
            let mut sections = claim.sections(self.detail());
            blocks.extend(sections.by_ref().take(most).map(Block::Derivation));
            if sections.next().is_some() {
                blocks.push(Block::Line(format!("The derivations after the first {most} were checked too; --full or --format json shows them.")));
            }
        }
        blocks
    }

    /// An answer in this style. Only the form that is needed is made.
    pub(crate) fn show(
        &self,
        title: &str,
        blocks: impl FnOnce() -> Vec<Block>,
        json: impl FnOnce() -> String,
    ) -> String {
        let document = || Document {
            title: title.into(),
            blocks: blocks(),
        };
        let width = self.width.map(|width| width.max(40).into());
        match self.format {
            Format::Json => json() + "\n",
            Format::Text => text::render(&document(), width.unwrap_or(100)),
            Format::Latex => latex::render(&document(), self.fragment, width),
            Format::Html => html::render(&document()),
            Format::Dot => dot::render(&document()),
        }
    }
}
