//! What is left of a process when commas, scopes and the indirections that (E6) removes are forgotten.

use lmno_budget::deeper;
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::dhl::{Kind, Name, Rule, Term};
use lmno_kernel::name::Link;
use lmno_syntax::Fresh;
use lmno_syntax::dhl::{hidden_link, is_hidden};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The nodes that an atom points to, by number.
pub type Ports = SmallVec<[u32; 4]>;

/// A process as a directed graph with ordered ports, and its rules.
#[derive(Clone, Debug, Default)]
pub struct Net {
    pub nodes: Vec<Node>,
    pub rules: Vec<Rule>,
}

/// A link together with its head.
#[derive(Clone, Debug)]
pub struct Node {
    /// The link's name, which for a created link is only a wish.
    pub link: Option<Link>,
    pub free: bool,
    pub head: Head,
    pub ports: Ports,
}

/// What a link points to. A created link always points to an atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Something outside the process.
    Outside,
    /// The link at the node's one port.
    Indirection,
    Atom(Name),
}

impl Node {
    /// The free link `link`, without a head.
    pub fn outside(link: Link) -> Node {
        Node {
            link: Some(link),
            free: true,
            head: Head::Outside,
            ports: Ports::new(),
        }
    }
}

impl Net {
    /// The net of a process, with the nodes in the order of their heads.
    pub fn of(process: &Term) -> Net {
        Net::read(&Scopes::of(process)).0
    }

    /// The net, and the node of each link that has one of its own.
    pub(super) fn read(scopes: &Scopes) -> (Net, Vec<Option<u32>>) {
        let mut net = Net::default();
        net.nodes.reserve(scopes.links.len());
        let mut node_of = vec![None; scopes.links.len()];
        let mut alias: Vec<u32> = (0..scopes.links.len() as u32).collect();
        for item in &scopes.items {
            let link = item.links.first().map_or(0, |&link| link as usize);
            let head = match item.term.kind() {
                Kind::Rule(rule) => {
                    net.rules.push(rule.clone());
                    continue;
                }
                Kind::Atom(atom) => Head::Atom(atom.name.clone()),
                _ if scopes.links[link].creation.is_none() => Head::Indirection,
                _ => {
                    alias[link] = item.links[1];
                    continue;
                }
            };
            node_of[link] = Some(net.nodes.len() as u32);
            net.nodes.push(Node {
                link: Some(scopes.links[link].name),
                free: scopes.links[link].creation.is_none(),
                head,
                ports: item.links[1..].into(),
            });
        }
        for node in 0..net.nodes.len() {
            for port in 0..net.nodes[node].ports.len() {
                let link = follow(&mut alias, net.nodes[node].ports[port]) as usize;
                net.nodes[node].ports[port] = *node_of[link].get_or_insert_with(|| {
                    net.nodes.push(Node::outside(scopes.links[link].name));
                    net.nodes.len() as u32 - 1
                });
            }
        }
        (net, node_of)
    }

    /// How many ports point to each node.
    pub fn indegrees(&self) -> Vec<u32> {
        let mut indegrees = vec![0; self.nodes.len()];
        let ports = self.nodes.iter().flat_map(|node| &node.ports);
        ports.for_each(|&to| indegrees[to as usize] += 1);
        indegrees
    }

    /// A process with this net, in which every atom that can be nested is.
    pub fn term(&self) -> Term {
        let (links, items) = self.items();
        Term::creations(&links, Term::list(items))
    }

    /// The same in parts: the links to create, and what stands in their scope, rules last.
    pub fn items(&self) -> (Vec<Link>, Vec<Term>) {
        let places = self.places();
        let names = self.names(&places);
        let (mut links, mut items) = (Vec::new(), Vec::new());
        for (node, &place) in places.iter().enumerate() {
            let head = || self.head(node, &places, &names);
            match place {
                Place::Nested => {}
                Place::Free if self.nodes[node].head == Head::Outside => {}
                Place::Free => items.push(head()),
                Place::Unlinked => items.push(Term::creation(names[node], head())),
                Place::Shared => {
                    links.push(names[node]);
                    items.push(head());
                }
            }
        }
        items.extend(
            self.rules
                .iter()
                .map(|rule| Kind::Rule(rule.clone()).into()),
        );
        (links, items)
    }

    fn head(&self, node: usize, places: &[Place], names: &[Link]) -> Term {
        let ports = self.nodes[node].ports.iter().map(|&to| to as usize);
        let outgoing: Vec<Link> = ports.clone().map(|to| names[to]).collect();
        let Head::Atom(name) = &self.nodes[node].head else {
            return Term::indirection(names[node], outgoing[0]);
        };
        let nested = ports.filter(|&to| places[to] == Place::Nested);
        let nested = nested.map(|to| (names[to], deeper(|| self.head(to, places, names))));
        Term::nesting(
            Term::atom(names[node], name.clone(), outgoing),
            nested.collect(),
        )
    }

    fn places(&self) -> Vec<Place> {
        let mut places = vec![Place::Unlinked; self.nodes.len()];
        let mut parent = vec![0; self.nodes.len()];
        for (from, node) in self.nodes.iter().enumerate() {
            for to in node.ports.iter().map(|&to| to as usize) {
                parent[to] = from;
                places[to] = match (places[to], &node.head) {
                    (Place::Unlinked, Head::Atom(_)) => Place::Nested,
                    _ => Place::Shared,
                };
            }
        }
        let free = self
            .nodes
            .iter()
            .zip(&mut places)
            .filter(|(node, _)| node.free);
        free.for_each(|(_, place)| *place = Place::Free);
        // A ring of nested atoms has to be cut somewhere.
        let mut reached_from = vec![None; places.len()];
        for start in 0..places.len() {
            let mut node = start;
            while places[node] == Place::Nested && reached_from[node].is_none() {
                reached_from[node] = Some(start);
                node = parent[node];
            }
            if places[node] == Place::Nested && reached_from[node] == Some(start) {
                places[node] = Place::Shared;
            }
        }
        places
    }

    /// A different name for each node: its own if that fits its place.
    fn names(&self, places: &[Place]) -> Vec<Link> {
        let mut fresh = Fresh::default();
        fresh.extend(self.nodes.iter().filter_map(|node| node.link));
        let free = self.nodes.iter().filter(|node| node.free);
        let mut taken: FxHashSet<Link> = free.filter_map(|node| node.link).collect();
        let is_unused = |&name: &Link| self.nodes.iter().all(|node| node.link != Some(name));
        let mut plain = ["X", "Y", "Z"].into_iter().map(Link::new).filter(is_unused);
        let name = |(node, &place): (&Node, &Place)| match (node.link, place == Place::Shared) {
            (Some(link), _) if node.free => link,
            (Some(link), shown) if is_hidden(link) != shown && taken.insert(link) => link,
            (_, true) => plain.next().unwrap_or_else(|| fresh.like(Link::new("X"))),
            (_, false) => fresh.like(hidden_link(0)),
        };
        self.nodes.iter().zip(places).map(name).collect()
    }
}

/// Where a node is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// At the top, with its free link.
    Free,
    /// At the top, without a link, because nothing points to it.
    Unlinked,
    /// Inside the one atom that points to it.
    Nested,
    /// At the top, with a link that is created around everything.
    Shared,
}

/// The link at the end of a chain of aliases, which is halved on the way.
fn follow(alias: &mut [u32], mut link: u32) -> u32 {
    while alias[link as usize] != link {
        alias[link as usize] = alias[alias[link as usize] as usize];
        link = alias[link as usize];
    }
    link
}
