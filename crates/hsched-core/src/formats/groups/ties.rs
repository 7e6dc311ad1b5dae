//! Tests that must be in one job, since their ids may mean other cases in the process that runs them.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::formats::group::split_parameters;

/// The places of each parametrized function's cases.
fn functions<'a>(names: impl Iterator<Item = &'a str>) -> IndexMap<&'a str, Vec<(usize, &'a str)>> {
    let mut functions: IndexMap<_, Vec<_>> = IndexMap::new();
    for (place, name) in names.enumerate() {
        if let Some((function, parameters)) = split_parameters(name) {
            functions.entry(function).or_default().push((place, parameters));
        }
    }
    functions
}

fn places(cases: Vec<(usize, &str)>) -> Vec<usize> {
    cases.into_iter().map(|(place, _)| place).collect()
}

/// The cases of the functions whose ids count them, as `case0` and `case1` do. `float32` does not.
pub(super) fn positional_functions<'a>(names: impl Iterator<Item = &'a str>) -> Vec<Vec<usize>> {
    let are_counted = |cases: &Vec<(usize, &str)>| {
        let counter = |word| {
            let stem = str::trim_end_matches(word, |c: char| c.is_ascii_digit());
            let is_name = stem.ends_with(|c: char| c.is_alphabetic() || "_>".contains(c));
            let number = word[stem.len()..].parse::<usize>().ok()?;
            (is_name && number < cases.len()).then_some((stem, number))
        };
        let words = cases.iter().flat_map(|(_, parameters)| parameters.split('-'));
        let counters: HashSet<(&str, usize)> = words.filter_map(counter).collect();
        counters.iter().any(|&(stem, number)| number == 0 || counters.contains(&(stem, number - 1)))
    };
    functions(names).into_values().filter(are_counted).map(places).collect()
}

/// The cases of the functions that were recorded under other ids only, as with a UUID. `matches` are
/// the places of `today`'s names among the `recorded` ones.
pub(super) fn renamed_functions(
    today: &[String],
    matches: &[Option<usize>],
    recorded: &[&str],
) -> Vec<Vec<usize>> {
    let before = functions(recorded.iter().copied());
    let is_renamed = |(function, cases): &(&str, Vec<(usize, &str)>)| {
        before.contains_key(function) && cases.iter().all(|&(place, _)| matches[place].is_none())
    };
    let functions = functions(today.iter().map(String::as_str)).into_iter();
    functions.filter(is_renamed).map(|(_, cases)| places(cases)).collect()
}

/// Disjoint sets of the numbers below some count.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, members: &[usize]) {
        for pair in members.windows(2) {
            let (first, second) = (self.leader(pair[0]), self.leader(pair[1]));
            self.0[first.max(second)] = first.min(second);
        }
    }

    /// In order of their first members.
    pub fn into_members(mut self) -> Vec<Vec<usize>> {
        let mut sets: IndexMap<usize, Vec<usize>> = IndexMap::new();
        (0..self.0.len())
            .for_each(|member| sets.entry(self.leader(member)).or_default().push(member));
        sets.into_values().collect()
    }
}
