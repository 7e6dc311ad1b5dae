//! The headings that every layout of sacct shares, and the command that gives them.

pub(super) const COMMAND: &str =
    "run sacct -P --format=JobID,JobName,Submit,Elapsed,State,AllocTRES";
pub(super) const ID: [&str; 2] = ["JobID", "JobIDRaw"];
pub(super) const ELAPSED: [&str; 2] = ["ElapsedRaw", "Elapsed"];

/// Whether a heading is one of these, apart from case and spaces.
pub(super) fn is_heading(heading: &str, names: &[&str]) -> bool {
    let letters =
        || heading.bytes().filter(u8::is_ascii_alphabetic).map(|byte| byte.to_ascii_lowercase());
    names.iter().any(|name| letters().eq(name.bytes().map(|byte| byte.to_ascii_lowercase())))
}
