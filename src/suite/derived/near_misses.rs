//! Other languages' operators, which are syntax errors where a pack says that its own are complete.

use super::Found;
use crate::base::error::Result;
use crate::suite::places::{NAMES, Places};
use crate::syntax::{Expr, Program};

const INFIX: &str = "!= ~= <> /= === !== <=> =< => =~ && || ^^ ?? ?: & | ^ ~ << >> >>> <<< \
    ** // % %% @ .. ++ and or xor mod div";
const PREFIX: [&str; 8] = ["!", "~", "+", "#", "*", "&", "not ", "typeof "];
const ASSIGNING: &str = "+= -= *= /= %= **= //= ^= &= |= <<= >>= >>>= &&= ||= ??= ..= :=";

pub(super) fn derive(found: &mut Found<'_>, places: &Places) -> Result<()> {
    let (spec, notation) = (&found.oracle.spec, found.oracle.notation());
    if !spec.syntax.complete_operators {
        return Ok(());
    }
    let [left, right] = [&places.first, &places.second].map(|it| notation.print_operand(it));
    let infix = INFIX.split_whitespace().map(|sign| format!("{left} {sign} {right}"));
    let prefix = PREFIX.iter().map(|sign| format!("{sign}{left}"));
    let choices = [format!("{left} ? {right} : {left}"), format!("{left} if {right} else {left}")];
    let mut programs: Vec<_> =
        infix.chain(prefix).chain(choices).map(|it| (String::new(), it)).collect();

    let name = NAMES[0];
    if let Some(binding) = Expr::binding(spec, name, places.first.clone(), true) {
        let (setup, _) = notation.print(&Program { setup: vec![binding], expr: Expr::name(name) });
        let separator = spec.syntax.separators[0].trim_end_matches('\n');
        let assigning = ASSIGNING.split_whitespace().map(|sign| format!("{name} {sign} {right}"));
        for statement in assigning.chain([format!("{name}++")]) {
            programs.push((notation.join(&setup, &statement) + separator, name.to_owned()));
        }
    }

    for (setup, expr) in programs {
        let answer = found.glance(&setup, &expr)?;
        if answer.response.outcome.is_syntax_error() {
            found.add(found.request("spelling/near-miss", setup, expr), answer);
        }
    }
    Ok(())
}
