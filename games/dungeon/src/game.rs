//! The game as Isleforge sees it.

use isleforge_common::config::Key;
use isleforge_common::draw::Scene;
use isleforge_common::play::{Move, Playback};
use isleforge_common::{
    Attachment, Axis, Game, Goal, InputError, Island, Measures, Peers, Proof, Rng, Score, Setup,
    Spec, Text, Tier, Verdict,
};
use serde_json::Value;

use crate::check::{self, Solution};
use crate::deal::{Deal, Routes};
use crate::gates::Gates;
use crate::genome::Genome;
use crate::layout::Layout;
use crate::level::{Item, Level};
use crate::scoring::{Scorer, TERMS};
use crate::settings::{self, Settings};
use crate::site::Site;
use crate::{draw, export};

/// After the three terms come the doors that the route passes, and the hero's lowest health.
const MEASURES: [&str; 5] = [TERMS[0], TERMS[1], TERMS[2], "doors", "lowest_health"];

/// Places items, keys and guards in a given map.
pub struct Dungeon {
    site: Site,
    gates: Gates,
    routes: Routes,
    scorer: Scorer,
}

impl Dungeon {
    fn deal(&self, genome: &Genome) -> Result<Deal, String> {
        if !genome.fits(&self.site) {
            return Err("the genome was bred for another map or other items".into());
        }
        Deal::new(&self.site, &self.gates, &self.routes, genome)
            .ok_or_else(|| "the deal left no route".into())
    }

    /// By the share of health that the hero is brought down to.
    fn tier(&self, lowest_health: f64) -> Tier {
        match 3.0 * lowest_health / f64::from(self.site.settings.health) {
            ..=1.0 => Tier::Hard,
            ..=2.0 => Tier::Medium,
            _ => Tier::Easy,
        }
    }

    /// Reads a level, whose entrance and exit need not be this run's.
    fn open(&self, text: &Text) -> Result<(Level, Layout), InputError> {
        let level = Level::read(text, &self.site)?;
        let layout = Layout::between(&self.site.map, level.start, level.exit);
        Ok((level, layout.ok_or_else(|| text.error("no way leads from the entrance to the exit"))?))
    }
}

impl Game for Dungeon {
    const NAME: &'static str = "dungeon";
    const EXTENSION: &'static str = "json";
    const KEYS: &'static [Key] = settings::KEYS;

    type Settings = Settings;
    type Genome = Genome;
    type Pool = ();

    fn new(settings: Settings, setup: &mut Setup) -> Result<Self, InputError> {
        let site = Site::new(settings, setup)?;
        let gates = Gates::new(&site.map, &site.layout);
        let (wanted, doors) = (site.settings.locks, gates.doors.len());
        if wanted > doors {
            let cause = "the main path has no more doors";
            setup
                .warn(format!("dungeon.locks: only {doors} of {wanted} locks are placed: {cause}"));
        }
        let scorer = Scorer::new(&site.map, &site.layout, &site.settings, &site.counts());
        Ok(Self { site, gates, routes: Routes::default(), scorer })
    }

    fn spec(&self) -> Spec {
        let mut spec = Spec::new(Goal::Maximise, &MEASURES);
        let doors = self.site.layout.hops.len() as f64;
        // Every cell is within one mutation of a good level, so none keeps a poor one for long.
        spec.axes = vec![
            Axis::new("doors", doors, doors + 18.0, 3),
            Axis::new("lowest_health", 0.0, f64::from(self.site.settings.health) * 1.0001, 3),
            Axis::new("arrangement", 0.0, 1.0, 12),
        ];
        spec
    }

    fn defaults(&self) -> String {
        // An evaluation's cost follows the items and rooms. Large jobs get fewer generations, down
        // to the least that still arranges them.
        let size = self.site.kinds.len() + self.site.map.rooms.len() / 2;
        let generations = (300_000 / size.max(1)).clamp(250, 600);
        let search = if self.site.settings.pareto {
            "islands.count = 4\nislands.size = 32\nevolution.scheme = \"nsga2\""
        } else {
            "islands.count = 12\nislands.size = 8\nevolution.scheme = \"steady-state\"\n\
             evolution.batch = 16\nevolution.crossover = 0.3\nevolution.tournament = 3\n\
             migration.interval = 200\nmigration.count = 1"
        };
        format!("stop.generations = {generations}\n{search}\n")
    }

    fn random(&self, _: &Island<()>, rng: &mut Rng) -> Genome {
        Genome::random(&self.site, rng)
    }

