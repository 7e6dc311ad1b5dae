//! Markdown tables.

/// A table whose cells may hold a literal `*` or `|`, apart from `**bold**`.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let escaped = |cell: &str| {
        cell.split("**")
            .map(|part| part.replace('*', "\\*").replace('|', "\\|"))
            .collect::<Vec<_>>()
            .join("**")
    };
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" | "))
    };
    let top = [
        header.iter().map(|cell| cell.to_string()).collect(),
        vec!["---".to_owned(); header.len()],
    ];
    top.into_iter().chain(rows).map(line).collect()
}
