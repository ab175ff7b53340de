//! Playing a level in order to say something about it.

use isleforge_common::{Tier, Verdict};
use serde_json::{Value, json};

use super::Platformer;
use crate::buttons::Buttons;
use crate::level::{Level, Metrics};
use crate::sim::{Course, Status, World};
use crate::timing::Risk;
use crate::{solver, trace};

/// The difficulties at which medium and hard begin.
const BANDS: [f64; 2] = [1.25, 2.5];

/// A level that has been finished.
pub struct Played {
    pub buttons: Vec<Buttons>,
    /// The deaths to expect in 100 columns.
    pub difficulty: f64,
    survival: f64,
}

impl Played {
    /// The buttons count only if they win when played from the start, coins and all.
    fn verify(course: &Course, buttons: Vec<Buttons>) -> Option<Self> {
        (World::start(course).play(buttons.iter().copied()) == Status::Win).then(|| {
            let Risk { deaths, survival } = Risk::of(course, &buttons);
            Self { buttons, difficulty: 100.0 * deaths / f64::from(course.columns), survival }
        })
    }

    pub fn measures(&self) -> [(&'static str, f64); 3] {
        let steps = self.buttons.len() as f64;
        [("difficulty", self.difficulty), ("survival", self.survival), ("steps", steps)]
    }
}

impl Platformer {
    /// Plays a level that is being bred. One that needs a long search is not worth keeping.
    pub(super) fn rehearse(&self, level: &Level) -> Option<Played> {
        let course = self.course(level);
        let budget = self.settings.budget.min(solver::quick_budget(&course));
        Played::verify(&course, solver::solve(&course, budget).buttons?)
    }

    /// How far a measured difficulty lies outside the band of a tier.
    pub(super) fn off_band(&self, tier: Tier, difficulty: f64) -> f64 {
        let edges = [0.0, BANDS[0], BANDS[1], f64::INFINITY];
        let nearest = difficulty.clamp(edges[tier as usize], edges[tier as usize + 1]);
        if self.settings.graded { (difficulty - nearest).abs() } else { 0.0 }
    }

    pub(super) fn judge(&self, level: &Level, solve: bool) -> Verdict {
        let (columns, rows, metrics) = (level.columns(), level.rows(), Metrics::of(level));
        let mut fields = json!({ "columns": columns, "rows": rows });
        for (name, value) in Metrics::NAMES.into_iter().zip(metrics.values()) {
            fields[name] = value.into();
        }
        let Metrics { leniency, linearity, .. } = metrics;
        let facts = format!("{columns} x {rows}, leniency {leniency:.1}, linearity {linearity:.2}");
        if !solve {
            return Verdict { passed: true, summary: facts, fields };
        }
        let course = self.course(level);
        let attempt = solver::solve(&course, self.settings.budget);
        fields["searched"] = attempt.steps.into();
        let Some(played) = attempt.buttons.and_then(|run| Played::verify(&course, run)) else {
            fields["solution"] = Value::Null;
            let summary =
                format!("solution not found in {} simulated steps; {facts}", attempt.steps);
            return Verdict { passed: false, summary, fields };
        };
        let (steps, difficulty) = (played.buttons.len(), played.difficulty);
        fields["solution"] = Buttons::to_solution(&played.buttons);
        fields["steps"] = steps.into();
        fields["difficulty"] = difficulty.into();
        fields["survival"] = played.survival.into();
        let summary = format!("solved in {steps} steps, difficulty {difficulty:.2}; {facts}");
        Verdict { passed: true, summary, fields }
    }
}

/// A trace passes whatever the end of the game, which is just one of the things that it records.
pub fn trace(course: &Course, run: &[Buttons]) -> (Verdict, String) {
    let (csv, world, steps) = trace::record(course, run);
    let (status, coins) = (world.status.to_string(), world.coins);
    let summary = format!("{status} after {steps} of {} steps", run.len());
    let fields = json!({ "status": status, "steps": steps, "coins": coins });
    (Verdict { passed: true, summary, fields }, csv)
}
