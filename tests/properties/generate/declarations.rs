//! Data declarations and their extensions.

use super::Generator;
use super::types::Ty;

/// Constructors share these labels, so that each has several holders.
const INTEGER_LABEL: &str = "size";
pub(super) const FUNCTION_LABEL: &str = "run";

#[derive(Clone)]
pub(super) struct Data {
    pub(super) name: String,
    pub(super) is_open: bool,
    /// The name of its integer index.
    pub(super) param: Option<String>,
    /// Only those after the first may be recursive.
    pub(super) ctors: Vec<Ctor>,
    /// A function in the declaring module that casts the data to an unknown type.
    pub(super) hider: Option<String>,
    /// A function in the declaring module that calls the field with the [`FUNCTION_LABEL`].
    pub(super) caller: Option<String>,
}

impl Data {
    /// Its constructors at the index `atom`.
    pub(super) fn ctors_at(&self, atom: &str) -> Vec<Ctor> {
        let mut ctors = self.ctors.clone();
        if let Some(param) = &self.param {
            for (_, ty) in ctors.iter_mut().flat_map(|ctor| &mut ctor.fields) {
                *ty = ty.substitute(param, atom);
            }
        }
        ctors
    }
}

#[derive(Clone)]
pub(super) struct Ctor {
    pub(super) name: String,
    pub(super) is_labelled: bool,
    pub(super) fields: Vec<(String, Ty)>,
}

impl Ctor {
    /// What follows the dot to read a field.
    pub(super) fn label(&self, field: usize) -> String {
        if self.is_labelled { self.fields[field].0.clone() } else { format!("_{}", field + 1) }
    }
}

impl Generator {
    pub(super) fn declare_data(&mut self, is_open: bool) {
        let index = self.data.len();
        let name = self.global("D");
        let mut header = format!("{}data {name}", if is_open { "open " } else { "" });
        let mut param = None;
        if self.refined && !is_open && self.rng.bool() {
            let name = self.fresh("k");
            header += &format!(" ({name}: Int)");
            param = Some(name);
        }
        self.data.push(Data { name, is_open, param, ctors: Vec::new(), hider: None, caller: None });
        let count = self.rng.usize(1..if is_open { 3 } else { 4 });
        let (ctors, written): (Vec<_>, Vec<_>) =
            (0..count).map(|place| self.declare_ctor(index, place > 0)).unzip();
        self.items.push(format!("{header} = {}", written.join(" | ")));
        self.data[index].ctors = ctors;
        if self.style.go_betweens && self.chance(0.4) {
            self.define_hider(index);
        }
        if self.style.go_betweens && is_open && self.chance(0.3) {
            let (name, data) = (self.global("call"), &self.data[index].name);
            self.items.push(format!("let {name} (e: {data}) a = e.{FUNCTION_LABEL} a"));
            self.data[index].caller = Some(name);
        }
    }

    fn define_hider(&mut self, index: usize) {
        let name = self.global("hide");
        let unknown = self.pick(&["?", "?", "?data"]);
        let data = &self.data[index];
        let params = match data.param {
            Some(_) => format!("(k: Int) (e: {} k)", data.name),
            None => format!("(e: {})", data.name),
        };
        self.items.push(format!("let {name} {params} : {unknown} = e"));
        self.data[index].hider = Some(name);
    }

    /// Gives some of the open types one more constructor.
    pub(super) fn extend_data(&mut self) {
        for index in 0..self.data.len() {
            if self.data[index].is_open && self.chance(0.7) {
                let (ctor, written) = self.declare_ctor(index, true);
                self.items.push(format!("extend {} = {written}", self.data[index].name));
                self.data[index].ctors.push(ctor);
            }
        }
    }

    fn declare_ctor(&mut self, data: usize, may_recur: bool) -> (Ctor, String) {
        let name = self.global("C");
        let count = self.pick(&[0, 1, 1, 2, 2, 2, 3]);
        let is_labelled = count > 0 && self.chance(0.7);
        let mut fields: Vec<(String, Ty)> = Vec::new();
        let mut written = Vec::new();
        // Only the parameter and earlier fields are in scope, so that fields often depend on them.
        let outer = std::mem::take(&mut self.scope);
        self.scope.extend(self.data[data].param.clone().map(|param| (param, Ty::Int)));
        for _ in 0..count {
            let ty = self.field_type(data, may_recur);
            let label = match ty {
                Ty::Int if fields.is_empty() => INTEGER_LABEL.to_owned(),
                Ty::Function(..) if fields.iter().all(|(own, _)| own != FUNCTION_LABEL) => {
                    FUNCTION_LABEL.to_owned()
                }
                _ => self.fresh("l"),
            };
            let annotation = self.annotation(&ty);
            if is_labelled {
                written.push(format!("{label}: {annotation}"));
                let known = if annotation == "Int" { Ty::Int } else { ty.clone() };
                self.scope.push((label.clone(), known));
            } else {
                written.push(format!("({annotation})"));
            }
            fields.push((label, ty));
        }
        self.scope = outer;
        let text = match is_labelled {
            true => format!("{name} {{{}}}", written.join(", ")),
            false => format!("{name} {}", written.join(" ")),
        };
        (Ctor { name, is_labelled, fields }, text)
    }

    fn field_type(&mut self, data: usize, may_recur: bool) -> Ty {
        let earlier = self.integers().pop().filter(|_| self.refined);
        match (self.rng.u32(..20), earlier) {
            (0..4, _) if may_recur => match self.data[data].param.clone() {
                Some(param) if self.rng.bool() => Ty::Data(data, format!("({param} + 1)")),
                _ => self.data_type(data),
            },
            (4..7, _) => Ty::function(self.ty(0), self.ty(0)),
            (7, _) => Ty::Float,
            (8, _) => Ty::Option(self.ty(0).into()),
            (9..12, Some(atom)) => self.computed_type(atom, 1),
            (12..16, Some(atom)) => self.related_to(atom),
            (9..13, None) if self.refined => self.pick(&[Ty::Int, Ty::non_zero()]),
            _ => self.ty(1),
        }
    }
}
