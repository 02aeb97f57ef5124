//! The workbench's questions, answered for DHLMNtal.

use lmno_budget::{Budget, Limit};
use lmno_congruence::dhl::{Head, Label, Net, Node, Signature};
use lmno_figures::tree::Phrase;
use lmno_kernel::dhl::conditions::Condition;
use lmno_kernel::dhl::{Kind, Name, Rule, Term};
use lmno_kernel::name::Link;
use lmno_reduction::dhl::processes;
use lmno_syntax::dhl::{Notation, abbreviated, parse_process, parse_program};
use lmno_syntax::source::{Diagnostic, Source};

use super::phrase::phrase;
use super::stages::without_rules;
use super::system::Dhl;
use crate::interface::system::{Move, System};
use crate::interface::workbench::{Enumeration, Finding, Probe, Taken, Workbench};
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
        let head = parse_process(head)?;
        if head.rules().next().is_some() {
            return Err(Error::Input(format!(
                "`{}` is not a left-hand side: it breaks {}",
                abbreviated(&head),
                Condition::NoRuleOnLeft
            )));
        }
        let sought = self.rules.sought(&head);
        Ok(Box::new(move |state, budget| {
            sought.is_in(&self.rules.signature.decode(state), budget)
        }))
    }

    fn enumeration(
        &self,
        other: &dyn Workbench,
        over: Option<&Source>,
    ) -> Result<Box<dyn Enumeration>, Error> {
        enumeration([self, other.comparable()?], over)
    }

    fn has_rules(&self) -> bool {
        !self.start.rules.is_empty()
    }

    fn with_process(&self, process: &Source) -> Result<Box<dyn System>, Error> {
        let rules = self
            .start
            .rules
            .iter()
            .map(|&rule| Kind::Rule(self.rules.signature.rule(rule).clone()).into());
        let program = Term::list(
            [Term::clone(&parse_program(process)?.0)]
                .into_iter()
                .chain(rules),
        );
        Ok(Box::new(Dhl::load(&Source::new(
            process.name(),
            abbreviated(&program).to_string(),
        ))?))
    }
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

/// The processes over the atoms of `over`, or else of the programs' rules.
fn enumeration(programs: [&Dhl; 2], over: Option<&Source>) -> Result<Box<dyn Enumeration>, Error> {
    let mut sides = Vec::from_iter(over.map(parse_process).transpose()?.as_deref().cloned());
    for signature in programs
        .map(|program| &program.rules.signature)
        .iter()
        .filter(|_| over.is_none())
    {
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
        let head = Head::Atom(Name::Symbol("other".into()));
        signature.add_label(Label {
            free: None,
            head,
            arity: 1,
        });
    }
    Ok(Box::new(Sizes { signature, size: 0 }))
}

struct Sizes {
    signature: Signature,
    size: usize,
}

impl Enumeration for Sizes {
    fn signature(&self) -> Vec<String> {
        let functor = |label: &Label| match &label.head {
            Head::Atom(name) => Some(format!("{name}/{}", label.arity)),
            _ => None,
        };
        self.signature.labels().iter().filter_map(functor).collect()
    }

    fn next_size(
        &mut self,
        budget: &Budget,
    ) -> Result<Box<dyn Iterator<Item = String> + '_>, Limit> {
        let graphs = processes(&self.signature, self.size, budget)?;
        self.size += 1;
        Ok(Box::new(graphs.into_iter().map(|graph| {
            abbreviated(&self.signature.net(&graph).term()).to_string()
        })))
    }
}
