//! A compiled program: what all threads share while it runs.

use std::sync::{Arc, Mutex};

use lmno_kernel::program::{Program, Semantics};
use lmno_kernel::role::{Place, Timing};
use lmno_kernel::rule::Rule;

use crate::Declined;
use crate::compile::{Code, Module, Reader};
use crate::faults::{Planted, planted};
use crate::graph::{Graph, NodeId, ROOT, Trail};
use crate::intern::Interner;
use crate::label::{Label, Labels};
use crate::molecule::{Molecule, Reach};
use crate::rules::{NO_HISTORY, RuleCopy, RuleSet, RuleSets};

/// The most nodes that one process may have.
pub const MOST_NODES: u32 = 1 << 22;

/// The rules and names of a program, and the values interned so far.
pub struct Machine {
    pub semantics: Semantics,
    pub fault: Planted,
    pub labels: Labels,
    pub codes: Vec<Code>,
    /// Heads and guards that are matched, and never fired.
    pub propositions: Vec<Code>,
    pub rules: Arc<RuleSets>,
    pub molecules: Interner<Molecule>,
    modules: Vec<Module>,
    /// The system rules, as they are at the start.
    pub system: RuleSet,
    /// The timings of the zero-step rules, the first to be tried first.
    pub zero_steps: Vec<Timing>,
    /// Whether a `uniq` history may hold a hyperlink.
    pub remembers_hyperlinks: bool,
    /// Whether a step may change a history elsewhere in the state, so that no part can be worked on alone.
    pub is_entangled: bool,
    /// Compiles the instances of rules with crossings.
    pub reader: Mutex<Reader>,
}

impl Machine {
    /// The machine for the rules of `program`, and its process in normal form.
    pub fn load(
        program: &Program,
        propositions: &[Rule],
        semantics: Semantics,
        fault: Planted,
    ) -> Result<(Machine, Graph), Declined> {
        let mut reader = Reader::new(semantics, fault);
        let mut graph = reader.program(program)?;
        let propositions = propositions.iter().map(|rule| reader.head(rule));
        let propositions = propositions.collect::<Result<_, _>>()?;
        let mut codes = std::mem::take(&mut reader.codes);

        let has_hyperlinks =
            reader.labels.hyperlinks() > 0 || codes.iter().any(|code| code.new_hyperlinks > 0);
        let copying = codes.iter_mut().filter(|code| code.copies_context());
        // Copies of a context share its hyperlinks, and copies of a packed molecule would not.
        if has_hyperlinks && !planted!(fault, CopiesRenewHyperlinks) {
            copying.for_each(|code| code.reach = Reach::ALL);
        }
        let remembers = |code: &Code| code.uniq().any(|tuple| !tuple.is_empty());
        let remembers_hyperlinks = has_hyperlinks && codes.iter().any(remembers);
        let is_system = |code: &Code| code.role.place == Place::Everywhere;
        let top = reader.rules.members(graph[ROOT].rules()).iter().copied();
        let system = top.filter(|rule| is_system(&codes[rule.code as usize]));
        let mut zero_steps: Vec<Timing> = codes.iter().map(|code| code.role.timing).collect();
        zero_steps.retain(|timing| *timing != Timing::Counted);
        zero_steps.sort_unstable();
        zero_steps.dedup();
        if planted!(fault, ZeroStepsInReverse) {
            zero_steps.reverse();
        }

        let machine = Machine {
            semantics,
            fault,
            labels: reader.labels.clone(),
            propositions,
            rules: reader.rules.clone(),
            molecules: Interner::default(),
            modules: reader.modules.clone(),
            system: reader.rules.set(system.collect()),
            zero_steps,
            remembers_hyperlinks,
            is_entangled: remembers_hyperlinks || codes.iter().any(|c| is_system(c) && c.has_uniq),
            codes,
            reader: reader.into(),
        };
        graph.normalise(semantics.silent_connectors, &machine, &mut Trail::default());
        Ok((machine, graph))
    }

    #[inline]
    pub fn code(&self, rule: RuleCopy) -> &Code {
        &self.codes[rule.code as usize]
    }

    /// The set that has the system rules, with their histories, for `membrane`.
    #[inline]
    pub fn system_in(&self, graph: &Graph, membrane: NodeId) -> RuleSet {
        if planted!(self.fault, SystemRulesStayOnTop) && membrane != ROOT {
            return crate::rules::NO_RULES;
        }
        match self.is_entangled {
            true => graph[ROOT].rules(),
            false => self.system,
        }
    }

    /// Each rule that works in a membrane: those of its `own` set, then those of the `system` one.
    pub fn working(&self, own: RuleSet, system: RuleSet) -> impl Iterator<Item = RuleCopy> {
        let of = |set: RuleSet, place: Place| {
            (self.rules.distinct(set)).filter(move |rule| self.code(*rule).role.place == place)
        };
        of(own, Place::Here).chain(of(system, Place::Everywhere))
    }

    /// The rules of a membrane with this label after it has loaded a module.
    pub fn with_module(&self, set: RuleSet, label: Label, module: u32) -> RuleSet {
        let (module, own) = (&self.modules[module as usize], self.rules.members(set));
        let lacks = |code: &&u32| own.binary_search_by_key(*code, |rule| rule.code).is_err();
        let mut lacking = module.codes.iter().filter(lacks).peekable();
        let is_namesake = label == module.namesake && !planted!(self.fault, NamesakeLoads);
        if is_namesake || lacking.peek().is_none() {
            return set;
        }
        let history = NO_HISTORY;
        let copies = lacking.map(|&code| RuleCopy { code, history });
        self.rules.set(copies.chain(own.iter().copied()).collect())
    }
}
