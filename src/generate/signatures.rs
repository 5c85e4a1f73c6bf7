//! The tables turned round: which operations can be written, what they take and what they give.

use fnv::FnvHashMap;

use super::choices::Choices;
use super::holes::is_statement_only;
use super::inventory::Inventory;
use super::probe::Probe;
use crate::spec::{
    Assigns, Clause, ClauseId, Effect, Hole, OperatorId, RuleId, SignatureResult, Spec, TypeId,
    TypePattern,
};
use crate::syntax::{Expr, Program};
use crate::value::Outcome;

/// An operator with the operand types that lead to one cell.
#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub operator: OperatorId,
    /// The operator whose table the operands' types lead to.
    pub table: OperatorId,
    /// If `operator` stores an element: the operator that reads it, which is what gets written.
    pub reader: Option<OperatorId>,
    /// The types of the leading operands, where the cell or its static type names them.
    pub takes: Vec<Option<TypeId>>,
    /// The result's type, if it is always the same.
    pub gives: Option<TypeId>,
    /// `None` for a signature that rests on the operator's own samples.
    pub cell: Option<RuleId>,
    pub is_error: bool,
    /// What came of it on ordinary operands, where the pack does not say.
    observed: Observed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Observed {
    Untried,
    Gave(TypeId),
    Failed,
}

impl Signature {
    pub fn type_at(&self, position: usize) -> Option<TypeId> {
        self.takes.get(position).copied().flatten()
    }

    /// The type that the result always has, or else one that it can have.
    pub fn likely_type(&self) -> Option<TypeId> {
        self.gives.or(if let Observed::Gave(ty) = self.observed { Some(ty) } else { None })
    }

    pub fn is_likely_to_fail(&self) -> bool {
        self.is_error || self.observed == Observed::Failed
    }
}

/// Signatures by operator and then by clause, so that one cell of arithmetic is chosen as often as
/// fifty cells that all say the same.
#[derive(Default)]
pub(super) struct Menu(Vec<Vec<Vec<Signature>>>);

