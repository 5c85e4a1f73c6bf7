//! Walks a program's tree, in the order that the pack gives or in each that it leaves open.

use smallvec::{SmallVec, smallvec};

use crate::base::limits::{EVALUATION_DEPTH, recurse_at};
use crate::oracle::state::{Flow, Machine, Question, Record, Val, Values, open, over_limit};
use crate::spec::{Kind, OperatorId, Order, RepeatedKey, Splat};
use crate::syntax::{Expr, Link, Program};
use crate::value::Value;

pub(super) const OPEN_ORDER: &str =
    "the document does not say in which order operands are evaluated";

impl<'p> Machine<'p> {
    pub fn run(&mut self, program: &'p Program) -> Flow<Value> {
        self.statements(&program.setup)?;
        self.eval(&program.expr).and_then(|value| self.export(value))
    }

    pub fn eval(&mut self, expr: &'p Expr) -> Flow {
        self.nested(|machine| match expr {
            Expr::Literal(literal, _) => machine.literal(literal),
            Expr::Name(name) => machine.read_variable(name),
            Expr::Word(word) => machine.new_text(word.as_bytes()),
            Expr::Operation(operation) => machine.operation(operation),
            Expr::Chain(first, links) => machine.chain(first, links),
            Expr::Declare(declaration) => machine.declare(declaration),
            Expr::Statements(statements) => machine.statements(statements).map(|()| Val::NULL),
            Expr::Block(statements) => machine.block(statements),
            Expr::If(test, then, otherwise) => {
                machine.conditional(test, then, otherwise.as_deref())
            }
            Expr::List(items) => machine.list_literal(items),
            Expr::Tuple(items) => machine.sequence(Kind::Tuple, items, "tuple-literal"),
            Expr::Map(entries) => machine.map_literal(entries),
            Expr::Object(fields) => machine.object_literal(fields),
            Expr::Field(owner, name) => {
                machine.eval(owner).and_then(|it| machine.read_field(it, name))
            }
            Expr::Function(parameters, body) => machine.closure(parameters, body),
            Expr::Builtin(operator) => Ok(Self::builtin(*operator)),
            Expr::Call(callee, arguments) => machine.call_written(callee, arguments),
            Expr::This => machine.read_this(),
            Expr::Controller(branches) => machine.controller_literal(branches),
            Expr::Argument => machine.controller_argument(),
        })
    }

