//! Benchmark functions, for testing and timing the cluster itself.

use std::f64::consts::TAU;

use isleforge_common::config::{Key, Span};
use isleforge_common::{
    Axis, Game, Goal, InputError, Island, Measures, Peers, Proof, Rng, Score, Setup, Spec, Text,
    Verdict,
};
use serde::{Deserialize, Serialize};
use serde_json::json;

/// Each coordinate lies within this distance of 0, the usual range for both functions.
const BOUND: f64 = 5.12;

/// The `[vector]` table.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    function: Function,
    dimensions: usize,
    delay: Span,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Function {
    Sphere,
    Rastrigin,
}

impl Default for Settings {
    fn default() -> Self {
        Self { function: Function::Sphere, dimensions: 32, delay: Span::default() }
    }
}

/// Minimises a function of a list of numbers. Both functions are 0 at the origin.
pub struct Vector(Settings);

impl Vector {
    fn value(&self, point: &[f64]) -> f64 {
        let term = |&x: &f64| match self.0.function {
            Function::Sphere => x * x,
            Function::Rastrigin => x * x + 10.0 - 10.0 * libm::cos(TAU * x),
        };
        point.iter().map(term).sum()
    }
}

impl Game for Vector {
    const NAME: &'static str = "vector";
    const EXTENSION: &'static str = "json";
    const KEYS: &'static [Key] = &[
        Key::new("function", "What to minimise: sphere or rastrigin."),
        Key::new("dimensions", "How many numbers a genome has, from 1 to 100000."),
        Key::new("delay", "How long each evaluation sleeps, to stand in for a simulation."),
    ];

    type Settings = Settings;
    type Genome = Vec<f64>;
    type Pool = ();

    fn new(settings: Settings, _: &mut Setup) -> Result<Self, InputError> {
        InputError::unless_within("vector.dimensions", settings.dimensions, 1..=100_000)?;
        Ok(Self(settings))
    }

    fn spec(&self) -> Spec {
        let mut spec = Spec::new(Goal::Minimise, &["value"]);
        spec.axes = ["first", "last"].map(|name| Axis::new(name, -BOUND, BOUND, 5)).into();
        spec
    }

    fn defaults(&self) -> String {
        "stop.generations = 200\nislands.size = 64\nexport.count = 1".into()
    }

    fn random(&self, _: &Island<()>, rng: &mut Rng) -> Vec<f64> {
        (0..self.0.dimensions).map(|_| rng.uniform(-BOUND, BOUND)).collect()
    }

    /// Uniform crossover.
    fn crossover(
        &self,
        first: &mut Vec<f64>,
        second: &mut Vec<f64>,
        _: &Island<()>,
        rng: &mut Rng,
    ) {
        for (first, second) in first.chunks_mut(64).zip(second.chunks_mut(64)) {
            let mask = rng.bits();
            for (bit, (a, b)) in first.iter_mut().zip(second).enumerate() {
                (*a, *b) = if mask >> bit & 1 == 1 { (*b, *a) } else { (*a, *b) };
            }
        }
    }

    /// Moves one coordinate, by a step of any scale from 2 down to 0.001.
    fn mutate(&self, point: &mut Vec<f64>, _: &Island<()>, rng: &mut Rng) {
        let (index, spread) = (rng.below(point.len()), 2.0 / f64::from(1 << rng.int(0, 11)));
        if let Some(x) = point.get_mut(index) {
            *x = rng.normal(*x, spread).clamp(-BOUND, BOUND);
        }
    }

    fn distance(&self, first: &Vec<f64>, second: &Vec<f64>) -> f64 {
        first.iter().zip(second).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
    }

    fn measure(&self, point: &Vec<f64>) -> Result<Measures, String> {
        if !self.0.delay.0.is_zero() {
            std::thread::sleep(self.0.delay.0);
        }
        Ok(vec![self.value(point)].into())
    }

    fn score(&self, point: &Vec<f64>, measures: &Measures, _: &Peers<Vec<f64>>) -> Score {
        let mut score = Score::new(measures.values[0]);
        score.niche = [point.first(), point.last()].into_iter().flatten().copied().collect();
        score
    }

    fn draft(&self, point: &Vec<f64>) -> String {
        format!("{}\n", json!(point))
    }

    fn prove(&self, point: &Vec<f64>, _: &Measures) -> Option<Proof> {
        let solution = json!({ "value": self.value(point) });
        Some(Proof { level: self.draft(point), solution, tier: None, measures: [].into() })
    }

    /// Leaves out the delay, which would hold up every start.
    fn fingerprint(&self) -> Vec<u8> {
        self.value(&[0.1, -2.3, 4.5]).to_le_bytes().into()
    }

    fn check(&self, level: &Text, _solve: bool) -> Result<Verdict, InputError> {
        let point: Vec<f64> = serde_json::from_str(level.as_str()).map_err(|error| {
            level.error_at(error.line(), format!("not a list of numbers: {error}"))
        })?;
        let value = self.value(&point);
        let fields = json!({ "value": value, "solution": { "value": value } });
        Ok(Verdict { passed: true, summary: format!("value {value}"), fields })
    }
}
