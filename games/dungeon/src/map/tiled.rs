//! Maps saved by the Tiled editor, as TMX or JSON.

use std::collections::BTreeMap;
use std::io::Read;

use base64::Engine;
use flate2::read::{GzDecoder, ZlibDecoder};
use isleforge_common::xml::{self, Element};
use isleforge_common::{InputError, Text};
use serde_json::Value;

use super::{Grid, MAX_TILES, Terrain, check_size};

/// The most cells in all layers together.
const MAX_CELLS: usize = 4 * MAX_TILES;
/// The top four bits of a cell flip and turn its picture.
const ID_BITS: u32 = 0x0fff_ffff;

/// What the two formats have in common.
struct Document {
    width: usize,
    height: usize,
    /// The terrain that a tile's class names, by global id.
    classes: BTreeMap<u64, Terrain>,
    /// The global id of the first tile of the first set.
    first: u32,
    layers: Vec<(String, Vec<u32>)>,
}

pub(super) fn read_tmx(text: &Text, warn: &mut dyn FnMut(String)) -> Result<Grid, InputError> {
    let elements = xml::elements(text)?;
    let Some(map) = elements.first().filter(|element| element.is("map")) else {
        return Err(text.error("not a Tiled map: it does not start with <map>"));
    };
    if !map.closed {
        return Err(text.error("<map> never ends; the file is cut short"));
    }
    let number = |element: &Element, name| element.attribute(name)?.parse::<u64>().ok();
    let size = [number(map, "width"), number(map, "height")];
    let infinite = map.attribute("infinite") == Some("1");
    let mut document = Document::new(size, map.attribute("orientation"), infinite)
        .map_err(|cause| text.error_at(map.line, cause))?;
    for (index, element) in elements.iter().enumerate() {
        let Some(parent) = element.parent.map(|parent| &elements[parent]) else { continue };
        if element.is("tile") && parent.is("tileset") {
            let class = element.attribute("type").or(element.attribute("class"));
            document.classify(number(parent, "firstgid"), number(element, "id"), class);
        } else if element.is("tileset") {
            document.add_set(number(element, "firstgid"));
        } else if element.is("data") && parent.is("layer") {
            let cells = match element.attribute("encoding").map(str::to_lowercase).as_deref() {
                Some("csv") => element.text.split_terminator(',').map(cell).collect(),
                Some("base64") => document.unpack(&element.text, element.attribute("compression")),
                Some(other) => Err(format!("unknown layer encoding `{other}`")),
                None => (elements[index + 1..].iter())
                    .take_while(|tile| tile.parent == Some(index))
                    .map(|tile| tile.attribute("gid").map_or(Ok(0), cell))
                    .collect(),
            };
            let added = cells.and_then(|cells| document.add_layer(parent.attribute("name"), cells));
            added.map_err(|cause| text.error_at(element.line, cause))?;
        }
    }
    document.into_grid(text, warn)
}

