//! Making an edited program well-formed again, and giving it plain names.

use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::renaming::{Renaming, Variable, variables};
use lmno_kernel::rule::{Rule, RuleParts};
use lmno_kernel::term::{Context, Form, Kind, Term};
use lmno_syntax::TermExt;

use super::smaller::{each_item, with_parts};
use super::survey::negated_parts;

/// What becomes of a link that has lost one end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repair {
    /// Its other end is taken away too.
    Trim,
    /// It ends in a new atom.
    Cap,
    /// It is joined to another such link.
    Join,
}

impl Repair {
    pub const ALL: [Repair; 3] = [Repair::Trim, Repair::Cap, Repair::Join];

    /// Repairs a program, whose process is to keep the links `free` as they are.
    pub fn program(self, program: &Term, free: &[Link]) -> Term {
        let program = each_item(program, &mut |item| match item.kind() {
            Kind::Rule(rule) => self.rule(rule),
            _ => item,
        });
        let [program] = self.links([program], free);
        plain_names(variables(&program)).term(&program)
    }

    fn rule(self, rule: &Rule) -> Term {
        let negated: Vec<Link> = negated_parts(&rule.head).flat_map(Term::links).collect();
        let mut parts = RuleParts::clone(rule);
        // Mending links can take a context away, and that can leave links loose.
        for _ in 0..2 {
            drop_undefined(&mut parts);
            [parts.head, parts.body] = self.links([parts.head, parts.body], &negated);
        }
        let rule = Rule::from(parts);
        with_parts(plain_names(rule.variables()).rule(&rule))
    }

    /// Mends the links that occur once in all of `sides`. New atoms go in the last.
    fn links<const N: usize>(self, mut sides: [Term; N], exempt: &[Link]) -> [Term; N] {
        loop {
            let mut loose = Term::list(sides.clone()).free_links();
            loose.retain(|link| !exempt.contains(link));
            match (self, &loose[..]) {
                (_, []) => return sides,
                (Repair::Cap, _) => {
                    let caps = loose
                        .iter()
                        .map(|&link| Term::atom(Name::symbol("c"), vec![link]));
                    sides[N - 1] = Term::list(sides[N - 1].items().cloned().chain(caps));
                }
                (Repair::Join, &[x, y, ..]) => {
                    sides = sides.map(|side| Renaming::of_links([(y, x)]).term(&side))
                }
                _ => sides = sides.map(|side| trimmed(&side, &loose).filtered(&|_| true)),
            }
        }
    }
}

/// Takes these links from their atoms, and takes away what has no meaning without its links.
fn trimmed(term: &Term, loose: &[Link]) -> Term {
    let kept = |links: &[Link]| -> Vec<Link> {
        links
            .iter()
            .copied()
            .filter(|link| !loose.contains(link))
            .collect()
    };
    match term.kind() {
        Kind::Atom(atom) if atom.links.iter().any(|link| loose.contains(link)) => match atom.name {
            Name::Symbol(_) | Name::Qualified(..) if atom.as_connector().is_none() => {
                Term::atom(atom.name.clone(), kept(&atom.links))
            }
            _ => Term::null(),
        },
        Kind::Context(context) => match kept(&context.links) {
            links if links.is_empty() && context.form == Form::Typed => Term::null(),
            links => Kind::Context(Context { links, ..*context }).into(),
        },
        _ => term.map(|part| trimmed(part, loose)),
    }
}

/// Drops the constraints and the body's contexts that rest on something that is gone.
fn drop_undefined(rule: &mut RuleParts) {
    let mut defined: Vec<Variable> = variables(&rule.head).collect();
    rule.guard.retain(|constraint| {
        let ready = constraint
            .inputs()
            .iter()
            .all(|&name| defined.contains(&Variable::Context(name)));
        defined.extend(constraint.output().filter(|_| ready).map(Variable::Context));
        ready
    });
    rule.body = rule.body.filtered(&|item| match item.kind() {
        Kind::Context(context) => defined.contains(&Variable::Context(context.name)),
        Kind::RuleContext(name) => defined.contains(&Variable::RuleContext(*name)),
        Kind::Aggregate(_, bundles) => bundles
            .iter()
            .any(|&bundle| defined.contains(&Variable::Bundle(bundle))),
        Kind::Quantified(_, inner) => !inner.is_null(),
        _ => true,
    });
}

/// `X`, `Y`, … and `$p`, `$q`, … in the order of first occurrence. Labels keep their names.
pub(super) fn plain_names(variables: impl Iterator<Item = Variable>) -> Renaming {
    let (mut renaming, mut counts) = (Renaming::default(), [0; 3]);
    for variable in variables {
        let (count, letters) = match variable {
            Variable::Link(_) | Variable::Bundle(_) => (&mut counts[0], "XYZWVU"),
            Variable::Context(_) => (&mut counts[1], "pqrst"),
            Variable::RuleContext(_) => (&mut counts[2], "pqrst"),
            Variable::Label(_) => continue,
        };
        renaming.0.entry(variable).or_insert_with(|| {
            *count += 1;
            (letters.get(*count - 1..*count)).map_or_else(
                || Ident::numbered(letters[..1].into(), *count as u32),
                Ident::new,
            )
        });
    }
    renaming
}
