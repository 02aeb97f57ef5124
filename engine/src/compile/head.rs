//! Reading a head into items and scopes.

use lmno_budget::deeper;
use lmno_kernel::guard::Constraint;
use lmno_kernel::name::{Ident, Link};
use lmno_kernel::program::Semantics;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Context, Form, Kind, Quantifier, Quantity, Term};
use rustc_hash::FxHashMap;

use super::crossing::Hint;
use super::guard::Guard;
use super::{Cell, Code, End, Item, OWN_LEVEL, Pattern, Reader, Register, Scope, ScopeId, join};
use crate::Declined;
use crate::faults::{Planted, planted};
use crate::label::Label;
use crate::molecule::Reach;

/// A name within a scope. Definition 4 keeps every link and context to one scope.
pub type Scoped = (ScopeId, Ident);

/// A rule whose head is read, with the names that its body can use.
pub struct Head {
    pub code: Code,
    pub guard: Guard,
    pub free_links: FxHashMap<Scoped, End>,
    pub contexts: FxHashMap<Scoped, Register>,
    pub rule_contexts: FxHashMap<Scoped, Register>,
    /// The links met once so far, with the order in which they were met.
    open: FxHashMap<Scoped, (usize, Occurrence)>,
    occurrences: usize,
    /// The membrane of the first context with each bundle.
    bundles: FxHashMap<Scoped, Register>,
    /// The last item of each order.
    orders: FxHashMap<Scoped, Register>,
    fault: Planted,
}

/// Where a link name stands.
#[derive(Clone, Copy)]
enum Occurrence {
    Port(End),
    /// In the list of the context of this item, at this position.
    Listed(Register, usize),
}

impl Head {
    pub fn read(rule: &Rule, fires: bool, reader: &mut Reader) -> Result<Head, Declined> {
        let quantified = reader.semantics.quantified || !fires;
        let fault = reader.fault;
        let plain = quantified && !planted!(fault, ContextRefusesOwnLinks);
        let code = Code {
            source: rule.clone(),
            role: rule.role,
            fires,
            crossing: None,
            ordered: Vec::new(),
            new_hyperlinks: 0,
            items: Vec::new(),
            scopes: vec![Scope::default()],
            tests: Vec::new(),
            slots: 0,
            sites: 1,
            strands: 0,
            unlike: Vec::new(),
            plain_substitution: plain || planted!(fault, ContextTakesOwnLinks),
            mistakable: false,
            has_uniq: false,
            asks_stability: false,
            asks_inner_stability: false,
            reach: Reach::ALL,
            components: Vec::new(),
        };
        let mut head = Head {
            code,
            guard: Guard::new(&rule.guard, fault),
            free_links: FxHashMap::default(),
            contexts: FxHashMap::default(),
            rule_contexts: FxHashMap::default(),
            open: FxHashMap::default(),
            occurrences: 0,
            bundles: FxHashMap::default(),
            orders: FxHashMap::default(),
            fault,
        };
        head.item(0, OWN_LEVEL, Pattern::OwnLevel, 0);
        head.contents(&rule.head, 0, OWN_LEVEL, reader)?;
        head.free_open_links();
        for constraint in &rule.guard {
            head.guard.add(constraint, &mut reader.labels)?;
            if let Constraint::Unlike(name, template) = constraint {
                let missing = Declined::Unsupported("`\\+` on a name that the head lacks");
                let cell = *head.contexts.get(&(0, *name)).ok_or(missing)?;
                let like = Rule::new(Term::membrane(None, template.clone()), Term::null());
                head.code.unlike.push((cell, reader.head(&like)?));
            }
        }
        Ok(head)
    }

