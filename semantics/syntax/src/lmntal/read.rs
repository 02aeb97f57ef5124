//! From a source, or a part of its tree, to a well-formed term.

use lmno_kernel::name::Name;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::Term;
use lmno_kernel::wellformed::{self, Condition, Violation};

use super::expand::{Expander, Side};
use super::origins::{Origin, Origins};
use super::tree::{Node, Shape};
use super::{blame, reuse, rule, statements};
use crate::source::{Caution, Diagnostic, Diagnostics, Source, Span};

/// A well-formed term, and what is known of its text.
pub struct Read {
    pub term: Term,
    pub origins: Origins,
    pub cautions: Vec<Caution>,
}

/// Reads a well-formed process as it is written: its rules stay where they are, and no module is looked for.
///
/// Commas and periods group to the left; parentheses and `()` are kept as structure.
///
/// ```
/// use lmno_syntax::{parse, source::Source};
///
/// let term = parse(&Source::new("example", "a(b). X=f(Y) :- X=Y."))?;
/// assert_eq!(term.to_string(), "a(L1), b(L1), (f(Y,X) :- X=Y)");
/// # Ok::<(), lmno_syntax::source::Diagnostics>(())
/// ```
pub fn parse(source: &Source) -> Result<Term, Diagnostics> {
    Ok(process(source)?.term)
}

/// [`parse`], with what is known of the text.
pub fn process(source: &Source) -> Result<Read, Diagnostics> {
    source.check_size()?;
    let (tree, errors) = statements::read(source);
    expanded(source, &tree, errors, Side::Process, wellformed::process)
}

/// Reads one template on its own, with the abbreviations of a head.
///
/// Contexts and quantifiers may stand anywhere, and each link occurs at most twice.
pub fn parse_template(source: &Source) -> Result<Term, Diagnostics> {
    source.check_size()?;
    let (tree, errors) = statements::read(source);
    Ok(expanded(source, &tree, errors, Side::Head, wellformed::template)?.term)
}

/// Reads `HEAD`, `HEAD :- GUARD |` or a whole rule, and gives the rule without a body.
///
/// Its links and contexts need no partner, so it can be matched but not applied.
pub fn parse_pattern(source: &Source) -> Result<Rule, Diagnostics> {
    source.check_size()?;
    let (mut tree, errors) = statements::read(source);
    let span = tree.span();
    if !matches!(&*tree.children, [only] if matches!(only.bare().shape, Shape::Rule(_))) {
        let parts = vec![Node::nothing(), tree, Node::nothing(), Node::nothing()];
        let rule = Node::new(span.end..span.end, Shape::Rule(None), parts);
        tree = Node::new(span, Shape::Group, vec![rule]);
    }
    let judge = |term: &Term| {
        let mut violations = wellformed::process(term).err().unwrap_or_default();
        violations.retain(|v| {
            !matches!(
                v.condition,
                Condition::LinkOnce | Condition::ContextNotLinear
            )
        });
        Err(violations)
    };
    let Read {
        term, mut origins, ..
    } = expanded(source, &tree, errors, Side::Process, judge)?;
    let rule = term.as_rule().expect("the tree is one rule");
    Ok(origins.changed(rule, |parts| parts.body = Term::null()))
}

/// What the children of `tree` stand for, unless there are `errors` already or `judge` finds violations.
pub(super) fn expanded(
    source: &Source,
    tree: &Node,
    mut errors: Vec<Diagnostic>,
    side: Side,
    judge: fn(&Term) -> Result<(), Vec<Violation>>,
) -> Result<Read, Diagnostics> {
    let mut expander = Expander::new(tree);
    rule::read_all(&mut expander, tree);
    let mut term = expander.template(&tree.children, side);
    errors.append(&mut expander.errors);
    if !expander.gave_up {
        let mut violations = judge(&term).err().unwrap_or_default();
        if (violations.iter()).any(|own| own.condition == Condition::LinkInProcess) {
            ([term, _], _) = reuse::apart([term, Term::null()], &mut expander.scope);
            violations = judge(&term).err().unwrap_or_default();
        }
        errors.extend(blame::explain(violations, tree, &expander));
    }
    if !errors.is_empty() {
        return Err(Diagnostics::new(source, errors));
    }
    let origins = expander.rules.into_iter().map(|(address, own)| {
        let (library, span, reused) = (None, own.node.span(), own.reused);
        (
            address,
            (
                own.rule,
                Origin {
                    library,
                    span,
                    reused,
                },
            ),
        )
    });
    let mut cautions = expander.cautions;
    cautions.sort_by_key(|(_, warning)| warning.labels[0].0.start);
    cautions.dedup();
    Ok(Read {
        term,
        origins: Origins(origins.collect()),
        cautions,
    })
}

/// Where the process or a body first has an atom that is `wanted`, by its name and its written arguments; else where a head does.
pub fn place_of(source: &Source, wanted: impl Fn(&Name, usize) -> bool) -> Option<Span> {
    let (tree, _) = statements::read(source);
    let (mut pending, mut heads) = (vec![&tree], Vec::new());
    while let Some(node) = pending.pop().or_else(|| heads.pop()) {
        match (node.as_atom(), node.shape, &*node.children) {
            (Some((name, arguments)), ..) if wanted(&name, arguments.len()) => {
                return Some(node.span());
            }
            (_, Shape::Rule(_), [kept, removed, _guard, body]) => {
                heads.extend([removed, kept]);
                pending.push(body);
            }
            (.., children) => pending.extend(children.iter().rev()),
        }
    }
    None
}
