//! How each runner frames its list of tests: one row a runner.

use super::line::Line;
use crate::formats::message::{Fault, Parsed, counted, quoted};

type Part = for<'a> fn(&Line<'a>) -> Option<&'a str>;

pub(super) struct Listing {
    /// Whether a line shows that the list is this runner's.
    is_sign: fn(&Line) -> bool,
    /// The name on a line, if it has one.
    name: Part,
    /// If a name is only whole after its class, what stands between the two.
    joint: Option<&'static str>,
    /// The class on a line, if names have no file.
    class: Option<Part>,
    /// What starts the line that says how many tests there are.
    total: Option<&'static str>,
    /// Whether a line says that some tests could not be listed.
    is_failure: fn(&str) -> bool,
}

const PLAIN: Listing = Listing {
    is_sign: |_| false,
    name: |line| Some(line.text),
    joint: None,
    class: None,
    total: None,
    is_failure: |_| false,
};

static LISTINGS: [Listing; 9] = [
    // playwright test --list
    Listing {
        is_sign: |line| line.text == "Listing tests:",
        name: |line| line.text.contains(" › ").then_some(line.text),
        total: Some("Total: "),
        is_failure: |line| {
            line.split_once(": ")
                .is_some_and(|(kind, _)| kind.ends_with("Error") && !kind.contains(' '))
        },
        ..PLAIN
    },
    // phpunit --list-tests
    Listing {
        is_sign: |line| {
            ["Available test(s):", "Available tests:", "Available test:"].contains(&line.text)
        },
        name: |line| line.text.strip_prefix("- "),
        class: Some(|line| line.text.strip_prefix("- ")?.split("::").next()),
        ..PLAIN
    },
    // go test -list, among whatever the packages log as they start
    Listing {
        is_sign: |line| {
            ["ok  \t", "?   \t", "FAIL\t"].iter().any(|start| line.text.starts_with(start))
        },
        name: |line| {
            let is_test = ["Test", "Benchmark", "Example", "Fuzz"]
                .iter()
                .any(|start| line.text.starts_with(start));
            (is_test && !line.text.contains(char::is_whitespace)).then_some(line.text)
        },
        class: Some(|line| line.text.strip_prefix("ok  \t")?.split('\t').next()),
        is_failure: |line| line.starts_with("FAIL"),
        ..PLAIN
    },
    // ctest -N
    Listing {
        is_sign: |line| ctest_name(line).is_some() || line.text.starts_with("Total Tests: "),
        name: ctest_name,
        total: Some("Total Tests: "),
        ..PLAIN
    },
    // dotnet test --list-tests
    Listing {
        is_sign: |line| line.text == "The following Tests are available:",
        name: dotnet_name,
        class: Some(|line| {
            let name = dotnet_name(line)?;
            Some(name.split('(').next()?.rsplit_once('.').map_or(name, |(class, _)| class))
        }),
        is_failure: |line| line.contains(": error ") || line == "Build FAILED.",
        ..PLAIN
    },
    // GoogleTest's --gtest_list_tests
    Listing {
        is_sign: |line| gtest_suite(line).is_some(),
        name: |line| gtest_suite(line).and(line.text.split(' ').next()),
        joint: Some("."),
        class: Some(gtest_suite),
        ..PLAIN
    },
    // cargo test -- --list
    Listing {
        is_sign: |line| {
            matches!(
                line.text.split(' ').take(5).collect::<Vec<_>>()[..],
                [_, "test," | "tests,", _, "benchmark" | "benchmarks"]
            )
        },
        name: |line| line.text.strip_suffix(": test"),
        total: Some(""),
        is_failure: is_cargos_failure,
        ..PLAIN
    },
    // cargo nextest list, as it is for a terminal
    Listing {
        is_sign: |line| nextest_binary(line).is_some() && is_rust_path(line.text),
        name: |line| nextest_binary(line).and(Some(line.text).filter(|name| is_rust_path(name))),
        joint: Some(" "),
        class: Some(nextest_binary),
        is_failure: is_cargos_failure,
        ..PLAIN
    },
    // cargo nextest list, with a binary and a test on each line
    Listing {
        is_sign: |line| {
            let is_pair = line
                .text
                .split_once(' ')
                .is_some_and(|(binary, test)| is_rust_path(binary) && is_rust_path(test));
            (is_pair && line.text.contains("::")) || line.text.starts_with("Finished `")
        },
        name: nextest_name,
        class: Some(|line| nextest_name(line)?.split(' ').next()),
        is_failure: is_cargos_failure,
        ..PLAIN
    },
];

