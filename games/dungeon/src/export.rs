//! The files that go with a placement: its item layer and its Tiled map.

use isleforge_common::draw::{Colour, Rect, Scene, Shape};
use isleforge_common::{Attachment, InputError, tiled};

use crate::draw::{Icon, Icons, swatches};
use crate::level::Level;
use crate::map::{Cell, Map, Tile};
use crate::site::Site;

/// The tile set's picture, which all of a run's maps share.
const TILE_SET: &str = "dungeon-tiles.png";
const TILE_PIXELS: usize = 32;
/// The first tiles of the set. These classes let the map be read back as `dungeon.map`.
const TERRAIN: [&str; 3] = ["floor", "wall", "door"];

pub fn files(stem: &str, site: &Site, level: &Level) -> Result<Vec<Attachment>, InputError> {
    let (map, icons) = (&site.map, Icons::new(&site.settings, level));
    let layer = item_layer(map, level, &icons)
        .map_err(|error| InputError::new(format!("cannot write the item layer: {error}")))?;
    Ok(vec![
        Attachment { name: format!("{stem}-items.png"), bytes: layer },
        Attachment { name: format!("{stem}.tmx"), bytes: tmx(map, level, &icons).into_bytes() },
        Attachment { name: TILE_SET.into(), bytes: tile_set(&icons).to_png()? },
    ])
}

/// One pixel a tile: an item's colour, or transparent. A text chunk names the colours.
fn item_layer(map: &Map, level: &Level, icons: &Icons) -> Result<Vec<u8>, png::EncodingError> {
    let colour = |kind| icons.colour(Icon::Item(kind));
    let mut pixels = vec![[0; 4]; map.cells.len()];
    for item in &level.items {
        let Colour(rgba) = colour(item.kind);
        pixels[item.tile as usize] = rgba;
    }
    let kinds = level.kinds.iter().enumerate();
    let legend: serde_json::Value =
        kinds.map(|(index, kind)| (kind.name.as_str(), colour(index).to_string())).collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, map.width as u32, map.height as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.add_itxt_chunk("Legend".into(), legend.to_string())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}

fn tmx(map: &Map, level: &Level, icons: &Icons) -> String {
    let object = |icon: Icon, name: String, tile: Tile| {
        let [column, row] = map.place(tile).map(|at| at as usize);
        let tile = TERRAIN.len() + icons.index(icon);
        tiled::Object { name, class: icon.class().into(), column, row, tile }
    };
    let mut objects = vec![
        object(Icon::Entrance, "entrance".into(), level.start),
        object(Icon::Exit, "exit".into(), level.exit),
    ];
    for item in &level.items {
        objects.push(object(Icon::Item(item.kind), level.kinds[item.kind].name.clone(), item.tile));
    }
    for (index, lock) in level.locks.iter().enumerate() {
        objects.push(object(Icon::Key(index), format!("key {}", index + 1), lock.key));
        let name = format!("lock {}", index + 1);
        let tiles = lock.doors.iter().map(|&door| map.doors[door].tiles[0]);
        objects.extend(tiles.map(|tile| object(Icon::Lock(index), name.clone(), tile)));
    }
    objects
        .extend(level.guards.iter().map(|guard| object(Icon::Guard, "guard".into(), guard.tile)));

    let terrain = map.cells.iter().map(|cell| match cell {
        Cell::Void => 0,
        Cell::Floor(_) => 1,
        Cell::Wall => 2,
        Cell::Door(_) => 3,
    });
    let classes = TERRAIN.into_iter().chain(icons.all().map(Icon::class));
    let document = tiled::Map {
        columns: map.width,
        rows: map.height,
        tile_size: TILE_PIXELS,
        image: TILE_SET.into(),
        tiles: classes.map(String::from).collect(),
        layers: vec![("terrain".into(), terrain.collect())],
        objects,
    };
    document.to_tmx()
}

fn tile_set(icons: &Icons) -> Scene {
    let tiles =
        swatches().into_iter().chain(icons.all().map(|icon| icons.at(icon, [0.0; 2], 0.95)));
    let placed = |(index, tile)| Shape::group([tile], [index as f64 + 0.5, 0.5], 0.0);
    let shapes: Vec<Shape> = tiles.enumerate().map(placed).collect();
    let view = Rect::new(0.0, 0.0, shapes.len() as f64, 1.0);
    Scene { shapes, ..Scene::new(view, TILE_PIXELS as f64) }
}
