//! Types as text that means the same at a cast's site.

use rustc_hash::FxHashSet;
use seam_core::{Global, Name, Node, Printer, Term, Var};
use seam_logic::{Context, Role};

use super::Obstacle;
use super::names::labels_in_scope;
use super::pinning::pin;
use super::printing::Printing;
use super::sites::Writer;
use crate::base::{FileId, Outline};
use crate::elaborate::{Cast, Checked};
use crate::front::hir::ExprId;
use crate::front::lower;
use crate::front::scope::{Resolver, defined};
use crate::queries::checked;
use crate::tools::qualify::global_names;
use crate::tools::search::{for_each_ctor, globals};

/// In nodes. Only a type that keeps doubling gets so large.
const LARGEST_TYPE: u32 = 20_000;

/// How many private definitions are written out one inside the other.
const UNFOLDINGS: usize = 8;

impl Writer<'_, '_> {
    /// The type as an atom, or with no parentheses around it. Where other edits have to come
    /// first, it asks for them.
    pub(super) fn spell(
        &mut self,
        cast: &Cast,
        ty: &Term,
        is_atom: bool,
    ) -> Result<String, Obstacle> {
        self.spell_at(ExprId(cast.site.node), &cast.context, ty, is_atom)
    }

    pub(super) fn spell_at(
        &mut self,
        site: ExprId,
        context: &Context,
        ty: &Term,
        is_atom: bool,
    ) -> Result<String, Obstacle> {
        let mut ty = self.reasoner.in_source_terms(ty);
        if self.is_circular(&ty) || self.builds_itself(&ty) {
            return Err(Obstacle::Circular);
        }
        if let Some(printing_part) = self.prints_again(context, &ty) {
            self.ask_to_hoist(&printing_part, site);
            return Err(Obstacle::Prints);
        }
        if self.style.is_thorough && self.waits_for_hoisting(site, &ty) {
            return Err(Obstacle::Unstable);
        }
        if ty.size() > LARGEST_TYPE {
            ty = self.with_shared_parts_named(&ty)?;
        }
        let variables = ty.free_vars();
        if !self.have_names(site, &variables) {
            return Err(Obstacle::Nameless);
        }
        let labels = labels_in_scope(self.lowered, site);
        for _ in 0..UNFOLDINGS {
            if ty.size() > LARGEST_TYPE {
                return Err(Obstacle::TooLarge);
            }
            let pinned = self.pinned(&ty);
            if pinned.size() > LARGEST_TYPE {
                return Err(Obstacle::TooLarge);
            }
            if let Some(qualified) = self.qualified(&pinned, &labels) {
                self.mentions.locals.extend(variables.iter().map(|var| var.name));
                self.mentions.others.extend(global_names(&qualified));
                return Ok(self.print(&qualified, is_atom));
            }
            ty = pinned.replace(&mut |part| self.make_nameable(part, &labels));
            if ty == pinned {
                break;
            }
        }
        Err(Obstacle::Nameless)
    }

    /// Locals are renamed where they hide something, but the labels of fields cannot be.
    fn qualified(&self, term: &Term, labels: &[Name]) -> Option<Term> {
        self.analysis.qualified(self.file, term, |name| labels.contains(&name))
    }

    fn print(&mut self, ty: &Term, is_atom: bool) -> String {
        let text = Printer::new().limit(usize::MAX).print(&self.with_written_casts(ty));
        let is_bare =
            text.contains(' ') && !matches!(ty.node(), Node::Product(..) | Node::Refine { .. });
        if is_atom && is_bare { format!("({text})") } else { text }
    }

    /// Whether the source has a name for each variable. It asks for those that can be given one.
    fn have_names(&mut self, site: ExprId, variables: &[Var]) -> bool {
        let mut all_have = true;
        for &var in variables {
            match self.reasoner.vars.role(var) {
                None | Some(Role::Renamed) => {}
                Some(Role::Helper) => self.nameless_fields.push((var.name, site)),
                Some(_) if var.name == "_" => {
                    let local = self.binders.iter().position(|binder| *binder == Some(var));
                    self.mentions.wildcards.extend(local);
                }
                Some(_) => continue,
            }
            all_have = false;
        }
        all_have
    }

    /// Whether it calls a function whose parameters' types call that function, perhaps through
    /// other signatures. Each such call needs a cast, to a type with the same call in it.
    fn is_circular(&self, ty: &Term) -> bool {
        let in_parameters = |global: Global| {
            let mut found = Vec::new();
            let mut rest = &self.reasoner.items.type_of(global);
            while let Node::Arrow { param, result, .. } = rest.node() {
                found.extend(globals(&param.ty));
                rest = result;
            }
            found
        };
        globals(ty).into_iter().any(|start| {
            let mut seen = FxHashSet::default();
            let mut pending = in_parameters(start);
            while let Some(global) = pending.pop() {
                if seen.insert(global) {
                    pending.extend(in_parameters(global));
                }
            }
            seen.contains(&start)
        })
    }

