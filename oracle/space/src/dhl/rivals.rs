//! Two rule sets of DHLMNtal, for `compare`.

use std::cell::RefCell;

use fastrand::Rng;
use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Head, Label, Net, Node, Ports, Signature};
use lmno_figures::tree::Phrase;
use lmno_kernel::dhl::{Kind, Name, Rule, Term};
use lmno_reduction::dhl::processes;
use lmno_syntax::dhl::{Notation, abbreviated, parse_process, parse_program};
use lmno_syntax::source::Source;

use super::phrase::phrase;
use super::system::Dhl;
use crate::Error;
use crate::interface::claim::Claim;
use crate::interface::rivals::{Enumeration, Rival, Rivals, Trial};
use crate::interface::system::{Key, System};

pub(super) struct Pair<'a> {
    programs: [&'a Dhl; 2],
    /// The atoms that processes are made of, and whether they may have no others.
    signature: Signature,
    closed: bool,
    /// The numbers that both sides use.
    shared: RefCell<Signature>,
}

fn atom(name: &str, ports: &[u32]) -> Node {
    node(Head::Atom(Name::Symbol(name.into())), ports.into())
}

fn node(head: Head, ports: Ports) -> Node {
    let (link, free) = (None, false);
    Node {
        link,
        free,
        head,
        ports,
    }
}

fn read(process: &str) -> Result<Net, Error> {
    Ok(Net::of(&parse_program(&Source::new("process", process))?.0))
}

/// Takes a node away, and turns the pointers to it to another.
fn merge(nodes: &mut Vec<Node>, gone: usize, heir: usize) {
    nodes.remove(gone);
    for port in nodes.iter_mut().flat_map(|own| &mut own.ports) {
        let target = if *port as usize == gone {
            heir
        } else {
            *port as usize
        };
        *port = (target - usize::from(target > gone)) as u32;
    }
}

impl<'a> Pair<'a> {
    /// The processes are over the atoms of `over`, or else of the programs' rules.
    pub fn new(programs: [&'a Dhl; 2], over: Option<&Source>) -> Result<Pair<'a>, Error> {
        let mut sides = Vec::from_iter(over.map(parse_process).transpose()?.as_deref().cloned());
        for own in programs.iter().filter(|_| over.is_none()) {
            let signature = &own.rules.signature;
            let rules = (0..signature.rule_count()).map(|rule| signature.rule(rule));
            sides.extend(rules.flat_map(|rule| [rule.left.clone(), rule.right.clone()]));
        }
        let mut signature = Signature::default();
        for node in sides.iter().flat_map(|side| Net::of(side).nodes) {
            if matches!(node.head, Head::Atom(_)) {
                signature.add_label(Label::closed(&node));
            }
        }
        // `a :- b` and `X -> a :- X -> b` differ only where something points to an `a`.
        if over.is_none() && signature.labels().iter().all(|label| label.arity == 0) {
            signature.add_label(Label::closed(&atom("other", &[0])));
        }
        Ok(Pair {
            programs,
            signature,
            closed: over.is_some(),
            shared: RefCell::default(),
        })
    }

    fn rule(&self, side: usize, at: usize) -> &Rule {
        let own = self.programs[side];
        own.rules.signature.rule(own.start.rules[at])
    }

    fn text(&self, nodes: Vec<Node>) -> Option<String> {
        let is_known = |own: &Node| self.signature.labels().contains(&Label::closed(own));
        let is_allowed = !self.closed || nodes.iter().all(is_known);
        let rules = Vec::new();
        is_allowed.then(|| abbreviated(&Net { nodes, rules }.term()).to_string())
    }

    /// An atom that the rules know, or a stranger, with its ports anywhere among `count` nodes.
    fn any_atom(&self, count: usize, dice: &mut Rng) -> Node {
        match dice
            .choice(self.signature.labels())
            .filter(|_| self.closed || dice.bool())
        {
            Some(own) => node(
                own.head.clone(),
                (0..own.arity).map(|_| dice.u32(..count as u32)).collect(),
            ),
            None => atom(["x", "y", "z"][dice.usize(..3)], &[]),
        }
    }

    /// Adds a left-hand side, with an atom for each link that it only points to, and perhaps pointers to its free links.
    fn instantiate(&self, rule: &Rule, nodes: &mut Vec<Node>, plain: bool, dice: &mut Rng) {
        let (left, first) = (Net::of(&rule.left).nodes, nodes.len());
        for (at, own) in left.iter().enumerate() {
            nodes.push(match own.head {
                Head::Outside if plain && !self.closed => atom(&format!("x{at}"), &[]),
                Head::Outside => self.any_atom(first + left.len(), dice),
                _ => node(
                    own.head.clone(),
                    own.ports.iter().map(|to| to + first as u32).collect(),
                ),
            });
        }
        for at in (0..left.len()).filter(|at| left[*at].free && !self.closed) {
            let is_target = left[at].head != Head::Outside;
            let pointers = if plain {
                u8::from(is_target)
            } else {
                dice.u8(..3)
            };
            nodes.extend((0..pointers).map(|_| atom("other", &[(first + at) as u32])));
        }
        while let Some(at) = nodes.iter().position(|own| own.head == Head::Indirection) {
            let heir = nodes[at].ports[0] as usize;
            merge(nodes, at, heir);
        }
    }
}

impl Rivals for Pair<'_> {
    fn rules(&self, side: usize) -> Vec<Rival> {
        let (own, names) = (self.programs[side], self.programs[side].rule_names());
        let rival = |number: &u32| Rival {
            name: names[*number as usize].clone(),
            steps: true,
            is_plain: true,
            remembers: false,
        };
        own.start.rules.iter().map(rival).collect()
    }

    fn are_same(&self, rules: [usize; 2]) -> bool {
        let [old, new] = [0, 1].map(|side| {
            let name = None;
            self.shared.borrow_mut().add_rule(&Rule {
                name,
                ..self.rule(side, rules[side]).clone()
            })
        });
        old == new
    }

    /// No rule of congruence goes inside a rule (reading D5).
    fn prove(&self, _: [usize; 2], _: &Budget) -> Result<Option<Box<dyn Claim>>, Error> {
        Ok(None)
    }

    fn sample(&self, side: usize, rule: usize, plain: bool, dice: &mut Rng) -> Option<String> {
        let mut nodes = Vec::new();
        self.instantiate(self.rule(side, rule), &mut nodes, plain, dice);
        while !plain && dice.u8(..10) < 3 {
            let signature = &self.programs[side].rules.signature;
            let other = signature.rule(dice.u32(..signature.rule_count()));
            self.instantiate(other, &mut nodes, false, dice);
        }
        while !plain && !nodes.is_empty() && dice.bool() {
            let (at, other) = (dice.usize(..nodes.len()), dice.usize(..nodes.len()));
            match (dice.u8(..4), dice.choice(0..nodes[at].ports.len())) {
                (0, Some(port)) => nodes[at].ports[port] = other as u32,
                (1, _) if at != other => merge(&mut nodes, at, other),
                (2, _) => nodes[at] = self.any_atom(nodes.len(), dice),
                _ if self.closed => nodes.push(self.any_atom(nodes.len(), dice)),
                _ => nodes.push(atom("other", &[at as u32])),
            }
        }
        self.text(nodes)
    }

    fn size(&self, process: &str) -> usize {
        read(process).map_or(0, |net| net.nodes.len())
    }

    fn smaller(&self, process: &str) -> Box<dyn Iterator<Item = String> + '_> {
        let net = read(process).unwrap_or_default();
        let (all, indegrees) = (net.nodes.len(), net.indegrees());
        let unpointed =
            Vec::from_iter((0..all).filter(|at| indegrees[*at] == 0).map(|at| (at, at)));
        let pairs = (0..all * all).map(move |n| (n / all, n % all));
        let pairs = pairs.filter(move |(gone, heir)| gone != heir && indegrees[*gone] > 0);
        Box::new(
            unpointed
                .into_iter()
                .chain(pairs)
                .filter_map(move |(gone, heir)| {
                    let mut nodes = net.nodes.clone();
                    merge(&mut nodes, gone, heir);
                    self.text(nodes)
                }),
        )
    }

