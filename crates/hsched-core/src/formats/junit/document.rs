//! The suites and test cases of a report, as its XML has them.

use std::collections::HashMap;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::formats::decode::{LineCounter, trim};
use crate::formats::fixtures::Event as FixtureEvent;
use crate::formats::group::is_source_file;
use crate::formats::message::{Fault, Notes, Parsed, quoted, shortened};
use crate::formats::value::{self, timestamp};

/// How deep elements may nest.
const MAX_DEPTH: usize = 1000;
/// The length of a suite's name or file, which is copied to each test that it groups.
const MAX_SUITE_NAME: usize = 1000;
/// Values of a test's `status` or `outcome` which say that it did not run.
const NOT_RUN: [&str; 5] = ["skipped", "notrun", "disabled", "ignored", "NotExecuted"];

#[derive(Clone, Copy, PartialEq)]
enum Tag {
    /// Holds the suites of a whole run.
    Run,
    Suite,
    Case,
    Skipped,
    Failure,
    Property,
    /// TRX gives a test's class apart from its result, in a definition that has the test's id.
    Definition,
    Method,
    /// When a TRX run started.
    Times,
}

#[derive(Clone, Copy)]
enum Key {
    Name,
    Class,
    File,
    Time,
    Host,
    Id,
    Status,
    Started,
    Count,
    Value,
}

/// An element that matters, with the attributes that do.
type Element = (&'static str, Tag, &'static [(&'static str, Key)]);

const SUITE_KEYS: &[(&str, Key)] = &[
    ("name", Key::Name),
    ("file", Key::File),
    ("time", Key::Time),
    ("hostname", Key::Host),
    ("id", Key::Id),
    ("timestamp", Key::Started),
    ("tests", Key::Count),
];
#[rustfmt::skip]
const ELEMENTS: [Element; 12] = [
    ("testcase", Tag::Case, &[("name", Key::Name), ("classname", Key::Class), ("file", Key::File), ("time", Key::Time), ("status", Key::Status)]),
    ("testsuite", Tag::Suite, SUITE_KEYS),
    ("testsuites", Tag::Run, SUITE_KEYS),
    ("skipped", Tag::Skipped, &[("type", Key::Status)]),
    ("failure", Tag::Failure, &[]),
    ("error", Tag::Failure, &[]),
    ("property", Tag::Property, &[("name", Key::Name), ("value", Key::Value)]),
    ("TestRun", Tag::Run, &[]),
    ("UnitTestResult", Tag::Case, &[("testName", Key::Name), ("testId", Key::Id), ("duration", Key::Time), ("outcome", Key::Status), ("startTime", Key::Started)]),
    ("UnitTest", Tag::Definition, &[("id", Key::Id)]),
    ("TestMethod", Tag::Method, &[("className", Key::Class)]),
    ("Times", Tag::Times, &[("start", Key::Started)]),
];

pub(super) struct Document {
    /// Each after the one that holds it. The first stands for the file, and holds all others.
    pub suites: Vec<Suite>,
    /// Those that have a time.
    pub cases: Vec<Case>,
    pub untimed: Vec<Case>,
    /// The values of `hsched-shard`, such as 2 of 4.
    pub shards: Vec<(usize, usize)>,
    pub started: Option<f64>,
    /// Whether it has the comment `duration_ms`.
    pub has_duration_comment: bool,
}

#[derive(Default)]
pub(super) struct Suite {
    pub parent: usize,
    pub is_run: bool,
    pub has_id: bool,
    pub name: String,
    pub file: String,
    pub host: String,
    pub time: String,
    /// How many tests it says that it has.
    pub count: Option<usize>,
    /// Its own cases and those of the suites in it.
    pub cases: Range<usize>,
    /// The file of an empty suite in it: Cypress names the file only there.
    announced_file: String,
}

pub(super) struct Case {
    pub suite: usize,
    pub line: usize,
    pub name: String,
    pub class: String,
    pub file: String,
    pub time: String,
    pub skipped: bool,
    pub failed: bool,
    pub fixtures: Vec<FixtureEvent>,
    id: String,
}

/// Whether XML has an element of a test report, even if it is damaged further on.
pub(in crate::formats) fn is_report(text: &str) -> bool {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(start) | Event::Empty(start)) => {
                if let Some((_, Tag::Run | Tag::Suite | Tag::Case, _)) = element_of(&start) {
                    return true;
                }
            }
            Ok(Event::Eof) => return false,
            Err(_) => return ["<testsuite", "<TestRun"].iter().any(|tag| text.contains(tag)),
            Ok(_) => {}
        }
    }
}

fn element_of(start: &BytesStart) -> Option<&'static Element> {
    let tag = start.local_name().into_inner();
    ELEMENTS.iter().find(|(name, ..)| name.eq_ignore_ascii_case(tag))
}

