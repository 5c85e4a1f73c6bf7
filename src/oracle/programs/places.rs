//! What can be assigned to: a variable, a field or an element.

use super::eval::OPEN_ORDER;
use crate::oracle::state::{Call, Data, Flow, Machine, Place, Question, Val, Values, open};
use crate::spec::{Assigns, Kind, Order};
use crate::syntax::Expr;

impl<'p> Machine<'p> {
    /// Evaluates the eager sides of an assignment: the target's parts, and then the value.
    pub fn prepare_assignment(&mut self, call: &mut Call<'p>) -> Flow<()> {
        let operator = &self.spec[call.operator];
        if operator.assigns.is_none() || operator.eager == 0 || call.written.is_empty() {
            return Ok(());
        }
        if operator.eager == 1 || call.written.len() == 1 {
            return self.target(call).map(drop);
        }
        let combines = operator.assigns != Some(Assigns::Plain);
        let is_open = self.spec.settings.operand_order.value == Order::Open;
        let (question, at_start) = (Question::Order(Some(call.operator)), self.heap.effects);
        if is_open && self.readings.pick(question) == 1 {
            self.operand(call, 1)?;
        }

        let before_target = self.heap.effects;
        let is_variable = matches!(self.target(call)?, Place::Variable(_));
        if combines && is_open && self.heap.effects != before_target {
            return Err(open("the document does not say how often a target's parts are evaluated"));
        }
        (usize::from(!combines)..2).try_for_each(|index| self.operand(call, index).map(drop))?;
        if is_open && (combines || !is_variable) && self.heap.effects != at_start {
            self.readings.raise(question, 2, OPEN_ORDER);
        }
        Ok(())
    }

    /// An assignment's target, whose parts are evaluated only once.
    fn target(&mut self, call: &mut Call<'p>) -> Flow<Place<'p>> {
        let place = match (call.place.take(), call.written.first()) {
            (Some(place), _) => place,
            (None, Some(target)) => self.place(target)?,
            (None, None) => return Err(self.lacks_operand(call)),
        };
        Ok(*call.place.insert(place))
    }

    pub fn old_value(&mut self, call: &mut Call<'p>) -> Flow {
        match self.target(call)? {
            Place::Variable(name) => self.read_variable(name),
            Place::Field(owner, name) => self.read_field(owner, name),
            Place::Element { read, operands, .. } => self.apply(read, self.items(operands)?.into()),
        }
    }

    pub fn parts_of_target(&mut self, call: &mut Call<'p>) -> Flow {
        match self.target(call)? {
            Place::Element { operands, .. } => Ok(operands),
            _ => self.new_list(Values::new()),
        }
    }

    /// Writes `value` to an assignment's target, and gives it.
    pub fn store(&mut self, call: &mut Call<'p>, value: Val) -> Flow {
        self.target(call).and_then(|place| self.write_place(place, value)).map(|()| value)
    }

    fn place(&mut self, target: &'p Expr) -> Flow<Place<'p>> {
        let store =
            if let Expr::Operation(it) = target { self.spec[it.operator].store } else { None };
        match (target, store) {
            (Expr::Name(name) | Expr::Word(name), _) => Ok(Place::Variable(name)),
            (Expr::Field(owner, name), _) => Ok(Place::Field(self.eval(owner)?, name)),
            (Expr::Operation(operation), Some(store)) => {
                let operands = self.eval_all(operation.operands.iter(), Some(store))?;
                let operands = self.new_list(operands)?;
                let holder = operation.operands.first().filter(|first| first.is_place(self.spec));
                Ok(Place::Element { read: operation.operator, store, operands, holder })
            }
            _ => {
                let rule = self.spec.settings.bad_target.rule;
                Err(self.refusal(rule, "the left operand cannot be assigned to"))
            }
        }
    }

    fn write_place(&mut self, place: Place<'p>, value: Val) -> Flow<()> {
        let value = self.as_assigned(value)?;
        let (store, mut operands, holder) = match place {
            Place::Variable(name) => return self.write_variable(name, value),
            Place::Field(owner, name) => return self.write_field(owner, name, value),
            Place::Element { store, operands, holder, .. } => {
                (store, Values::from(self.items(operands)?), holder)
            }
        };
        // A store gives its container, which it may have made out of null.
        let was_null = operands.first().is_some_and(|container| container.is_null());
        operands.push(value);
        let container = self.apply(store, operands)?;
        self.heap.effects += usize::from(was_null);
        match holder {
            Some(holder) if was_null => self.replace_null(holder, container),
            None if was_null => {
                Err(self.misuse("assigning to an element of a null that is in no variable"))
            }
            _ => Ok(()),
        }
    }

    fn replace_null(&mut self, holder: &'p Expr, container: Val) -> Flow<()> {
        let effects = self.heap.effects;
        let place = self.place(holder)?;
        if self.heap.effects != effects {
            return Err(open("the document does not say how often a target's parts are evaluated"));
        }
        self.write_place(place, container)
    }

    /// What an assignment stores for `value`: itself, or a copy.
    pub fn as_assigned(&mut self, value: Val) -> Flow {
        const OPEN: &str = "the document does not say whether assignment copies a collection";
        let setting = &self.spec.settings.assigned_collections;
        if is_collection(value) && self.copies(setting, OPEN, 1) {
            self.deep_copy(value)
        } else {
            Ok(value)
        }
    }

    fn deep_copy(&mut self, value: Val) -> Flow {
        if !is_collection(value) {
            return Ok(value);
        }
        self.nested(|machine| {
            let mut record = machine.heap.records[machine.record(value)?].clone();
            machine.reserve(size_of_val(&record.items[..]) + size_of_val(&record.fields[..]))?;
            for held in record.items.iter_mut().chain(record.fields.iter_mut().map(|(_, it)| it)) {
                *held = machine.deep_copy(*held)?;
            }
            Ok(value.with(machine.new_record(value.kind, record)?.data))
        })
    }
}

fn is_collection(value: Val) -> bool {
    matches!((value.kind, value.data), (Kind::List | Kind::Controller, Data::Record(_)))
}