    fn trial(&self, side: usize, process: &str) -> Result<Box<dyn Trial + '_>, Error> {
        let rules = (0..self.programs[side].start.rules.len()).map(|at| self.rule(side, at));
        let rules = rules.map(|rule| Kind::Rule(rule.clone()).into());
        let program = Term::list([read(process)?.term()].into_iter().chain(rules));
        Ok(Box::new(Started {
            system: Dhl::load(&Source::new("process", abbreviated(&program).to_string()))?,
            shared: &self.shared,
        }))
    }

    fn enumeration(&self) -> Box<dyn Enumeration + '_> {
        Box::new(Sizes(&self.signature, 0))
    }
}

struct Started<'a> {
    system: Dhl,
    shared: &'a RefCell<Signature>,
}

impl Started<'_> {
    fn seen(&self, state: &[u8], with_rules: bool) -> Net {
        let signature = &self.system.rules.signature;
        let mut graph = signature.decode(state);
        for own in &self.system.start.rules {
            let copy = graph.rules.iter().position(|rule| rule == own);
            copy.map(|at| graph.rules.remove(at));
        }
        graph.rules.retain(|_| with_rules);
        signature.net(&graph)
    }
}

impl Trial for Started<'_> {
    fn system(&self) -> &dyn System {
        &self.system
    }

    fn view(&self, state: &[u8], with_rules: bool, budget: &Budget) -> Result<Key, Error> {
        let graph = self.shared.borrow_mut().add(&self.seen(state, with_rules));
        Ok(graph.key(budget)?)
    }

    fn shown(&self, state: &[u8], with_rules: bool) -> Phrase {
        phrase(&self.seen(state, with_rules).term(), Notation::Abbreviated)
    }
}

struct Sizes<'a>(&'a Signature, usize);

impl Enumeration for Sizes<'_> {
    fn signature(&self) -> Vec<String> {
        let functor = |label: &Label| match &label.head {
            Head::Atom(name) => Some(format!("{name}/{}", label.arity)),
            _ => None,
        };
        self.0.labels().iter().filter_map(functor).collect()
    }

    fn next_size(
        &mut self,
        most: usize,
        budget: &Budget,
    ) -> Result<Box<dyn Iterator<Item = String> + '_>, Limit> {
        // Many wirings give one process, and each costs as much as its size.
        let graphs = processes(self.0, self.1, &budget.with_search(10 * most as u64))?;
        self.1 += 1;
        let text = |graph| abbreviated(&self.0.net(&graph).term()).to_string();
        Ok(Box::new(graphs.into_iter().map(text)))
    }
}
