//! Turns a type into points. Its known parts become fixed, and values pass through each `?`.

use seam_core::{Base, CtorDecl, Global, Node, Site, Term, Var, grow};
use seam_logic::{Context, Role, is_whnf};

use super::Tracer;
use super::graph::{Form, Point};

/// A type may mention itself, so only this many of its parts are followed.
const MAX_PARTS: u32 = 200;

/// The translation of one type into points: its settings, and what it has met on the way.
#[derive(Default)]
pub(super) struct Translation {
    /// What the type variables stand for.
    pub(super) vars: Vec<(Var, Point)>,
    /// The type belongs to code that is not traced, so nothing is known behind a `?`.
    pub(super) is_opaque: bool,
    pub(super) cast: Option<Site>,
    /// The point of each `?`, in order.
    holes: Vec<Point>,
    holes_used: usize,
    parts: u32,
    /// How many parts say more than their form does.
    pub(super) refinements: u32,
}

impl Translation {
    pub(super) fn opaque() -> Translation {
        Translation { is_opaque: true, ..Translation::default() }
    }

    pub(super) fn of_cast(site: Site) -> Translation {
        Translation { cast: Some(site), ..Translation::default() }
    }

    /// Lets the same type be turned again, with the same point for each `?`.
    pub(super) fn rewind(&mut self) {
        self.holes_used = 0;
        self.parts = 0;
    }
}

/// A type that its form does not spell out: an alias, a refinement, or data with values in it.
pub(super) struct Written {
    pub(super) ty: Term,
    pub(super) is_refined: bool,
    /// The item whose variables it may mention.
    pub(super) item: u32,
}

#[derive(Clone)]
pub(super) struct DataShape {
    /// For each parameter, whether it is a type.
    pub(super) is_type: Vec<bool>,
    is_covariant: bool,
}

