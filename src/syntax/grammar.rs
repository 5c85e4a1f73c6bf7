//! The operators' forms, indexed for the parser.

use std::cmp::Reverse;

use super::front_ends::{self, FrontEnd};
use crate::base::error::Result;
use crate::spec::{OperatorId, Spec, is_word};

/// Tokens that the parser may find, and what they begin.
pub(super) struct Opening {
    pub tokens: Vec<String>,
    /// An operator and one of its forms, or `None` for syntax that the document does not cover.
    pub form: Option<(OperatorId, usize)>,
    /// Whether an operand must follow.
    pub wants_operand: bool,
    /// Whether the same tokens also make a form without that operand, as in `1..` and `1..2`.
    pub has_bare_twin: bool,
}

/// Openings by their first byte, the longest first.
pub(super) struct Openings(Vec<Vec<Opening>>);

pub(crate) struct Grammar {
    pub(super) front_end: &'static dyn FrontEnd,
    /// What may stand where an operand is expected.
    pub(super) leading: Openings,
    /// What may follow an operand.
    pub(super) trailing: Openings,
    /// Words that cannot be names.
    pub(super) keywords: Vec<String>,
}

impl Grammar {
    pub fn new(spec: &Spec) -> Result<Self> {
        let syntax = &spec.syntax;
        let keywords =
            [&syntax.null, &syntax.r#true, &syntax.r#false, &syntax.declare, &syntax.mutable];
        let mut keywords: Vec<String> =
            keywords.into_iter().flatten().chain(&syntax.unsupported).cloned().collect();
        for form in spec.operators.iter().flat_map(|operator| &operator.forms) {
            if let [word] = form.first_tokens() {
                keywords.push(word.clone());
            }
        }
        keywords.retain(|keyword| keyword.chars().all(is_word));
        Ok(Self {
            front_end: front_ends::named(syntax.front_end.as_deref())?,
            leading: Openings::new(spec, false),
            trailing: Openings::new(spec, true),
            keywords,
        })
    }
}

impl Openings {
    fn new(spec: &Spec, after_operand: bool) -> Self {
        let opening = |tokens, form, wants_operand| Opening {
            tokens,
            form,
            wants_operand,
            has_bare_twin: false,
        };
        let mut all = Vec::new();
        for operator in spec.operator_ids() {
            let forms = spec[operator]
                .forms
                .iter()
                .enumerate()
                .filter(|(_, form)| form.starts_open() == after_operand);
            all.extend(forms.map(|(index, form)| {
                let wants_operand = form.operands() > usize::from(after_operand);
                opening(form.first_tokens().to_vec(), Some((operator, index)), wants_operand)
            }));
        }
        let bare: Vec<_> = all
            .iter()
            .filter(|entry| !entry.wants_operand)
            .map(|entry| entry.tokens.clone())
            .collect();
        all.iter_mut().for_each(|entry| {
            entry.has_bare_twin = entry.wants_operand && bare.contains(&entry.tokens)
        });
        all.extend(
            spec.syntax.unsupported.iter().map(|token| opening(vec![token.clone()], None, false)),
        );
        all.sort_by_key(|entry| {
            (Reverse(entry.tokens.iter().map(String::len).sum::<usize>()), !entry.wants_operand)
        });
        let mut by_first_byte: Vec<Vec<Opening>> = (0..=u8::MAX).map(|_| Vec::new()).collect();
        for entry in all {
            if let Some(first) = entry.tokens.first().and_then(|token| token.bytes().next()) {
                by_first_byte[usize::from(first)].push(entry);
            }
        }
        Self(by_first_byte)
    }

    pub fn starting(&self, text: &str) -> &[Opening] {
        text.bytes().next().map_or(&[], |first| &self.0[usize::from(first)])
    }
}
