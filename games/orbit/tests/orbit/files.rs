use isleforge_common::{Game, Text};
use isleforge_orbit::Orbit;
use serde_json::json;

use crate::{coarse, file, game, level, random};

const SAMPLE: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<ns2:nivelXML xmlns:ns2="xs">
    <planetList>
        <planet id="0">
            <posX>200</posX>
            <posY>300</posY>
            <masa>400</masa>
        </planet>
        <planet id="1">
            <posX>700</posX>
            <posY>310</posY>
            <masa>225</masa>
        </planet>
    </planetList>
    <argParticle>0.0</argParticle>
    <argTarget>0.0</argTarget>
    <idParticle>0</idParticle>
    <idTarget>1</idTarget>
</ns2:nivelXML>
"#;

fn refusal(body: &str) -> String {
    coarse().check(&Text::new("a.xml", body), false).unwrap_err().to_string()
}

#[test]
fn levels_are_written_in_the_published_format() {
    assert_eq!(coarse().draft(&level(&[[200, 300, 400], [700, 310, 225]])), SAMPLE);
}

#[test]
fn other_spellings_of_a_level_give_the_same_verdict() {
    let check = |body: &str| coarse().check(&Text::new("a.xml", body), false).unwrap();
    for body in [
        SAMPLE.to_lowercase(),
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', ""),
        SAMPLE.replace("ns2:", ""),
        SAMPLE.replace(">400<", "> 400.0 <"),
        SAMPLE.replace("id=\"0\"", "id='70'").replace(">0</idP", ">70</idP"),
    ] {
        assert!(Orbit::recognises(&Text::new("a.xml", &body)));
        assert_eq!(check(&body), check(SAMPLE), "{body}");
    }
    assert!(!Orbit::recognises(&Text::new("a.xml", "<Level><Pig/></Level>")));
}

#[test]
fn peaks_and_drag_travel_in_the_file() {
    let bred = game(json!({ "peaks": 2, "drag": 0.0005 }));
    let level = random(&bred, 3);
    let checked = coarse().check(&file(&level), false).unwrap();
    assert_eq!(checked.fields["attraction"], bred.measure(&level).unwrap().values[1]);
    let undragged = Text::new("a.xml", &bred.draft(&level).replace("0.0005", "0"));
    assert_ne!(coarse().check(&undragged, false).unwrap().fields["ease"], checked.fields["ease"]);
}

#[test]
fn a_wrong_file_gets_its_line_and_cause() {
    for (from, to, expected) in [
        (">1</idTarget", ">7</idTarget", "a.xml:18: idTarget is 7, but no planet has that id"),
        ("id=\"1\"", "id=\"0\"", "a.xml:9: two planets have the id 0"),
        (" id=\"1\"", "", "a.xml:9: <planet> has no id"),
        ("<masa>225</masa>", "", "a.xml:9: <planet> has no <masa>"),
        ("<masa>225</masa>", "<masa>1</masa><masa>2</masa>", "a.xml:12: <masa> is given twice"),
        (">225<", ">-5<", "a.xml:12: masa must be a number from 1 to 10000"),
        (">700<", ">700.5<", "a.xml:10: posX must be a whole number"),
        (">0.0</argT", ">NaN</argT", "a.xml:16: argTarget must be a number"),
        (">0.0</argT", ">1,5</argT", "write decimals with a point"),
        ("</ns2:nivelXML>", "", "a.xml:2: <nivelXML> is never closed"),
        ("</planetList>", "<planat/></planetList>", "a.xml:14: <planetList> holds only <planet>"),
        ("</ns2:nivelXML>", "</ns2:nivelXML><nivelXML/>", "comes after the end"),
        ("nivelXML", "Level", "not an orbit level"),
    ] {
        let found = refusal(&SAMPLE.replace(from, to));
        assert!(found.contains(expected), "{found}");
    }
    assert!(refusal(file(&level(&[[1, 1, 100]; 33])).as_str()).contains("limit of 32"));
}

#[test]
fn a_level_that_breaks_a_rule_fails_but_is_still_measured() {
    for (planets, expected) in [
        (&[[200, 300, 400], [399, 300, 225]][..], "the gap between"),
        (&[[200, 300, 400], [200, 300, 400], [288, 300, 400]], "the gap between"),
        (&[[95, 300, 400], [700, 300, 225]], "no room for the ball"),
        (&[[200, 300, 99], [700, 300, 225]], "the mass at (200, 300) is 99"),
        (&[[200, 300, 400]], "starts on the target"),
    ] {
        let verdict = coarse().check(&file(&level(planets)), false).unwrap();
        assert!(!verdict.passed && verdict.summary.contains(expected), "{}", verdict.summary);
        for field in ["intersections", "attraction", "hit_rate", "ease"] {
            assert!(verdict.fields[field].is_number(), "{field} of {planets:?}");
        }
    }
    let tightest = level(&[[96, 96, 400], [296, 96, 225]]);
    assert!(coarse().check(&file(&tightest), false).unwrap().passed);
}
