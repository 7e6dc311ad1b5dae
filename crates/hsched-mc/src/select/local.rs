//! Local search among the fleets of a catalog or a price list, one race at a time.

use hsched_core::guarantee::{cost_floor, mix_floor};
use hsched_core::{Fleet, Mix, Result};

use super::{CHALLENGERS, MOST_CATALOG_FLEETS, MOST_STEPS, Mixes, Moves, Selection};

/// Races the greedy and the `given` starts, then the winner's neighbours for as long as one of them wins.
pub(super) fn improve_locally(
    selection: &mut Selection,
    moves: &Moves,
    given: Vec<Fleet>,
) -> Result<()> {
    let mut starts: Vec<Fleet> =
        moves.starts().into_iter().take(CHALLENGERS / 2).chain(given).collect();
    let offers = selection.problem().catalog().map_or(0, |catalog| catalog.machines().len());
    if offers > MOST_CATALOG_FLEETS.ilog2() as usize {
        starts.extend(selection.bound_by_rank(&starts[0], moves));
    }
    selection.race(starts)?;
    loop {
        let best = selection.best().fleet().clone();
        let mut neighbours = selection.likeliest_first(moves, moves.neighbours(&best));
        neighbours.retain(|fleet| {
            !selection.has_raced(fleet)
                && selection.may_be_beaten_by(cost_floor(selection.problem(), fleet))
        });
        // The guess does not see how well jobs pack, so every kind of change gets its turn.
        let of_size = |size: usize| {
            neighbours
                .iter()
                .filter(move |fleet| fleet.size() == size)
                .take(CHALLENGERS / 3)
                .cloned()
        };
        selection.race((best.size() - 1..=best.size() + 1).flat_map(of_size).collect())?;
        if *selection.best().fleet() == best || !selection.has_budget() {
            return Ok(());
        }
    }
}

/// Whatever the budget, certain times must not leave a machine that the fleet is better without.
pub(super) fn drop_spare_machines(selection: &mut Selection, moves: &Moves) -> Result<()> {
    for _ in 0..MOST_STEPS {
        let best = selection.best().fleet().clone();
        let may_win = |fleet: &Fleet| {
            fleet.size() < best.size() && selection.may_be_beaten_by(selection.lower_limit(fleet))
        };
        selection.race(moves.neighbours(&best).into_iter().filter(may_win).collect())?;
        if *selection.best().fleet() == best {
            break;
        }
    }
    Ok(())
}

/// Finds the best fleet of one type, and then the best mix: each from the starts that look best,
/// by changes for as long as one wins.
pub(super) fn improve_mixes(selection: &mut Selection, mixes: &Mixes) -> Result<()> {
    let race = |selection: &mut Selection, offered: Vec<Mix>| {
        selection.race(offered.into_iter().filter_map(|mix| mixes.fleet(mix)).collect())
    };
    let singles = mixes.starts(mixes.single_lines());
    for (starts, may_mix) in [(singles, false), (mixes.starts(mixes.mixed_lines()), true)] {
        race(selection, starts.into_iter().take(CHALLENGERS).collect())?;
        for _ in 0..MOST_STEPS {
            let best = selection.best().fleet().mix().expect("it is from the list").clone();
            let is_open = |mix: &Mix| {
                (may_mix || mix.counts().len() == 1)
                    && !selection.has_raced_mix(mix)
                    && selection.may_be_beaten_by(mix_floor(selection.problem(), mix))
            };
            // The guess does not see how well jobs pack, so every change of a count gets its turn.
            let recounted = mixes.recounted(&best).into_iter().filter(is_open);
            let exchanged = mixes.exchanged(&best).into_iter().filter(is_open);
            let neighbours =
                recounted.take(CHALLENGERS).chain(exchanged.take(CHALLENGERS / 2)).collect();
            race(selection, neighbours)?;
            if selection.best().fleet().mix() == Some(&best) || (may_mix && !selection.has_budget())
            {
                break;
            }
        }
    }
    Ok(())
}
