//! From settings to the machines on offer, and to a fleet of them.

use hsched_core::formats::{Currency, OfferOptions};
use hsched_core::{Billing, Catalog, Fleet, Machine, MachineType, PriceList, Problem, Supply};

use super::problem::about;
use super::value::Measure;
use super::{Inputs, Request, RequestError, Result};

impl Request {
    /// Whether any setting says what machines cost.
    pub(super) fn has_cost(&self) -> bool {
        self.machine_cost.is_some() || self.machine_rate.is_some() || self.has_named_machines()
    }

    pub(super) fn has_fleet(&self) -> bool {
        self.machines.is_some() || !self.fleet.is_empty() || !self.speeds.is_empty()
    }

    fn has_named_machines(&self) -> bool {
        self.catalog.is_some() || self.prices.is_some()
    }

    fn currency_of(&self, field: &str) -> Option<&Currency> {
        match self.measures.get(field)? {
            Measure::Money(currency) => Some(currency),
            Measure::Waiting => None,
        }
    }

    fn delay_currency(&self) -> Option<&Currency> {
        self.delay_cost.and(self.currency_of("delay_cost"))
    }

    pub(super) fn rate_currency(&self) -> Option<&Currency> {
        self.machine_rate.and(self.currency_of("machine_rate"))
    }

    /// The cost that a field gives, which for a duration is that of so much waiting.
    pub(super) fn priced(&self, field: &str, amount: f64) -> f64 {
        let is_waiting = self.measures.get(field) == Some(&Measure::Waiting);
        amount * self.delay_cost.filter(|_| is_waiting).unwrap_or(1.0)
    }

    pub(super) fn offer_options(&self) -> Result<OfferOptions> {
        let mut options = OfferOptions::default();
        options.price_column.clone_from(&self.price_column);
        options.slots_column.clone_from(&self.slots_column);
        options.speed_column.clone_from(&self.speed_column);
        options.memory_column.clone_from(&self.memory_column);
        options.gpus_column.clone_from(&self.gpus_column);
        options.price_per = self.price_per.as_deref().map(str::parse).transpose()?;
        for filter in &self.r#where {
            options.filters.push(filter.parse()?);
        }
        let names =
            self.fleet.iter().flat_map(|name| [name, name.rsplit_once(':').unwrap_or_default().0]);
        options.asked_for = Some(names.map(|name| name.trim().to_owned()).collect());
        options.currency = self.delay_currency().cloned();
        Ok(options)
    }

    /// `cost` is that of an identical machine. With `--speeds`, the machines on offer are just
    /// those, each at that cost.
    pub(super) fn supply(&self, inputs: &mut Inputs, cost: f64) -> Result<Supply> {
        let cost = self.priced("machine_cost", cost);
        let (billing, slots) = (self.billing_terms()?, self.slots.unwrap_or(1));
        if let Some(path) = &self.prices {
            let list = inputs.prices(path, self)?.billed(billing)?;
            if list.currency() == Some("¢")
                && self.delay_cost.is_some()
                && self.delay_currency().is_none()
            {
                inputs.warn("the prices are in cents, so --delay-cost is taken to be too; write its currency, such as '$30/h' or '3000 cents/h'".into());
            }
            return Ok(Supply::Prices(if self.one_type { list.one_type_only() } else { list }));
        }
        if let Some(path) = &self.catalog {
            return Ok(Supply::Catalog(inputs.catalog(path, self)?));
        }
        if let (Some(delay), Some(rate)) = (self.delay_currency(), self.rate_currency())
            && !delay.is_same(rate)
        {
            let message = format!(
                "--machine-rate is in {rate}, but --delay-cost is in {delay}; give both in one currency"
            );
            return Err(RequestError::bad_input(message).of_setting("delay-cost"));
        }
        if !self.speeds.is_empty() {
            let machine = |&speed: &f64| Machine::new(format!("speed {speed}"), cost, speed);
            let machines = self.speeds.iter().map(machine).collect::<hsched_core::Result<_>>();
            return Ok(Supply::Catalog(Catalog::new(machines?)?));
        }
        if slots == 1 && billing == Billing::default() {
            return Ok(Supply::Identical(cost));
        }
        let mut only = MachineType::new("", self.machine_rate.unwrap_or(0.0));
        (only.cost, only.slots) = (cost, slots);
        Ok(Supply::Prices(PriceList::new(vec![only], billing)?))
    }

    fn billing_terms(&self) -> Result<Billing> {
        let mut billing = Billing::default();
        billing.paid_while = self.billing.unwrap_or_default();
        (billing.step, billing.minimum) =
            (self.bill_step.unwrap_or(0.0), self.bill_minimum.unwrap_or(0.0));
        if billing != Billing::default() && self.prices.is_none() && self.machine_rate.is_none() {
            return Err(RequestError::bad_input(
                "--billing, --bill-step and --bill-minimum are for machines that are paid by time; add --machine-rate R or --prices FILE",
            ));
        }
        Ok(billing)
    }

    /// The fleet that the settings give, if any, in a problem that was built from them.
    pub(super) fn fleet_in(&self, problem: &Problem) -> Result<Option<Fleet>> {
        Ok(match self.machines {
            Some(count) => Some(problem.fleet_of(count).map_err(about("machines"))?),
            None if !self.fleet.is_empty() => Some(problem.fleet_named(&self.members(problem)?)?),
            None if !self.speeds.is_empty() => Some(problem.fleet_from(0..self.speeds.len())?),
            None => None,
        })
    }

    /// The names of `--fleet`, with `NAME:3` as three.
    fn members(&self, problem: &Problem) -> Result<Vec<&str>> {
        if !self.has_named_machines() {
            let message = "--fleet needs --catalog or --prices too";
            return Err(RequestError::bad_input(message).of_setting("fleet"));
        }
        let is_type = |name: &str| {
            problem.prices().is_some_and(|list| list.types().iter().any(|one| one.name == name))
                || problem
                    .catalog()
                    .is_some_and(|all| all.machines().iter().any(|one| one.name() == name))
        };
        let mut names = Vec::new();
        for name in self.fleet.iter().map(|name| name.trim()) {
            let counted = name.rsplit_once(':').filter(|(one, _)| !is_type(name) && is_type(one));
            let Some((name, count)) = counted else {
                names.push(name);
                continue;
            };
            let room = hsched_core::limits::MAX_MACHINES.saturating_sub(names.len());
            let count = count.parse().ok().filter(|count| (1..=room).contains(count));
            let count = count.ok_or_else(|| {
                let message = format!("--fleet: after {name}: write a count from 1 to {room}");
                RequestError::bad_input(message).of_setting("fleet")
            })?;
            names.extend(std::iter::repeat_n(name, count));
        }
        Ok(names)
    }
}
