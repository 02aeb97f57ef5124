//! The order of a search: follow links wherever possible, and test as early as possible.

use lmno_kernel::term::Form;

use super::guard::Slot;
use super::{Code, End, Item, Op, Pattern, ROUNDS, Register, ScopeId};
use crate::molecule::Reach;

impl Code {
    /// A plan for one copy of `scope`, which starts at `anchor` if that is given.
    /// With no quantifier in the rule, the closing rounds are part of it.
    pub fn plan_from(&self, scope: ScopeId, anchor: Option<Register>) -> Vec<Op> {
        let tests = if scope == 0 { self.tests.len() } else { 0 };
        let mut planner = Planner::new(self, &self.scopes[scope].items, 0..tests);
        planner
            .ops
            .extend(self.scopes[scope].never.then_some(Op::Fail));
        planner.nodes(anchor);
        planner.cuts();
        planner.grounds();
        if self.scopes.len() == 1 {
            planner.ops.extend(self.scopes[0].closing.iter().flatten());
        }
        planner.ops
    }

    /// A plan for the atoms and membranes under no quantifier, which lets a membrane hold more.
    pub fn outline(&self) -> Vec<Op> {
        let mut planner = Planner::new(self, &self.scopes[0].items, 0..self.tests.len());
        planner.nodes(None);
        planner.ops.retain(|op| !matches!(op, Op::Exhausted(_)));
        planner.ops
    }

    /// Whether a plan places this item, rather than the closing rounds.
    fn is_early(&self, item: &Item) -> bool {
        !matches!(item.pattern, Pattern::Marker(holder) if self.items[holder].cell().is_some())
    }

    /// For each item, whether it is a membrane that may gain claims after the plan of its scope.
    fn filled_later(&self) -> Vec<bool> {
        let mut later = vec![false; self.items.len()];
        for item in &self.items {
            later[item.place] |= !item.is_node() || item.scope != self.items[item.place].scope;
        }
        later
    }

    pub(super) fn closing(&self, scope: ScopeId, cuts: bool) -> [Vec<Op>; ROUNDS] {
        let [mut mark, mut enter, mut free, mut check] = <[Vec<Op>; ROUNDS]>::default();
        let filled_later = self.filled_later();
        for &register in &self.scopes[scope].items {
            let item = &self.items[register];
            if item.is_exact() && filled_later[register] {
                mark.insert(0, Op::Exhausted(register));
            }
            if !self.is_early(item) {
                mark.push(Op::Cut(end(register, 0), None));
            }
            if let Some(cell) = item.cell() {
                enter.extend(item.listed.iter().map(|end| Op::Enter(register, *end)));
                check.extend((cell.context == Some(Form::Closed)).then_some(Op::Closed(register)));
                let earlier = cell.bundled_with.filter(|other| *other < register);
                check.extend(earlier.map(|other| Op::Bundled(other, register)));
            }
            // A later cut may have fallen on a link that the plan had checked.
            for (index, partner) in item.partners.iter().enumerate().filter(|_| cuts) {
                check.extend(partner.map(|other| Op::Linked(end(register, index), other)));
            }
        }
        free.extend(self.scopes[scope].free.iter().copied().map(Op::Free));
        [mark, enter, free, check]
    }

    pub(super) fn narrow_reach(&self) -> Reach {
        let plans = self.scopes.iter().map(|scope| &scope.plan);
        let plans = plans.chain(self.components.iter().map(|part| &part.plan));
        let sought = plans.flatten().filter_map(|op| match op {
            Op::Find(register) => Some(&self.items[*register]),
            _ => None,
        });
        let membranes = self.items.iter().filter(|item| item.cell().is_some());
        let bits = sought
            .chain(membranes)
            .map(|item| item.label().map_or(!0, |l| l.bit()));
        let mut depths = vec![0; self.items.len()];
        for (register, item) in self.items.iter().enumerate().skip(1) {
            depths[register] = depths[item.place] + 1;
        }
        let own = Reach {
            labels: bits.fold(0, |all, bit| all | bit),
            depth: depths.iter().copied().max().unwrap_or(0),
            copies: match self.scopes.len() {
                1 => self.items.len() as u32,
                _ => u32::MAX,
            },
        };
        self.unlike.iter().fold(own, |all, (membrane, head)| {
            all.union(Reach {
                labels: head.reach.labels,
                depth: head.reach.depth.saturating_add(depths[*membrane] - 1),
                copies: head.reach.copies.saturating_add(own.copies),
            })
        })
    }
}

fn end(item: Register, index: usize) -> End {
    let index = index as u32;
    End { item, index }
}

/// Orders some items of one scope.
pub struct Planner<'a> {
    code: &'a Code,
    items: &'a [Register],
    /// For each item of the rule, whether it is still to be bound.
    unbound: Vec<bool>,
    /// For each membrane, how many of its members are still to be bound.
    missing: Vec<usize>,
    filled_later: Vec<bool>,
    /// The items bound so far.
    order: Vec<Register>,
    known: Vec<bool>,
    /// The tests still to run, with their inputs.
    waiting: Vec<(usize, Vec<Slot>)>,
    pub ops: Vec<Op>,
}

impl<'a> Planner<'a> {
    pub fn new(code: &'a Code, items: &'a [Register], tests: impl Iterator<Item = usize>) -> Self {
        let mut unbound = vec![false; code.items.len()];
        let mut missing = vec![0; code.items.len()];
        for &item in items {
            unbound[item] = true;
            missing[code.items[item].place] += 1;
        }
        Planner {
            code,
            items,
            unbound,
            missing,
            filled_later: code.filled_later(),
            order: Vec::new(),
            known: vec![false; code.slots],
            waiting: tests
                .map(|test| (test, code.tests[test].inputs()))
                .collect(),
            ops: Vec::new(),
        }
    }