    /// The same for a constructor that stands in the type of its own field.
    fn builds_itself(&self, ty: &Term) -> bool {
        ty.contains(|part| {
            let Node::Construct { ctor, .. } = part.node() else { return false };
            let is_own =
                |it: &Term| matches!(it.node(), Node::Construct { ctor: own, .. } if own == ctor);
            let decl = self.reasoner.items.ctor(ctor);
            decl.is_some_and(|decl| decl.fields.iter().any(|field| field.ty.contains(is_own)))
        })
    }

    /// Whether the type mentions a function whose own type mentions that function. Such a type is
    /// cut off at some depth, so its text checks as another term than it was printed from.
    pub(super) fn is_cut_off(&self, ty: &Term) -> bool {
        let mentions_itself =
            |global: Global| globals(&self.reasoner.items.type_of(global)).contains(&global);
        globals(ty).into_iter().any(mentions_itself)
    }

    /// A run evaluates the repeated parts of a type in silence, but it would not do so for text.
    fn prints_again(&mut self, context: &Context, ty: &Term) -> Option<Term> {
        let mut repeated = Vec::new();
        ty.walk(&mut |part| {
            let Node::Again(inner) = part.node() else { return true };
            repeated.push(inner.clone());
            false
        });
        repeated.into_iter().find(|term| {
            let program = || self.analysis.program(self.file);
            let printing = self.printing.get_or_init(|| Printing::of(&program()));
            let holds_function = |var| {
                let ty = self.reasoner.vars.get(var).map(|variable| variable.ty.clone());
                ty.is_some_and(|ty| self.reasoner.may_hold_function(context, &ty))
            };
            term.contains(|part| printing.is_source(part))
                || (printing.functions
                    && term.contains(|part| matches!(part.node(), Node::App { .. }))
                    && term.free_vars().into_iter().any(holds_function))
        })
    }

    /// For a name that the file cannot use, asks for an import or else gives its definition.
    fn make_nameable(&mut self, part: &Term, labels: &[Name]) -> Option<Term> {
        match part.node() {
            Node::Global(global) | Node::Data { data: global, .. } => {
                let is_nameless = self.qualified(&Term::global(*global), labels).is_none()
                    && !self.ask_to_import(*global);
                if is_nameless && matches!(part.node(), Node::Global(_)) {
                    return self.definition(*global);
                }
            }
            Node::Refine { .. } => return self.public_name(part),
            _ => self.ask_to_import_for(part, labels),
        }
        None
    }

    /// Asks for the modules of the primitive or the constructors in the node itself.
    fn ask_to_import_for(&mut self, part: &Term, labels: &[Name]) {
        if let Node::Prim { prim, .. } = part.node()
            && prim.name().starts_with(char::is_alphabetic)
            && let Some(wrapper) = self.analysis.wrapper(self.file, *prim)
        {
            self.make_nameable(&Term::global(wrapper), labels);
        }
        for_each_ctor(part, |ctor| {
            if let Some(item) = ctor.item()
                && !ctor.is_list()
                && Resolver::new(self.db, self.item).name(ctor.name).ctor != Some(item)
            {
                self.ask_to_import(item);
            }
        });
    }

    fn definition(&self, global: Global) -> Option<Term> {
        let definition = checked(self.db, self.db.item(global.id));
        if definition.data.is_some() {
            return None;
        }
        let Checked { term, ty, .. } = definition;
        // Without its type, `(A, B)` would be read as a pair, and a data type as its constructor.
        let is_ambiguous =
            |part: &Term| part.has_components() || matches!(part.node(), Node::Data { .. });
        Some(if term.contains(is_ambiguous) { pin(term, ty) } else { term.clone() })
    }

    /// A definition of just this type, in the module of a private name that it mentions.
    fn public_name(&self, ty: &Term) -> Option<Term> {
        let private = globals(ty).into_iter().find(|global| global.name.starts_with('_'))?;
        let home = self.db.item(private.id).home(self.db);
        if home.file == self.file {
            return None;
        }
        let alias = home.module.items(self.db).iter().find(|item| {
            matches!(item.outline(self.db), Outline::Definition(name) if !name.starts_with('_'))
                && checked(self.db, **item).term.same(ty)
        })?;
        Some(Term::global(alias.global(self.db)))
    }

    /// False if no import would give `global` a name.
    fn ask_to_import(&mut self, global: Global) -> bool {
        let home = self.db.item(global.id).home(self.db).file;
        if global.name.starts_with('_') || home == self.file {
            return false;
        }
        let Some(import) = self.import_of(home) else { return false };
        self.imports.push(import);
        true
    }

    fn import_of(&self, file: FileId) -> Option<String> {
        let source = self.analysis.file(self.file);
        let path = self.analysis.file(file).path();
        let path = path.strip_prefix(&source.project().root).unwrap_or(path).with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str()).collect::<Option<_>>()?;
        let name = Name::from(parts.last()?);
        if !path.is_relative() || Resolver::new(self.db, self.item).name(name).module.is_some() {
            return None;
        }
        // `name.label`, which reads a field now, would then mean a member of the module.
        let members = defined(self.db, self.analysis.file(file).module);
        let mut paths = source.items.iter().flat_map(|item| &lower(self.db, *item).names);
        if paths.any(|path| path.module == Some(name) && members.exported(path.name).is_bound()) {
            return None;
        }
        Some(format!("import {}\n", parts.join(".")))
    }
}
