//! Reads the terminals of a tree as a list of things. Any sequence of them has a meaning, so that a
//! user's grammar can never stop a run.

use smallvec::SmallVec;

use crate::level::Enemy;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thing {
    Platform,
    Gap,
    Pipe,
    PlantPipe,
    Cannon,
    Enemy,
    Coins,
    Bricks,
    CoinBlocks,
    PowerBlock,
}

impl Thing {
    /// Which of a platform's three lists it belongs in, counted from 1.
    fn list(self) -> u8 {
        match self {
            Thing::Platform | Thing::Gap | Thing::Pipe | Thing::PlantPipe | Thing::Cannon => 1,
            Thing::Enemy => 2,
            Thing::Coins | Thing::Bricks | Thing::CoinBlocks | Thing::PowerBlock => 3,
        }
    }

    fn numbers_needed(self) -> usize {
        match self {
            Thing::Gap | Thing::Enemy | Thing::PowerBlock => 2,
            Thing::Bricks | Thing::CoinBlocks => 3,
            Thing::Platform | Thing::Pipe | Thing::PlantPipe | Thing::Cannon | Thing::Coins => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Opens(Thing),
    Digit(u8),
    Species(Enemy),
    Wings(bool),
    /// Ends a number.
    Comma,
    /// Starts the next list of a platform.
    Dash,
    /// Starts the next list of a section.
    Percent,
}

/// Every terminal, with English names before the author's.
pub const VOCABULARY: [(&str, Word); 45] = [
    ("platform", Word::Opens(Thing::Platform)),
    ("gap", Word::Opens(Thing::Gap)),
    ("pipe", Word::Opens(Thing::Pipe)),
    ("tube", Word::Opens(Thing::Pipe)),
    ("plant_pipe", Word::Opens(Thing::PlantPipe)),
    ("tube_floor", Word::Opens(Thing::PlantPipe)),
    ("cannon", Word::Opens(Thing::Cannon)),
    ("coins", Word::Opens(Thing::Coins)),
    ("monedas", Word::Opens(Thing::Coins)),
    ("bricks", Word::Opens(Thing::Bricks)),
    ("bloque", Word::Opens(Thing::Bricks)),
    ("coin_blocks", Word::Opens(Thing::CoinBlocks)),
    ("bloque_monedas", Word::Opens(Thing::CoinBlocks)),
    ("power_block", Word::Opens(Thing::PowerBlock)),
    ("bloque_power", Word::Opens(Thing::PowerBlock)),
    ("<", Word::Opens(Thing::Enemy)),
    ("goomba", Word::Species(Enemy::Goomba)),
    ("goompa", Word::Species(Enemy::Goomba)),
    ("green_koopa", Word::Species(Enemy::GreenKoopa)),
    ("green_turtle", Word::Species(Enemy::GreenKoopa)),
    ("red_koopa", Word::Species(Enemy::RedKoopa)),
    ("red_turtle", Word::Species(Enemy::RedKoopa)),
    ("spiky", Word::Species(Enemy::Spiky)),
    ("armored_turtle", Word::Species(Enemy::Spiky)),
    ("piranha", Word::Species(Enemy::Plant)),
    ("chomp_flower", Word::Species(Enemy::Plant)),
    ("true", Word::Wings(true)),
    ("false", Word::Wings(false)),
    ("0", Word::Digit(0)),
    ("1", Word::Digit(1)),
    ("2", Word::Digit(2)),
    ("3", Word::Digit(3)),
    ("4", Word::Digit(4)),
    ("5", Word::Digit(5)),
    ("6", Word::Digit(6)),
    ("7", Word::Digit(7)),
    ("8", Word::Digit(8)),
    ("9", Word::Digit(9)),
    (",", Word::Comma),
    (";", Word::Comma),
    (">", Word::Comma),
    ("(", Word::Comma),
    (")", Word::Comma),
    ("-", Word::Dash),
    ("%", Word::Percent),
];

/// A thing with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub thing: Thing,
    /// The index of the platform that it stands on, which comes earlier.
    pub platform: Option<usize>,
    pub enemy: Enemy,
    pub winged: bool,
    numbers: SmallVec<[u8; 8]>,
}

impl Item {
    /// An argument as a share of `room`, rounded down. A missing one is 0.
    pub fn scaled(&self, argument: usize, room: i32) -> i32 {
        self.numbers.get(argument).map_or(0, |&number| i32::from(number) * room / 100)
    }
}

#[derive(Debug, Default)]
pub struct Sentence {
    pub items: Vec<Item>,
    /// Something that had to be guessed or ignored.
    pub flaw: Option<String>,
    /// The platforms that are open, innermost last, each with the list that it has reached.
    open: Vec<(usize, u8)>,
}

impl Sentence {
    pub fn read(words: impl Iterator<Item = Word>) -> Self {
        let (mut sentence, mut digits) = (Self::default(), 0);
        for word in words {
            digits = if matches!(word, Word::Digit(_)) { digits + 1 } else { 0 };
            sentence.take(word, digits);
        }
        let short = |item: &&Item| item.numbers.len() < item.thing.numbers_needed();
        if let Some(Item { thing, numbers, .. }) = sentence.items.iter().find(short) {
            let (needed, given) = (thing.numbers_needed(), numbers.len());
            let name = VOCABULARY.iter().find(|(_, word)| *word == Word::Opens(*thing));
            let name = name.map_or("", |(name, _)| name);
            sentence.flaw = Some(format!("`{name}` takes {needed} numbers but may get {given}"));
        }
        sentence
    }

    /// `digits` counts those in a row, up to and including this word.
    fn take(&mut self, word: Word, digits: usize) {
        match (word, self.items.last_mut()) {
            (Word::Comma, _) => {}
            (Word::Percent, _) => self.open.clear(),
            (Word::Dash, _) => {
                self.close_while(|list| list == 3);
                self.open.last_mut().into_iter().for_each(|(_, list)| *list += 1);
            }
            (Word::Opens(thing), _) => self.open_item(thing),
            (Word::Digit(digit), Some(item)) => match (digits, item.numbers.last_mut()) {
                (1, _) => item.numbers.push(digit),
                (2, Some(number)) => *number = 10 * *number + digit,
                _ => self.flaw = Some("a number may have more than two digits".into()),
            },
            (Word::Species(enemy), Some(item)) if item.thing == Thing::Enemy => item.enemy = enemy,
            (Word::Wings(winged), Some(item)) if item.thing == Thing::Enemy => item.winged = winged,
            _ => self.flaw = Some("an argument may come with nothing that takes it".into()),
        }
    }

    fn open_item(&mut self, thing: Thing) {
        // Nothing marks the end of a platform: it ends at what cannot be in its current list.
        self.close_while(|list| list == 0 || list > thing.list());
        let platform = self.open.last().map(|&(index, _)| index);
        if thing == Thing::Platform {
            self.open.push((self.items.len(), 0));
        }
        let (enemy, winged, numbers) = (Enemy::Goomba, false, SmallVec::new());
        self.items.push(Item { thing, platform, enemy, winged, numbers });
    }

    fn close_while(&mut self, is_done: impl Fn(u8) -> bool) {
        while self.open.pop_if(|(_, list)| is_done(*list)).is_some() {}
    }
}
