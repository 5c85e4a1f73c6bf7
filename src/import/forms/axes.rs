//! Finds where a matrix has its heads, and what they are.

use fnv::FnvHashSet;

use super::context::Context;

use crate::import::document::{Row, Table, plain};
use crate::import::words::labels::{Role, Types, alternatives, clean, is_label, pair, role};
use crate::import::words::lexicon::Operator;
use crate::spec::ResultClass;

/// How many rows of heads and how many columns of them are tried, the plainest first.
const LAYOUTS: [(usize, usize); 7] = [(1, 1), (1, 2), (2, 1), (2, 2), (1, 3), (2, 3), (3, 2)];

/// All that stands at the start of one row, or at the top of one column.
#[derive(Clone, Default)]
pub(super) struct Head {
    pub operators: Vec<Operator>,
    pub label: Option<String>,
    /// The operand that a title says it is.
    pub side: Option<Role>,
    /// False for a row that only names the operators of the rows below it.
    pub has_cells: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    TypeByType,
    /// Operators on one axis, and single types on the other.
    OneType,
    /// Operators against pairs of types.
    Pairs,
    /// Operators against the results of a three-way comparison.
    Compared,
}

pub(super) struct Axes<'t> {
    pub shape: Shape,
    /// The texts where the heads of rows and columns meet.
    pub corner: Vec<String>,
    pub columns: Vec<(usize, Head)>,
    pub rows: Vec<(&'t Row, Head)>,
    /// Rows and columns without a usable head, with their lines.
    pub left_out: Vec<(usize, String)>,
}

impl<'t> Axes<'t> {
    pub fn find(context: Context<'_>, table: &'t Table) -> Option<Self> {
        LAYOUTS.iter().find_map(|&(height, width)| Self::lay_out(context, table, height, width))
    }

    pub fn heads(&self) -> impl Iterator<Item = &Head> {
        self.rows.iter().map(|(_, head)| head).chain(self.columns.iter().map(|(_, head)| head))
    }

    fn lay_out(
        context: Context<'_>,
        table: &'t Table,
        height: usize,
        width: usize,
    ) -> Option<Self> {
        let (header, body) = table.rows.split_at_checked(height)?;
        // Above the labels, a title stands over several columns.
        let is_title_row = |row: &Row| {
            (width..header[height - 1].width()).any(|column| {
                row.text(column).is_empty() || row.text(column) == row.text(column + 1)
            })
        };
        let cuts_a_span = |row: &Row| {
            !row.text(width).is_empty() && row.text(width - 1) == row.text(width) && width > 1
        };
        if !header[..height - 1].iter().all(is_title_row) || header.iter().any(cuts_a_span) {
            return None;
        }
        // A column under a type holds results, and no heads.
        let last_title = clean(header[height - 1].text(width - 1));
        if width > 1 && context.types.knows(&last_title) {
            return None;
        }
        let corner = header.iter().flat_map(|row| row.texts().take(width));
        let corner = corner.filter(|text| !text.is_empty()).map(str::to_owned).collect();
        let mut axes = Self {
            shape: Shape::TypeByType,
            corner,
            columns: Vec::new(),
            rows: Vec::new(),
            left_out: Vec::new(),
        };
        axes.read_columns(context, header, width)?;
        axes.read_rows(context, header.last()?, body, width)?;
        axes.shape = axes.shape(context.types)?;
        (axes.left_out.len() < axes.rows.len() + axes.columns.len()).then_some(axes)
    }

    fn read_columns(&mut self, context: Context<'_>, header: &[Row], start: usize) -> Option<()> {
        let labels = header.last()?;
        for column in start..labels.width() {
            let title = labels.text(column);
            let head = Head::read(context, header.iter().map(|row| row.text(column)));
            let is_aside = matches!(role(title), Some(Role::Remarks | Role::Examples));
            match head {
                _ if is_aside || (title.is_empty() && column > start) => {}
                Some(head) if !head.is_empty() => self.columns.push((column, head)),
                // The heads of the rows reach further than this layout has it.
                _ if self.columns.is_empty() => return None,
                _ => self.left_out.push((labels.line, format!("the column `{}`", plain(title)))),
            }
        }
        Some(())
    }

