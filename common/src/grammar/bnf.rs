//! The BNF reader.

use std::collections::BTreeMap;

use super::{Grammar, Limits, Production, Rule, Symbol};
use crate::{InputError, Text, nearest};

const MAX_BYTES: usize = 1 << 20;
const MAX_RULES: usize = 1_000;
const MAX_SYMBOLS: usize = 20_000;
const MAX_ALTERNATIVE: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Token<'a> {
    Bare(&'a str),
    Bracketed(&'a str),
    Quoted(&'a str),
    Bar,
    Defines,
}

/// A token and the number of its line.
type Placed<'a> = (usize, Token<'a>);

/// A header line: its number, and the names on it.
type Header<'a> = Option<(usize, Vec<&'a str>)>;

struct Definition<'a> {
    name: &'a str,
    line: usize,
    /// A rule named in brackets leaves the bare word free to be a terminal.
    bracketed: bool,
    body: Vec<Placed<'a>>,
}

/// A file split into rules, before any name is looked up.
#[derive(Default)]
struct Source<'a> {
    axiom: Header<'a>,
    non_terminals: Header<'a>,
    terminals: Header<'a>,
    definitions: Vec<Definition<'a>>,
    numbers: BTreeMap<&'a str, usize>,
}

pub(super) fn read(
    text: &Text,
    limits: Limits,
    vocabulary: Option<&[&str]>,
) -> Result<Grammar, InputError> {
    let source = Source::split(text)?;
    let mut grammar = Grammar {
        axiom: source.axiom(text)?,
        rules: Vec::new(),
        productions: Vec::new(),
        alphabet: Vec::new(),
        limits,
        smallest: Vec::new(),
        smallest_of_rule: Vec::new(),
    };
    let mut terminals = BTreeMap::new();
    for (rule, &Definition { name, line, ref body, .. }) in source.definitions.iter().enumerate() {
        let first = grammar.productions.len();
        for alternative in body.split(|&(_, token)| token == Token::Bar) {
            if alternative.is_empty() || alternative.len() > MAX_ALTERNATIVE {
                let cause = format!(
                    "each alternative of `{name}` needs 1 to {MAX_ALTERNATIVE} symbols \
                     (write \"\" for nothing)"
                );
                return Err(text.error_at(line, cause));
            }
            let mut symbols = Vec::new();
            for &(line, token) in alternative.iter().filter(|(_, t)| *t != Token::Quoted("")) {
                if let Token::Bare(name) | Token::Bracketed(name) = token
                    && let Some(&rule) = source.numbers.get(name)
                    && (token == Token::Bracketed(name) || !source.definitions[rule].bracketed)
                {
                    symbols.push(Symbol::Rule(rule));
                    continue;
                }
                let word =
                    source.terminal(token, vocabulary).map_err(|why| text.error_at(line, why))?;
                symbols.push(Symbol::Terminal(*terminals.entry(word).or_insert_with(|| {
                    grammar.alphabet.push(word.to_string());
                    grammar.alphabet.len() - 1
                })));
            }
            grammar.productions.push(Production { rule, symbols });
        }
        let productions = first..grammar.productions.len();
        grammar.rules.push(Rule { name: name.to_string(), line, productions });
    }
    Ok(grammar)
}

impl<'a> Source<'a> {
    fn split(text: &'a Text) -> Result<Self, InputError> {
        if text.as_str().len() > MAX_BYTES {
            return Err(text.error("larger than the limit of 1 MiB for a grammar"));
        }
        let mut source = Self::default();
        let (mut current, mut symbols) = (None::<usize>, 0);
        for (number, line) in text.lines() {
            let line = line.trim_start();
            if line.is_empty() || line.starts_with('#') || line.starts_with("//") {
                source.note_header(number, line);
                continue;
            }
            let fault = |cause: String| text.error_at(number, cause);
            let tokens = tokens(line).map_err(fault)?;
            symbols += tokens.len();
            if symbols > MAX_SYMBOLS {
                return Err(fault(format!("more than the limit of {MAX_SYMBOLS} symbols")));
            }
            let open = current.and_then(|rule| source.definitions[rule].body.last());
            let open = open.is_none_or(|&(_, token)| token == Token::Bar);
            let (rule, body) = match (&tokens[..], current) {
                ([Token::Bare(name) | Token::Bracketed(name), Token::Defines, body @ ..], _) => {
                    let bracketed = tokens[0] == Token::Bracketed(name);
                    (source.define(name, number, bracketed).map_err(fault)?, body)
                }
                (body, Some(rule)) if open || body.first() == Some(&Token::Bar) => (rule, body),
                _ => return Err(fault("expected a rule, such as `NAME ::= a b | c`".into())),
            };
            source.definitions[rule].body.extend(body.iter().map(|&token| (number, token)));
            current = Some(rule);
        }
        Ok(source)
    }

