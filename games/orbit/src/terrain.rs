//! The gravity well as terrain: a 16-bit heightmap and a mesh.

use std::fmt::Write;

use isleforge_common::InputError;
use isleforge_common::draw::Point;

use crate::level::{HEIGHT, Level, WIDTH};

/// The height of the mesh from its lowest point to its highest, in field units.
const RELIEF: f64 = 150.0;

/// The potential, sampled at the corners of a regular grid over the field. Inside a body the well
/// is cut off: its floor keeps only the slope that the other bodies give it, and so has no step.
pub struct Terrain {
    pub columns: usize,
    pub rows: usize,
    /// Row by row from the top left, scaled to run from 0 to 1.
    pub heights: Vec<f64>,
}

impl Terrain {
    /// Samples about every `cell` units, and on all four edges.
    pub fn new(level: &Level, cell: u32) -> Self {
        let corners = |side: i32| (side as u32).div_ceil(cell) as usize + 1;
        let mut terrain = Self { columns: corners(WIDTH), rows: corners(HEIGHT), heights: vec![] };
        let indices = 0..terrain.columns * terrain.rows;
        let raw: Vec<f64> = indices.map(|index| level.potential(terrain.point(index))).collect();
        let low = raw.iter().copied().fold(f64::INFINITY, f64::min);
        let range = raw.iter().fold(f64::MIN_POSITIVE, |range, height| range.max(height - low));
        terrain.heights = raw.iter().map(|height| (height - low) / range).collect();
        terrain
    }

    /// Where a sample lies in the field.
    pub fn point(&self, index: usize) -> Point {
        [
            f64::from(WIDTH) * (index % self.columns) as f64 / (self.columns - 1) as f64,
            f64::from(HEIGHT) * (index / self.columns) as f64 / (self.rows - 1) as f64,
        ]
    }

    /// The samples at the corners of each square, clockwise on screen from its top left.
    pub fn squares(&self) -> impl Iterator<Item = [usize; 4]> {
        let columns = self.columns;
        let firsts = (0..columns * (self.rows - 1)).filter(move |at| at % columns + 1 < columns);
        firsts.map(move |at| [at, at + 1, at + columns + 1, at + columns])
    }

    /// A 16-bit greyscale PNG with one pixel a sample; black is lowest.
    pub fn to_png(&self) -> Result<Vec<u8>, InputError> {
        let grey = |height: &f64| ((height * f64::from(u16::MAX)).round() as u16).to_be_bytes();
        let pixels: Vec<u8> = self.heights.iter().flat_map(grey).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.columns as u32, self.rows as u32);
        encoder.set_color(png::ColorType::Grayscale);
        encoder.set_depth(png::BitDepth::Sixteen);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(&pixels)?;
            writer.finish()
        });
        written.map_err(|error| InputError::new(format!("cannot write the heightmap: {error}")))?;
        Ok(file)
    }

    /// A Wavefront OBJ mesh with y up, in which the field's x and y are x and z.
    pub fn to_obj(&self) -> String {
        let mut out = String::from("o terrain\ns 1\n");
        // Writing to a string cannot fail.
        let _ = self.write_obj(&mut out);
        out
    }

    fn write_obj(&self, out: &mut String) -> std::fmt::Result {
        for (index, height) in self.heights.iter().enumerate() {
            let [x, z] = self.point(index);
            writeln!(out, "v {x:.2} {:.3} {z:.2}", height * RELIEF)?;
            writeln!(out, "vt {:.5} {:.5}", x / f64::from(WIDTH), 1.0 - z / f64::from(HEIGHT))?;
        }
        for square in self.squares() {
            // Anticlockwise seen from above, so that the faces look up.
            let [a, b, c, d] = square.map(|index| index + 1);
            writeln!(out, "f {a}/{a} {d}/{d} {c}/{c}\nf {a}/{a} {c}/{c} {b}/{b}")?;
        }
        Ok(())
    }
}
