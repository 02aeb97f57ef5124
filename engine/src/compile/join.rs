//! Splits a head into the parts that different molecules can match.

use super::guard::{Slot, Test};
use super::plan::Planner;
use super::{Code, OWN_LEVEL, Op, Pattern, Register};
use crate::molecule::Layers;

/// A connected part of a head. Matching it is necessary for the rule to apply, not sufficient.
pub struct Component {
    /// Matches its atoms and membranes, and runs the tests that need nothing else.
    pub plan: Vec<Op>,
    /// The labels that a molecule must have to match it.
    pub labels: Layers,
    /// Whether one of its outermost membranes must be stable.
    pub stable: bool,
    /// An item of it.
    pub anchor: Register,
    /// Its values that tests across components read.
    pub shown: Vec<Slot>,
    /// The tests across components that can run once it and those before it are matched.
    pub tests: Vec<usize>,
}

/// The first and the last component that a value depends on.
type Span = Option<(usize, usize)>;

/// The components of a rule with no quantifier and no connector in its head.
pub fn components(code: &Code) -> Vec<Component> {
    let groups = groups(code);
    let mut spans: Vec<Span> = vec![None; code.slots];
    // Values that no component finds alone, such as ground graphs, are left to the full match.
    let mut usable = vec![false; code.slots];
    let mut components: Vec<Component> = Vec::new();
    let mut owners = vec![None; code.slots];
    for (number, items) in groups.iter().enumerate() {
        for &item in items {
            if let Pattern::Unary(slot) = code.items[item].pattern {
                (spans[slot], usable[slot]) = (Some((number, number)), true);
                owners[slot] = Some(number);
            }
        }
        let local = (0..code.tests.len()).filter(|t| !matches!(code.tests[*t], Test::Uniq(_)));
        let mut planner = Planner::new(code, items, local);
        planner.nodes(None);
        let (mut labels, mut stable) = (Layers::default(), false);
        for item in items.iter().map(|item| &code.items[*item]) {
            item.label()
                .inspect(|label| labels.add(*label, item.place == OWN_LEVEL));
            stable |= item.place == OWN_LEVEL && item.is_stable();
        }
        components.push(Component {
            labels,
            stable,
            plan: planner.ops,
            anchor: items[0],
            shown: Vec::new(),
            tests: Vec::new(),
        });
    }

    let mut runnable: Vec<(usize, Span)> = Vec::new();
    for (number, test) in code.tests.iter().enumerate() {
        let inputs = test.inputs();
        if matches!(test, Test::Uniq(_)) || inputs.iter().any(|slot| !usable[*slot]) {
            continue;
        }
        let span = inputs.iter().filter_map(|slot| spans[*slot]);
        let span = span.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        if let Some(slot) = test.output() {
            (spans[slot], usable[slot]) = (span, true);
        }
        runnable.push((number, span));
    }

    let mut read = vec![false; code.slots];
    for (number, span) in runnable.into_iter().rev() {
        let test = &code.tests[number];
        let (first, last) = span.unwrap_or_default();
        if test.output().map_or(first != last, |slot| read[slot]) {
            test.inputs().into_iter().for_each(|slot| read[slot] = true);
            components[last].tests.insert(0, number);
        }
    }
    for slot in (0..code.slots).filter(|slot| read[*slot]) {
        if let Some(owner) = owners[slot] {
            components[owner].shown.push(slot);
        }
    }
    components
}

/// The atoms and membranes of the head, grouped by links, hyperlinks and nesting.
fn groups(code: &Code) -> Vec<Vec<Register>> {
    let mut members = vec![Vec::new(); code.items.len()];
    for (register, item) in code.items.iter().enumerate() {
        members[item.place].push(register);
    }
    let mut met: Vec<bool> = code.items.iter().map(|item| !item.is_node()).collect();
    let mut groups = Vec::new();
    for &start in &members[OWN_LEVEL] {
        let (mut group, mut pending) = (Vec::new(), vec![start]);
        while let Some(register) = pending.pop() {
            if !std::mem::replace(&mut met[register], true) {
                let item = &code.items[register];
                group.push(register);
                pending.extend(item.partners.iter().flatten().map(|end| end.item));
                let shares = |other: &Register| code.items[*other].hyperlink == item.hyperlink;
                pending.extend(
                    item.hyperlink
                        .iter()
                        .flat_map(|_| (0..code.items.len()).filter(shares)),
                );
                pending.extend(members[register].iter().chain([&item.place]));
            }
        }
        group.sort_unstable();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}
