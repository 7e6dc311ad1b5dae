//! The memory and the GPUs of a price list's machines. Jobs may need neither, so a cell that cannot
//! be read refuses the list only if a flag chose its column.

use crate::formats::DecimalMark;
use crate::formats::message::{Fault, Notes, Parsed, counted, quoted};
use crate::formats::table::Row;
use crate::formats::table::header::Header;
use crate::formats::table::need_heading::{Need, NeedHeading, unit_under};
use crate::formats::value::{self, Notation, Value, memory, number};

/// A list in GiB has a machine with less memory than this, and one in MiB has none.
const SMALL_MACHINE: f64 = 256.0;

/// The best column that is headed so and has a figure. A column `GPU` may name the model.
pub(super) fn column(header: Header, rows: &[Row], need: Need) -> Option<usize> {
    let parse = if need == Need::Memory { memory::parse } else { gpus_in };
    let ranked = header.headings().filter_map(|(column, _)| {
        let heading = NeedHeading::of(header.text(column))?;
        let texts = || rows.iter().map(|row| row.text(column));
        let has_figures = texts().any(|text| value::is_read_by(text, parse))
            || (need == Need::Gpus && texts().all(value::is_missing));
        (heading.need == need && heading.per.is_none() && has_figures).then_some((
            !heading.is_count,
            heading.rank,
            column,
        ))
    });
    ranked.min().map(|(.., column)| column)
}

/// The number in `2`, `8 GPUs` or `4 x A100`.
fn gpus_in(text: &str, mark: DecimalMark) -> Option<(f64, Option<f64>)> {
    let count = number::leading(text);
    let is_share = text[count.len()..].starts_with('/');
    Some((if is_share { 0.0 } else { number::parse(count, mark)? }, None))
}

pub(super) struct Capacities<'a> {
    pub header: Header<'a>,
    pub rows: &'a [Row<'a>],
    pub notation: Notation,
}

impl Capacities<'_> {
    /// Each row's GiB or GPUs, where it states them.
    pub fn read(
        &self,
        column: Option<usize>,
        need: Need,
        is_chosen: bool,
        notes: &mut Notes,
    ) -> Parsed<Vec<Option<f64>>> {
        let Some(column) = column else { return Ok(vec![None; self.rows.len()]) };
        let (name, heading) = (need.name(), self.header.describe(column));
        let parse = |text: &str, mark| {
            let figure =
                if need == Need::Memory { memory::parse(text, mark) } else { gpus_in(text, mark) };
            figure.filter(|(amount, _)| (0.0..f64::INFINITY).contains(amount))
        };
        let cells = self.rows.iter().map(|row| row.value(column));
        let is_read = |cell: &Value| value::is_read_by(cell.text, parse);
        let is_none = |cell: &Value| need == Need::Gpus && value::is_missing(cell.text);
        let unread: Vec<Value> =
            cells.clone().filter(|cell| !is_read(cell) && !is_none(cell)).collect();
        if let Some(first) = unread.first() {
            let fault =
                format!("{} in the column {heading} is no amount of {name}", quoted(first.text));
            if is_chosen && !value::is_missing(first.text) {
                return Err(Fault::at(first.line, format!("{fault}; correct it")));
            }
            let (line, types) = (first.line, counted(unread.len(), "type"));
            notes.add(format!("on line {line}, {fault}, so that is not known for {types}"));
        }
        let known: Vec<Value> = cells.clone().filter(is_read).collect();
        // In `1,952 GiB`, a comma groups thousands unless the list shows otherwise.
        let settle = |notation| value::settle(&known, notation, parse, "is not a number");
        let mark = if self.notation.semicolons { DecimalMark::Comma } else { DecimalMark::Point };
        let figures = settle(self.notation)
            .or_else(|_| settle(Notation { decimal: Some(mark), ..self.notation }))?;
        let mut unit = unit_under(self.header.text(column)).filter(|_| need == Need::Memory);
        let bare = figures.iter().filter(|(_, unit)| unit.is_none()).map(|&(amount, _)| amount);
        if let (Need::Memory, None, Some(least)) =
            (need, unit, bare.filter(|&amount| amount > 0.0).reduce(f64::min))
        {
            let (taken, size) =
                if least < SMALL_MACHINE { ("GiB", 1.0) } else { ("MiB", memory::MIB) };
            notes.add(format!(
                "the column {heading} has no unit, and by its sizes is taken to be in {taken}; if it is not, head it such as memory_gib or memory_mb"
            ));
            unit = Some(size);
        }
        let mut amounts =
            figures.into_iter().map(|(amount, own)| amount * own.or(unit).unwrap_or(1.0));
        Ok(cells
            .map(|cell| if is_read(&cell) { amounts.next() } else { is_none(&cell).then_some(0.0) })
            .collect())
    }
}
