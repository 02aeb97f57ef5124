//! One state of a program, for a search of one's own.

use std::fmt;
use std::hash::{Hash, Hasher};

use lmno_space::Error;
use lmno_space::interface::system::{Key, Wanted};

use crate::program::Program;
use crate::source::Source;
use crate::terms::Term;

/// A state that a program can reach. Two states of one program are equal exactly when they are congruent.
///
/// ```
/// let program = lmno::Program::parse("a, a. a :- b. a :- c.", &Default::default())?;
/// let next = program.initial()?.successors()?;
/// assert_eq!(next[0].term().to_string(), "a, b");
/// assert!(next[0].successors()?.iter().any(|state| next[1].successors().unwrap().contains(state)));
/// # Ok::<(), lmno::Error>(())
/// ```
#[derive(Clone)]
pub struct State<'a> {
    program: &'a Program,
    key: Key,
}

impl Program {
    /// The state that the program starts in.
    pub fn initial(&self) -> Result<State<'_>, Error> {
        let key = self.0.system().initial(&self.0.options().budget())?;
        Ok(State { program: self, key })
    }
}

impl<'a> State<'a> {
    /// Its process, with the rules left out.
    pub fn term(&self) -> Term {
        Term(self.program.0.system().phrase(&self.key))
    }

    /// Every successor, once the checker has accepted the step to each. If a limit hides some, the answer is [`Error::Undecided`].
    pub fn successors(&self) -> Result<Vec<State<'a>>, Error> {
        let (program, options) = (self.program, self.program.0.options());
        let found = program.0.system().successors(
            &self.key,
            Wanted::all(options, true),
            &options.budget(),
        )?;
        let states = found.keys.into_iter().map(|key| State { program, key });
        found
            .limit
            .map_or(Ok(states.collect()), |limit| Err(limit.into()))
    }

    /// The program that starts in this state, of which any question can be asked.
    pub fn to_program(&self) -> Result<Program, Error> {
        let program = &self.program.0;
        let source = Source::new(program.source().name(), &program.system().text(&self.key));
        let options = program
            .options()
            .with(|options| options.calculus = Some(program.calculus()));
        Program::load(source, &options)
    }
}

impl PartialEq for State<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.program, other.program) && self.key == other.key
    }
}

impl Eq for State<'_> {}

impl Hash for State<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.key.hash(hasher);
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term().fmt(f)
    }
}
