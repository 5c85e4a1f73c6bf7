//! The operators' forms, indexed for the parser.

use std::cmp::Reverse;

use fnv::{FnvHashMap, FnvHashSet};

use super::front_ends::{self, FrontEnd};
use crate::base::error::Result;
use crate::spec::{OperatorId, Spec, is_word};

/// An operator, and the index of one of its forms.
pub(super) type FormId = (OperatorId, usize);

/// Tokens that the parser may find, and what they begin.
pub(super) struct Opening {
    pub tokens: Vec<String>,
    /// In the order in which they are tried. None for syntax that the document does not cover.
    pub forms: Vec<FormId>,
    /// Whether a hole must follow.
    pub wants_operand: bool,
    /// Whether the same tokens also make a form without that hole, as in `1..` and `1..2`.
    pub has_bare_twin: bool,
}

/// Openings by their first byte in lower case, the longest first.
pub(super) struct Openings(Vec<Vec<Opening>>);

pub(crate) struct Grammar {
    pub(super) front_end: &'static dyn FrontEnd,
    /// What may stand where an operand is expected.
    pub(super) leading: Openings,
    /// What may follow an operand.
    pub(super) trailing: Openings,
    /// The forms that start with a name or a parameter.
    pub(super) starting_with_names: Vec<FormId>,
    /// The forms that declare a variable.
    pub(super) declaring: Vec<FormId>,
    /// The forms of each part.
    pub(super) parts: FnvHashMap<String, Vec<FormId>>,
    /// Words that cannot be names; in lower case if the language ignores case.
    pub(super) keywords: FnvHashSet<String>,
    /// Those of them that cannot even stand in a `<name>`.
    pub(super) reserved: FnvHashSet<String>,
    /// Whether a line end outside brackets ends a statement.
    pub(super) separates_lines: bool,
    /// For each byte, whether white space or a comment can begin with it.
    pub(super) may_start_blank: [bool; 256],
}

impl Grammar {
    pub fn new(spec: &Spec) -> Result<Self> {
        let form = |&(operator, index): &FormId| &spec[operator].forms[index];
        let all = spec
            .operator_ids()
            .flat_map(|it| (0..spec[it].forms.len()).map(move |index| (it, index)));
        let mut all: Vec<FormId> = all.collect();
        // Of forms that start alike, one with more text goes before one that may be its start.
        all.sort_by_key(|id| {
            (!spec[id.0].statement, Reverse(form(id).tokens.iter().map(Vec::len).sum::<usize>()))
        });

        let (mut leading, mut trailing, mut starting_with_names) =
            (Vec::new(), Vec::new(), Vec::new());
        let mut parts: FnvHashMap<String, Vec<FormId>> = FnvHashMap::default();
        for id in all {
            match &spec[id.0].part {
                Some(part) => parts.entry(part.clone()).or_default().push(id),
                None if form(&id).starts_open() => trailing.push(id),
                None if form(&id).first_tokens().is_empty() => starting_with_names.push(id),
                None => leading.push(id),
            }
        }

        let syntax = &spec.syntax;
        let declarators = syntax.declarations.iter().map(|it| &it.keyword);
        let sole_tokens =
            leading.iter().chain(&trailing).filter_map(|id| match form(id).first_tokens() {
                [word] => Some(word),
                _ => None,
            });
        let normal =
            |it: &String| if syntax.ignore_case { it.to_ascii_lowercase() } else { it.clone() };
        let keywords = [&syntax.null, &syntax.r#true, &syntax.r#false, &syntax.mutable];
        let keywords = (keywords.into_iter().flatten().chain(declarators))
            .chain(&syntax.unsupported)
            .chain(&syntax.reserved)
            .chain(sole_tokens)
            .filter(|keyword| keyword.chars().all(is_word))
            .map(normal);
        let openers = syntax.block_comments.iter().map(|[open, _]| open);
        let comments: Vec<_> =
            syntax.line_comments.iter().chain(openers).chain(&syntax.line_continuation).collect();
        let may_start_blank = std::array::from_fn(|byte| {
            let byte = byte as u8;
            !byte.is_ascii_graphic() || comments.iter().any(|it| it.as_bytes().starts_with(&[byte]))
        });
        Ok(Self {
            may_start_blank,
            front_end: front_ends::named(syntax.front_end.as_deref())?,
            keywords: keywords.collect(),
            reserved: syntax.reserved.iter().map(normal).collect(),
            separates_lines: syntax.separates_lines(),
            declaring: leading.iter().copied().filter(|id| spec[id.0].declares).collect(),
            leading: Openings::new(spec, &leading),
            trailing: Openings::new(spec, &trailing),
            starting_with_names,
            parts,
        })
    }
}

impl Openings {
    fn new(spec: &Spec, forms: &[FormId]) -> Self {
        let opening = |tokens, forms, wants_operand| Opening {
            tokens,
            forms,
            wants_operand,
            has_bare_twin: false,
        };
        let mut all: Vec<Opening> = Vec::new();
        for &id in forms {
            let form = &spec[id.0].forms[id.1];
            let (tokens, wants_operand) =
                (form.first_tokens(), form.holes.len() > usize::from(form.starts_open()));
            match all.iter_mut().find(|it| it.tokens == tokens && it.wants_operand == wants_operand)
            {
                Some(shared) => shared.forms.push(id),
                None => all.push(opening(tokens.to_vec(), vec![id], wants_operand)),
            }
        }
        let bare: Vec<_> =
            all.iter().filter(|it| !it.wants_operand).map(|it| it.tokens.clone()).collect();
        all.iter_mut()
            .for_each(|it| it.has_bare_twin = it.wants_operand && bare.contains(&it.tokens));
        all.extend(
            spec.syntax
                .unsupported
                .iter()
                .map(|token| opening(vec![token.clone()], Vec::new(), false)),
        );
        all.sort_by_key(|it| {
            (Reverse(it.tokens.iter().map(String::len).sum::<usize>()), !it.wants_operand)
        });

        let mut by_first_byte: Vec<Vec<Opening>> = (0..=u8::MAX).map(|_| Vec::new()).collect();
        for entry in all {
            if let Some(first) = entry.tokens.first().and_then(|token| token.bytes().next()) {
                by_first_byte[usize::from(first.to_ascii_lowercase())].push(entry);
            }
        }
        Self(by_first_byte)
    }

    pub fn starting(&self, text: &str) -> &[Opening] {
        text.bytes().next().map_or(&[], |first| &self.0[usize::from(first.to_ascii_lowercase())])
    }

    /// Whether some opening starts with this token.
    pub fn has(&self, token: &str) -> bool {
        self.starting(token).iter().any(|opening| opening.tokens[0].eq_ignore_ascii_case(token))
    }
}
