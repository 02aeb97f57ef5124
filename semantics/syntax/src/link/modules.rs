//! Adds the rules of each module that a program may load.
//!
//! A library's rule is left out if its head needs a name such as `io.print` that nothing makes: it
//! could never fire. So a library can be used although other rules of it need callbacks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lmno_kernel::guard::{Constraint, Expression};
use lmno_kernel::name::{Name, Symbol};
use lmno_kernel::program::Program;
use lmno_kernel::role::Place;
use lmno_kernel::rule::Rule;
use lmno_kernel::term::{Kind, Term};
use rustc_hash::FxHashSet;

use super::rule_sets::RuleSets;
use super::{builtin, folders, slim};
use crate::lmntal::library::Member;
use crate::lmntal::{literal, place_of};
use crate::source::{Caution, Diagnostic, Diagnostics, Source};
use crate::tidy::{ProgramExt, arguments_of};

struct Linker<'a> {
    program: &'a mut Program,
    sets: &'a mut RuleSets,
    source: &'a Source,
    /// The qualified names that a state may hold.
    made: FxHashSet<Name>,
    /// The modules that may be loaded, each with the first atom that does so. `use(m)` counts as none.
    wanted: BTreeMap<Symbol, Option<Name>>,
    /// The rules of libraries that cannot fire yet.
    dormant: Vec<(Symbol, Source, Member)>,
}

/// Adds the modules to `program`. `shelf` says whether the built-in ones may be used, and where others are
/// looked for; without it, a module that `source` does not define is passed over.
pub fn add(
    program: &mut Program,
    sets: &mut RuleSets,
    source: &Source,
    shelf: Option<(bool, &[PathBuf])>,
) -> Result<Vec<Caution>, Diagnostics> {
    let (process, rules) = (program.process.clone(), program.rules.clone());
    let mut linker = Linker {
        program,
        sets,
        source,
        made: FxHashSet::default(),
        wanted: BTreeMap::new(),
        dormant: Vec::new(),
    };
    linker.note(&process, &rules);
    // The text of a later state has its modules already.
    let mut open: FxHashSet<Symbol> = rules.iter().filter_map(module_of).collect();
    let (mut cautions, mut shelved) = (Vec::new(), Vec::new());
    // The built-in ones come last, since they are written to fit the rest.
    let last = |module: &Symbol| slim::BUILT_IN.contains(&&**module);
    while let Some(module) = (linker.wanted.keys().copied())
        .filter(|m| !open.contains(m))
        .min_by_key(last)
    {
        open.insert(module);
        match (linker.sets.modules.get(&module).cloned(), shelf) {
            (Some(rules), _) => linker.export(module, &rules),
            (None, Some((builtin, folders))) => {
                shelved.push(module);
                cautions.extend(linker.open(module, builtin, folders)?)
            }
            (None, None) => {}
        }
        linker.wake()?;
    }
    cautions.extend(linker.unanswered(&shelved)?);
    // A membrane that has loaded a module holds rules, which a head can tell.
    for (module, _, member) in std::mem::take(&mut linker.dormant) {
        if !linker
            .program
            .rules
            .iter()
            .any(|rule| module_of(rule) == Some(module))
        {
            let absent = member
                .needs
                .into_iter()
                .filter(|name| !linker.made.contains(name));
            let head = Term::list(absent.map(|name| Term::atom(name, Vec::new())));
            linker.export(module, &[Rule::new(head, Term::null())]);
        }
    }
    Ok(cautions)
}

fn module_of(rule: &Rule) -> Option<Symbol> {
    match rule.role.place {
        Place::Module(module) => Some(module),
        _ => None,
    }
}

