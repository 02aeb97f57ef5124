//! Bodies, as lists of things to make.

use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Link, Name, Symbol};
use lmno_kernel::term::{Atom, Context, Form, Kind, Quantity, Term};
use rustc_hash::FxHashMap;

use super::crossing::Hint;
use super::guard::Slot;
use super::head::{Head, Scoped};
use super::{End, Reader, Register, ScopeId};
use crate::Declined;
use crate::faults::planted;
use crate::label::{Label, Tag};
use crate::rules::RuleSet;

/// The number of a membrane of the body. Site 0 is the rule's own level.
pub type Site = usize;

/// The number of a link or a bundle of the body.
pub type Strand = usize;

/// What one copy of a scope adds to the process.
#[derive(Default)]
pub struct Body {
    /// The process contexts that are copied or deleted, or whose bundles are linked anew.
    pub lifted: Vec<Lifted>,
    /// The matched membranes that have a rule context.
    pub rule_holders: Vec<Register>,
    /// The free links of the head that are noted as the first ends of new links, before any port is rewired.
    pub noted: Vec<(Strand, End)>,
    /// Each with the membrane to make it in.
    pub makes: Vec<(Site, Make)>,
}

/// A process context that is taken out of the graph, to be pasted where the body names it.
pub struct Lifted {
    pub membrane: Register,
    pub bundle: Option<Strand>,
    /// The context, earlier in the list, that has the other ends of its bundle.
    pub joined_to: Option<usize>,
}

/// How a new port finds the other end of its link.
#[derive(Clone, Copy)]
pub enum Wire {
    /// It takes over a free link of the head.
    Head(End),
    /// It is the first end of a new link.
    First(Strand),
    Second(Strand),
}

/// One thing that a body makes.
pub enum Make {
    /// A membrane, which is the matched one if `reused` is given: its process context then need not move.
    Membrane {
        site: Site,
        label: Label,
        reused: Option<Register>,
    },
    Atom(Tag, Vec<Wire>),
    /// An atom in the place of the one that this item has matched, which has the same label.
    Rewire(Register, Tag, Vec<Wire>),
    /// A unary typed context in the place of another, if their labels turn out the same.
    Revalue(Register, Slot, Wire),
    /// An atom that fuses the hyperlinks at its links.
    Fusion(Tag, Vec<Wire>),
    /// The rules that the membrane lacks of the module with this number.
    Load(u32),
    /// A typed context.
    Value(Slot, Vec<Wire>),
    /// The process context of a matched membrane, with its bundle as it was.
    Move(Register, Vec<Wire>),
    /// A copy of a lifted context, with its bundle.
    Paste(usize, Vec<Wire>, Option<Strand>),
    Aggregate(Tag, Vec<Strand>),
    Rules(RuleSet),
    /// The rules that a matched membrane held.
    RulesOf(Register),
}

/// Fills in the body of every scope.
pub fn compile(head: &mut Head, body: &Term, reader: &mut Reader) -> Result<(), Declined> {
    for (&(scope, _), &membrane) in &head.rule_contexts {
        head.code.scopes[scope].body.rule_holders.push(membrane);
    }
    let mut compiler = Compiler {
        head,
        reader,
        open: FxHashMap::default(),
        bundles: FxHashMap::default(),
        uses: FxHashMap::default(),
        lifted: FxHashMap::default(),
        aggregates: Vec::new(),
        unary: FxHashMap::default(),
    };
    compiler.note_uses(body, 0);
    compiler.lift()?;
    compiler.contents(body, 0, 0)?;
    for (scope, site, aggregate) in std::mem::take(&mut compiler.aggregates) {
        compiler.makes(scope).push((site, aggregate));
    }
    compiler.check_links()?;
    head.code.reuse_atoms();
    Ok(())
}

const DANGLING: Declined = Declined::Unsupported("a link or a bundle that occurs once in a rule");

struct Compiler<'a> {
    head: &'a mut Head,
    reader: &'a mut Reader,
    /// The new links that have one end so far.
    open: FxHashMap<Scoped, Strand>,
    /// Each bundle, and how often the rule has named it.
    bundles: FxHashMap<Scoped, (Strand, u32)>,
    /// The forms in which the body names each process context.
    uses: FxHashMap<Scoped, Vec<Form>>,
    /// The position of each lifted context in its scope's list.
    lifted: FxHashMap<Register, usize>,
    /// These are made last, when the contexts have fixed the lengths of their bundles.
    aggregates: Vec<(ScopeId, Site, Make)>,
    /// The unary symbols met so far, by their links, with their membranes.
    unary: FxHashMap<Scoped, (Site, Symbol)>,
}

