//! Writes out the abbreviations of processes and templates: term notation, lists, `<*>` and `<+>`.

use rustc_hash::FxHashMap;

use super::ends::Ends;
use super::scope::{Scope, Written};
use super::tree::{Node, Shape};
use super::{literal, pitfalls};
use crate::source::size::{MAX_COPIED, MAX_ERRORS, check_depth};
use crate::source::{Caution, Diagnostic};
use lmno_budget::deeper;
use lmno_kernel::name::{Ident, Link, Name};
use lmno_kernel::renaming::Variable;
use lmno_kernel::rule::Rule;
use lmno_kernel::shorthand;
use lmno_kernel::term::{Context, Form, Kind, Membrane, Term};

/// Where a template stands, which decides some abbreviations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Process,
    Head,
    Body,
    /// The copy in the body of what `kept \ removed` keeps.
    Kept,
}

/// Turns nodes into terms. It goes on after an error, leaving out what was wrong.
pub struct Expander<'n> {
    pub scope: Scope,
    /// The rules so far, by address.
    pub rules: FxHashMap<usize, Written<'n>>,
    /// The same, by where they start. A rule is read before the template that holds it.
    pub starting: FxHashMap<usize, Rule>,
    pub errors: Vec<Diagnostic>,
    pub cautions: Vec<Caution>,
    /// Whether a limit was passed, after which nothing more is built.
    pub gave_up: bool,
    link_stem: Link,
    depth: usize,
    /// The atoms without links so far. Equal ones are shared.
    nullary: FxHashMap<Name, Term>,
    ends: Ends,
    copied: usize,
}

/// The items of a template so far.
struct Items {
    side: Side,
    term: Option<Term>,
}

impl Items {
    fn push(&mut self, item: impl Into<Term>) {
        self.term = Some(match self.term.take() {
            Some(items) => Term::par(items, item.into()),
            None => item.into(),
        });
    }
}

