//! Random programs whose rules fire: each left-hand side is cut out of a state that the earlier rules reach.

use std::ops::ControlFlow;

use lmno_budget::Budget;
use lmno_congruence::dhl::{Head, Net, Node, Ports};
use lmno_kernel::dhl::{Kind, Name, Process, Rule, Term};
use lmno_kernel::name::Link;
use lmno_reduction::dhl::Rules;
use lmno_syntax::Fresh;
use proptest::prelude::{Just, Strategy};

use super::feature::{self, Features};
use crate::languages::dice::Dice;

/// Well-formed programs with no feature beyond `allowed`. Each tries some of those.
pub(super) fn programs(allowed: Features) -> impl Strategy<Value = Process> {
    let drafts = Just(allowed.clone()).prop_perturb(|mut tried, rng| {
        let mut dice = Dice(rng);
        let rare = [
            feature::LEFT_INDIRECTIONS,
            feature::SECOND_HEADS,
            feature::MADE_RULES,
        ];
        tried.retain(|feature| dice.percent(if rare.contains(feature) { 12 } else { 65 }));
        Generator { dice, tried }.program()
    });
    drafts.prop_filter_map("ill-formed or unwanted", move |program| {
        program.filter(|program| feature::of_program(program).is_subset(&allowed))
    })
}

struct Generator {
    dice: Dice,
    tried: Features,
}

impl Generator {
    fn tries(&mut self, feature: &str, percent: usize) -> bool {
        self.tried.contains(feature) && self.dice.percent(percent)
    }

    fn program(&mut self) -> Option<Process> {
        let mut start = Net::default();
        start.nodes.resize(1 + self.dice.below(6), created());
        self.fill(&mut start, &Vec::from_iter(0..6));
        let mut state = start.clone();
        for _ in 0..=self.dice.below(3) {
            let rule = self.rule(&state);
            start.rules.push(rule.clone());
            state.rules = vec![rule];
            state = self.successor(&state)?;
            if let Some(last) = start
                .rules
                .last_mut()
                .filter(|_| self.tried.contains(feature::MADE_RULES))
            {
                let made = Kind::Rule(self.rule(&state)).into();
                last.right = Term::molecule(last.right.clone(), made);
            }
        }
        let rules = std::mem::take(&mut start.rules)
            .into_iter()
            .map(|rule| Kind::Rule(rule).into());
        let aliases = self.tries(feature::PROCESS_INDIRECTIONS, 50);
        let process = spelled(&start, &mut self.dice, aliases);
        Process::new(Term::list([process].into_iter().chain(rules))).ok()
    }

    /// A state that `state` steps to, or itself if it is final.
    fn successor(&mut self, state: &Net) -> Option<Net> {
        let (rules, graph) = Rules::new(&Net::of(&*Process::new(state.term()).ok()?));
        let next = rules.steps(&graph, &Budget::default(), |_, next| {
            ControlFlow::Break(next)
        });
        Some(rules.signature.net(&next.ok().flatten().unwrap_or(graph)))
    }

    /// Gives a random atom to each of `nodes` that the net has. An atom points only to later nodes, but for cycles.
    fn fill(&mut self, net: &mut Net, nodes: &[usize]) {
        let count = net.nodes.len();
        for &at in nodes.iter().filter(|&&at| at < count) {
            let name = match self.tries(feature::DATA, 20) {
                true => self.dice.pick(&[
                    Name::Int(1.into()),
                    Name::Int((-1).into()),
                    Name::String("a".into()),
                ]),
                false => Name::Symbol(self.dice.pick(&["a", "a", "b", "c"]).into()),
            };
            let arity = if matches!(name, Name::Symbol(_)) {
                self.dice.pick(&[0, 1, 1, 2])
            } else {
                0
            };
            net.nodes[at].head = Head::Atom(name);
            for _ in 0..arity {
                let first = if self.tries(feature::CYCLES, 40) {
                    0
                } else {
                    at + 1
                };
                let (shared, indegrees) = (self.tries(feature::SHARING, 70), net.indegrees());
                let mut targets = (first..count)
                    .filter(|&to| shared || indegrees[to] == 0)
                    .collect();
                net.nodes[at]
                    .ports
                    .extend(self.dice.take(&mut targets).map(|to| to as u32));
            }
        }
    }

    fn rule(&mut self, state: &Net) -> Rule {
        let left = self.left(state);
        let right = self.right(&left);
        let mut spell = |side, feature| {
            let aliases = self.tries(feature, 15);
            spelled(side, &mut self.dice, aliases)
        };
        Rule {
            name: None,
            left: spell(&left, feature::LEFT_INDIRECTIONS),
            right: spell(&right, feature::RIGHT_INDIRECTIONS),
        }
    }