impl Tracer<'_> {
    pub(super) fn points_of(&mut self, ty: &Term, translation: &mut Translation) -> Point {
        translation.parts += 1;
        if translation.parts > MAX_PARTS {
            translation.refinements += 1;
            return Point::UNKNOWN;
        }
        let refinements = translation.refinements;
        let holes = translation.holes_used;
        let head = self.whnf(ty);
        let point = grow(|| self.points_of_head(&head, translation));
        let says_more = match ty.node() {
            Node::Data { data, .. } => self.data_shape(*data).is_type.contains(&false),
            Node::Refine { .. } => true,
            _ => !is_whnf(ty),
        };
        let is_own =
            self.graph[point].is_fixed && !translation.vars.iter().any(|it| ty.mentions(it.0));
        if says_more && is_own && holes == translation.holes_used && !ty.has_unknown() {
            let is_refined = translation.refinements > refinements;
            self.written.insert(point, Written { ty: ty.clone(), is_refined, item: self.item });
        }
        point
    }

    fn points_of_head(&mut self, head: &Term, translation: &mut Translation) -> Point {
        let is_it = |(var, _): &&(Var, Point)| matches!(head.node(), Node::Var(it) if it == var);
        if let Some((_, point)) = translation.vars.iter().find(is_it) {
            return *point;
        }
        let (form, parts) = match head.node() {
            Node::Unknown(_) | Node::Base(Base::EMPTY) | Node::Error => {
                return self.hole(translation);
            }
            Node::Base(Base::AnyData | Base::AnyOpen) => {
                let hole = self.hole(translation);
                let check = self.graph.used_as(hole, Form::AnyData, &[]);
                self.graph[check].cast = translation.cast;
                return hole;
            }
            Node::Base(base) => (Form::Base(*base), Vec::new()),
            Node::Refine { binder, .. } => {
                translation.refinements += 1;
                return self.points_of(&binder.ty, translation);
            }
            Node::Arrow { param, implicit: false, result } => {
                let argument = self.points_of(&param.ty, translation);
                (Form::Function, vec![argument, self.points_of(result, translation)])
            }
            Node::Product(a, b) => {
                (Form::Pair, vec![self.points_of(a, translation), self.points_of(b, translation)])
            }
            Node::Data { data, args } => {
                let is_type = self.data_shape(*data).is_type;
                translation.refinements += u32::from(is_type.contains(&false));
                let types = args.iter().zip(is_type).filter(|(_, is_type)| *is_type);
                let parts = types.map(|(arg, _)| self.points_of(arg, translation)).collect();
                (self.form_of(*data), parts)
            }
            Node::Var(var) if self.generics.contains(var) => {
                (Form::Generic(self.item, *var), Vec::new())
            }
            _ => {
                translation.refinements += 1;
                // Values of the variables' types may hide in it.
                for (_, point) in translation.vars.iter().filter(|it| head.mentions(it.0)) {
                    self.escape(*point);
                }
                return Point::UNKNOWN;
            }
        };
        let point = self.graph.fixed(form, &parts);
        self.graph[point].cast = translation.cast;
        point
    }

    fn hole(&mut self, translation: &mut Translation) -> Point {
        if translation.holes_used == translation.holes.len() {
            translation.holes.push(if translation.is_opaque {
                Point::UNKNOWN
            } else {
                self.graph.free()
            });
        }
        translation.holes_used += 1;
        translation.holes[translation.holes_used - 1]
    }

    /// Gives up on knowing what goes into or comes out of `point`.
    pub(super) fn escape(&mut self, point: Point) {
        self.graph.flow(point, Point::UNKNOWN);
        self.graph.flow(Point::UNKNOWN, point);
    }

    /// The type's outermost form. Its variables may belong to any item, so they are renamed.
    fn whnf(&mut self, ty: &Term) -> Term {
        if is_whnf(ty) || matches!(ty.node(), Node::Var(_)) {
            return ty.clone();
        }
        let mut there = Vec::new();
        let mut back = Vec::new();
        for var in ty.free_vars() {
            let fresh = self.reasoner.vars.add(var.name, Term::dynamic(), Role::Parameter);
            there.push((var, Term::var(fresh)));
            back.push((fresh, Term::var(var)));
        }
        self.reasoner.whnf(&Context::default(), &ty.substitute(&there)).substitute(&back)
    }

    pub(super) fn form_of(&mut self, data: Global) -> Form {
        Form::Data { data, is_covariant: self.data_shape(data).is_covariant }
    }

    /// A value of `data` of whose type arguments nothing is known yet.
    pub(super) fn instance(&mut self, data: Global) -> Point {
        let types = self.data_shape(data).is_type.into_iter().filter(|is_type| *is_type);
        let parts: Vec<_> = types.map(|_| self.graph.never_guessed()).collect();
        let form = self.form_of(data);
        self.graph.fixed(form, &parts)
    }

    /// The points of a field of the data at `whole`.
    pub(super) fn field_of(&mut self, whole: Point, decl: &CtorDecl, index: usize) -> Point {
        let is_type = decl.ctor.data().map(|data| self.data_shape(data).is_type);
        let params = decl.params.iter().zip(is_type.unwrap_or_default());
        let params = params.filter(|(_, is_type)| *is_type).map(|(param, _)| param.var);
        let vars = params.zip(self.graph[whole].parts.iter().copied()).collect();
        self.points_of(&decl.fields[index].ty, &mut Translation { vars, ..Translation::opaque() })
    }

    fn data_shape(&mut self, data: Global) -> DataShape {
        if let Some(known) = self.shapes.get(&data) {
            return known.clone();
        }
        let mut shape =
            DataShape { is_type: self.reasoner.type_positions(data), is_covariant: true };
        // A recursive field is covariant if the others are.
        self.shapes.insert(data, shape.clone());
        for decl in self.reasoner.items.ctors(data).unwrap_or_default() {
            let params = decl.params.iter().zip(&shape.is_type).filter(|(_, is_type)| **is_type);
            let vars: Vec<_> = params.map(|(param, _)| param.var).collect();
            shape.is_covariant &= decl.fields.iter().all(|field| self.only_holds(&field.ty, &vars));
        }
        self.shapes.insert(data, shape.clone());
        shape
    }

    /// Whether a value of `ty` only gives out values of the types `vars`, and takes none.
    fn only_holds(&mut self, ty: &Term, vars: &[Var]) -> bool {
        grow(|| match ty.node() {
            _ if !vars.iter().any(|var| ty.mentions(*var)) => true,
            Node::Var(_) => true,
            Node::Refine { binder, .. } => self.only_holds(&binder.ty, vars),
            _ if ty.has_components() => {
                ty.parts().iter().all(|part| self.only_holds(part.ty, vars))
            }
            Node::Data { data, args } => {
                self.data_shape(*data).is_covariant
                    && args.iter().all(|arg| self.only_holds(arg, vars))
            }
            _ => false,
        })
    }
}
