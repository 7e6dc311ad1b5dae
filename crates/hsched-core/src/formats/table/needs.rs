//! What the jobs of a table's rows need: each from the best column that has a value for it.

use indexmap::IndexMap;

use super::Row;
use super::header::Header;
use super::need_heading::{Basis, Need, NeedHeading, list_basis};
use crate::formats::message::{Fault, Notes, Parsed, counted, quoted};
use crate::formats::value::{self, Notation, Value, memory, number};
use crate::formats::{DecimalMark, doubts};
use crate::{Needs, limits};

/// More GiB than any machine has.
const MOST_FOR_NODE: f64 = 65_536.0;
/// More GiB than jobs take for a slot. Where a file does not spell out its unit, it has another.
const MOST_FOR_SLOT: f64 = 1024.0;
/// Old releases of Slurm add this many MiB to say that memory is for each CPU.
const FOR_EACH_CPU: f64 = 2_147_483_648.0;

/// What the program that writes a format leaves unsaid.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct Habits {
    /// No person typed it, so one wrong value does not put the others in doubt.
    pub is_log: bool,
    /// The GiB in a bare number of memory.
    pub memory_unit: Option<f64>,
    /// Memory is for each slot, and each slot may be on another machine.
    pub spans: bool,
}

/// A column that may state a need.
struct Source {
    column: usize,
    heading: NeedHeading,
    /// Its cells are Slurm's lists.
    is_list: bool,
}

/// A cell's number, with what the cell itself says about it.
#[derive(Clone, Copy, PartialEq)]
struct Figure {
    amount: f64,
    unit: Option<f64>,
    per: Option<Need>,
}

/// A job's total of each need, where that is known.
type Totals = [Option<f64>; Need::ALL.len()];

/// The needs of each row. The column `time` is not one of them.
pub(super) fn read(
    header: Header,
    rows: &[Row],
    time: usize,
    habits: Habits,
    notation: Notation,
    notes: &mut Notes,
) -> Parsed<Vec<Needs>> {
    let reader = Reader { header, rows, habits, notation };
    let mut totals = vec![Totals::default(); rows.len()];
    let mut used: IndexMap<String, Vec<&str>> = IndexMap::new();
    for need in Need::ALL {
        let mut columns = Vec::new();
        for source in sources(header, need).iter().filter(|source| source.column != time) {
            match reader.fill(source, &mut totals, notes)? {
                Some(true) => columns.push(header.describe(source.column)),
                Some(false) => {}
                // The columns that are left are worse.
                None => break,
            }
        }
        if !columns.is_empty() {
            used.entry(columns.join(" or else ")).or_default().push(need.name());
        }
    }
    for Source { column, .. } in
        sources(header, Need::Memory).into_iter().filter(|source| source.is_list)
    {
        if let Some(row) = rows.iter().find(|row| row.text(column).ends_with('+')) {
            let (line, column) = (row.line, header.describe(column));
            notes.warn(format!(
                "on line {line}, the column {column} is cut off, so some needs may be missing; run sacct with -P"
            ));
        }
    }
    let of_job = |(row, &[nodes, tasks, slots, gpus, memory]): (&Row, &Totals)| {
        let whole = |count: Option<f64>, least: f64| count.unwrap_or(0.0).ceil().max(least);
        let nodes = whole(nodes, 1.0);
        let (slots, gpus) = (whole(slots.or(tasks), nodes), whole(gpus, 0.0));
        Needs::new(slots as usize, memory.unwrap_or(0.0), gpus as usize, nodes as usize)
            .map(|needs| if habits.spans { needs.spanning() } else { needs })
            .map_err(|error| Fault::at(row.line, error.to_string()))
    };
    let needs = rows.iter().zip(&totals).map(of_job).collect::<Parsed<Vec<_>>>()?;
    if needs.iter().any(|&needs| needs != Needs::ONE_SLOT) {
        let used =
            used.iter().map(|(columns, needs)| format!("{} from {columns}", needs.join(" and ")));
        notes.add(format!("read the jobs' {}", used.collect::<Vec<_>>().join(", ")));
    }
    Ok(needs)
}

