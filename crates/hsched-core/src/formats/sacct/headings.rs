//! The headings that every layout of sacct shares, and the command that gives them.

use crate::formats::table::heading::Heading;

pub(super) const COMMAND: &str =
    "run sacct -P --format=JobID,JobName,Submit,Elapsed,State,AllocTRES";
pub(super) const ID: [&str; 2] = ["JobID", "JobIDRaw"];
pub(super) const ELAPSED: [&str; 2] = ["ElapsedRaw", "Elapsed"];
/// Fields that show a table with run times to be sacct's.
const OF_JOBS: &str = "JobID JobIDRaw JobName State User NCPUS AllocCPUS ReqCPUS NNodes Partition Account MaxRSS CPUTime Timelimit NodeList";
/// Fields that only Slurm spells so.
const OWN: &str = "JobID JobIDRaw JobName NCPUS AllocCPUS ReqCPUS NNodes NTasks AllocNodes AllocTRES ReqTRES ReqMem MaxRSS CPUTime CPUTimeRAW TotalCPU UserCPU SystemCPU Timelimit TimelimitRaw NodeList QOS UID GID ExitCode";
const COMMON: &str = "State User Group Account Partition Cluster Priority Submit Eligible Start End Reserved Planned Suspended Reason Comment";

/// Whether a heading is one of these, apart from case and spaces.
pub(super) fn is_heading(heading: &str, names: &[&str]) -> bool {
    let letters =
        || heading.bytes().filter(u8::is_ascii_alphabetic).map(|byte| byte.to_ascii_lowercase());
    names.iter().any(|name| letters().eq(name.bytes().map(|byte| byte.to_ascii_lowercase())))
}

/// Whether these headings are sacct's. It is known without `Elapsed` too, so that no other column
/// is taken for that.
pub(super) fn is_header<'a>(headings: impl Iterator<Item = &'a str> + Clone) -> bool {
    let has = |names: &[&str]| headings.clone().any(|heading| is_heading(heading, names));
    let of_jobs = || has(&OF_JOBS.split(' ').collect::<Vec<_>>());
    (has(&[ELAPSED[0], ELAPSED[1], "ExitCode"]) && of_jobs()) || lacks_times(headings)
}

/// Whether most headings are sacct's, and none is that of a run time.
pub(super) fn lacks_times<'a>(headings: impl Iterator<Item = &'a str> + Clone) -> bool {
    let headings = headings.map(str::trim).filter(|heading| !heading.is_empty());
    let is_in =
        |list: &str, heading: &str| list.split(' ').any(|name| name.eq_ignore_ascii_case(heading));
    let count = |list| headings.clone().filter(|heading| is_in(list, heading)).count();
    let (own, known) = (count(OWN), count(OWN) + count(COMMON));
    own > 0
        && known > 1
        && 3 * known >= 2 * headings.clone().count()
        && !headings.clone().any(|heading| Heading::new(heading).is_time())
}
