//! The list of `pytest --hsched-names`: ids, some after `# the next 3 stay together`, and a summary.

use super::line::Line;
use super::{TestList, pytest};
use crate::formats::message::{Fault, Parsed};

fn is_summary(line: &Line) -> bool {
    pytest::is_summary(line.text) && line.text.contains(" by pytest-hsched")
}

fn size_of_tie(line: &Line) -> Option<usize> {
    line.text.strip_prefix("# the next ")?.strip_suffix(" stay together")?.parse().ok()
}

/// `None` for any other list.
pub(super) fn read(lines: &[Line]) -> Parsed<Option<TestList>> {
    let Some(sign) = lines.iter().rfind(|line| is_summary(line) || size_of_tie(line).is_some())
    else {
        return Ok(None);
    };
    let mut list = TestList { is_from_plugin: true, ..TestList::default() };
    for line in lines.iter().filter(|line| !is_summary(line)) {
        let next = list.tests.len();
        match size_of_tie(line) {
            Some(size) => list.together.push(next..next.saturating_add(size)),
            None if line.text.starts_with('#') && !line.text.contains("::") => {
                return Err(damaged(line));
            }
            None => list.tests.push(line.text.to_owned()),
        }
    }
    if !is_summary(sign) || list.together.iter().any(|tests| tests.end > list.tests.len()) {
        return Err(damaged(sign));
    }
    pytest::check_count(lines, list.tests.len()).map(|()| Some(list))
}

fn damaged(line: &Line) -> Fault {
    let message =
        "this list of pytest --hsched-names was cut short or edited; list the tests again";
    Fault::at(line.number, message)
}
