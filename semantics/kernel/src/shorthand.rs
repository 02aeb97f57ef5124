//! The shorthands for quantifiers (Tables 1 and 2). The oracle and the fast engine both read them
//! through this file, so no comparison of the two could find a fault in it.

use crate::name::Ident;
use crate::renaming::Renaming;
use crate::term::{Kind, Quantifier, Quantity, Term};

/// What may stand between the angle brackets of a cardinality quantifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shorthand {
    /// `<?>`
    Any,
    /// `<z,>`
    AtLeast(i64),
    /// `<z1,z2>`
    Between(i64, i64),
    /// `<z>`
    Exactly(i64),
    /// `<*>`
    All,
    /// `<+>`
    AllOfSome,
}

impl Shorthand {
    /// Table 1, and the bounds in Table 2.
    pub fn bounds(self) -> Quantity {
        match self {
            Shorthand::Any | Shorthand::All => Quantity::Cardinality(0, None),
            Shorthand::AtLeast(z) => Quantity::Cardinality(z, None),
            Shorthand::Between(z1, z2) => Quantity::Cardinality(z1, Some(z2)),
            Shorthand::Exactly(z) => Quantity::Cardinality(z, Some(z)),
            Shorthand::AllOfSome => Quantity::Cardinality(1, None),
        }
    }
}

/// Table 2: `l<*>T` is `l'<0,∞>T, l'<^>T'`, and `l<+>T` is `l'<1,∞>T, l'<^>T'`.
///
/// `primed` is `l'`, and `fresh` makes `T'` of `T`.
pub fn universal(primed: Ident, bounds: Quantity, t: &Term, fresh: &Renaming) -> [Term; 2] {
    let label = Some(primed);
    [(bounds, t.clone()), (Quantity::NonExistence, fresh.term(t))]
        .map(|(quantity, t)| Kind::Quantified(Quantifier { label, quantity }, t).into())
}
