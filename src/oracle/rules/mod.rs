//! Runs the rule language.

mod calls;
mod loops;

use super::state::{
    Call, Data, Flow, Halt, Machine, Question, Stop, Val, Values, error, fault, open, over_limit,
    unsupported,
};
use crate::base::limits::{RULE_DEPTH, recurse_at};
use crate::spec::code::{Arm, Constant, Either, Node, Term};
use crate::spec::{Class, Code, Kind};
use crate::value::Phase;

/// One run of a rule.
pub(super) struct Frame<'f, 'p> {
    code: &'p Code,
    /// Where its variables begin on the stack.
    base: usize,
    /// The operation whose cell it is.
    call: Option<&'f mut Call<'p>>,
    /// Set when a function has called itself last of all, and is to start again.
    repeats: bool,
}

impl<'p> Machine<'p> {
    /// Runs a rule whose arguments are on the stack from `base` on, and takes them off.
    pub fn run_code(&mut self, code: &'p Code, base: usize, call: Option<&mut Call<'p>>) -> Flow {
        if self.stack.len() != base + code.locals {
            self.stack.resize(base + code.locals, Val::NULL);
        }
        let mut frame = Frame { code, base, call, repeats: false };
        let result = loop {
            let result = self.spend(1).and_then(|()| self.node(&code.root, &mut frame));
            if !std::mem::take(&mut frame.repeats) {
                break result;
            }
        };
        self.stack.truncate(base);
        result
    }

    /// Most nodes are leaves, which need neither a call nor a look at the limits.
    #[inline(always)]
    fn node(&mut self, node: &'p Node, frame: &mut Frame<'_, 'p>) -> Flow {
        match node.term {
            Term::Local(local) => Ok(self.stack[frame.base + local]),
            Term::Constant(Constant::Int(value)) => Ok(value.into()),
            Term::Operand(index) => match frame.call.as_ref().and_then(|it| it.values.get(index)) {
                Some(&value) => Ok(value),
                None => self.nested_node(node, frame),
            },
            _ => self.nested_node(node, frame),
        }
    }

    fn nested_node(&mut self, node: &'p Node, frame: &mut Frame<'_, 'p>) -> Flow {
        if self.rule_depth == RULE_DEPTH {
            return Err(over_limit("rules recurse", RULE_DEPTH, "levels"));
        }
        self.rule_depth += 1;
        let result = recurse_at(self.rule_depth, || self.term(node, frame));
        self.rule_depth -= 1;
        result.map_err(|stop| self.place_fault(stop, node, frame.code))
    }

    #[cold]
    fn place_fault(&self, mut stop: Stop, node: &Node, code: &Code) -> Stop {
        if let Halt::Fault { error, is_placed: is_placed @ false } = &mut *stop
            && !code.is_built_in
        {
            *error = self.spec.locate_within(&code.origin, node.span.clone(), error.clone());
            *is_placed = true;
        }
        stop
    }

    fn term(&mut self, node: &'p Node, frame: &mut Frame<'_, 'p>) -> Flow {
        match &node.term {
            Term::Local(local) => Ok(self.stack[frame.base + local]),
            Term::Constant(constant) => self.constant(*constant),
            Term::List(items) => self.nodes(items, frame).and_then(|items| self.new_list(items)),
            Term::Operand(index) => self.operand(frame.call()?, *index),
            Term::OperandAt(index) => {
                let index = self.node(index, frame).and_then(|it| self.small_int(it))?;
                self.operand(frame.call()?, usize::try_from(index).unwrap_or(usize::MAX))
            }
            Term::Operands => self.operands(frame.call()?),
            Term::OperandCount => Ok(frame.call()?.count().into()),
            Term::Written(index) => self.written(frame.call()?, *index),
            Term::Target => self.parts_of_target(frame.call()?),
            Term::This => Ok(self.this.unwrap_or(Val::NULL)),

            Term::Not(inner) => Ok((!self.test(inner, frame)?).into()),
            Term::Negate(inner) => self.node(inner, frame).and_then(|value| self.negate(value)),
            Term::And(both) => {
                Ok((self.test(&both[0], frame)? && self.test(&both[1], frame)?).into())
            }
            Term::Or(both) => {
                Ok((self.test(&both[0], frame)? || self.test(&both[1], frame)?).into())
            }
            Term::Binary(operator, both) => {
                self.pair(both, frame).and_then(|(a, b)| self.binary(*operator, a, b))
            }
            Term::Index(both) => self.pair(both, frame).and_then(|(a, b)| self.index(a, b)),
            Term::Is(inner, classes) => {
                let value = self.node(inner, frame)?;
                let is_one = classes.iter().any(|&class| value.is(class));
                if is_one { Ok(true.into()) } else { self.typed(value).map(|_| false.into()) }
            }
            Term::IsUnknown(inner) => {
                Ok(matches!(self.node(inner, frame)?.data, Data::Unknown(_)).into())
            }
            Term::As(inner, class) => {
                self.node(inner, frame).and_then(|it| self.retyped(it, *class))
            }

            Term::If(condition, arms) => {
                let holds = self.test(condition, frame)?;
                self.arm(&arms[usize::from(!holds)], frame)
            }
            Term::Let(local, steps) => {
                let value = self.node(&steps[0], frame)?;
                local.iter().for_each(|local| self.stack[frame.base + local] = value);
                self.node(&steps[1], frame)
            }
            Term::Each(head, item) => self.each(head, item, frame),
            Term::Find(head, arms) => self.find(head, arms, frame),
            Term::Fold(head, total, values) => self.fold(head, *total, values, frame),

            Term::Kernel(operation, nodes) => {
                let mut arguments = [Val::NULL; 4];
                for (argument, node) in arguments.iter_mut().zip(nodes) {
                    *argument = self.node(node, frame)?;
                }
                self.kernel(*operation, arguments)
            }
            Term::Match(text, pattern) => {
                self.node(text, frame).and_then(|it| self.match_text(it, *pattern))
            }
            Term::Function(id, nodes) => {
                self.push(nodes, frame).and_then(|base| self.function(*id, base))
            }
            Term::Repeat(nodes) => self.repeat_function(nodes, frame),
            Term::Operator(id, nodes) => self.operator_in_rule(*id, nodes, frame),
            Term::Apply(both) => {
                self.pair(both, frame).and_then(|(it, list)| self.apply_value(it, list))
            }
            _ => self.ending(&node.term, frame),
        }
    }

