//! The commands that answer one request, and the forms in which they print it.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Arg, ArgAction, ArgMatches};
use hsched_core::formats::csv_text;

use super::progress::Bar;
use super::{flags, help, output, shard_folder};
use crate::Progress;
use crate::render::text::printable;
use crate::request::{Answer, Command, Inputs, Question, Timetable};

pub(super) fn subcommand(command: Command) -> clap::Command {
    let (about, examples) = help::of(command);
    let switch = |name, help| Arg::new(name).long(name).help(help).action(ArgAction::SetTrue);
    let json = switch("json", "Print one JSON object");
    let report = Arg::new("report")
        .long("report")
        .help("Also write a self-contained page with charts")
        .value_name("FILE.html")
        .value_parser(destination);
    let shards = Arg::new("shards")
        .long("shards")
        .help("Also write each machine's job names to DIR/1.txt, DIR/2.txt and so on, and their numbers to DIR/matrix.json; fails on whatever could lose a job, and only warns of the rest")
        .value_name("DIR")
        .value_parser(clap::value_parser!(PathBuf));
    let forms = match command {
        Command::Schedule => {
            let csv = switch("csv", "Print each job with its time, machine and start as CSV");
            vec![
                json.conflicts_with_all(["only", "queue"]),
                csv.conflicts_with_all(["json", "only", "queue"]),
                shards,
            ]
        }
        Command::Plan => vec![json, shards],
        _ => vec![json],
    };
    clap::Command::new(command.name())
        .about(about)
        .after_help(examples)
        .allow_negative_numbers(true)
        .args(forms)
        .arg(report)
        .args(flags::flags(command))
}

/// Checked before any work is done. Insisting on the ending keeps a slip from overwriting an input.
fn destination(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if !path
        .extension()
        .is_some_and(|ending| ["html", "htm"].iter().any(|html| ending.eq_ignore_ascii_case(html)))
    {
        return Err("give a file name that ends in .html".into());
    }
    match path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        Some(folder) => Err(format!("there is no folder {}; create it first", folder.display())),
        None => Ok(path),
    }
}

pub(super) fn run(command: Command, matches: &ArgMatches) -> Result<()> {
    let request = flags::request(command, matches)?;
    let mut inputs = Inputs::default();
    // Only some commands have the flag.
    let folder = matches.try_get_one::<PathBuf>("shards").ok().flatten();
    let bar = Bar::new("reading");
    let answer_it = |question: Question, inputs: &mut Inputs| {
        bar.aside(|| output::remarks(inputs));
        bar.begin("working", 1);
        question.answer(&bar)
    };
    let answer = match folder {
        Some(_) => request.answer_for_shards(&mut inputs, answer_it),
        None => request.question(&mut inputs).and_then(|question| answer_it(question, &mut inputs)),
    };
    bar.aside(|| output::remarks(&mut inputs));
    let mut answer = answer?;
    let mut tell = |answer: &Answer| {
        inputs.hear(answer);
        bar.aside(|| output::remarks(&mut inputs));
    };
    tell(&answer);
    if let Some(folder) = folder {
        answer.warn(bar.aside(|| shard_folder::write(folder, &answer.shards()?))?);
        tell(&answer);
    }
    if let Some(path) = matches.get_one::<PathBuf>("report") {
        bar.begin("drawing the report", 1);
        fs::write(path, answer.html()?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    drop(bar);
    match (&answer, request.only) {
        (Answer::Schedule(timetable), Some(machine)) => print_shard(timetable, machine),
        (Answer::Schedule(timetable), None) if request.queue => output::print_names(
            &timetable.in_order().map(|job| job.name.as_str()).collect::<Vec<_>>(),
        ),
        (Answer::Schedule(timetable), None) if matches.get_flag("csv") => print_csv(timetable),
        _ if matches.get_flag("json") => output::print_json(&answer),
        _ => output::print(&answer.text()),
    }
}

fn print_csv(timetable: &Timetable) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = ["name", "time", "machine", "start", "slots", "memory_gib", "gpus", "machines"];
    writer.write_record(&header[..if timetable.widths.is_empty() { 4 } else { header.len() }])?;
    for job in &timetable.jobs {
        let row = (csv_text(&printable(&job.name)), job.time, job.machine, job.start);
        let machines = || Vec::from_iter(job.machines().iter().map(usize::to_string)).join(" ");
        match &job.held {
            Some(held) => {
                writer.serialize((row, held.slots, held.memory, held.gpus, machines()))?
            }
            None => writer.serialize(row)?,
        }
    }
    output::print(&String::from_utf8(writer.into_inner()?)?)
}

fn print_shard(timetable: &Timetable, machine: usize) -> Result<()> {
    let jobs = timetable.in_order().filter(|job| job.machine == machine);
    let names: Vec<&str> = jobs.map(|job| job.name.as_str()).collect();
    if names.is_empty() {
        output::tell(
            "warning",
            &format!(
                "machine {machine} has no jobs; a test runner that is given no names may run everything, so skip this shard"
            ),
        );
    }
    output::print_names(&names)?;
    output::tell("fingerprint", &timetable.fingerprint);
    Ok(())
}
