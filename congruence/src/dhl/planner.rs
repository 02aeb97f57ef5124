//! Turns an isomorphism of nets into primitive steps.
//!
//! Both sides are taken to one term, `\X1 ... Xk.((), I1, ..., In)`, and the steps of the
//! right side are read backward. Commas take O(n log n) steps. Creations take one (E8) for
//! each pair that the two sides nest in opposite orders, since no other rule reorders them.

use lmno_budget::{Budget, Limit, Meter};
use lmno_kernel::dhl::derivation::Step;
use lmno_kernel::dhl::scopes::Scopes;
use lmno_kernel::dhl::{Kind, Rule, Term};
use lmno_kernel::name::Link;
use lmno_syntax::Fresh;
use rustc_hash::FxHashMap;

use super::canonical;
use super::graph::Signature;
use super::net::Net;
use super::proof::Proof;
use crate::steps::push;

/// A proof of `p ≡ q` for processes of any size, if they are congruent.
pub fn plan(p: &Term, q: &Term, budget: &Budget) -> Result<Option<Vec<Step>>, Limit> {
    if p == q {
        return Ok(Some(Vec::new()));
    }
    let mut signature = Signature::default();
    let [left, right] = [p, q].map(Scopes::of);
    let [(left_net, left_nodes), (right_net, right_nodes)] = [&left, &right].map(Net::read);
    let [left_graph, right_graph] = [&left_net, &right_net].map(|net| signature.add(net));
    let left_order = canonical::order(&left_graph, budget)?;
    let right_order = canonical::order(&right_graph, budget)?;
    if left_graph.encode(&left_order) != right_graph.encode(&right_order) {
        return Ok(None);
    }

    // From here on, a node of either side goes by the number that it has on the right.
    let mut partner = vec![0; left_order.len()];
    (left_order.iter().zip(&right_order)).for_each(|(&l, &r)| partner[l as usize] = r);
    let left_nodes: Vec<_> = (left_nodes
        .iter()
        .map(|node| Some(partner[(*node)? as usize])))
    .collect();
    let sides = [Side::new(&left, left_nodes), Side::new(&right, right_nodes)];
    let mut fresh = Fresh::default();
    fresh.extend(left.links.iter().chain(&right.links).map(|link| link.name));
    let goal = Goal::new(&sides, &mut signature, &mut fresh);

    let meter = budget.meter();
    let mut steps = goal.reach(p, &sides[0], &mut signature, &mut fresh, &meter)?;
    let back = goal.reach(q, &sides[1], &mut signature, &mut fresh, &meter)?;
    back.into_iter()
        .rev()
        .for_each(|step| push(&mut steps, step.inverse()));
    Ok(Some(steps))
}

/// One side of the goal.
struct Side<'t> {
    scopes: &'t Scopes<'t>,
    /// The node of each link that has one.
    nodes: Vec<Option<u32>>,
    /// How many links have each name.
    namesakes: FxHashMap<Link, u32>,
}

impl<'t> Side<'t> {
    fn new(scopes: &'t Scopes<'t>, nodes: Vec<Option<u32>>) -> Side<'t> {
        let mut namesakes = FxHashMap::default();
        (scopes.links.iter()).for_each(|link| *namesakes.entry(link.name).or_insert(0) += 1);
        Side {
            scopes,
            nodes,
            namesakes,
        }
    }

    /// The name of each created link that has a node, by that node, in the order of creation.
    fn created(&self) -> impl Iterator<Item = (u32, Link)> {
        let links = self.scopes.links.iter().zip(&self.nodes);
        links.filter_map(|(link, node)| Some((link.creation.and(*node)?, link.name)))
    }

    /// Whether this side's link `own` can take the name `name`, which must then be no other link's.
    fn admits(&self, own: Link, name: Link) -> bool {
        self.namesakes.get(&name).copied().unwrap_or(0) == u32::from(own == name)
    }
}

/// The term at which the two sides meet. It keeps the orders of the right side.
struct Goal {
    /// The position and the name of each node's creation.
    creations: FxHashMap<u32, (usize, Link)>,
    /// The position of each node's head.
    heads: FxHashMap<u32, usize>,
    /// The copies of each rule, with their positions.
    rules: FxHashMap<u32, Vec<(usize, Rule)>>,
}

impl Goal {
    fn new([left, right]: &[Side; 2], signature: &mut Signature, fresh: &mut Fresh) -> Goal {
        let left_names: FxHashMap<u32, Link> = left.created().collect();
        let creations = right.created().enumerate().map(|(position, (node, r))| {
            let l = left_names[&node];
            let fits = |&name: &Link| left.admits(l, name) && right.admits(r, name);
            let name = [r, l].into_iter().find(fits);
            (node, (position, name.unwrap_or_else(|| fresh.like(r))))
        });
        let mut goal = Goal {
            creations: creations.collect(),
            heads: FxHashMap::default(),
            rules: FxHashMap::default(),
        };
        for (position, item) in right.scopes.items.iter().enumerate() {
            if let Kind::Rule(rule) = item.term.kind() {
                let copies = goal.rules.entry(signature.add_rule(rule)).or_default();
                copies.push((position, rule.clone()));
            } else if let Some(node) = right.nodes[item.links[0] as usize] {
                goal.heads.insert(node, position);
            }
        }
        goal
    }

    /// The steps from `term`, which `side` describes, to this goal.
    fn reach(
        &self,
        term: &Term,
        side: &Side,
        signature: &mut Signature,
        fresh: &mut Fresh,
        meter: &Meter,
    ) -> Result<Vec<Step>, Limit> {
        // A created link whose head is an indirection goes last, and so does that head.
        let last = |link: usize| usize::MAX / 2 + link;
        let mut aliases = vec![false; side.nodes.len()];
        let mut copies_seen: FxHashMap<u32, usize> = FxHashMap::default();
        let (mut item_order, mut rules) = (Vec::new(), Vec::new());
        for item in &side.scopes.items {
            item_order.push(if let Kind::Rule(rule) = item.term.kind() {
                let number = signature.add_rule(rule);
                let seen = copies_seen.entry(number).or_insert(0);
                let (position, variant) = &self.rules[&number][*seen];
                *seen += 1;
                rules.push(variant);
                *position
            } else {
                let link = item.links[0] as usize;
                aliases[link] = side.nodes[link].is_none();
                side.nodes[link].map_or(last(link), |node| self.heads[&node])
            });
        }
        let (mut link_order, mut names) = (Vec::new(), Vec::new());
        let links = side.scopes.links.iter().enumerate();
        for (link, declared) in links.filter(|(_, declared)| declared.creation.is_some()) {
            let name = declared.name;
            let wanted = match side.nodes[link] {
                Some(node) => Some(self.creations[&node]),
                None if !aliases[link] => None,
                None if side.admits(name, name) => Some((last(link), name)),
                None => Some((last(link), fresh.like(name))),
            };
            link_order.extend(wanted.map(|(position, _)| position));
            names.push(wanted.map(|(_, name)| name));
        }

        let mut proof = Proof::new(term, meter);
        proof.afford_sorting(link_order.clone())?;
        let depth = proof.flatten(&names, &rules)?;
        proof.sort_items(depth, item_order)?;
        proof.sort_creations(link_order)?;
        let aliases = aliases.iter().filter(|&&alias| alias).count() as u32;
        (depth - aliases..depth)
            .rev()
            .try_for_each(|depth| proof.remove_alias(depth))?;
        Ok(proof.steps)
    }
}
