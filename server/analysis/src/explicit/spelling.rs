//! Types as text that means the same at a cast's site.

use rustc_hash::FxHashSet;
use seam_core::{Global, Name, Node, Prim, Printer, Program, Rewrite, Term, grow};

use super::sites::Writer;
use super::{CastForm, Obstacle};
use crate::check::Cast;
use crate::context::Role;
use crate::globals::checked;
use crate::scope::Resolver;

/// In nodes. Only a type that keeps doubling gets so large.
const LARGEST_TYPE: u32 = 20_000;

/// How many private definitions are written out one inside the other.
const UNFOLDINGS: usize = 8;

/// Which parts of a program may print.
pub(super) struct Printing {
    definitions: FxHashSet<Global>,
    /// Whether a call of an unknown function may.
    functions: bool,
}

fn contains(term: &Term, is_wanted: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    term.walk(&mut |part| {
        found |= is_wanted(part);
        !found
    });
    found
}

impl Printing {
    pub(super) fn of(program: &Program) -> Printing {
        let mut users = rustc_hash::FxHashMap::<_, Vec<_>>::default();
        let mut printing = Printing { definitions: FxHashSet::default(), functions: false };
        let mut pending = Vec::new();
        for (global, definition) in &program.definitions {
            definition.body.walk(&mut |part| {
                match part.node() {
                    Node::Global(used) => users.entry(*used).or_default().push(*global),
                    _ if printing.is_source(part) => pending.push(*global),
                    _ => {}
                }
                true
            });
        }
        while let Some(global) = pending.pop() {
            if printing.definitions.insert(global) {
                pending.extend(users.remove(&global).unwrap_or_default());
            }
        }
        printing.functions = printing.definitions.iter().any(|global| {
            let mut found = false;
            program.definitions[global].body.walk(&mut |part| {
                let is_function = matches!(part.node(), Node::Lambda { .. });
                found |= is_function && contains(part, |inner| printing.is_source(inner));
                !is_function
            });
            found
        });
        printing
    }

    fn is_source(&self, term: &Term) -> bool {
        match term.node() {
            Node::Prim { prim: Prim::Builtin(builtin), .. } => builtin.writes_output(),
            Node::Global(global) => self.definitions.contains(global),
            _ => false,
        }
    }
}

impl Writer<'_, '_> {
    /// The type as an atom, or with no parentheses around it.
    pub(super) fn spell(
        &mut self,
        cast: &Cast,
        ty: &Term,
        is_atom: bool,
    ) -> Result<String, Obstacle> {
        let mut ty = self.types.in_source_terms(ty);
        if ty.size() > LARGEST_TYPE {
            return Err(Obstacle::TooLarge);
        }
        // Each such call needs a cast of its argument, to a type with the same call in it.
        let is_circular = |part: &Term| match part.node() {
            Node::Global(global) => {
                contains(&self.types.globals.type_of(*global), |it| it.same(part))
            }
            _ => false,
        };
        if contains(&ty, is_circular) {
            return Err(Obstacle::Circular);
        }
        if self.prints_again(cast, &ty) {
            return Err(Obstacle::Prints);
        }
        let is_written = |var: &seam_core::Var| {
            let role = self.types.vars.get(*var).map(|variable| variable.role);
            var.name != "_" && !matches!(role, None | Some(Role::Helper | Role::Renamed))
        };
        let variables = ty.free_vars();
        if !variables.iter().all(is_written) {
            return Err(Obstacle::Nameless);
        }
        for _ in 0..UNFOLDINGS {
            if let Some(qualified) = self.analysis.qualified(self.file, &ty, |_| false) {
                self.mentions.locals.extend(variables.iter().map(|var| var.name));
                return Ok(self.print(&qualified, is_atom));
            }
            if ty.size() <= LARGEST_TYPE {
                ty = ty.replace(&mut |part| self.within_reach(part));
            }
        }
        Err(Obstacle::Nameless)
    }

