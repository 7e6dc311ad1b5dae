//! Text whose fields are separated by tabs, semicolons, bars, commas or spaces.

use super::heading::Heading;
use super::{Row, SAMPLE_ROWS, Table, dialect};
use crate::formats::decode::{self, LineCounter, trim};
use crate::formats::message::{Fault, Parsed};
use crate::formats::value::is_time;

/// Stands for the separator of a table with one column: decoded text has no zero byte.
const NO_SEPARATOR: u8 = 0;
/// In order of preference. A name or a number holds a comma more often than a tab or a semicolon.
const SEPARATORS: [u8; 6] = [b'\t', b';', b'|', b',', NO_SEPARATOR, b' '];
const SAMPLE_BYTES: usize = 1 << 16;

/// Reads a table with the given separator, or with the one that fits it best.
pub(in crate::formats) fn read(text: &str, separator: Option<u8>) -> Parsed<Table> {
    if let Some(table) = verbatim(text)? {
        return Ok(table);
    }
    with_separator(text, separator, |_| 0)
}

/// Reads a table that is no table of times, with the separator that gives the highest `score`.
pub(in crate::formats) fn read_by(text: &str, score: impl Fn(&Table) -> usize) -> Parsed<Table> {
    let table = with_separator(text, None, &score)?;
    if table.separator != Some(b' ') {
        return Ok(table);
    }
    // A command prints its columns several spaces apart, and a heading may have one inside it.
    let mut aligned = Table::default();
    for (line, content) in decode::lines(text).filter(|(_, content)| !is_rule(content)) {
        for (column, field) in content.split("  ").filter(|field| !field.is_empty()).enumerate() {
            aligned.push(line, column, field, false)?;
        }
    }
    let is_regular = aligned.rows().all(|row| row.width() == aligned.width);
    Ok(if is_regular && score(&aligned) >= score(&table) { aligned } else { table })
}

fn with_separator(
    text: &str,
    separator: Option<u8>,
    score: impl Fn(&Table) -> usize,
) -> Parsed<Table> {
    // Excel's own way to name the separator.
    let declared = decode::lines(text).next().and_then(|(line, content)| {
        match content.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] => Some((line, *separator)),
            _ => None,
        }
    });
    let separator = separator.or(declared.map(|(_, separator)| separator));
    let mut table = Table::default();
    let skipped = declared.map_or(0, |(line, _)| line);
    split(text, separator.unwrap_or_else(|| best_separator(text, score)), skipped, &mut table)?;
    if has_row_names(text, &table) {
        let header = table.rows().next().map_or(0, Row::filled);
        table.cells[..header].iter_mut().for_each(|cell| cell.column += 1);
    }
    Ok(table)
}

/// R's `write.table` gives the rows' names no heading, so its header is one field short. It puts
/// both in quotes, unless it is told not to.
fn has_row_names(text: &str, table: &Table) -> bool {
    let mut rows = table.rows();
    let Some(header) = rows.next().filter(|row| !row.has_time() && !row.is_comment()) else {
        return false;
    };
    let is_quoted = decode::lines(text).all(|(_, line)| line.starts_with('"'));
    let is_numbered =
        || (1..).zip(rows.clone()).all(|(number, row)| row.text(0).parse() == Ok(number));
    table.fields(header) == Some(header.width())
        && rows.clone().next().is_some_and(Row::has_time)
        && rows.clone().all(|row| table.fields(row) == Some(header.width() + 1))
        && (is_quoted
            || (header.width() > 1
                && matches!(table.separator, Some(b' ' | b'\t'))
                && is_numbered()))
}

/// The table of a dialect that writes its fields between tabs, whatever they hold.
fn verbatim(text: &str) -> Parsed<Option<Table>> {
    let header = text.lines().next().unwrap_or_default().trim_end();
    let dialect = dialect::of_headings(header.split('\t').take(SAMPLE_ROWS));
    if header.contains('"') || !dialect.is_some_and(|dialect| dialect.is_verbatim) {
        return Ok(None);
    }
    let (mut table, width) = (Table::verbatim(), header.split('\t').count());
    for (line, content) in (1..)
        .zip(text.lines())
        .filter(|(_, content)| !content.starts_with('#') || content.contains('\t'))
    {
        for (column, field) in content.splitn(width, '\t').enumerate() {
            table.push(line, column, field, false)?;
        }
    }
    Ok(Some(table))
}

