//! Where a page's figures come from: the dates of its runs, and the foot that says how it was made.

use chrono::{DateTime, NaiveDate};
use maud::{Markup, html};

use crate::render::text::{counted, printable};
use crate::request::Provenance;

/// A longer list of files stays folded.
const OPEN_FILES: usize = 12;

/// The day of a moment in seconds since 1970.
pub(super) fn date(moment: i64) -> Option<String> {
    Some(DateTime::from_timestamp(moment, 0)?.date_naive().to_string())
}

/// The day that a label such as "the week of 2026-01-05" ends in.
pub(super) fn date_in(label: &str) -> Option<String> {
    Some(label.rsplit(' ').next()?.parse::<NaiveDate>().ok()?.to_string())
}

/// Such as "times recorded from 2026-01-05 to 2026-01-16", if the files say when they ran.
pub(super) fn period(provenance: &Provenance) -> Option<String> {
    let starts = || provenance.inputs.iter().filter_map(|input| input.started);
    let (first, last) = (date(starts().min()?)?, date(starts().max()?)?);
    Some(match first == last {
        true => format!("times recorded on {first}"),
        false => format!("times recorded from {first} to {last}"),
    })
}

pub(super) fn foot(provenance: &Provenance) -> Markup {
    let inputs = &provenance.inputs;
    let is_dated = inputs.iter().any(|input| input.started.is_some());
    html! { footer {
        h2 { "How this was made" }
        details open[inputs.len() <= OPEN_FILES] {
            summary {
                "By hsched " (provenance.version)
                @if !inputs.is_empty() { ", from " (counted(inputs.len(), "input")) }
            }
            p { code { (printable(&provenance.command_line())) } }
            @if !inputs.is_empty() { div.scroll { table {
                tr { th { "input" } @if is_dated { th { "date" } } th { "SHA-256" } }
                @for input in inputs { tr {
                    td { (printable(&input.path)) }
                    @if is_dated { td.date { (input.started.and_then(date).unwrap_or_default()) } }
                    td { code { (input.sha256) } }
                }}
            }}}
        }
    }}
}
