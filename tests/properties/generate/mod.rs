//! Seeded Seam programs, as text.
//!
//! Each expression is built for a type that only the generator knows. Annotations show that type
//! with parts left out as `?`, so most programs check. Now and then a value of another type is
//! slipped in through `?`, or a refinement is not honoured, so that many runs end in blame.

mod declarations;
mod expressions;
mod matches;
mod types;
mod values;

use fastrand::Rng;

use self::declarations::Data;
use self::types::Ty;

/// What programs may contain.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// The share of programs that have refinements, dependent functions and indexed data.
    pub(crate) refined: f64,
    /// How often an integer is offered for a refinement with no thought for its condition.
    pub(crate) careless: f64,
    /// Whether a type may decide a result: through a type pattern, a cast that classifies data, or
    /// a case that is left out as impossible. The gradual guarantee does not cover those.
    pub(crate) telling_types: bool,
    /// Ends each top-level name, so that two programs can share a file.
    pub(crate) suffix: &'static str,
}

impl Default for Style {
    fn default() -> Style {
        Style { refined: 0.5, careless: 0.1, telling_types: true, suffix: "" }
    }
}

/// Declarations and definitions, then bare expressions that use them. Each item is one line.
pub(crate) fn program(seed: u64, style: Style) -> String {
    let mut rng = Rng::with_seed(seed);
    let refined = rng.f64() < style.refined;
    let blur = [0.0, 0.1, 0.25, 0.5][rng.usize(..4)];
    let mut generator = Generator {
        blur: if refined && rng.bool() { 0.0 } else { blur },
        lies: [0.0, 0.02, 0.06][rng.usize(..3)],
        refined,
        rng,
        style,
        items: Vec::new(),
        helpers: Vec::new(),
        data: Vec::new(),
        functions: Vec::new(),
        scope: Vec::new(),
        names: 0,
    };
    for _ in 0..generator.rng.usize(..3) {
        generator.declare_data();
    }
    for _ in 0..generator.rng.usize(1..4) {
        generator.define();
    }
    generator.bare_expressions();
    generator.items.join("\n") + "\n"
}

struct Generator {
    rng: Rng,
    style: Style,
    /// How often a part of an annotation is `?`.
    blur: f64,
    /// How often an expression has a wrong type behind a `?`.
    lies: f64,
    refined: bool,
    items: Vec<String>,
    /// The names of the stock definitions that are among the items.
    helpers: Vec<&'static str>,
    data: Vec<Data>,
    functions: Vec<Signature>,
    /// Atoms with their types.
    scope: Vec<(String, Ty)>,
    names: usize,
}

/// A top-level function. Types may mention the type parameter and earlier parameters.
#[derive(Clone)]
struct Signature {
    name: String,
    params: Vec<(String, Ty)>,
    result: Ty,
}

/// The parameter that a recursive function counts down.
const FUEL: &str = "fuel";

impl Generator {
    fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn global(&mut self, stem: &str) -> String {
        self.fresh(stem) + self.style.suffix
    }

    /// Brings a variable into scope. An integer sometimes hides another, to invite capture.
    fn bind(&mut self, ty: &Ty) -> String {
        let hidden = self.integers().into_iter().rfind(|name| name.starts_with('x'));
        let name = match hidden {
            Some(name) if *ty == Ty::Int && self.chance(0.1) => name,
            _ => self.fresh("x"),
        };
        self.scope.push((name.clone(), ty.clone()));
        name
    }

