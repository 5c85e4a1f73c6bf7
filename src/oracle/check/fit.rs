//! Whether a value of one type may stand where another type is wanted.

use super::unify::Ty;
use super::{Checker, type_error};
use crate::oracle::state::{Flow, open};
use crate::spec::{Kind, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    /// It depends on how nullable types are inferred, or on a type that the document omits.
    Unclear,
    Yes,
}

impl Checker<'_, '_> {
    pub fn kind(&self, ty: Ty) -> Option<Kind> {
        self.head(ty).map(|head| self.spec[head].kind)
    }

    fn head(&self, ty: Ty) -> Option<TypeId> {
        self.types.head(ty).map(|(head, _)| head)
    }

    pub fn arguments(&self, ty: Ty) -> &[Ty] {
        self.types.head(ty).map_or(&[], |(_, arguments)| arguments)
    }

    /// `T` for a nullable `T`, and any other type itself.
    fn without_null(&self, ty: Ty) -> Ty {
        match (self.kind(ty), self.arguments(ty)) {
            (Some(Kind::Nullable), &[inner]) => inner,
            _ => ty,
        }
    }

    /// Null and `T` both fit a nullable `T`, and neither null nor a nullable `T` fits `T`.
    pub fn fit(&mut self, wanted: Ty, given: Ty) -> Fit {
        match (self.kind(wanted), self.kind(given)) {
            (Some(Kind::Nullable), Some(Kind::Null)) => Fit::Yes,
            (Some(Kind::Nullable), _) => {
                self.likeness(self.without_null(wanted), self.without_null(given))
            }
            (None | Some(Kind::Null | Kind::Opaque), _) => self.likeness(wanted, given),
            (_, Some(Kind::Null | Kind::Nullable)) => Fit::No,
            _ => self.likeness(wanted, given),
        }
    }

    /// Makes two types the same, if they can be.
    pub fn likeness(&mut self, first: Ty, second: Ty) -> Fit {
        if self.types.unify([(first, second)]) {
            return Fit::Yes;
        }
        let has_nullables = self.spec.type_of_kind(Kind::Nullable).is_some();
        let is_vague = |kind| kind == Kind::Opaque || (kind == Kind::Null && has_nullables);
        let (mut pending, mut verdict) = (vec![(first, second)], Fit::No);
        while let Some((first, second)) = pending.pop().filter(|_| !self.types.is_exhausted()) {
            self.types.work += 1;
            if self.kind(first) != self.kind(second)
                && self.kind(first).and(self.kind(second)).is_some()
            {
                verdict = Fit::Unclear;
            }
            let (first, second) = (self.without_null(first), self.without_null(second));
            let (of_first, of_second) = (self.arguments(first), self.arguments(second));
            match self.kind(first).zip(self.kind(second)) {
                Some((a, b)) if is_vague(a) || is_vague(b) => verdict = Fit::Unclear,
                Some(_)
                    if self.head(first) != self.head(second)
                        || of_first.len() != of_second.len() =>
                {
                    return Fit::No;
                }
                _ => pending.extend(of_first.iter().copied().zip(of_second.iter().copied())),
            }
        }
        verdict
    }

    /// Checks that a variable or element of type `held` can take a value of type `given`.
    pub fn require(&mut self, held: Ty, given: Ty) -> Flow<()> {
        if [held, given].iter().any(|&ty| self.kind(ty) == Some(Kind::Nullable))
            || self.kind(given) == Some(Kind::Null)
        {
            self.note("nullable");
        }
        let fit = self.fit(held, given);
        self.insist(fit, [held, given], "wrong-type", "a value of another type than its variable")
    }

    /// Two types that do not fit are a type error if a rule lists `event`, and open otherwise.
    pub fn insist(&mut self, fit: Fit, types: [Ty; 2], event: &str, what: &str) -> Flow<()> {
        if fit == Fit::Yes {
            return Ok(());
        }
        self.check_work()?;
        let what = format!("{what}: {}", self.describe(&types));
        if fit == Fit::No && self.note(event) {
            return Err(type_error(what));
        }
        Err(open(format!("the document does not show {what}")))
    }

    pub fn describe(&self, types: &[Ty]) -> String {
        let names: Vec<_> = types.iter().map(|&ty| self.types.describe(ty, self.spec)).collect();
        names.join(" and ")
    }
}
