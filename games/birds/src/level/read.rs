//! Reads level files as the game, its generators and people write them.

use isleforge_common::xml::{self, Element};
use isleforge_common::{InputError, Text, nearest};

use super::{
    Bird, Block, Bounds, Camera, Level, Material, Pig, PigSize, Platform, Pose, Shape, TNT_OUTLINE,
};

/// The most blocks, pigs and TNT crates in one level, taken together.
pub const MAX_BODIES: usize = 1000;
pub const MAX_PLATFORMS: usize = 2000;
pub const MAX_BIRDS: usize = 50;
/// The widest level, in ground tiles.
pub const MAX_WIDTH: u32 = 50;
/// The largest x or y, of either sign.
pub const MAX_COORDINATE: f64 = 1000.0;
/// The largest scale of a platform.
pub const MAX_SCALE: f64 = 1000.0;
/// A heap of objects in one place costs the square of their number to simulate.
const MAX_OVERLAPS: usize = 5000;
const MAX_ROTATION: f64 = 1e6;

impl Level {
    /// Whether a file looks like a level, of any version of the game.
    pub fn recognises(text: &Text) -> bool {
        let lower = text.as_str().to_ascii_lowercase();
        lower.contains("<level") && lower.contains("<gameobjects")
    }

    /// Reads a level. Unclosed tags, any letter case and unknown attributes are accepted.
    pub fn read(text: &Text) -> Result<Self, InputError> {
        let elements = xml::elements(text)?;
        let tags = || elements.iter().map(|element| Tag { text, element });
        refuse_legacy(tags())?;
        let only = |name: &str| {
            let mut found = tags().filter(|tag| tag.element.is(name));
            match (found.next(), found.next()) {
                (_, Some(second)) => Err(second.error(format!("a second <{name}>"))),
                (first, None) => Ok(first),
            }
        };
        let required = |name: &str| {
            only(name)?.ok_or_else(|| text.error(format!("not a Science Birds level: no <{name}>")))
        };

        let mut level = Self { width: required("Level")?.width()?, ..Self::default() };
        let objects = required("GameObjects")?;
        if !objects.element.closed {
            return Err(objects.error("<GameObjects> is never closed: is the file cut short?"));
        }
        level.slingshot = required("Slingshot")?.position()?;
        if let Some(camera) = only("Camera")? {
            level.camera = camera.camera(level.camera)?;
        }
        for tag in tags() {
            let parent = tag.element.parent.map(|index| &elements[index]);
            level.add(&tag, parent)?;
            level.check_counts().map_err(|cause| tag.error(cause))?;
        }
        if level.overlaps() > MAX_OVERLAPS {
            return Err(objects
                .error(format!("over the limit of {MAX_OVERLAPS} overlapping pairs of objects")));
        }
        Ok(level)
    }

    /// The pairs that would be in contact at the start, as far as bounding boxes tell.
    fn overlaps(&self) -> usize {
        let crates = self.tnt.iter().map(|pose| Bounds::of(pose.place(TNT_OUTLINE)));
        let bodies = self.blocks.iter().map(Block::bounds).chain(self.pigs.iter().map(Pig::bounds));
        let mut boxes: Vec<_> = bodies.chain(crates).collect();
        let moving = boxes.len();
        boxes.extend(self.platforms.iter().map(Platform::bounds));
        let meet = |a: &Bounds, b: &Bounds| {
            (0..2).all(|axis| a.low[axis] < b.high[axis] && b.low[axis] < a.high[axis])
        };
        (0..moving)
            .map(|at| boxes[at + 1..].iter().filter(|other| meet(&boxes[at], other)).count())
            .sum()
    }

    fn add(&mut self, tag: &Tag, parent: Option<&Element>) -> Result<(), InputError> {
        match tag.element.name.to_ascii_lowercase().as_str() {
            "bird" => self.birds.push(tag.kind("type", &Bird::ALL, Bird::name)?),
            "block" => self.blocks.push(Block {
                shape: tag.kind("type", &Shape::ALL, Shape::name)?,
                material: tag.kind("material", &Material::ALL, Material::name)?,
                pose: tag.pose()?,
            }),
            "pig" => {
                let size = tag.kind("type", &PigSize::ALL, PigSize::name)?;
                self.pigs.push(Pig { size, pose: tag.pose()? });
            }
            "tnt" => self.tnt.push(tag.pose()?),
            "platform" => {
                let scale = |name| Ok(tag.number(name, MAX_SCALE)?.unwrap_or(1.0));
                let scale = [scale("scaleX")?, scale("scaleY")?];
                self.platforms.push(Platform { pose: tag.pose()?, scale });
            }
            "slingshot" | "gameobjects" => {}
            // Skipping it would judge another level than the one in the file.
            _ => {
                if let Some(list) = parent.filter(|list| list.is("GameObjects") || list.is("Birds"))
                {
                    let (name, list) = (&tag.element.name, &list.name);
                    return Err(tag.error(format!("unknown element <{name}> in <{list}>")));
                }
            }
        }
        Ok(())
    }

