//! Each operator with its operands and its result in the places for which compilers have separate
//! paths. A share of the cells' examples goes into each, so that the suite stays quick.

use super::{Derivation, Example, Found};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::spec::OperatorId;
use crate::suite::places::{Arrangement, Places};
use crate::syntax::{Operation, Style};

/// So many of each operator's examples go into every place.
const EXAMPLES_EVERYWHERE: usize = 3;
const NESTS_OF_CONDITIONS: usize = 500;

pub(super) fn derive(
    derivation: &mut Derivation<'_>,
    examples: &[Vec<Example<'_>>],
    places: &Places,
) -> Result<()> {
    derivation.for_each_operator(|found, it| of_operator(found, it, &examples[it.0], places))?;
    derivation.once(|found| nests_of_conditions(found, places))
}

fn nests_of_conditions(found: &mut Found<'_>, places: &Places) -> Result<()> {
    let mut random = Random::named("conditions");
    for _ in 0..NESTS_OF_CONDITIONS {
        if let Some(program) = places.nest_of_conditions(&found.oracle.spec, &mut random) {
            found.try_program("place/conditions", &program, Style::Plain)?;
        }
    }
    Ok(())
}

fn of_operator(
    found: &mut Found<'_>,
    operator: OperatorId,
    examples: &[Example<'_>],
    places: &Places,
) -> Result<()> {
    let spec = &found.oracle.spec;
    for (rank, example) in examples.iter().enumerate() {
        let mut random = Random::from_seed(example.hash);
        for (arrangement, name) in Arrangement::BEYOND_THE_CELLS {
            let is_chosen = share(arrangement, example).is_some_and(|it| random.one_in(it));
            let mut random = Random::from_seed(random.any());
            if !is_chosen && rank >= EXAMPLES_EVERYWHERE {
                continue;
            }
            let operation = Operation { operator, form: 0, operands: example.expressions() };
            if let Some(program) = places.arrange(spec, &operation, arrangement, &mut random) {
                let topic = format!("place/{}/{name}", spec[operator].name);
                match arrangement {
                    Arrangement::ManyConstants(_) => found.try_long_program(&topic, &program)?,
                    _ => found.try_program(&topic, &program, Style::Plain)?,
                }
            }
        }
    }
    Ok(())
}

/// One in how many of such examples are arranged so. Most special paths are for numbers.
fn share(arrangement: Arrangement, example: &Example<'_>) -> Option<usize> {
    let of_numbers = match arrangement {
        // These programs are long.
        Arrangement::ManyConstants(_) => return None,
        Arrangement::Constant(_) => 4,
        _ => 32,
    };
    Some(of_numbers * if example.is_of_numbers() { 1 } else { 3 })
}
