//! The rules for `match`.

use seam_core::{Arm, Ctor, Definitions, Node, Pattern, Site, Term, Var, grow};

use super::reduce::Progress;
use super::rule::Rule;
use super::values::as_box;
use super::{NormalForm, Stepper, Strategy};
use crate::classify::{self, Classification};
use crate::stop::{Outcome, Stop};

type Bindings = Vec<(Var, Term)>;

/// Why a pattern did not match.
enum MatchError {
    Mismatch,
    /// Under call by name, the part at this path of operands has to be evaluated first.
    Needs(Vec<usize>, NormalForm),
    Stop(Stop),
}

impl From<Stop> for MatchError {
    fn from(stop: Stop) -> MatchError {
        MatchError::Stop(stop)
    }
}

impl Stepper<'_> {
    pub(super) fn matching(
        &mut self,
        mut term: Term,
        arms: &[Arm],
        site: Site,
    ) -> Outcome<Progress> {
        let mut value = self.operand(&mut term, 0, NormalForm::WeakHead)?;
        let mut arms = arms;
        while let Some((arm, later)) = arms.split_first() {
            let mut bindings = Bindings::new();
            match self.fits(&value, &arm.pattern, &mut bindings) {
                Err(MatchError::Stop(stop)) => return Err(stop),
                Err(MatchError::Mismatch) => arms = later,
                Err(MatchError::Needs(path, form)) => {
                    self.count_unshown()?;
                    value = self
                        .within(&mut term, 0, |this, value| this.evaluate_at(value, &path, form))?;
                }
                Ok(()) => {
                    let then = arm.body.substitute(&bindings);
                    let Some(guard) = &arm.guard else { return self.by(Rule::Case, &term, then) };
                    let otherwise = Term::new(Node::Match {
                        scrutinee: value,
                        arms: later.to_vec(),
                        total: false,
                        site,
                    });
                    let condition = guard.substitute(&bindings);
                    return self.by(
                        Rule::Guard,
                        &term,
                        Term::new(Node::If { condition, then, otherwise }),
                    );
                }
            }
        }
        self.announce(Rule::NoCase, &term)?;
        Err(self.placed(Stop::no_match(&self.without_casts(&value)?), site))
    }

    /// The path is innermost first.
    fn evaluate_at(&mut self, mut term: Term, path: &[usize], form: NormalForm) -> Outcome<Term> {
        let Some((index, deeper)) = path.split_last() else { return self.evaluate(term, form) };
        self.within(&mut term, *index, |this, part| grow(|| this.evaluate_at(part, deeper, form)))?;
        Ok(term)
    }

    fn part_fits(
        &mut self,
        part: &Term,
        index: usize,
        pattern: &Pattern,
        bindings: &mut Bindings,
    ) -> Result<(), MatchError> {
        grow(|| self.fits(part, pattern, bindings)).map_err(|mut error| {
            if let MatchError::Needs(path, _) = &mut error {
                path.push(index);
            }
            error
        })
    }

    fn all_fit(
        &mut self,
        parts: &[Term],
        patterns: &[Pattern],
        bindings: &mut Bindings,
    ) -> Result<(), MatchError> {
        let mut pairs = parts.iter().zip(patterns).enumerate();
        pairs
            .try_for_each(|(index, (part, pattern))| self.part_fits(part, index, pattern, bindings))
    }

    fn fits(
        &mut self,
        value: &Term,
        pattern: &Pattern,
        bindings: &mut Bindings,
    ) -> Result<(), MatchError> {
        // The fields of a declared constructor are sure to pass, so by name they stay unevaluated.
        let by_name = self.strategy == Strategy::ByName;
        let is_viewed = |ctor: &Ctor, wanted: &Ctor| match ctor.data() {
            Some(_) => ctor == wanted && !by_name,
            None => ctor.name == wanted.name,
        };
        match (pattern, value.node()) {
            (Pattern::Any, _) => Ok(()),
            (Pattern::Bind(binder, inner), _) => {
                bindings.push((binder.var, value.clone()));
                grow(|| self.fits(value, inner, bindings))
            }
            (Pattern::Test { from, to, site, inner }, _) => {
                self.require_whole(value)?;
                let cast = Term::cast(
                    value.clone(),
                    from.substitute(bindings),
                    to.substitute(bindings),
                    *site,
                );
                let value = self.attempt(cast, *site)?;
                grow(|| self.fits(&value, inner, bindings))
            }
            _ if let Some((content, _)) = as_box(value) => {
                self.part_fits(content, 0, pattern, bindings)
            }
            _ if self.evident_ground(value).is_none() => {
                Err(MatchError::Needs(Vec::new(), NormalForm::WeakHead))
            }
            (Pattern::Lit(wanted), Node::Lit(found)) if found.equals(wanted) => Ok(()),
            (Pattern::Pair(p, q), Node::Pair(first, second)) => {
                self.part_fits(first, 0, p, bindings)?;
                self.part_fits(second, 1, q, bindings)
            }
            (
                Pattern::Declared { ctor: wanted, fields: patterns, dynamic: Some(site) },
                Node::Construct { ctor, fields },
            ) if is_viewed(ctor, wanted) => {
                self.require_whole(value)?;
                match self.view(ctor, fields, wanted, *site)?.node() {
                    Node::Construct { fields, .. } => self.all_fit(fields, patterns, bindings),
                    _ => Err(Stop::stuck().into()),
                }
            }
            (
                Pattern::Declared { ctor: wanted, fields: patterns, .. },
                Node::Construct { ctor, fields },
            ) if ctor == wanted => self.all_fit(fields, patterns, bindings),
            (Pattern::Positional { name, fields: patterns }, Node::Construct { ctor, fields })
                if ctor.name == *name && fields.len() == patterns.len() =>
            {
                self.all_fit(fields, patterns, bindings)
            }
            (Pattern::Labelled { name, fields: patterns }, Node::Construct { ctor, fields })
                if name.is_none_or(|name| name == ctor.name) =>
            {
                let places: Option<Vec<_>> =
                    patterns.iter().map(|(label, _)| ctor.position(*label)).collect();
                let mut pairs = places.ok_or(MatchError::Mismatch)?.into_iter().zip(patterns);
                pairs.try_for_each(|(index, (_, pattern))| {
                    self.part_fits(&fields[index], index, pattern, bindings)
                })
            }
            _ => Err(MatchError::Mismatch),
        }
    }

    /// A pattern that casts looks at the whole value.
    fn require_whole(&self, value: &Term) -> Result<(), MatchError> {
        let mut is_whole = true;
        value.walk(&mut |part| {
            let has_parts = matches!(part.node(), Node::Pair(..) | Node::Construct { .. })
                || as_box(part).is_some();
            is_whole &= has_parts || self.evident_ground(part).is_some();
            has_parts && is_whole && !self.large_values.contains_key(&part.address())
        });
        if is_whole { Ok(()) } else { Err(MatchError::Needs(Vec::new(), NormalForm::Full)) }
    }

    /// Data whose fields have type `?`, with them cast to the declared constructor's erased types.
    fn view(
        &mut self,
        ctor: &Ctor,
        fields: &[Term],
        wanted: &Ctor,
        site: Site,
    ) -> Result<Term, MatchError> {
        let decl = self.program.ctor(wanted).ok_or_else(Stop::stuck)?;
        let places = match classify::against_ctor(decl.clone(), ctor) {
            Ok(Classification::Classified(..)) if ctor == wanted => None,
            Ok(Classification::Classified(_, places)) => Some(places),
            _ => return Err(MatchError::Mismatch),
        };
        let erased = |index: usize, earlier: &[Term]| {
            let known = decl.erased[..index]
                .iter()
                .zip(earlier)
                .map(|(field, term)| (field.var, term.clone()));
            decl.erased[index].ty.substitute(&known.collect::<Vec<_>>())
        };
        let cast = self.rebuild(
            &decl,
            fields,
            places,
            &|_, _| Term::dynamic(),
            &erased,
            &self.labels.get(site),
        )?;
        self.attempt(cast.map_err(|_| MatchError::Mismatch)?, site)
    }

    /// Evaluates a pattern's cast. That it fails is no error.
    fn attempt(&mut self, cast: Term, site: Site) -> Result<Term, MatchError> {
        let outer = self.attempted.replace(site);
        let outcome = self.evaluate_unseen(cast, NormalForm::Full);
        self.attempted = outer;
        outcome.map_err(|stop| {
            if stop.blames(site) { MatchError::Mismatch } else { MatchError::Stop(stop) }
        })
    }
}