    fn read_rows(
        &mut self,
        context: Context<'_>,
        header: &Row,
        body: &'t [Row],
        width: usize,
    ) -> Option<()> {
        let mut above: Vec<&str> = vec![""; width];
        for row in body {
            let mut words =
                self.columns.iter().map(|(column, _)| (row.text(*column), header.text(*column)));
            let is_bare = row.banner().is_some() || words.clone().all(|(word, _)| word.is_empty());
            let repeats_header = words.all(|(word, title)| word == title);
            // Pipe tables have no spans, and leave the outer heads blank instead.
            for (column, text) in above.iter_mut().enumerate() {
                if column + 1 == width || !row.text(column).is_empty() {
                    *text = row.text(column);
                }
            }
            let mut head = Head::read(context, above.iter().copied());
            let is_unary = super::is_unary_row(row.texts());
            let operators = head.iter_mut().flat_map(|head| &mut head.operators);
            operators.for_each(|operator| operator.mark_unary(is_unary));
            let has_type_rows = self
                .rows
                .first()
                .is_none_or(|(_, first)| first.label.is_some() || !first.has_cells);
            match head {
                Some(head)
                    if head.label.is_none()
                        && !head.operators.is_empty()
                        && has_type_rows
                        && (row.banner().is_some()
                            || (!self.rows.is_empty() && (is_bare || repeats_header))) =>
                {
                    self.rows.push((row, Head { has_cells: false, ..head }));
                }
                _ if row.banner().is_some() => {}
                Some(head) if !head.is_empty() => self.rows.push((row, head)),
                _ if self.rows.is_empty() => return None,
                _ if repeats_header => {}
                _ => self
                    .left_out
                    .push((row.line, "a row that no type or operator heads".to_owned())),
            }
        }
        Some(())
    }

    fn shape(&mut self, types: &Types) -> Option<Shape> {
        let rows = || self.rows.iter().map(|(_, head)| head).filter(|head| head.has_cells);
        let columns = || self.columns.iter().map(|(_, head)| head);
        let (down, across) = (labels(rows()), labels(columns()));
        let has_types_down = 2 * down.len() > rows().count();
        let has_types_across = 2 * across.len() > columns().count();
        let shape = match (has_types_down, has_types_across) {
            (true, true) if are_operands(&down, &across, types) => Shape::TypeByType,
            (true, false) if columns().count() > 0 => against_operators(&down, types)?,
            (false, true) if rows().count() > 0 => against_operators(&across, types)?,
            _ => return None,
        };
        let fits = |head: &Head, has_types| match has_types {
            true => head.label.is_some() || !head.has_cells,
            false => !head.operators.is_empty(),
        };
        for (row, _) in self.rows.extract_if(.., |(_, head)| !fits(head, has_types_down)) {
            self.left_out.push((row.line, format!("the row `{}`", plain(row.text(0)))));
        }
        let line = self.rows.first()?.0.line;
        for (column, _) in self.columns.extract_if(.., |(_, head)| !fits(head, has_types_across)) {
            self.left_out.push((line, format!("column {}", column + 1)));
        }
        Some(shape)
    }
}

impl Head {
    /// `texts` go from the outside in. `None` if the innermost is no head.
    fn read<'t>(context: Context<'_>, texts: impl Iterator<Item = &'t str>) -> Option<Self> {
        let (mut head, mut is_usable) = (Self { has_cells: true, ..Self::default() }, true);
        let mut texts = texts.filter(|text| !text.is_empty()).peekable();
        while let Some(text) = texts.next() {
            let operators = context.operators_in(text);
            let is_type = context.types.knows(&clean(text));
            is_usable = true;
            match role(text) {
                _ if !operators.is_empty() => head.operators = operators,
                Some(side)
                    if !is_type && is_label(text) && (text.len() > 1 || texts.peek().is_some()) =>
                {
                    head.side = Some(side)
                }
                _ if is_type => head.label = Some(text.to_owned()),
                _ if alternatives(text)
                    .iter()
                    .all(|label| is_label(label) || label.parse::<i8>().is_ok()) =>
                {
                    head.label = Some(text.to_owned());
                }
                _ => is_usable = false,
            }
        }
        is_usable.then_some(head)
    }

    fn is_empty(&self) -> bool {
        self.operators.is_empty() && self.label.is_none()
    }
}

fn labels<'h>(heads: impl Iterator<Item = &'h Head>) -> Vec<&'h str> {
    heads.filter_map(|head| head.label.as_deref()).collect()
}

/// Whether both axes are types: common ones, or largely the same on both.
fn are_operands(down: &[&str], across: &[&str], types: &Types) -> bool {
    let set = |labels: &[&str]| -> FnvHashSet<String> {
        labels.iter().flat_map(|label| alternatives(label)).map(|one| one.to_lowercase()).collect()
    };
    let (rows, columns) = (set(down), set(across));
    let shared = rows.intersection(&columns).count();
    (shared > 1 && 2 * shared >= rows.len().min(columns.len()))
        || (types.knows_most(down) && types.knows_most(across) && (shared > 0 || columns.len() > 1))
}

fn against_operators(labels: &[&str], types: &Types) -> Option<Shape> {
    let is_result =
        |label: &&str| ResultClass::ALL.iter().any(|class| class.label() == clean(label));
    let is_twin = |label: &&str| matches!(pair(label), Some([left, right]) if left == right);
    let known = labels.iter().filter(|label| types.knows_most(&[label])).count();
    if labels.len() > 2 && labels.iter().all(is_result) {
        Some(Shape::Compared)
    } else if 2 * known <= labels.len()
        || labels.iter().any(|label| role(label) == Some(Role::Result))
    {
        None
    } else if labels.iter().any(is_twin) {
        Some(Shape::Pairs)
    } else {
        Some(Shape::OneType)
    }
}