pub(super) fn parse(text: &str, notes: &mut Notes) -> Parsed<Document> {
    let mut reader = Reader::from_str(text);
    let mut lines = LineCounter::new(text);
    let mut builder = Builder::new();
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| malformed(lines.line_at(reader.error_position() as usize), &error))?;
        match &event {
            Event::Start(start) => builder.open(start, lines.line_at(offset), notes)?,
            Event::Empty(start) => {
                builder.open(start, lines.line_at(offset), notes)?;
                builder.close();
            }
            Event::End(_) => builder.close(),
            Event::Comment(_) => {
                let comment = text.get(offset..).unwrap_or_default().trim_start();
                builder.document.has_duration_comment |= comment.starts_with("<!-- duration_ms");
            }
            Event::Eof if !builder.open.is_empty() => {
                let message =
                    "the XML ends inside an element, so the file was cut short; record it again";
                return Err(Fault::at(lines.line_at(text.trim_end().len()), message));
            }
            Event::Eof => return builder.finish(text),
            _ => {}
        }
    }
}

fn malformed(line: usize, error: &dyn std::error::Error) -> Fault {
    let cause = shortened(&error.to_string(), 200);
    Fault::at(line, format!("not valid XML: {cause}; correct it or record it again"))
}

struct Builder {
    document: Document,
    root: Option<String>,
    is_report: bool,
    open: Vec<Option<Tag>>,
    suite: usize,
    open_cases: usize,
    /// Whether the outermost open case is the last of the document's, which it is if it has a time.
    in_kept_case: bool,
    definition: String,
    classes: HashMap<String, String>,
}

impl Builder {
    fn new() -> Self {
        let suites = vec![Suite { is_run: true, ..Suite::default() }];
        Self {
            document: Document {
                suites,
                cases: Vec::new(),
                untimed: Vec::new(),
                shards: Vec::new(),
                started: None,
                has_duration_comment: false,
            },
            root: None,
            is_report: false,
            open: Vec::new(),
            suite: 0,
            open_cases: 0,
            in_kept_case: false,
            definition: String::new(),
            classes: HashMap::new(),
        }
    }

    fn open(&mut self, start: &BytesStart, line: usize, notes: &mut Notes) -> Parsed<()> {
        if self.open.len() == MAX_DEPTH {
            let message =
                format!("elements nest past the limit of {MAX_DEPTH} levels; flatten the suites");
            return Err(Fault::at(line, message));
        }
        self.root.get_or_insert_with(|| start.local_name().into_inner().to_owned());
        let element = element_of(start);
        self.open.push(element.map(|&(_, tag, _)| tag));
        let Some(&(_, tag, keys)) = element else { return Ok(()) };
        let mut found = match Attributes::of(start, keys, line) {
            // A test's message or another tool's property is no reason to refuse the times.
            Err(_) if matches!(tag, Tag::Failure | Tag::Property) => Attributes::default(),
            found => found?,
        };
        let started = timestamp::parse(&found.take(Key::Started));
        self.document.started = self.document.started.into_iter().chain(started).reduce(f64::min);
        self.is_report |= matches!(tag, Tag::Run | Tag::Suite | Tag::Case);
        match tag {
            Tag::Run | Tag::Suite => self.open_suite(found, tag == Tag::Run),
            Tag::Case => self.open_case(found, line, notes),
            // pytest writes an expected failure, which did run, as a skip.
            Tag::Skipped if found.take(Key::Status) != "pytest.xfail" => {
                self.case().into_iter().for_each(|case| case.skipped = true);
            }
            Tag::Failure => self.case().into_iter().for_each(|case| case.failed = true),
            Tag::Property => self.add_property(&found.take(Key::Name), &found.take(Key::Value)),
            Tag::Definition => self.definition = found.take(Key::Id),
            Tag::Method => {
                // The assembly may follow the class.
                let class = found.take(Key::Class);
                let class = shortened(class.split(", ").next().unwrap_or_default(), MAX_SUITE_NAME);
                self.classes.insert(std::mem::take(&mut self.definition), class);
            }
            Tag::Skipped | Tag::Times => {}
        }
        Ok(())
    }

    /// The case that is open, unless it is a subtest.
    fn case(&mut self) -> Option<&mut Case> {
        let Document { cases, untimed, .. } = &mut self.document;
        if self.in_kept_case { cases } else { untimed }.last_mut().filter(|_| self.open_cases == 1)
    }

    fn add_property(&mut self, name: &str, value: &str) {
        if name == "hsched-shard" {
            let numbers = |(shard, count): (&str, &str)| shard.parse().ok().zip(count.parse().ok());
            self.document.shards.extend(value.split_once('/').and_then(numbers));
        } else if let Some(case) = self.case() {
            case.fixtures.extend(FixtureEvent::of_property(name, value));
        }
    }

