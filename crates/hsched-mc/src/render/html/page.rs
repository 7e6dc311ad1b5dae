//! The page around the charts.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::origin;
use crate::render::text::{Summary, Table, printable};
use crate::request::Background;

/// A heading, what the chart shows, and the chart as HTML, which may be empty.
pub struct Section {
    pub(super) title: &'static str,
    pub(super) caption: String,
    pub(super) chart: String,
}

/// Any text as HTML or SVG that shows just that text.
pub(super) fn escaped(text: &str) -> String {
    html!((printable(text))).into_string()
}

pub fn page(
    command: &str,
    summary: &Summary,
    warnings: &[String],
    sections: &[Section],
    Background { notes, provenance, .. }: &Background,
) -> String {
    // A long table would push the charts out of sight.
    let (short, long): (Vec<_>, Vec<_>) =
        summary.tables.iter().partition(|table| table.rows.len() <= 4);
    let page = html! { (DOCTYPE) html lang="en" {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            title { "hsched " (command) ": " (printable(&summary.decision)) }
            style { (PreEscaped(include_str!("style.css"))) }
        }
        body {
            p.soft { "hsched " (command) @if let Some(period) = origin::period(provenance) { ", on " (period) } }
            h1 { (printable(&summary.decision)) }
            p { (printable(&summary.quality)) }
            @for warning in warnings { p.warning { "Warning: " (lines(warning)) "." } }
            @for one in short { (table(one)) }
            @for Section { title, caption, chart } in sections {
                h2 { (title) } p.soft { (printable(caption)) } (PreEscaped(chart))
            }
            @if !summary.facts.is_empty() || !long.is_empty() { h2 { "Details" } }
            dl { @for (label, fact) in &summary.facts { dt { (label) } dd { (printable(fact)) } } }
            @for one in long { (table(one)) }
            @if !notes.is_empty() {
                h2 { "Notes" } ul.notes { @for note in notes { li { (lines(note)) } } }
            }
            (origin::foot(provenance))
        }
    }};
    page.into_string() + "\n"
}

fn lines(text: &str) -> Markup {
    html! { @for (index, line) in text.lines().enumerate() { @if index > 0 { br; } (printable(line)) } }
}

fn table(table: &Table) -> Markup {
    let class = |column| table.numeric.contains(&column).then_some("number");
    html! { div.scroll { table {
        tr { @for (column, text) in table.header.iter().enumerate() { th class=[class(column)] { (text) } } }
        @for row in &table.rows {
            tr { @for (column, text) in row.iter().enumerate() { td class=[class(column)] { (printable(text)) } } }
        }
    }}}
}
