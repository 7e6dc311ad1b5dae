//! Scenarios and their makespans as arrays, with one scenario a row.

use hsched_core::{Machines, Rule, Times};
use hsched_exact::{Budget, Solution, Solver};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use rayon::prelude::*;

use super::{Keywords, remarks, worker};
use crate::request::{Command, RequestError};

/// 8 GB of times.
const MOST_VALUES: usize = 1_000_000_000;

type Scenarios<'py> = (Bound<'py, PyArray2<f64>>, Vec<(bool, String)>);
type Column<'py, T> = Bound<'py, PyArray1<T>>;
type Makespans<'py> = (Column<'py, f64>, Column<'py, f64>, Column<'py, bool>, Column<'py, i64>);

/// Room for an array, or an exception where a plain allocation would end the process.
fn room(rows: usize, columns: usize) -> PyResult<Vec<f64>> {
    let size = rows.saturating_mul(columns.max(1));
    if size > MOST_VALUES {
        return Err(PyValueError::new_err(format!(
            "{rows} scenarios of {columns} jobs are past the limit of {MOST_VALUES} times; take fewer at once"
        )));
    }
    let mut values = Vec::new();
    values.try_reserve_exact(size).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    Ok(values)
}

#[pyfunction]
pub(super) fn scenarios(
    py: Python,
    count: usize,
    keywords: Keywords,
    threads: Option<usize>,
) -> PyResult<Scenarios> {
    let request = keywords.request(Command::Estimate)?;
    let (values, width, remarks) = worker::run(py, threads, move |stop| {
        let mut inputs = keywords.inputs();
        let (workload, seed) = request.scenario_source(&mut inputs)?;
        let draw = |times: &mut Vec<f64>, row: usize| {
            stop.check();
            workload.draw(&mut crate::stream(seed, row as u64), times);
        };
        // This refuses an array that is far too large before any is drawn.
        let mut width = workload.expected_jobs().round() as usize;
        let mut values = room(count, width)?;
        if width != workload.most_jobs() {
            let jobs = |times: &mut Vec<f64>, row| {
                draw(times, row);
                times.len()
            };
            width = (0..count).into_par_iter().map_init(Vec::new, jobs).max().unwrap_or(0);
            drop(values);
            values = room(count, width)?;
        }
        values.resize(count * width, 0.0);
        values.par_chunks_mut(width.max(1)).enumerate().for_each_init(
            Vec::new,
            |times, (row, out)| {
                draw(times, row);
                out[..times.len()].copy_from_slice(times);
            },
        );
        Ok((values, width, remarks(&mut inputs)))
    })?;
    Ok((values.into_pyarray(py).reshape([count, width])?, remarks))
}

#[pyfunction]
pub(super) fn makespans<'py>(
    py: Python<'py>,
    times: PyReadonlyArray2<'py, f64>,
    machines: Option<usize>,
    speeds: Vec<f64>,
    rule: &str,
    search_work: Option<u64>,
    threads: Option<usize>,
) -> PyResult<Makespans<'py>> {
    let machines = machines.map_or_else(|| Machines::uniform(speeds), Machines::identical);
    let machines = machines.map_err(RequestError::from)?;
    let rule: Rule = rule.parse().map_err(RequestError::from)?;
    let budget = search_work.map_or_else(Budget::default, Budget::work);
    // A copy, which Python cannot change or free while the work goes on.
    let (rows, jobs) = times.as_array().dim();
    let mut values = room(rows, jobs)?;
    values.extend(times.as_array());

    let solved: Vec<Solution> = worker::run(py, threads, move |stop| {
        let of_row = |row: usize| Times::new(&values[row * jobs..][..jobs]);
        if let Some((row, error)) = (0..rows).find_map(|row| Some((row, of_row(row).err()?))) {
            return Err(PyValueError::new_err(format!("times[{row}]: {error}")));
        }
        let solve = |solver: &mut Solver, row: usize| {
            stop.check();
            Ok(solver.solve_by(rule, of_row(row)?, &machines, budget))
        };
        let solved = (0..rows).into_par_iter().map_init(Solver::new, solve);
        Ok(solved.collect::<Result<_, RequestError>>()?)
    })?;
    let figures = solved.iter().map(|one| (one.schedule.makespan(), one.lower_bound, one.optimal));
    let (makespan, lower_bound, optimal): (Vec<_>, Vec<_>, Vec<_>) = figures.collect();
    let slots = solved.iter().flat_map(|one| one.schedule.assignment()).map(|&slot| slot as i64);
    Ok((
        makespan.into_pyarray(py),
        lower_bound.into_pyarray(py),
        optimal.into_pyarray(py),
        PyArray1::from_iter(py, slots),
    ))
}
