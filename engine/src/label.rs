//! Names as small integers.

use lmno_kernel::name::{Float, Hyperlink, Ident, Link, Name, Symbol};
use rustc_hash::FxHashMap;

use crate::Declined;

/// What a node is: a functor, a membrane name or a free link. The two low bits say which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(u32);

const ATOM: u32 = 0;
const MEMBRANE: u32 = 1;
const FREE_LINK: u32 = 2;
const PACKED: u32 = 3;

impl Label {
    /// Copies of a molecule that nothing needs to look into.
    pub const PACKED: Label = Label(PACKED);
    pub const CONNECTOR: Label = Label(1 << 2);
    /// Every unary integer atom.
    pub const INT: Label = Label(2 << 2);
    /// Every unary float atom.
    pub const FLOAT: Label = Label(3 << 2);
    /// A membrane with no name.
    pub const UNNAMED: Label = Label(4 << 2 | MEMBRANE);
    /// The far end of a free link whose name does not matter.
    pub const OUTSIDE: Label = Label(5 << 2 | FREE_LINK);
    /// Every end of a hyperlink.
    pub const END: Label = Label(6 << 2);
    /// The labels of a `uniq` history that is packed as a ledger.
    pub const MENTION: Label = Label(7 << 2);
    pub const TUPLE: Label = Label(8 << 2);
    pub const LEDGER: Label = Label(9 << 2 | MEMBRANE);

    pub fn with(self, value: u64) -> Tag {
        Tag { label: self, value }
    }

    /// Whether its nodes belong to a hyperlink.
    #[inline]
    pub fn is_end(self) -> bool {
        self == Label::END || self == Label::MENTION
    }

    /// Whether its nodes are atoms that a number tells apart.
    #[inline]
    pub fn is_numeric(self) -> bool {
        self == Label::INT || self == Label::FLOAT || self == Label::TUPLE
    }

    /// Its position among the [`Labels`].
    pub fn index(self) -> u32 {
        self.0 >> 2
    }

    /// Its bit in a summary of a set of labels. Labels may share a bit.
    pub fn bit(self) -> u64 {
        1 << (self.index() % 64)
    }

    pub fn is_atom(self) -> bool {
        self.0 & 3 == ATOM
    }

    pub fn is_membrane(self) -> bool {
        self.0 & 3 == MEMBRANE
    }

    pub fn is_free_link(self) -> bool {
        self.0 & 3 == FREE_LINK
    }
}

/// A label with the value that some labels carry: a number, a hyperlink, a membrane's rules, a packed entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag {
    pub label: Label,
    pub value: u64,
}

impl Tag {
    pub fn int(value: i64) -> Tag {
        Tag {
            label: Label::INT,
            value: value.cast_unsigned(),
        }
    }

    pub fn float(value: f64) -> Tag {
        Tag {
            label: Label::FLOAT,
            value: Float::new(value).value().to_bits(),
        }
    }

    /// An end of a hyperlink, with the number of its attribute among the [`Labels`].
    pub fn end(hyperlink: u32, attribute: u32) -> Tag {
        Label::END.with(u64::from(attribute) << 32 | u64::from(hyperlink))
    }

    pub fn hyperlink(self) -> u32 {
        self.value as u32
    }

    pub fn attribute(self) -> u32 {
        (self.value >> 32) as u32
    }

    pub fn as_int(self) -> Option<i64> {
        (self.label == Label::INT).then_some(self.value.cast_signed())
    }

    pub fn as_float(self) -> Option<f64> {
        (self.label == Label::FLOAT).then_some(f64::from_bits(self.value))
    }
}

impl From<Label> for Tag {
    fn from(label: Label) -> Tag {
        Tag { label, value: 0 }
    }
}

/// What a label stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// The tag's value says the rest.
    Valued,
    Atom(Name, u32),
    Membrane(Option<Symbol>),
    FreeLink(Link),
}

/// The labels of one program. Rewriting makes no new ones.
#[derive(Clone)]
pub struct Labels {
    entries: Vec<(Label, u32, Meaning)>,
    known: FxHashMap<Meaning, Label>,
    /// The attributes of hyperlinks. The first is none.
    attributes: Vec<Option<Tag>>,
    /// The hyperlinks of the initial process, with their numbers.
    hyperlinks: FxHashMap<Ident, u32>,
}

