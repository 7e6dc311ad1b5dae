//! With classes in parallel, Surefire may list a test in another class's report. The time of each
//! report is still that of its own class.

use std::collections::HashMap;

use super::Report;
use crate::formats::{Job, Recording};

/// The name and time of a report's suite, if it has just one.
pub(super) fn lone_suite(report: &Report) -> Option<(String, f64)> {
    let suites = report.document.suites.iter().zip(&report.suite_times);
    let mut suites = suites.filter(|(suite, _)| !suite.is_run);
    let (suite, time) = suites.next().filter(|_| suites.next().is_none())?;
    Some((suite.name.clone(), time.filter(|&time| time > 0.0)?))
}

/// Fits each class that has lost or gained a test to the time of its own report. The `files` are
/// those of one run, and were read in groups.
pub(in crate::formats) fn fit_to_own_reports(files: &mut [Recording]) {
    let suites: Vec<_> = files.iter_mut().map(|file| file.lone_suite.take()).collect();
    // A name that two reports have says nothing of where a test belongs.
    let mut homes = HashMap::new();
    for (file, (name, _)) in suites.iter().enumerate().filter_map(|(i, s)| Some((i, s.as_ref()?))) {
        homes.entry(name).and_modify(|home| *home = None).or_insert(Some(file));
    }
    let mut own: Vec<Vec<&mut Job>> = suites.iter().map(|_| Vec::new()).collect();
    let mut strayed: Vec<Vec<&mut Job>> = suites.iter().map(|_| Vec::new()).collect();
    let outermost =
        |file: usize| suites[file].as_ref().and_then(|(name, _)| name.split('$').next());
    let mut is_host = vec![false; suites.len()];
    for (file, recording) in files.iter_mut().enumerate() {
        for job in &mut recording.jobs {
            match job.group.as_ref().and_then(|class| *homes.get(class)?) {
                Some(home) if home == file => own[home].push(job),
                // A class's time includes that of the classes nested in it.
                Some(home) if outermost(home) != outermost(file) => {
                    is_host[file] = true;
                    strayed[home].push(job);
                }
                _ => {}
            }
        }
    }
    for (file, (mut own, mut strayed)) in own.into_iter().zip(strayed).enumerate() {
        if let Some((_, time)) =
            suites[file].as_ref().filter(|_| is_host[file] || !strayed.is_empty())
        {
            let away = if own.is_empty() { *time } else { time.min(work(&strayed)) };
            scale_to(&mut strayed, away);
            scale_to(&mut own, time - away);
        }
    }
}

fn work(jobs: &[&mut Job]) -> f64 {
    jobs.iter().map(|job| job.time).sum()
}

fn scale_to(jobs: &mut [&mut Job], total: f64) {
    let (work, count) = (work(jobs), jobs.len() as f64);
    for job in jobs {
        job.time = total * if work > 0.0 { job.time / work } else { 1.0 / count };
    }
}
