//! Application.

use seam_core::{Base, Global, Name, Node, Term};

use crate::base::{Place, Reason};
use crate::elaborate::{ALL_PARAMS, Checker, Expected, Surroundings, Typed};
use crate::front::hir::{Argument, ExprId};

impl Checker<'_> {
    /// A call of one argument. `B` may mention that argument, as in Sage's T-App.
    ///
    /// ```text
    /// Γ ⊢ f ⇒ F    F ▷ (x: A) -> B    Γ ⊢ a ⇐ A
    /// ───────────────────────────────────────── Typ-app
    /// Γ ⊢ f a ⇒ B[x := a]
    /// ```
    fn application(&mut self, function: Typed, call: Call, index: usize, target: Target) -> Typed {
        let Argument { value, call: whole } = call.arguments[index];
        let mut expected = target.expects(index, Term::error());

        // F ▷ (x: A) -> B
        let (function, arrow) = self.match_function(call.up_to(index), function, &mut expected);
        let Node::Arrow { param, result, .. } = arrow.node() else {
            if !arrow.has_error() && !function.term.has_error() {
                self.not_a_function(call, index, &function.ty, target.name);
            }
            self.check(value, &expected);
            return Typed::error();
        };
        // A definition runs only once it has all the arguments of its header.
        if index >= target.arity {
            self.evaluated(&function.term);
        }

        // Γ ⊢ a ⇐ A
        expected.ty = param.ty.clone();
        let surroundings = target.surroundings_of(&param.ty, self.surroundings);
        let argument = self.within(surroundings, |this| this.check(value, &expected));

        // B[x := a]
        let mut ty = result.clone();
        if ty.mentions(param.var) {
            ty = ty.instantiate(param.var, &self.for_substitution(&argument));
        }
        if index + 1 < call.arguments.len().min(target.arity) && !target.is_data {
            self.evaluated(&argument);
        }
        let site = self.site(whole);
        let node = Node::App { function: function.term, argument, implicit: false, site };
        Typed::new(Term::new(node), ty)
    }

    /// Matching, `F ▷ A -> B`. A function type matches itself, and `? ▷ ? -> ?` with a cast. So does
    /// a type that cannot be computed, as in Sage's C-App2. Any other type comes back as it is.
    fn match_function(
        &mut self,
        expr: ExprId,
        function: Typed,
        argument: &mut Expected,
    ) -> (Typed, Term) {
        let function = self.at_its_form(expr, function, Reason::Called);
        let form = self.unrefine(&function.ty);
        let is_unknown = self.reasoner.is_unknown_form(&form) || form.is_base(Base::EMPTY);
        if !is_unknown || form.has_error() {
            return (function, form);
        }
        // Keeping the very `?` keeps where it came from, for the cast's tooltip.
        let unknown = if form.is_unknown() { form } else { Term::dynamic() };
        let ground = Term::arrow(unknown.clone(), unknown);
        let callable = self.coerce(expr, function, ground.clone(), Reason::Called);
        *argument = Expected::new(Term::error(), Reason::UnknownArgument);
        (callable, ground)
    }

    /// Applies `function`, which has had the first `done` arguments, to the others in turn.
    pub(in crate::elaborate) fn apply(
        &mut self,
        mut function: Typed,
        call: Call,
        done: usize,
        target: Target,
    ) -> Typed {
        if done < target.arity.min(call.arguments.len()) {
            function.term.spine().1.into_iter().for_each(|argument| self.evaluated(argument));
        }
        for index in done..call.arguments.len() {
            if self.dialect.data_is_function
                && let Some(datatype) = self.datatype(&function.ty)
            {
                return self.call_data_value(function, &datatype, call, index);
            }
            function = self.application(function, call, index, target);
        }
        function
    }
}

/// What is known of the function in a call.
#[derive(Clone, Copy, Default)]
pub(in crate::elaborate) struct Target {
    pub(super) name: Option<Name>,
    pub(super) global: Option<Global>,
    /// The explicit parameters in its header. Nothing runs before it has them all.
    pub(super) arity: usize,
    /// How many of its first parameters have types that are written, and not inferred.
    pub(super) written_params: usize,
    /// It is a data type, whose arguments are used one by one and so know nothing of each other.
    pub(super) is_data: bool,
}

impl Target {
    pub(super) fn expects(&self, index: usize, ty: Term) -> Expected {
        let source = match self.global {
            Some(global) if index < self.arity => Some(Place::Parameter(global, index)),
            _ => None,
        };
        let written_params = if index < self.written_params { ALL_PARAMS } else { 0 };
        Expected { source, written_params, ..Expected::new(ty, Reason::Argument(self.name)) }
    }

    /// An index of a data type is evaluated only when a value is checked.
    fn surroundings_of(&self, param: &Term, outer: Surroundings) -> Surroundings {
        let is_index = self.is_data && !param.is_base(Base::Type);
        if is_index && outer == Surroundings::Type { Surroundings::Condition } else { outer }
    }
}

/// `head a b …`, which is `(head a) b …`.
#[derive(Clone, Copy)]
pub(in crate::elaborate) struct Call<'a> {
    pub(in crate::elaborate) head: ExprId,
    pub(in crate::elaborate) arguments: &'a [Argument],
}

impl Call<'_> {
    /// The expression that applies the head to its first `count` arguments.
    pub(in crate::elaborate) fn up_to(&self, count: usize) -> ExprId {
        count.checked_sub(1).map_or(self.head, |last| self.arguments[last].call)
    }
}
