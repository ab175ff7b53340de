//! A whole level on one page, cut into strips that read like lines of text.

use std::ops::Range;

use isleforge_common::draw::{Point, Rect, Scene, Shape};

use super::figures::Figure;
use super::{CORAL, INK, WHITE, scenery};
use crate::buttons::Buttons;
use crate::level::Enemy;
use crate::sim::{Course, Status, World};

/// The shape that the page tends to, as width over height.
const ASPECT: f64 = 1.6;
/// Pixels between strips.
const GUTTER: f64 = 6.0;

pub fn picture(course: &Course, run: Option<&[Buttons]>) -> Scene {
    let strips = (f64::from(course.columns) / f64::from(course.rows) / ASPECT).sqrt();
    let strips = (strips.round() as i32).clamp(1, (course.columns / 40).max(1));
    let length = (course.columns + strips - 1) / strips;
    let (width, height) = (f64::from(16 * length), f64::from(16 * course.rows));
    let page = Rect::new(0.0, 0.0, width, f64::from(strips) * (height + GUTTER) - GUTTER);
    let mut scene = Scene::new(page, 1.5);
    let path = run.map_or(Vec::new(), |run| path(course, run));
    for strip in 0..strips {
        let (first, top) = (strip * length, f64::from(strip) * (height + GUTTER));
        let shapes = draw_strip(course, first..first + length, &path);
        scene.push(Shape::group(shapes, [-f64::from(16 * first), top], 0.0));
    }
    for strip in 1..strips {
        let top = f64::from(strip) * (height + GUTTER) - GUTTER;
        scene.push(Shape::rect(0.0, top, width, GUTTER).fill(INK));
    }
    scene
}

/// Where the middle of the player goes, kept within the rows of the level.
fn path(course: &Course, run: &[Buttons]) -> Vec<Point> {
    let middle = |world: &World| {
        let body = &world.player.body;
        [body.x.into(), f64::from(body.y - 6.0).clamp(0.0, f64::from(16 * course.rows))]
    };
    let mut world = World::start(course);
    let mut path = vec![middle(&world)];
    for &buttons in run {
        if world.status != Status::Running {
            break;
        }
        world.step(buttons);
        path.push(middle(&world));
    }
    path.dedup();
    path
}

fn draw_strip(course: &Course, columns: Range<i32>, path: &[Point]) -> Vec<Shape> {
    let feet = |column: i32, row: i32| [f64::from(16 * column + 8), f64::from(16 * row + 16)];
    let mut shapes = scenery::sky(columns.clone(), course.rows);
    shapes.extend(scenery::tiles(course, columns.clone(), |_| true));
    for (_, source) in course.sources(columns.start - 1, columns.end) {
        let ([x, y], Some(enemy)) = (feet(source.column, source.row), source.enemy) else {
            continue;
        };
        let at = if enemy.0 == Enemy::Plant { [x + 8.0, y - 18.0] } else { [x, y] };
        shapes.push(Figure::enemy(enemy).at(at, -1.0));
    }
    let span = f64::from(16 * columns.start - 16)..f64::from(16 * columns.end + 16);
    for part in path.split(|[x, _]| !span.contains(x)).filter(|part| part.len() > 1) {
        let line = Shape::line(part.iter().copied());
        shapes.push(line.clone().stroke(WHITE.alpha(0.7), 3.4));
        shapes.push(line.stroke(CORAL, 1.6));
    }
    if columns.contains(&course.start.0) {
        shapes.push(Figure::START.at(feet(course.start.0, course.start.1), 1.0));
    }
    shapes
}
