//! Processes as graphs, and the part of them that a step rewrites.

use lmno_figures::picture::{Edge, Node, Picture, Shape};
use lmno_kernel::check::Examined;
use lmno_kernel::derivation::Derivation;
use lmno_kernel::name::Link;
use lmno_kernel::quantifier::simp;
use lmno_kernel::term::{Form, Kind, Term};
use rustc_hash::FxHashMap;

/// A node for each of the process's [`parts`](Term::parts), in their order, and then one for each free link.
pub(super) fn picture(process: &Term) -> Picture {
    let mut picture = Picture::default();
    let mut open: FxHashMap<Link, (usize, Option<usize>)> = FxHashMap::default();
    let edge = |from, to| Edge {
        from,
        to,
        directed: false,
    };
    let node = |shape, text, parent| Node {
        shape,
        text,
        parent,
        marked: false,
    };
    let mut pending = vec![(None, process)];
    while let Some((parent, term)) = pending.pop() {
        let index = picture.nodes.len();
        let (shape, text) = match term.kind() {
            Kind::Null => continue,
            Kind::Par(p, q) => {
                pending.extend([(parent, q), (parent, p)]);
                continue;
            }
            Kind::Atom(atom) => {
                let is_connector = atom.as_connector().is_some();
                let ordered = atom.links.len() > 1 && !is_connector;
                for (port, link) in atom.links.iter().enumerate() {
                    let to = (index, ordered.then_some(port));
                    picture
                        .links
                        .extend(open.insert(*link, to).map(|from| edge(from, to)));
                }
                (
                    Shape::Atom,
                    if is_connector {
                        CONNECTOR.into()
                    } else {
                        atom.name.to_string()
                    },
                )
            }
            Kind::Membrane(m) => {
                pending.push((Some(index), &m.contents));
                (
                    Shape::Membrane,
                    m.name.map(|name| name.to_string()).unwrap_or_default(),
                )
            }
            Kind::Rule(rule) => (Shape::Rule, rule.to_string()),
            _ => (Shape::Atom, term.to_string()),
        };
        picture.nodes.push(node(shape, text, parent));
    }
    for link in process.free_links() {
        let end = (picture.nodes.len(), None);
        picture
            .links
            .extend(open.get(&link).map(|from| edge(*from, end)));
        picture
            .nodes
            .push(node(Shape::FreeLink, link.to_string(), None));
    }
    picture
}

/// No other atom is drawn with this text: the name `=` is quoted.
const CONNECTOR: &str = "=";

/// One side of a step, in the form that the rule at the top of its derivation sees.
pub(super) struct Redex {
    process: Term,
    /// For each of its leading [`parts`](Term::parts), whether the rule matched or made it.
    marks: Vec<bool>,
}

impl Redex {
    /// Before and after the step.
    pub fn of(step: &Examined) -> [Redex; 2] {
        let mut chain: Vec<_> = step
            .transition
            .derivation
            .chain()
            .zip(&step.inferences)
            .collect();
        let (axiom, top) = chain.pop().expect("a derivation has at least one rule");
        let mut processes = [top.source.clone(), top.target.clone()];
        let [before, after] = match (&step.application, axiom) {
            (Some(application), _) => {
                let rule = &application.instance.rule;
                [(&rule.head, &top.source), (&rule.body, &top.target)].map(|(template, process)| {
                    match (axiom, process.kind()) {
                        (Derivation::Rq(_), Kind::Par(own, _gamma)) => {
                            from_template(&simp(template), own)
                        }
                        _ => from_template(&simp(template), process),
                    }
                })
            }
            // The connector and the membrane, whichever of them comes first.
            (None, _) => [vec![true; 2], vec![true; 2]],
        };
        // (R1) and (R2) put their premise leftmost, so only membranes come before it.
        let mut membranes = 0;
        for (derivation, conclusion) in chain.into_iter().rev() {
            for (inner, whole) in processes
                .iter_mut()
                .zip([&conclusion.source, &conclusion.target])
            {
                let beside = |pair: &Term| match pair.kind() {
                    Kind::Par(_, other) => Term::par(inner.clone(), other.clone()),
                    _ => inner.clone(),
                };
                *inner = match (derivation, whole.kind()) {
                    (Derivation::R1(_), _) => beside(whole),
                    (Derivation::R2(_), Kind::Membrane(m)) => m.around(inner.clone()),
                    (Derivation::R2Local(_), Kind::Membrane(m)) => m.around(beside(&m.contents)),
                    _ => continue,
                };
            }
            membranes += usize::from(matches!(
                derivation,
                Derivation::R2(_) | Derivation::R2Local(_)
            ));
        }
        let [source, target] = processes;
        [(source, before), (target, after)].map(|(process, marks)| Redex {
            process,
            marks: [vec![false; membranes], marks].concat(),
        })
    }

