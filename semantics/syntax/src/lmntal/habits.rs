//! What a text shows of how its author writes, which its terms no longer say.

use lmno_kernel::name::{Link, Name};
use lmno_kernel::renaming::Variable;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::Lexer;
use super::statements;
use super::tree::{Node, Shape};
use crate::source::{Source, Span};

/// Where a text writes the atoms of one name and arity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// With all their links: `p(X,Y)`.
    pub item: bool,
    /// Without the last: `q(p(X))`, `Y=p(X)`.
    pub argument: bool,
    /// On the left of an equation: `p(X)=q`.
    pub equated: bool,
}

/// A rule as it stands in its source.
#[derive(Clone, Debug, Default)]
pub struct WrittenRule {
    /// On one line, and without comments.
    pub text: String,
    pub links: FxHashSet<Link>,
}

/// The notation of one program.
#[derive(Clone, Debug, Default)]
pub struct Habits {
    usages: FxHashMap<(Name, usize), Usage>,
    /// The links that its process names.
    pub links: FxHashSet<Link>,
    /// Whether it writes a membrane as an argument.
    pub nests_membranes: bool,
    /// By where they start.
    rules: FxHashMap<usize, WrittenRule>,
}

impl Habits {
    /// Reads the source of a well-formed program once more.
    pub fn of(source: &Source) -> Habits {
        let (whole, _) = statements::read(source);
        let lexer = Lexer::new(source).flatten();
        let tokens: Vec<Span> = lexer.map(|(start, _, end)| start..end).collect();
        let mut habits = Habits {
            links: links(&whole),
            ..Habits::default()
        };
        let mut pending = vec![(&whole, Place::Item)];
        while let Some((node, place)) = pending.pop() {
            match (node.shape, &*node.children) {
                (Shape::Rule(_), [kept, removed, _guard, body]) => {
                    let rule = WrittenRule {
                        text: on_one_line(source, &tokens, node.span()),
                        links: links(node),
                    };
                    habits.rules.insert(node.span().start, rule);
                    pending.extend([kept, removed, body].map(|part| (part, Place::Item)));
                }
                (Shape::Atom("="), [left, right]) if place == Place::Item => {
                    pending.extend([(left, Place::Left), (right, Place::Argument)]);
                }
                (shape, children) => {
                    habits.note(node, place);
                    let inner = match shape {
                        Shape::Group => place,
                        Shape::Atom(_) | Shape::Prefix(_) | Shape::List => Place::Argument,
                        _ => Place::Item,
                    };
                    pending.extend(children.iter().map(|child| (child, inner)));
                }
            }
        }
        habits
    }

    fn note(&mut self, node: &Node, place: Place) {
        self.nests_membranes |= place != Place::Item && matches!(node.shape, Shape::Membrane(_));
        let Some((name, arguments)) = node.as_atom() else {
            return;
        };
        let arity = arguments.len() + usize::from(place != Place::Item);
        let usage = self.usages.entry((name, arity)).or_default();
        match place {
            Place::Item => usage.item = true,
            Place::Argument => usage.argument = true,
            Place::Left => usage.equated = true,
        }
    }

    pub fn usage(&self, name: &Name, arity: usize) -> Usage {
        let usage = self.usages.get(&(name.clone(), arity));
        usage.copied().unwrap_or_default()
    }

    /// The rule that is written there.
    pub fn rule(&self, span: Span) -> Option<&WrittenRule> {
        self.rules.get(&span.start)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Item,
    Argument,
    /// Before an `=`.
    Left,
}

/// The links of a rule, or of the process around the rules.
fn links(scope: &Node) -> FxHashSet<Link> {
    let link = |node: &Node| match node.variable()? {
        Variable::Link(link) => Some(link),
        _ => None,
    };
    scope.descendants().filter_map(link).collect()
}

/// The tokens within `span`, with a space wherever anything stands between two.
fn on_one_line(source: &Source, tokens: &[Span], span: Span) -> String {
    let first = tokens.partition_point(|token| token.start < span.start);
    let (mut text, mut end) = (String::new(), span.start);
    for token in tokens[first..].iter().take_while(|t| t.end <= span.end) {
        text.extend((token.start > end).then_some(' '));
        text += &source.text()[token.clone()];
        end = token.end;
    }
    text
}
