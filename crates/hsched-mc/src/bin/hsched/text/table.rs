//! The two layouts of the text output: tables, and labelled facts.

use comfy_table::{CellAlignment, Table, presets};

const WIDTH: usize = 100;

/// A table without rules, with its numeric columns aligned to the right.
pub fn table(
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
    numeric_columns: std::ops::Range<usize>,
) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((2, 0));
        if numeric_columns.contains(&index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

/// Each fact after its label, wrapped at word boundaries.
pub fn facts(facts: &[(&str, String)]) -> String {
    let indent = facts.iter().map(|fact| fact.0.len()).max().unwrap_or(0) + 1;
    let mut text = String::new();
    for (label, fact) in facts {
        let mut line = format!("{label:indent$}");
        // An estimate stays on one line.
        for word in fact.replace(" ± ", "\0±\0").split(' ') {
            let length = line.chars().count();
            if length > indent && length + 1 + word.chars().count() > WIDTH {
                text += &(std::mem::replace(&mut line, " ".repeat(indent)) + "\n");
            }
            line += &format!(" {}", word.replace('\0', " "));
        }
        text += &(line + "\n");
    }
    text
}