    /// The graph with its marks, and without the connectors that were only cut to make the match.
    pub fn picture(&self) -> Picture {
        let mut picture = picture(&self.process);
        for (node, marked) in picture.nodes.iter_mut().zip(&self.marks) {
            node.marked = *marked;
        }
        without_idle_connectors(picture)
    }
}

/// For each part of `instance`, whether it comes from `template` rather than from θ.
/// What a typed context stands for counts as the template's, since the guard looks at it.
fn from_template(template: &Term, instance: &Term) -> Vec<bool> {
    let (mut marks, mut pending) = (Vec::new(), vec![(template, instance)]);
    while let Some((template, instance)) = pending.pop() {
        let own = match (template.kind(), instance.kind()) {
            (Kind::Par(t1, t2), Kind::Par(p1, p2)) => {
                pending.extend([(t2, p2), (t1, p1)]);
                continue;
            }
            (Kind::Membrane(t), Kind::Membrane(p)) => {
                marks.push(true);
                pending.push((&t.contents, &p.contents));
                continue;
            }
            (Kind::Context(context), _) => context.form == Form::Typed,
            (Kind::RuleContext(_), _) => false,
            _ => true,
        };
        marks.extend(instance.parts().map(|_| own));
    }
    marks
}

/// Joins the two links of each unmarked connector that (E7), (E9) and (E10) can remove: those at which no link turns back.
fn without_idle_connectors(Picture { nodes, links }: Picture) -> Picture {
    let mut incident = vec![Vec::new(); nodes.len()];
    for (index, link) in links.iter().enumerate() {
        incident[link.from.0].push(index);
        incident[link.to.0].push(index);
    }
    let mut links: Vec<Option<Edge>> = links.into_iter().map(Some).collect();
    let mut kept = vec![true; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if node.marked || node.shape != Shape::Atom || node.text != CONNECTOR {
            continue;
        }
        let [a, b] = incident[index][..] else {
            continue;
        };
        let far = |link: &Edge| {
            if link.from.0 == index {
                link.to
            } else {
                link.from
            }
        };
        let [Some(from), Some(to)] = [a, b].map(|link| links[link].as_ref().map(far)) else {
            continue;
        };
        // The node beside the connector through which a link goes on; `None` if it leaves their membrane.
        let way = |end: usize| {
            let mut around = std::iter::successors(Some(end), |inner| nodes[*inner].parent);
            around.find(|n| nodes[*n].parent == node.parent && nodes[*n].shape != Shape::FreeLink)
        };
        if way(from.0) == way(to.0) && way(from.0) != Some(from.0) {
            continue;
        }
        kept[index] = false;
        links[a] = Some(Edge {
            from,
            to,
            directed: false,
        });
        links[b] = None;
        incident[to.0]
            .iter_mut()
            .filter(|link| **link == b)
            .for_each(|link| *link = a);
    }

    let numbers = kept.iter().scan(0, |next, kept| {
        Some(std::mem::replace(next, *next + usize::from(*kept)))
    });
    let numbers: Vec<usize> = numbers.collect();
    let nodes = nodes.into_iter().zip(kept).filter(|(_, kept)| *kept);
    let nodes = nodes.map(|(node, _)| Node {
        parent: node.parent.map(|parent| numbers[parent]),
        ..node
    });
    let links = links.into_iter().flatten().map(|link| Edge {
        from: (numbers[link.from.0], link.from.1),
        to: (numbers[link.to.0], link.to.1),
        ..link
    });
    Picture {
        nodes: nodes.collect(),
        links: links.collect(),
    }
}
