//! The ways to lay a tree out as text.

/// What the printer may leave out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Style {
    /// `1 + (2 * 3)`, which relies on no precedence.
    #[default]
    Plain,
    /// `1+(2*3)`
    NoBlanks,
    /// `1 + 2 * 3`
    FewParentheses,
    /// `1+2*3`
    Shortest,
}

impl Style {
    /// The plainest comes first.
    pub const ALL: [Self; 4] = [Self::Plain, Self::NoBlanks, Self::FewParentheses, Self::Shortest];

    pub(super) fn drops_blanks(self) -> bool {
        matches!(self, Self::NoBlanks | Self::Shortest)
    }

    pub(super) fn drops_parentheses(self) -> bool {
        matches!(self, Self::FewParentheses | Self::Shortest)
    }
}
