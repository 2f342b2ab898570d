//! The names that could be written at a place.

use rustc_hash::FxHashSet;
use seam_core::{Base, CtorDecl, Name, Node, Term, Var};
use seam_logic::{Context, Fact, Reasoner, Role, empty_to_unknown};
use seam_syntax::ast::{self, AstNode, Binding};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use super::draft::Draft;
use super::occurrences::local_kind;
use super::{Kind, Symbol};
use crate::base::{Db, FileId, Module};
use crate::elaborate::Seen;
use crate::front::hir::{Expr, ExprId, NameId, PatternKind};
use crate::front::scope::{self, Meaning, Resolver};
use crate::snapshot::Analysis;

const MOST_ARGUMENTS: usize = 16;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    pub name: Name,
    /// Absent for a local.
    pub symbol: Option<Symbol>,
    pub kind: Kind,
    pub ty: Option<Term>,
    pub suitability: Suitability,
}

/// How well a name suits the expected type, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suitability {
    Fits,
    FitsOnceApplied,
    /// Nothing is expected, or it fits by a cast.
    MayFit,
    Misfit,
}

/// A choice that has not been typed yet, because there may be very many.
struct Candidate {
    name: Name,
    source: Source,
}

enum Source {
    Local(Var),
    /// A local function within its own body, with its type if that is known.
    Itself(Option<Term>),
    Symbol(Symbol),
    /// A field, with its type here.
    Typed(Symbol, Term),
}

impl Analysis {
    /// What could stand in place of the name that is being typed at `offset`.
    ///
    /// Of the names that `rank` accepts, only the `limit` that it ranks lowest are given.
    pub fn choices<R: Ord>(
        &self,
        file: FileId,
        offset: TextSize,
        rank: impl Fn(&str) -> Option<R>,
        limit: usize,
    ) -> Vec<Choice> {
        let found = self.with_draft(file, offset, true, |mut draft| {
            let (candidates, seen) = draft.candidates()?;
            // A file with no items borrows one of the prelude's.
            let is_borrowed = draft.item.home(draft.db).file != file;
            let visible =
                candidates.into_iter().filter(|it| !(is_borrowed && it.name.starts_with('_')));
            let best = best(visible, &rank, limit).into_iter();
            Some(best.map(|it| choice(draft.db, &mut draft.trace.reasoner, it, &seen)).collect())
        });
        found.unwrap_or_default()
    }

    /// As [`Self::choices`], for the list of an `import` of `file`.
    pub fn exports<R: Ord>(
        &self,
        file: FileId,
        rank: impl Fn(&str) -> Option<R>,
        limit: usize,
    ) -> Vec<Choice> {
        self.ask(file, |db| {
            let mut reasoner = self.reasoner(file);
            let nowhere = Seen::default();
            let best = best(members(db, self.file(file).module), &rank, limit).into_iter();
            best.map(|candidate| choice(db, &mut reasoner, candidate, &nowhere)).collect()
        })
    }
}

fn best<R: Ord>(
    candidates: impl IntoIterator<Item = Candidate>,
    rank: &impl Fn(&str) -> Option<R>,
    limit: usize,
) -> Vec<Candidate> {
    let ranked = candidates.into_iter().filter_map(|it| Some((rank(&it.name)?, it)));
    let mut ranked: Vec<_> = ranked.collect();
    let is_global = |it: &Candidate| !matches!(it.source, Source::Local(_) | Source::Itself(_));
    ranked.sort_by(|(a, x), (b, y)| (is_global(x), a, x.name).cmp(&(is_global(y), b, y.name)));
    ranked.into_iter().take(limit).map(|(_, candidate)| candidate).collect()
}

fn named(name: Name, meaning: Meaning) -> impl Iterator<Item = Candidate> {
    Symbol::all_of(name, meaning).map(move |it| Candidate { name, source: Source::Symbol(it) })
}

fn members(db: &dyn Db, module: Module) -> Vec<Candidate> {
    let offered = scope::defined(db, module);
    offered.names.keys().flat_map(|name| named(*name, offered.exported(*name))).collect()
}

fn is_ctor_or_module(candidate: &Candidate) -> bool {
    matches!(candidate.source, Source::Symbol(Symbol::Ctor { .. } | Symbol::Module(_)))
}

