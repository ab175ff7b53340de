//! The birds game, as Isleforge sees it.

mod genome;
mod playing;
mod proof;
mod rating;
mod settings;

use isleforge_common::config::Key;
use isleforge_common::draw::{Point, Scene};
use isleforge_common::play::{Move, Playback};
use isleforge_common::{
    Attachment, Axis, Brief, Game, Goal, InputError, Island, Measures, Peers, Proof, Rng, Score,
    Setup, Spec, Text, Verdict,
};
use serde_json::Value;

use crate::design::columns::{self, Columns, Kit};
use crate::design::parameters::{self, Group};
use crate::design::structures::{self, Structures};
use crate::design::{self, Composite, Pool, Yard, pool_file};
use crate::level::Level;
use crate::physics::Box2d;
use genome::{Design, Genome};
pub use settings::Settings;
use settings::{Difficulty, Encoding};

/// Two levels are alike once this share of the smaller one's blocks is in the other.
const ALIKE: f64 = 0.4;
/// The game lists a folder's levels after three of its own.
const FIRST_NUMBER: usize = 4;

/// Physics puzzles for Science Birds.
pub struct Birds {
    settings: Settings,
    /// One for each brief, and never empty.
    orders: Vec<Order>,
    loaded: Vec<Composite>,
}

struct Order {
    group: Group,
    /// What the columns encoding starts from.
    starters: Vec<Composite>,
}

impl Birds {
    fn order(&self, brief: usize) -> &Order {
        &self.orders[brief.min(self.orders.len() - 1)]
    }

    fn yard<'a>(&'a self, island: &'a Island<Pool>) -> Yard<'a> {
        let (group, tiers) = (&self.order(island.brief).group, self.settings.difficulty.tiers());
        Yard { group, tiers, loaded: &self.loaded, pool: &island.pool }
    }

    fn kit<'a>(&'a self, island: &'a Island<Pool>) -> Kit<'a> {
        let starters = &self.order(island.brief).starters;
        Kit { yard: self.yard(island), starters, silhouette: self.settings.mask }
    }
}

impl Game for Birds {
    const NAME: &'static str = "birds";
    const EXTENSION: &'static str = "xml";
    const KEYS: &'static [Key] = settings::KEYS;

    type Settings = Settings;
    type Genome = Genome;
    type Pool = Pool;

    fn new(settings: Settings, setup: &mut Setup) -> Result<Self, InputError> {
        let pigs = parameters::pigs_between(settings.pigs[0], settings.pigs[1])
            .map_err(|cause| InputError::key("birds.pigs", cause))?;
        let groups = match &settings.parameters {
            Some(path) => Group::read_all(&setup.read("birds.parameters", path)?)?,
            None => vec![Group::unrestricted(pigs)],
        };
        let loaded = match &settings.composites {
            Some(path) => pool_file::read(&setup.read("birds.composites", path)?)?,
            None => Vec::new(),
        };
        let mut rng = Rng::new(setup.seed(), "birds starters");
        let order =
            |group: Group| Order { starters: columns::starters(&group.stock, &mut rng), group };
        Ok(Self { settings, orders: groups.into_iter().map(order).collect(), loaded })
    }

    fn spec(&self) -> Spec {
        let encoding = self.settings.encoding;
        let mut spec = Spec::new(Goal::Maximise, rating::names(encoding));
        spec.axes = match encoding {
            Encoding::Structures => vec![
                Axis::new("blocks", 45.0, 125.0, 4),
                Axis::new("height", 3.5, 9.5, 4),
                Axis::new("difficulty", 0.0, 1.0, 3),
            ],
            Encoding::Columns => {
                vec![Axis::new("blocks", 10.0, 130.0, 6), Axis::new("height", 1.5, 9.5, 4)]
            }
        };
        // Columns are bred for stability alone, so a mix takes whichever tiers they turn out to be.
        let any = encoding == Encoding::Columns && self.settings.difficulty == Difficulty::Mixed;
        let brief = |(number, order): (usize, &Order)| Brief {
            name: order.group.levels.map_or_else(String::new, |_| format!("group {number}")),
            count: order.group.levels,
            tiers: if any { Vec::new() } else { self.settings.difficulty.tiers().into() },
        };
        spec.briefs = (1..).zip(&self.orders).map(brief).collect();
        spec.deadline = self.orders.iter().filter_map(|order| order.group.time_limit).min();
        spec
    }

    fn defaults(&self) -> String {
        let search = match self.settings.encoding {
            Encoding::Structures => {
                // Each island should start with a few unrelated levels for each that it must give.
                let most = self.orders.iter().filter_map(|order| order.group.levels).max();
                let size = (4 * most.unwrap_or(0) / (4 / self.orders.len()).max(1)).clamp(16, 1000);
                format!(
                    "stop.generations = 8\nislands.size = {size}\nmigration.interval = 4\n\
                     migration.count = 1\nevolution.scheme = \"map-elites\"\n\
                     evolution.crossover = 0.3\nevolution.unique = true"
                )
            }
            Encoding::Columns => "stop.generations = 100\nislands.size = 20\n\
                 evolution.crossover = 0.3\nevolution.unique = true"
                .into(),
        };
        // In a mix, a level that misses its tier can fill in for another, so few proofs are wasted.
        let attempts = if self.settings.difficulty == Difficulty::Mixed { 3 } else { 8 };
        format!("{search}\nexport.solutions = false\nexport.attempts = {attempts}")
    }

