//! `results.csv` and `results.json`.

use std::collections::{BTreeMap, BTreeSet};

use hsched_core::formats::csv_text;
use serde::Serialize;

use super::figures::{Breakdown, CellResult, Compared, Figures};
use super::manifest::{CellRecord, Input, Manifest};
use crate::Estimate;

/// Settings that have a column of their own, with the value that was really used.
const OWN_COLUMNS: [&str; 5] = ["machines", "fleet", "rule", "seed", "replications"];

#[derive(Serialize)]
pub(super) struct Row<'a> {
    cell: usize,
    experiment: &'a str,
    settings: BTreeMap<&'a str, &'a str>,
    #[serde(flatten)]
    figures: Option<Figures>,
    /// Why there are no figures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<String>,
    /// Those about the input, where there are no figures to carry them.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
    /// A cell of an earlier release has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    notes: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    currency: Option<&'a str>,
}

impl<'a> Row<'a> {
    pub(super) fn new<S>(index: usize, cell: &'a CellRecord<S>, result: CellResult) -> Self {
        let settings = cell.settings.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        let (mut figures, error) =
            result.map_or_else(|error| (None, Some(error)), |figures| (Some(figures), None));
        let input = cell.known.input.as_ref();
        let mut warnings = input.map(|input| input.warnings.clone());
        if let Some(figures) = &mut figures {
            figures.warnings.splice(0..0, warnings.take().unwrap_or_default());
        }
        Self {
            cell: index + 1,
            experiment: &cell.experiment,
            settings: settings.collect(),
            figures,
            error,
            warnings,
            notes: input.map(|input| &*input.notes),
            currency: input.and_then(|input| input.currency.as_deref()),
        }
    }

    pub(super) fn warnings(&self) -> &[String] {
        let of_figures = self.figures.as_ref().map(|figures| &figures.warnings);
        of_figures.or(self.warnings.as_ref()).map_or(&[], |all| all)
    }
}

pub(super) fn json<S>(manifest: &Manifest<S>, rows: &[Row]) -> Vec<u8> {
    #[derive(Serialize)]
    struct Results<'a> {
        format: u32,
        version: &'a str,
        seeds: &'a [u64],
        inputs: &'a [Input],
        cells: &'a [Row<'a>],
    }
    let Manifest { format, version, seeds, inputs, .. } = manifest;
    let results = Results { format: *format, version, seeds, inputs, cells: rows };
    (serde_json::to_string_pretty(&results).expect("plain data serialises") + "\n").into_bytes()
}

type Field<'a> = Box<dyn Fn(&Row) -> Option<String> + 'a>;

struct Column<'a> {
    name: String,
    field: Field<'a>,
    /// Whether it is there even if no row has a value for it.
    is_fixed: bool,
}

impl<'a> Column<'a> {
    fn new(name: &str, field: impl Fn(&Row) -> Option<String> + 'a) -> Self {
        Self { name: name.replace('-', "_"), field: Box::new(field), is_fixed: true }
    }

    fn of_figures(name: &str, field: impl Fn(&Figures) -> Option<String> + 'a) -> Self {
        Self::new(name, move |row| field(row.figures.as_ref()?))
    }

    /// A setting's own column, which shows what was asked for where there is no answer.
    fn own(name: &'a str, field: fn(&Figures) -> String) -> Self {
        let asked = move |row: &Row| row.settings.get(name).map(|value| csv_text(value));
        Self::new(name, move |row| row.figures.as_ref().map(field).or_else(|| asked(row)))
    }

    fn number(name: &str, value: impl Fn(&Figures) -> Option<f64> + 'a) -> Self {
        Self::of_figures(name, move |figures| Some(format!("{:?}", value(figures)?)))
    }

    fn estimate(name: &str, estimate: fn(&Figures) -> Option<Estimate>) -> [Self; 4] {
        let part = |part: &str, value: fn(Estimate) -> f64| {
            Self::number(&format!("{name}_{part}"), move |figures| estimate(figures).map(value))
        };
        [
            part("mean", |estimate| estimate.mean),
            part("std_error", |estimate| estimate.std_error),
            part("low", |estimate| estimate.low),
            part("high", |estimate| estimate.high),
        ]
    }

    fn if_used(self) -> Self {
        Self { is_fixed: false, ..self }
    }
}

fn compared(figures: &Figures) -> Option<&Compared> {
    figures.versus.as_ref()?.compared.as_ref()
}

fn breakdown(figures: &Figures) -> Option<&Breakdown> {
    compared(figures)?.breakdown.as_ref()
}

