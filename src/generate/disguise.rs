//! Gives a finished program what the tables know nothing of: other places for its operands, other
//! spellings of its literals, and fewer parentheses and blanks.

use super::Generator;
use super::holes::is_well_formed;
use super::probe::Probe;
use super::tree::rewrite;
use crate::base::random::Random;
use crate::oracle::{Answer, Detail};
use crate::suite::places::Arrangement;
use crate::suite::spellings;
use crate::syntax::{Expr, Program, Style};
use crate::value::Request;

impl Generator<'_> {
    /// The changed program with its answer. `None` if nothing is changed, or the result is not
    /// specified. The seed 0, which is drawn once the bytes have run out, changes nothing.
    pub(super) fn disguised(
        &self,
        probe: &Probe<'_>,
        mut program: Program,
        seed: u64,
        may_change_operands: bool,
    ) -> Option<(Request, Answer)> {
        let mut random = Random::from_seed(seed);
        let (moves, respells) = (random.one_in(5), random.one_in(8));
        let (moves, respells) = (moves && may_change_operands, respells && may_change_operands);
        let style = if random.one_in(3) { *random.pick(&Style::ALL[1..])? } else { Style::Plain };
        if seed == 0 || (!moves && !respells && style == Style::Plain) {
            return None;
        }
        if moves {
            self.move_operands(&mut program, &mut random);
        }
        if respells {
            self.respell_literals(&mut program, &mut random);
        }
        if (moves || respells) && !is_well_formed(probe.spec, &program) {
            return None;
        }
        probe.specified_in(style, &program, Detail::Glance)
    }

    fn move_operands(&self, program: &mut Program, random: &mut Random) -> Option<()> {
        /// A list of 300 constants costs as much as fifty ordinary programs.
        const SHARE_OF_LONG_ONES: usize = 8;
        let Expr::Operation(operation) = &program.expr else { return None };
        let &(arrangement, _) = random.pick(&Arrangement::BEYOND_THE_CELLS)?;
        if matches!(arrangement, Arrangement::ManyConstants(_))
            && !random.one_in(SHARE_OF_LONG_ONES)
        {
            return None;
        }
        let arranged = self.places.arrange(&self.oracle.spec, operation, arrangement, random)?;
        program.setup.extend(arranged.setup);
        program.expr = arranged.expr;
        Some(())
    }

    /// Puts made-up literals in the place of some others of their type.
    fn respell_literals(&self, program: &mut Program, random: &mut Random) {
        let spec = &self.oracle.spec;
        rewrite(program.setup.iter_mut().chain([&mut program.expr]), |node| {
            let Expr::Literal(old, _) = node else { return true };
            let ty = old.ty(spec);
            let has_type = |new: &Expr| matches!(new, Expr::Literal(new, _) if new.ty(spec) == ty);
            let new = (0..2).filter_map(|_| self.made_up_literal(random)).find(has_type);
            new.into_iter().for_each(|new| *node = new);
            false
        });
    }

    fn made_up_literal(&self, random: &mut Random) -> Option<Expr> {
        let (oracle, spec) = (self.oracle, &self.oracle.spec);
        let (text, literal) = spellings::literal(oracle, random.pick(&spec.literals)?, random)?;
        let escape = random.pick(&spec.escapes).filter(|_| !text.ends_with(char::is_alphanumeric));
        let escaped = escape.and_then(|it| spellings::with_escape(oracle, &text, it, random));
        Some(escaped.map_or(literal, |(_, escaped)| escaped))
    }
}