    /// Some atoms of `state`. Now and then a link is created that others point along, or two free links stand for one.
    fn left(&mut self, state: &Net) -> Net {
        let mut pool = Vec::from_iter(0..state.nodes.len() as u32);
        let taken: Vec<u32> = (0..=self.dice.below(3))
            .filter_map(|_| self.dice.take(&mut pool))
            .collect();
        let mut left = Net::default();
        for &at in &taken {
            let pointed = pool
                .iter()
                .any(|&from| state.nodes[from as usize].ports.contains(&at));
            let free = self.tries(feature::FREE_HEADS, if pointed { 90 } else { 40 });
            let link = free.then(|| free_link(left.nodes.len()));
            left.nodes.push(Node {
                link,
                free,
                ..state.nodes[at as usize].clone()
            });
        }
        let mut stands_for = taken.clone();
        for at in 0..taken.len() {
            for port in 0..left.nodes[at].ports.len() {
                let to = left.nodes[at].ports[port];
                let known = stands_for
                    .iter()
                    .position(|&known| known == to)
                    .filter(|_| self.dice.percent(75));
                left.nodes[at].ports[port] = known.unwrap_or_else(|| {
                    stands_for.push(to);
                    left.nodes.push(Node::outside(free_link(left.nodes.len())));
                    left.nodes.len() - 1
                }) as u32;
            }
        }
        if !left.nodes.is_empty() && self.tries(feature::LEFT_INDIRECTIONS, 70) {
            let ports = Ports::from_elem(self.dice.below(left.nodes.len()) as u32, 1);
            left.nodes.push(Node {
                head: Head::Indirection,
                ports,
                ..Node::outside(free_link(left.nodes.len()))
            });
        }
        left
    }

    /// Heads for the free links that need one, and seldom more atoms than `left` has, so that most state spaces are finite.
    fn right(&mut self, left: &Net) -> Net {
        let mut right = Net::default();
        let atoms = left.nodes.iter().filter(|node| !node.free).count();
        right.nodes.resize(
            self.dice.below(atoms + 1) + usize::from(self.dice.percent(15)),
            created(),
        );
        let mut headed = Vec::from_iter(0..right.nodes.len());
        for node in left.nodes.iter().filter(|node| node.free) {
            if node.head != Head::Outside || self.tries(feature::SECOND_HEADS, 30) {
                headed.push(right.nodes.len());
            }
            right.nodes.extend(node.link.map(Node::outside));
        }
        let (aliases, atoms): (Vec<usize>, Vec<usize>) = headed.into_iter().partition(|&at| {
            right.nodes[at].free
                && right.nodes.len() > 1
                && self.tries(feature::RIGHT_INDIRECTIONS, 40)
        });
        for at in aliases {
            let to = (at + 1 + self.dice.below(right.nodes.len() - 1)) % right.nodes.len();
            (right.nodes[at].head, right.nodes[at].ports) =
                (Head::Indirection, Ports::from_elem(to as u32, 1));
        }
        self.fill(&mut right, &atoms);
        right
    }
}

fn created() -> Node {
    Node {
        link: None,
        free: false,
        head: Head::Outside,
        ports: Ports::new(),
    }
}

fn free_link(number: usize) -> Link {
    let name = ["P", "Q", "R", "S", "T", "U", "V", "W"].get(number);
    name.map_or_else(
        || Link::numbered("P".into(), number as u32),
        |name| Link::new(name),
    )
}

/// A term with this net: nested, or flat and in a random order, and then with some created aliases if `aliases`.
pub(super) fn spelled(net: &Net, dice: &mut Dice, aliases: bool) -> Term {
    if !aliases && dice.percent(60) {
        return net.term();
    }
    let mut fresh = Fresh::default();
    fresh.extend(
        net.nodes
            .iter()
            .filter_map(|node| node.link.filter(|_| node.free)),
    );
    let (mut links, mut items) = (Vec::new(), Vec::new());
    let mut create = || {
        links.push(fresh.like(Link::new("L")));
        links[links.len() - 1]
    };
    let names: Vec<Link> = net
        .nodes
        .iter()
        .map(|node| node.link.filter(|_| node.free).unwrap_or_else(&mut create))
        .collect();
    for (node, &incoming) in net.nodes.iter().zip(&names) {
        let mut outgoing: Vec<Link> = node.ports.iter().map(|&to| names[to as usize]).collect();
        for link in &mut outgoing {
            while aliases && dice.percent(35) {
                let alias = create();
                items.push(Term::indirection(alias, std::mem::replace(link, alias)));
            }
        }
        match &node.head {
            Head::Outside => {}
            Head::Indirection => items.push(Term::indirection(incoming, outgoing[0])),
            Head::Atom(name) => items.push(Term::atom(incoming, name.clone(), outgoing)),
        }
    }
    items.extend(net.rules.iter().map(|rule| Kind::Rule(rule.clone()).into()));
    dice.shuffle(&mut items);
    dice.shuffle(&mut links);
    Term::creations(&links, Term::list(items))
}
