//! JUnit XML: each `<testcase>` is a job, however its suites nest.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::decode::{LineCounter, trim};
use super::message::{Fault, Notes, Parsed, quoted, shortened};
use super::value::{self, Notation, Value};
use super::{GroupBy, Job, ReadOptions, Recording, group};

/// How deep elements may nest.
const MAX_DEPTH: usize = 1000;
/// The length of a suite's name or file, which is copied to each test that it groups.
const MAX_SUITE_NAME: usize = 1000;

pub(super) fn read(text: &str, options: &ReadOptions, notes: &mut Notes) -> Parsed<Recording> {
    let mut reader = Reader::from_str(text);
    let mut lines = LineCounter::new(text);
    let mut report = Report::default();
    let mut depth = 0;
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| malformed(lines.line_at(reader.error_position() as usize), &error))?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let line = lines.line_at(offset);
                if depth == MAX_DEPTH {
                    let message = format!(
                        "elements nest past the limit of {MAX_DEPTH} levels; flatten the suites"
                    );
                    return Err(Fault::at(line, message));
                }
                report.open(element, depth, line, options.group_by, notes)?;
                depth += usize::from(matches!(event, Event::Start(_)));
            }
            Event::End(_) => depth = depth.saturating_sub(1),
            Event::Eof if depth > 0 => {
                let message =
                    "the XML ends inside an element, so the file was cut short; record it again";
                return Err(Fault::at(lines.line_at(text.trim_end().len()), message));
            }
            Event::Eof => return report.finish(text, options),
            _ => {}
        }
        report.suites.truncate(report.suites.partition_point(|suite| suite.depth < depth));
    }
}

fn malformed(line: usize, error: &dyn std::error::Error) -> Fault {
    let cause = shortened(&error.to_string(), 200);
    Fault::at(line, format!("not valid XML: {cause}; correct it or record it again"))
}

#[derive(Default)]
struct Report {
    root: Option<String>,
    is_junit: bool,
    /// The suites that are open.
    suites: Vec<Suite>,
    jobs: Vec<Job>,
    /// The jobs' times, end to end, and each one's end and line.
    spellings: String,
    places: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Suite {
    depth: usize,
    name: String,
    file: String,
}

impl Report {
    fn open(
        &mut self,
        element: &BytesStart,
        depth: usize,
        line: usize,
        group_by: Option<GroupBy>,
        notes: &mut Notes,
    ) -> Parsed<()> {
        let tag = element.local_name().into_inner();
        self.root.get_or_insert_with(|| tag.to_owned());
        if tag.eq_ignore_ascii_case("testcase") {
            let case = Attributes::of(element, line)?;
            if value::is_missing(trim(&case.time)) {
                notes.skip_untimed("test case", "without a time", Some(line));
            } else {
                self.add(&case, line, group_by)?;
            }
        } else if tag.eq_ignore_ascii_case("testsuite") {
            let Attributes { name, file, .. } = Attributes::of(element, line)?;
            let inherited = self.suites.last().map_or("", |outer| &outer.file);
            let named_for_file = if is_source_file(&name) { &name } else { "" };
            let file = first_given([&file, named_for_file, inherited]).unwrap_or_default();
            let [name, file] = [&*name, file].map(|text| shortened(text, MAX_SUITE_NAME));
            self.suites.push(Suite { depth, name, file });
        } else if !tag.eq_ignore_ascii_case("testsuites") {
            return Ok(());
        }
        self.is_junit = true;
        Ok(())
    }

    fn add(&mut self, case: &Attributes, line: usize, group_by: Option<GroupBy>) -> Parsed<()> {
        let outside = Suite::default();
        let suite = self.suites.last().unwrap_or(&outside);
        let pytest_id = case.pytest_id(suite.name == "pytest");
        let group = match (group_by, &pytest_id) {
            (None, _) => None,
            (Some(group_by), Some(id)) => group::of_pytest_id(id, group_by).or(Some(id)),
            (Some(GroupBy::Class), None) => first_given([&case.class, &suite.name]),
            (Some(GroupBy::File), None) => {
                Some(first_given([&case.file, &suite.file]).ok_or_else(|| {
                    let name = quoted(&case.name);
                    Fault::at(
                        line,
                        format!("the test {name} does not name its file; use --group-by class"),
                    )
                })?)
            }
        };
        let group = group.map(str::to_owned);
        let name = pytest_id.unwrap_or_else(|| case.qualified_name());
        self.jobs.push(Job { group, ..Job::new(Some(name), 0.0) });
        self.spellings.push_str(trim(&case.time));
        self.places.push((self.spellings.len(), line));
        Ok(())
    }

