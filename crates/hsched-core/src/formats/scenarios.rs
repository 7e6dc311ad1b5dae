//! A table with one scenario a row and one job a column.

mod roles;

use super::message::{Fault, Notes, Parsed, ReadError, counted, labelled, quoted};
use super::table::heading::Heading;
use super::table::{Row, SAMPLE_ROWS, Table, delimited, jobs, xlsx};
use super::value::{self, Notation, Value, number};
use super::{DecimalMark, ReadOptions, Unit, decode, detect, times};
use roles::LABELS;

const WEIGHTS: [&str; 3] = ["weight", "weights", "scenarioweight"];
const PROBABILITIES: [&str; 4] = ["probability", "probabilities", "prob", "scenarioprobability"];

/// What a table of scenarios holds, for [`Workload::scenarios`](crate::Workload::scenarios).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scenarios {
    /// Each job's heading, or else its number from 1.
    pub names: Vec<String>,
    /// Each scenario's times. That of a missing job is 0.
    pub rows: Vec<Vec<f64>>,
    /// Each scenario's weight, if the table has them.
    pub weights: Option<Vec<f64>>,
    /// Whether the headings, the values or `unit` say what the unit is.
    pub in_seconds: bool,
    /// What was left out or assumed, for the user.
    pub notes: Vec<String>,
    /// Reasons to doubt that the table means what it seems to, for the user.
    pub warnings: Vec<String>,
}

impl Scenarios {
    /// Whether a column with this heading weights the rows.
    #[doc(hidden)]
    pub fn is_weight(heading: &str) -> bool {
        is_weight(heading)
    }
}

