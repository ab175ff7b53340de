//! Puts the islands' reports back in order, and applies the stop rules that look at results.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::Ending;
use crate::island::World;

/// One island after one generation. Fitness is in the game's own units, and NaN on an empty island.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub best: f64,
    pub mean: f64,
    pub worst: f64,
    /// The mean distance between two members.
    pub diversity: f64,
    pub closest: f64,
    pub farthest: f64,
}

/// A generation that every island has finished.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Generation {
    pub number: u64,
    /// By each island, so far.
    pub evaluations: u64,
    pub islands: Vec<Row>,
}

/// How the search stood after a generation.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Mark {
    generation: u64,
    /// The best merit so far in each brief.
    best: Vec<f64>,
    improved: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ledger {
    /// How many generations every island has finished.
    pub(crate) settled: u64,
    /// The reports for later generations, by island.
    pending: VecDeque<Vec<Option<Row>>>,
    /// The last two, since a search ends one generation after a rule fires, and a raised limit must
    /// be judged on both.
    marks: VecDeque<Mark>,
    /// Set by the clock or by a rule that looks at results.
    pub(crate) ending: Option<Ending>,
}

impl Ledger {
    /// Returns the generation if this was its last report.
    pub(crate) fn record(
        &mut self,
        world: &World,
        island: usize,
        generation: u64,
        row: Row,
    ) -> Option<Generation> {
        let ahead = (generation - self.settled) as usize;
        if self.pending.len() <= ahead {
            self.pending.resize(ahead + 1, vec![None; world.plan.islands.count]);
        }
        self.pending[ahead][island] = Some(row);
        let islands = self.pending[0].iter().copied().collect::<Option<Vec<Row>>>()?;
        self.pending.pop_front();
        self.settled += 1;
        self.mark(world, generation, &islands);
        self.judge(world);
        let evaluations = world.plan.island_evaluations(generation);
        Some(Generation { number: generation, evaluations, islands })
    }

    fn mark(&mut self, world: &World, generation: u64, rows: &[Row]) {
        let spec = world.game.spec();
        let first = || Mark { generation, best: vec![f64::MIN; spec.briefs.len()], improved: 0 };
        let mut mark = Mark { generation, ..self.marks.back().cloned().unwrap_or_else(first) };
        for (island, row) in rows.iter().enumerate() {
            let (best, merit) =
                (&mut mark.best[island % spec.briefs.len()], spec.goal.orient(row.best));
            if merit > *best {
                (*best, mark.improved) = (merit, generation);
            }
        }
        if self.marks.len() == 2 {
            self.marks.pop_front();
        }
        self.marks.push_back(mark);
    }

    /// Sets the ending if a rule has fired. A target score must be reached in every brief.
    pub(crate) fn judge(&mut self, world: &World) {
        let (stop, goal) = (&world.plan.stop, world.game.spec().goal);
        let fired = |mark: &Mark| {
            let reached = |score| mark.best.iter().all(|&best| best >= goal.orient(score));
            let stalled = |patience| mark.generation - mark.improved >= patience;
            let rule = match (stop.score.is_some_and(reached), stop.stagnation.is_some_and(stalled))
            {
                (true, _) => "score",
                (_, true) => "stagnation",
                _ => return None,
            };
            Some(Ending::new(mark.generation + stop.lead(world.plan.islands.count), rule))
        };
        self.ending = self.ending.take().or_else(|| self.marks.iter().find_map(fired));
    }

    /// The best merit in any settled generation.
    pub(crate) fn best(&self) -> Option<f64> {
        self.marks.back()?.best.iter().copied().filter(|&best| best > f64::MIN).reduce(f64::max)
    }
}