    fn note_header(&mut self, number: usize, line: &'a str) {
        let header = match line.get(..3).map(str::to_ascii_uppercase).as_deref() {
            Some("#A#") => &mut self.axiom,
            Some("#N#") => &mut self.non_terminals,
            Some("#T#") => &mut self.terminals,
            _ => return,
        };
        let unwrap = |word: &'a str| match token(word) {
            Ok((Token::Bracketed(name) | Token::Quoted(name), "")) => name,
            _ => word,
        };
        let names = line[3..].split_whitespace().map(unwrap);
        header.get_or_insert((number, Vec::new())).1.extend(names);
    }

    /// A second rule for the same name adds alternatives.
    fn define(&mut self, name: &'a str, line: usize, bracketed: bool) -> Result<usize, String> {
        if let Some(&rule) = self.numbers.get(name) {
            self.definitions[rule].body.push((line, Token::Bar));
            return Ok(rule);
        }
        if self.definitions.len() == MAX_RULES {
            return Err(format!("more than the limit of {MAX_RULES} rules"));
        }
        self.numbers.insert(name, self.definitions.len());
        self.definitions.push(Definition { name, line, bracketed, body: Vec::new() });
        Ok(self.definitions.len() - 1)
    }

    fn axiom(&self, text: &Text) -> Result<usize, InputError> {
        if self.definitions.is_empty() {
            return Err(text.error("holds no rule, such as `NAME ::= a b | c`"));
        }
        let Some((line, names)) = &self.axiom else { return Ok(0) };
        let [name] = names[..] else {
            return Err(text.error_at(*line, "#A# must name exactly one axiom"));
        };
        self.numbers.get(name).copied().ok_or_else(|| text.error_at(*line, self.undefined(name)))
    }

    /// The terminal that a token with no rule stands for.
    fn terminal(&self, token: Token<'a>, known: Option<&[&'a str]>) -> Result<&'a str, String> {
        let lists = |header: &Header, word| header.as_ref().map(|(_, names)| names.contains(&word));
        let word = match token {
            Token::Bar | Token::Defines => return Err("one line can hold only one rule".into()),
            Token::Bracketed(name) => return Err(self.undefined(name)),
            Token::Bare(word) | Token::Quoted(word) => word,
        };
        let declared = lists(&self.terminals, word);
        if token == Token::Bare(word) && declared != Some(true) {
            // Where every rule is named in capitals, a word in capitals is meant as one.
            let by_style = word.len() > 1 && capitals(word);
            let by_style = by_style && self.numbers.keys().all(|name| capitals(name));
            if by_style || lists(&self.non_terminals, word) == Some(true) {
                return Err(self.undefined(word));
            }
            if declared == Some(false) {
                return Err(format!("`{word}` has no rule and is not listed under #T#"));
            }
        }
        let Some(known) = known else { return Ok(word) };
        known.iter().copied().find(|name| name.eq_ignore_ascii_case(word)).ok_or_else(|| {
            if self.numbers.contains_key(word) {
                return format!("unknown terminal `{word}`; did you mean `<{word}>`?");
            }
            let hint = hint(word, known.iter().chain(self.numbers.keys()).copied());
            format!("unknown terminal `{word}`, which has no rule either{hint}")
        })
    }

    fn undefined(&self, name: &str) -> String {
        format!("undefined symbol `{name}`{}", hint(name, self.numbers.keys().copied()))
    }
}

fn hint<'a>(word: &str, names: impl Iterator<Item = &'a str>) -> String {
    nearest(word, names).map_or(String::new(), |name| format!("; did you mean `{name}`?"))
}

fn capitals(word: &str) -> bool {
    word.chars().any(char::is_uppercase) && !word.chars().any(char::is_lowercase)
}

fn tokens(mut line: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    while !line.is_empty() && tokens.len() <= MAX_SYMBOLS {
        let (token, rest) = token(line)?;
        tokens.push(token);
        line = rest.trim_start();
    }
    Ok(tokens)
}

/// The first token of `text`, which starts with one, and what follows it.
fn token(text: &str) -> Result<(Token<'_>, &str), String> {
    if let Some(rest) = text.strip_prefix('|') {
        return Ok((Token::Bar, rest));
    }
    if let Some(rest) = text.strip_prefix("::=") {
        return Ok((Token::Defines, rest));
    }
    // Word processors curl the quotes of pasted text.
    for (open, close) in [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')] {
        if let Some(inner) = text.strip_prefix(open) {
            let (word, rest) = inner.split_once(close).ok_or(format!("{open} is never closed"))?;
            return Ok((Token::Quoted(word), rest));
        }
    }
    if let Some(inner) = text.strip_prefix('<').filter(|s| s.starts_with(char::is_alphanumeric)) {
        let end = inner.find(|c: char| !c.is_alphanumeric() && !"_-. ".contains(c));
        if let Some((name, rest)) = end.map(|end| inner.split_at(end))
            && let Some(rest) = rest.strip_prefix('>')
        {
            return Ok((Token::Bracketed(name), rest));
        }
    }
    let ends =
        |&(at, c): &(usize, char)| c.is_whitespace() || c == '|' || text[at..].starts_with("::=");
    let (word, rest) = text.split_at(text.char_indices().find(ends).map_or(text.len(), |(i, _)| i));
    Ok((Token::Bare(word), rest))
}