    /// Runs one level of a program's recursion, within the limits.
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        self.spend(1)?;
        if self.depth == EVALUATION_DEPTH {
            return Err(over_limit("the program recurses", EVALUATION_DEPTH, "levels"));
        }
        self.depth += 1;
        let result = recurse_at(self.depth, || level(self));
        self.depth -= 1;
        result
    }

    /// Evaluates operands or elements. If their order is open and matters, others are tried too.
    pub fn eval_all(
        &mut self,
        exprs: impl Iterator<Item = &'p Expr> + Clone,
        site: Option<OperatorId>,
    ) -> Flow<Values> {
        let is_constant = |expr: &Expr| matches!(expr, Expr::Literal(..) | Expr::Word(_));
        if exprs.clone().filter(|expr| !is_constant(expr)).nth(1).is_none()
            || exprs.clone().all(|expr| is_constant(expr) || matches!(expr, Expr::Name(_)))
        {
            let mut values = Values::new();
            for expr in exprs {
                values.push(self.eval(expr)?);
            }
            return Ok(values);
        }
        let (setting, question) = (&self.spec.settings.operand_order, Question::Order(site));
        let mut order: SmallVec<[_; 4]> = exprs.enumerate().collect();
        let first_last = site.map(|operator| &self.spec[operator]).is_some_and(|operator| {
            operator.first_last || (operator.variadic && self.spec.settings.packs(order.len()))
        });
        match self.readings.pick(question) {
            0 if first_last => order.rotate_left(1),
            0 => {}
            1 => order.reverse(),
            2 => order.rotate_left(1),
            _ => order.rotate_right(1),
        }

        let effects = self.heap.effects;
        let mut values = Values::from_elem(Val::NULL, order.len());
        let result = (order.iter())
            .try_for_each(|&(index, expr)| self.eval(expr).map(|value| values[index] = value));

        // An operand that failed might have succeeded after another.
        let failed = result.as_ref().is_err_and(|stop| stop.is_error());
        if setting.value == Order::Open && (failed || self.heap.effects != effects) {
            self.readings.raise(question, if order.len() == 2 { 2 } else { 4 }, OPEN_ORDER);
        } else if self.heap.effects != effects {
            self.consult(setting);
        }
        result.map(|()| values)
    }

    /// Whether a value passes as a condition.
    pub fn holds(&mut self, value: Val) -> Flow<bool> {
        match (self.spec.condition, self.known(value)?.kind) {
            (Some(operator), _) => {
                self.apply(operator, smallvec![value]).and_then(|it| self.bool(it))
            }
            (None, Kind::Bool) => self.bool(value),
            (None, _) => Err(open("the document settles only a bool as a condition")),
        }
    }

    /// `a < b < c` evaluates `b` once, and `c` only if `a < b` holds.
    fn chain(&mut self, first: &'p Expr, links: &'p [Link]) -> Flow {
        let (mut left, mut result) = (self.eval(first)?, Val::NULL);
        for (index, link) in links.iter().enumerate() {
            if index > 0 {
                self.rules.note(self.spec.settings.condition.rule);
                if !self.holds(result)? {
                    break;
                }
            }
            let right = self.eval(&link.operand)?;
            result = self.apply(link.operator, smallvec![left, right])?;
            left = right;
        }
        Ok(result)
    }

    /// The statements of a program or of a function, in the scope that is theirs.
    fn statements(&mut self, statements: &'p [Expr]) -> Flow<()> {
        self.hoist(statements)?;
        statements.iter().try_for_each(|statement| self.eval(statement).map(drop))
    }

    fn block(&mut self, statements: &'p [Expr]) -> Flow {
        let Some((last, others)) = statements.split_last() else {
            return self.leftover(Val::NULL, "the document gives an empty block no value");
        };
        let scope = self.new_scope(self.scopes.current, Vec::new())?;
        self.in_scope(scope, |machine| machine.statements(others).and_then(|()| machine.eval(last)))
    }

    fn conditional(&mut self, test: &'p Expr, then: &'p Expr, otherwise: Option<&'p Expr>) -> Flow {
        const OPEN: &str = "the document gives no value to an `if` that takes no branch";
        self.note("if");
        let condition = self.eval(test)?;
        match (self.holds(condition)?, otherwise) {
            (true, _) => self.eval(then),
            (false, Some(otherwise)) => self.eval(otherwise),
            (false, None) => self.leftover(condition, OPEN),
        }
    }

    /// The value of a statement that has none of its own.
    pub fn leftover(&mut self, value: Val, reason_if_open: &'static str) -> Flow {
        let is_left = self.consult(&self.spec.settings.leftover_values);
        if is_left { Ok(value) } else { self.new_unknown(reason_if_open) }
    }

    fn sequence(&mut self, kind: Kind, written: &'p [Expr], event: &str) -> Flow {
        self.note(event);
        let items = self.eval_all(written.iter(), None)?;
        self.new_record(kind, Record { items, ..Record::default() })
    }

    fn list_literal(&mut self, written: &'p [Expr]) -> Flow {
        let (spec, settings) = (self.spec, &self.spec.settings);
        let splats = |operator: OperatorId| spec[operator].name == settings.splat.value;
        let is_splat = |item: &Expr| matches!(item, Expr::Operation(it) if splats(it.operator));
        if !written.iter().any(is_splat) {
            return self.sequence(Kind::List, written, "list-literal");
        }
        self.rules.note(settings.splat.rule);
        if self.consult(&settings.splat_in_list) == Splat::Open {
            return Err(open("the document does not say what a splat does in a list literal"));
        }
        let mut items = Values::new();
        for item in written {
            match self.eval(item)? {
                list if is_splat(item) => items.extend_from_slice(self.items(list)?),
                value => items.push(value),
            }
            self.afford(size_of_val(&items[..]))?;
        }
        self.new_list(items)
    }

    fn map_literal(&mut self, written: &'p [(Expr, Expr)]) -> Flow {
        self.note("map-literal");
        let values = self.eval_all(written.iter().flat_map(|(key, value)| [key, value]), None)?;
        let entries = values.as_chunks().0.iter().map(|&[key, value]| (key, value));
        self.new_map(Kind::Map, entries.collect())
    }

    fn object_literal(&mut self, written: &'p [(String, Expr)]) -> Flow {
        self.note("object-literal");
        let values = self.eval_all(written.iter().map(|(_, value)| value), None)?;
        let names = written.iter().map(|(name, _)| self.new_text(name.as_bytes()));
        let names = names.collect::<Flow<Vec<_>>>()?;
        self.new_map(Kind::Object, names.into_iter().zip(values).collect())
    }

    /// A record of these entries, with repeated keys as the pack has them.
    pub fn new_map(&mut self, kind: Kind, entries: Vec<(Val, Val)>) -> Flow {
        let (map, effects) = (self.new_record(kind, Record::default())?, self.heap.effects);
        for (key, value) in entries {
            let is_new = self.field(map, key)?.is_none();
            let setting = &self.spec.settings.repeated_key;
            match if is_new { RepeatedKey::Last } else { self.consult(setting) } {
                RepeatedKey::Last => self.set_field(map, key, value)?,
                RepeatedKey::First => {}
                RepeatedKey::Open => {
                    return Err(open("the document does not say which of two equal keys holds"));
                }
            }
        }
        self.heap.effects = effects;
        Ok(map)
    }
}
