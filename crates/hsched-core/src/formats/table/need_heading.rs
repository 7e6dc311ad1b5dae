//! What a heading says that a job needs, or that a machine has. It says so only if all its words
//! do, unlike `cpu time` or `GPU memory`.

use super::heading::Heading;
use crate::formats::value::memory;

/// In the order in which they are read, since one may be stated for each of an earlier one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::formats) enum Need {
    Nodes,
    Tasks,
    Slots,
    Gpus,
    Memory,
}

impl Need {
    pub const ALL: [Self; 5] = [Self::Nodes, Self::Tasks, Self::Slots, Self::Gpus, Self::Memory];

    pub fn name(self) -> &'static str {
        ["nodes", "tasks", "slots", "GPUs", "memory"][self as usize]
    }
}

/// How a figure came about, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::formats) enum Basis {
    Given,
    Plain,
    Asked,
    Peak,
    Used,
}

/// Each may take an `s`. Of two columns, that of the earlier noun is better.
const NOUNS: [(&str, Need); 16] = [
    ("slot", Need::Slots),
    ("vcpu", Need::Slots),
    ("cpu", Need::Slots),
    ("vcore", Need::Slots),
    ("core", Need::Slots),
    ("processor", Need::Slots),
    ("proc", Need::Slots),
    ("thread", Need::Slots),
    ("memory", Need::Memory),
    ("mem", Need::Memory),
    ("ram", Need::Memory),
    ("rss", Need::Memory),
    ("gpu", Need::Gpus),
    ("accelerator", Need::Gpus),
    ("node", Need::Nodes),
    ("host", Need::Nodes),
];
/// Words that make a noun a count, though it has no `s`.
const COUNTING: [(&str, Basis); 4] = [
    ("alloc allocated assigned", Basis::Given),
    ("n no nr num number count qty", Basis::Plain),
    ("req request requests requested required reserved need needed", Basis::Asked),
    ("max maximum peak", Basis::Peak),
];
const FILLERS: &str = "of in total size job instance machine limit resource resources list";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::formats) struct NeedHeading {
    pub need: Need,
    /// Lower is better.
    pub rank: (Basis, usize),
    /// The figure is for each of these, and not for the whole job.
    pub per: Option<Need>,
    /// What a bare number counts: so many GiB, or hundredths of a slot.
    pub unit: Option<f64>,
    /// `cpu` may be a time, and `gpu` or `node` may say which one.
    pub is_count: bool,
}

impl NeedHeading {
    pub fn of(text: &str) -> Option<Self> {
        let text = text.replace('%', " pct ").replace('/', " per ");
        let joined: String = Heading::new(&text).words().collect();
        let (joined, per) = match joined.rsplit_once("per") {
            Some((front, "job")) => (front, None),
            Some((front, "task")) => (front, Some(Need::Tasks)),
            _ => return Self::of_letters(&joined),
        };
        Self::of_letters(joined).map(|heading| Self { per, ..heading })
    }

    /// Tools run their words together, as in `NCPUS`, so a heading is cut up by the known words.
    fn of_letters(letters: &str) -> Option<Self> {
        let plain = |need, noun| Self {
            need,
            rank: (Basis::Plain, noun),
            per: None,
            unit: None,
            is_count: need == Need::Memory,
        };
        match letters {
            "ntasks" | "numtasks" => return Some(Self { is_count: true, ..plain(Need::Tasks, 0) }),
            // Snakemake's name for it.
            "meanload" => return Self::of_letters("pctcpu"),
            _ => {}
        }
        NOUNS.iter().enumerate().find_map(|(place, &(noun, need))| {
            let (before, after) = letters.split_once(noun)?;
            let mut heading = plain(need, place);
            heading.rank.0 = if noun == "rss" { Basis::Used } else { Basis::Plain };
            let plural =
                after.strip_prefix('s').map(|rest| (Self { is_count: true, ..heading }, rest));
            let mut readings = plural.into_iter().chain([(heading, after)]);
            readings.find_map(|(heading, after)| heading.with(before, 3)?.with(after, 4))
        })
    }

    /// With these letters as up to so many more words, if they are known ones.
    fn with(self, letters: &str, words: usize) -> Option<Self> {
        if letters.is_empty() {
            return Some(self);
        }
        let mut cuts = (1..=letters.len()).rev().filter_map(|end| letters.split_at_checked(end));
        let words = words.checked_sub(1)?;
        cuts.find_map(|(word, rest)| self.with_word(word)?.with(rest, words))
    }

    fn with_word(mut self, word: &str) -> Option<Self> {
        let is_in = |list: &str| list.split(' ').any(|known| known == word);
        let noun = |word: &str| {
            let word = word.strip_suffix('s').unwrap_or(word);
            NOUNS.iter().find(|(noun, _)| *noun == word).map(|&(_, need)| need)
        };
        if let Some(&(_, basis)) = COUNTING.iter().find(|(words, _)| is_in(words)) {
            self.rank.0 = if basis == Basis::Plain { self.rank.0 } else { basis };
            self.is_count = true;
        } else if is_in("used usage") {
            self.rank.0 = self.rank.0.max(Basis::Peak);
        } else if is_in("pct percent") && self.need == Need::Slots {
            (self.rank.0, self.unit, self.is_count) = (Basis::Used, Some(0.01), true);
        } else if let Some(each) = word.strip_prefix("per").and_then(noun) {
            self.per = Some(Some(each).filter(|&each| each < self.need)?);
        } else if self.need == Need::Memory && memory::unit(word).is_some() {
            self.unit = memory::unit(word);
        } else if !is_in(FILLERS) && noun(word) != Some(self.need) {
            return None;
        } else {
            // As in `CPU cores`.
            self.is_count |= !is_in(FILLERS) && word.ends_with('s');
        }
        Some(self)
    }
}

/// The GiB in a bare number under a heading of sizes, if that says.
pub(in crate::formats) fn unit_under(text: &str) -> Option<f64> {
    let last_word = || text.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty());
    NeedHeading::of(text).map_or_else(|| memory::unit(last_word()?), |heading| heading.unit)
}

/// Whether a column is surely of needs, and so of no times or names.
pub(in crate::formats) fn is_of_needs(text: &str) -> bool {
    NeedHeading::of(text).is_some_and(|heading| heading.is_count) || list_basis(text).is_some()
}

/// Of one of Slurm's lists, such as `cpu=4,mem=8G` or `gpu:2`, with the need that it is for each of.
pub(super) fn list_basis(text: &str) -> Option<(Basis, Option<Need>)> {
    match &*Heading::new(text).words().collect::<String>() {
        "alloctres" | "tresalloc" | "tres" | "allocgres" => Some((Basis::Given, None)),
        "reqtres" | "tresreq" => Some((Basis::Asked, None)),
        "reqgres" | "gres" => Some((Basis::Asked, Some(Need::Nodes))),
        _ => None,
    }
}