/// Best first.
fn sources(header: Header, need: Need) -> Vec<Source> {
    let source = |(column, _)| {
        let text = header.text(column);
        let listed = list_basis(text).map(|(basis, per)| NeedHeading {
            need,
            rank: (basis, 0),
            per,
            unit: None,
            is_count: true,
        });
        let heading = listed.or_else(|| NeedHeading::of(text).filter(|own| own.need == need))?;
        let may_count = heading.is_count || matches!(need, Need::Slots | Need::Gpus);
        may_count.then_some(Source { column, heading, is_list: listed.is_some() })
    };
    let mut sources: Vec<_> = header.headings().filter_map(source).collect();
    sources
        .sort_by_key(|Source { heading, is_list, .. }| (!heading.is_count, heading.rank, !is_list));
    sources
}

struct Reader<'a> {
    header: Header<'a>,
    rows: &'a [Row<'a>],
    habits: Habits,
    notation: Notation,
}

impl Reader<'_> {
    /// Gives the jobs that lack this need the column's values, and says whether any got one. It is
    /// `None` if the column is not believed.
    fn fill(
        &self,
        source: &Source,
        totals: &mut [Totals],
        notes: &mut Notes,
    ) -> Parsed<Option<bool>> {
        let NeedHeading { need, is_count, .. } = source.heading;
        let (name, column) = (need.name(), self.header.describe(source.column));
        let parse = |text: &str, mark| source.figure(text, mark);
        let cells = self.rows.iter().map(|row| source.cell(row)).enumerate();
        let (cells, unread): (Vec<_>, Vec<_>) = cells
            .filter(|(job, cell)| {
                totals[*job][need as usize].is_none() && !value::is_missing(cell.text)
            })
            .partition(|(_, cell)| value::is_read_by(cell.text, parse));
        unread.iter().try_for_each(|&(_, cell)| value::check_saved(cell))?;
        let values: Vec<Value> = cells.iter().map(|&(_, cell)| cell).collect();
        let figures = value::settle(&values, self.notation, parse, "is not a number");
        let is_whole = |figure: &Figure| figure.unit.is_some() || figure.amount.fract() == 0.0;
        let counts =
            figures.as_ref().is_ok_and(|all| unread.is_empty() && all.iter().all(is_whole));
        // A column `nodes` may name them, and a column `cpu` may hold times.
        if cells.is_empty() || !(is_count || counts) {
            return Ok(Some(false));
        }
        let mut wrong: Vec<Value> = unread.into_iter().map(|(_, cell)| cell).collect();
        let mut found = Vec::with_capacity(cells.len());
        for ((job, cell), figure) in cells.into_iter().zip(figures?) {
            let has_unit =
                figure.unit.or(source.heading.unit).or(self.habits.memory_unit).is_some();
            if need == Need::Memory && !has_unit && figure.amount != 0.0 {
                notes.warn(format!(
                    "the column {column} does not say what unit {} is in, so the jobs' memory is left out; head it such as memory_gib or memory_mb",
                    quoted(cell.text)
                ));
                return Ok(None);
            }
            match self.total(source, figure, &totals[job]) {
                // Slurm writes 0 for what it does not know.
                Some(0.0) if need != Need::Gpus => {}
                Some(total) => found.push((job, total)),
                None => wrong.push(cell),
            }
        }
        if let Some(first) = wrong.iter().min_by_key(|cell| cell.line) {
            let fault =
                format!("{} in the column {column} cannot be a job's {name}", quoted(first.text));
            if !self.habits.is_log {
                let fix = "correct it or its unit, leave the cell empty, or rename the column";
                return Err(Fault::at(first.line, format!("{fault}; {fix}")));
            }
            let (line, jobs) = (first.line, counted(wrong.len(), "job"));
            if !doubts::are_few(wrong.len(), wrong.len() + found.len()) {
                notes.warn(format!(
                    "on line {line}, {fault}; with {jobs} like that, the column may have another unit, so the jobs' {name} is left out"
                ));
                return Ok(None);
            }
            notes.warn(format!("on line {line}, {fault}; left that value out for {jobs}"));
        }
        if !is_count && found.iter().any(|&(_, total)| total > f64::from(need == Need::Slots)) {
            notes.warn(format!(
                "took the column {column} as each job's number of {name}; if it is, head it \"{}\", and if not, rename it",
                name.to_lowercase()
            ));
        }
        found.iter().for_each(|&(job, total)| totals[job][need as usize] = Some(total));
        Ok(Some(!found.is_empty()))
    }

    /// For the whole job, unless that cannot be right.
    fn total(&self, source: &Source, figure: Figure, known: &Totals) -> Option<f64> {
        let NeedHeading { need, unit, per, rank: (basis, _), .. } = source.heading;
        let nodes = known[Need::Nodes as usize].unwrap_or(1.0);
        let count = |each: Need| {
            known[each as usize].unwrap_or(if each == Need::Gpus { 1.0 } else { nodes })
        };
        let (stated, per) = (figure.unit.or(unit), figure.per.or(per));
        let amount = |unit: Option<f64>, per: Option<Need>| {
            figure.amount * unit.unwrap_or(1.0) * per.map_or(1.0, count)
        };
        let (total, most) = match (need, stated) {
            (Need::Memory, Some(_)) => (amount(stated, per), MOST_FOR_NODE * nodes),
            (Need::Memory, None) => {
                let per = per.or(self.habits.spans.then_some(Need::Slots));
                (amount(self.habits.memory_unit, per), MOST_FOR_SLOT * count(Need::Slots))
            }
            _ => (amount(stated, per), limits::MAX_MACHINES as f64),
        };
        // A job that kept 1.02 cores busy needs one.
        let is_load = need == Need::Slots && (basis == Basis::Used || stated == Some(0.01));
        (0.0..=most).contains(&total).then_some(if is_load { total.round() } else { total })
    }
}

