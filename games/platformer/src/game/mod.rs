//! The platformer as Isleforge sees it.

mod genome;
mod judge;

use isleforge_common::config::Key;
use isleforge_common::draw::Scene;
use isleforge_common::play::{Move, Playback};
use isleforge_common::{
    Attachment, Axis, Brief, Game, Goal, InputError, Island, Measures, Peers, Proof, Rng, Score,
    Setup, Spec, Text, Tier, Verdict,
};
use serde_json::Value;

pub use genome::Genome;
use genome::{Breeder, Genes};

use crate::buttons::Buttons;
use crate::draw;
use crate::level::{Level, Metrics};
use crate::settings::{KEYS, Settings};
use crate::sim::Course;

/// Two levels are not exported together unless their genomes are at least this far apart.
const ALIKE: f64 = 0.3;
/// Where `measure` puts the challenge or the fitness, after the level's own measures.
const RATING: usize = Metrics::NAMES.len();

/// Breeds side-scrolling levels for the Mario AI Framework.
pub struct Platformer {
    settings: Settings,
    breeder: Breeder,
}

impl Platformer {
    fn course(&self, level: &Level) -> Course {
        Course::new(level, self.settings.seconds)
    }

    /// How far a challenge is from the target of its tier; 0 for a tree, which has no target.
    fn miss(&self, tier: Tier, challenge: f64) -> f64 {
        let Breeder::Segments(segments) = &self.breeder else { return 0.0 };
        (challenge - self.settings.target.unwrap_or(segments.target(tier))).abs()
    }
}

impl Game for Platformer {
    const NAME: &'static str = "platformer";
    const KEYS: &'static [Key] = KEYS;
    const EXTENSION: &'static str = "txt";

    type Settings = Settings;
    type Genome = Genome;
    type Pool = ();

    fn new(settings: Settings, setup: &mut Setup) -> Result<Self, InputError> {
        settings.validate()?;
        Ok(Self { breeder: Breeder::new(&settings, setup)?, settings })
    }

    fn spec(&self) -> Spec {
        let (goal, rating, leniency, linearity) = match self.breeder {
            Breeder::Segments(_) => (Goal::Minimise, "challenge", [-48.0, 8.0], [0.5, 2.5]),
            Breeder::Trees(_) => {
                let columns = f64::from(self.settings.columns);
                (Goal::Maximise, "appeal", [-0.25 * columns, 0.03 * columns], [0.0, 2.5])
            }
        };
        let mut spec = Spec::new(goal, &[&Metrics::NAMES[..], &[rating]].concat());
        spec.axes = vec![
            Axis::new("leniency", leniency[0], leniency[1], 14),
            Axis::new("linearity", linearity[0], linearity[1], 10),
        ];
        let brief = |&tier: &Tier| Brief { name: tier.to_string(), count: None, tiers: vec![tier] };
        spec.briefs = self.settings.tiers().iter().map(brief).collect();
        spec
    }

    fn defaults(&self) -> String {
        let tiers = self.settings.tiers().len();
        let (islands, size, batch, generations) = match self.breeder {
            Breeder::Segments(_) => (4, 24, 12, 24),
            Breeder::Trees(_) => (3, 16, 8, 24),
        };
        format!(
            "stop.generations = {generations}\n\
             islands = {{ count = {}, size = {size} }}\n\
             migration = {{ interval = 12, count = 1 }}\n\
             evolution = {{ scheme = \"steady-state\", batch = {batch}, unique = true }}\n\
             export.count = {}\n",
            islands * tiers,
            3 * tiers,
        )
    }

    fn random(&self, island: &Island<()>, rng: &mut Rng) -> Genome {
        let tiers = self.settings.tiers();
        self.breeder.random(tiers[island.brief % tiers.len()], rng)
    }

    fn crossover(&self, first: &mut Genome, second: &mut Genome, _: &Island<()>, rng: &mut Rng) {
        self.breeder.crossover(first, second, rng);
    }

    fn mutate(&self, genome: &mut Genome, _: &Island<()>, rng: &mut Rng) {
        self.breeder.mutate(genome, rng);
    }

    fn distance(&self, first: &Genome, second: &Genome) -> f64 {
        first.distance(second)
    }

    fn alike(&self, first: &Genome, second: &Genome) -> bool {
        first.distance(second) < ALIKE
    }

