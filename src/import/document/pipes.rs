//! Cuts pipe tables into cells.
//!
//! A Markdown parser refuses a table whose header is ragged, and drops the surplus cells of a row
//! in silence. Here nothing is lost.

/// Whether a line only draws: `|---|:-:|`, `+===+===+`.
pub(in crate::import) fn is_rule(line: &str) -> bool {
    let line = unquoted(line);
    line.contains('-') | line.contains("==")
        && (line.contains('|') || line.starts_with("+-") || line.starts_with("+="))
        && line.chars().all(|c| "|+-=: \t".contains(c))
}

/// How many of `lines` make the table that begins with the first; 0 if none does.
pub(super) fn table_length(lines: &[&str]) -> usize {
    let is_framed = |line: &str| unquoted(line).starts_with('|');
    let begins = match *lines {
        [header, rule, ..] if header.contains('|') && is_rule(rule) => true,
        [header, row, ..] => is_framed(header) && is_framed(row) && split(header).len() > 1,
        _ => false,
    };
    let belongs = |line: &&&str| (line.contains('|') && !line.starts_with("##")) || is_rule(line);
    if begins { lines.iter().take_while(belongs).count() } else { 0 }
}

/// The cells of each row, with the row's index in `lines`.
pub(super) fn rows(lines: &[&str]) -> Vec<(usize, Vec<String>)> {
    // Further down, `| - | - |` is a row of dashes, with the operator `-` perhaps.
    let draws = |index: usize, line: &str| is_rule(line) && (index == 1 || line.contains("---"));
    let model = lines.get(1).filter(|line| is_rule(line) && line.contains('|')).or(lines.first());
    let width = model.map_or(0, |line| split(line).len());
    let rows = lines.iter().enumerate().filter(|(index, line)| !draws(*index, line));
    // In a table with no frame, blanks before the first pipe are an empty cell.
    let is_bare = model.is_some_and(|line| !unquoted(line).starts_with('|'));
    let cells =
        |line: &str| match is_bare && line.starts_with(' ') && line.trim_start().starts_with('|') {
            true => fit(&format!("|{line}"), width),
            false => fit(line, width),
        };
    rows.map(|(index, line)| (index, cells(line))).collect()
}

fn unquoted(line: &str) -> &str {
    let inner = line.trim_start_matches(['>', ' ', '\t']);
    if inner.starts_with('|') && inner.matches('|').count() > 1 && line.trim_end().ends_with('|') {
        inner.trim_end()
    } else {
        line.trim()
    }
}

/// A row with too many cells may have pipes that were meant as text.
fn fit(line: &str, width: usize) -> Vec<String> {
    let cells = split(line);
    if cells.len() <= width {
        return cells;
    }
    let in_code = |(index, piece): (usize, &str)| match index % 2 {
        1 => piece.replace("\\|", "|").replace('|', "\\|"),
        _ => piece.to_owned(),
    };
    let repairs = [
        line.split('`').enumerate().map(in_code).collect::<Vec<_>>().join("`"),
        line.replace(" || ", " \\|\\| "),
        line.replace("**||**", "**\\|\\|**").replace("**|**", "**\\|**"),
        line.split_whitespace().collect::<Vec<_>>().join(" ").replacen("| | |", "| \\| |", 1),
    ];
    let ends_blank = cells[width..].iter().all(String::is_empty);
    let mut repaired = repairs.iter().take(if ends_blank { 3 } else { 4 }).map(|line| split(line));
    repaired.find(|cells| cells.len() == width).unwrap_or(cells)
}

fn split(line: &str) -> Vec<String> {
    let line = unquoted(line);
    let mut cells = vec![String::new()];
    let mut characters = line.strip_prefix('|').unwrap_or(line).chars().peekable();
    while let Some(character) = characters.next() {
        let Some(cell) = cells.last_mut() else { break };
        match (character, characters.peek()) {
            ('\\', Some('|')) => cell.extend(characters.next()),
            ('\\', Some('\\')) => cell.extend([character].into_iter().chain(characters.next())),
            ('|', None) => {}
            ('|', _) => cells.push(String::new()),
            _ => cell.push(character),
        }
    }
    cells.iter().map(|cell| cell.trim().to_owned()).collect()
}