    fn open_suite(&mut self, mut found: Attributes, is_run: bool) {
        let has_id = found.0[Key::Id as usize].is_some();
        let [name, file, host] = [Key::Name, Key::File, Key::Host]
            .map(|key| shortened(&found.take(key), MAX_SUITE_NAME));
        let outer = &self.document.suites[self.suite];
        let named_for_file = if !is_run && is_source_file(&name) { &name } else { "" };
        let file = super::first_given([&file, named_for_file, &outer.file, &outer.announced_file]);
        let first = self.document.cases.len();
        let suite = Suite {
            parent: self.suite,
            is_run,
            has_id,
            file: file.unwrap_or_default().to_owned(),
            name,
            host,
            time: trim(&found.take(Key::Time)).to_owned(),
            count: found.take(Key::Count).parse().ok(),
            cases: first..first,
            announced_file: String::new(),
        };
        self.suite = self.document.suites.len();
        self.document.suites.push(suite);
    }

    fn open_case(&mut self, mut found: Attributes, line: usize, notes: &mut Notes) {
        self.open_cases += 1;
        if self.open_cases > 1 && self.in_kept_case {
            return notes.skip("subtest", "(subtests are parts of tests)", None);
        }
        let time = trim(&found.take(Key::Time)).to_owned();
        let is_timed = !value::is_missing(&time);
        self.in_kept_case = is_timed && self.open_cases == 1;
        if !is_timed {
            notes.skip_untimed("test case", "without a time", Some(line));
        }
        let status = found.take(Key::Status);
        let Document { cases, untimed, .. } = &mut self.document;
        let list = if is_timed { cases } else { untimed };
        list.push(Case {
            suite: self.suite,
            line,
            name: found.take(Key::Name),
            class: found.take(Key::Class),
            file: found.take(Key::File),
            time,
            skipped: NOT_RUN.iter().any(|word| word.eq_ignore_ascii_case(&status)),
            failed: status == "Failed",
            fixtures: Vec::new(),
            id: found.take(Key::Id),
        });
    }

    fn close(&mut self) {
        match self.open.pop().flatten() {
            Some(Tag::Case) => self.open_cases -= 1,
            Some(Tag::Run | Tag::Suite) => {
                let suite = &mut self.document.suites[self.suite];
                suite.cases.end = self.document.cases.len();
                self.suite = suite.parent;
                let announces = suite.name == "Root Suite"
                    || (suite.cases.is_empty() && suite.name != suite.file);
                if announces {
                    self.document.suites[self.suite].announced_file = suite.file.clone();
                }
            }
            _ => {}
        }
    }

    fn finish(mut self, text: &str) -> Parsed<Document> {
        if !self.is_report && !trim(text).is_empty() {
            let root = self.root.map(|root| format!(" (it starts with {})", quoted(&root)));
            return Err(Fault::new(format!(
                "this is not JUnit XML or TRX: it has no <testsuite>, <testcase> or <TestRun>{}; \
                 have the test runner write a JUnit report",
                root.unwrap_or_default()
            )));
        }
        self.document.suites[0].cases.end = self.document.cases.len();
        let Document { cases, untimed, .. } = &mut self.document;
        for case in cases.iter_mut().chain(untimed).filter(|case| !case.id.is_empty()) {
            case.class = self.classes.get(&case.id).cloned().unwrap_or_default();
            // .NET writes the days of a duration as `1.02:00:30`.
            if case.time.split_once(':').is_some_and(|(hours, _)| hours.contains('.')) {
                case.time = case.time.replacen('.', "-", 1);
            }
        }
        Ok(self.document)
    }
}

/// The value of each [`Key`].
#[derive(Default)]
struct Attributes([Option<String>; 10]);

impl Attributes {
    fn of(start: &BytesStart, keys: &[(&str, Key)], line: usize) -> Parsed<Self> {
        let mut found = Self::default();
        // The parser's own check for repeated attributes costs more than the one below.
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(line, &error))?;
            let name = attribute.key.into_inner();
            let known = keys.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
            let Some(&(_, key)) = known else { continue };
            // This resolves XML's five entities and numbered characters, never those of a DTD.
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|_| {
                let shown = quoted(&attribute.value);
                let fix = "entities from a DTD are never expanded, so write the text out, with &amp; for &";
                Fault::at(line, format!("{shown} has an unknown entity; {fix}"))
            })?;
            if found.0[key as usize].replace(value.into_owned()).is_some_and(|old| !old.is_empty())
            {
                let message = format!("the attribute {name} is given twice; remove one");
                return Err(Fault::at(line, message));
            }
        }
        Ok(found)
    }

    /// Empty if the attribute is absent.
    fn take(&mut self, key: Key) -> String {
        self.0[key as usize].take().unwrap_or_default()
    }
}