    fn print(&mut self, ty: &Term, is_atom: bool) -> String {
        ty.walk(&mut |part| {
            let name = match part.node() {
                Node::Global(global) | Node::Data { data: global, .. } => global.name.as_str(),
                Node::Construct { ctor, .. } => ctor.name.as_str(),
                Node::Base(base) => base.name(),
                Node::Prim { prim, .. } => prim.name(),
                _ => return true,
            };
            self.mentions.others.extend(name.split('.').next().map(Name::from));
            true
        });
        let text = Printer::new().limit(usize::MAX).print(&KeywordCasts(self.form).term(ty));
        let is_bare =
            text.contains(' ') && !matches!(ty.node(), Node::Product(..) | Node::Refine { .. });
        if is_atom && is_bare { format!("({text})") } else { text }
    }

    /// A run evaluates the repeated parts of a type in silence, but it would not do so for text.
    fn prints_again(&mut self, cast: &Cast, ty: &Term) -> bool {
        let mut repeated = Vec::new();
        ty.walk(&mut |part| {
            let Node::Again(inner) = part.node() else { return true };
            repeated.push(inner.clone());
            false
        });
        repeated.iter().any(|term| {
            let holds_function = |var| {
                let ty = self.types.vars.get(var).map(|variable| variable.ty.clone());
                ty.is_some_and(|ty| self.types.may_hold_function(&cast.context, &ty))
            };
            contains(term, |part| self.printing.is_source(part))
                || (self.printing.functions
                    && contains(term, |part| matches!(part.node(), Node::App { .. }))
                    && term.free_vars().into_iter().any(holds_function))
        })
    }

    /// For a name that the file cannot use, asks for an import or else gives its definition.
    fn within_reach(&mut self, part: &Term) -> Option<Term> {
        let (Node::Global(global) | Node::Data { data: global, .. }) = part.node() else {
            return None;
        };
        if self.analysis.qualified(self.file, &Term::global(*global), |_| false).is_some() {
            return None;
        }
        let item = self.db.item(global.id);
        if let Some(import) =
            self.import_of(item.home(self.db).file).filter(|_| !global.name.starts_with('_'))
        {
            self.imports.push(import);
            return None;
        }
        let definition = checked(self.db, item);
        definition.data.is_none().then(|| definition.term.clone())
    }

    fn import_of(&self, file: crate::FileId) -> Option<String> {
        let (path, root) =
            (self.analysis.file(file).path(), &self.analysis.file(self.file).project().root);
        let path = path.strip_prefix(root).unwrap_or(path).with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str()).collect::<Option<_>>()?;
        let is_taken =
            Resolver::new(self.db, self.item).name(Name::from(parts.last()?)).module.is_some();
        let is_prelude = self.db.prelude() == Some(self.analysis.file(file).module);
        (!is_taken && !is_prelude && path.is_relative())
            .then(|| format!("import {}\n", parts.join(".")))
    }
}

/// Makes the casts within a type print with a keyword, which gives the same cast again.
struct KeywordCasts(CastForm);

impl KeywordCasts {
    fn cast(&mut self, value: &Term, from: &Term, to: &Term) -> Term {
        let (keyword, ty) = match self.0 {
            CastForm::Annotations => ("cast", to),
            CastForm::Boxes if to.is_unknown() => ("box", from),
            CastForm::Boxes => ("unbox", to),
        };
        let keyword = Term::global(Global { id: u32::MAX, name: keyword.into() });
        Term::app(Term::app(keyword, self.term(ty)), self.term(value))
    }
}

impl Rewrite for KeywordCasts {
    fn term(&mut self, term: &Term) -> Term {
        grow(|| match term.node() {
            Node::Cast { value, from, to, .. } => self.cast(value, from, to),
            // The printer leaves out the variable's type, which may not be the value's own.
            Node::Let { binder, value, body }
                if binder.var.id != 0
                    && !matches!(binder.ty.node(), Node::Base(_) | Node::Unknown(_)) =>
            {
                let value = self.cast(value, &binder.ty, &binder.ty);
                Term::new(Node::Let { binder: binder.clone(), value, body: self.term(body) })
            }
            node => Term::new(node.rewrite(self)),
        })
    }
}
