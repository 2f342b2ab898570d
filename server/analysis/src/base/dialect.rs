//! Where the typing of Sage differs from that of Seam. Sage's own forms have rules of their own, in
//! `elaborate/sage`.

use seam_syntax::Language;

#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    /// Some calls, operators and literals are typed by `elaborate/sage`.
    pub(crate) has_own_forms: bool,
    /// Data is also the function that takes a handler for each constructor.
    pub(crate) data_is_function: bool,
    /// A recursive type may be an argument of its own body.
    pub(crate) unfolds_types_on_demand: bool,
    /// A parameter that is annotated with `?` takes the expected type, as if it had no annotation.
    pub(crate) unknown_is_omitted: bool,
    /// A witness may give any function whatever its type allows, and may choose a type.
    pub(crate) holds_functions_to_types: bool,
    /// Otherwise the names of fields only bind variables, and may repeat.
    pub(crate) fields_have_labels: bool,
    /// An undeclared name with a capital builds data.
    pub(crate) has_unclassified_data: bool,
}

impl Dialect {
    pub(crate) fn of(language: Language) -> Dialect {
        let is_sage = language == Language::Sage;
        Dialect {
            has_own_forms: is_sage,
            data_is_function: is_sage,
            unfolds_types_on_demand: is_sage,
            unknown_is_omitted: is_sage,
            holds_functions_to_types: is_sage,
            fields_have_labels: !is_sage,
            has_unclassified_data: !is_sage,
        }
    }
}
