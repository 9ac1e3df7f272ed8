//! The nodes that a file gives to other programs: where those run, and whether they may.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use pcep_io::{Error, Source};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::node::foreign::Program;
use crate::node::layout::Layout;
use crate::scenario::Scenario;

/// The keys of one file that hold paths.
#[derive(Deserialize)]
struct File {
    #[serde(default)]
    nodes: IndexMap<String, Keys>,
}

#[derive(Deserialize)]
struct Keys {
    command: Option<IgnoredAny>,
    directory: Option<PathBuf>,
}

impl Scenario {
    /// Makes the `directory` of each node whose `command` or `directory` this file gives absolute, so that
    /// a trace of the scenario replays from any folder. Call it for a base before the file that extends it.
    pub(super) fn anchor_file(&mut self, source: &Source, folder: &Path) -> Result<(), Error> {
        if self.nodes.values().all(|node| node.command.is_none()) {
            return Ok(());
        }
        for (name, keys) in source.toml::<File>()?.nodes {
            if let Some(node) = self.nodes.get_mut(&name)
                && (keys.command.is_some() || keys.directory.is_some())
            {
                node.directory = Some(anchored(folder, keys.directory.as_deref())?);
            }
        }
        Ok(())
    }

    /// The same for the scenario of a trace file in this folder.
    pub fn anchor(&mut self, folder: &Path) -> Result<(), Error> {
        for node in self.nodes.values_mut().filter(|it| it.command.is_some()) {
            node.directory = Some(anchored(folder, node.directory.as_deref())?);
        }
        Ok(())
    }

    /// Asks the program of each node that has a `command` what it supports, and admits it. Nothing else lets
    /// a program start. If commands are not `allowed`, the error shows the first, with `how` to allow it.
    pub fn admit_commands(&mut self, allowed: bool, how: &str) -> Result<(), Error> {
        let layout = Layout::new(self);
        for id in layout.ids() {
            let (name, spec) = (&layout.site(id).name, &layout.site(id).spec);
            if let Some(speaker) = spec
                .speaker
                .as_ref()
                .filter(|_| !self.admitted.contains_key(name))
            {
                let message = format!("node `{name}` is played by the Rust type `{speaker}`");
                let help = "give that type to `pcep_model::Check`, which can also replay a trace";
                return Err(Error::new(message).help(help));
            }
            let Some(command) = &spec.command else {
                continue;
            };
            if !allowed {
                let folder = spec
                    .directory
                    .as_deref()
                    .unwrap_or(Path::new("."))
                    .display();
                let message =
                    format!("node `{name}` would run the command {command:?} in {folder}");
                let help =
                    format!("a file starts no program unasked; if you trust this one, {how}");
                return Err(Error::new(message).help(help));
            }
            let supports = Program::new(self, &layout, id).supports();
            self.admit(
                name,
                supports.map_err(|it| it.within(format!("node `{name}`")))?,
            )?;
        }
        Ok(())
    }
}

fn anchored(folder: &Path, directory: Option<&Path>) -> Result<PathBuf, Error> {
    let path = Path::new(".")
        .join(folder)
        .join(directory.unwrap_or(Path::new("")));
    let absolute =
        std::path::absolute(&path).map_err(|it| Error::io("find", path.display(), &it))?;
    match absolute.to_str() {
        Some(_) => Ok(absolute.components().collect()),
        None => Err(Error::new(format!(
            "a command cannot run in {}, since that path is not UTF-8",
            absolute.display()
        ))),
    }
}