pub(super) fn read_json(text: &Text, warn: &mut dyn FnMut(String)) -> Result<Grid, InputError> {
    let map: Value = serde_json::from_str(text.as_str())
        .map_err(|error| text.error_at(error.line(), format!("not a Tiled map: {error}")))?;
    let size = [map["width"].as_u64(), map["height"].as_u64()];
    let mut document = Document::new(size, map["orientation"].as_str(), map["infinite"] == true)
        .map_err(|cause| text.error(cause))?;
    for set in list(&map["tilesets"]) {
        document.add_set(set["firstgid"].as_u64());
        for tile in list(&set["tiles"]) {
            let class = tile["type"].as_str().or(tile["class"].as_str());
            document.classify(set["firstgid"].as_u64(), tile["id"].as_u64(), class);
        }
    }
    let mut layers: Vec<&Value> = list(&map["layers"]).collect();
    while let Some(layer) = layers.pop() {
        layers.extend(list(&layer["layers"]));
        let cells = match &layer["data"] {
            Value::Array(cells) => cells.iter().map(|id| cell(&id.to_string())).collect(),
            Value::String(packed) => document.unpack(packed, layer["compression"].as_str()),
            _ => continue,
        };
        let added = cells.and_then(|cells| document.add_layer(layer["name"].as_str(), cells));
        added.map_err(|cause| text.error(cause))?;
    }
    document.into_grid(text, warn)
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn cell(text: &str) -> Result<u32, String> {
    text.trim().parse().map_err(|_| format!("`{}` is not a tile number", text.trim()))
}

/// The terrain that a class or a layer is named after.
fn named(name: &str) -> Option<Terrain> {
    match name.trim().to_lowercase().trim_end_matches('s') {
        "void" => Some(Terrain::Void),
        "floor" => Some(Terrain::Floor),
        "wall" => Some(Terrain::Wall),
        "door" => Some(Terrain::Door),
        _ => None,
    }
}

impl Document {
    fn new(size: [Option<u64>; 2], shape: Option<&str>, infinite: bool) -> Result<Self, String> {
        let [Some(width @ 1..), Some(height @ 1..)] = size else {
            return Err("a Tiled map needs a width and a height, in whole tiles".into());
        };
        let [width, height] = [width, height].map(|side| side.try_into().unwrap_or(usize::MAX));
        check_size(width, height)?;
        if infinite {
            return Err("infinite maps are not read; untick Infinite in Map Properties".into());
        }
        let square = |shape: &&str| ["orthogonal", "isometric"].contains(&&*shape.to_lowercase());
        if let Some(shape) = shape.filter(|shape| !square(shape)) {
            return Err(format!("{shape} maps are not read: a tile must have four neighbours"));
        }
        Ok(Self { width, height, classes: BTreeMap::new(), first: u32::MAX, layers: Vec::new() })
    }

    fn add_set(&mut self, first: Option<u64>) {
        self.first = self.first.min(first.and_then(|id| id.try_into().ok()).unwrap_or(1));
    }

    fn classify(&mut self, first: Option<u64>, id: Option<u64>, class: Option<&str>) {
        if let (Some(id), Some(terrain)) = (id, class.and_then(named)) {
            self.classes.insert(id.saturating_add(first.unwrap_or(1)), terrain);
        }
    }

    fn unpack(&self, packed: &str, compression: Option<&str>) -> Result<Vec<u32>, String> {
        let packed: String = packed.split_whitespace().collect();
        let packed = (base64::engine::general_purpose::STANDARD.decode(packed))
            .map_err(|error| format!("bad base64: {error}"))?;
        let reader: Box<dyn Read> = match compression.unwrap_or_default().to_lowercase().as_str() {
            "" => Box::new(&packed[..]),
            "zlib" => Box::new(ZlibDecoder::new(&packed[..])),
            "gzip" => Box::new(GzDecoder::new(&packed[..])),
            other => return Err(format!("{other} layers are not read; save as CSV or zlib")),
        };
        // One cell too many is enough to tell that the layer does not fit.
        let (mut bytes, most) = (Vec::new(), 4 * (self.width * self.height + 1) as u64);
        reader.take(most).read_to_end(&mut bytes).map_err(|error| format!("bad layer: {error}"))?;
        Ok(bytes.as_chunks().0.iter().map(|&cell| u32::from_le_bytes(cell)).collect())
    }

    fn add_layer(&mut self, name: Option<&str>, mut cells: Vec<u32>) -> Result<(), String> {
        let (name, Self { width, height, .. }) = (name.unwrap_or_default(), &*self);
        if cells.len() != width * height {
            return Err(format!("layer `{name}` does not hold {width} x {height} tiles"));
        }
        if (self.layers.len() + 1) * cells.len() > MAX_CELLS {
            return Err(format!("over the limit of {MAX_CELLS} cells in all layers"));
        }
        cells.iter_mut().for_each(|cell| *cell &= ID_BITS);
        self.layers.push((name.to_string(), cells));
        Ok(())
    }

    /// A tile's class decides its terrain, or else its layer's name; others are decoration.
    fn into_grid(self, text: &Text, warn: &mut dyn FnMut(String)) -> Result<Grid, InputError> {
        let names_floor = |(name, _): &(String, _)| named(name) == Some(Terrain::Floor);
        if self.classes.is_empty()
            && !(self.layers.len() > 1 && self.layers.iter().any(names_floor))
        {
            return self.by_order(text, warn);
        }
        let mut terrain = vec![Terrain::Void; self.width * self.height];
        for (name, cells) in &self.layers {
            let layer = named(name).unwrap_or(Terrain::Void);
            for (tile, &id) in terrain.iter_mut().zip(cells).filter(|(_, id)| **id != 0) {
                *tile = (*tile).max(self.classes.get(&id.into()).copied().unwrap_or(layer));
            }
        }
        Ok(Grid { width: self.width, terrain })
    }

    /// With nothing named, the tiles of the first set stand for the digits in order.
    fn by_order(self, text: &Text, warn: &mut dyn FnMut(String)) -> Result<Grid, InputError> {
        let first = if self.first == u32::MAX { 1 } else { self.first };
        let has_void =
            self.layers.iter().any(|(_, cells)| cells.contains(&first.saturating_add(3)));
        let order = &Terrain::ALL[usize::from(!has_void)..];
        let advice = "give tiles the class floor, wall or door, or name layers so";
        let mut terrain = vec![Terrain::Void; self.width * self.height];
        for (name, cells) in &self.layers {
            for (at, &id) in cells.iter().enumerate().filter(|(_, id)| **id != 0) {
                let Some(&found) = order.get(id.wrapping_sub(first) as usize) else {
                    let place = [at % self.width, at / self.width];
                    let cause = format!("unknown tile {id} at {place:?} in layer `{name}`");
                    return Err(text.error(format!("{cause}; {advice}")));
                };
                terrain[at] = terrain[at].max(found);
            }
        }
        let order = if has_void { "void, floor, wall, door" } else { "floor, wall, door" };
        warn(format!(
            "{}: its first tiles are taken as {order}; to be sure, {advice}",
            text.name()
        ));
        Ok(Grid { width: self.width, terrain })
    }
}