    fn check_counts(&self) -> Result<(), String> {
        let bodies = self.blocks.len() + self.pigs.len() + self.tnt.len();
        let counts = [
            (bodies, MAX_BODIES, "blocks, pigs and TNT"),
            (self.platforms.len(), MAX_PLATFORMS, "platforms"),
            (self.birds.len(), MAX_BIRDS, "birds"),
        ];
        match counts.into_iter().find(|&(count, limit, _)| count > limit) {
            Some((_, limit, what)) => Err(format!("over the limit of {limit} {what}")),
            None => Ok(()),
        }
    }
}

fn refuse_legacy<'a>(tags: impl Iterator<Item = Tag<'a>> + Clone) -> Result<(), InputError> {
    for (name, form) in [("GameObject", "<GameObject label>"), ("BirdsAmount", "<BirdsAmount>")] {
        if let Some(tag) = tags.clone().find(|tag| tag.element.is(name)) {
            return Err(tag.error(format!(
                "the legacy 2016 format with {form}, which Science Birds no longer loads"
            )));
        }
    }
    Ok(())
}

/// An element, and the file to blame for its faults.
struct Tag<'a> {
    text: &'a Text,
    element: &'a Element,
}

impl Tag<'_> {
    fn error(&self, cause: impl Into<String>) -> InputError {
        self.text.error_at(self.element.line, cause)
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.element.attribute(name).filter(|value| !value.is_empty())
    }

    fn missing(&self, name: &str) -> InputError {
        self.error(format!("<{}> has no {name}", self.element.name))
    }

    fn number(&self, name: &str, limit: f64) -> Result<Option<f64>, InputError> {
        let Some(value) = self.value(name) else { return Ok(None) };
        let cause = match value.replace('\u{2212}', "-").parse::<f64>() {
            Ok(number) if number.abs() <= limit => return Ok(Some(number)),
            Ok(_) => format!("must be from -{limit} to {limit}"),
            Err(_) if value.contains(',') => "must have a dot as its decimal mark".into(),
            Err(_) => "must be a number".into(),
        };
        Err(self.error(format!("{name} {cause}, not \"{value}\"")))
    }

    fn width(&self) -> Result<u32, InputError> {
        let Some(value) = self.value("width") else { return Ok(1) };
        let whole = |width: &f64| width.fract() == 0.0 && (1.0..=MAX_WIDTH.into()).contains(width);
        value.parse().ok().filter(whole).map(|width| width as u32).ok_or_else(|| {
            self.error(format!(
                "width must be a whole number from 1 to {MAX_WIDTH}, not \"{value}\""
            ))
        })
    }

    fn position(&self) -> Result<[f64; 2], InputError> {
        let axis = |name| self.number(name, MAX_COORDINATE)?.ok_or_else(|| self.missing(name));
        Ok([axis("x")?, axis("y")?])
    }

    fn pose(&self) -> Result<Pose, InputError> {
        let [x, y] = self.position()?;
        Ok(Pose { x, y, rotation: self.number("rotation", MAX_ROTATION)?.unwrap_or(0.0) })
    }

    fn camera(&self, usual: Camera) -> Result<Camera, InputError> {
        let or = |name, usual| Ok(self.number(name, MAX_COORDINATE)?.unwrap_or(usual));
        Ok(Camera {
            x: or("x", usual.x)?,
            y: or("y", usual.y)?,
            min_width: or("minWidth", usual.min_width)?,
            max_width: or("maxWidth", usual.max_width)?,
        })
    }

    fn kind<Kind: Copy>(
        &self,
        attribute: &str,
        all: &[Kind],
        name: fn(Kind) -> &'static str,
    ) -> Result<Kind, InputError> {
        let value = self.value(attribute).ok_or_else(|| self.missing(attribute))?;
        all.iter().copied().find(|&kind| name(kind).eq_ignore_ascii_case(value)).ok_or_else(|| {
            let names: Vec<_> = all.iter().copied().map(name).collect();
            let help = match nearest(value, names.iter().copied()) {
                Some(meant) => format!("did you mean {meant}?"),
                None => format!("expected one of {}", names.join(", ")),
            };
            self.error(format!("unknown {} {attribute} \"{value}\": {help}", self.element.name))
        })
    }
}
