//! The whole two-stage problem.

use std::collections::HashMap;

use crate::{Catalog, Error, Fleet, Machines, Mix, PriceList, Result, Terms, Workload, limits};

/// The machines that can be acquired.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Supply {
    /// Any number of machines of speed 1, each at this cost (section 2).
    Identical(f64),
    /// Any subset of a catalog (section 3).
    Catalog(Catalog),
    /// Any number of each type of a price list.
    Prices(PriceList),
}

/// Jobs, machines on offer and an objective, checked to fit together.
#[derive(Debug, Clone)]
pub struct Problem {
    workload: Workload,
    supply: Supply,
    terms: Terms,
}

impl Problem {
    /// Checks the values and their combination. Of the jobs' needs, those count that the machines state too.
    pub fn new(workload: Workload, supply: Supply, terms: Terms) -> Result<Self> {
        terms.check()?;
        let unsupported = |flag: &str, why: &str| {
            Err(Error::Unsupported(format!(
                "{flag} is not supported on machines of different speeds: {why}"
            )))
        };
        match supply {
            Supply::Identical(cost) => {
                limits::non_negative("--machine-cost", cost)?;
                if let Some(rent) = terms.rent_cost.filter(|&rent| rent <= cost) {
                    return Err(Error::Invalid(format!(
                        "--rent-cost ({rent}) must be above --machine-cost ({cost}), or nothing would be bought ahead"
                    )));
                }
            }
            Supply::Catalog(_) if terms.rent_cost.is_some() => {
                return unsupported(
                    "--rent-cost",
                    "a catalog does not say which machine is rented; use --machine-cost",
                );
            }
            Supply::Catalog(_) if terms.machine_rate > 0.0 => {
                return unsupported(
                    "--machine-rate",
                    "put each machine's price in the catalog's cost column",
                );
            }
            Supply::Prices(_) if terms.rent_cost.is_some() || terms.periods > 1 => {
                return Err(Error::Unsupported(
                    "--rent-cost and --periods are not supported with --prices, --slots or billing by steps or to the end; use plain --machine-cost with those".into(),
                ));
            }
            Supply::Prices(_) if terms.machine_rate > 0.0 => {
                return Err(Error::Invalid(
                    "a price list has rates of its own; leave --machine-rate out".into(),
                ));
            }
            Supply::Catalog(_) | Supply::Prices(_) => {}
        }
        let workload = supply.view_of(&workload, false);
        if workload.has_needs() && (terms.rent_cost.is_some() || terms.periods > 1) {
            return Err(Error::Unsupported(
                "--rent-cost and --periods take each job as one slot; leave the jobs' needs out"
                    .into(),
            ));
        }
        Ok(Self { workload, supply, terms })
    }

    /// The paper's problem on identical machines: minimise cm + E C.
    pub fn identical(workload: Workload, machine_cost: f64) -> Result<Self> {
        Self::new(workload, Supply::Identical(machine_cost), Terms::default())
    }

    /// The paper's problem on uniform machines: minimise c(M) + E C.
    pub fn uniform(workload: Workload, catalog: Catalog) -> Result<Self> {
        Self::new(workload, Supply::Catalog(catalog), Terms::default())
    }

    /// The same machines and objective for other jobs.
    pub fn with_workload(&self, workload: Workload) -> Self {
        Self { workload: self.supply.view_of(&workload, false), ..self.clone() }
    }

    /// The same problem with a single period.
    #[doc(hidden)]
    pub fn first_period(&self) -> Self {
        Self { terms: Terms { periods: 1, ..self.terms }, ..self.clone() }
    }

    /// The jobs.
    pub fn workload(&self) -> &Workload {
        &self.workload
    }

    /// The objective.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The catalog, if the machines are from one.
    pub fn catalog(&self) -> Option<&Catalog> {
        if let Supply::Catalog(catalog) = &self.supply { Some(catalog) } else { None }
    }

    /// The price list, if the machines are from one.
    pub fn prices(&self) -> Option<&PriceList> {
        if let Supply::Prices(list) = &self.supply { Some(list) } else { None }
    }

    /// The machines that can be acquired.
    pub fn supply(&self) -> &Supply {
        &self.supply
    }

    /// The highest speed on offer.
    pub fn fastest(&self) -> f64 {
        match &self.supply {
            Supply::Identical(_) => 1.0,
            Supply::Catalog(catalog) => catalog.fastest(),
            Supply::Prices(list) => {
                list.types().iter().map(|of_type| of_type.speed).fold(0.0, f64::max)
            }
        }
    }

    /// The price of one identical machine, with its paid start-up time; `None` for a catalog
    /// or a price list.
    pub fn machine_price(&self) -> Option<f64> {
        match self.supply {
            Supply::Identical(cost) => Some(cost + self.terms.machine_rate * self.terms.startup),
            Supply::Catalog(_) | Supply::Prices(_) => None,
        }
    }

    /// The size past which another machine is not allowed or would never get a job.
    pub fn most_useful_machines(&self) -> usize {
        self.workload.most_parts_and_slots()[0]
            .saturating_mul(self.terms.periods)
            .clamp(1, self.most_machines())
    }

    /// The size past which another machine is not allowed.
    #[doc(hidden)]
    pub fn most_machines(&self) -> usize {
        let on_offer = match &self.supply {
            Supply::Identical(_) => usize::MAX,
            Supply::Catalog(catalog) => catalog.machines().len(),
            Supply::Prices(list) => (0..list.types().len()).map(|place| list.most_of(place)).sum(),
        };
        on_offer.min(self.terms.machine_limit())
    }