    fn random(&self, island: &Island<Pool>, rng: &mut Rng) -> Genome {
        let design = match self.settings.encoding {
            Encoding::Structures => Design::Structures(Structures::random(&self.yard(island), rng)),
            Encoding::Columns => Design::Columns(Columns::random(&self.kit(island), rng)),
        };
        Genome { brief: island.brief, design }
    }

    fn crossover(
        &self,
        first: &mut Genome,
        second: &mut Genome,
        island: &Island<Pool>,
        rng: &mut Rng,
    ) {
        match (&mut first.design, &mut second.design) {
            (Design::Structures(a), Design::Structures(b)) => a.cross(b, &self.yard(island), rng),
            (Design::Columns(a), Design::Columns(b)) => a.cross(b, &self.kit(island), rng),
            _ => {}
        }
    }

    fn mutate(&self, genome: &mut Genome, island: &Island<Pool>, rng: &mut Rng) {
        match &mut genome.design {
            Design::Structures(design) => design.mutate(&self.yard(island), rng),
            Design::Columns(design) => design.mutate(&self.kit(island), rng),
        }
    }

    /// The Hamming distance of columns; for structures, the share of blocks not in common.
    fn distance(&self, first: &Genome, second: &Genome) -> f64 {
        match (&first.design, &second.design) {
            (Design::Columns(a), Design::Columns(b)) => a.hamming(b) as f64,
            _ if first == second => 0.0,
            _ => 1.0 - design::shared(&self.scenery(first).parts(), &self.scenery(second).parts()),
        }
    }

    fn alike(&self, first: &Genome, second: &Genome) -> bool {
        let moved = match (&first.design, &second.design) {
            (Design::Structures(a), Design::Structures(b)) => a.shared_buildings(b),
            _ => 0.0,
        };
        let in_place = design::shared(&self.scenery(first).parts(), &self.scenery(second).parts());
        first == second || in_place.max(moved) > ALIKE
    }

    fn measure(&self, genome: &Genome) -> Result<Measures, String> {
        Ok(match &genome.design {
            Design::Structures(design) => self.measure_structures(genome, design),
            Design::Columns(design) => self.measure_columns(genome, design),
        })
    }

    fn score(&self, genome: &Genome, measures: &Measures, peers: &Peers<Genome>) -> Score {
        match &genome.design {
            Design::Structures(_) => self.score_structures(genome, measures),
            Design::Columns(design) => self.score_columns(genome, design, measures, peers),
        }
    }

    fn harvest(&self, island: &mut Island<Pool>, genome: &Genome, measures: &Measures) {
        if self.settings.harvest && measures.detail.contains(&1) {
            let parts = self.scenery(genome).parts().into_iter().zip(&measures.detail);
            let stood: Vec<_> = parts.filter(|(_, stood)| **stood == 1).map(|it| it.0).collect();
            let largest = match genome.design {
                Design::Structures(_) => structures::LARGEST,
                Design::Columns(_) => columns::LARGEST,
            };
            island.pool.harvest(&stood, largest);
        }
    }

    fn save_pools(&self, pools: &[Pool]) -> Vec<Attachment> {
        let composites = pools.iter().flat_map(Pool::composites).chain(&self.loaded);
        let bytes = pool_file::write(composites).into_bytes();
        self.settings
            .harvest
            .then(|| Attachment { name: pool_file::NAME.into(), bytes })
            .into_iter()
            .collect()
    }

    fn draft(&self, genome: &Genome) -> String {
        self.level(genome, &self.scenery(genome)).write()
    }

    fn prove(&self, genome: &Genome, _: &Measures) -> Option<Proof> {
        self.proof(genome)
    }

    fn file_stem(&self, index: usize) -> String {
        format!("level-{:02}", index + FIRST_NUMBER)
    }

    /// One measure never reaches Box2D, which proofs depend on as well.
    fn fingerprint(&self) -> Vec<u8> {
        let probe = self.random(&Island::default(), &mut Rng::new(0, "fingerprint"));
        format!("{:?} {}", self.measure(&probe), Box2d::fingerprint()).into_bytes()
    }

    fn recognises(level: &Text) -> bool {
        Level::recognises(level)
    }

    fn check(&self, level: &Text, solve: bool) -> Result<Verdict, InputError> {
        playing::check(level, self.settings.rules, solve)
    }

    fn draw(&self, level: &Text, solution: Option<&Value>) -> Result<Option<Scene>, InputError> {
        let shots =
            solution.map(|it| playing::shots_of(level, it)).transpose()?.unwrap_or_default();
        playing::picture(level, self.settings.rules, &shots).map(Some)
    }

    fn replay(&self, level: &Text, solution: &Value) -> Result<Option<Playback>, InputError> {
        playing::play(level, self.settings.rules, &playing::shots_of(level, solution)?, 0).map(Some)
    }

    fn play(
        &self,
        level: &Text,
        moves: &[Move],
        skip: usize,
    ) -> Result<Option<Playback>, InputError> {
        let shots: Vec<_> = moves.iter().filter_map(playing::shot_of).collect();
        playing::play(level, self.settings.rules, &shots, skip).map(Some)
    }

    fn aim(&self, level: &Text, _: &[Move], next: &Move) -> Result<Vec<Point>, InputError> {
        playing::aim(level, next)
    }
}