impl Source {
    fn cell<'a>(&self, row: &Row<'a>) -> Value<'a> {
        let cell = row.value(self.column);
        match (self.is_list, self.heading.need) {
            (false, _) => cell,
            (true, need) => Value { text: listed(cell.text, need), typed: true, ..cell },
        }
    }

    fn figure(&self, text: &str, mark: DecimalMark) -> Option<Figure> {
        let figure = |amount, unit| Figure { amount, unit, per: None };
        match self.heading.need {
            Need::Memory => memory_figure(text, mark),
            Need::Gpus if self.is_list => Some(figure(gpus_in(text)?, None)),
            need => {
                // Slurm shortens 2048 to 2K.
                let (amount, unit) = match (text.strip_suffix('%'), text.strip_suffix('K')) {
                    (Some(percent), _) if need == Need::Slots => (percent, Some(0.01)),
                    (_, Some(thousands)) => (thousands, Some(1024.0)),
                    _ => (text, None),
                };
                Some(figure(number::parse(amount.trim_end(), mark)?, unit))
            }
        }
    }
}

/// Slurm's `ReqMem` may end in `c` for each CPU, in `n` for each node, or in `?`.
fn memory_figure(text: &str, mark: DecimalMark) -> Option<Figure> {
    let per =
        [('c', Need::Slots), ('n', Need::Nodes)].into_iter().find(|(end, _)| text.ends_with(*end));
    let (amount, unit) = memory::parse(text.strip_suffix(['c', 'n', '?']).unwrap_or(text), mark)?;
    if unit == Some(memory::MIB) && (FOR_EACH_CPU..2.0 * FOR_EACH_CPU).contains(&amount) {
        return Some(Figure { amount: amount - FOR_EACH_CPU, unit, per: Some(Need::Slots) });
    }
    Some(Figure { amount, unit, per: per.map(|(_, need)| need) })
}

/// The part of one of Slurm's lists that states a need. GPUs may take several items.
fn listed(list: &str, need: Need) -> &str {
    // The fixed-width layout cuts a long list off, perhaps within a number.
    let list = if list.ends_with('+') { list.rsplit_once(',').unwrap_or_default().0 } else { list };
    let key = match need {
        Need::Nodes => "node=",
        Need::Slots => "cpu=",
        Need::Memory => "mem=",
        Need::Gpus if gpus_in(list) != Some(0.0) => return list,
        Need::Gpus | Need::Tasks => return "",
    };
    list.split(',').find_map(|item| item.strip_prefix(key)).unwrap_or_default()
}

/// `gres/gpu=3` is the total of those that `gres/gpu:a100=2` and the like list by type.
fn gpus_in(list: &str) -> Option<f64> {
    let (mut all, mut typed) = (None, 0.0);
    for item in list.split(',') {
        let rest = item.trim_start_matches("gres/").strip_prefix("gpu");
        let Some(rest) = rest.filter(|rest| rest.is_empty() || rest.starts_with([':', '='])) else {
            continue;
        };
        let (kind, count) = rest.rsplit_once([':', '=']).unwrap_or(("", "1"));
        match count.parse::<f64>() {
            Ok(count) if kind.is_empty() => all = Some(count),
            Ok(count) => typed += count,
            Err(_) if rest.contains('=') => return None,
            // `gpu:a100` is one of them.
            Err(_) => typed += 1.0,
        }
    }
    Some(all.unwrap_or(typed))
}
