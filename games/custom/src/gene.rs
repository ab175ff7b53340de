//! Genes: what a declaration allows, once it has been checked.

use isleforge_common::grammar::{Grammar, Limits};
use isleforge_common::{InputError, Text};
use serde_json::Value;

use crate::settings::{Declaration, Type, at_most};

/// The most values in one gene, and in a whole genome.
pub(crate) const MOST_VALUES: usize = 100_000;
const LONGEST_VALUE: usize = 256;

/// With no `count`, a gene is one value and not a list.
pub(crate) enum Gene {
    Number { min: f64, max: f64, count: Option<usize> },
    Integer { min: i32, max: i32, count: Option<usize> },
    Choice { menu: Menu, count: Option<usize> },
    Grid { menu: Menu, width: usize, height: usize },
    Grammar(Grammar),
}

/// From 1 to 256 values, each with a positive weight.
pub(crate) struct Menu {
    pub(crate) values: Vec<Value>,
    pub(crate) weights: Vec<f64>,
}

impl Gene {
    /// `key` names the gene in errors, and `bnf` is the run's grammar file.
    pub(crate) fn new(
        key: &str,
        given: &Declaration,
        bnf: Option<&Text>,
    ) -> Result<Self, InputError> {
        let reading = Reading { key, given };
        reading.refuse_strays()?;
        let count = given.count.map(|_| reading.size("count", given.count, MOST_VALUES));
        let count = count.transpose()?;
        Ok(match given.r#type {
            Type::Number => {
                let (min, max) = reading.range(1e15)?;
                Gene::Number { min, max, count }
            }
            Type::Integer => {
                let (min, max) = reading.range(1e9)?;
                if min.fract() != 0.0 || max.fract() != 0.0 {
                    return Err(InputError::key(key, "min and max must be whole numbers"));
                }
                Gene::Integer { min: min as i32, max: max as i32, count }
            }
            Type::Choice => Gene::Choice { menu: reading.menu()?, count },
            Type::Grid => Gene::Grid {
                menu: reading.menu()?,
                width: reading.size("width", given.width, MOST_VALUES)?,
                height: reading.size("height", given.height, MOST_VALUES)?,
            },
            Type::Grammar => {
                let Limits { depth, size } = Limits::default();
                let limits = Limits {
                    depth: reading.size("depth", given.depth.or(Some(depth)), Limits::MAX_DEPTH)?,
                    size: reading.size("size", given.size.or(Some(size)), Limits::MAX_SIZE)?,
                };
                let missing = || InputError::key(key, "needs a BNF file in custom.grammar");
                Gene::Grammar(Grammar::read(bnf.ok_or_else(missing)?, limits, None)?)
            }
        })
    }

    /// How many values it holds. A tree counts as one.
    pub(crate) fn len(&self) -> usize {
        match self {
            Gene::Number { count, .. } | Gene::Integer { count, .. } => count.unwrap_or(1),
            Gene::Choice { count, .. } => count.unwrap_or(1),
            Gene::Grid { width, height, .. } => width.saturating_mul(*height),
            Gene::Grammar(_) => 1,
        }
    }
}

struct Reading<'a> {
    key: &'a str,
    given: &'a Declaration,
}

impl Reading<'_> {
    fn path(&self, field: &str) -> String {
        format!("{}.{field}", self.key)
    }

    fn need<T>(&self, field: &str, value: Option<T>) -> Result<T, InputError> {
        value.ok_or_else(|| InputError::key(self.key, format!("needs `{field}`")))
    }

    fn refuse_strays(&self) -> Result<(), InputError> {
        let given = self.given;
        let allowed: &[&str] = match given.r#type {
            Type::Number | Type::Integer => &["min", "max", "count"],
            Type::Choice => &["values", "weights", "count"],
            Type::Grid => &["width", "height", "values", "weights"],
            Type::Grammar => &["depth", "size"],
        };
        let written = toml::Table::try_from(given).unwrap_or_default();
        match written.keys().find(|field| *field != "type" && !allowed.contains(&field.as_str())) {
            None => Ok(()),
            Some(field) => {
                let cause = format!("this type of gene takes only {}", allowed.join(", "));
                Err(InputError::key(self.path(field), cause))
            }
        }
    }

    fn size(&self, field: &str, value: Option<usize>, most: usize) -> Result<usize, InputError> {
        let value = self.need(field, value)?;
        InputError::unless_within(&self.path(field), value, 1..=most).map(|()| value)
    }

    fn range(&self, bound: f64) -> Result<(f64, f64), InputError> {
        let (min, max) = (self.need("min", self.given.min)?, self.need("max", self.given.max)?);
        InputError::unless_within(&self.path("min"), min, -bound..=bound)?;
        InputError::unless_within(&self.path("max"), max, min..=bound)?;
        Ok((min, max))
    }

    fn menu(&self) -> Result<Menu, InputError> {
        let (key, values) = (self.path("values"), self.need("values", self.given.values.as_ref())?);
        at_most(&key, values.len(), 256)?;
        let values = values.iter().map(|value| json(&key, value)).collect::<Result<Vec<_>, _>>()?;
        if values.is_empty() || values.iter().any(|value| value.to_string().len() > LONGEST_VALUE) {
            let cause = format!("needs at least one value, and none over {LONGEST_VALUE} bytes");
            return Err(InputError::key(key, cause));
        }
        let weights = self.given.weights.clone().unwrap_or_else(|| vec![1.0; values.len()]);
        if weights.len() != values.len() || !weights.iter().all(|&w| w > 0.0 && w <= 1e9) {
            let cause = "needs one weight for each value, above 0 and at most 1e9";
            return Err(InputError::key(self.path("weights"), cause));
        }
        Ok(Menu { values, weights })
    }
}

/// A setting as the program sees it. Dates become text.
pub(crate) fn json(key: &str, value: &toml::Value) -> Result<Value, InputError> {
    Ok(match value {
        toml::Value::String(text) => text.as_str().into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) if number.is_finite() => (*number).into(),
        toml::Value::Float(number) => {
            return Err(InputError::key(key, format!("JSON has no way to write {number}")));
        }
        toml::Value::Boolean(truth) => (*truth).into(),
        toml::Value::Datetime(date) => date.to_string().into(),
        toml::Value::Array(items) => {
            items.iter().map(|item| json(key, item)).collect::<Result<_, _>>()?
        }
        toml::Value::Table(table) => {
            let entry = |(name, item): (&String, _)| Ok((name.clone(), json(key, item)?));
            Value::Object(table.iter().map(entry).collect::<Result<_, InputError>>()?)
        }
    })
}
