//! From a name or a file, through all that it extends, to a validated scenario.

pub mod builtin;
mod commands;
mod overrides;
mod validate;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use pcep_io::{Error, Layers, Source};
use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

pub use self::overrides::{Overrides, Reading};
use crate::scenario::{BOUND_NAMES, Scenario, Unbounded, bounds};

/// The newest version of the file format.
const FORMAT: i64 = 1;
const MOST_MIB: u64 = 1;
const MOST_FILES: usize = 16;

/// The keys that say how to read the rest of one file.
#[derive(Deserialize)]
struct Head {
    format: Option<Spanned<i64>>,
    extends: Option<Spanned<String>>,
    name: Option<IgnoredAny>,
}

/// Bounds of any size, so that an absurd one is told its true range and not that of its type.
#[derive(Deserialize)]
struct WideBounds {
    #[serde(default)]
    bounds: IndexMap<String, toml::Value>,
    #[serde(default)]
    deep: IndexMap<String, toml::Value>,
    #[serde(default)]
    unbounded: IndexMap<String, toml::Value>,
}

#[derive(Clone, PartialEq)]
enum Origin {
    Builtin(String),
    File(PathBuf),
}

impl Origin {
    /// A built-in scenario's name wins over a file of that name, which `./` reaches.
    fn of(word: &Path, directory: &Path) -> Self {
        let path = directory.join(word);
        let Some(name) = word.to_str() else {
            return Self::File(path);
        };
        let like_a_file = name == "-" || name.contains(['.', '/', '\\']) || path.is_file();
        if like_a_file && builtin::text(name).is_err() {
            Self::File(path)
        } else {
            Self::Builtin(name.to_owned())
        }
    }

    fn read(&self) -> Result<Source, Error> {
        match self {
            Self::Builtin(name) => {
                let text = builtin::text(name)?;
                Ok(Source::new(format!("built-in {name}"), text))
            }
            Self::File(path) => Source::read(path, MOST_MIB),
        }
    }

    /// The same for every way to spell one file.
    fn identity(&self) -> Self {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            Self::Builtin(_) => self.clone(),
        }
    }

    fn directory(&self) -> &Path {
        match self {
            Self::File(path) => path.parent().unwrap_or(Path::new("")),
            Self::Builtin(_) => Path::new(""),
        }
    }
}

impl Scenario {
    /// Loads a built-in scenario by its name, a file by its path, or standard input for `-`.
    pub fn load(name_or_file: &Path) -> Result<Self, Error> {
        load(Origin::of(name_or_file, Path::new("")))
    }

    /// Those that are named, or every built-in one if none is.
    pub fn load_all(names: &[PathBuf]) -> Result<Vec<Self>, Error> {
        if names.is_empty() {
            return builtin::all();
        }
        names.iter().map(|name| Self::load(name)).collect()
    }

    pub fn builtin(name: &str) -> Result<Self, Error> {
        load(Origin::Builtin(name.to_owned()))
    }

    /// Reads the text of a file that is called `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        resolve(Origin::File(name.into()), Source::new(name, text))
    }
}

fn load(origin: Origin) -> Result<Scenario, Error> {
    let source = origin.read()?;
    resolve(origin, source)
}

fn resolve(origin: Origin, source: Source) -> Result<Scenario, Error> {
    let named = head(&source)?.name.is_some();
    let files = chain(origin.clone(), source)?;
    let mut sources = Vec::from_iter(files.iter().map(|(_, source)| source.clone()));
    if let (false, Origin::File(path)) = (named, &origin) {
        // Its results must not pass for those of the scenario that it extends.
        let stem = path.file_stem().filter(|stem| *stem != "-");
        let name = stem.map_or("unnamed".into(), |stem| stem.to_string_lossy());
        let line = format!("name = {}", toml::Value::from(name.as_ref()));
        sources.insert(1, Source::new(sources[0].name(), &line));
    }
    sources.reverse();
    let layers = Layers::new(sources);

    let wide: WideBounds = layers.read(&[])?;
    for (table, values) in [("bounds", wide.bounds), ("deep", wide.deep)] {
        for name in BOUND_NAMES {
            if let Some(value) = values.get(name).and_then(toml::Value::as_integer) {
                bounds::checked(name, value)
                    .map_err(|error| layers.locate(error.under(name).under(table)))?;
            }
        }
    }
    for name in Unbounded::LIMITS {
        if let Some(value) = wide.unbounded.get(name).and_then(toml::Value::as_integer) {
            bounds::checked_limit(name, value)
                .map_err(|error| layers.locate(error.under(name).under("unbounded")))?;
        }
    }
    let mut scenario: Scenario = layers.read(&["format", "extends"])?;
    scenario.validate().map_err(|bad| layers.locate(bad))?;
    for (origin, source) in files.iter().rev() {
        scenario.anchor_file(source, origin.directory())?;
    }
    Ok(scenario)
}

fn head(source: &Source) -> Result<Head, Error> {
    let head: Head = source.toml()?;
    match &head.format {
        Some(format) if *format.get_ref() != FORMAT => {
            let error = Error::format(*format.get_ref(), FORMAT);
            Err(source.point(error, format.span()))
        }
        _ => Ok(head),
    }
}

/// A file, then the one that it extends, and so on.
fn chain(mut origin: Origin, source: Source) -> Result<Vec<(Origin, Source)>, Error> {
    let mut origins = vec![origin.clone()];
    let mut sources = vec![source];
    loop {
        let source = &sources[sources.len() - 1];
        let Some(extends) = head(source)?.extends else {
            return Ok(origins.into_iter().zip(sources).collect());
        };
        let here = |error| source.point(error, extends.span());
        origin = Origin::of(Path::new(extends.get_ref()), origin.directory());
        if let Some(first) = origins
            .iter()
            .position(|seen| seen.identity() == origin.identity())
        {
            let round = sources[first..].iter().chain([&sources[first]]);
            let round: Vec<&str> = round.map(Source::name).collect();
            let message = format!("`extends` goes round in a loop: {}", round.join(" -> "));
            return Err(here(Error::new(message)));
        }
        if sources.len() == MOST_FILES {
            let message = format!("`extends` leads through more than {MOST_FILES} files");
            return Err(here(Error::new(message)));
        }
        if let Origin::File(path) = &origin
            && !path.is_file()
        {
            let error = Error::new(format!("there is no file {}", path.display()));
            return Err(here(error.help(
                "`extends` takes a built-in scenario, or a path from the folder of this file",
            )));
        }
        let next = match &origin {
            Origin::Builtin(_) => origin.read().map_err(here)?,
            Origin::File(_) => origin.read()?,
        };
        origins.push(origin.clone());
        sources.push(next);
    }
}