    /// The code of this rule, with a plan for each scope.
    pub fn plan(self, semantics: Semantics) -> Code {
        let mut code = self.code;
        let hyperlinks = self.guard.hyperlinks();
        for register in 0..code.items.len() {
            let partners = (0..).zip(&code.items[register].partners);
            let atoms =
                partners.filter_map(|(near, end)| match code.items[end.as_ref()?.item].pattern {
                    Pattern::Atom(tag) => Some((near, tag, end.as_ref()?.index)),
                    _ => None,
                });
            code.items[register].neighbours = atoms.collect();
            if let Pattern::Unary(slot) = code.items[register].pattern {
                code.items[register].hyperlink = hyperlinks[slot];
            }
        }
        (code.tests, code.slots) = (self.guard.tests, self.guard.slots);
        code.new_hyperlinks = self.guard.new_hyperlinks;
        let has_uniq = code.uniq().next().is_some();
        code.has_uniq = has_uniq;
        let anchored = semantics.anchor_membranes;
        let anchored = anchored != planted!(self.fault, AnchoringReversed);
        code.mistakable = !anchored && code.items.iter().any(Item::is_exact);
        let is_inner = |item: &Item| item.is_stable() && item.place != OWN_LEVEL;
        code.asks_inner_stability = code.items.iter().any(is_inner)
            || code.unlike.iter().any(|(_, head)| head.asks_stability);
        code.asks_stability = code.asks_inner_stability || code.items.iter().any(Item::is_stable);
        let cuts = code.items.iter().any(Item::is_cut);
        for scope in 0..code.scopes.len() {
            let anchor = (scope != 0).then(|| code.anchor(scope)).flatten();
            code.scopes[scope].closing = code.closing(scope, cuts);
            code.scopes[scope].plan = code.plan_from(scope, anchor);
            if let Some(anchor) = anchor.filter(|_| !cuts) {
                code.scopes[scope].greed = code.greed(scope, anchor);
            }
        }
        if !cuts && code.scopes.len() == 1 {
            code.components = join::components(&code);
        }
        if !cuts {
            code.reach = code.narrow_reach();
        }
        code
    }

    /// The scope of `quantifier` directly under `parent`.
    pub fn scope(&mut self, parent: ScopeId, mut quantifier: Quantifier) -> ScopeId {
        let negated = quantifier.quantity == Quantity::NonExistence;
        if negated && planted!(self.fault, NegationLabelsIgnored) {
            quantifier.label = None;
        }
        let scopes = &mut self.code.scopes;
        let mut siblings = scopes[parent]
            .repeated
            .iter()
            .chain(&scopes[parent].negated);
        if let Some(&known) = siblings.find(|s| scopes[**s].quantifier == Some(quantifier)) {
            return known;
        }
        let new = scopes.len();
        let bounds = match quantifier.quantity {
            Quantity::Cardinality(least, most) => {
                scopes[parent].repeated.push(new);
                (least.max(0), most.unwrap_or(i64::MAX))
            }
            Quantity::NonExistence => {
                scopes[parent].negated.push(new);
                (1, 1)
            }
        };
        scopes.push(Scope {
            parent,
            quantifier: Some(quantifier),
            bounds,
            ..Scope::default()
        });
        new
    }

    fn item(
        &mut self,
        scope: ScopeId,
        place: Register,
        pattern: Pattern,
        arity: usize,
    ) -> Register {
        let register = self.code.items.len();
        self.code.items.push(Item {
            scope,
            place,
            pattern,
            partners: vec![None; arity],
            neighbours: Vec::new(),
            listed: Vec::new(),
            hyperlink: None,
            is_reused: false,
        });
        if register != OWN_LEVEL {
            self.code.scopes[scope].items.push(register);
        }
        register
    }

    fn contents(
        &mut self,
        term: &Term,
        scope: ScopeId,
        place: Register,
        reader: &mut Reader,
    ) -> Result<(), Declined> {
        for template in term.items() {
            match template.kind() {
                Kind::Atom(atom) => {
                    if let Some(hint) = Hint::of(&atom.name) {
                        self.hint(hint, scope, &atom.links);
                        continue;
                    }
                    let tag = reader.labels.atom(&atom.name, atom.links.len())?;
                    let pattern = match tag.label {
                        Label::CONNECTOR => Pattern::Connector,
                        _ => Pattern::Atom(tag),
                    };
                    self.atom(scope, place, pattern, &atom.links);
                }
                Kind::Membrane(membrane) => {
                    let name = membrane
                        .name
                        .filter(|_| !planted!(self.fault, HeadNameLost));
                    let cell = Cell {
                        label: reader.labels.membrane(name),
                        stable: membrane.stable && !planted!(self.fault, StableFlagIgnored),
                        any_rules: planted!(self.fault, RulesOverlooked),
                        context: None,
                        bundled_with: None,
                    };
                    let inner = self.item(scope, place, Pattern::Membrane(cell), 0);
                    deeper(|| self.contents(&membrane.contents, scope, inner, reader))?;
                }
                Kind::Quantified(quantifier, part) => {
                    let inner = self.scope(scope, *quantifier);
                    self.code.scopes[inner]
                        .templates
                        .push((place, part.clone()));
                    deeper(|| self.contents(part, inner, place, reader))?;
                }
                Kind::Context(context) => self.context(context, scope, place)?,
                Kind::RuleContext(name) => {
                    self.cell(scope, place)?.any_rules = true;
                    self.rule_contexts.insert((scope, *name), place);
                }
                _ => return Err(Declined::Unsupported("a rule or an aggregate in a head")),
            }
        }
        Ok(())
    }

