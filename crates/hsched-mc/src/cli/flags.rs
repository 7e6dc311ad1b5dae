//! The settings of a request as flags.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::StringValueParser;
use clap::builder::TypedValueParser;
use clap::{Arg, ArgAction, ArgMatches};

use crate::request::{self, Command, Request, SETTINGS, Setting, Shape};

/// What `plan` takes without a flag.
const FILES: &str = "files";

fn settings_of(command: Command) -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(move |setting| setting.applies_to(command))
}

pub(super) fn flags(command: Command) -> impl Iterator<Item = Arg> {
    let files = Arg::new(FILES)
        .help("Files of recorded times: the same as --times")
        .value_name("FILE")
        .num_args(1..)
        .action(ArgAction::Append)
        .value_parser(clap::value_parser!(PathBuf))
        .conflicts_with("times");
    let flags = settings_of(command).map(move |setting| flag(setting, command));
    flags.chain((command != Command::Schedule && command != Command::Backtest).then_some(files))
}

fn flag(setting: &'static Setting, command: Command) -> Arg {
    let usage = &setting.usage;
    let applies =
        |name: &&&str| request::setting(name).is_some_and(|other| other.applies_to(command));
    let flag = Arg::new(setting.name())
        .help(setting.help.trim())
        .conflicts_with_all(usage.excludes.iter().filter(applies));
    let flag = usage.needs.into_iter().fold(flag, Arg::requires);
    if setting.is_positional(command) {
        let files = flag
            .value_name("FILE")
            .num_args(1..)
            .action(ArgAction::Append)
            .required_unless_present("history");
        return files
            .value_parser(clap::value_parser!(PathBuf))
            .help("Files of run times; - is standard input");
    }
    let flag = flag.long(setting.name()).help_heading(usage.heading);
    if usage.shape == Shape::Switch {
        return flag.action(ArgAction::SetTrue);
    }
    let flag = match setting.names_files() {
        true => flag.value_parser(clap::value_parser!(PathBuf)),
        false => flag.value_parser(
            StringValueParser::new().try_map(|text| setting.check(&text).map(|()| text)),
        ),
    };
    match usage.shape {
        Shape::List => flag.action(ArgAction::Append).value_delimiter(','),
        Shape::Repeated => flag.action(ArgAction::Append),
        // Before a first run, a script's list of runs is empty.
        Shape::Files if setting.name() == "history" && command != Command::Backtest => {
            flag.action(ArgAction::Append).num_args(0..)
        }
        Shape::Files => flag.action(ArgAction::Append).num_args(1..),
        _ => flag,
    }
    .value_name(usage.value_name)
}

/// The request that the flags make.
pub(super) fn request(command: Command, matches: &ArgMatches) -> Result<Request> {
    let mut request = Request::new(command);
    for setting in settings_of(command) {
        if let Some(values) = matches.get_raw(&setting.name()) {
            request.set(&setting.name(), &values.collect::<Vec<_>>())?;
        }
    }
    if let Ok(Some(files)) = matches.try_get_raw(FILES) {
        request.set("times", &files.collect::<Vec<_>>())?;
    }
    Ok(request)
}
