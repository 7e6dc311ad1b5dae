//! A Gantt chart of jobs with needs: a machine is as tall as its slots, and so is a job.

use super::chart::{Axis, Chart};
use super::page::escaped;
use crate::render::text::{counted, number};
use crate::timetable::{Placed, Timetable};

/// The tallest chart, the tallest slot, and the room that a label takes, in pixels.
const MOST_HEIGHT: f64 = 640.0;
const MOST_PITCH: f64 = 26.0;
const LABEL: f64 = 15.0;
/// Only so many of the largest bars are drawn, since more would only make the page larger.
const MOST_BARS: usize = 6_000;
/// A bar longer than this share of the makespan shows its name, if it is tall enough.
const NAMED: f64 = 0.1;

/// Neighbouring slots of the fleet that a job holds.
struct Bar<'a> {
    job: &'a Placed,
    turn: usize,
    first: usize,
    slots: usize,
    end: f64,
}

/// The chart, and a sentence on how to read it.
pub(super) fn gantt(timetable: &Timetable) -> (String, String) {
    let firsts =
        timetable.widths.iter().scan(0, |next, width| Some(std::mem::replace(next, *next + width)));
    let (firsts, slots): (Vec<usize>, usize) = (firsts.collect(), timetable.widths.iter().sum());
    let pitch = (MOST_HEIGHT / slots as f64).min(MOST_PITCH);
    let (time, unit) = timetable.units.time_axis("time", timetable.makespan);
    let across = Axis::spanning(0.0, timetable.makespan / unit, 0.0);
    let mut chart = Chart::new(across, (pitch * slots as f64).ceil(), [&time, "machine"]);
    let mut free_from = 0.0;
    for (machine, (&first, &width)) in firsts.iter().zip(&timetable.widths).enumerate() {
        let (top, height) = (first as f64 * pitch, width as f64 * pitch);
        if machine % 2 == 0 && height >= 2.0 {
            chart.bar(
                "band",
                (across.low, across.high),
                top,
                height,
                &format!("machine {}", machine + 1),
            );
        }
        if top + height / 2.0 >= free_from {
            chart.label_row(top + height / 2.0, &(machine + 1).to_string());
            free_from = top + height / 2.0 + LABEL;
        }
    }
    let mut bars = bars(timetable, &firsts, slots);
    let area = |bar: &Bar| (bar.end - bar.job.start) * bar.slots as f64;
    bars.sort_by(|a, b| area(b).total_cmp(&area(a)));
    let last = bars.iter().max_by(|a, b| a.end.total_cmp(&b.end)).map(|bar| bar.turn);
    for Bar { job, turn, first, slots, end } in bars.iter().take(MOST_BARS) {
        let (span, top, height) =
            ((job.start / unit, end / unit), *first as f64 * pitch, *slots as f64 * pitch);
        let height = if height > 3.0 { height - 1.0 } else { height };
        let class = if Some(*turn) == last { "red" } else { ["blue", "navy"][turn % 2] };
        let [from, to] = [job.start, *end].map(|time| timetable.units.time(time));
        chart.bar(
            class,
            span,
            top,
            height,
            &format!("{} ({}): {from} to {to}", job.name, needs(job)),
        );
        if end - job.start >= NAMED * timetable.makespan && height >= LABEL {
            let (frame, name) = (chart.frame(span, top, height), escaped(&job.name));
            chart.add(format!(
                r#"<svg {frame}><text class="name" x="4" y="{:.1}">{name}</text></svg>"#,
                height / 2.0 + 4.0
            ));
        }
    }
    let legend = [("red", "the last job to end"), ("blue", "a job, in alternating shades")];
    let cut = if bars.len() > MOST_BARS { " The smallest jobs are left out." } else { "" };
    (
        chart.html("which job holds which slots of which machine, and when", &legend),
        format!(
            "A bar is as tall as the slots that it holds. A gap waits for memory or GPUs, or for room for the next job in the queue. Point at a bar for its job.{cut}"
        ),
    )
}

fn needs(job: &Placed) -> String {
    let Some(held) = &job.held else { return String::new() };
    let memory = (held.memory > 0.0).then(|| format!("{} GiB", number(held.memory)));
    let gpus = (held.gpus > 0).then(|| counted(held.gpus, "GPU"));
    Vec::from_iter([Some(counted(held.slots, "slot")), memory, gpus].into_iter().flatten())
        .join(", ")
}

/// A machine's slots are alike, so each job is drawn on the first free ones, side by side if it can be.
fn bars<'a>(timetable: &'a Timetable, firsts: &[usize], slots: usize) -> Vec<Bar<'a>> {
    let (mut free_at, mut bars) = (vec![0.0; slots], Vec::new());
    for (turn, job) in timetable.in_order().enumerate() {
        let each = job.held.as_ref().map_or(1, |held| held.slots.div_ceil(held.machines.len()));
        let (end, mut taken) = (timetable.end(job), Vec::new());
        for parts in job.machines().chunk_by(|a, b| a == b) {
            let (first, wanted) = (firsts[parts[0] - 1], each * parts.len());
            let own = first..first + timetable.widths[parts[0] - 1];
            let free =
                Vec::from_iter(own.filter(|&slot| free_at[slot] <= job.start * (1.0 + 1e-12)));
            let whole = free.chunk_by(|a, b| a + 1 == *b).find(|run| run.len() >= wanted);
            taken.extend(whole.unwrap_or(&free).iter().take(wanted));
        }
        taken.iter().for_each(|&slot: &usize| free_at[slot] = end);
        let bar = |run: &[usize]| Bar { job, turn, first: run[0], slots: run.len(), end };
        bars.extend(taken.chunk_by(|a, b| a + 1 == *b).map(bar));
    }
    bars
}
