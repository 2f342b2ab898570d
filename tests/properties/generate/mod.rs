//! Seeded Seam programs, as text.
//!
//! Each expression is built for a type that only the generator knows. Annotations show that type
//! with parts left out as `?`, so most programs check. Now and then a value of another type is
//! slipped in through `?`, or a refinement is not honoured, so that many runs end in blame.

mod annotations;
mod classification;
mod declarations;
mod expressions;
mod functions;
mod joins;
mod matches;
mod modules;
mod observers;
mod stock;
mod types;
mod values;

use fastrand::Rng;

use self::declarations::Data;
use self::modules::Module;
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
    /// Whether values go through functions that only pass them on. Their bodies tell nothing of
    /// their parameters' types.
    pub(crate) go_betweens: bool,
    /// The share of programs that have several files, in one text as `subject::MODULE` describes.
    pub(crate) modular: f64,
    /// Ends each top-level name, so that two programs can share a file.
    pub(crate) suffix: &'static str,
}

impl Default for Style {
    fn default() -> Style {
        Style {
            refined: 0.5,
            careless: 0.1,
            telling_types: true,
            go_betweens: true,
            modular: 0.0,
            suffix: "",
        }
    }
}

impl Style {
    /// Every feature, for a property that can deal with several files.
    pub(crate) fn mixed() -> Style {
        Style { refined: 0.7, modular: 0.3, ..Style::default() }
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
        inlines_choices: rng.u32(..4) == 0,
        rng,
        style,
        items: Vec::new(),
        modules: Vec::new(),
        helpers: Vec::new(),
        data: Vec::new(),
        functions: Vec::new(),
        scope: Vec::new(),
        parameters: Vec::new(),
        names: 0,
    };
    if generator.chance(style.modular) {
        generator.write_modules();
    } else {
        for _ in 0..generator.rng.usize(..3) {
            let is_open = generator.chance(0.3);
            generator.declare_data(is_open);
        }
    }
    generator.extend_data();
    for _ in 0..generator.pick(&[1, 1, 1, 2, 2, 3]) {
        generator.define();
    }
    generator.bare_expressions();
    generator.text()
}

struct Generator {
    rng: Rng,
    style: Style,
    /// How often a part of an annotation is `?`.
    blur: f64,
    /// How often an expression has a wrong type behind a `?`.
    lies: f64,
    refined: bool,
    /// Whether a computed type is written as an `if`, and not as a call.
    inlines_choices: bool,
    /// Those of the file that is being written.
    items: Vec<String>,
    /// The files that are finished.
    modules: Vec<Module>,
    /// The names of the stock definitions that are among the items.
    helpers: Vec<&'static str>,
    data: Vec<Data>,
    functions: Vec<Signature>,
    /// Atoms with their types.
    scope: Vec<(String, Ty)>,
    /// The variables of whose values the checker knows nothing.
    parameters: Vec<String>,
    names: usize,
}

/// A named function. Types may mention the type parameter and earlier parameters.
#[derive(Clone)]
struct Signature {
    name: String,
    params: Vec<(String, Ty)>,
    result: Ty,
    /// If not, its types may mention the type parameter of the function around it.
    is_generic: bool,
}

impl Signature {
    fn result_at(&self, instance: &Ty) -> Ty {
        if self.is_generic { self.result.instantiate(instance) } else { self.result.clone() }
    }
}

/// The parameter that a recursive function counts down.
const FUEL: &str = "fuel";

/// The text in pieces, each a name, a number, or what stands between two of them.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let pieces = text.as_bytes().chunk_by(move |a, b| is_part(a) == is_part(b));
    pieces.map(|piece| str::from_utf8(piece).unwrap())
}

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
        let (variables, functions) = (self.scope.len(), self.functions.len());
        let result = inside(self);
        self.scope.truncate(variables);
        self.functions.truncate(functions);
        result
    }

    /// Binds a parameter, with or without an annotation.
    fn parameter(&mut self, ty: &Ty) -> (String, String) {
        let annotation = (!self.chance(self.blur)).then(|| self.annotation(ty));
        let name = self.bind(ty);
        self.parameters.push(name.clone());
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
            let noise = if self.chance(0.4) { "print \"constant\"; " } else { "" };
            self.items.push(format!("let {name}{annotation} = {noise}{value}"));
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
        Signature { name, params, result, is_generic }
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
}
