use std::io::Cursor;

use isleforge_common::{Attachment, Game, Proof};
use isleforge_orbit::internals::Body;
use serde_json::{Value, json};

use crate::{game, level};

/// The files for a heavy planet on the left, a light one in the middle and a peak on the right.
fn export(settings: Value) -> Vec<Attachment> {
    let (game, mut level) = (game(settings), level(&[[150, 300, 900], [450, 300, 100]]));
    level.peaks.push(Body { x: 750, y: 300, mass: 400 });
    let (level, solution) = (game.draft(&level), Value::Null);
    game.attachments("a", &Proof { level, solution, tier: None, measures: [].into() }).unwrap()
}

#[test]
fn the_heightmap_has_wells_with_floors_and_peaks() {
    assert_eq!(export(json!({})), []);
    let file = &export(json!({ "terrain": true }))[0];
    assert_eq!(file.name, "a-heightmap.png");
    let mut reader = png::Decoder::new(Cursor::new(&file.bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut pixels).unwrap();
    assert_eq!((info.width, info.height, info.bit_depth), (901, 601, png::BitDepth::Sixteen));
    let row = pixels.as_chunks().0[300 * 901..][..901].iter().map(|&two| u16::from_be_bytes(two));
    let row: Vec<u16> = row.collect();
    assert_eq!((row[270], row[830]), (0, u16::MAX));
    assert!(row[30..270].iter().all(|&height| height < 2000), "the well is not cut off");
    assert!(row.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 600), "there is a step");
}

#[test]
fn the_mesh_covers_the_field_with_faces_that_look_up() {
    let file = &export(json!({ "terrain": true, "mesh_cell": 30 }))[1];
    let text = std::str::from_utf8(&file.bytes).unwrap();
    let rows = |prefix: &'static str| {
        let number = |word: &str| word.split('/').next().unwrap().parse::<f64>().unwrap();
        let lines = text.lines().filter_map(move |line| line.strip_prefix(prefix));
        lines.map(move |line| line.split(' ').map(number).collect::<Vec<_>>())
    };
    let vertices: Vec<_> = rows("v ").collect();
    assert_eq!((file.name.as_str(), vertices.len()), ("a.obj", 31 * 21));
    let upward_areas = rows("f ").map(|face| {
        let [a, b, c] = [0, 1, 2].map(|corner| &vertices[face[corner] as usize - 1]);
        ((b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2])) / 2.0
    });
    assert_eq!(upward_areas.collect::<Vec<_>>(), [450.0; 30 * 20 * 2]);
}
