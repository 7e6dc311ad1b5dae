//! sacct's two layouts, as tables.

use std::ops::Range;

use super::{COMMAND, is_heading};
use crate::formats::decode::trim;
use crate::formats::message::{Fault, Parsed, counted};
use crate::formats::table::Table;

/// The lines that are not empty, comments or Markdown fences, with their indentation.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| !trim(line).is_empty() && !line.starts_with(['#', '`']))
}

pub(super) fn is_rule(line: &str) -> bool {
    line.starts_with("--") && line.bytes().all(|byte| matches!(byte, b'-' | b' '))
}

pub(super) fn parsable(lines: &[(usize, &str)], header: &str) -> Parsed<Table> {
    let mut table = Table::default();
    let width = header.split('|').count();
    let name = header.split('|').position(|heading| is_heading(heading, &["JobName"]));
    for &(line, content) in lines {
        let found = content.bytes().filter(|&byte| byte == b'|').count() + 1;
        if found < width || (found > width && name.is_none()) {
            let message =
                format!("{}, where the header has {width}; {COMMAND}", counted(found, "field"));
            return Err(Fault::at(line, message));
        }
        // sacct does not escape a `|` in a job's name.
        let mut ends = content.bytes().enumerate().filter(|&(_, byte)| byte == b'|');
        let mut start = 0;
        for column in 0..width {
            let inside = if Some(column) == name { found - width } else { 0 };
            let end = ends.nth(inside).map_or(content.len(), |(end, _)| end);
            table.push(line, column, &content[start..end], false)?;
            start = end + 1;
        }
    }
    Ok(table)
}

/// The dashes under the header give each column's bytes.
pub(super) fn fixed_width(lines: &[(usize, &str)], rule: &str) -> Parsed<Table> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for dashes in rule.split(' ') {
        if !dashes.is_empty() {
            spans.push(start..start + dashes.len());
        }
        start += dashes.len() + 1;
    }
    let mut table = Table::default();
    for &(line, content) in lines.iter().filter(|(_, line)| !is_rule(trim(line))) {
        let bytes = content.as_bytes();
        for (column, span) in spans.iter().take_while(|span| span.start < bytes.len()).enumerate() {
            if bytes.get(span.end).is_some_and(|byte| !byte.is_ascii_whitespace()) {
                let message = format!(
                    "the columns do not line up with the dashes under the header; {COMMAND}"
                );
                return Err(Fault::at(line, message));
            }
            let field = &bytes[span.start..span.end.min(bytes.len())];
            table.push(line, column, &String::from_utf8_lossy(field), false)?;
        }
    }
    Ok(table)
}
