use isleforge_common::config::Key;

/// Help for every key of a [`Plan`](crate::Plan), table by table.
pub const KEYS: &[(&str, &[Key])] = &[
    ("stop", STOP),
    ("islands", ISLANDS),
    ("migration", MIGRATION),
    ("evolution", EVOLUTION),
    ("stagnation", STAGNATION),
    ("export", EXPORT),
];

const STOP: &[Key] = &[
    Key::optional("generations", "Generations to breed after the random first one.", "100"),
    Key::optional("evaluations", "Stop at the last whole generation within this many.", "100000"),
    Key::optional("time", "Stop breeding after this long, counted across restarts.", "\"8h\""),
    Key::optional("score", "Stop once this fitness is reached.", "100.0"),
    Key::optional("stagnation", "Stop after this many generations with no new best.", "50"),
];

const ISLANDS: &[Key] = &[
    Key::new("count", "Separate populations. Raised to one for each brief of the game."),
    Key::new("size", "Individuals on each island."),
    Key::new("topology", "Who sends migrants to whom: ring, torus, full, star or none."),
];

const MIGRATION: &[Key] = &[
    Key::new("interval", "Generations between migrations."),
    Key::new("count", "Copies sent to each neighbour."),
    Key::new("emigrants", "Who leaves: best or random."),
    Key::new("replace", "Who makes room: worst or random."),
];

const EVOLUTION: &[Key] = &[
    Key::new("scheme", "generational, steady-state, tiers, map-elites, nsga2 or random."),
    Key::new("selection", "How parents are chosen: tournament, roulette, universal or shuffle."),
    Key::new("tournament", "Entrants in each tournament."),
    Key::new("elites", "Survivors of each generation, in the generational scheme."),
    Key::optional("batch", "Children a generation in the other schemes; else islands.size.", "16"),
    Key::new("crossover", "The chance that two parents are crossed."),
    Key::new("mutation", "The chance that a child is mutated."),
    Key::new("unique", "Mutate a child again if its island already holds it."),
];

const STAGNATION: &[Key] = &[
    Key::new("after", "Raise mutation after this many generations without progress; 0 for never."),
    Key::new("change", "The share by which an island's best must improve to count as progress."),
    Key::new("mutation", "The raised chance of mutation."),
];

const EXPORT: &[Key] = &[
    Key::new("count", "Levels to export, unless an input file orders its own numbers."),
    Key::new("attempts", "Finalists that may be tried for each level wanted."),
    Key::new("solutions", "Draw the solution in each level's picture."),
    Key::new("generations", "Also write every generation's unproven drafts to generations/."),
];