    /// The detail is the measured difficulty, and empty for a level that was not finished. A level
    /// that misses its target could never be exported, so it is not played.
    fn measure(&self, genome: &Genome) -> Result<Measures, String> {
        let level = self.breeder.lay_out(genome).ok_or("the genome is of another encoding")?;
        let metrics = Metrics::of(&level);
        let rating = match (&self.breeder, &genome.genes) {
            (Breeder::Segments(segments), Genes::Row(row)) => segments.challenge(row),
            (Breeder::Trees(trees), _) => trees.fitness(metrics, self.settings.wanted(genome.tier)),
            _ => 0.0,
        };
        let on_target = self.miss(genome.tier, rating) <= self.settings.tolerance;
        let played = on_target.then(|| self.rehearse(&level)).flatten();
        Ok(Measures {
            values: [&metrics.values()[..], &[rating]].concat(),
            detail: played.map_or(Vec::new(), |played| played.difficulty.to_le_bytes().into()),
        })
    }

    fn score(&self, genome: &Genome, measures: &Measures, _: &Peers<Genome>) -> Score {
        let value = |index: usize| measures.values.get(index).copied().unwrap_or(f64::NAN);
        let difficulty = measures.detail.as_slice().try_into().ok().map(f64::from_le_bytes);
        let off_band = difficulty.map(|difficulty| self.off_band(genome.tier, difficulty));
        let mut score = Score::new(match self.breeder {
            Breeder::Segments(_) => self.miss(genome.tier, value(RATING)) + off_band.unwrap_or(0.0),
            Breeder::Trees(_) => off_band.map_or(0.0, |off| value(RATING) / (1.0 + off)),
        });
        score.niche = vec![value(0), value(1)];
        score.tier = Some(genome.tier);
        score.viable = off_band == Some(0.0);
        score
    }

    fn draft(&self, genome: &Genome) -> String {
        self.breeder.lay_out(genome).map(|level| level.to_string()).unwrap_or_default()
    }

    fn prove(&self, genome: &Genome, _: &Measures) -> Option<Proof> {
        let text = self.draft(genome);
        let played = self.rehearse(&Level::read(&Text::new("level", &text)).ok()?)?;
        Some(Proof {
            level: text,
            solution: Buttons::to_solution(&played.buttons),
            tier: Some(genome.tier),
            measures: played.measures().map(|(name, value)| (name.to_string(), value)).into(),
        })
    }

    fn attachments(&self, stem: &str, proof: &Proof) -> Result<Vec<Attachment>, InputError> {
        let level = Level::read(&Text::new(stem, &proof.level))?;
        let buttons = Buttons::write(&Buttons::from_solution(&proof.solution)?) + "\n";
        let map = draw::tiled_map(&self.course(&level));
        Ok(vec![
            Attachment { name: format!("{stem}.buttons"), bytes: buttons.into() },
            Attachment { name: format!("{stem}.tmx"), bytes: map.to_tmx().into() },
            Attachment { name: map.image, bytes: draw::tile_sheet().to_png()? },
        ])
    }

    /// The usual probe might miss its target, and then would not be played at all.
    fn fingerprint(&self) -> Vec<u8> {
        let probe = self.breeder.random(Tier::Hard, &mut Rng::new(0, "fingerprint"));
        format!("{:?} {:?}", self.measure(&probe), self.prove(&probe, &Measures::default())).into()
    }

    fn recognises(level: &Text) -> bool {
        Level::resembles(level)
    }

    fn check(&self, level: &Text, solve: bool) -> Result<Verdict, InputError> {
        Ok(self.judge(&Level::read(level)?, solve))
    }

    fn draw(&self, level: &Text, solution: Option<&Value>) -> Result<Option<Scene>, InputError> {
        let run = solution.filter(|value| !value.is_null()).map(Buttons::from_solution);
        Ok(Some(draw::picture(&self.course(&Level::read(level)?), run.transpose()?.as_deref())))
    }

    fn replay(&self, level: &Text, solution: &Value) -> Result<Option<Playback>, InputError> {
        let run = Buttons::from_solution(solution)?;
        Ok(Some(draw::playback(&self.course(&Level::read(level)?), run, 0)))
    }

    fn play(
        &self,
        level: &Text,
        moves: &[Move],
        skip: usize,
    ) -> Result<Option<Playback>, InputError> {
        let run = moves.iter().map(|&step| match step {
            Move::Buttons(bits) => Buttons::from_bits(bits),
            _ => Buttons::NONE,
        });
        Ok(Some(draw::playback(&self.course(&Level::read(level)?), run, skip)))
    }

    fn trace(&self, level: &Text, inputs: &Text) -> Result<(Verdict, String), InputError> {
        Ok(judge::trace(&self.course(&Level::read(level)?), &Buttons::read(inputs)?))
    }
}
