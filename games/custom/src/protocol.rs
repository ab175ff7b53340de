//! The lines that pass between a worker and its program.

use std::collections::BTreeMap;

use isleforge_common::Tier;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

const PROTOCOL: u32 = 1;
/// A solution is later read back from inside other JSON, whose reader has a depth limit.
const DEEPEST_SOLUTION: usize = 32;
const MOST_MEASURES: usize = 64;
const QUOTED_CHARACTERS: usize = 160;

/// The program's first line.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Greeting {
    protocol: u32,
    version: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Request<'a> {
    pub(crate) id: u64,
    pub(crate) seed: u64,
    pub(crate) genome: &'a Value,
    pub(crate) options: &'a Value,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    id: u64,
    score: Option<f64>,
    #[serde(default)]
    measures: BTreeMap<String, f64>,
    level: Option<String>,
    #[serde(default, deserialize_with = "even_if_null")]
    solution: Option<Value>,
    tier: Option<Tier>,
    error: Option<String>,
}

/// What the program made of a genome.
pub(crate) struct Answer {
    pub(crate) score: f64,
    pub(crate) measures: BTreeMap<String, f64>,
    pub(crate) level: Option<String>,
    /// `None` if the program did not say, and null if it found none.
    pub(crate) solution: Option<Value>,
    pub(crate) tier: Option<Tier>,
}

/// A sound reply: an answer, or the program's own reason for having none.
pub(crate) type Reply = Result<Answer, String>;

/// Errors here and in [`read_reply`] follow the words "the program".
pub(crate) fn read_greeting(line: &[u8], wanted: Option<&str>) -> Result<(), String> {
    let Greeting { protocol, version } = parse(line, r#"the greeting {"protocol": 1}"#)?;
    if protocol != PROTOCOL {
        return Err(format!("speaks protocol {protocol}, and this release only {PROTOCOL}"));
    }
    match wanted.filter(|&wanted| version.as_deref() != Some(wanted)) {
        None => Ok(()),
        Some(wanted) => {
            let has = version.map_or("no version".into(), |it| format!("version {}", quote(&it)));
            Err(format!("announced {has}, but custom.version is `{wanted}`"))
        }
    }
}

pub(crate) fn read_reply(line: &[u8], asked: u64) -> Result<Reply, String> {
    let Line { id, score, measures, level, solution, tier, error } = parse(line, "an answer")?;
    if id != asked {
        return Err("answered with another request's id; it must print one line for each".into());
    }
    if let Some(error) = error {
        return Ok(Err(format!("the program reported {}", quote(&error))));
    }
    let score = score.ok_or("answered with neither a `score` nor an `error`")?;
    if measures.len() > MOST_MEASURES {
        return Err(format!("answered with more than {MOST_MEASURES} measures"));
    }
    if solution.as_ref().is_some_and(|solution| depth(solution) > DEEPEST_SOLUTION) {
        return Err(format!("answered with a solution nested more than {DEEPEST_SOLUTION} deep"));
    }
    Ok(Ok(Answer { score, measures, level, solution, tier }))
}

fn parse<T: DeserializeOwned>(line: &[u8], expected: &str) -> Result<T, String> {
    // .NET and PowerShell may start their output with a byte-order mark.
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
    let parsed = match line.starts_with(b"{") {
        true => serde_json::from_slice(line).map_err(|error| error.to_string()),
        false => Err("not a JSON object; anything else belongs on stderr".into()),
    };
    parsed.map_err(|cause| {
        let cause: String = cause.replace(" line 1 ", " ").chars().take(200).collect();
        format!(
            "printed {} in place of {expected} ({cause})",
            quote(&String::from_utf8_lossy(line))
        )
    })
}

fn even_if_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Value>, D::Error> {
    Value::deserialize(deserializer).map(Some)
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

/// The program's own words, short and safe to print.
pub(crate) fn quote(text: &str) -> String {
    let mut characters = text.chars().map(|it| if it.is_control() { ' ' } else { it });
    let start: String = characters.by_ref().take(QUOTED_CHARACTERS).collect();
    format!("`{start}{}`", if characters.next().is_some() { "..." } else { "" })
}
