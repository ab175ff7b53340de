//! `composites.json`: the composites of one run, for a later one to start from.

use isleforge_common::{InputError, Text};
use serde::{Deserialize, Serialize};

use super::composite::{Composite, Part};
use super::extent::{AREA, thousandths, units};
use super::pool::BLOCKS;
use crate::level::Shape;

pub const NAME: &str = "composites.json";
const VERSION: u32 = 1;
const MAX_COMPOSITES: usize = 1000;

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct File {
    composites: Vec<Checked>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    #[serde(rename = "type")]
    shape: String,
    x: f64,
    y: f64,
    #[serde(default)]
    rotation: f64,
}

impl Entry {
    fn of(part: &Part) -> Self {
        let rotation = if part.turned { 90.0 } else { 0.0 };
        Self { shape: part.shape.to_string(), x: units(part.x), y: units(part.y), rotation }
    }

    fn part(&self) -> Result<Part, String> {
        let shape =
            Shape::named(&self.shape).ok_or_else(|| format!("no block type `{}`", self.shape))?;
        let reach = units(AREA.width());
        if self.x.abs() > reach || self.y.abs() > reach {
            return Err(format!("x and y must be from -{reach} to {reach}"));
        }
        let turned = self.rotation == 90.0 && Part::can_turn(shape);
        if !turned && self.rotation != 0.0 {
            let allowed = if Part::can_turn(shape) { "0 or 90" } else { "0" };
            return Err(format!("the rotation of a {shape} must be {allowed}"));
        }
        Ok(Part { x: thousandths(self.x), y: thousandths(self.y), shape, turned })
    }
}

/// Checked while it is parsed, so that a fault has a line.
#[derive(Deserialize)]
#[serde(try_from = "Vec<Entry>")]
struct Checked(Composite);

impl TryFrom<Vec<Entry>> for Checked {
    type Error = String;

    fn try_from(entries: Vec<Entry>) -> Result<Self, String> {
        if !(1..=*BLOCKS.end()).contains(&entries.len()) {
            return Err(format!("a composite must have from 1 to {} blocks", BLOCKS.end()));
        }
        let parts = entries.iter().map(Entry::part).collect::<Result<Vec<_>, _>>()?;
        for (index, part) in parts.iter().enumerate() {
            if let Some(other) = parts[..index].iter().find(|p| p.extent().overlaps(part.extent()))
            {
                return Err(format!("a {} overlaps a {}", part.shape, other.shape));
            }
        }
        let composite = Composite::of(parts);
        if !composite.is_sound() {
            return Err("this composite would not stand on a level floor".into());
        }
        Ok(Self(composite))
    }
}

pub fn read(text: &Text) -> Result<Vec<Composite>, InputError> {
    let fault = |error: serde_json::Error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
        text.error_at(error.line().max(1), format!("not a file of composites: {cause}"))
    };
    let Header { version } = serde_json::from_str(text.as_str()).map_err(fault)?;
    if version != VERSION {
        return Err(text.error(format!("has version {version}, but only {VERSION} can be read")));
    }
    let File { composites } = serde_json::from_str(text.as_str()).map_err(fault)?;
    if composites.len() > MAX_COMPOSITES {
        return Err(text.error(format!("over the limit of {MAX_COMPOSITES} composites")));
    }
    Ok(composites.into_iter().map(|Checked(composite)| composite).collect())
}

/// One composite a line, without repeats, and no more than can be read back.
pub fn write<'a>(composites: impl IntoIterator<Item = &'a Composite>) -> String {
    let mut seen = std::collections::BTreeSet::new();
    let distinct = composites.into_iter().filter(|&composite| seen.insert(composite));
    let line = |composite: &Composite| {
        let entries: Vec<_> = composite.parts().iter().map(Entry::of).collect();
        serde_json::json!(entries).to_string()
    };
    let lines: Vec<_> = distinct.take(MAX_COMPOSITES).map(line).collect();
    format!("{{\"version\": {VERSION}, \"composites\": [\n{}\n]}}\n", lines.join(",\n"))
}