fn labels(decl: &CtorDecl, args: Option<&[Term]>) -> Vec<Candidate> {
    let Some(data) = decl.ctor.data() else { return Vec::new() };
    let fields = decl.fields.iter().enumerate().map(|(index, field)| {
        let label = field.var.name;
        let ty = args.map_or_else(|| field.ty.clone(), |args| decl.field_type(index, args, &[]));
        Candidate { name: label, source: Source::Typed(Symbol::Field { data, label }, ty) }
    });
    fields.collect()
}

impl Draft<'_> {
    /// The names, and what the checker saw at their place.
    fn candidates(&mut self) -> Option<(Vec<Candidate>, Seen)> {
        let lowered = self.trace.lowered;
        let at = self.token.text_range();
        if self.token.kind() != SyntaxKind::Ident {
            return None;
        }
        let ends_here = |id: ExprId| lowered.range(id).end() == at.end();
        for pattern in lowered.patterns() {
            let seen = self.trace.at(pattern.at);
            let seen = Seen { expected: seen.ty.clone(), ..seen.clone() };
            match &pattern.kind {
                PatternKind::Positional { ctor, .. }
                | PatternKind::Labelled { ctor: Some(ctor), .. }
                    if ends_here(*ctor) =>
                {
                    let Expr::Name(name) = lowered[*ctor] else { return None };
                    return Some((self.ctors(lowered[name].module, pattern.at), seen));
                }
                PatternKind::Labelled { fields, .. } if fields.iter().any(|it| it.range == at) => {
                    let mut found = labels(seen.ctor.as_deref()?, None);
                    found.retain(|it| fields.iter().all(|field| field.label != it.name));
                    return Some((found, Seen::default()));
                }
                _ => {}
            }
        }
        lowered
            .numbered_exprs()
            .find_map(|(id, expr)| {
                let found = match expr {
                    Expr::Name(name) if ends_here(id) => self.in_scope(id, Some(*name)),
                    Expr::Local(_) if ends_here(id) => self.in_scope(id, None),
                    Expr::Field { value, label_range, .. } if *label_range == at => {
                        self.after_dot(*value)
                    }
                    Expr::Record { ctor, fields } if fields.iter().any(|it| it.range == at) => {
                        let mut found = self.labels_of(id, *ctor)?;
                        found.retain(|it| fields.iter().all(|field| field.label != it.name));
                        return Some((found, Seen::default()));
                    }
                    _ => return None,
                };
                Some((found, self.trace.at(id).clone()))
            })
            .or_else(|| self.skipped(at))
    }

    /// Past a syntax error the parser skips tokens. The names from before the error still serve.
    fn skipped(&self, at: TextRange) -> Option<(Vec<Candidate>, Seen)> {
        self.token.parent().filter(|parent| parent.kind() == SyntaxKind::Skipped)?;
        let lowered = self.trace.lowered;
        let before = lowered.numbered_exprs().map(|(id, _)| id).filter(|id| {
            self.trace.at(*id).ty.is_some() && lowered.range(*id).start() <= at.start()
        });
        let last = before.max_by_key(|id| lowered.range(*id).start());
        let found = last.map_or_else(|| self.globals(), |last| self.in_scope(last, None));
        Some((found, Seen::default()))
    }

    fn globals(&self) -> Vec<Candidate> {
        let resolver = Resolver::new(self.db, self.item);
        let mut found = Vec::new();
        // In Sage an item is not in its own scope, unless it is recursive.
        let own = self.trace.lowered.own_name;
        let own = own.map(|id| (self.trace.lowered[id].name, self.trace.meanings[id.0 as usize]));
        for name in resolver.all().chain(own.map(|(name, _)| name)).collect::<FxHashSet<_>>() {
            let meaning =
                own.filter(|it| it.0 == name).map_or_else(|| resolver.name(name), |it| it.1);
            found.extend(named(name, meaning));
            let module = meaning.module.map(|module| Symbol::Module(module.file(self.db)));
            found.extend(module.map(|module| Candidate { name, source: Source::Symbol(module) }));
        }
        found
    }

    fn members(&self, module: Name) -> Vec<Candidate> {
        let module = Resolver::new(self.db, self.item).name(module).module;
        module.map(|module| members(self.db, module)).unwrap_or_default()
    }

    fn in_scope(&self, expr: ExprId, name: Option<NameId>) -> Vec<Candidate> {
        if let Some(module) = name.and_then(|name| self.trace.lowered[name].module) {
            return self.members(module);
        }
        let bound = self.context_of(expr).facts().flat_map(|fact| match fact {
            Fact::Parameter(var) | Fact::Defined(var) => vec![*var],
            Fact::Matched(_, pattern) => pattern.binders().iter().map(|it| it.var).collect(),
            _ => Vec::new(),
        });
        let mut taken = FxHashSet::from_iter([Name::from("_")]);
        let is_written = |var: &Var| self.trace.reasoner.vars[*var].role != Role::Helper;
        let locals = bound.filter(|var| is_written(var) && taken.insert(var.name));
        let mut found: Vec<_> =
            locals.map(|var| Candidate { name: var.name, source: Source::Local(var) }).collect();
        found.extend(self.enclosing_recursions().filter(|it| taken.insert(it.name)));
        found.extend(self.globals().into_iter().filter(|it| !taken.contains(&it.name)));
        found
    }

    /// The `let rec`s around the token. Until one uses itself, it is checked as a plain `let`.
    fn enclosing_recursions(&self) -> impl Iterator<Item = Candidate> {
        let binders = self.token.parent_ancestors().filter_map(|node| {
            let step = ast::LetStep::cast(node.clone()).filter(|step| step.is_rec());
            step.and_then(|step| step.name()).or_else(|| ast::RecExpr::cast(node)?.name())
        });
        let names: FxHashSet<_> = binders.map(|name| name.range()).collect();
        let locals = self.trace.lowered.locals.iter().zip(&self.trace.locals);
        locals.filter(move |(local, _)| names.contains(&local.range)).map(|(local, typed)| {
            let ty = typed.as_ref().map(|(_, ty)| ty.clone());
            Candidate { name: local.name, source: Source::Itself(ty) }
        })
    }

    /// The checker does not visit every part, so this may be that of an expression around it.
    fn context_of(&self, expr: ExprId) -> &Context {
        let lowered = self.trace.lowered;
        let mut around = lowered.numbered_exprs().skip(expr.0 as usize).map(|(id, _)| id);
        let visited = around.find(|id| {
            lowered.range(*id).contains_range(lowered.range(expr))
                && self.trace.at(*id).ty.is_some()
        });
        &self.trace.at(visited.unwrap_or(expr)).context
    }

    /// A pattern can name the constructors of its own type even if they are not imported.
    fn ctors(&mut self, module: Option<Name>, pattern: ExprId) -> Vec<Candidate> {
        let mut found = module.map_or_else(|| self.globals(), |module| self.members(module));
        found.retain(is_ctor_or_module);
        if module.is_some() {
            return found;
        }
        for decl in self.data_of(pattern).unwrap_or_default().0 {
            let name = decl.ctor.name;
            found.retain(|it| it.name != name);
            found.extend(
                Symbol::of_ctor(&decl).map(|it| Candidate { name, source: Source::Symbol(it) }),
            );
        }
        found
    }

    /// The constructors and the arguments of an expression's type.
    fn data_of(&mut self, expr: ExprId) -> Option<(Vec<std::sync::Arc<CtorDecl>>, Vec<Term>)> {
        let base = self.trace.base_of(expr)?;
        let Node::Data { data, args } = base.node() else { return None };
        Some((self.trace.reasoner.items.ctors(*data)?, args.clone()))
    }

    fn after_dot(&mut self, value: ExprId) -> Vec<Candidate> {
        let lowered = self.trace.lowered;
        let mut found = match lowered[value] {
            Expr::Name(name) => self.members(lowered[name].name),
            _ => Vec::new(),
        };
        let mut taken = FxHashSet::default();
        if let Some((ctors, args)) = self.data_of(value) {
            let fields = ctors.iter().flat_map(|decl| labels(decl, Some(&args)));
            found.extend(fields.filter(|field| taken.insert(field.name)));
        } else if found.is_empty() && self.trace.base_of(value).is_some_and(|it| it.has_unknown()) {
            // Any label may be there, so those that the item mentions are the best guess.
            let mentioned = lowered.numbered_exprs().flat_map(|(id, expr)| match expr {
                Expr::Record { fields, .. } => {
                    fields.iter().map(|it| (it.label, it.range)).collect()
                }
                Expr::Field { label, label_range, .. } if !self.trace.is_path[id.0 as usize] => {
                    vec![(*label, *label_range)]
                }
                _ => Vec::new(),
            });
            let others = mentioned.filter(|(_, range)| *range != self.token.text_range());
            let labels =
                others.map(|(label, _)| label).filter(|it| !it.is_empty() && taken.insert(*it));
            let guess = |name| Source::Typed(Symbol::Label(name), Term::dynamic());
            found.extend(labels.map(|name| Candidate { name, source: guess(name) }));
        }
        found
    }

    /// The labels that can stand in the braces of `record`.
    fn labels_of(&mut self, record: ExprId, ctor: Option<ExprId>) -> Option<Vec<Candidate>> {
        let lowered = self.trace.lowered;
        let reasoner = &mut self.trace.reasoner;
        let Some(ctor) = ctor else {
            let Seen { expected, context, .. } = &self.trace.seen[record.0 as usize];
            let base = reasoner.unrefine(context, expected.as_ref()?);
            let Node::Data { data, args } = base.node() else { return None };
            let [only] = &reasoner.items.ctors(*data)?[..] else { return None };
            return Some(labels(only, Some(args)));
        };
        let Expr::Name(name) = lowered[ctor] else { return None };
        let data = reasoner.items.data(self.trace.meanings[name.0 as usize].ctor?)?;
        Some(labels(data.ctor(lowered[name].name)?, None))
    }
}