impl Linker<'_> {
    /// Notes what a process and some rules can make and load.
    fn note(&mut self, process: &Term, rules: &[Rule]) {
        let (process, rules) = (process.clone(), rules.to_vec());
        let rules = Program {
            process: process.clone(),
            rules,
        }
        .all_rules();
        for constraint in rules.iter().flat_map(|rule| &rule.guard) {
            if let Constraint::Assign(_, Expression::Constant(name)) = constraint {
                self.made.insert(name.clone());
            }
        }
        let bodies = rules.iter().map(|rule| (None, &rule.body));
        let mut pending: Vec<(Option<Symbol>, &Term)> = bodies.chain([(None, &process)]).collect();
        while let Some((membrane, contents)) = pending.pop() {
            for module in arguments_of("use", contents) {
                self.wanted.entry(module).or_default();
            }
            for item in contents.items() {
                let name = match item.kind() {
                    Kind::Atom(atom) => &atom.name,
                    Kind::Aggregate(name, _) => name,
                    Kind::Membrane(m) => {
                        pending.push((m.name, &m.contents));
                        continue;
                    }
                    Kind::Quantified(_, template) => {
                        pending.push((membrane, template));
                        continue;
                    }
                    _ => continue,
                };
                if let Name::Qualified(module, _) = *name {
                    self.made.insert(name.clone());
                    if membrane != Some(module) {
                        self.wanted
                            .entry(module)
                            .or_default()
                            .get_or_insert(name.clone());
                    }
                }
            }
        }
    }

    fn export(&mut self, module: Symbol, rules: &[Rule]) {
        for rule in rules {
            let copy = self
                .sets
                .origins
                .changed(rule, |own| own.role.place = Place::Module(module));
            self.program.rules.push(copy);
        }
    }

    /// Looks for a module outside the program's text.
    fn open(
        &mut self,
        module: Symbol,
        builtin: bool,
        folders: &[PathBuf],
    ) -> Result<Option<Caution>, Diagnostics> {
        let found = folders::find(module, folders)?;
        // SLIM's own files for these hand the work to callbacks.
        let is_unreadable =
            |(_, members): &(_, Vec<Member>)| members.iter().any(|own| own.read.is_err());
        if slim::BUILT_IN.contains(&&*module) && found.as_ref().map_or(builtin, is_unreadable) {
            let lacking = self
                .made
                .iter()
                .filter_map(|name| Some((name, slim::lack_of_atom(name)?)));
            if let Some((name, lack)) = lacking.min().filter(|_| module == "integer") {
                return Err(self.unsupported(name, lack));
            }
            let rules = builtin::module(module, &self.made, self.program, &mut self.sets.origins);
            self.export(module, &rules);
        } else if let Some((library, members)) = found {
            (self.dormant).extend(
                members
                    .into_iter()
                    .map(|member| (module, library.clone(), member)),
            );
        } else {
            return self.missing(module, folders).map(Some);
        }
        Ok(None)
    }

    /// Takes in the rules of libraries whose heads may match by now.
    fn wake(&mut self) -> Result<(), Diagnostics> {
        while let Some(at) = (self.dormant.iter())
            .position(|(.., own)| own.needs.iter().all(|name| self.made.contains(name)))
        {
            let (module, library, member) = self.dormant.remove(at);
            let read = member.read.map_err(|errors| {
                match member.needs.first().zip(slim::lack(module)) {
                    Some((name, lack)) => self.unsupported(name, lack),
                    None => errors,
                }
            })?;
            self.sets.origins.adopt(read.origins, &library);
            let rules = Program::split(&self.sets.resolved(&read.term, &library)?).rules;
            self.note(&Term::null(), &rules);
            self.export(module, &rules);
        }
        Ok(())
    }

    /// For atoms of SLIM's libraries that no head names, as those of its older versions: a refusal, or for a pure library a warning.
    fn unanswered(&self, shelved: &[Symbol]) -> Result<Vec<Caution>, Diagnostics> {
        let rules = self.program.all_rules();
        let mut idle = BTreeSet::from_iter(&self.made);
        for part in rules.iter().flat_map(|rule| rule.head.parts()) {
            if let Kind::Atom(atom) = part.kind() {
                idle.remove(&atom.name);
            }
        }
        let mut cautions = Vec::new();
        for name in idle {
            match *name {
                Name::Qualified(module, member) if member != "use" && shelved.contains(&module) => {
                    if let Some(lack) = slim::lack(module) {
                        return Err(self.unsupported(name, lack));
                    }
                    let warning =
                        Diagnostic::warning(format!("SLIM's library has no rule for `{name}`"));
                    cautions.extend(
                        slim::is_library(module)
                            .then(|| ("missing-module", self.at(name, warning))),
                    );
                }
                _ => {}
            }
        }
        Ok(cautions)
    }

    /// A message that underlines the first atom with this name, unless only a library has one.
    fn at(&self, name: &Name, message: Diagnostic) -> Diagnostic {
        match place_of(self.source, |own, _| own == name) {
            Some(span) => message.label(span, ""),
            None => message.note(format!("a library that the program uses has `{name}`")),
        }
    }

    fn unsupported(&self, name: &Name, lack: &str) -> Diagnostics {
        let error = Diagnostic::error(format!("{lack} are not supported, and `{name}` needs them"));
        Diagnostics::one(self.source, self.at(name, error))
    }

    /// The refusal of a module that is nowhere. `use(m)` may be meant as a plain atom, and gets a warning.
    fn missing(&self, module: Symbol, folders: &[PathBuf]) -> Result<Caution, Diagnostics> {
        let message = format!("the module `{module}` was not found");
        let notes = Vec::from_iter(
            folders::compiled(module, folders)
                .into_iter()
                .chain([slim::advice(module)]),
        );
        let Some(name) = &self.wanted[&module] else {
            let warning =
                Diagnostic::warning(format!("{message}, so `use({module})` loads nothing"));
            return Ok((
                "missing-module",
                self.at(&Name::Symbol(module), Diagnostic { notes, ..warning }),
            ));
        };
        if let Some(lack) = slim::lack(module) {
            return Err(self.unsupported(name, lack));
        }
        let error = Diagnostic {
            notes,
            ..Diagnostic::error(message)
        };
        Err(Diagnostics::one(
            self.source,
            self.at(name, error).note(literal::PERIOD),
        ))
    }
}
