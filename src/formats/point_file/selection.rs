//! What the user asks of a file: which columns are the coordinates, and which is the weight.

use std::collections::HashSet;

use super::error::{ReadError, Result};
use super::text::{folded, listed, shown};

/// What the points are for, which decides the columns that are taken when none are named.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Purpose {
    /// Exactly one column.
    Line,
    /// All numeric columns.
    #[default]
    Distance,
    /// The columns named x, y and z, else the first three.
    Cloud,
}

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub(crate) enum Separator {
    Comma = b',',
    Semicolon = b';',
    Tab = b'\t',
    Pipe = b'|',
    /// Any run of spaces and tabs.
    Space = b' ',
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

/// How one set is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) purpose: Purpose,
    /// Names, numbers from 1, or ranges of numbers. Empty for the default.
    pub(crate) columns: Vec<String>,
    pub(crate) weights: Option<String>,
    pub(crate) skip_invalid: bool,
    pub(crate) separator: Option<Separator>,
    /// Used only where the file leaves the mark open.
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// Of the file's name, in lower case.
    pub(crate) extension: String,
    /// A target's columns may be named apart from the source's, which messages should say.
    pub(crate) is_target: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// The x, y or z of a cloud format.
    Axis,
    Number,
    /// Taken only when named: text, an attribute of a cloud, an empty column.
    Other,
    /// A row index, which is taken when named or when there is nothing else.
    Index,
    /// The set of a row in a pair table.
    Label,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    /// Empty if it has none.
    pub(super) name: String,
    pub(super) role: Role,
}