fn choice(
    db: &dyn Db,
    reasoner: &mut Reasoner,
    Candidate { name, source }: Candidate,
    place: &Seen,
) -> Choice {
    let (symbol, kind, ty) = match source {
        Source::Local(var) => {
            let role = reasoner.vars[var].role;
            let ty = reasoner.vars[var].ty.clone();
            let by_type = Kind::of_value(Some(&ty), Kind::Variable);
            (None, local_kind(role, by_type), Some(ty))
        }
        Source::Itself(ty) => (None, Kind::Function, ty),
        Source::Symbol(symbol) => {
            let ty = symbol.ty(db, reasoner);
            (Some(symbol), symbol.kind(ty.as_ref()), ty)
        }
        Source::Typed(symbol, ty) => (Some(symbol), Kind::Field, Some(ty)),
    };
    let ty = ty.filter(|ty| !ty.has_error()).map(|ty| empty_to_unknown(&ty));
    // A field's type may mention earlier fields, which are no variables of this item.
    let is_here = |ty: &&Term| ty.free_vars().iter().all(|var| reasoner.vars.get(*var).is_some());
    let suitability = match (ty.as_ref().filter(is_here), &place.expected) {
        (Some(ty), Some(expected)) => suitability(reasoner, &place.context, ty, expected),
        _ => Suitability::MayFit,
    };
    Choice { name, symbol, kind, ty, suitability }
}

