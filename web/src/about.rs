//! What a run is, and how it stands.

use isleforge_coordinator::{Reader, Summary};
use isleforge_evolution::{Plan, Search};
use isleforge_proto::StatusReply;
use serde::Serialize;
use serde_json::{Value, json};

use crate::history::History;

/// Only a full topology of over 128 islands has more routes, and those would paint a solid disc.
const MOST_ROUTES: usize = 16_384;

/// The run's folder, as the user gave it.
pub fn name(reader: &Reader) -> String {
    let folder = reader.folder();
    let spelled_out = folder.file_name().is_none().then(|| folder.canonicalize().ok()).flatten();
    spelled_out.as_deref().unwrap_or(folder).display().to_string()
}

/// All that stays the same while the run goes on.
pub fn describe(reader: &Reader) -> Value {
    let recipe = reader.recipe();
    let (spec, plan) = (recipe.game().spec(), &recipe.plan);
    json!({
        "name": name(reader),
        "game": recipe.game().name(),
        // As text, since a browser's numbers hold only 53 bits.
        "seed": recipe.seed.to_string(),
        "goal": spec.goal,
        "measures": spec.measures,
        "axes": spec.axes,
        "briefs": Vec::from_iter(spec.briefs.iter().map(|brief| &brief.name)),
        "islands": plan.islands,
        "migration": plan.migration,
        "routes": routes(plan, spec.briefs.len()),
        "configuration": recipe.to_toml(),
    })
}

fn routes(plan: &Plan, briefs: usize) -> Option<Vec<Vec<usize>>> {
    let group = plan.islands.count.div_ceil(briefs);
    let each = plan.islands.topology.sources(group - 1, group).len();
    (each * plan.islands.count <= MOST_ROUTES).then(|| Search::routes(plan, briefs))
}

#[derive(Serialize)]
pub struct Status {
    #[serde(flatten)]
    figures: StatusReply,
    /// Present when it describes the run as it now stands.
    summary: Option<Summary>,
}

impl Status {
    /// Of a run in this process.
    pub fn live(mut figures: StatusReply, summary: Option<Summary>) -> Self {
        if figures.phase.is_empty() {
            figures.phase = "starting".into();
        }
        let ended = matches!(figures.phase.as_str(), "finished" | "stopped");
        Self { figures, summary: summary.filter(|_| ended) }
    }

    /// Of a folder. A history that has outgrown its summary was killed, or is going on elsewhere.
    pub fn stored(history: &History, summary: Option<Summary>) -> Self {
        let generation = history.last().map(|last| last.number);
        let summary = summary.filter(|summary| summary.generations >= generation);
        let figures = match &summary {
            Some(summary) => StatusReply {
                phase: if summary.finished { "finished" } else { "stopped" }.into(),
                generation: summary.generations,
                evaluations: summary.evaluations,
                best: summary.best,
                seconds: summary.seconds,
                quarantined: summary.quarantined as u64,
                levels_proven: summary.levels as u64,
                ..StatusReply::default()
            },
            None => StatusReply {
                phase: "unfinished".into(),
                generation,
                evaluations: history.evaluations(),
                best: history.best(),
                ..StatusReply::default()
            },
        };
        Self { figures, summary }
    }
}
