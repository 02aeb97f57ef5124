//! The membranes of a head, each beside what θ makes of it.

use crate::term::{Kind, Membrane, Term};

pub struct Matched<'a> {
    pub template: &'a Membrane,
    /// Its contents under θ.
    pub contents: &'a Term,
    /// The instance of the outermost membrane of the head around it, or of itself.
    pub outermost: &'a Term,
}

/// Those of `head`, whose instance is `source`, from left to right.
pub fn membranes<'a>(head: &'a Term, source: &'a Term) -> Vec<Matched<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![(head, source, None)]);
    while let Some((head, source, around)) = pending.pop() {
        match (head.kind(), source.kind()) {
            (Kind::Par(t1, t2), Kind::Par(p1, p2)) => {
                pending.extend([(t2, p2, around), (t1, p1, around)])
            }
            (Kind::Membrane(template), Kind::Membrane(Membrane { contents, .. })) => {
                let outermost = around.unwrap_or(source);
                found.push(Matched {
                    template,
                    contents,
                    outermost,
                });
                pending.push((&template.contents, contents, Some(outermost)));
            }
            _ => {}
        }
    }
    found
}