    pub fn hint(&mut self, hint: Hint, scope: ScopeId, links: &[Link]) {
        match hint {
            Hint::Never => self.code.scopes[scope].never = true,
            Hint::Endless => self.code.scopes[scope].endless = true,
            Hint::Ordered => {
                let next = self.code.items.len();
                let last = self.orders.insert((scope, links[0]), next);
                self.code.ordered.extend(last.map(|last| [last, next]));
            }
        }
    }

    fn atom(&mut self, scope: ScopeId, place: Register, pattern: Pattern, links: &[Link]) {
        let item = self.item(scope, place, pattern, links.len());
        for (index, link) in (0..).zip(links) {
            self.meet((scope, *link), Occurrence::Port(End { item, index }));
        }
    }

    /// The membrane that a context of `scope` belongs to.
    fn cell(&mut self, scope: ScopeId, place: Register) -> Result<&mut Cell, Declined> {
        let item = &mut self.code.items[place];
        match &mut item.pattern {
            Pattern::Membrane(cell) if item.scope == scope => Ok(cell),
            _ => Err(Declined::Unsupported(
                "a context with no membrane of its own",
            )),
        }
    }

    fn context(
        &mut self,
        context: &Context,
        scope: ScopeId,
        place: Register,
    ) -> Result<(), Declined> {
        let holder = if context.form != Form::Typed {
            self.cell(scope, place)?.context = Some(context.form);
            self.contexts.insert((scope, context.name), place);
            if let Form::Bundle(bundle) = context.form
                && let Some(other) = self.bundles.insert((scope, bundle), place)
            {
                self.cell(scope, place)?.bundled_with = Some(other);
                self.cell(scope, other)?.bundled_with = Some(place);
            }
            place
        } else if scope != 0 {
            return Err(Declined::Unsupported("a typed context under a quantifier"));
        } else {
            let slot = self.guard.occurrence(context.name);
            if context.links.len() == 1 && self.guard.wants_unary(context.name) {
                self.atom(scope, place, Pattern::Unary(slot), &context.links);
                return Ok(());
            }
            self.item(scope, place, Pattern::Ground(slot), 0)
        };
        let unset = End {
            item: OWN_LEVEL,
            index: 0,
        };
        self.code.items[holder].listed = vec![unset; context.links.len()];
        for (position, link) in context.links.iter().enumerate() {
            self.meet((scope, *link), Occurrence::Listed(holder, position));
        }
        Ok(())
    }

    fn meet(&mut self, link: Scoped, second: Occurrence) {
        use Occurrence::{Listed, Port};
        self.occurrences += 1;
        let Some((_, first)) = self.open.remove(&link) else {
            self.open.insert(link, (self.occurrences, second));
            return;
        };
        match (first, second) {
            (Port(a), Port(b)) => {
                self.code.items[a.item].partners[a.index as usize] = Some(b);
                self.code.items[b.item].partners[b.index as usize] = Some(a);
            }
            (Port(end), Listed(holder, position)) | (Listed(holder, position), Port(end)) => {
                self.code.items[holder].listed[position] = end;
            }
            (Listed(a, i), Listed(b, j)) => {
                // A ground context is matched first, so it must own the marker.
                let ground = self.code.items[b].cell().is_none();
                let [(a, i), (b, j)] = if ground {
                    [(b, j), (a, i)]
                } else {
                    [(a, i), (b, j)]
                };
                self.code.items[b].listed[j] = self.marker(a, i);
            }
        }
    }

    /// Ends a listed link at a new marker, and gives the marker's other port.
    fn marker(&mut self, holder: Register, position: usize) -> End {
        let owner = &self.code.items[holder];
        let place = owner.cell().map_or(owner.place, |_| holder);
        let item = self.item(owner.scope, place, Pattern::Marker(holder), 2);
        self.code.items[holder].listed[position] = End { item, index: 1 };
        End { item, index: 0 }
    }

    fn free_open_links(&mut self) {
        let mut open: Vec<_> = self.open.drain().collect();
        open.sort_unstable_by_key(|(_, (order, _))| *order);
        for (link, (_, occurrence)) in open {
            let end = match occurrence {
                Occurrence::Port(end) => end,
                Occurrence::Listed(holder, position) => self.marker(holder, position),
            };
            self.code.scopes[link.0].free.push(end);
            self.free_links.insert(link, end);
        }
    }
}
