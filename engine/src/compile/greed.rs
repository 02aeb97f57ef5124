//! Finds the quantifiers that must take every copy they can, so that no subsets are tried.
//!
//! `<*>T` is `<?>T, <^>T`. Copies are taken in the order of their first nodes,
//! so a node that is passed over never starts a copy. If `T` matches there, and
//! nothing matched later can take a node of that match, (NegCond) is bound to fail.

use std::cmp::Reverse;

use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;

use super::{Code, Greed, Item, Pattern, Register, ScopeId};

impl Code {
    /// The items of `scope` that lie directly in a membrane of an outer scope.
    fn outermost(&self, scope: ScopeId) -> impl Iterator<Item = Register> {
        let items = self.scopes[scope].items.iter().copied();
        items.filter(move |item| self.items[self.items[*item].place].scope != scope)
    }

    /// The item at which to start a copy of a quantified scope.
    pub(super) fn anchor(&self, scope: ScopeId) -> Option<Register> {
        let candidates = self.outermost(scope).filter(|i| self.items[*i].is_node());
        candidates.min_by_key(|&register| {
            let item = &self.items[register];
            let links = Reverse(item.partners.len());
            (
                !self.items[item.place].is_exact(),
                item.cell().is_none(),
                links,
            )
        })
    }

    pub(super) fn greed(&self, scope: ScopeId, anchor: Register) -> Greed {
        let parent = &self.scopes[self.scopes[scope].parent];
        let exact = |item: Register| self.items[self.items[item].place].is_exact();
        if !parent.repeated.contains(&scope) {
            return Greed::Free;
        }
        if exact(anchor) && self.has_no_rival(anchor) {
            return Greed::Exact;
        }
        let lasting = |item| {
            let tied = self.leads_to(item, anchor);
            !exact(item) && self.has_no_rival(item) && (tied || self.is_token(item))
        };
        let mut twins = parent
            .negated
            .iter()
            .filter(|n| self.same_templates(scope, **n));
        match twins.next() {
            Some(&twin)
                if self.outermost(scope).all(lasting)
                    && self.is_self_contained(twin)
                    && !self.may_be_cut(twin) =>
            {
                let tokens = self.outermost(scope).filter(|i| !self.leads_to(*i, anchor));
                Greed::Witness(twin, tokens.collect())
            }
            _ => Greed::Free,
        }
    }

    /// Whether a later copy of a connector could cut a link that a match of `twin` needs whole.
    fn may_be_cut(&self, twin: ScopeId) -> bool {
        let (own, others): (Vec<&Item>, Vec<&Item>) = self
            .items
            .iter()
            .partition(|item| self.is_under(item.scope, twin));
        let is_linked = |item: &&Item| {
            item.partners
                .iter()
                .flatten()
                .any(|end| self.items[end.item].is_node())
        };
        own.iter().filter(|item| item.is_node()).any(is_linked)
            && others
                .iter()
                .any(|item| item.scope != 0 && matches!(item.pattern, Pattern::Connector))
    }

    /// Whether an item is an atom that is linked to no other of the head.
    fn is_token(&self, register: Register) -> bool {
        let item = &self.items[register];
        matches!(item.pattern, Pattern::Atom(_)) && item.partners.iter().all(Option::is_none)
    }

    /// Whether `scope` is `outer` or lies under it.
    fn is_under(&self, mut scope: ScopeId, outer: ScopeId) -> bool {
        while scope > outer {
            scope = self.scopes[scope].parent;
        }
        scope == outer
    }

    /// Whether, once this item's quantifier is begun, only this item can take a node that it matches.
    fn has_no_rival(&self, register: Register) -> bool {
        let item = &self.items[register];
        let parent = self.scopes[item.scope].parent;
        let later = self.scopes[parent]
            .repeated
            .iter()
            .filter(|s| **s >= item.scope);
        let is_later = |scope| later.clone().any(|outer| self.is_under(scope, *outer));
        let mut others = self
            .items
            .iter()
            .enumerate()
            .filter(|(at, _)| *at != register);
        self.items[item.place].scope == parent
            && !others.any(|(_, other)| {
                (other.place, other.label()) == (item.place, item.label()) && is_later(other.scope)
            })
    }

    /// Whether the node of `from` fixes the node of `anchor`, through links and enclosing membranes.
    fn leads_to(&self, from: Register, anchor: Register) -> bool {
        let mut met = vec![false; self.items.len()];
        let mut pending = vec![from];
        while let Some(register) = pending.pop() {
            let item = &self.items[register];
            if item.scope == self.items[from].scope && !std::mem::replace(&mut met[register], true)
            {
                pending.extend(item.partners.iter().flatten().map(|end| end.item));
                pending.push(item.place);
            }
        }
        met[anchor]
    }

    fn same_templates(&self, a: ScopeId, b: ScopeId) -> bool {
        let places = |scope: ScopeId| self.scopes[scope].templates.iter().map(|(place, _)| *place);
        let up_to_renaming = |scope: ScopeId| {
            let templates = self.scopes[scope].templates.iter();
            let parts = templates.map(|(_, part)| Term::membrane(None, part.clone()));
            Rule::new(Term::list(parts), Term::null())
        };
        places(a).eq(places(b)) && up_to_renaming(a) == up_to_renaming(b)
    }

    /// Whether the quantifiers under `outer` look only into the membranes that it matches.
    fn is_self_contained(&self, outer: ScopeId) -> bool {
        let mut inner = (outer + 1..self.scopes.len()).filter(|s| self.is_under(*s, outer));
        inner.all(|scope| {
            let negated = self.scopes[self.scopes[scope].parent]
                .negated
                .contains(&scope);
            self.scopes[scope].templates.iter().all(|(place, _)| {
                let place = &self.items[*place];
                let mistakable = negated && self.mistakable && place.is_exact();
                self.is_under(place.scope, outer) && !mistakable
            })
        })
    }
}