fn breakdown_columns<'a>() -> impl Iterator<Item = Column<'a>> {
    let estimates = [
        Column::estimate("loss_first_stage", |figures| Some(breakdown(figures)?.loss_first_stage)),
        Column::estimate("loss_second_stage", |figures| {
            Some(breakdown(figures)?.loss_second_stage)
        }),
        Column::estimate("vss", |figures| Some(breakdown(figures)?.vss)),
        Column::estimate("evpi", |figures| Some(breakdown(figures)?.evpi)),
        Column::estimate("evpi_bound", |figures| Some(breakdown(figures)?.evpi_bound)),
        Column::estimate("variant_cost", |figures| breakdown(figures)?.variant_cost),
    ];
    estimates.into_iter().flatten().chain([
        Column::of_figures("variant_machines", |figures| {
            Some(breakdown(figures)?.variant_machines?.to_string())
        }),
        Column::number("optimum_limits_low", |figures| breakdown(figures)?.optimum_limits_low),
        Column::number("optimum_limits_high", |figures| breakdown(figures)?.optimum_limits_high),
    ])
}

fn columns<'a>(rows: &[Row<'a>]) -> Vec<Column<'a>> {
    let keys: BTreeSet<&str> = rows.iter().flat_map(|row| row.settings.keys().copied()).collect();
    let setting = |key: &'a str| {
        Column::new(key, move |row| row.settings.get(key).map(|value| csv_text(value)))
    };
    let mut columns = vec![
        Column::new("cell", |row| Some(row.cell.to_string())),
        Column::new("experiment", |row| Some(csv_text(row.experiment))),
    ];
    columns.extend(keys.into_iter().filter(|key| !OWN_COLUMNS.contains(key)).map(setting));
    columns.extend([
        Column::own("machines", |figures| figures.machines.to_string()),
        Column::own("fleet", |figures| csv_text(&figures.fleet.join(","))),
        Column::own("rule", |figures| figures.rule.clone()),
        Column::own("seed", |figures| figures.seed.to_string()),
        Column::own("replications", |figures| figures.replications.to_string()),
    ]);
    columns.extend(Column::estimate("cost", |figures| Some(figures.cost)));
    columns.extend(Column::estimate("makespan", |figures| Some(figures.makespan)));
    columns.extend(Column::estimate("cost_bound", |figures| figures.cost_bound));
    let optional = [
        Column::estimate("bill", |figures| figures.bill),
        Column::estimate("waiting", |figures| figures.waiting),
        Column::estimate("on_time", |figures| figures.on_time),
        Column::estimate("rent_probability", |figures| Some(figures.rent?.probability)),
        Column::estimate("rent_machines", |figures| Some(figures.rent?.machines)),
    ];
    columns.extend(optional.into_iter().flatten().map(Column::if_used));
    columns.push(Column::number("proved", |figures| figures.proved));
    let is_versus =
        |row: &Row| row.figures.as_ref().is_some_and(|figures| figures.versus.is_some());
    if rows.iter().any(is_versus) {
        columns.push(Column::of_figures("heuristic_machines", |figures| {
            Some(figures.versus.as_ref()?.heuristic_machines.to_string())
        }));
        columns.extend(Column::estimate("heuristic_cost", |figures| {
            Some(figures.versus.as_ref()?.heuristic_cost)
        }));
        columns.push(Column::number("guarantee", |figures| figures.versus.as_ref()?.guarantee));
        columns.push(Column::number("gap", |figures| figures.versus.as_ref()?.gap).if_used());
        columns.push(Column::number("ratio", |figures| figures.versus.as_ref()?.ratio).if_used());
    }
    if rows.iter().any(|row| row.figures.as_ref().and_then(compared).is_some()) {
        columns.extend([
            Column::number("ratio_low", |figures| compared(figures)?.ratio_low),
            Column::number("ratio_high", |figures| compared(figures)?.ratio_high),
            Column::of_figures("tied_machines", |figures| {
                Some(compared(figures)?.tied_machines?.to_string())
            }),
            Column::of_figures("heuristic_rule", |figures| {
                Some(compared(figures)?.heuristic_rule.clone())
            }),
        ]);
    }
    columns.push(Column::new("error", |row| row.error.as_deref().map(csv_text)).if_used());
    // The table of an earlier release's folder stays as it was.
    let warnings = |row: &Row| {
        let warnings = row.notes.map(|_| row.warnings()).filter(|all| !all.is_empty())?;
        Some(csv_text(&warnings.join(" | ").replace('\n', " ")))
    };
    columns.push(Column::new("currency", |row| row.currency.map(csv_text)).if_used());
    columns.push(Column::new("warnings", warnings).if_used());
    if rows.iter().any(|row| row.figures.as_ref().and_then(breakdown).is_some()) {
        columns.extend(breakdown_columns());
    }
    columns
        .retain(|column| column.is_fixed || rows.iter().any(|row| (column.field)(row).is_some()));
    columns
}

/// One row for each cell.
pub(super) fn csv(rows: &[Row]) -> Vec<u8> {
    let columns = columns(rows);
    let header: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    let record =
        |row| columns.iter().map(|column| (column.field)(row).unwrap_or_default()).collect();
    let mut writer = csv::Writer::from_writer(Vec::new());
    for fields in [header].into_iter().chain(rows.iter().map(record)) {
        writer.write_record(fields).expect("rows of one length go into memory");
    }
    writer.into_inner().expect("memory takes every byte")
}
