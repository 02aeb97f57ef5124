//! A match, and the state that a step there leads to.

use lmno_congruence::dhl::{Graph, Vertex};
use lmno_kernel::dhl::conditions::Condition;
use lmno_kernel::name::Link;
use rustc_hash::FxHashMap;

use super::index::Port;
use super::pattern::Pattern;

/// One way in which a state is `\X1 ... Xn.((P, (P :- Q)), Rest)`.
#[derive(Clone, Debug)]
pub struct Redex {
    /// The number of the rule.
    pub rule: u32,
    /// The vertex that each link of `P` leads to in the end.
    pub(super) vertices: Vec<u32>,
    /// For each vertex that is an atom of `P`, that atom's link.
    pub(super) owners: Vec<Option<u32>>,
    /// Where the headless links of `P` point, and the ports of `Rest` that have a choice.
    pub(super) entries: Vec<(Pointer, Entry)>,
}

/// Something that points and has no head in `P` to say where.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pointer {
    /// A free link of `P`.
    Link(u32),
    /// A port of `Rest`.
    Port(Port),
}

/// What it points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// A link of the rule.
    Link(u32),
    /// An atom outside the match.
    Vertex(u32),
}

/// A condition that the result of a step would break, so that there is no such step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Broken {
    pub condition: Condition,
    /// The link of the rule that is at fault.
    pub link: Link,
}

impl Redex {
    /// What each port of `Rest` points to.
    pub(super) fn targets(&self) -> impl Fn(Port, u32) -> Entry {
        let chosen = self
            .entries
            .iter()
            .filter(|(pointer, _)| matches!(pointer, Pointer::Port(_)));
        let chosen: FxHashMap<Pointer, Entry> = chosen.copied().collect();
        move |port, to| match (chosen.get(&Pointer::Port(port)), self.owners[to as usize]) {
            (Some(&entry), _) => entry,
            (None, Some(link)) => Entry::Link(link),
            (None, None) => Entry::Vertex(to),
        }
    }

    /// `\X1 ... Xn.((Q, (P :- Q)), Rest)`, where `Q` holds the rules `made`.
    pub(super) fn rewrite(
        &self,
        pattern: &Pattern,
        made: &[u32],
        state: &Graph,
    ) -> Result<Graph, Broken> {
        if let Some(link) = pattern.second_head() {
            let condition = Condition::Functional;
            return Err(Broken { condition, link });
        }
        // The atoms of `Q` are numbered on from the state's vertices, and the matched ones are dropped last.
        let mut heads = vec![None; pattern.variables];
        for &(pointer, entry) in &self.entries {
            if let Pointer::Link(link) = pointer {
                heads[link as usize] = Some(entry);
            }
        }
        let mut count = state.vertices.len() as u32;
        for head in &pattern.right {
            heads[head.link as usize] = Some(match head.label {
                Some(_) => Entry::Vertex(count),
                None => Entry::Link(head.ports[0]),
            });
            count += u32::from(head.label.is_some());
        }
        resolve(&mut heads).map_err(|link| Broken {
            condition: Condition::NoCircularAliasing,
            link: pattern.left[link]
                .link
                .expect("only a free link keeps an indirection"),
        })?;

        let stays = |vertex: u32| self.owners.get(vertex as usize).is_none_or(Option::is_none);
        let mut numbers = Vec::with_capacity(count as usize);
        (0..count).fold(0, |next, vertex| {
            numbers.push(next);
            next + u32::from(stays(vertex))
        });
        let number = |entry: Entry| match entry {
            Entry::Vertex(vertex) => numbers[vertex as usize],
            Entry::Link(link) => match heads[link as usize] {
                Some(Entry::Vertex(vertex)) => numbers[vertex as usize],
                _ => unreachable!(
                    "condition 3 on rules leaves a head to every link that is still used"
                ),
            },
        };
        let target = self.targets();
        let rest = (0..).zip(&state.vertices).filter(|(from, _)| stays(*from));
        let rest = rest.map(|(from, vertex)| Vertex {
            label: vertex.label,
            ports: (0..)
                .zip(&vertex.ports)
                .map(|(port, &to)| number(target((from, port), to)))
                .collect(),
        });
        let new = pattern.right.iter().filter_map(|head| {
            let label = head.label?;
            let ports = head
                .ports
                .iter()
                .map(|&link| number(Entry::Link(link)))
                .collect();
            Some(Vertex { label, ports })
        });
        let mut rules = [&state.rules, made].concat();
        rules.sort();
        let vertices = rest.chain(new).collect();
        Ok(Graph { vertices, rules })
    }
}

/// Makes each link point straight to its atom, or gives one that lies on a cycle of aliases.
fn resolve(heads: &mut [Option<Entry>]) -> Result<(), usize> {
    let mut way = Vec::new();
    for mut link in 0..heads.len() {
        while let Some(Entry::Link(next)) = heads[link] {
            way.push(link);
            link = next as usize;
            if way.len() > heads.len() {
                return Err(link);
            }
        }
        way.drain(..).for_each(|alias| heads[alias] = heads[link]);
    }
    Ok(())
}