    fn crossover(&self, first: &mut Genome, second: &mut Genome, _: &Island<()>, rng: &mut Rng) {
        first.cross(second, &self.site, rng);
    }

    fn mutate(&self, genome: &mut Genome, _: &Island<()>, rng: &mut Rng) {
        genome.mutate(&self.site, rng);
    }

    fn distance(&self, first: &Genome, second: &Genome) -> f64 {
        first.distance(second)
    }

    /// Levels differ if a few items lie in other rooms. Where rooms or items are too few to allow
    /// that, any difference will do.
    fn alike(&self, first: &Genome, second: &Genome) -> bool {
        let (items, rooms) = (self.site.kinds.len(), self.site.layout.rooms().len());
        match (items / 7).min(rooms / 12) {
            0 => first == second || self.draft(first) == self.draft(second),
            least => first.rehoused(second, &self.site) < least,
        }
    }

    fn measure(&self, genome: &Genome) -> Result<Measures, String> {
        let deal = self.deal(genome)?;
        let [a, b, c] = self.scorer.terms(&self.site.map, &genome.items);
        Ok(vec![a, b, c, deal.doors as f64, deal.lowest_health.into()].into())
    }

    fn score(&self, genome: &Genome, measures: &Measures, _: &Peers<Genome>) -> Score {
        let [a, b, c, doors, lowest_health] = measures.values[..] else {
            return Score::new(f64::NAN);
        };
        let mut score = Score::new(a + b + c);
        score.objectives = vec![a, b, c];
        score.niche = vec![doors, lowest_health, genome.arrangement(&self.site)];
        score.tier = Some(self.tier(lowest_health));
        score
    }

    fn draft(&self, genome: &Genome) -> String {
        let mut level = Level::empty(&self.site);
        let items = self.site.kinds.iter().zip(&genome.items);
        level.items = items.map(|(&kind, &tile)| Item { kind, tile }).collect();
        level.items.sort_by_key(|item| (item.kind, item.tile));
        if let Ok(deal) = self.deal(genome) {
            (level.locks, level.guards) = (deal.locks, deal.guards);
        }
        level.write(&self.site.map)
    }

    fn prove(&self, genome: &Genome, _: &Measures) -> Option<Proof> {
        let (map, text) = (&self.site.map, genome.fits(&self.site).then(|| self.draft(genome))?);
        let level = Level::read(&Text::new("the placement", &text), &self.site).ok()?;
        let solution = Solution::find(map, &self.site.layout, &level).ok()?;
        let measures = [
            ("steps", solution.route.len() - 1),
            ("locks", level.locks.len()),
            ("guards", level.guards.len()),
        ];
        Some(Proof {
            level: text,
            solution: solution.to_json(map),
            tier: Some(self.tier(solution.lowest_health.into())),
            measures: measures.map(|(name, count)| (name.to_string(), count as f64)).into(),
        })
    }

    fn attachments(&self, stem: &str, proof: &Proof) -> Result<Vec<Attachment>, InputError> {
        let level = Level::read(&Text::new(stem, &proof.level), &self.site)?;
        export::files(stem, &self.site, &level)
    }

    fn recognises(level: &Text) -> bool {
        let text = level.as_str().trim_start();
        text.starts_with('{') && text.contains("\"items\"")
    }

    fn check(&self, level: &Text, solve: bool) -> Result<Verdict, InputError> {
        Ok(check::verdict(&self.site, &Level::read(level, &self.site)?, solve))
    }

    fn draw(&self, text: &Text, solution: Option<&Value>) -> Result<Option<Scene>, InputError> {
        let (level, layout) = self.open(text)?;
        let solution = solution.filter(|solution| !solution.is_null());
        let route = solution.map(|solution| Solution::read_route(solution, &self.site.map, text));
        Ok(Some(draw::overview(&self.site, &layout, &level, route.transpose()?.as_deref())))
    }

    fn replay(&self, text: &Text, solution: &Value) -> Result<Option<Playback>, InputError> {
        let (level, layout) = self.open(text)?;
        let route = Solution::read_route(solution, &self.site.map, text)?;
        Ok(Some(draw::Film::new(&self.site, &layout, &level).replay(&route)))
    }

    fn play(
        &self,
        text: &Text,
        moves: &[Move],
        skip: usize,
    ) -> Result<Option<Playback>, InputError> {
        let (level, layout) = self.open(text)?;
        Ok(Some(draw::Film::new(&self.site, &layout, &level).play(moves, skip)))
    }
}