/// Of the separators with the highest `own_score`, the one under which most rows have a time or a
/// known heading in a field of its own, or are as wide as a header of known headings.
fn best_separator(text: &str, own_score: impl Fn(&Table) -> usize) -> u8 {
    let end = (0..=SAMPLE_BYTES.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    let sample = &text[..end.unwrap_or(0)];
    let score = |separator: u8| {
        let mut table = Table::default();
        // The sample may end inside quotes. The rows before that still count.
        split(sample, separator, 0, &mut table).ok();
        let is_heading =
            |text: &str| !text.contains([',', ';', '\t', '|']) && Heading::new(text).is_known();
        let rows = table.rows().take(SAMPLE_ROWS).filter(|row| !row.is_comment());
        let is_header =
            |row: &Row| row.cells().filter(|(_, cell)| is_heading(cell.text)).count() > 1;
        let width = rows.clone().find(is_header).filter(|_| separator != b' ').map(Row::width);
        let fitting = rows
            .filter(|row| {
                separator == NO_SEPARATOR || row.width() > 1 || ends_in(sample, row.line, separator)
            })
            .filter(|row| {
                Some(row.width()) == width
                    || row.cells().any(|(_, cell)| is_time(cell.text) || is_heading(cell.text))
            });
        // A header that has its score under a better separator is not cut at its spaces.
        let own = own_score(&table);
        (own.min(2), own > 0 && separator != b' ', own, fitting.count())
    };
    // Where another separator stands between quotes, the spaces are inside them.
    let is_quoted = ["\",\"", "\";\"", "\"\t\""].iter().any(|between| sample.contains(between));
    let present = |&separator: &u8| match separator {
        NO_SEPARATOR => true,
        b' ' if is_quoted => false,
        _ => sample.as_bytes().contains(&separator),
    };
    SEPARATORS
        .into_iter()
        .filter(present)
        .rev()
        .max_by_key(|&separator| score(separator))
        .unwrap_or(b',')
}

/// Whether a line has only empty fields after its first.
fn ends_in(text: &str, line: usize, separator: u8) -> bool {
    text.lines().nth(line - 1).is_some_and(|line| line.as_bytes().last() == Some(&separator))
}

/// Adds the rows after line `skipped` to the table.
fn split(text: &str, separator: u8, skipped: usize, table: &mut Table) -> Parsed<()> {
    table.separator = Some(separator);
    let mut builder = csv::ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .terminator(csv::Terminator::Any(b'\n'));
    let mut reader = builder.from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut lines = LineCounter::new(text);
    loop {
        let start = reader.position().byte() as usize;
        let more = reader.read_record(&mut record);
        let raw = text.get(start..reader.position().byte() as usize).unwrap_or_default();
        let line = lines.line_at(start + raw.len() - raw.trim_start_matches('\n').len());
        if !more.map_err(|error| Fault::at(line, format!("not valid CSV: {error}")))? {
            return Ok(());
        }
        if record.as_slice().contains('\n') && !quotes_are_closed(raw, separator) {
            let message = "a quote opens a field and does not close it; close it, or double it inside a quoted field";
            return Err(Fault::at(line, message));
        }
        if line <= skipped || is_rule(raw) {
            continue;
        }
        let fields = record.iter().filter(|field| separator != b' ' || !field.is_empty());
        for (column, field) in fields.enumerate() {
            table.push(line, column, unwrapped(field), false)?;
        }
        if separator != b' ' && record.iter().next_back().is_some_and(|last| trim(last).is_empty())
        {
            table.padded.push((line, record.len()));
        }
    }
}

/// The parser lets a stray quote swallow rows, up to the next quote or the end of the file.
fn quotes_are_closed(raw: &str, separator: u8) -> bool {
    let parts: Vec<&str> = raw.split('"').collect();
    let ends_field = |after: &&str| {
        after.bytes().next().is_none_or(|next| next == separator || next.is_ascii_whitespace())
    };
    parts.len() % 2 == 1 && parts.iter().step_by(2).skip(1).all(ends_field)
}

/// A line such as `|---|---|`, under the header of a printed table.
fn is_rule(raw: &str) -> bool {
    raw.bytes().all(|byte| b"-+=|: \r\n".contains(&byte)) && raw.contains("---")
}

/// Without the quotes that the parser keeps after a space, as in `a, "b"`.
fn unwrapped(field: &str) -> &str {
    let quoted = field.starts_with(' ').then(|| trim(field).strip_prefix('"')?.strip_suffix('"'));
    quoted.flatten().unwrap_or(field)
}