    fn integers(&self) -> Vec<String> {
        self.scope.iter().filter(|(_, ty)| ty.is_integer()).map(|(name, _)| name.clone()).collect()
    }

    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = inside(self);
        self.scope.truncate(outer);
        result
    }

    /// Binds a parameter, with or without an annotation.
    fn parameter(&mut self, ty: &Ty) -> (String, String) {
        let annotation = (!self.chance(self.blur)).then(|| self.annotation(ty));
        let name = self.bind(ty);
        (annotation.map_or_else(|| name.clone(), |ty| format!("({name}: {ty})")), name)
    }

    fn result_annotation(&mut self, ty: &Ty) -> String {
        match self.chance(self.blur.max(0.15)) {
            true => String::new(),
            false => format!(" : {}", self.annotation(ty)),
        }
    }

    fn define(&mut self) {
        if self.chance(0.2) {
            let (name, ty) = (self.global("c"), self.ty(2));
            let (annotation, value) = (self.result_annotation(&ty), self.expr(&ty, 2));
            self.items.push(format!("let {name}{annotation} = {value}"));
            return self.scope.push((name, ty));
        }
        let signature = self.scoped(Self::function);
        self.functions.push(signature);
    }

    fn function(&mut self) -> Signature {
        let (name, mut params) = (self.global("f"), Vec::new());
        let (is_generic, is_recursive) = (self.chance(0.2), self.chance(0.3));
        let mut header = format!("let {name}{}", if is_generic { " <A>" } else { "" });
        if is_recursive {
            header += &format!(" ({FUEL}: Int)");
            params.push((FUEL.to_owned(), Ty::Int));
        }
        for index in 0..self.rng.usize(1..4) {
            let ty = if is_generic && index == 0 { Ty::Generic } else { self.ty(2) };
            let (written, name) = self.parameter(&ty);
            header += &format!(" {written}");
            params.push((name, ty));
        }
        let result = self.ty(2);
        header += &self.result_annotation(&result);
        let body = match is_recursive {
            true => self.countdown(&name, &params[1..], &result, 3),
            false => self.expr(&result, 3),
        };
        self.items.push(format!("{header} = {body}"));
        Signature { name, params, result }
    }

    /// The body of a function that calls itself until its fuel is used up.
    fn countdown(
        &mut self,
        name: &str,
        params: &[(String, Ty)],
        result: &Ty,
        depth: u32,
    ) -> String {
        let base = self.expr(result, depth.saturating_sub(2));
        let arguments: Vec<_> = params.iter().map(|(_, ty)| self.expr(ty, 1)).collect();
        let again = format!("{name} ({FUEL} - 1) {}", arguments.join(" "));
        let step = if self.rng.bool() {
            again
        } else {
            let variable = self.bind(result);
            format!("let {variable} = {again} in {}", self.expr(result, depth.saturating_sub(1)))
        };
        format!("if {FUEL} <= 0 then {base} else {step}")
    }

    fn bare_expressions(&mut self) {
        for signature in self.functions.clone() {
            for _ in 0..2 {
                let instance = self.ty(1);
                let (call, result) = self.call(&signature, &instance, 1);
                let observed = self.observe(call, &result);
                self.items.push(observed);
            }
        }
        let ty = self.ty(2);
        let expr = self.expr(&ty, 3);
        let observed = self.observe(expr, &ty);
        self.items.push(observed);
    }

    /// Calls the functions in a value, whose casts would otherwise never be put to the test.
    fn observe(&mut self, value: String, ty: &Ty) -> String {
        match ty {
            Ty::Function(param, result) => {
                let argument = self.expr(param, 1);
                self.observe(format!("({value} {argument})"), result)
            }
            Ty::Pair(first, second) if ty.has_function() => {
                let (a, b) = (self.fresh("p"), self.fresh("p"));
                let seen = (self.observe(a.clone(), first), self.observe(b.clone(), second));
                format!("(let ({a}, {b}) = {value} in ({}, {}))", seen.0, seen.1)
            }
            Ty::Cell(content) => format!("({value}.put {})", self.expr(content, 1)),
            Ty::List(element) if ty.has_function() => {
                let name = self.fresh("p");
                format!("(map (fn {name} => {}) {value})", self.observe(name.clone(), element))
            }
            _ => value,
        }
    }
}
