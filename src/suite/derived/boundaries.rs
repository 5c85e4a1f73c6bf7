//! Each operator on the values at which implementations change their representation or algorithm,
//! and on both sides of each constant that its rules compare with.

use indexmap::IndexSet;

use super::{Derivation, Example, Found};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::spec::{Kind, OperatorId};
use crate::suite::boundaries::{Boundary, around_constants, common, constants_of_operator};
use crate::suite::places::{Arrangement, Places, Side};
use crate::syntax::{Expr, Operation, Style};

const ARRANGEMENTS: [Arrangement; 4] = [
    Arrangement::Constants,
    Arrangement::Variables,
    Arrangement::Constant(Side::Left),
    Arrangement::Constant(Side::Right),
];

pub(super) fn derive(
    derivation: &mut Derivation<'_>,
    examples: &[Vec<Example<'_>>],
    places: &Places,
) -> Result<()> {
    let (oracle, spec) = (derivation.oracle, &derivation.oracle.spec);
    let common = common(oracle);
    derivation.for_each_operator(|found, operator| {
        // An assignment only stores what another operator makes.
        if spec[operator].assigns.is_some() || spec[operator].dispatched == 0 {
            return Ok(());
        }
        let own = around_constants(oracle, &constants_of_operator(spec, operator));
        let boundaries: Vec<_> = common.iter().chain(&own).collect();
        let examples: Vec<_> = examples[operator.0].iter().filter(|it| it.has_value).collect();
        for boundary in &boundaries {
            for operands in operand_lists(found, operator, boundary, &boundaries, &examples) {
                add(found, Operation { operator, form: 0, operands }, places)?;
            }
        }
        Ok(())
    })?;
    Ok(())
}

/// The boundary in each position that takes its kind, and beside a boundary of about its size.
fn operand_lists(
    found: &Found<'_>,
    operator: OperatorId,
    boundary: &Boundary,
    boundaries: &[&Boundary],
    examples: &[&Example<'_>],
) -> Vec<Vec<Expr>> {
    let definition = &found.oracle.spec[operator];
    let mut random = Random::named(&format!("{} {}", definition.name, boundary.text));
    let mut lists = Vec::new();
    for position in 0..definition.arity.min(definition.eager) {
        let takes = |it: &&&Example<'_>| it.operands[position].kind == Some(boundary.kind);
        let takers: Vec<_> = examples.iter().filter(takes).collect();
        // A number goes beside numbers if it can, and a text beside texts.
        let is_alike = |it: &&&&Example<'_>| match boundary.kind {
            Kind::String => it.operands.iter().all(|other| other.kind == Some(Kind::String)),
            _ => it.is_of_numbers(),
        };
        let alike: Vec<_> = takers.iter().filter(is_alike).copied().collect();
        let Some(example) = random.pick(if alike.is_empty() { &takers } else { &alike }) else {
            continue;
        };
        let mut operands = example.expressions();
        operands[position] = boundary.expr.clone();
        lists.push(operands);
    }

    if definition.arity == 2 && definition.eager >= 2 {
        let pairs: IndexSet<_> =
            examples.iter().map(|it| (it.operands[0].kind, it.operands[1].kind)).collect();
        let is_partner = |other: &&&Boundary| {
            other.family == boundary.family
                && pairs.contains(&(Some(boundary.kind), Some(other.kind)))
        };
        let partners: Vec<_> = boundaries.iter().filter(is_partner).collect();
        let partners = (0..boundary.partners()).filter_map(|_| random.pick(&partners));
        lists.extend(partners.map(|other| vec![boundary.expr.clone(), other.expr.clone()]));
    }
    lists
}

fn add(found: &mut Found<'_>, operation: Operation, places: &Places) -> Result<()> {
    let spec = &found.oracle.spec;
    let text = found.oracle.notation().print_expr(&Expr::Operation(operation.clone()));
    let mut random = Random::named(&text);
    let chosen = [ARRANGEMENTS[random.below(ARRANGEMENTS.len())], Arrangement::Constants];
    let program = chosen.iter().find_map(|&it| places.arrange(spec, &operation, it, &mut random));
    let topic = format!("boundary/{}", spec[operation.operator].name);
    program.map_or(Ok(()), |program| found.try_program(&topic, &program, Style::Plain))
}
