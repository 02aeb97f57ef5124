//! Finds the places where a left-hand side occurs in a state.

use lmno_budget::{Limit, Meter, deeper};

use super::index::{Index, Port};
use super::pattern::{Pattern, Visit, Way};
use super::redex::{Entry, Pointer, Redex};

/// Takes a redex, and says whether the search is to stop.
type Found<'f> = dyn FnMut(&Redex) -> Result<bool, Limit> + 'f;

/// Why the binding of a link was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fault {
    /// No vertex is left that has the atom's name and points where it must.
    Missing,
    /// The link leads to a vertex of another name or arity.
    Label,
    /// It leads to a vertex that another atom has matched.
    Taken,
    /// This port of the left-hand side points elsewhere in the state.
    Port(Port),
    /// The left-hand side creates the link, but something outside the match points along it.
    Shared,
}

/// The furthest that a search came.
#[derive(Clone, Debug)]
pub(super) struct Miss {
    /// The vertices of the links bound before, in the order of the plan.
    pub bound: Vec<u32>,
    pub link: u32,
    /// The vertex that was tried for the link.
    pub vertex: Option<u32>,
    pub fault: Fault,
}

pub(super) struct Matcher<'a> {
    pattern: &'a Pattern,
    index: &'a Index<'a>,
    meter: &'a Meter<'a>,
    redex: Redex,
    /// How many links are bound within the tree of each root.
    touched: Vec<u32>,
    /// Whether to keep the nearest miss, and so to look at sharing only when all else fits.
    explaining: bool,
    miss: Option<Miss>,
}

const UNBOUND: u32 = u32::MAX;

