//! The workbench's questions, answered for DHLMNtal.

use indexmap::IndexSet;
use lmno_budget::Budget;
use lmno_congruence::dhl::{Head, Label, Net, Node};
use lmno_figures::notation::count;
use lmno_figures::tree::Phrase;
use lmno_kernel::dhl::conditions::Condition;
use lmno_kernel::dhl::{Kind, Process, Rule, Term};
use lmno_kernel::name::Link;
use lmno_syntax::dhl::{Notation, abbreviated, parse_process, parse_program};
use lmno_syntax::source::{Diagnostic, Source};

use super::phrase::phrase;
use super::rivals::Pair;
use super::stages::without_rules;
use super::system::Dhl;
use crate::interface::rivals::Rivals;
use crate::interface::system::Move;
use crate::interface::workbench::{Census, Finding, Probe, Taken, Workbench, lacking, resemble};
use crate::{Error, Options};

pub(crate) fn load(source: &Source, _: &Options) -> Result<Box<dyn Workbench>, Error> {
    Ok(Box::new(Dhl::load(source)?))
}

impl Workbench for Dhl {
    fn shown(&self, _: bool, _: &Budget) -> Result<Phrase, Error> {
        Ok(phrase(
            &without_rules(&self.program()),
            Notation::Abbreviated,
        ))
    }

    fn take(&self, moves: &[Move], budget: &Budget) -> Result<Vec<Taken>, Error> {
        moves.iter().map(|own| self.take_one(own, budget)).collect()
    }

    fn at(&self, state: &[u8]) -> Result<Box<dyn Workbench>, Error> {
        Ok(Box::new(self.moved_to(state)?))
    }

    fn why_not(&self, budget: &Budget) -> Result<Vec<Finding>, Error> {
        let (net, mut signature) = (Net::of(&self.program()), self.rules.signature.clone());
        let finding = |rule: &Rule| {
            let obstacle = self
                .rules
                .why_not(signature.add_rule(rule), &self.start, budget);
            let stop = obstacle.as_ref().ok().and_then(Option::as_ref);
            let nearest = stop.filter(|stop| !stop.matched.is_empty());
            let nearest =
                nearest.map(|stop| phrase(&part(&net, &stop.matched), Notation::Abbreviated));
            Finding {
                rule: phrase(&Kind::Rule(rule.clone()).into(), Notation::Abbreviated),
                place: None,
                reason: stop.map(|stop| stop.reason.clone()).unwrap_or_default(),
                exhibits: Vec::from_iter(
                    nearest.map(|nearest| ("nearest match".to_owned(), nearest)),
                ),
                fires: obstacle.map(|stop| stop.is_none()),
                claims: Vec::new(),
            }
        };
        Ok(net.rules.iter().map(finding).collect())
    }

    fn warnings(&self, _: &Budget) -> Vec<(&'static str, Diagnostic)> {
        let (program, spans) = parse_program(&self.source).expect("it was read before");
        lmno_reduction::dhl::warnings(&program, &spans)
    }

    fn probe(&self, head: &Source) -> Result<Probe<'_>, Error> {
        let sought = self.rules.sought(&pattern(head)?);
        Ok(Box::new(move |state, budget| {
            sought.is_in(&self.rules.signature.decode(state), budget)
        }))
    }

    fn lack(&self, source: &Source, census: &Census, _: &Budget) -> Option<Diagnostic> {
        let (head, signature) = (Net::of(&*pattern(source).ok()?), &self.rules.signature);
        // Each atom, with the number of pointers to it if the pattern allows no others.
        let atoms = |net: &Net| -> IndexSet<(Label, Option<u32>)> {
            let nodes = net.nodes.iter().zip(net.indegrees());
            let nodes = nodes.filter(|(node, _)| matches!(node.head, Head::Atom(_)));
            let atom = |(node, n): (&Node, u32)| (Label::closed(node), (!node.free).then_some(n));
            nodes.map(atom).collect()
        };
        let (mut needs, mut seen) = (atoms(&head), IndexSet::new());
        for number in census.split().into_iter().flatten() {
            for own in atoms(&signature.net(&signature.decode(&(census.state)(number)?))) {
                needs.retain(|need| need.0 != own.0 || need.1.is_some() && need.1 != own.1);
                seen.insert(own);
            }
            needs.first()?;
        }
        let rights = (0..signature.rule_count()).map(|rule| Net::of(&signature.rule(rule).right));
        let made = Vec::from_iter(rights.flat_map(|net| atoms(&net)).map(|own| own.0));
        let is_single = head.indegrees().iter().filter(|n| **n == 0).count() <= 1;
        needs.iter().find_map(|(label, pointers)| {
            if let Some((_, other)) = seen.iter().find(|own| own.0 == *label) {
                let [wanted, other] =
                    [pointers, other].map(|n| count(n.unwrap_or(0) as usize, "pointer"));
                let nearest =
                    format!("it occurs with {other}; a free link, as in `X -> ...`, allows any");
                let need = format!("{label} with just {wanted} to it");
                return census.is_all.then(|| lacking(source, &need, Some(nearest)));
            }
            let is_near = |own: &&Label| match (&own.head, &label.head) {
                (Head::Atom(a), Head::Atom(b)) => resemble(&a.to_string(), &b.to_string()),
                _ => false,
            };
            let nearest = seen.iter().map(|own| &own.0).find(is_near);
            let is_expected = !census.is_all || census.absence_is_claimed && is_single;
            let nearest = nearest.map(|own| format!("the nearest is {own}"));
            (!is_expected || !made.contains(label))
                .then(|| lacking(source, &label.to_string(), nearest))
        })
    }

    fn rivals<'a>(
        &'a self,
        other: &'a dyn Workbench,
        over: Option<&Source>,
    ) -> Result<Box<dyn Rivals + 'a>, Error> {
        Ok(Box::new(Pair::new([self, other.comparable()?], over)?))
    }
}

/// Reads a left-hand side. As in the other calculi, `:- |` may follow it.
fn pattern(source: &Source) -> Result<Process, Error> {
    let bare = source.text().trim_end().strip_suffix('|');
    let bare = bare.and_then(|text| text.trim_end().strip_suffix(":-"));
    let head = parse_process(&bare.map_or(source.clone(), |text| source.with_text(text)))?;
    if head.rules().next().is_some() {
        return Err(Error::Input(format!(
            "`{}` is not a left-hand side: it breaks {}",
            abbreviated(&head),
            Condition::NoRuleOnLeft
        )));
    }
    Ok(head)
}

/// These nodes of `net`, with a free link wherever a pointer crosses between them and the others.
fn part(net: &Net, nodes: &[u32]) -> Term {
    let mut inside = vec![false; net.nodes.len()];
    nodes.iter().for_each(|&node| inside[node as usize] = true);
    let mut part = Net {
        rules: Vec::new(),
        ..net.clone()
    };
    let mut names = (1..).map(|number| Link::numbered("X".into(), number));
    for (from, node) in net.nodes.iter().enumerate() {
        for to in node.ports.iter().map(|&to| to as usize) {
            if inside[from] != inside[to] && !std::mem::replace(&mut part.nodes[to].free, true) {
                part.nodes[to].link = names.next();
            }
        }
    }
    for (node, _) in part
        .nodes
        .iter_mut()
        .zip(inside)
        .filter(|(_, inside)| !inside)
    {
        *node = Node::outside(node.link.filter(|_| node.free).unwrap_or(Link::new("_")));
    }
    part.term()
}
