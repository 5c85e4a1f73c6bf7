//! The tables turned round: which operations can be written, what they take and what they give.

use super::dice::Dice;
use crate::spec::{
    Assigns, Clause, ClauseId, Effect, OperatorId, RuleId, SignatureResult, Spec, TypeId,
    TypePattern,
};

/// An operator with the operand types that lead to one cell.
#[derive(Clone, Debug)]
pub(super) struct Recipe {
    pub operator: OperatorId,
    /// The operator whose table the operands' types lead to.
    pub table: OperatorId,
    /// If `operator` stores an element: the operator that reads it, which is what gets written.
    pub reader: Option<OperatorId>,
    /// The types of the leading operands, where the cell or its signature names them.
    pub takes: Vec<Option<TypeId>>,
    /// The result's type, if it is always the same.
    pub gives: Option<TypeId>,
    /// `None` for a recipe that rests on the operator's own samples.
    pub cell: Option<RuleId>,
    pub is_error: bool,
}

impl Recipe {
    pub fn type_at(&self, position: usize) -> Option<TypeId> {
        self.takes.get(position).copied().flatten()
    }
}

/// Recipes by operator and then by clause, so that one cell of arithmetic is chosen as often as
/// fifty cells that all say the same.
#[derive(Default)]
pub(super) struct Menu(Vec<Vec<Vec<Recipe>>>);

impl Menu {
    pub fn new<'r>(spec: &Spec, recipes: impl IntoIterator<Item = &'r Recipe>) -> Self {
        let clause = |recipe: &Recipe| -> Option<ClauseId> { Some(spec[recipe.cell?].clause) };
        let mut recipes: Vec<_> = recipes.into_iter().cloned().collect();
        recipes.sort_by_key(|recipe| (recipe.operator, clause(recipe)));
        let by_clause = |of_operator: &[Recipe]| {
            of_operator.chunk_by(|a, b| clause(a) == clause(b)).map(<[Recipe]>::to_vec).collect()
        };
        Self(recipes.chunk_by(|a, b| a.operator == b.operator).map(by_clause).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn choose(&self, dice: &mut Dice<'_, '_>) -> Option<&Recipe> {
        let clauses = dice.pick(&self.0)?;
        let cells = dice.pick(clauses)?;
        dice.pick(cells)
    }
}

pub(super) struct Recipes {
    /// Those that can give a value.
    pub working: Vec<Recipe>,
    /// Those of the cells that are errors.
    pub failing: Vec<Recipe>,
    pub any: Menu,
    pub stores: Menu,
    giving: Vec<Menu>,
    taking: Vec<Menu>,
    siblings: Vec<Vec<OperatorId>>,
}

impl Recipes {
    pub fn new(spec: &Spec) -> Self {
        let (failing, working): (Vec<_>, Vec<_>) = spec
            .operator_ids()
            .filter(|&operator| !spec[operator].forms.is_empty())
            .flat_map(|operator| {
                let stores =
                    spec[operator].store.map(|store| of_operator(spec, store, Some(operator)));
                of_operator(spec, operator, None).into_iter().chain(stores.into_iter().flatten())
            })
            .partition(|recipe| recipe.is_error);
        let menu = |wanted: &dyn Fn(&Recipe) -> bool| {
            Menu::new(spec, working.iter().filter(|recipe| wanted(recipe)))
        };
        let by_type = |fits: &dyn Fn(&Recipe, Option<TypeId>) -> bool| {
            spec.type_ids().map(|ty| menu(&|recipe| fits(recipe, Some(ty)))).collect()
        };
        Self {
            any: menu(&|_| true),
            stores: menu(&|recipe| recipe.reader.is_some()),
            giving: by_type(&|recipe, ty| recipe.gives == ty),
            taking: by_type(&|recipe, ty| {
                recipe.takes.contains(&ty)
                    || (recipe.takes.is_empty() && spec[recipe.operator].arity > 0)
            }),
            siblings: siblings(spec, &working),
            working,
            failing,
        }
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

fn siblings(spec: &Spec, working: &[Recipe]) -> Vec<Vec<OperatorId>> {
    let mut shapes = vec![Vec::new(); spec.operators.len()];
    for recipe in working.iter().filter(|recipe| recipe.reader.is_none()) {
        shapes[recipe.operator.0].push((&recipe.takes, recipe.gives));
    }
    let role = |id: OperatorId| {
        (spec[id].arity, spec[id].variadic, spec[id].assigns.is_some(), spec[id].store)
    };
    let are_alike = |a: OperatorId, b: OperatorId| {
        role(a) == role(b) && shapes[a.0].first().is_some_and(|shape| shapes[b.0].contains(shape))
    };
    spec.operator_ids()
        .map(|a| spec.operator_ids().filter(|&b| are_alike(a, b)).collect())
        .collect()
}

fn of_operator(spec: &Spec, operator: OperatorId, reader: Option<OperatorId>) -> Vec<Recipe> {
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
        if let Some(signature) = clause.signatures.first() {
            takes.extend(signature.takes.iter().skip(takes.len()).map(head));
        }
        let gives = match spec[operator].through {
            Some(_) => spec.cell(operator, &[0]).and_then(|rule| result(spec.clause_of(rule))),
            None => result(clause).filter(|_| reader.is_none()),
        };
        Some(Recipe { operator, table, reader, takes, gives, cell: Some(cell), is_error })
    };
    let keys = if spec[table].through.is_none() { spec.cell_keys(table) } else { Vec::new() };
    let mut recipes: Vec<_> = keys.into_iter().filter_map(of_cell).collect();
    if spec[operator].samples.iter().any(|samples| !samples.is_empty()) {
        let takes = Vec::new();
        recipes.push(Recipe {
            operator,
            table,
            reader,
            takes,
            gives: None,
            cell: None,
            is_error: false,
        });
    }
    recipes
}

impl Spec {
    /// The operator whose table the types of this one's operands lead to.
    fn table_of(&self, operator: OperatorId) -> OperatorId {
        let table = match self[operator].assigns {
            Some(Assigns::Combining(combined)) => combined,
            _ => operator,
        };
        self[table].through.unwrap_or(table)
    }
}

fn result(clause: &Clause) -> Option<TypeId> {
    let signed = clause.signatures.iter().find_map(|signature| match &signature.result {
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