/// From `Test  #7: name (Disabled)`.
fn ctest_name<'a>(line: &Line<'a>) -> Option<&'a str> {
    let (number, name) =
        line.text.strip_prefix("Test ")?.trim_start().strip_prefix('#')?.split_once(": ")?;
    number.parse::<usize>().ok().map(|_| name.strip_suffix(" (Disabled)").unwrap_or(name))
}

/// The build's own messages are sentences, and are indented less.
fn dotnet_name<'a>(line: &Line<'a>) -> Option<&'a str> {
    let is_name = line.depth >= 4 || !line.text.contains(' ');
    (is_name && !line.text.contains(": warning ")).then_some(line.text)
}

fn gtest_suite<'a>(line: &Line<'a>) -> Option<&'a str> {
    let suite = line.heading.split("  # ").next()?.strip_suffix('.')?;
    (line.depth == 2 && !suite.contains(' ')).then_some(suite)
}

fn nextest_binary<'a>(line: &Line<'a>) -> Option<&'a str> {
    line.heading.strip_suffix(':').filter(|binary| line.depth == 4 && is_rust_path(binary))
}

fn nextest_name<'a>(line: &Line<'a>) -> Option<&'a str> {
    let progress =
        ["Compiling", "Finished", "Downloading", "Downloaded", "Updating", "Locking", "Blocking"];
    let is_progress = line.text.split_once(' ').is_some_and(|(verb, _)| progress.contains(&verb));
    line.text.split(" [bin: ").next().filter(|_| !is_progress)
}

fn is_rust_path(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-:/#".contains(c))
}

fn is_cargos_failure(line: &str) -> bool {
    line.starts_with("error: ") || line.starts_with("error[")
}

impl Listing {
    pub fn of(lines: &[Line]) -> Option<&'static Self> {
        LISTINGS.iter().find(|listing| lines.iter().any(listing.is_sign))
    }

    pub fn names(&self, lines: &[Line]) -> Parsed<Vec<String>> {
        if let Some(line) = lines.iter().find(|line| (self.is_failure)(line.text)) {
            let message = format!(
                "{}: the runner could not list every test; fix its errors first",
                quoted(line.text)
            );
            return Err(Fault::at(line.number, message));
        }
        let whole = |line: &Line| match self.joint {
            Some(joint) => Some([self.class?(line)?, joint, (self.name)(line)?].concat()),
            None => (self.name)(line).map(str::to_owned),
        };
        let names: Vec<_> = lines.iter().filter_map(whole).collect();
        let count =
            |line: &Line| line.text.strip_prefix(self.total?)?.split(' ').next()?.parse().ok();
        match lines.iter().filter_map(count).reduce(usize::saturating_add) {
            Some(count) if count > names.len() => Err(Fault::new(format!(
                "the list has {}, but its total says {count}; list the tests again, or remove the total",
                counted(names.len(), "test")
            ))),
            _ => Ok(names),
        }
    }

    /// Each test's class, if the list has classes in place of files.
    pub fn classes<'a>(&self, lines: &[Line<'a>]) -> Option<impl Iterator<Item = &'a str>> {
        self.class.map(|class| lines.iter().filter_map(class))
    }
}
