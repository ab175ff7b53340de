//! Seeded randomness that is the same on every machine.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A ChaCha8 stream. Every sampled value is pinned by a golden test.
///
/// ```
/// # use isleforge_common::Rng;
/// let roll = |seed| Rng::new(seed, "dice").int(1, 6);
/// assert_eq!(roll(7), roll(7));
/// ```
#[derive(Clone, Debug)]
pub struct Rng(ChaCha8Rng);

impl Rng {
    /// The stream for one purpose. Different purposes give unrelated streams.
    pub fn new(seed: u64, purpose: &str) -> Self {
        Self::keyed(&[seed], purpose)
    }

    /// The stream for one purpose at one place, such as `[seed, island, generation]`.
    pub fn keyed(key: &[u64], purpose: &str) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.update(&(key.len() as u64).to_le_bytes());
        for part in key {
            hasher.update(&part.to_le_bytes());
        }
        hasher.update(purpose.as_bytes());
        Self(ChaCha8Rng::from_seed(hasher.finalize().into()))
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.random()
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// Uniform in `[low, high)`.
    #[inline]
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Uniform in `0..count`; 0 when `count` is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        if count == 0 { 0 } else { self.0.random_range(0..count) }
    }

    /// Uniform in `low..=high`; `low` when the range is empty.
    #[inline]
    pub fn int(&mut self, low: i32, high: i32) -> i32 {
        if high <= low { low } else { self.0.random_range(low..=high) }
    }

    /// Normally distributed, through `libm` so that no platform's maths library is involved.
    pub fn normal(&mut self, mean: f64, spread: f64) -> f64 {
        let radius = (-2.0 * libm::log(1.0 - self.unit())).sqrt();
        mean + spread * radius * libm::cos(std::f64::consts::TAU * self.unit())
    }

    /// One of `items`, which must not be empty.
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    /// An index drawn in proportion to its weight; uniform when no weight is positive.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let Some(last) = weights.iter().rposition(|&weight| weight > 0.0) else {
            return self.below(weights.len());
        };
        let mut left = self.unit() * weights.iter().map(|weight| weight.max(0.0)).sum::<f64>();
        let reached = weights.iter().position(|weight| {
            left -= weight.max(0.0);
            left < 0.0
        });
        reached.unwrap_or(last)
    }

    /// Puts `items` in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }
}
