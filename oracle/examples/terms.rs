//! Builds a ring of atoms, has a rule shorten it, and walks the result.

use lmno::{Error, Kind, Options, Program, Term};

fn main() -> Result<(), Error> {
    let options = Options::default();
    let link = |index: usize| format!("L{}", index % 4);
    let ring = (0..4).map(|index| Term::atom("node", [&*link(index), &*link(index + 1)]));
    let ring = Term::list(ring.collect::<Result<Vec<_>, _>>()?)?;
    let rule = Term::parse("node(X,Y), node(Y,Z) :- node(X,Z)", &options)?;

    let program = Program::load(&Term::list([ring, rule])?, &options)?;
    let next = program.initial()?.successors()?;
    // The four matches give congruent rings.
    assert_eq!(next.len(), 1);

    let items = next[0].term().items();
    for item in &items {
        if let Kind::Atom { name, links, .. } = item.kind() {
            println!("{name:?} has the links {}", links.join(" and "));
        }
    }
    assert_eq!(items.len(), 3);
    Ok(())
}
