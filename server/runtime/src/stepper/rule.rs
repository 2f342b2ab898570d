//! The names of the reduction rules, and what each does.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    Beta,
    Unfold,
    Let,
    LetRec,
    Sequence,
    If,
    ShortCircuit,
    Primitive,
    Field,
    Case,
    Guard,
    NoCase,
    Identity,
    Forget,
    Ground,
    Unbox,
    Conflict,
    Meet,
    NoMeet,
    CallCast,
    PairCast,
    DataCast,
    Classify,
    Lenient,
    Refine,
    Blame,
}

impl Rule {
    /// Its name, and a sentence for someone who watches the steps.
    pub(super) fn describe(self) -> (&'static str, &'static str) {
        use Rule::*;
        match self {
            Beta => ("beta", "The argument takes the place of the function's parameter."),
            Unfold => ("unfold", "The name is replaced by what it stands for."),
            Let => ("let", "The variable is replaced by what it is bound to."),
            LetRec => {
                ("let-rec", "The function's name is replaced by the function, also inside it.")
            }
            Sequence => ("sequence", "The first expression is done, and its value is dropped."),
            If => ("if", "The condition chooses a branch."),
            ShortCircuit => {
                ("short-circuit", "The left side gives the result, or leaves it to the right side.")
            }
            Primitive => ("primitive", "The operation is carried out."),
            Field => ("field", "The field is taken out of the data."),
            Case => ("case", "The first case that fits is chosen, and its variables are replaced."),
            Guard => (
                "guard",
                "The pattern fits, so the guard decides between this case and the later ones.",
            ),
            NoCase => ("no-case", "No case fits the value."),
            Identity => ("identity", "The value has this type already, so the cast goes."),
            Forget => {
                ("forget", "Only the ground type goes into `?`, not its name or refinements.")
            }
            Ground => ("ground", "A value enters `?` through its ground type."),
            Unbox => {
                ("unbox", "The value leaves `?`, since the ground type that it entered with fits.")
            }
            Conflict => (
                "conflict",
                "The value is not of the kind that the cast asks for, so the cast fails.",
            ),
            Meet => (
                "meet",
                "The new type has a meet with all that the function has had, and is remembered.",
            ),
            NoMeet => ("no-meet", "The new type has no meet with one that the function has had."),
            CallCast => (
                "call-cast",
                "The argument is cast with the parties swapped, and then the result is cast.",
            ),
            PairCast => ("pair-cast", "A pair is cast part by part."),
            DataCast => ("data-cast", "Data is cast field by field."),
            Classify => {
                ("classify", "The value becomes the declared constructor, and each field is cast.")
            }
            Lenient => (
                "lenient",
                "Inside data that is being classified, the value is adapted as JSON needs.",
            ),
            Refine => {
                ("refine", "The value is cast to the base type, and then the predicate is tested.")
            }
            Blame => ("blame", "The predicate was false, so the cast fails."),
        }
    }
}
