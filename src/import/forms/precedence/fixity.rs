//! Tells prefix from binary uses of a symbol, where its row does not.

use super::{Listed, Reader, Tier};
use crate::import::words::lexicon::{Fixity, is_access, is_keyword};
use crate::import::words::{has_any, is_among};
use crate::import::{Level, Use};
use crate::spec::Binding;

/// A level for each of `tiers`, which come tightest first. No operator is on two of them.
pub(super) fn resolve(reader: &mut Reader<'_>, tiers: &[Tier]) -> Vec<Level> {
    let mut levels: Vec<Level> = Vec::new();
    for (index, tier) in tiers.iter().enumerate() {
        let section = reader.section.clone();
        let mut level =
            Level { operators: Vec::new(), groups: Binding::Open, line: tier.line, section };
        let mut guesses = Vec::new();
        for listed in &tier.operators {
            let fixity = listed.fixity.or_else(|| inferred(listed, tier, &tiers[index + 1..]));
            let is_sure = listed.fixity.is_some() || is_plain(listed, tier, fixity);
            let found =
                Use { symbol: listed.symbol.clone(), fixity: fixity.unwrap_or(Fixity::Infix) };
            if let Some(other) = levels.iter().find(|other| other.operators.contains(&found)) {
                let message = format!("left out: {found}, which is also on line {}", other.line);
                reader.note(tier.line, message);
            } else if !level.operators.contains(&found) {
                guesses.extend((!is_sure).then(|| found.to_string()));
                level.operators.push(found);
            }
        }
        if !guesses.is_empty() {
            let message = "the row does not show the operands, and is taken to have";
            reader.note(tier.line, format!("{message} {}", guesses.join(", ")));
        }
        levels.push(level);
    }
    levels
}

/// By custom, by a second use further down, or by the company that it keeps.
fn inferred(listed: &Listed, tier: &Tier, looser: &[Tier]) -> Option<Fixity> {
    let symbol = listed.symbol.as_str();
    let mut others = looser.iter().flat_map(|tier| &tier.operators);
    let again = others.find(|other| other.symbol == symbol).map(|again| again.fixity);
    let is_again_as = |fixity| again.is_some_and(|again| again.is_none_or(|own| own == fixity));
    let is_described = || has_any(&listed.remarks, "negation negate not complement increment sign");
    match Fixity::usual(symbol) {
        Some(_)
            if symbol == "!" && tier.operators.len() == 2 && has_company(tier, Fixity::Infix) =>
        {
            None
        }
        Some(Fixity::Infix) if again.is_some() && has_company(tier, Fixity::Prefix) => {
            Some(Fixity::Prefix)
        }
        Some(usual) => Some(usual),
        None if is_among("++ --", symbol) && is_again_as(Fixity::Prefix) => Some(Fixity::Postfix),
        None if !is_among("+ - * & ~ ^ # @ $ \\ ++ -- abs", symbol) => None,
        None if has_company(tier, Fixity::Infix) => None,
        None if has_company(tier, Fixity::Prefix) || is_again_as(Fixity::Infix) => {
            Some(Fixity::Prefix)
        }
        None => is_described().then_some(Fixity::Prefix),
    }
}

/// Whether nobody would doubt that fixity.
fn is_plain(listed: &Listed, tier: &Tier, fixity: Option<Fixity>) -> bool {
    let symbol = listed.symbol.as_str();
    let is_among_binary = has_company(tier, Fixity::Infix);
    match fixity {
        Some(Fixity::Prefix) => {
            has_company(tier, Fixity::Prefix) && !is_among_binary && !is_among("++ --", symbol)
        }
        Some(_) => Fixity::usual(symbol).is_some(),
        None if is_access(symbol) => true,
        None if has_company(tier, Fixity::Prefix) => false,
        None if symbol.contains(char::is_alphabetic) => {
            symbol.trim_start_matches('!').split(' ').all(is_keyword)
        }
        None => is_among_binary || !is_among("~ ++ -- # ? @ $", symbol),
    }
}

fn has_company(tier: &Tier, wanted: Fixity) -> bool {
    tier.operators.iter().any(|other| other.fixity.or(Fixity::usual(&other.symbol)) == Some(wanted))
}