impl Column {
    /// For the first column under a header.
    pub(super) fn mark_if_index(&mut self) {
        if self.role == Role::Number && ["", "id", "index"].contains(&self.name.to_lowercase().as_str()) {
            self.role = Role::Index;
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Choice {
    pub(super) axes: Vec<usize>,
    pub(super) weight: Option<usize>,
}

impl Choice {
    /// The coordinates, then the weight.
    pub(super) fn columns(&self) -> Vec<usize> {
        self.axes.iter().copied().chain(self.weight).collect()
    }

    pub(super) fn names(&self, columns: &[Column]) -> Option<Vec<String>> {
        let names = self.axes.iter().map(|&axis| &columns[axis].name);
        names.clone().any(|name| !name.is_empty()).then(|| names.cloned().collect())
    }
}

/// A name in lower case, without a unit in brackets: `X (mm)` is `x`.
pub(super) fn bare_name(name: &str) -> String {
    folded(name.split(['(', '[']).next().unwrap_or(name).trim())
}

/// The first columns with each of `wanted` as their bare name.
pub(super) fn find_all<'a, const N: usize>(
    names: impl Iterator<Item = &'a str>,
    wanted: [&str; N],
) -> Option<[usize; N]> {
    let names: Vec<String> = names.map(bare_name).collect();
    let found = wanted.iter().filter_map(|wanted| names.iter().position(|name| name == wanted));
    found.collect::<Vec<_>>().try_into().ok()
}

/// What a message calls a column.
pub(super) fn title(columns: &[Column], index: usize) -> String {
    match columns.get(index).filter(|column| !column.name.is_empty()) {
        Some(column) => shown(&column.name),
        None => (index + 1).to_string(),
    }
}

impl Selection {
    pub(super) fn choose(&self, columns: &[Column]) -> Result<Choice> {
        let weight = match &self.weights {
            Some(name) => match resolve(std::slice::from_ref(name), columns, "--weights")?[..] {
                [weight] => Some(weight),
                _ => return Err(ReadError::new("--weights takes one column; name one")),
            },
            None => None,
        };
        let flag = if self.is_target { "--columns or --target-columns" } else { "--columns" };
        let axes = match self.columns[..] {
            [] => self.default_axes(columns, weight),
            _ => resolve(&self.columns, columns, flag)?,
        };
        if axes.is_empty() {
            let besides = if weight.is_some() { " besides the weights" } else { "" };
            return Err(ReadError::new(format!("has no column of numbers{besides}; check that it is the right file")));
        }
        if self.purpose == Purpose::Line && axes.len() > 1 {
            let titles = listed(axes.iter().map(|&axis| title(columns, axis)));
            let cause = format!("gives {} columns ({titles}), but points on a line have one", axes.len());
            return Err(ReadError::new(format!("{cause}; pick it with {flag}")));
        }
        Ok(Choice { axes, weight })
    }

    /// A warning if the first three columns of `count` points were taken for want of better, and look wrong.
    pub(super) fn doubt(&self, columns: &[Column], choice: &Choice, count: usize) -> Option<String> {
        let named = find_all(columns.iter().map(|column| column.name.as_str()), ["x", "y"]);
        if self.purpose != Purpose::Cloud || !self.columns.is_empty() {
            None
        } else if named.is_some_and(|named| !choice.axes.starts_with(&named)) {
            let titles = listed(choice.axes.iter().map(|&axis| title(columns, axis)));
            Some(format!("has no z, so columns {titles} are taken as the coordinates; --columns picks others"))
        } else {
            let is_transposed = named.is_none() && (2..=3).contains(&count) && columns.len() > 12;
            is_transposed.then(|| {
                format!("has {count} rows of {} columns; if each column is a point, transpose it", columns.len())
            })
        }
    }

    fn default_axes(&self, columns: &[Column], weight: Option<usize>) -> Vec<usize> {
        let with = |role| (0..columns.len()).filter(|&at| columns[at].role == role && Some(at) != weight).collect();
        let mut candidates = [Role::Axis, Role::Number, Role::Index].into_iter().map(with);
        let mut axes: Vec<usize> = candidates.find(|axes: &Vec<usize>| !axes.is_empty()).unwrap_or_default();
        let spatial =
            self.purpose == Purpose::Cloud || ["xyz", "xyzn", "xyzrgb", "pts"].contains(&self.extension.as_str());
        let names = || axes.iter().map(|&axis| columns[axis].name.as_str());
        let named = match axes.len() {
            2 => find_all(names(), ["x", "y"]).map(Vec::from),
            count if count == 3 || spatial => find_all(names(), ["x", "y", "z"]).map(Vec::from),
            _ => None,
        };
        if let Some(named) = named {
            return named.into_iter().map(|place| axes[place]).collect();
        }
        if spatial {
            axes.truncate(3);
        }
        axes
    }
}

/// Words are names if all of them are, so that columns named `0` and `1` can be picked.
fn resolve(words: &[String], columns: &[Column], flag: &str) -> Result<Vec<usize>> {
    let spellings: Vec<[String; 3]> =
        columns.iter().map(|it| [it.name.clone(), folded(&it.name), bare_name(&it.name)]).collect();
    let named: Vec<Vec<usize>> = words.iter().map(|word| with_name(word, &spellings)).collect();
    let all_named = named.iter().all(|found| !found.is_empty());
    let mut chosen = Vec::new();
    for (word, named) in words.iter().zip(named) {
        match (numbered(word, columns.len()).filter(|_| !all_named), &named[..]) {
            (Some(range), _) => chosen.extend(range),
            (None, [index]) => chosen.push(*index),
            (None, []) => return Err(unknown(word, columns, flag)),
            (None, several) => {
                let numbers = listed(several.iter().map(|index| (index + 1).to_string()));
                let cause = format!("columns {numbers} are all named {}", shown(word));
                return Err(ReadError::new(format!("{cause}; give {flag} a number")));
            }
        }
    }
    let mut seen = HashSet::new();
    for &index in &chosen {
        let cause = match columns[index].role {
            Role::Label => "says which set a row belongs to",
            _ if !seen.insert(index) => "is named twice",
            _ => continue,
        };
        return Err(ReadError::new(format!("column {} {cause}; give {flag} another", title(columns, index))));
    }
    Ok(chosen)
}

/// The columns of exactly this name, else of this name in any case, else of this name and a unit.
fn with_name(word: &str, spellings: &[[String; 3]]) -> Vec<usize> {
    let lower = folded(word);
    let matches =
        |(way, wanted): (usize, &str)| (0..spellings.len()).filter(|&at| spellings[at][way] == wanted).collect();
    [word, &lower, &lower]
        .into_iter()
        .enumerate()
        .map(matches)
        .find(|it: &Vec<usize>| !it.is_empty())
        .unwrap_or_default()
}

fn numbered(word: &str, count: usize) -> Option<std::ops::Range<usize>> {
    let (first, last) = word.split_once('-').unwrap_or((word, word));
    let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
    (1 <= first && first <= last && last <= count).then(|| first - 1..last)
}

fn unknown(word: &str, columns: &[Column], flag: &str) -> ReadError {
    let names: Vec<_> = columns.iter().filter(|column| !column.name.is_empty()).map(|it| shown(&it.name)).collect();
    let names = if names.is_empty() { String::new() } else { format!("one of {} or ", listed(names)) };
    let count = columns.len();
    ReadError::new(format!("has no column {}; give {flag} {names}a number from 1 to {count}", shown(word)))
}
