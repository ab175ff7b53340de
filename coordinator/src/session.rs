//! The loop that gives a scheduler its messages, its clock and its checkpoints.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use isleforge_evolution::Search;
use isleforge_proto::{Assignment, StatusReply};
use tracing::warn;

use crate::store::Writer;
use crate::{Error, Fleet, Recipe, Scheduler};

const TICK: Duration = Duration::from_millis(100);
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);
/// The pace is measured over this many ticks.
const PACE_TICKS: usize = 50;

pub(crate) struct Ended {
    pub(crate) search: Search,
    pub(crate) elapsed: Duration,
    /// False after an interrupt.
    pub(crate) finished: bool,
}

/// Returns with the last checkpoint handed to `writer`. `earlier` is the time spent before.
pub(crate) fn conduct(
    fleet: &mut Fleet,
    recipe: &Recipe,
    search: Search,
    earlier: Duration,
    writer: &mut Writer,
) -> Result<Ended, Error> {
    let number = fleet.assign(assignment(recipe), recipe.game().fingerprint());
    let mut scheduler = Scheduler::new(search, fleet.term, number << 40);
    let start = Instant::now();
    let mut pace = Pace::default();
    let (mut now, mut woke) = (Duration::ZERO, start);
    let (mut next_tick, mut next_checkpoint) = (start, start + CHECKPOINT_INTERVAL);
    let mut expired = false;
    loop {
        if woke >= next_tick {
            next_tick = woke + TICK;
            let elapsed = earlier + start.elapsed();
            scheduler.handle_tick(now);
            expired = apply_time_limits(recipe, scheduler.search_mut(), elapsed);
            fleet.door().board().post(status(fleet, recipe, &scheduler, elapsed, &mut pace));
            if writer.is_ready()? && woke >= next_checkpoint {
                next_checkpoint = woke + CHECKPOINT_INTERVAL;
                writer.save(scheduler.search_mut(), elapsed)?;
            }
        }
        scheduler.poll(now).into_iter().for_each(|action| fleet.perform(action));
        if expired || scheduler.search().is_finished() || fleet.door().is_interrupted() {
            break;
        }
        let patience = if scheduler.is_restless() { Duration::ZERO } else { TICK };
        let event = fleet.events.recv_timeout(patience);
        // If this process was itself stopped or busy, that is not the workers' silence.
        now += std::mem::replace(&mut woke, Instant::now()).elapsed().min(fleet.term / 4);
        if let Ok(event) = event {
            fleet.handle(now, event, &mut scheduler);
        }
    }
    let elapsed = earlier + start.elapsed();
    fleet.door().board().post(status(fleet, recipe, &scheduler, elapsed, &mut pace));
    let mut search = scheduler.into_search();
    writer.save(&mut search, elapsed)?;
    let finished = expired || search.is_finished();
    if !search.is_finished() && expired {
        warn!("the time limit has come before every level was proven");
        search.conclude();
    }
    Ok(Ended { search, elapsed, finished })
}

fn assignment(recipe: &Recipe) -> Assignment {
    Assignment {
        game: recipe.game().name().to_string(),
        seed: recipe.seed,
        settings: recipe.loaded.settings.to_string(),
        inputs: recipe.loaded.inputs.clone().into_iter().collect(),
        ..Assignment::default()
    }
}

/// When breeding must stop: at `stop.time`, or early enough to prove within the game's deadline.
fn breeding_time(recipe: &Recipe) -> Option<Duration> {
    let share = recipe.game().spec().deadline.map(|deadline| deadline * 2 / 5);
    recipe.plan.stop.time.map(|span| span.0).into_iter().chain(share).min()
}

/// True once there is only just time left to write what has been proven.
fn apply_time_limits(recipe: &Recipe, search: &mut Search, elapsed: Duration) -> bool {
    if breeding_time(recipe).is_some_and(|limit| elapsed >= limit) {
        search.out_of_time();
    }
    recipe.game().spec().deadline.is_some_and(|deadline| elapsed >= deadline * 9 / 10)
}

/// Recent counts of evaluations, with their times.
#[derive(Default)]
struct Pace(VecDeque<(Duration, u64)>);

impl Pace {
    fn per_second(&mut self, elapsed: Duration, evaluations: u64) -> f64 {
        self.0.push_back((elapsed, evaluations));
        if self.0.len() > PACE_TICKS {
            self.0.pop_front();
        }
        let (then, before) = self.0[0];
        (evaluations - before) as f64 / (elapsed - then).as_secs_f64().max(1e-9)
    }
}

fn status(
    fleet: &Fleet,
    recipe: &Recipe,
    scheduler: &Scheduler,
    elapsed: Duration,
    pace: &mut Pace,
) -> StatusReply {
    let (search, counters) = (scheduler.search(), scheduler.counters());
    let (evaluations, proving) = (search.evaluations(), search.is_proving());
    let rate = pace.per_second(elapsed, evaluations);
    let last_generation = search.ending().map(|ending| ending.generation);
    let by_count = last_generation.filter(|_| rate > 0.0).map(|last| {
        let total = recipe.plan.island_evaluations(last) as f64 * recipe.plan.islands.count as f64;
        (total - evaluations as f64).max(0.0) / rate
    });
    let by_time = breeding_time(recipe).map(|limit| limit.saturating_sub(elapsed).as_secs_f64());
    StatusReply {
        game: recipe.game().name().to_string(),
        seed: recipe.seed,
        phase: if proving { "proving" } else { "breeding" }.into(),
        generation: search.generation(),
        last_generation,
        evaluations,
        evaluations_per_second: rate,
        best: search.best(),
        seconds: elapsed.as_secs_f64(),
        seconds_left: by_count.into_iter().chain(by_time).reduce(f64::min).filter(|_| !proving),
        queued: scheduler.queued() as u64,
        leased: scheduler.leased() as u64,
        leases_lost: counters.leases_lost,
        results_rejected: counters.results_rejected,
        cache_hits: counters.cache_hits,
        quarantined: search.state().quarantine().len() as u64,
        levels_proven: search.exports().len() as u64,
        levels_wanted: search.wanted() as u64,
        workers: fleet.workers(scheduler),
    }
}