fn suitability(
    reasoner: &mut Reasoner,
    context: &Context,
    ty: &Term,
    expected: &Term,
) -> Suitability {
    let says_nothing = |base: &Term| {
        matches!(base.node(), Node::Unknown(_) | Node::Error | Node::Base(Base::EMPTY))
    };
    if says_nothing(&reasoner.unrefine(context, expected)) {
        return Suitability::MayFit;
    }
    let mut context = context.clone();
    let mut ty = ty.clone();
    let mut grade = Suitability::Fits;
    // A type may mention itself under an arrow, and so take any number of arguments.
    for _ in 0..MOST_ARGUMENTS {
        let base = reasoner.unrefine(&context, &ty);
        if says_nothing(&base) {
            return Suitability::MayFit;
        }
        if let Node::Arrow { param, implicit: true, result } = base.node() {
            let any = if reasoner.is_kind(&param.ty) {
                Term::base(Base::EMPTY)
            } else {
                Term::var(reasoner.assume(&mut context, param))
            };
            ty = result.instantiate(param.var, &any);
            continue;
        }
        match (reasoner.consistency(&context, &ty, expected), base.node()) {
            (Some(consistency), _) if consistency.blames.is_empty() => return grade,
            (Some(_), _) => return Suitability::MayFit,
            (None, Node::Arrow { param, result, .. }) => {
                ty =
                    result.instantiate(param.var, &Term::var(reasoner.assume(&mut context, param)));
                grade = Suitability::FitsOnceApplied;
            }
            (None, _) => break,
        }
    }
    Suitability::Misfit
}
