//! The endless, numbered sequence of cases that a seed stands for.

use arbitrary::Unstructured;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::Generator;
use crate::base::error::{Error, Result};
use crate::suite::Case;

#[derive(Clone, Copy)]
pub(crate) struct Stream<'g> {
    pub generator: &'g Generator<'g>,
    pub seed: u64,
}

impl Stream<'_> {
    /// One case. It depends on no other, so threads and shards can each make their own.
    pub fn case(self, index: u64) -> Result<Case> {
        const TRIES: usize = 2_000;
        const TRIES_AT_OWN_TURN: usize = 3;
        let spec = &self.generator.oracle.spec;
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut turn = u64::from(random.next_u32()).wrapping_add(index);
        random.set_stream(index);
        let mut bytes = [0; 768];
        for tried in 1..=TRIES {
            random.fill_bytes(&mut bytes);
            if let Some(mut case) = self.generator.at_turn(turn, &mut Unstructured::new(&bytes))? {
                case.request.id = format!("{}/gen/{}-{index}", spec.name, self.seed);
                return Ok(case);
            }
            if tried >= TRIES_AT_OWN_TURN {
                turn = random.next_u64();
            }
        }
        Err(Error::new(format!("cannot make a program that the tables of {} specify", spec.title))
            .hint(
                "the operators need forms and cells that are not open, and the types need samples",
            ))
    }
}