    /// Plans the atoms and membranes.
    pub fn nodes(&mut self, mut anchor: Option<Register>) {
        let mut followed = 0;
        loop {
            if let Some((from, to)) = self.next_to_share() {
                self.ops.push(Op::Share(from, to));
                self.arrive(to, None);
            } else if let Some(item) = anchor.take().or_else(|| self.next_to_find()) {
                self.ops.push(Op::Find(item));
                self.bind(item, None);
            } else {
                break;
            }
            while let Some(&from) = self.order.get(followed) {
                self.follow_links(from);
                followed += 1;
            }
        }
        self.run_ready_tests(true);
    }

    /// A bound end of a hyperlink, and an unbound one of the same.
    fn next_to_share(&self) -> Option<(Register, Register)> {
        let hyperlink = |item: &Register| self.code.items[*item].hyperlink;
        let ends = self.order.iter().filter(|item| hyperlink(item).is_some());
        { ends }.find_map(|from| {
            let same = |to: &&Register| self.unbound[**to] && hyperlink(to) == hyperlink(from);
            Some((*from, *self.items.iter().find(same)?))
        })
    }

    /// Deeper items come first, so that a membrane is finished before the next is begun;
    /// then those with many links, which tend to be rare and lead to many others.
    fn next_to_find(&self) -> Option<Register> {
        let items = &self.code.items;
        let ready = self.items.iter().rev().copied().filter(|&item| {
            self.unbound[item] && items[item].is_node() && !self.unbound[items[item].place]
        });
        ready.max_by_key(|&register| {
            let item = &items[register];
            let is_symbol = matches!(item.pattern, Pattern::Atom(tag) if tag.as_int().is_none());
            let labelled = item.label().is_some();
            (
                labelled,
                item.place,
                is_symbol,
                item.neighbours.len(),
                item.partners.iter().flatten().count(),
            )
        })
    }

    fn follow_links(&mut self, from: Register) {
        let items = &self.code.items;
        for (index, partner) in items[from].partners.iter().enumerate() {
            let Some(to) = partner.filter(|to| self.unbound[to.item] && items[to.item].is_node())
            else {
                continue;
            };
            self.ops.push(Op::Follow(end(from, index), to));
            self.arrive(to.item, Some(to));
        }
    }

    /// Binds an item whose node was reached from elsewhere, and the membranes around it.
    fn arrive(&mut self, mut at: Register, entry: Option<End>) {
        let (items, mut climbed) = (&self.code.items, vec![at]);
        while self.unbound[items[at].place] {
            self.ops.push(Op::Climb(at));
            at = items[at].place;
            climbed.push(at);
        }
        self.ops.push(Op::Within(at));
        for item in climbed.into_iter().rev() {
            self.bind(item, entry);
        }
    }

    /// Notes that `register` is bound, through the link at `entry`, and plans the checks that this allows.
    fn bind(&mut self, register: Register, entry: Option<End>) {
        let item = &self.code.items[register];
        self.unbound[register] = false;
        self.order.push(register);
        for (index, partner) in item.partners.iter().enumerate() {
            let here = end(register, index);
            if let Some(other) = partner.filter(|o| !self.unbound[o.item] && entry != Some(here)) {
                self.ops.push(Op::Linked(here, other));
            }
        }
        for &pair @ [a, b] in &self.code.ordered {
            if pair.contains(&register) && !self.unbound[a] && !self.unbound[b] {
                self.ops.push(Op::Before(a, b));
            }
        }
        self.missing[item.place] -= 1;
        for membrane in [register, item.place] {
            let complete = self.missing[membrane] == 0 && !self.filled_later[membrane];
            if complete && self.code.items[membrane].is_exact() {
                self.ops.push(Op::Exhausted(membrane));
            }
        }
        if let Pattern::Unary(slot) | Pattern::Ground(slot) = item.pattern {
            self.known[slot] = true;
            self.run_ready_tests(false);
        }
    }

    /// Plans the tests whose inputs are known. An assignment waits for the `last` call, unless a test reads it.
    fn run_ready_tests(&mut self, last: bool) {
        let mut next = 0;
        while let Some((number, inputs)) = self.waiting.get(next) {
            let test = &self.code.tests[*number];
            let is_read = |slot| {
                self.waiting
                    .iter()
                    .any(|(_, inputs)| inputs.contains(&slot))
            };
            let urgent = last || test.output().is_none_or(is_read);
            if !urgent || !inputs.iter().all(|slot| self.known[*slot]) {
                next += 1;
                continue;
            }
            if let Some(slot) = test.output() {
                self.known[slot] = true;
            }
            self.ops.push(Op::Test(*number));
            self.waiting.remove(next);
        }
    }

    /// Plans the connectors, those on a known link first.
    fn cuts(&mut self) {
        let code = self.code;
        loop {
            let ends = self.items.iter().filter(|&&register| {
                let item = &code.items[register];
                self.unbound[register] && item.is_cut() && code.is_early(item)
            });
            let ends = ends.flat_map(|&register| [end(register, 0), end(register, 1)]);
            let attached = ends.map(|end| {
                let partner = code.items[end.item].partners[end.index as usize];
                (end, partner.filter(|other| !self.unbound[other.item]))
            });
            let Some((end, from)) = attached.min_by_key(|(_, from)| from.is_none()) else {
                return;
            };
            self.ops.push(Op::Cut(end, from));
            self.bind(end.item, from.map(|_| end));
        }
    }

    fn grounds(&mut self) {
        for &register in self.items {
            if let Pattern::Ground(_) = self.code.items[register].pattern {
                self.ops.push(Op::Ground(register));
                self.bind(register, None);
            }
        }
        self.run_ready_tests(true);
    }
}
