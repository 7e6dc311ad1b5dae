//! The knapsack problem for every capacity at once, after Nemhauser and Ullmann.

/// A set of items, which `tag` identifies.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Choice {
    pub(crate) size: u64,
    pub(crate) value: u64,
    pub(crate) tag: u32,
}

/// The sets of items that no smaller set matches in value, by rising size.
#[derive(Debug, Clone, Default)]
pub(crate) struct Frontier {
    choices: Vec<Choice>,
    spare: Vec<Choice>,
}

impl Frontier {
    /// Leaves only the empty set, whose tag is 0.
    pub(crate) fn reset(&mut self) {
        self.choices.clear();
        self.choices.push(Choice::default());
    }

    pub(crate) fn len(&self) -> usize {
        self.choices.len()
    }

    /// The most valuable set that fits.
    #[inline]
    pub(crate) fn best(&self, capacity: u64) -> Choice {
        self.choices[self.choices.partition_point(|choice| choice.size <= capacity) - 1]
    }

    /// The sets that fit, the empty one first.
    pub(crate) fn within(&self, capacity: u64) -> &[Choice] {
        &self.choices[..self.choices.partition_point(|choice| choice.size <= capacity)]
    }

    /// Adds an item. `extend` makes the tag of a set with it from the tag of the set without it.
    pub(crate) fn add(
        &mut self,
        size: u64,
        value: u64,
        capacity: u64,
        mut extend: impl FnMut(u32) -> u32,
    ) {
        let Some(room) = capacity.checked_sub(size) else { return };
        let (old, new) = (&self.choices, &mut self.spare);
        let mut next = old.partition_point(|choice| choice.size < size);
        new.clear();
        new.extend_from_slice(&old[..next]);
        let mut to_beat = old[next - 1].value;
        for base in &old[..old.partition_point(|choice| choice.size <= room)] {
            let (size, value) = (base.size + size, base.value + value);
            while let Some(&rival) = old.get(next).filter(|rival| rival.size <= size) {
                next += 1;
                if rival.value > to_beat && (rival.size < size || rival.value >= value) {
                    to_beat = rival.value;
                    new.push(rival);
                }
            }
            if value > to_beat {
                to_beat = value;
                new.push(Choice { size, value, tag: extend(base.tag) });
            }
        }
        let rest = &old[next..];
        new.extend_from_slice(&rest[rest.partition_point(|choice| choice.value <= to_beat)..]);
        std::mem::swap(&mut self.choices, &mut self.spare);
    }
}