    /// The fleet of `machines` identical machines, which a price list of one type has too.
    pub fn fleet_of(&self, machines: usize) -> Result<Fleet> {
        if let Some(list) = self.prices().filter(|list| list.types().len() == 1) {
            return self.fleet_of_mix(Mix::new(list, [(0, machines)]));
        }
        let price = self.machine_price().ok_or_else(|| {
            Error::Invalid(
                "--machines counts identical machines; name those of a catalog or a price list with --fleet"
                    .into(),
            )
        })?;
        self.fleet(Machines::identical(machines)?, Vec::new(), price * machines as f64)
    }

    /// The fleet of the machines at these places of the catalog, counted from 0.
    pub fn fleet_from(&self, members: impl IntoIterator<Item = usize>) -> Result<Fleet> {
        let offers = self.required_catalog()?.machines();
        let mut members: Vec<usize> = members.into_iter().collect();
        members.sort_unstable();
        if members.last() >= Some(&offers.len())
            || members.windows(2).any(|pair| pair[0] == pair[1])
        {
            return Err(Error::Invalid(
                "a fleet takes each machine of the catalog at most once".into(),
            ));
        }
        let machines = Machines::uniform(members.iter().map(|&i| offers[i].speed()).collect())?;
        let price = members.iter().map(|&i| offers[i].cost()).sum();
        self.fleet(machines, members, price)
    }

    /// The fleet with these counts of the price list's types.
    pub fn fleet_of_mix(&self, mix: Mix) -> Result<Fleet> {
        let list =
            self.prices().ok_or_else(|| Error::Invalid("a mix needs a price list".into()))?;
        for (place, count) in mix.counts() {
            let of_type = list
                .types()
                .get(place)
                .ok_or_else(|| Error::Invalid("the mix is from another price list".into()))?;
            limits::at_most("slots", count.saturating_mul(of_type.slots), limits::MAX_MACHINES)?;
            if count > list.most_of(place) {
                return Err(Error::Invalid(format!(
                    "the fleet has {count} of {:?}, but the price list offers {}; raise its count there",
                    of_type.name,
                    list.most_of(place)
                )));
            }
        }
        if mix.counts().len() > 1 && !list.allows_a_mix() {
            return Err(Error::Invalid("the fleet has several types; leave --one-type out".into()));
        }
        limits::at_most("slots", mix.slots(), limits::MAX_MACHINES)?;
        let speeds = mix.machines().flat_map(|(slots, speed)| std::iter::repeat_n(speed, slots));
        let (machines, price) =
            (Machines::uniform(speeds.collect())?, mix.bill_until(self.terms.startup));
        self.within_the_cap(Fleet { machines, members: Vec::new(), price, mix: Some(mix) })
    }

    /// The fleet of the machines with these names. A repeated name takes another copy.
    pub fn fleet_named(&self, names: &[impl AsRef<str>]) -> Result<Fleet> {
        if let Some(list) = self.prices() {
            let one_of = |name: &str| {
                let place = list.types().iter().position(|of_type| of_type.name == name);
                place.map(|place| (place, 1)).ok_or_else(|| Error::Invalid(format!(
                    "--fleet names {name:?}, which is not in the price list; use its names, such as {:?}",
                    list.types()[0].name
                )))
            };
            let counts: Result<Vec<_>> = names.iter().map(|name| one_of(name.as_ref())).collect();
            return self.fleet_of_mix(Mix::new(list, counts?));
        }
        let offers = self.required_catalog()?.machines();
        let mut copies: HashMap<&str, Vec<usize>> = HashMap::new();
        for (index, machine) in offers.iter().enumerate().rev() {
            copies.entry(machine.name()).or_default().push(index);
        }
        let mut take = |name: &str| match copies.get_mut(name).map(Vec::pop) {
            Some(Some(index)) => Ok(index),
            Some(None) => Err(Error::Invalid(format!(
                "--fleet names {name:?} more often than the catalog offers it; raise its count there"
            ))),
            None => Err(Error::Invalid(format!(
                "--fleet names {name:?}, which is not in the catalog; use its names, such as {:?}",
                offers[0].name()
            ))),
        };
        self.fleet_from(names.iter().map(|name| take(name.as_ref())).collect::<Result<Vec<_>>>()?)
    }

    /// The names of the machines of one of this problem's fleets; none for identical machines.
    pub fn names(&self, fleet: &Fleet) -> Vec<String> {
        if let Some((list, mix)) = self.prices().zip(fleet.mix()) {
            let names = mix
                .counts()
                .filter_map(|(place, count)| Some((&list.types().get(place)?.name, count)));
            let named = names.filter(|(name, _)| !name.is_empty());
            return named
                .flat_map(|(name, count)| std::iter::repeat_n(name.clone(), count))
                .collect();
        }
        let offers = self.catalog().map_or(&[][..], Catalog::machines);
        fleet
            .members()
            .iter()
            .filter_map(|&i| offers.get(i))
            .map(|machine| machine.name().to_owned())
            .collect()
    }

    fn required_catalog(&self) -> Result<&Catalog> {
        self.catalog()
            .ok_or_else(|| Error::Invalid("--fleet needs the --catalog that it names".into()))
    }

    fn fleet(&self, machines: Machines, members: Vec<usize>, price: f64) -> Result<Fleet> {
        self.within_the_cap(Fleet { machines, members, price, mix: None })
    }

    fn within_the_cap(&self, fleet: Fleet) -> Result<Fleet> {
        if fleet.size() > self.terms.machine_limit() {
            return Err(Error::Invalid(format!(
                "the fleet has {} machines, but --max-machines is {}; raise it or take fewer",
                fleet.size(),
                self.terms.machine_limit()
            )));
        }
        Ok(fleet)
    }
}