impl Labels {
    pub fn new() -> Labels {
        let entries = vec![
            (Label::PACKED, 0, Meaning::Valued),
            (Label::CONNECTOR, 2, Meaning::Atom(Name::symbol("="), 2)),
            (Label::INT, 1, Meaning::Valued),
            (Label::FLOAT, 1, Meaning::Valued),
            (Label::UNNAMED, 0, Meaning::Membrane(None)),
            (Label::OUTSIDE, 1, Meaning::Valued),
            (Label::END, 1, Meaning::Valued),
            (Label::MENTION, 2, Meaning::Valued),
            (Label::TUPLE, 2, Meaning::Valued),
            (Label::LEDGER, 0, Meaning::Valued),
        ];
        let known = entries.iter().map(|entry| (entry.2.clone(), entry.0));
        Labels {
            known: known.collect(),
            entries,
            attributes: vec![None],
            hyperlinks: FxHashMap::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// How many hyperlinks the initial process has.
    pub fn hyperlinks(&self) -> usize {
        self.hyperlinks.len()
    }

    /// The number of an attribute.
    pub fn attribute(&mut self, name: Option<&Name>) -> Result<u32, Declined> {
        let tag = name.map(|name| self.atom(name, 1)).transpose()?;
        let known = self.attributes.iter().position(|other| *other == tag);
        Ok(known.unwrap_or_else(|| {
            self.attributes.push(tag);
            self.attributes.len() - 1
        }) as u32)
    }

    /// The attribute of the hyperlink that `end` belongs to.
    pub fn attribute_of(&self, end: Tag) -> Option<Tag> {
        self.attributes[end.attribute() as usize]
    }

    /// The tag of the atoms with this name and number of links.
    pub fn atom(&mut self, name: &Name, arity: usize) -> Result<Tag, Declined> {
        let arity = arity as u32;
        Ok(match (name, arity) {
            (Name::Int(n), 1) => Tag::int(n.try_into().map_err(|_| Declined::BigInteger)?),
            (Name::Float(x), 1) => Tag::float(x.value()),
            (Name::Hyperlink(hyperlink), 1) => {
                let next = self.hyperlinks.len() as u32;
                let number = *self.hyperlinks.entry(hyperlink.id).or_insert(next);
                Tag::end(number, self.attribute(hyperlink.attribute.as_deref())?)
            }
            _ => self
                .add(Meaning::Atom(name.clone(), arity), ATOM, arity)
                .into(),
        })
    }

    pub fn membrane(&mut self, name: Option<Symbol>) -> Label {
        self.add(Meaning::Membrane(name), MEMBRANE, 0)
    }

    pub fn free_link(&mut self, link: Link) -> Label {
        self.add(Meaning::FreeLink(link), FREE_LINK, 1)
    }

    fn add(&mut self, meaning: Meaning, kind: u32, arity: u32) -> Label {
        *self.known.entry(meaning).or_insert_with_key(|meaning| {
            let label = Label((self.entries.len() as u32) << 2 | kind);
            self.entries.push((label, arity, meaning.clone()));
            label
        })
    }

    /// The label at `index`, and how many ports its nodes have.
    pub fn at(&self, index: u32) -> (Label, u32) {
        let entry = &self.entries[index as usize];
        (entry.0, entry.1)
    }

    pub fn meaning(&self, label: Label) -> &Meaning {
        &self.entries[label.index() as usize].2
    }

    /// The name of the atom with this tag.
    pub fn name(&self, tag: Tag) -> Name {
        match (self.meaning(tag.label), tag.as_int()) {
            (Meaning::Atom(name, _), _) => name.clone(),
            (_, Some(n)) => Name::Int(n.into()),
            _ if tag.label == Label::END => Name::Hyperlink(Hyperlink {
                id: Ident::numbered("H".into(), tag.hyperlink()),
                attribute: self.attribute_of(tag).map(|tag| self.name(tag).into()),
            }),
            _ => Name::Float(Float::new(f64::from_bits(tag.value))),
        }
    }

    /// The free links of the program.
    pub fn free_links(&self) -> impl Iterator<Item = Link> {
        self.entries.iter().filter_map(|entry| match entry.2 {
            Meaning::FreeLink(link) => Some(link),
            _ => None,
        })
    }
}
