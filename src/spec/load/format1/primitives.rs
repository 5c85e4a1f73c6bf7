//! Turns a `does` with its `with` into the rule of that name under `compat/`.

use indexmap::IndexMap;
use serde::Deserialize;

use super::{Argument, Arguments, from_toml};
use crate::base::error::{Error, Result};
use crate::base::text::{nearest, quoted};
use crate::spec::load::code::{Compiler, Context, Space};
use crate::spec::load::file::Text;
use crate::spec::{CodeId, Kind, OperatorId, Origin, Primitive, Spec};
use crate::value::Value;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::spec::load) struct PrimitiveEntry {
    name: String,
    says: String,
    /// The kinds that its result can have, where its parameters and operands do not decide that.
    #[serde(default)]
    gives: Vec<Kind>,
    /// What each parameter takes; `compat/README.md` has the notation.
    #[serde(default)]
    with: IndexMap<String, String>,
    is: Text,
}

impl Compiler<'_> {
    pub fn primitive(&mut self, used: &mut Primitive, operator: OperatorId) -> Result<CodeId> {
        let files = self.library(Space::Format1)?;
        let all =
            || files.iter().flat_map(|&(file, it)| it.primitive.iter().map(move |it| (file, it)));
        let Some((file, entry)) = all().find(|(_, entry)| entry.name == used.name) else {
            return Err(Error::new(format!("there is no primitive `{}`", used.name))
                .hint(nearest(&used.name, all().map(|(_, entry)| &entry.name))));
        };
        let with = entry.arguments(self.spec, &used.with)?;
        used.gives = entry.gives.clone();

        // Format 1 had no `eager` for an assignment: the primitive decided what ran first.
        let assigning = &mut self.spec.operators[operator.0];
        if assigning.assigns.is_some() {
            let first = used.with.get("first").and_then(toml::Value::as_str);
            assigning.eager = assigning.eager.min(match (used.name.as_str(), first) {
                ("assign", None) => usize::MAX,
                ("assign", Some("target")) | ("assign.conditional", _) => 1,
                _ => 0,
            });
        }
        let name = self.spec[operator].symbol();
        let context = Context::new(Space::Format1, &name, Origin { file, span: entry.is.span() });
        self.code(
            entry.is.get_ref(),
            &Context { operator: Some(operator), with: Some(&with), ..context },
        )
    }
}

impl PrimitiveEntry {
    fn arguments(&self, spec: &Spec, given: &toml::Table) -> Result<Arguments> {
        if let Some(key) = given.keys().find(|key| !self.with.contains_key(*key)) {
            let known = nearest(key, self.with.keys());
            return Err(Error::new(format!("`{}` has no parameter `{key}`", self.name))
                .hint(format!("{} For its parameters, {known}", self.says)));
        }
        let mut arguments = Arguments::new();
        for (name, takes) in &self.with {
            let wrong = |fault: &str| {
                Error::new(format!("the parameter `{name}` of `{}` is wrong: {fault}", self.name))
                    .hint(&self.says)
            };
            let (is_required, takes) = (takes.ends_with('!'), takes.trim_end_matches('!'));
            let argument = match given.get(name) {
                None if is_required => return Err(wrong("it is missing")),
                None if takes == "bool" => Argument::Value(false.into()),
                None if takes.starts_with('[') => Argument::Value(Value::List(Vec::new())),
                None => Argument::Value(Value::Null),
                Some(value) if !fits(value, takes) => return Err(wrong(&describe(takes))),
                Some(toml::Value::String(text)) if takes == "operator" => {
                    Argument::Operator(spec.operator_named(text)?)
                }
                Some(toml::Value::String(text)) if takes == "value" => {
                    // In a list, so that a null is told from no value at all.
                    Argument::Value(Value::List(vec![text.parse()?]))
                }
                Some(value) => Argument::Value(from_toml(value)),
            };
            arguments.insert(name.clone(), argument);
        }
        Ok(arguments)
    }
}

fn fits(value: &toml::Value, takes: &str) -> bool {
    use toml::Value::{Array, Boolean, Float, Integer, String};
    match (value, takes) {
        (Array(items), _) => {
            let each = takes.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
            each.is_some_and(|each| items.iter().all(|item| fits(item, each)))
        }
        (Boolean(_), "bool" | "bool?")
        | (Integer(_) | Float(_), "number")
        | (Integer(_), "int") => true,
        (Integer(count), "count") => *count >= 0,
        (Integer(digits), "digits") => (0..=17).contains(digits),
        (String(_), "text" | "operator" | "value") => true,
        (String(name), "kind") => Kind::named(name).is_some(),
        (String(word), _) => takes.contains('|') && takes.split('|').any(|choice| choice == word),
        _ => false,
    }
}

fn describe(takes: &str) -> String {
    let each = takes.trim_matches(['[', ']']);
    let what = match each {
        "bool" | "bool?" => "`true` or `false`".to_owned(),
        "digits" => "a count that is at most 17".to_owned(),
        "int" | "operator" => format!("an {each}"),
        _ if each.contains('|') => format!("one of {}", quoted(each.split('|'))),
        _ => format!("a {each}"),
    };
    if each == takes { format!("expected {what}") } else { format!("expected a list, each {what}") }
}