impl Compiler<'_> {
    fn note_uses(&mut self, term: &Term, scope: ScopeId) {
        for template in term.items() {
            match template.kind() {
                Kind::Context(Context { name, form, .. }) => {
                    self.uses.entry((scope, *name)).or_default().push(*form);
                }
                Kind::Membrane(membrane) => deeper(|| self.note_uses(&membrane.contents, scope)),
                Kind::Quantified(q, part) if q.quantity != Quantity::NonExistence => {
                    let inner = self.head.scope(scope, *q);
                    deeper(|| self.note_uses(part, inner));
                }
                _ => {}
            }
        }
    }

    /// Whether `scope` is under no `<^>`.
    fn is_positive(&self, mut scope: ScopeId) -> bool {
        let scopes = &self.head.code.scopes;
        while scope != 0 && scopes[scopes[scope].parent].repeated.contains(&scope) {
            scope = scopes[scope].parent;
        }
        scope == 0
    }

    /// Decides which process contexts cannot simply move.
    fn lift(&mut self) -> Result<(), Declined> {
        let contexts = self.head.contexts.iter().map(|(name, at)| (*at, *name));
        let mut contexts: Vec<(Register, Scoped)> = contexts.collect();
        contexts.retain(|(_, (scope, _))| self.is_positive(*scope));
        contexts.sort_unstable_by_key(|(membrane, _)| *membrane);
        let no_use = &Vec::new();
        let uses = contexts
            .iter()
            .map(|(at, name)| (*at, self.uses.get(name).unwrap_or(no_use).clone()));
        let uses: FxHashMap<Register, Vec<Form>> = uses.collect();
        for (membrane, (scope, _)) in contexts {
            let cell = *self.head.code.items[membrane].cell().ok_or(DANGLING)?;
            let bundle = match (cell.context, cell.bundled_with, &uses[&membrane][..]) {
                (_, Some(other), [body @ Form::Bundle(_)]) if uses[&other] == [*body] => continue,
                (_, Some(_), _) => None,
                (Some(head), _, [body]) if head == *body => continue,
                (Some(Form::Bundle(bundle)), ..) => Some(self.bundle(scope, bundle)),
                (Some(Form::Closed), ..) => None,
                _ => return Err(DANGLING),
            };
            let joined_to = cell
                .bundled_with
                .and_then(|other| self.lifted.get(&other).copied());
            let lifted = &mut self.head.code.scopes[scope].body.lifted;
            self.lifted.insert(membrane, lifted.len());
            lifted.push(Lifted {
                membrane,
                bundle,
                joined_to,
            });
        }
        Ok(())
    }

    fn makes(&mut self, scope: ScopeId) -> &mut Vec<(Site, Make)> {
        &mut self.head.code.scopes[scope].body.makes
    }

    fn contents(&mut self, term: &Term, scope: ScopeId, site: Site) -> Result<(), Declined> {
        let mut rules = Vec::new();
        for template in term.items() {
            let labels = &mut self.reader.labels;
            let make = match template.kind() {
                Kind::Atom(atom) => {
                    if let Some(hint) = Hint::of(&atom.name) {
                        self.head.hint(hint, scope, &atom.links);
                        continue;
                    }
                    self.atom(atom, scope, site)?
                }
                Kind::Membrane(membrane) => {
                    let label = labels.membrane(membrane.name);
                    self.membrane(label, &membrane.contents, scope, site)?;
                    continue;
                }
                Kind::Quantified(q, part) if q.quantity != Quantity::NonExistence => {
                    let inner = self.head.scope(scope, *q);
                    deeper(|| self.contents(part, inner, site))?;
                    continue;
                }
                Kind::Context(context) => self.context(context, scope)?,
                Kind::RuleContext(name) => Make::RulesOf(self.rule_context(scope, *name)?),
                Kind::Aggregate(name, bundles) => {
                    let tag = labels.atom(name, bundles.len())?;
                    let mut strands: Vec<_> =
                        bundles.iter().map(|b| self.bundle(scope, *b)).collect();
                    if planted!(self.reader.fault, AggregateReversed) {
                        strands.reverse();
                    }
                    self.aggregates
                        .push((scope, site, Make::Aggregate(tag, strands)));
                    continue;
                }
                Kind::Rule(rule) => {
                    rules.push(self.reader.rule(rule)?);
                    continue;
                }
                Kind::Quantified(..) | Kind::Null | Kind::Par(..) => continue,
            };
            self.makes(scope).push((site, make));
        }
        if !rules.is_empty() && !planted!(self.reader.fault, BodyRulesDropped) {
            let set = self.reader.rules.set(rules);
            self.makes(scope).push((site, Make::Rules(set)));
        }
        Ok(())
    }

    fn atom(&mut self, atom: &Atom, scope: ScopeId, site: Site) -> Result<Make, Declined> {
        let named = match (&atom.name, &atom.links[..]) {
            (Name::Qualified(module, _), _) => Some(*module),
            (&Name::Symbol(name), &[link]) => {
                match self.unary.insert((scope, link), (site, name)) {
                    Some((beside, other)) if beside == site && other == "use" => Some(name),
                    Some((beside, other)) if beside == site && name == "use" => Some(other),
                    _ => None,
                }
            }
            _ => None,
        };
        if let Some(module) = self
            .reader
            .modules
            .iter()
            .position(|module| Some(module.name) == named)
        {
            self.makes(scope).push((site, Make::Load(module as u32)));
        }
        let tag = self.reader.labels.atom(&atom.name, atom.links.len())?;
        let wires = self.wires(scope, &atom.links);
        Ok(match &atom.name {
            Name::Symbol(name) if wires.len() == 2 && matches!(&**name, "><" | ">*<" | ">+<") => {
                Make::Fusion(tag, wires)
            }
            _ => Make::Atom(tag, wires),
        })
    }

    fn membrane(
        &mut self,
        label: Label,
        contents: &Term,
        scope: ScopeId,
        parent: Site,
    ) -> Result<(), Declined> {
        let named = contents.items().filter_map(|item| match item.kind() {
            Kind::Context(context) => self.head.contexts.get(&(scope, context.name)).copied(),
            _ => None,
        });
        let reused = { named }.find(|membrane| !self.lifted.contains_key(membrane));
        let site = self.head.code.sites;
        self.head.code.sites += 1;
        let make = Make::Membrane {
            site,
            label,
            reused,
        };
        self.makes(scope).push((parent, make));
        deeper(|| self.contents(contents, scope, site))
    }

    fn context(&mut self, context: &Context, scope: ScopeId) -> Result<Make, Declined> {
        let mut links = context.links.clone();
        if planted!(self.reader.fault, ListedLinksReversed) {
            links.reverse();
        }
        let wires = self.wires(scope, &links);
        if context.form == Form::Typed {
            return Ok(Make::Value(self.head.guard.slot(context.name)?, wires));
        }
        let membrane = self.head.contexts.get(&(scope, context.name)).copied();
        let membrane = membrane.ok_or(Declined::Unsupported("a context that the head lacks"))?;
        if wires.len() != self.head.code.items[membrane].listed.len() {
            return Err(DANGLING);
        }
        let Some(&lifted) = self.lifted.get(&membrane) else {
            return Ok(Make::Move(membrane, wires));
        };
        let bundle = match context.form {
            Form::Bundle(bundle) => Some(self.bundle(scope, bundle)),
            _ => None,
        };
        Ok(Make::Paste(lifted, wires, bundle))
    }

    fn rule_context(&self, mut scope: ScopeId, name: Ident) -> Result<Register, Declined> {
        loop {
            match self.head.rule_contexts.get(&(scope, name)) {
                Some(membrane) => return Ok(*membrane),
                None if scope != 0 => scope = self.head.code.scopes[scope].parent,
                None => return Err(Declined::Unsupported("a rule context that the head lacks")),
            }
        }
    }

    fn wires(&mut self, scope: ScopeId, links: &[Link]) -> Vec<Wire> {
        let wire = |link: &Link| {
            let link = (scope, *link);
            if let Some(end) = self.head.free_links.remove(&link) {
                Wire::Head(end)
            } else if let Some(strand) = self.open.remove(&link) {
                Wire::Second(strand)
            } else {
                self.open.insert(link, self.head.code.strands);
                self.head.code.strands += 1;
                Wire::First(self.head.code.strands - 1)
            }
        };
        links.iter().map(wire).collect()
    }

    fn bundle(&mut self, scope: ScopeId, name: Ident) -> Strand {
        let next = self.bundles.len();
        let (strand, uses) = self.bundles.entry((scope, name)).or_insert((next, 0));
        *uses += 1;
        *strand
    }

    fn check_links(&self) -> Result<(), Declined> {
        let dangling = !self.open.is_empty()
            || self.bundles.values().any(|(_, uses)| *uses != 2)
            || self
                .head
                .free_links
                .keys()
                .any(|(scope, _)| self.is_positive(*scope));
        if dangling { Err(DANGLING) } else { Ok(()) }
    }
}
