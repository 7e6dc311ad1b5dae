//! Errors and notes. Every one passes through here, so none carries a control character.

/// Why a file was refused. The message names the file, the line, the value and the fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

impl ReadError {
    pub(super) fn new(message: &str) -> Self {
        Self(printable(message))
    }
}

/// An error that does not know its file yet.
#[derive(Debug)]
pub(super) struct Fault {
    line: Option<usize>,
    message: String,
}

pub(super) type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into() }
    }

    pub fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), message: message.into() }
    }

    /// For a warning, where the fault need not stop the reading.
    pub fn text(&self) -> String {
        let line = self.line.map(|line| format!("on line {line}, ")).unwrap_or_default();
        line + &self.message
    }

    /// Names the job in place of a line, where lines are not known.
    pub fn about(self, job: &str) -> Self {
        Self::new(format!("{job}: {}", self.message))
    }

    /// Names the place within the line.
    pub fn within(self, place: &str) -> Self {
        Self { message: format!("in {place}, {}", self.message), ..self }
    }

    pub fn in_file(self, label: &str) -> ReadError {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        ReadError::new(&format!("{label}{line}: {}", self.message))
    }
}

/// Notes and warnings, for the user.
pub(super) type Remarks = (Vec<String>, Vec<String>);

/// Runs a reader, and puts the file's label on its error, or on its notes and warnings.
pub(super) fn labelled<T>(
    label: &str,
    read: impl FnOnce(&mut Notes) -> Parsed<T>,
) -> Result<(T, Remarks), ReadError> {
    let mut notes = Notes::default();
    let value = read(&mut notes).map_err(|fault| fault.in_file(label))?;
    Ok((value, notes.in_file(label)))
}

/// What a reader left out, assumed or doubts.
#[derive(Default)]
pub(super) struct Notes {
    remarks: Vec<String>,
    warnings: Vec<String>,
    left_out: Vec<LeftOut>,
    untimed: bool,
}

struct LeftOut {
    noun: &'static str,
    reason: &'static str,
    count: usize,
    first_line: Option<usize>,
}

impl Notes {
    pub fn add(&mut self, remark: String) {
        self.remarks.push(remark);
    }

    /// A reason to doubt that the times mean what they seem to.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Notes jobs whose times may be cut short, if there are any. `advice` ends the note.
    pub fn kept_failed(&mut self, jobs: usize, advice: &str) {
        if jobs > 0 {
            let jobs = counted(jobs, "job");
            self.add(format!(
                "kept {jobs} that failed or were stopped early, with the time used{advice}"
            ));
        }
    }

    /// Counts something that is not a job.
    pub fn skip(&mut self, noun: &'static str, reason: &'static str, line: Option<usize>) {
        match self.left_out.iter_mut().find(|kind| (kind.noun, kind.reason) == (noun, reason)) {
            Some(kind) => kind.count += 1,
            None => self.left_out.push(LeftOut { noun, reason, count: 1, first_line: line }),
        }
    }

    /// Counts a job that has no time to use.
    pub fn skip_untimed(&mut self, noun: &'static str, reason: &'static str, line: Option<usize>) {
        self.untimed = true;
        self.skip(noun, reason, line);
    }

    /// The file has jobs with a time, though none is left.
    pub fn excuse_emptiness(&mut self) {
        self.untimed = false;
    }

    pub fn has_warnings(&self) -> bool {
        !self.warnings.is_empty()
    }

    pub fn any_untimed(&self) -> bool {
        self.untimed
    }

    /// One phrase for each kind of row that was left out.
    pub fn omissions(&self) -> Vec<String> {
        let describe = |kind: &LeftOut| {
            let place = match (kind.first_line, kind.count) {
                (None, _) => String::new(),
                (Some(line), 1) => format!(" (line {line})"),
                (Some(line), _) => format!(" (the first on line {line})"),
            };
            format!("left out {} {}{place}", counted(kind.count, kind.noun), kind.reason)
        };
        self.left_out.iter().map(describe).collect()
    }

    pub fn in_file(self, label: &str) -> Remarks {
        let labelled = |remark: String| printable(&format!("{label}: {remark}"));
        let notes = self.omissions().into_iter().chain(self.remarks);
        (notes.map(labelled).collect(), self.warnings.into_iter().map(labelled).collect())
    }
}

/// A count with its noun: "1 job", "2 jobs".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Text from a file, in quotes and cut to a readable length.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// The first `length` characters of a text, with a mark if there were more.
pub(super) fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first few items, with commas between them.
pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(12).collect::<Vec<_>>().join(", ");
    if items.next().is_some() { shown + ", ..." } else { shown }
}

/// Escapes what a terminal would act on: control characters and changes of direction.
fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}
