//! The auxiliary functions of (RQ), for use on templates of one's own.

use std::fmt;
use std::str::FromStr;

use lmno_kernel::name::Ident;
use lmno_kernel::quantifier;
use lmno_kernel::term::Term;
use lmno_space::{Error, lmntal};
use lmno_syntax::source::Source;
use lmno_syntax::{TermExt, parse_template};

/// A template of QLMNtal (Fig. 9). It parses from source text and prints as source text.
///
/// [`simp`], [`cxt`] and [`neg`] follow the figures to the letter, so their results keep every `()`.
///
/// ```
/// use lmno::{Template, cxt, neg, simp};
///
/// let head: Template = "{M<^>a(X), $p}, M<^>a(X), b".parse()?;
/// assert_eq!(simp(&head).to_string(), "{(), $p}, (), b");
/// assert_eq!(cxt(&head).without_nulls().to_string(), "{$p, p^id}");
/// assert_eq!(neg("M", &head).without_nulls().to_string(), "{a(X), $p^ct, p^id}, a(X)");
/// # Ok::<(), lmno::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template(Term);

impl Template {
    /// The same template with its `()`s dropped and its commas grouped to the left.
    pub fn without_nulls(&self) -> Template {
        Template(self.0.filtered(&|_| true))
    }
}

impl FromStr for Template {
    type Err = Error;

    fn from_str(text: &str) -> Result<Template, Error> {
        Ok(Template(parse_template(&Source::new("template", text))?))
    }
}

impl fmt::Display for Template {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        lmntal::of_term(&self.0).fmt(f)
    }
}

/// `simp(T)` (Fig. 10): the template without its quantified parts.
pub fn simp(template: &Template) -> Template {
    Template(quantifier::simp(&template.0))
}

/// `cxt(T)` (Fig. 11): the template's membranes and process contexts, each context with its id atom.
pub fn cxt(template: &Template) -> Template {
    Template(quantifier::cxt(&template.0))
}

/// `neg(l, T)` (Fig. 12): what the quantifier `l<^>` forbids, in each place of `cxt(T)`. The label may be empty.
pub fn neg(label: &str, template: &Template) -> Template {
    Template(quantifier::neg(
        (!label.is_empty()).then(|| Ident::new(label)),
        &template.0,
    ))
}