/// Reads delimited text or a workbook. A header names the jobs, a column `weight` or `probability`
/// weights the rows, and an empty cell is a job that the scenario lacks. Of the options, `decimal`,
/// `encoding`, `sheet` and `unit` apply.
pub fn read_scenarios(
    label: &str,
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<Scenarios, ReadError> {
    let (scenarios, (notes, warnings)) = labelled(label, |notes| {
        times::refuse_filters(options)?;
        let table = table_of(bytes, options, notes)?;
        Sheet::of(&table, notes)?.scenarios(table.notation(options), notes)
    })?;
    Ok(Scenarios { notes, warnings, ..scenarios })
}

fn table_of(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Parsed<Table> {
    if detect::is_zip(bytes) {
        return xlsx::read(bytes, options.sheet.as_deref(), jobs::has_times, notes);
    }
    let text = decode::decode(bytes, options, notes)?;
    if detect::is_json(decode::trim(&text)) {
        return Err(Fault::new(
            "this is JSON, where a table is needed; export it as CSV, with a row for each scenario",
        ));
    }
    // Any split into columns goes before none, or the row `1,2` could be the one time 1.2.
    let is_split = |row: Row| row.width() > 1 && row.has_time();
    delimited::read_by(&text, |table| usize::from(table.rows().take(SAMPLE_ROWS).any(is_split)))
}

/// A table's header and the rows of its scenarios.
struct Sheet<'a> {
    table: &'a Table,
    /// By column; empty without a header.
    headings: Vec<&'a str>,
    /// The row under the header, if it has units.
    units: Option<Row<'a>>,
    rows: Vec<Row<'a>>,
    width: usize,
}

impl<'a> Sheet<'a> {
    fn of(table: &'a Table, notes: &mut Notes) -> Parsed<Self> {
        let is_remark = |row: &Row| {
            row.is_comment()
                || row.text(0).starts_with("```")
                || (table.is_spaced() && row.text(0) == "#")
        };
        let (remarks, mut rows): (Vec<Row>, Vec<Row>) = table.rows().partition(is_remark);
        let widest = rows.iter().map(|row| row.filled()).max().unwrap_or(0);
        let is_title = |pair: &&[Row]| {
            !pair[0].has_time() && (pair[0].filled() == 1 && widest > 2 || is_header(pair[1], None))
        };
        let titles = rows.windows(2).take_while(|pair| is_title(pair)).count();
        rows.drain(..titles).for_each(|row| notes.skip("row", "above the header", Some(row.line)));
        let texts = |row: Row<'a>| (0..row.width()).map(move |column| row.text(column));
        let mut headings = Vec::new();
        match rows[..] {
            [first, ..] if is_header(first, rows.get(1).copied()) => {
                headings.extend(texts(rows.remove(0)));
                if headings.iter().all(|text| value::is_time(text)) {
                    notes.add(format!(
                        "took line {} as the header, as pandas writes it",
                        first.line
                    ));
                }
                rows.retain(|&row| !texts(row).eq(headings.iter().copied()));
            }
            // NumPy writes its header as a comment.
            [first, ..] => {
                let above = remarks.iter().rfind(|row| row.line < first.line).copied();
                let words = above.into_iter().flat_map(texts).filter(|&text| text != "#");
                headings.extend(words.map(|text| text.trim_start_matches("# ")));
                if headings.len() != first.width() {
                    headings.clear();
                }
            }
            [] => {}
        }
        let is_unit = |(_, cell): (usize, Value)| unit_in(cell.text).is_some() || cell.text == "-";
        let has_units =
            !headings.is_empty() && rows.first().is_some_and(|row| row.cells().all(is_unit));
        let units = has_units.then(|| rows.remove(0));
        units.inspect(|row| notes.skip("row", "of units, after applying them", Some(row.line)));
        let Some(first) = rows.first() else {
            return Err(Fault::new(
                "there is no scenario; give a row of times for each, with a column for each job",
            ));
        };
        let width = match headings.len() {
            0 => table.fields(*first).unwrap_or(table.width()),
            width => width,
        };
        let sheet = Self { table, headings, units, rows, width };
        sheet.rows.iter().try_for_each(|&row| sheet.check_width(row))?;
        Ok(sheet)
    }

    fn check_width(&self, row: Row) -> Parsed<()> {
        let (fields, width) = (self.table.fields(row).unwrap_or(self.width), self.width);
        let fault = match row.cells().find(|&(column, _)| column >= width) {
            Some((column, cell)) => format!(
                "{} in column {} is past the table's {}; give each row a cell for each job, and leave it empty if the job is missing",
                quoted(cell.text),
                column + 1,
                counted(width, "column")
            ),
            None if fields < width => format!(
                "the row ends before {}, with {fields} of {width} cells; for a missing job leave an empty cell, or write NA",
                self.describe(fields)
            ),
            None => return Ok(()),
        };
        Err(Fault::at(row.line, fault))
    }

    fn heading(&self, column: usize) -> &'a str {
        self.headings.get(column).copied().unwrap_or_default()
    }

    fn describe(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => format!("column {} ({})", column + 1, quoted(heading)),
        }
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = Value<'a>> + Clone {
        self.rows.iter().map(move |row| row.value(column))
    }

    fn scenarios(mut self, notation: Notation, notes: &mut Notes) -> Parsed<Scenarios> {
        self.leave_out_summaries(notes)?;
        let (weights, others): (Vec<usize>, Vec<usize>) =
            (0..self.width).partition(|&column| is_weight(self.heading(column)));
        if let [first, second, ..] = weights[..] {
            let (first, second) = (self.describe(first), self.describe(second));
            return Err(Fault::new(format!("both {first} and {second} weight the rows; keep one")));
        }
        let (labels, mut jobs): (Vec<usize>, Vec<usize>) =
            others.into_iter().partition(|&column| self.is_label(column));
        jobs.retain(|&column| {
            !self.heading(column).is_empty() || self.cells(column).any(|cell| !cell.text.is_empty())
        });
        if jobs.is_empty() {
            return Err(Fault::new("no column holds times; give a column for each job"));
        }
        self.refuse_long_form(&labels, &jobs)?;
        labels.iter().for_each(|&column| self.explain_label(column, notes));
        let (mut rows, in_seconds) = self.times(&jobs, notation)?;
        self.doubt_jobs(&jobs, &rows, notes);
        let weights = weights.first().map(|&column| self.weights(column, notation, notes));
        if weights.is_none() {
            let sum = |job: usize| rows.iter().map(|row| row[job]).sum::<f64>();
            let is_like_weights = |&job: &usize| rows.len() > 1 && (sum(job) - 1.0).abs() < 1e-6;
            if let Some(job) = (0..jobs.len()).find(is_like_weights) {
                notes.add(format!(
                    "took {} as a job, though it adds up to 1; if it weights the rows, head it \"probability\"",
                    self.describe(jobs[job])
                ));
            }
            let empty = self.empty_rows(notes);
            rows.extend(std::iter::repeat_n(vec![0.0; jobs.len()], empty));
        }
        let name = |(place, &column): (usize, &usize)| match self.heading(column) {
            "" => (place + 1).to_string(),
            heading => heading.to_owned(),
        };
        Ok(Scenarios {
            names: jobs.iter().enumerate().map(name).collect(),
            rows,
            weights: weights.transpose()?,
            in_seconds: in_seconds || notation.unit.is_some(),
            notes: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The scenarios without any job. Those after the last time are a spreadsheet's padding.
    fn empty_rows(&self, notes: &mut Notes) -> usize {
        let (first, last) = (self.rows.first(), self.rows.last());
        let (first, last) = (first.map_or(0, |row| row.line), last.map_or(0, |row| row.line));
        let first =
            self.table.rows().filter(|row| row.line < first).last().map_or(0, |row| row.line);
        let mut count = 0;
        for line in self.table.empty_lines().filter(|&line| line > first) {
            count += usize::from(line < last);
            if line > last {
                notes.skip(
                    "empty row",
                    "at the end; write 0 for a scenario without jobs",
                    Some(line),
                );
            }
        }
        if count > 0 {
            notes.add(format!("took {} of empty cells to have no jobs", counted(count, "row")));
        }
        count
    }

    /// The times of these columns, and whether the table gives their unit.
    fn times(&self, jobs: &[usize], notation: Notation) -> Parsed<(Vec<Vec<f64>>, bool)> {
        let unit = |&column: &usize| {
            self.units.and_then(|row| unit_in(row.text(column))).or(unit_of(self.heading(column)))
        };
        let units: Vec<_> = jobs.iter().map(unit).collect();
        let (mut places, mut values) = (Vec::new(), Vec::new());
        for (place, row) in self.rows.iter().enumerate() {
            for (job, &column) in jobs.iter().enumerate() {
                let cell = Value { unit: units[job], ..row.value(column) };
                if !is_missing(cell.text) {
                    places.push((place, job));
                    values.push(cell);
                }
            }
        }
        let fix = "correct it, or leave the cell empty if the job is missing";
        let times = value::times(&values, notation, fix).map_err(|fault| {
            let lenient = Notation { decimal: Some(DecimalMark::Point), ..Notation::default() };
            let lenient = Notation { clock_ends_in: Some(Unit::SECOND), ..lenient };
            let alone = |(&(_, job), cell): (&(usize, usize), &Value)| {
                Some(value::times(&[*cell], lenient, fix).err()?.within(&self.describe(jobs[job])))
            };
            places.iter().zip(&values).find_map(alone).unwrap_or(fault)
        })?;
        let mut rows = vec![vec![0.0; jobs.len()]; self.rows.len()];
        places.into_iter().zip(times).for_each(|((row, job), time)| rows[row][job] = time);
        Ok((rows, value::any_has_unit(&values)))
    }

    fn weights(&self, column: usize, notation: Notation, notes: &mut Notes) -> Parsed<Vec<f64>> {
        let (cells, name) = (self.cells(column).collect::<Vec<_>>(), self.describe(column));
        let problem =
            "is not a weight; write a number that is 0 or more, such as 3, 0.25, 25% or 1/4";
        let weights = value::settle(&cells, notation, weight, problem);
        let weights = weights.map_err(|fault| fault.within(&name))?;
        let sum: f64 = weights.iter().sum();
        if sum == 0.0 {
            return Err(Fault::new(format!("every weight in {name} is 0; raise at least one")));
        }
        let is_whole = [1.0, 100.0].iter().any(|whole| (sum / whole - 1.0).abs() < 0.011);
        if Heading::new(self.heading(column)).is_any(&PROBABILITIES) && !is_whole {
            notes.warn(format!(
                "the probabilities add up to {}, and were scaled to 1; check for a missing row, or head them \"weight\"",
                sum as f32
            ));
        }
        Ok(weights)
    }
}

/// Whether a row names the jobs of those from `next` on.
fn is_header(row: Row, next: Option<Row>) -> bool {
    // The first cell may name a scenario, if that of the next row does too.
    let names_rows = row.width() > 1 && next.is_none_or(|next| is_word(next.text(0)));
    let cells = row.cells().skip(usize::from(names_rows && is_word(row.text(0))));
    let (words, all) =
        (cells.clone().filter(|(_, cell)| is_word(cell.text)).count(), cells.count());
    let numbers = row.cells().map(|(_, cell)| cell.text.parse().ok());
    let is_pandas = next.is_some() && row.filled() > 1 && numbers.eq((0..row.filled()).map(Some));
    let is_known = |text: &str| is_weight(text) || Heading::new(text).is_any(&LABELS);
    2 * words > all || is_pandas || row.cells().any(|(_, cell)| is_known(cell.text))
}

fn is_weight(heading: &str) -> bool {
    let heading = Heading::new(heading);
    heading.is_any(&WEIGHTS) || heading.is_any(&PROBABILITIES)
}

fn is_word(text: &str) -> bool {
    !value::is_time(text) && !is_missing(text)
}

fn is_missing(text: &str) -> bool {
    value::is_missing(text) || text.eq_ignore_ascii_case("nan") || text == "<NA>"
}

/// A job may be called `d` or `test_min`, so only a unit in brackets counts.
fn unit_of(heading: &str) -> Option<Unit> {
    Unit::named(heading.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1.trim())
}

fn unit_in(cell: &str) -> Option<Unit> {
    Unit::named(cell.trim_matches(['(', ')', '[', ']']))
}

fn weight(text: &str, mark: DecimalMark) -> Option<f64> {
    let number = |text: &str| number::parse(text.trim(), mark);
    let weight = match (text.strip_suffix('%'), text.split_once('/')) {
        (Some(percent), _) => number(percent)? / 100.0,
        (_, Some((part, whole))) => number(part)? / number(whole)?,
        _ => number(text)?,
    };
    (0.0..=crate::limits::MAX_VALUE).contains(&weight).then_some(weight)
}
