//! From a program's terms to a graph and compiled rules.

use lmno_budget::deeper;
use lmno_kernel::guard;
use lmno_kernel::name::Link;
use lmno_kernel::program::Program;
use lmno_kernel::role::{Place, Timing};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Kind, Term};
use rustc_hash::FxHashMap;

use super::crossing::Crossing;
use super::head::Head;
use super::{Code, Module, Reader, body};
use crate::Declined;
use crate::graph::{Graph, NodeId, Port, ROOT};
use crate::label::Label;
use crate::molecule::Reach;
use crate::rules::{NO_HISTORY, RuleCopy};
use crate::value::{Value, ground};

/// The links that have been met once, with their ports.
type Open = FxHashMap<Link, Port>;

impl Reader {
    /// Compiles the rules of `program`, and gives its process.
    pub fn program(&mut self, program: &Program) -> Result<Graph, Declined> {
        let mut loadable = Vec::new();
        for rule in &program.rules {
            if let Place::Module(name) = rule.role.place {
                let known = self.modules.iter().position(|module| module.name == name);
                loadable.push((known.unwrap_or(self.modules.len()), rule));
                if known.is_none() {
                    let (namesake, codes) = (self.labels.membrane(Some(name)), Vec::new());
                    self.modules.push(Module {
                        name,
                        namesake,
                        codes,
                    });
                }
            }
        }
        let (mut graph, mut open) = (Graph::new(), Open::default());
        self.contents(&program.joined(), ROOT, &mut graph, &mut open)?;
        for (module, rule) in loadable {
            let mut loaded = RuleParts::clone(rule);
            loaded.role.place = Place::Here;
            let (code, codes) = (
                self.rule(&loaded.into())?.code,
                &mut self.modules[module].codes,
            );
            codes.extend((!codes.contains(&code)).then_some(code));
        }
        for (link, port) in open {
            let end = graph.add(ROOT, self.labels.free_link(link).into(), 1);
            graph.connect(port, graph[end].port);
        }
        // A history may name a hyperlink that has no end.
        while graph.hyperlinks.bound() < self.labels.hyperlinks() {
            graph.hyperlinks.make();
        }
        Ok(graph)
    }

    /// The head and the guard of `rule`, to be matched under plain substitution.
    pub fn head(&mut self, rule: &Rule) -> Result<Code, Declined> {
        self.code(rule, false)
    }

    /// Compiles `rule`, with its body if it `fires`.
    pub fn code(&mut self, rule: &Rule, fires: bool) -> Result<Code, Declined> {
        if let Some(crossing) = Crossing::of(rule) {
            // One copy has every label and every inner rule, so later instances add none.
            let instance = crossing.instance((1, 1), false, &mut self.names);
            return Ok(Code {
                source: rule.clone(),
                crossing: Some(crossing),
                reach: Reach::ALL,
                components: Vec::new(),
                ..deeper(|| self.code(&instance, fires))?
            });
        }
        let mut head = Head::read(rule, fires, self)?;
        if fires {
            body::compile(&mut head, &rule.body, self)?;
        }
        Ok(head.plan(self.semantics))
    }

    fn contents(
        &mut self,
        term: &Term,
        membrane: NodeId,
        graph: &mut Graph,
        open: &mut Open,
    ) -> Result<(), Declined> {
        let mut rules = Vec::new();
        for item in term.items() {
            match item.kind() {
                Kind::Atom(atom) => {
                    let tag = self.labels.atom(&atom.name, atom.links.len())?;
                    let node = graph.add(membrane, tag, atom.links.len() as u32);
                    for (port, link) in graph[node].ports().zip(&atom.links) {
                        match open.remove(link) {
                            Some(other) => graph.connect(port, other),
                            None => _ = open.insert(*link, port),
                        }
                    }
                }
                Kind::Membrane(inner) => {
                    let label = self.labels.membrane(inner.name);
                    let node = graph.add(membrane, label.into(), 0);
                    deeper(|| self.contents(&inner.contents, node, graph, open))?;
                }
                Kind::Rule(rule) => rules.push(self.rule(rule)?),
                _ => return Err(Declined::Unsupported("a template outside a rule")),
            }
        }
        graph[membrane].value = self.rules.set(rules).into();
        Ok(())
    }

    /// A copy of `rule`. Equal rules are compiled once.
    pub(super) fn rule(&mut self, rule: &Rule) -> Result<RuleCopy, Declined> {
        if matches!(rule.role.timing, Timing::Initial(_)) {
            return Err(Declined::Unsupported(
                "a program whose initial rules have not run",
            ));
        }
        let mut history = NO_HISTORY;
        for tuple in &rule.history {
            let values = tuple.iter().map(|value| self.value(value));
            let values = values.collect::<Result<Vec<Value>, Declined>>()?;
            history = self.rules.remember(history, &values);
        }
        let unused = match history {
            NO_HISTORY => rule.clone(),
            _ => Rule::from(RuleParts {
                history: Default::default(),
                ..RuleParts::clone(rule)
            }),
        };
        if let Some(&code) = self.compiled.get(&unused) {
            return Ok(RuleCopy { code, history });
        }
        let compiled = deeper(|| self.code(&unused, true))?;
        let code = self.codes.len() as u32;
        self.codes.push(compiled);
        self.compiled.insert(unused, code);
        Ok(RuleCopy { code, history })
    }

    fn value(&mut self, value: &guard::Value) -> Result<Value, Declined> {
        let (process, links) = value.process();
        let (mut graph, mut open) = (Graph::new(), Open::default());
        self.contents(&process, ROOT, &mut graph, &mut open)?;
        let holder = graph.add(ROOT, Label::OUTSIDE.into(), links.len() as u32);
        let outside: Vec<Port> = graph[holder].ports().collect();
        for (port, link) in outside.iter().zip(&links) {
            graph.connect(*port, open[link]);
        }
        let atoms = ground(&graph, &outside, |_| true);
        let atoms = atoms.ok_or(Declined::Unsupported("a history that is not ground"))?;
        Ok(Value::of(&graph, &atoms, &outside))
    }
}