impl<'n> Expander<'n> {
    pub fn new(whole: &Node) -> Expander<'n> {
        Expander {
            scope: Scope::of(whole),
            rules: FxHashMap::default(),
            starting: FxHashMap::default(),
            errors: Vec::new(),
            cautions: Vec::new(),
            ends: Ends::of(whole),
            gave_up: false,
            link_stem: Ident::new("L"),
            depth: 0,
            nullary: FxHashMap::default(),
            copied: 0,
        }
    }

    pub fn end(&mut self, name: &str, node: &Node) -> Name {
        self.ends.name(name, node, &mut self.cautions)
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.scope.spoiled = true;
        if self.errors.len() < MAX_ERRORS && !self.gave_up {
            self.errors.push(error);
        }
    }

    pub fn reject(&mut self, node: &Node, message: impl Into<String>, remark: &str) {
        self.report(Diagnostic::error(message).label(node.span(), remark));
    }

    fn give_up(&mut self, error: Diagnostic) {
        self.report(error);
        self.gave_up = true;
    }

    /// Goes one level down, to `node`. It must not be entered if that passes a limit.
    pub fn enter(&mut self, node: &Node) -> bool {
        if let Err(error) = check_depth(self.depth, node.span()) {
            self.give_up(error);
        }
        self.depth += 1;
        !self.gave_up
    }

    /// Comes back from a node that was entered.
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    fn descend(&mut self, node: &Node, level: impl FnOnce(&mut Self)) {
        if self.enter(node) {
            deeper(|| level(self));
            self.leave();
        }
    }

    /// The template that `nodes` stand for.
    pub fn template(&mut self, nodes: &'n [Node<'n>], side: Side) -> Term {
        self.extended(None, nodes, side)
    }

    /// The items of `term`, if any, and then those that `nodes` stand for.
    pub fn extended(&mut self, term: Option<Term>, nodes: &'n [Node<'n>], side: Side) -> Term {
        let mut items = Items { side, term };
        for node in nodes {
            self.descend(node, |this| this.item(node, &mut items));
        }
        items.term.unwrap_or_default()
    }

    fn item(&mut self, node: &'n Node<'n>, items: &mut Items) {
        if items.side == Side::Process {
            self.cautions.extend(pitfalls::split_neck(node));
        }
        match (node.shape, &*node.children) {
            (Shape::Group, nodes) => {
                let group = self.template(nodes, items.side);
                items.push(group);
            }
            // A head holds no rule, so copying one would only double the error at each level.
            (Shape::Rule(_), _) if items.side == Side::Kept => {}
            (Shape::Rule(_), _) => {
                items.push(Kind::Rule(self.starting[&node.span().start].clone()))
            }
            (Shape::Membrane(_), nodes) if node.role().is_some() => {
                let rules = self.template(nodes, items.side);
                if rules.items().any(|item| item.as_rule().is_none()) {
                    self.reject(node, "a membrane with this name holds only rules", "");
                }
                items.push(rules)
            }
            (Shape::Hyperlink(_), _) => {
                let remark = "it can only be the argument of an atom";
                self.reject(node, "a hyperlink is not a process", remark)
            }
            (Shape::End(name), [.., link]) => {
                let links = Vec::from_iter(link.variable().and_then(Variable::name));
                items.push(Term::atom(self.end(name, node), links))
            }
            (Shape::Quantified(_), _) => self.quantified(node, items),
            (Shape::RuleContext(name), _) => items.push(Kind::RuleContext(Ident::new(name))),
            (Shape::Link(_) | Shape::Bundle(_), _) => {
                let remark = "only the argument of an atom can start with a capital or `_`";
                self.reject(node, "a link is not a process", remark)
            }
            // As an item, `+5` is `+X` with a number for X.
            (Shape::Prefix("+"), operand) => self.atom(Name::symbol("+"), operand, None, items),
            _ => self.structure(node, None, items),
        }
    }

    /// Writes out `node`, with `entry` as one more link if it is an argument (Definition 2).
    fn structure(&mut self, node: &'n Node<'n>, entry: Option<Link>, items: &mut Items) {
        let is_sign = entry.is_some() || matches!(node.shape, Shape::Prefix(_));
        if let Some(number) = node.with_sign_joined().filter(|_| is_sign) {
            return self.atom(number, &[], entry, items);
        }
        match (node.shape, &*node.children) {
            (Shape::Atom(spelling) | Shape::Prefix(spelling), nodes) => {
                let arity = nodes.len() + usize::from(entry.is_some());
                let name = literal::name_with(spelling, arity);
                let is_made = matches!(items.side, Side::Process | Side::Body);
                if let Some(error) = pitfalls::refusal(node, &name, arity, is_made) {
                    self.report(error);
                }
                self.atom(name, nodes, entry, items)
            }
            (Shape::List, nodes) => self.chain(".", nodes, entry, items),
            (Shape::Group, []) => self.atom(Name::symbol("()"), &[], entry, items),
            (Shape::Group, nodes) => self.chain(",", nodes, entry, items),
            (Shape::Membrane(name) | Shape::StableMembrane(name), nodes) => {
                let port = entry.map(|link| Term::atom(Name::symbol("+"), vec![link]));
                let contents = self.extended(port, nodes, items.side);
                let flagged = matches!(node.shape, Shape::StableMembrane(_));
                if flagged && matches!(items.side, Side::Process | Side::Body) {
                    self.cautions.push(pitfalls::idle_slash(node));
                }
                items.push(Kind::Membrane(Membrane {
                    name: name.map(|name| literal::text(name).as_ref().into()),
                    contents,
                    stable: flagged && items.side == Side::Head,
                }));
            }
            (Shape::Context(name) | Shape::ListingContext(name), _) => {
                items.push(self.context(Ident::new(name), node, entry))
            }
            (Shape::Link(name) | Shape::Hyperlink(name), _) => {
                if matches!(node.shape, Shape::Hyperlink(_)) && self.scope.quantifiers > 0 {
                    self.reject(node, "hyperlinks under a quantifier are not supported", "");
                }
                let links = Vec::from_iter(entry);
                match self.scope.typed.get(&Variable::Link(Ident::new(name))) {
                    Some(&name) => {
                        let form = Form::Typed;
                        items.push(Kind::Context(Context { name, links, form }))
                    }
                    None => items.push(Term::atom(self.end(name, node), links)),
                }
            }
            (Shape::Bundle(_), _) => {
                let remark = "an aggregate stands alone, and all its arguments are bundles";
                self.reject(node, "this bundle is not in an aggregate", remark)
            }
            _ => self.reject(
                node,
                "this cannot be an argument",
                "put it in a membrane, or outside",
            ),
        }
    }

    fn atom(&mut self, name: Name, nodes: &'n [Node<'n>], entry: Option<Link>, items: &mut Items) {
        let bundle = |node: &Node| match node.shape {
            Shape::Bundle(name) => Some(Ident::new(name)),
            _ => None,
        };
        if entry.is_none() {
            if nodes.is_empty() {
                return items.push(self.nullary(name));
            }
            if let Some(bundles) = nodes.iter().map(bundle).collect() {
                return items.push(Kind::Aggregate(name, bundles));
            }
            if let [x, y] = nodes
                && items.side != Side::Process
                && name == Name::symbol("=")
            {
                return self.equation(x, y, items);
            }
        }
        let mut links = Vec::with_capacity(nodes.len() + usize::from(entry.is_some()));
        links.extend(nodes.iter().map(|node| self.link_to(node)).chain(entry));
        items.push(Term::atom(name, links.clone()));
        for (node, link) in nodes.iter().zip(links) {
            self.argument(node, link, items);
        }
    }

    fn nullary(&mut self, name: Name) -> Term {
        self.nullary
            .entry(name)
            .or_insert_with_key(|name| Term::atom(name.clone(), Vec::new()))
            .clone()
    }

    /// `x=y` in a rule, which is a connector only between two links.
    fn equation(&mut self, x: &'n Node<'n>, y: &'n Node<'n>, items: &mut Items) {
        let link = match (self.as_link(x), self.as_link(y)) {
            (Some(x), Some(y)) => return items.push(Term::connector(x, y)),
            (Some(link), None) | (None, Some(link)) => link,
            (None, None) => self.fresh_link(),
        };
        self.argument(x, link, items);
        self.argument(y, link, items);
    }

    /// A list or a tuple: `name(x1, name(x2, ... xn))`, without nesting.
    fn chain(
        &mut self,
        name: &str,
        nodes: &'n [Node<'n>],
        mut entry: Option<Link>,
        items: &mut Items,
    ) {
        let name = Name::symbol(name);
        for (index, pair) in nodes.windows(2).enumerate() {
            let last = index + 2 == nodes.len();
            let head = self.link_to(&pair[0]);
            let tail = if last {
                self.link_to(&pair[1])
            } else {
                self.fresh_link()
            };
            let links = [head, tail]
                .into_iter()
                .chain(entry.replace(tail))
                .collect();
            self.descend(&pair[0], |_| items.push(Term::atom(name.clone(), links)));
            self.argument(&pair[0], head, items);
            if last {
                self.argument(&pair[1], tail, items);
            }
        }
    }

    /// The link that `node` is, unless it is something else or the name of a typed context or a hyperlink.
    fn as_link(&self, node: &Node) -> Option<Link> {
        let Shape::Link(name) = node.bare().shape else {
            return None;
        };
        let link = Ident::new(name);
        let is_typed = self.scope.typed.contains_key(&Variable::Link(link));
        (!is_typed && !self.scope.hyperlinks.contains(&link)).then_some(link)
    }

    fn fresh_link(&mut self) -> Link {
        self.scope.fresh.like(self.link_stem)
    }

    /// The link that takes the place of an argument.
    fn link_to(&mut self, node: &Node) -> Link {
        self.as_link(node).unwrap_or_else(|| self.fresh_link())
    }

    /// Writes out an argument on the far end of `link`.
    fn argument(&mut self, node: &'n Node<'n>, link: Link, items: &mut Items) {
        if self.as_link(node).is_none() {
            self.descend(node, |this| this.structure(node.bare(), Some(link), items));
        }
    }

    fn context(&mut self, name: Ident, node: &Node, entry: Option<Link>) -> Kind {
        let mut form = match (node.shape, entry) {
            (Shape::Context(_), None) => Form::Plain,
            _ if self.scope.typed.contains_key(&Variable::Context(name)) => Form::Typed,
            _ => Form::Closed,
        };
        let mut links = Vec::new();
        for child in &node.children {
            match (child.shape, self.as_link(child)) {
                (_, Some(link)) => links.push(link),
                (Shape::Residual(bundle), _) => form = Form::Bundle(Ident::new(bundle)),
                (shape, _) => {
                    let remark = match shape {
                        Shape::Link(_) => "the guard makes this a typed context",
                        _ => "write `$p[X,Y]` or `$p[X,Y|*Z]`",
                    };
                    self.reject(child, "a process context lists only links", remark);
                }
            }
        }
        links.extend(entry);
        Kind::Context(Context { name, links, form })
    }

    fn quantified(&mut self, node: &'n Node<'n>, items: &mut Items) {
        let Some(written) = node.as_quantifier() else {
            let remark =
                "write `<2>`, `<1,3>`, `<1,>`, `<?>`, `<^>`, `<*>` or `<+>`, with 64-bit bounds";
            return self.reject(node, "this is not a quantifier", remark);
        };
        self.scope.quantifiers += 1;
        let template = self.template(&node.children[1..], items.side);
        self.scope.quantifiers -= 1;
        let universal = matches!(node.children[0].shape, Shape::Atom("*" | "+"));
        if !universal || items.side == Side::Process {
            return items.push(Kind::Quantified(written, template));
        }

        // Table 2. The non-existence half would play no role in a body.
        let (primed, cardinality) = self.scope.primed(written);
        if items.side != Side::Head || self.gave_up {
            return items.push(Kind::Quantified(cardinality, template));
        }
        self.copied += template.parts().count() + template.links().count();
        if self.copied > MAX_COPIED {
            let message = format!("`<*>` and `<+>` copy more than {MAX_COPIED} parts and links");
            let error = Diagnostic::error(message).label(node.span(), "the limit is passed here");
            return self.give_up(error);
        }
        let fresh = self.scope.renaming(&template, primed);
        for half in shorthand::universal(primed, written.quantity, &template, fresh) {
            items.push(half);
        }
    }
}
