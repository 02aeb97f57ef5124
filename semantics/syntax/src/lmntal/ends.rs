//! The hyperlinks of a process, and of the histories of its rules.

use lmno_kernel::name::{Hyperlink, Ident, Name};
use rustc_hash::FxHashMap;

use super::pitfalls;
use super::tree::{Node, Shape};
use crate::source::Caution;

/// The attribute of each hyperlink, which is that of its first `!`.
pub struct Ends(FxHashMap<Ident, Option<Name>>);

impl Ends {
    pub fn of(whole: &Node) -> Ends {
        let mut attributes = FxHashMap::default();
        for node in whole.descendants() {
            if let Shape::Hyperlink(name) | Shape::End(name) = node.shape {
                (attributes.entry(Ident::new(name))).or_insert_with(|| node.attribute());
            }
        }
        Ends(attributes)
    }

    /// The name of the end that is written at `node`.
    pub fn name(&mut self, name: &str, node: &Node, cautions: &mut Vec<Caution>) -> Name {
        let (id, written) = (Ident::new(name), node.attribute());
        let attribute = self.0.entry(id).or_insert(written.clone()).clone();
        if written.is_some() && written != attribute {
            cautions.push(pitfalls::ignored_attribute(node));
        }
        let attribute = attribute.map(Into::into);
        Name::Hyperlink(Hyperlink { id, attribute })
    }
}
