//! Users' grammars.

use isleforge_common::{Game, InputError, Rng, Setup};
use isleforge_platformer::Platformer;
use proptest::prelude::*;
use serde_json::json;

use crate::{island, start};

fn with_grammar(source: &str) -> Result<(Platformer, Vec<String>), InputError> {
    let copies = [("platformer.grammar".to_string(), source.to_string())];
    let mut setup = Setup::new(0).with_copies(copies.into());
    let game = start(json!({ "grammar": "my.bnf", "columns": 36 }), &mut setup)?;
    Ok((game, setup.warnings().to_vec()))
}

/// The level of a grammar with a single sentence.
fn level(sentence: &str) -> String {
    let (game, _) = with_grammar(&format!("S ::= {sentence}")).unwrap();
    game.draft(&game.random(&island(0), &mut Rng::new(0, "test")))
}

#[test]
fn a_sentence_becomes_tiles() {
    let spanish = "% platform , 0 0 , 4 0 , 5 0 , 0 0 - tube_floor , 5 0 , 3 0 , 0 , 0 , 9 9 \
        - < 2 0 , 0 0 , red_turtle , true > - monedas , 8 0 , 0 0 , 9 9 , 2 5 ; gap , 6 0 , 2 0 \
        ; cannon , 9 5 , 3 0 , 0 , 0 % < 8 0 , 0 0 , goompa , false > \
        % bloque , 7 0 , 0 0 , 2 0 ; bloque_power , 8 0 , 0 ; bloque_monedas , 8 5 , 0 , 1 0";
    let expected = "\
        -------------TT---------------------\n\
        ----------R--TT-oo------------------\n\
        --------%%%%%%%%%%----SS@Q----------\n\
        --------||||||||||---------B--------\n\
        --M-----||||||||||------g--b----F---\n\
        XXXXXXXXXXXXXXXXXXXX--XXXXXXXXXXXXXX\n\
        XXXXXXXXXXXXXXXXXXXX--XXXXXXXXXXXXXX\n";
    assert_eq!(level(spanish), format!("{}\n", "-".repeat(36)).repeat(9) + expected);
    let english = [
        ("tube_floor", "plant_pipe"),
        ("red_turtle", "Red_Koopa"),
        ("goompa", "goomba"),
        ("bloque_power", "power_block"),
        ("bloque_monedas", "coin_blocks"),
        ("bloque", "bricks"),
        ("monedas", "coins"),
    ];
    let english = english.iter().fold(spanish.to_string(), |text, (a, b)| text.replace(a, b));
    assert_eq!(level(&english), level(spanish));
}

#[test]
fn faults_are_refused_with_their_line() {
    for (source, expected) in [
        ("S ::= GAPS\n\nGAPS ::= gap , N , NUMBER\nN ::= 1", "my.bnf:3: undefined symbol `NUMBER`"),
        ("S ::= gap | GAPS\nGAPS ::= GAPS ; gap", "my.bnf:2: `GAPS` has no derivation that ends"),
        ("S ::= gap\n | canon", "my.bnf:2: unknown terminal `canon`"),
    ] {
        let error = with_grammar(source).err().unwrap().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn missing_arguments_bring_a_warning() {
    let (_, warnings) = with_grammar("S ::= gap , 1 0 , 5 0 | cannon , 1 0").unwrap();
    assert_eq!(warnings, ["my.bnf: `cannon` takes 4 numbers but may get 1"]);
    let mut setup = Setup::new(0);
    start(json!({ "encoding": "grammar" }), &mut setup).unwrap();
    assert!(setup.warnings().is_empty());
}

proptest! {
    #![proptest_config(crate::seeded(48))]

    #[test]
    fn any_order_of_terminals_makes_a_level_with_a_safe_start(seed: u64) {
        let (game, _) = with_grammar(
            "S ::= W W W W W W W W S | W W W W W W W W S | W W W W W W W W S | W\n\
             W ::= N | N | N | N | platform N N N N - | gap | pipe | cannon | coins | bricks | - | % | < | piranha | true\n\
             N ::= , 0 | , 5 5 | , 9 9 | 9",
        ).unwrap();
        let level = game.draft(&game.random(&island(0), &mut Rng::new(seed, "test")));
        let starts: Vec<_> = level.lines().map(|row| &row[..8]).collect();
        prop_assert_eq!(&starts[12..], ["--------", "--M-----", "XXXXXXXX", "XXXXXXXX"]);
    }
}
