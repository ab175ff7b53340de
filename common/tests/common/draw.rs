use isleforge_common::draw::{Colour, Rect, Scene, Shape};
use isleforge_common::{Text, xml};

const RED: Colour = Colour::hex(0xff0000);

#[test]
fn a_png_puts_shapes_where_the_scene_says() {
    for (y_up, row) in [(false, 30), (true, 10)] {
        let mut scene = Scene { y_up, ..Scene::new(Rect::new(-2.0, -2.0, 4.0, 4.0), 10.0) };
        // A quarter turn takes the square at (1, 0) to (0, 1), and the group moves it to (1, 1).
        let square = Shape::rect(0.8, -0.2, 0.4, 0.4).fill(RED);
        scene.push(Shape::group([square], [1.0, 0.0], std::f64::consts::FRAC_PI_2));
        let picture = tiny_skia::Pixmap::decode_png(&scene.to_png().unwrap()).unwrap();
        assert_eq!(picture.pixel(30, row).unwrap().red(), 255);
        assert_eq!(picture.pixels().iter().filter(|pixel| pixel.alpha() > 127).count(), 16);
    }
}

#[test]
fn a_users_text_stays_text_in_svg() {
    let name = "<script>alert('1')</script> & \"more\"";
    let mut scene = Scene::new(Rect::new(0.0, 0.0, 10.0, 10.0), 1.0);
    scene.push(Shape::text([0.0, 5.0], 2.0, name).fill(RED));
    let elements = xml::elements(&Text::new("svg", &scene.to_svg())).unwrap();
    assert_eq!(elements.last().unwrap().text, name);
}

#[test]
fn a_huge_scene_is_scaled_down() {
    assert_eq!(Scene::new(Rect::new(0.0, 0.0, 1e6, 1e4), 16.0).pixels(), (16_384, 164));
}
