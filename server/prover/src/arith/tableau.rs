//! The equations of the simplex method, and an assignment that satisfies them.
//!
//! Bounds are integers, so a non-basic variable always has an integer value. A row therefore needs
//! only one denominator, and no fractions are ever reduced one by one.

use dashu_int::IBig;

use super::form::{Terms, Var, coefficient, combine, cost, is_negative, negate, reduce};
use crate::fuel::{Fuel, weight};

/// `denominator * basic = terms`, where the terms now add up to `numerator`.
#[derive(Default)]
pub(super) struct Row {
    pub(super) basic: Var,
    pub(super) terms: Terms,
    pub(super) numerator: IBig,
    /// Positive.
    pub(super) denominator: IBig,
}

impl Row {
    /// Replaces the basic variable of `source`, which counted as `old_value` here, by its terms.
    fn substitute(&mut self, source: &Row, old_value: &IBig, fuel: &Fuel) {
        let Ok(at) = self.terms.binary_search_by_key(&source.basic, |term| term.0) else { return };
        let (_, k) = self.terms.remove(at);
        let scale = &source.denominator;
        self.terms = combine(&self.terms, scale, &source.terms, &k);
        self.numerator = (&self.numerator - &k * old_value) * scale + &k * &source.numerator;
        self.denominator *= scale;
        fuel.spend(4 + cost(&self.terms) * weight(&self.denominator) + weight(&self.numerator));
        let divisor = reduce(&mut self.terms, self.denominator.clone());
        if !divisor.is_one() {
            fuel.spend(self.terms.len());
            self.numerator /= &divisor;
            self.denominator /= &divisor;
        }
    }
}

#[derive(Default)]
struct Column {
    /// Meaningful while the variable is not basic.
    value: IBig,
    row: Option<usize>,
    /// The rows among whose terms the variable is.
    uses: Vec<usize>,
}

pub(super) struct Tableau {
    columns: Vec<Column>,
    rows: Vec<Row>,
    free_rows: Vec<usize>,
    fuel: Fuel,
}

impl Tableau {
    pub(super) fn new(fuel: Fuel) -> Self {
        Tableau { columns: Vec::new(), rows: Vec::new(), free_rows: Vec::new(), fuel }
    }

    pub(super) fn add_variable(&mut self) {
        self.columns.push(Column::default());
    }

    pub(super) fn row(&self, var: Var) -> Option<&Row> {
        self.columns[var].row.map(|index| &self.rows[index])
    }

    /// The value of a non-basic variable.
    pub(super) fn value(&self, var: Var) -> &IBig {
        &self.columns[var].value
    }

    /// The basic variables that change with `var`.
    pub(super) fn dependents(&self, var: Var) -> impl ExactSizeIterator<Item = Var> {
        self.columns[var].uses.iter().map(|&index| self.rows[index].basic)
    }

    /// Adds the equation `basic = definition`, for a variable that is in no equation yet.
    pub(super) fn add_row(&mut self, basic: Var, definition: &Terms) {
        self.fuel.spend(4 + cost(definition));
        let numerator = definition.iter().map(|(var, k)| k * self.value(*var)).sum();
        let mut row = Row { basic, terms: definition.clone(), numerator, denominator: IBig::ONE };
        for &(var, _) in definition {
            if let Some(source) = self.row(var) {
                row.substitute(source, self.value(var), &self.fuel);
            }
        }
        let index = self.free_rows.pop().unwrap_or_else(|| {
            self.rows.push(Row::default());
            self.rows.len() - 1
        });
        for &(var, _) in &row.terms {
            self.columns[var].uses.push(index);
        }
        self.columns[basic].row = Some(index);
        self.rows[index] = row;
    }

    pub(super) fn remove_row(&mut self, basic: Var) {
        let index = self.columns[basic].row.take().expect("the variable is basic");
        for (var, _) in std::mem::take(&mut self.rows[index]).terms {
            self.forget_use(var, index);
        }
        self.free_rows.push(index);
    }

    /// Changes a non-basic variable, and with it its dependents.
    pub(super) fn assign(&mut self, var: Var, value: IBig) {
        let column = &mut self.columns[var];
        let change = &value - &column.value;
        self.fuel.spend((1 + column.uses.len()) * weight(&change));
        column.value = value;
        for &index in &column.uses {
            let row = &mut self.rows[index];
            let k = coefficient(&row.terms, var).expect("the row uses the variable");
            row.numerator += k * &change;
        }
    }

    /// Makes `entering` basic in place of `leaving`, which takes `value`.
    pub(super) fn pivot(&mut self, leaving: Var, entering: Var, value: IBig) {
        let index = self.columns[leaving].row.take().expect("the leaving variable is basic");
        let old_value = std::mem::take(&mut self.columns[entering].value);
        let solved = solve_for(std::mem::take(&mut self.rows[index]), entering, &old_value, &value);
        self.fuel.spend(4 + cost(&solved.terms));
        self.columns[leaving].value = value;
        self.columns[leaving].uses.push(index);
        self.columns[entering].row = Some(index);
        for other in std::mem::take(&mut self.columns[entering].uses) {
            if other != index {
                self.substitute_in(other, &solved, &old_value);
            }
        }
        self.rows[index] = solved;
    }

    /// Rewrites one row, and notes which variables it gains and which cancel out.
    fn substitute_in(&mut self, index: usize, source: &Row, old_value: &IBig) {
        for &(var, _) in &source.terms {
            if coefficient(&self.rows[index].terms, var).is_none() {
                self.columns[var].uses.push(index);
            }
        }
        self.rows[index].substitute(source, old_value, &self.fuel);
        for &(var, _) in &source.terms {
            if coefficient(&self.rows[index].terms, var).is_none() {
                self.forget_use(var, index);
            }
        }
    }

    fn forget_use(&mut self, var: Var, index: usize) {
        let uses = &mut self.columns[var].uses;
        self.fuel.spend(1 + uses.len() / 64);
        let at = uses.iter().position(|&used| used == index).expect("the row used the variable");
        uses.swap_remove(at);
    }
}

/// Rearranges `row` to define `var`, which was `old_value`, as its basic variable becomes `value`.
fn solve_for(row: Row, var: Var, old_value: &IBig, value: &IBig) -> Row {
    let Row { basic, mut terms, numerator, denominator } = row;
    let (_, k) = terms.remove(terms.partition_point(|term| term.0 < var));
    let numerator = numerator - &k * old_value - &denominator * value;
    terms.insert(terms.partition_point(|term| term.0 < basic), (basic, -denominator));
    if is_negative(&k) {
        return Row { basic: var, terms, numerator, denominator: -k };
    }
    negate(&mut terms);
    Row { basic: var, terms, numerator: -numerator, denominator: k }
}
