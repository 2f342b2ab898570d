//! The errors of typing, in words.

use rustc_hash::FxHashSet;
use seam_core::{Base, Name, Node, Printer, Term};
use seam_syntax::{TextRange, help_for_foreign_word, is_capitalised};

use super::rules::Call;
use super::{Checker, Expected, Typed};
use crate::base::{Code, Finding, Reason, counted};
use crate::front::hir::{Expr, ExprId, LocalId, NameId, Path};
use crate::front::scope::{self, Resolver};

impl Checker<'_> {
    pub(super) fn mismatch(&mut self, expr: ExprId, found: &Term, expected: &Expected) -> Typed {
        let mut printer = Printer::new();
        let wanted = printer.print(&expected.ty);
        let given = printer.print(found);
        let message = format!("expected `{wanted}`, found `{given}`");
        let mut finding = self
            .finding(Code::TypeMismatch, expr, message)
            .related(expected.source, "expected because of this annotation");
        finding.help = self.advice(found, expected);
        if finding.help.is_none() && expected.source.is_none() {
            finding.help = Some(format!("`{wanted}` is needed: {}", expected.reason));
        }
        self.fail(finding)
    }

    fn advice(&mut self, found: &Term, expected: &Expected) -> Option<String> {
        let given = self.unrefine(found);
        let wanted = self.unrefine(&expected.ty);
        let advice = match (given.node(), wanted.node(), expected.reason) {
            (Node::Base(Base::Float), Node::Base(Base::Int), Reason::Operand(operator)) => {
                return Some(format!("the operator for floats is `{operator}.`"));
            }
            (Node::Base(Base::String), _, Reason::Operand("+")) => "`++` joins strings",
            (Node::Data { data, .. }, _, Reason::Operand("+" | "++")) if data.is_list() => {
                "`append` joins lists"
            }
            (Node::Base(Base::Int), Node::Base(Base::Float), _) => {
                "write a float with a point, as in `1.0`, or convert with `std.float`"
            }
            (Node::Base(_), Node::Base(Base::String), Reason::Operand(_)) => {
                "`show` turns a value into a string"
            }
            (Node::Base(Base::String), _, Reason::Operand("<" | "<=" | ">" | ">=")) => {
                "`compare` in `std.string` orders strings"
            }
            (Node::Base(Base::AnyOpen), Node::Arrow { .. }, _) => {
                "an undeclared constructor is no function: declare it, or wrap it in `fn x => …`"
            }
            (Node::Base(Base::AnyOpen), Node::Data { .. }, _) => {
                "a constructor that no `data` item declares is never of a closed type"
            }
            (Node::Arrow { .. }, form, _)
                if wanted.is_type_former()
                    && !matches!(form, Node::Arrow { .. } | Node::Unknown(_)) =>
            {
                "this is a function: is an argument missing?"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    pub(super) fn not_a_function(
        &mut self,
        call: Call,
        index: usize,
        ty: &Term,
        name: Option<Name>,
    ) {
        let ty = Printer::new().print(ty);
        let message = format!("this has type `{ty}`, so it cannot be called");
        let mut finding = self.finding(Code::NotAFunction, call.up_to(index), message);
        let next = &self.lowered[call.arguments[index].value];
        if let (Some(name), 1..) = (name, index) {
            let takes = counted(index, "argument");
            let given = call.arguments.len();
            finding = finding.help(format!("`{name}` takes {takes}, but it is given {given}"));
        } else if matches!(next, Expr::Name(_) | Expr::Local(_) | Expr::Lit(_)) {
            finding = finding.help("is an operator, a comma or a `;` missing after it?");
        }
        self.findings.push(finding);
    }

    /// The fields of a pattern are matched in the order of their declaration.
    pub(super) fn not_yet_bound(&mut self, expr: ExprId, local: LocalId) -> Typed {
        if self.findings.iter().any(Finding::is_error) {
            return Typed::error();
        }
        let message = format!("`{}` has no value yet here", self.lowered[local].name);
        let help = "fields are matched in the order of their declaration, so test this in a guard";
        self.fail(self.finding(Code::UnboundName, expr, message).help(help))
    }

    pub(super) fn unbound(&mut self, expr: ExprId, id: NameId) -> Typed {
        let (Path { module, name }, range) = (self.lowered[id], self.lowered.range(expr));
        let resolver = Resolver::new(self.db, self.item);
        if let Some(module) = module {
            return self.fail(match resolver.name(module).module {
                Some(target) => {
                    let offered = scope::defined(self.db, target);
                    let finding = scope::not_exported(offered, module, name, range);
                    if resolver.prelude.is_some_and(|it| it.exported(name).is_bound()) {
                        finding.help(format!("it is in the prelude: write `{name}` alone"))
                    } else {
                        finding
                    }
                }
                None => {
                    self.finding(Code::UnboundName, expr, format!("`{module}` is not imported"))
                }
            });
        }
        if self.meanings[id.0 as usize].module.is_some() {
            let finding = self
                .finding(Code::UnboundName, expr, format!("`{name}` is a module, not a value"))
                .help(format!("use one of its names, as in `{name}.something`"));
            return self.fail(finding);
        }
        let kind = if is_capitalised(&name) && self.dialect.has_unclassified_data {
            "the type "
        } else {
            ""
        };
        let mut finding =
            self.finding(Code::UnboundName, expr, format!("{kind}`{name}` is not defined"));
        if resolver.sage.as_ref().is_some_and(|scope| scope.comes_later(name)) {
            let help = "a command sees only the names above it, and its own after `let rec`";
            return self.fail(finding.help(help));
        }
        if resolver.sage.is_none()
            && let Some(help) = help_for_foreign_word(&name)
        {
            return self.fail(finding.help(help));
        }
        if self.findings.len() < self.reasoner.limits.suggestions {
            let earlier =
                self.lowered.locals.iter().filter(|local| local.range.end() < range.end());
            let others = resolver.near(self.item.home(self.db).module, name);
            finding = finding.suggest(name, earlier.map(|local| local.name).chain(others));
        }
        if let Some(module) = resolver.module_offering(name) {
            finding = finding.help(format!("did you mean `{module}.{name}`?"));
        }
        self.fail(finding)
    }

    /// Reports each name that repeats an earlier one. True if there is none.
    pub(super) fn require_distinct(
        &mut self,
        names: impl Iterator<Item = (Name, TextRange)>,
        noun: &str,
    ) -> bool {
        let mut seen = FxHashSet::default();
        let before = self.findings.len();
        for (name, range) in names.filter(|(name, _)| *name != "_" && !seen.insert(*name)) {
            let message = format!("there is already a {noun} `{name}` here");
            self.findings.push(Finding::new(Code::DuplicateName, range, message));
        }
        self.findings.len() == before
    }
}
