//! Finds the quantifiers that must take every copy they can, so that no subsets are tried.
//!
//! `<*>T` is `<?>T, <^>T`. Copies are taken in the order of their first nodes,
//! so a node that is passed over never starts a copy. If `T` matches there, and
//! nothing matched later can take a node of that match, (NegCond) is bound to fail.

use std::cmp::Reverse;

use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;

use super::{Code, Greed, Item, OWN_LEVEL, Pattern, Register, ScopeId};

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
        if exact(anchor) && self.rivals(anchor).next().is_none() {
            return Greed::Exact;
        }
        let twin = parent
            .negated
            .iter()
            .find(|n| self.same_templates(scope, **n));
        let Some(&twin) =
            twin.filter(|twin| self.is_self_contained(**twin) && !self.may_be_cut(**twin))
        else {
            return Greed::Free;
        };
        let outermost = || self.outermost(scope);
        let is_own = |rival: Register| self.items[rival].scope == scope;
        if outermost().any(|item| exact(item) || !self.rivals(item).all(is_own)) {
            return Greed::Free;
        }
        let is_tied = |item: &Register| self.leads_to(*item, anchor);
        if outermost().all(|item| {
            self.rivals(item).next().is_none() && (is_tied(&item) || self.is_token(item))
        }) {
            return Greed::Witness(twin, outermost().filter(|item| !is_tied(item)).collect());
        }
        Greed::Contested(
            twin,
            outermost()
                .map(|item| self.plan_from(scope, Some(item)))
                .collect(),
        )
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

    /// The other items that may take a node which this one matches, once its quantifier is begun.
    /// If its membrane is not one of the scope around that, the rule's own level stands for them.
    fn rivals(&self, register: Register) -> impl Iterator<Item = Register> {
        let item = &self.items[register];
        let parent = self.scopes[item.scope].parent;
        let later = self.scopes[parent]
            .repeated
            .iter()
            .filter(|s| **s >= item.scope);
        let is_later = move |scope| later.clone().any(|outer| self.is_under(scope, *outer));
        let others = (0..self.items.len()).filter(move |&at| {
            let other = &self.items[at];
            at != register
                && (other.place, other.label()) == (item.place, item.label())
                && is_later(other.scope)
        });
        others.chain((self.items[item.place].scope != parent).then_some(OWN_LEVEL))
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