    fn finish(mut self, text: &str, options: &ReadOptions) -> Parsed<Recording> {
        if !self.is_junit && !trim(text).is_empty() {
            let root = self.root.map(|root| format!(" (it starts with {})", quoted(&root)));
            return Err(Fault::new(format!(
                "this is not JUnit XML: it has no <testsuite> or <testcase>{}; \
                 have the test runner write a JUnit report",
                root.unwrap_or_default()
            )));
        }
        let mut start = 0;
        let values: Vec<_> = (self.places.iter())
            .map(|&(end, line)| {
                Value::new(&self.spellings[std::mem::replace(&mut start, end)..end], line)
            })
            .collect();
        let times = value::times(&values, Notation::with_decimal(options.decimal), "correct it")?;
        for (job, time) in self.jobs.iter_mut().zip(times) {
            job.time = time;
        }
        Ok(Recording::of(self.jobs))
    }
}

fn first_given<const N: usize>(texts: [&str; N]) -> Option<&str> {
    texts.into_iter().find(|text| !text.is_empty())
}

fn is_source_file(name: &str) -> bool {
    let extensions = ["js", "jsx", "mjs", "cjs", "ts", "tsx", "py", "rb", "php", "feature", "bats"];
    name.rsplit_once('.').is_some_and(|(_, extension)| extensions.contains(&extension))
}

/// The attributes that matter; one that is absent is empty.
#[derive(Default)]
struct Attributes<'a> {
    name: Cow<'a, str>,
    class: Cow<'a, str>,
    file: Cow<'a, str>,
    time: Cow<'a, str>,
}

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart, line: usize) -> Parsed<Self> {
        let mut found = Self::default();
        // The parser's own check for repeated attributes costs more than the one below.
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(line, &error))?;
            let key = attribute.key.into_inner();
            let slot = match key {
                _ if key.eq_ignore_ascii_case("name") => &mut found.name,
                _ if key.eq_ignore_ascii_case("classname") => &mut found.class,
                _ if key.eq_ignore_ascii_case("file") => &mut found.file,
                _ if key.eq_ignore_ascii_case("time") => &mut found.time,
                _ => continue,
            };
            if !slot.is_empty() {
                return Err(Fault::at(
                    line,
                    format!("the attribute {key} is given twice; remove one"),
                ));
            }
            // This resolves XML's five entities and numbered characters, never those of a DTD.
            *slot = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|_| {
                let shown = quoted(&attribute.value);
                let fix = "entities from a DTD are never expanded, so write the text out, with &amp; for &";
                Fault::at(line, format!("{shown} has an unknown entity; {fix}"))
            })?;
        }
        Ok(found)
    }

    /// `classname.name`, as Gradle, GoogleTest, unittest and `dotnet test` take it.
    fn qualified_name(&self) -> String {
        let rest = self.name.strip_prefix(&*self.class);
        let is_qualified =
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', ' ', ':']));
        if self.class.is_empty() || is_qualified {
            self.name.to_string()
        } else {
            [&self.class, ".", &self.name].concat()
        }
    }

    /// Undoes pytest's change of `tests/test_a.py::Class` into the classname `tests.test_a.Class`.
    fn pytest_id(&self, from_pytest: bool) -> Option<String> {
        // pytest reports a module that it skipped whole as a test without a class.
        if from_pytest && self.class.is_empty() {
            return Some(self.name.replace('.', "/") + ".py");
        }
        // A file of doctests is one test, named for the file.
        if from_pytest
            && [".txt", ".rst", ".md"].iter().any(|extension| self.name.ends_with(extension))
            && let Some(folders) = self.class.strip_suffix(&*self.name)
        {
            return Some(format!("{}{name}::{name}", folders.replace('.', "/"), name = self.name));
        }
        let named_module = self.file.strip_suffix(".py").filter(|path| {
            let dotted = path.replace(['/', '\\'], ".");
            self.class
                .strip_prefix(&dotted)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        });
        let (module, separator) = match named_module {
            Some(path) => (path, '\\'),
            None if from_pytest => (module_of(&self.class), '.'),
            None => return None,
        };
        let mut id = String::with_capacity(self.class.len() + self.name.len() + 16);
        id.extend(module.chars().map(|c| if c == separator { '/' } else { c }));
        id.push_str(".py");
        for part in self.class[module.len()..].split('.').skip(1).chain([&*self.name]) {
            id.push_str("::");
            id.push_str(part);
        }
        Some(id)
    }
}

/// A classname without its classes, which by convention start with a capital.
fn module_of(mut classname: &str) -> &str {
    while let Some((front, last)) = classname.rsplit_once('.')
        && last.starts_with(char::is_uppercase)
        && !last.ends_with("_test")
    {
        classname = front;
    }
    classname
}
