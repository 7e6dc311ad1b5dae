//! The fixtures that tests share, as pytest-hsched records them. A runner pays for one once,
//! however many of its tests use it.

use std::collections::HashMap;

use super::Job;

/// What happened to a shared fixture during one test.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Event {
    fixture: Box<str>,
    step: Step,
    seconds: f64,
    /// The fixture lasts for a whole package or session.
    is_overhead: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Step {
    SetUp,
    Use,
    /// This follows the last test in its scope, which need not use it.
    Teardown,
}

impl Event {
    /// From a test's property, such as `hsched-fixture` with `setup 10.2 NAME`.
    pub fn of_property(name: &str, value: &str) -> Option<Self> {
        let is_overhead = name == "hsched-overhead";
        let (step, rest) =
            value.split_once(' ').filter(|_| is_overhead || name == "hsched-fixture")?;
        let (seconds, fixture) = rest.split_once(' ')?;
        let step = match step {
            "setup" => Step::SetUp,
            "use" => Step::Use,
            "teardown" => Step::Teardown,
            _ => return None,
        };
        let seconds =
            seconds.parse().ok().filter(|time| (0.0..crate::limits::MAX_VALUE).contains(time))?;
        Some(Self { fixture: fixture.into(), step, seconds, is_overhead })
    }
}

impl Job {
    pub(super) fn own_time(&self) -> f64 {
        f64::max(0.0, self.time - self.time_in_fixtures())
    }

    /// The part of its time that went to the fixtures of its module and classes.
    pub(super) fn time_in_fixtures(&self) -> f64 {
        self.fixtures.iter().filter(|event| !event.is_overhead).map(|event| event.seconds).sum()
    }
}

/// A fixture of a module or a class.
#[derive(Debug, Clone, Default)]
pub(super) struct Fixture {
    /// One set-up with its teardown.
    pub cost: f64,
    /// The time of all its set-ups and teardowns.
    pub spent: f64,
    /// The places of the tests that use it.
    pub users: Vec<usize>,
}

/// The fixtures of these tests' modules and classes.
pub(super) fn shared_by<'a>(jobs: impl IntoIterator<Item = (usize, &'a Job)>) -> Vec<Fixture> {
    gather(jobs, false)
}

/// What one worker of a shard with these tests spends on the fixtures that outlive a module.
pub(super) fn overhead_of(jobs: &[Job]) -> f64 {
    gather(jobs.iter().enumerate(), true).iter().map(|fixture| fixture.cost).sum()
}

fn gather<'a>(jobs: impl IntoIterator<Item = (usize, &'a Job)>, is_overhead: bool) -> Vec<Fixture> {
    let (mut fixtures, mut places) = (Vec::<(Fixture, f64)>::new(), HashMap::new());
    for (test, job) in jobs {
        for event in job.fixtures.iter().filter(|event| event.is_overhead == is_overhead) {
            let place = *places.entry(&event.fixture).or_insert(fixtures.len());
            fixtures.resize_with(fixtures.len().max(place + 1), Default::default);
            let (fixture, set_ups) = &mut fixtures[place];
            fixture.spent += event.seconds;
            *set_ups += f64::from(event.step == Step::SetUp);
            if event.step != Step::Teardown && fixture.users.last() != Some(&test) {
                fixture.users.push(test);
            }
        }
    }
    let priced = |(fixture, set_ups): (Fixture, f64)| Fixture {
        cost: fixture.spent / set_ups.max(1.0),
        ..fixture
    };
    fixtures.into_iter().map(priced).filter(|fixture| fixture.cost > 0.0).collect()
}
