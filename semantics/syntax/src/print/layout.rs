//! Where lines may break. One description of a term serves both for one line and for many.

use std::fmt::{self, Display, Formatter};
use std::mem::replace;

use pretty::{Arena, DocAllocator, DocBuilder};

/// Takes text, and the places where it may be broken.
pub trait Layout: Sized {
    fn text(&mut self, text: impl Display) -> fmt::Result;

    /// `space`, or a new line if the group around it does not fit.
    fn gap(&mut self, space: &'static str) -> fmt::Result;

    /// Text whose own gaps break together.
    fn group(&mut self, inner: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        inner(self)
    }

    /// Text whose new lines are indented.
    fn indented(&mut self, inner: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        inner(self)
    }

    /// `items` with a comma and `space` between them, as many on each line as fit.
    fn list<T>(
        &mut self,
        space: &'static str,
        items: impl IntoIterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        let mut items = items.into_iter();
        items.next().map_or(Ok(()), |first| print(self, first))?;
        items.try_for_each(|item| {
            self.text(",")?;
            self.group(|out| {
                out.gap(space)?;
                print(out, item)
            })
        })
    }

    /// Indented text between two brackets.
    fn between(
        &mut self,
        [open, close]: [&str; 2],
        inner: impl FnOnce(&mut Self) -> fmt::Result,
    ) -> fmt::Result {
        self.text(open)?;
        self.indented(inner)?;
        self.text(close)
    }
}

/// Never breaks, and so needs no document.
pub struct OneLine<'a, 'f>(pub &'a mut Formatter<'f>);

impl Layout for OneLine<'_, '_> {
    fn text(&mut self, text: impl Display) -> fmt::Result {
        write!(self.0, "{text}")
    }

    fn gap(&mut self, space: &'static str) -> fmt::Result {
        self.0.write_str(space)
    }
}

type Document<'a> = DocBuilder<'a, Arena<'a>>;

/// Builds a document for `pretty` to fit into a width.
pub struct Wrapped<'a> {
    arena: &'a Arena<'a>,
    /// The innermost open group so far.
    document: Document<'a>,
    /// How much more indentation is allowed. Without a bound, deep terms would print in quadratic space.
    room: usize,
}

impl<'a> Wrapped<'a> {
    /// The text that `print` describes.
    pub fn render(
        arena: &'a Arena<'a>,
        width: usize,
        print: impl FnOnce(&mut Self) -> fmt::Result,
    ) -> String {
        let mut out = Wrapped {
            arena,
            document: arena.nil(),
            room: (width / 2).min(40),
        };
        let mut text = String::new();
        print(&mut out)
            .and_then(|()| out.document.render_fmt(width, &mut text))
            .expect("writing to a string cannot fail");
        text
    }

    /// The document that `print` describes, without what came before it.
    fn apart(
        &mut self,
        print: impl FnOnce(&mut Self) -> fmt::Result,
    ) -> Result<Document<'a>, fmt::Error> {
        let before = replace(&mut self.document, self.arena.nil());
        print(self)?;
        Ok(replace(&mut self.document, before))
    }

    fn append(&mut self, more: Document<'a>) -> fmt::Result {
        self.document = replace(&mut self.document, self.arena.nil()).append(more);
        Ok(())
    }
}

impl Layout for Wrapped<'_> {
    fn text(&mut self, text: impl Display) -> fmt::Result {
        self.append(self.arena.as_string(text))
    }

    fn gap(&mut self, space: &'static str) -> fmt::Result {
        self.append(self.arena.hardline().flat_alt(space))
    }

    fn group(&mut self, inner: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let inner = self.apart(inner)?;
        self.append(inner.group())
    }

    fn indented(&mut self, inner: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let indent = self.room.min(2);
        self.room -= indent;
        let inner = self.apart(inner)?;
        self.room += indent;
        self.append(inner.nest(indent as isize))
    }
}