    /// The parts of a rule that decide how a run goes on or ends.
    #[inline(never)]
    fn ending(&mut self, term: &'p Term, frame: &mut Frame<'_, 'p>) -> Flow {
        match term {
            Term::Error(both) => {
                let (kind, message) = self.pair(both, frame)?;
                let kind = (!kind.is_null()).then(|| self.string(kind)).transpose()?;
                Err(error(Phase::Runtime, kind, self.string(message)?))
            }
            Term::Try(both) => {
                let height = self.stack.len();
                match self.node(&both[0], frame) {
                    Err(stop) if stop.is_error() => self.stack.truncate(height),
                    result => return result,
                }
                self.node(&both[1], frame)
            }
            Term::Open(reason) => Err(open(self.reason(reason, frame)?)),
            Term::Unsupported(reason) => Err(unsupported(self.reason(reason, frame)?)),
            Term::Unknown(reason) => self.node(reason, frame).and_then(|it| self.unknown_for(it)),
            Term::Either(either) => self.either(either, frame),
            Term::AnyOf(results) => {
                let pick = self.readings.choose_allowed(results.len());
                self.node(&results[pick], frame)
            }
            Term::Cite(rule) => {
                self.rules.note(*rule);
                Ok(Val::NULL)
            }
            Term::Store(value) => {
                self.node(value, frame).and_then(|it| self.store(frame.call()?, it))
            }
            Term::Return(value) => Err(Box::new(Halt::Return(self.node(value, frame)?))),
            Term::Later(inner) => self.node(inner, frame).map_err(|stop| match *stop {
                Halt::End(_) if self.is_parsing => Box::new(Halt::Later),
                _ => stop,
            }),
            _ => Err(fault("this part of a rule cannot be run")),
        }
    }

    fn constant(&mut self, constant: Constant) -> Flow {
        Ok(match constant {
            Constant::Null => Val::NULL,
            Constant::Bool(value) => value.into(),
            Constant::Int(value) => value.into(),
            Constant::Float(value) => value.into(),
            Constant::Text(text) => Val::new(Kind::String, Data::Text(text)),
            Constant::Slot(name) => Val::new(Kind::Opaque, Data::Text(name)),
            Constant::Digits(digits) => {
                let int = num_bigint::BigInt::parse_bytes(self.heap.text(digits), 10);
                self.new_int(int.unwrap_or_default())?
            }
            Constant::Operator(id) => Val::new(Kind::Function, Data::Operator(id)),
            Constant::Function(id) => Val::new(Kind::Function, Data::Function(id)),
        })
    }

    fn retyped(&self, value: Val, class: Class) -> Flow {
        if !value.data.can_be(class.kind) {
            return Err(self.not_a(&format!("what is held as a {}", class.kind), value));
        }
        Ok(Val { kind: class.kind, variant: class.variant.unwrap_or(0), data: value.data })
    }

    fn test(&mut self, condition: &'p Node, frame: &mut Frame<'_, 'p>) -> Flow<bool> {
        let value = self.node(condition, frame)?;
        self.bool(value).map_err(|stop| self.place_fault(stop, condition, frame.code))
    }

    fn pair(&mut self, both: &'p [Node; 2], frame: &mut Frame<'_, 'p>) -> Flow<(Val, Val)> {
        Ok((self.node(&both[0], frame)?, self.node(&both[1], frame)?))
    }

    fn nodes(&mut self, nodes: &'p [Node], frame: &mut Frame<'_, 'p>) -> Flow<Values> {
        let mut values = Values::with_capacity(nodes.len());
        for node in nodes {
            values.push(self.node(node, frame)?);
        }
        Ok(values)
    }

    fn reason(&mut self, node: &'p Node, frame: &mut Frame<'_, 'p>) -> Flow<String> {
        self.node(node, frame).and_then(|reason| self.string(reason))
    }

    fn arm(&mut self, arm: &'p Arm, frame: &mut Frame<'_, 'p>) -> Flow {
        self.rules.note(arm.rule);
        if let (Some(explanation), Some(_)) = (&mut self.explanation, arm.rule)
            && let Some(taken) = explanation.in_progress.last_mut()
        {
            taken.note(arm.rule);
        }
        self.node(&arm.node, frame)
    }

    fn either(&mut self, either: &'p Either, frame: &mut Frame<'_, 'p>) -> Flow {
        let per =
            either.per.as_ref().map(|it| self.node(it, frame).and_then(|it| self.small_int(it)));
        let question = Question::Either(std::ptr::from_ref(either).addr(), per.transpose()?);
        let pick = self.readings.choose(question, either.readings.len(), &either.reason);
        self.node(&either.readings[pick], frame)
    }
}

impl<'p> Frame<'_, 'p> {
    fn call(&mut self) -> Flow<&mut Call<'p>> {
        self.call.as_deref_mut().ok_or_else(|| fault("only a cell has operands"))
    }
}