impl Menu {
    pub fn new<'r>(spec: &Spec, signatures: impl IntoIterator<Item = &'r Signature>) -> Self {
        let clause = |signature: &Signature| -> (Option<ClauseId>, bool) {
            (signature.cell.map(|cell| spec[cell].clause), signature.observed == Observed::Failed)
        };
        let mut signatures: Vec<_> = signatures.into_iter().cloned().collect();
        signatures.sort_by_key(|signature| (signature.operator, clause(signature)));
        let by_clause = |of_operator: &[Signature]| {
            of_operator.chunk_by(|a, b| clause(a) == clause(b)).map(<[Signature]>::to_vec).collect()
        };
        Self(signatures.chunk_by(|a, b| a.operator == b.operator).map(by_clause).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn choose(&self, choices: &mut Choices<'_, '_>) -> Option<&Signature> {
        let clauses = choices.pick(&self.0)?;
        let mut choose = || choices.pick(clauses).and_then(|cells| choices.pick(cells));
        // One that failed on ordinary operands may work on others, so it keeps a smaller chance.
        choose().filter(|signature| signature.observed != Observed::Failed).or_else(choose)
    }
}

pub(super) struct Signatures {
    /// Those that are likely to give a value.
    pub working: Vec<Signature>,
    /// Those of the cells that are errors, or that fail on ordinary operands.
    pub failing: Vec<Signature>,
    pub any: Menu,
    pub stores: Menu,
    giving: Vec<Menu>,
    taking: Vec<Menu>,
    siblings: Vec<Vec<OperatorId>>,
    /// For each name of a part, the parts and the operations that have a hole for one.
    parts: FnvHashMap<String, [Menu; 2]>,
}

impl Signatures {
    pub fn new(probe: &Probe<'_>, inventory: &Inventory) -> Self {
        let spec = probe.spec;
        let mut all = Vec::new();
        for operator in spec.operator_ids().filter(|&id| !spec[id].forms.is_empty()) {
            all.extend(of_operator(spec, operator, None));
            all.extend(
                spec[operator].store.iter().flat_map(|&it| of_operator(spec, it, Some(operator))),
            );
        }
        try_out(probe, inventory, &mut all);

        let menu = |part: Option<&String>, wanted: &dyn Fn(&Signature) -> bool| {
            let is_usable =
                |it: &Signature| !it.is_error && spec[it.operator].part.as_ref() == part;
            Menu::new(
                spec,
                all.iter().filter(|signature| is_usable(signature) && wanted(signature)),
            )
        };
        let by_type = |fits: &dyn Fn(&Signature, Option<TypeId>) -> bool| {
            spec.type_ids().map(|ty| menu(None, &|signature| fits(signature, Some(ty)))).collect()
        };
        let of_part = |name: &String| {
            let hole = Hole::Part(name.clone());
            let has_hole = |it: &&Signature| {
                !it.is_error && spec[it.operator].forms.iter().any(|it| it.holes.contains(&hole))
            };
            (
                name.clone(),
                [menu(Some(name), &|_| true), Menu::new(spec, all.iter().filter(has_hole))],
            )
        };
        Self {
            any: menu(None, &|_| true),
            stores: menu(None, &|signature| signature.reader.is_some()),
            giving: by_type(&|signature, ty| {
                signature.likely_type() == ty && !is_statement_only(spec, signature.operator)
            }),
            taking: by_type(&|signature, ty| {
                let mut forms = spec[signature.operator].forms.iter();
                let takes_any = forms.any(|form| form.holes.iter().any(Hole::holds_a_value));
                signature.takes.contains(&ty) || (signature.takes.is_empty() && takes_any)
            }),
            siblings: siblings(spec, &all),
            parts: spec.operators.iter().filter_map(|it| it.part.as_ref()).map(of_part).collect(),
            working: all.iter().filter(|it| !it.is_likely_to_fail()).cloned().collect(),
            failing: all.iter().filter(|it| it.is_likely_to_fail()).cloned().collect(),
        }
    }

    pub fn of_part(&self, name: &str) -> Option<&Menu> {
        self.parts.get(name).map(|[parts, _]| parts)
    }

    pub fn hosts_of(&self, part: &str) -> Option<&Menu> {
        self.parts.get(part).map(|[_, hosts]| hosts)
    }

    pub fn giving(&self, ty: TypeId) -> &Menu {
        &self.giving[ty.0]
    }

    /// The operators that can mostly stand where this one does, as `-` can for `*`.
    pub fn siblings(&self, operator: OperatorId) -> &[OperatorId] {
        &self.siblings[operator.0]
    }

    pub fn taking(&self, ty: TypeId) -> &Menu {
        &self.taking[ty.0]
    }
}

/// `gives` is optional, and a rule may end in an error, so the oracle is asked once about each cell
/// that does not say. With static types every cell does.
fn try_out(probe: &Probe<'_>, inventory: &Inventory, signatures: &mut [Signature]) {
    let (spec, mut trials) = (probe.spec, FnvHashMap::default());
    let is_unknown = |it: &Signature| {
        it.gives.is_none()
            && !it.is_error
            && it.reader.is_none()
            && !spec.settings.static_types.value
    };
    for signature in signatures.iter_mut().filter(|signature| is_unknown(signature)) {
        let operator = match spec[signature.operator].assigns {
            Some(Assigns::Plain) => continue,
            Some(Assigns::Combining(combined)) => combined,
            None => signature.operator,
        };
        let run = || trial(probe, inventory, operator, signature).unwrap_or(Observed::Untried);
        signature.observed = *trials.entry((operator, signature.cell)).or_insert_with(run);
    }
}

fn trial(
    probe: &Probe<'_>,
    inventory: &Inventory,
    operator: OperatorId,
    signature: &Signature,
) -> Option<Observed> {
    let spec = probe.spec;
    if !spec[operator].is_plain() || spec[operator].statement {
        let is_made = |it: &Expr| matches!(it, Expr::Operation(it) if it.operator == operator);
        return spec
            .type_ids()
            .find(|&ty| inventory.of_type(ty).iter().any(is_made))
            .map(Observed::Gave);
    }
    let operand = |position| {
        let wanted = signature.type_at(position);
        let mut own = inventory.of_operator(operator, position).iter();
        let own = own.find(|it| wanted.is_none() || it.ty == wanted).map(|it| &it.expr);
        own.or_else(|| {
            wanted.map_or(Some(&inventory.digits[1]), |ty| inventory.of_type(ty).first())
        })
        .cloned()
    };
    let operands = (0..spec[operator].arity).map(operand).collect::<Option<_>>()?;
    let program = Program { setup: Vec::new(), expr: Expr::operation(operator, operands) };
    match probe.glance(&program).outcome {
        Outcome::Value(value) => spec.type_of_value(&value).map(Observed::Gave),
        Outcome::Error(..) => Some(Observed::Failed),
        _ => None,
    }
}

fn siblings(spec: &Spec, signatures: &[Signature]) -> Vec<Vec<OperatorId>> {
    let mut shapes = vec![Vec::new(); spec.operators.len()];
    for signature in signatures.iter().filter(|it| it.reader.is_none() && !it.is_likely_to_fail()) {
        shapes[signature.operator.0].push((&signature.takes, signature.likely_type()));
    }
    let role = |id: OperatorId| {
        let it = &spec[id];
        (it.arity, it.variadic, it.assigns.is_some(), it.store, &it.part, it.statement)
    };
    let are_alike = |a: OperatorId, b: OperatorId| {
        role(a) == role(b) && shapes[a.0].first().is_some_and(|shape| shapes[b.0].contains(shape))
    };
    spec.operator_ids()
        .map(|a| spec.operator_ids().filter(|&b| are_alike(a, b)).collect())
        .collect()
}

fn of_operator(spec: &Spec, operator: OperatorId, reader: Option<OperatorId>) -> Vec<Signature> {
    let table = spec.table_of(operator);
    let of_cell = |key: Vec<usize>| {
        let cell = spec.cell(table, &key)?;
        let clause = spec.clause_of(cell);
        let is_error = match clause.effect {
            Effect::Is(_) | Effect::Either { .. } => false,
            Effect::Error(_) => true,
            _ => return None,
        };
        let mut takes: Vec<_> = key.into_iter().map(|ty| Some(TypeId(ty))).collect();
        if let Some(declared) = clause.signatures.first() {
            takes.extend(declared.takes.iter().skip(takes.len()).map(head));
        }
        let gives = match spec[operator].through {
            Some(_) => spec.cell(operator, &[0]).and_then(|rule| result(spec.clause_of(rule))),
            None => result(clause).filter(|_| reader.is_none()),
        };
        let (cell, observed) = (Some(cell), Observed::Untried);
        Some(Signature { operator, table, reader, takes, gives, cell, is_error, observed })
    };
    let keys = if spec[table].through.is_none() { spec.cell_keys(table) } else { Vec::new() };
    let mut signatures: Vec<_> = keys.into_iter().filter_map(of_cell).collect();
    if spec[operator].samples.iter().any(|samples| !samples.is_empty()) {
        let takes = Vec::new();
        signatures.push(Signature {
            operator,
            table,
            reader,
            takes,
            gives: None,
            cell: None,
            is_error: false,
            observed: Observed::Untried,
        });
    }
    signatures
}

fn result(clause: &Clause) -> Option<TypeId> {
    let signed = clause.signatures.iter().find_map(|declared| match &declared.result {
        SignatureResult::Gives(pattern) => Some(head(pattern)),
        _ => None,
    });
    signed.unwrap_or(if let [only] = clause.gives[..] { Some(only) } else { None })
}

fn head(pattern: &TypePattern) -> Option<TypeId> {
    match pattern {
        TypePattern::Applied(ty, _) => Some(*ty),
        TypePattern::Variable(_) => None,
    }
}