impl<'a> Matcher<'a> {
    pub fn new(
        rule: u32,
        pattern: &'a Pattern,
        index: &'a Index<'a>,
        meter: &'a Meter<'a>,
    ) -> Matcher<'a> {
        let count = index.graph.vertices.len();
        Matcher {
            pattern,
            index,
            meter,
            redex: Redex {
                rule,
                vertices: vec![UNBOUND; pattern.left.len()],
                owners: vec![None; count],
                entries: Vec::new(),
            },
            touched: vec![0; count],
            explaining: false,
            miss: None,
        }
    }

    /// Shows `found` every redex, but for those that a swap of twins turns into one that it shows. Says whether it was stopped.
    pub fn run(mut self, found: &mut Found) -> Result<bool, Limit> {
        self.extend(0, found)
    }

    /// As [`Matcher::run`], and gives the nearest miss.
    pub fn explain(mut self, found: &mut Found) -> Result<Option<Miss>, Limit> {
        self.explaining = true;
        self.extend(0, found)?;
        Ok(self.miss)
    }

    fn extend(&mut self, done: usize, found: &mut Found) -> Result<bool, Limit> {
        let (pattern, index) = (self.pattern, self.index);
        let Some(&Visit { link, way, .. }) = pattern.plan.get(done) else {
            return self.share_out(found);
        };
        let label = pattern.labels[link as usize];
        match way {
            Way::Along { from, port } => {
                let from = self.redex.vertices[from as usize];
                let vertex = index.graph.vertices[from as usize].ports[port as usize];
                return self.try_vertex(done, vertex, found);
            }
            Way::Against { port } => {
                let to = self.vertex_of(pattern.left[link as usize].ports[port as usize]);
                self.meter.spend(index.pointers(to).len())?;
                for &(vertex, at) in index.pointers(to) {
                    let fits =
                        at == port && label == Some(index.graph.vertices[vertex as usize].label);
                    if fits
                        && self.is_worth_trying(vertex, label)
                        && self.try_vertex(done, vertex, found)?
                    {
                        return Ok(true);
                    }
                }
            }
            Way::Anywhere => {
                self.meter.spend(index.labelled(label).len())?;
                for &vertex in index.labelled(label) {
                    if self.is_worth_trying(vertex, label)
                        && self.try_vertex(done, vertex, found)?
                    {
                        return Ok(true);
                    }
                }
            }
        }
        self.note(done, link, None, Fault::Missing);
        Ok(false)
    }

    fn vertex_of(&self, link: u32) -> u32 {
        self.redex.vertices[self.pattern.ends[link as usize] as usize]
    }

    /// An atom needs a vertex of its own, and of several untouched twins the first serves for all.
    fn is_worth_trying(&self, vertex: u32, label: Option<u32>) -> bool {
        let untouched = |root: &u32| self.touched[*root as usize] == 0;
        let root = self.index.roots[vertex as usize].filter(untouched);
        let twin = root.and_then(|root| self.index.twins[root as usize].filter(untouched));
        twin.is_none() && (label.is_none() || self.redex.owners[vertex as usize].is_none())
    }

    fn try_vertex(&mut self, done: usize, vertex: u32, found: &mut Found) -> Result<bool, Limit> {
        self.meter.spend(1)?;
        let link = self.pattern.plan[done].link;
        self.redex.vertices[link as usize] = vertex;
        let stop = match self.fault(&self.pattern.plan[done], vertex) {
            Some(fault) => {
                self.note(done, link, Some(vertex), fault);
                Ok(false)
            }
            None => {
                let owner = self.redex.owners[vertex as usize];
                let root = self.index.roots[vertex as usize].map(|root| root as usize);
                let is_atom = self.pattern.labels[link as usize].is_some();
                self.redex.owners[vertex as usize] = if is_atom { Some(link) } else { owner };
                root.inspect(|&root| self.touched[root] += 1);
                let stop = deeper(|| self.extend(done + 1, found));
                root.inspect(|&root| self.touched[root] -= 1);
                self.redex.owners[vertex as usize] = owner;
                stop
            }
        };
        self.redex.vertices[link as usize] = UNBOUND;
        stop
    }

    /// What keeps the visited link from standing for `vertex`, as far as the links bound so far show.
    fn fault(&self, visit: &Visit, vertex: u32) -> Option<Fault> {
        let (pattern, graph, link) = (self.pattern, self.index.graph, visit.link);
        if let Some(label) = pattern.labels[link as usize] {
            if label != graph.vertices[vertex as usize].label {
                return Some(Fault::Label);
            }
            if self.redex.owners[vertex as usize].is_some() {
                return Some(Fault::Taken);
            }
        }
        let astray = |&&(from, port): &&Port| {
            let actual = &graph.vertices[self.vertex_of(from) as usize].ports;
            actual[port as usize]
                != self.vertex_of(pattern.left[from as usize].ports[port as usize])
        };
        if let Some(&port) = visit.joins.iter().find(astray) {
            return Some(Fault::Port(port));
        }
        let indegree = self.index.pointers(vertex).len() as u32;
        let shared = pattern.sealed[link as usize].is_some_and(|exact| exact != indegree);
        (shared && !self.explaining).then_some(Fault::Shared)
    }

    /// Chooses, for everything outside the match that points into it, the link along which it does.
    fn share_out(&mut self, found: &mut Found) -> Result<bool, Limit> {
        let (pattern, index) = (self.pattern, self.index);
        for &alias in &pattern.aliases {
            self.redex.vertices[alias as usize] = self.vertex_of(alias);
        }
        let Redex {
            vertices, owners, ..
        } = &self.redex;
        let is_hidden = |link: &u32| !pattern.left[*link as usize].free;
        let hidden = (0..pattern.left.len() as u32).filter(is_hidden);
        let mut guarded: Vec<u32> = hidden
            .chain(pattern.aliases.iter().copied())
            .map(|link| vertices[link as usize])
            .collect();
        guarded.sort_unstable();
        guarded.dedup();
        let links = pattern
            .outside
            .iter()
            .map(|&link| (Pointer::Link(link), vertices[link as usize]));
        let ports = guarded.iter().flat_map(|&to| {
            let ports = index
                .pointers(to)
                .iter()
                .filter(|(from, _)| owners[*from as usize].is_none());
            ports.map(move |&port| (Pointer::Port(port), to))
        });
        let pointers: Vec<(Pointer, u32)> = links.chain(ports).collect();
        let barred = |&&(_, to): &&(Pointer, u32)| self.entries(to).next().is_none();
        if let Some(&(_, to)) = pointers.iter().find(barred) {
            let link = owners[to as usize].expect("only a matched atom can be hidden");
            self.note(pattern.plan.len(), link, Some(to), Fault::Shared);
            return Ok(false);
        }
        self.choose(&pointers, found)
    }

    /// The links along which the outside can point to `vertex`.
    fn entries(&self, vertex: u32) -> impl Iterator<Item = Entry> {
        let direct = match self.redex.owners[vertex as usize] {
            Some(link) => self.pattern.left[link as usize]
                .free
                .then_some(Entry::Link(link)),
            None => Some(Entry::Vertex(vertex)),
        };
        let aliases = self.pattern.aliases.iter().copied();
        let aliases = aliases.filter(move |&alias| self.redex.vertices[alias as usize] == vertex);
        direct.into_iter().chain(aliases.map(Entry::Link))
    }

    fn choose(&mut self, pointers: &[(Pointer, u32)], found: &mut Found) -> Result<bool, Limit> {
        let Some((&(pointer, to), rest)) = pointers.split_first() else {
            return found(&self.redex);
        };
        for entry in self.entries(to).collect::<smallvec::SmallVec<[Entry; 2]>>() {
            self.meter.spend(1)?;
            if self.closes_cycle(pointer, entry) {
                continue;
            }
            self.redex.entries.push((pointer, entry));
            let stop = deeper(|| self.choose(rest, found))?;
            self.redex.entries.pop();
            if stop {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `pointer` would be an alias of itself, through the indirections on the left and those chosen so far.
    fn closes_cycle(&self, pointer: Pointer, mut entry: Entry) -> bool {
        while let (Entry::Link(link), Pointer::Link(_)) = (entry, pointer)
            && !self.pattern.aliases.is_empty()
        {
            let end = Pointer::Link(self.pattern.ends[link as usize]);
            match self.redex.entries.iter().find(|(chosen, _)| *chosen == end) {
                Some(&(_, next)) => entry = next,
                None => return end == pointer,
            }
        }
        false
    }

    fn note(&mut self, done: usize, link: u32, vertex: Option<u32>, fault: Fault) {
        let nearer = |miss: &Miss| (done, fault) > (miss.bound.len(), miss.fault);
        if self.explaining && self.miss.as_ref().is_none_or(nearer) {
            let plan = self.pattern.plan[..done].iter();
            let bound = plan
                .map(|visit| self.redex.vertices[visit.link as usize])
                .collect();
            self.miss = Some(Miss {
                bound,
                link,
                vertex,
                fault,
            });
        }
    }
}
