//! A scenario as the text of a file, laid out as the built-in ones are.

use toml::{Table, Value};

use super::Scenario;

impl Scenario {
    /// The file that loads as this scenario. It has no key that only repeats a default.
    pub fn to_toml(&self) -> String {
        let mut tree = self.to_tree();
        // From the last to the first, so that a removal does not move the places still to come.
        for place in places(&tree).iter().rev() {
            let shorter = without(&tree, place);
            if self.with_tree(&shorter).as_ref() == Some(self) {
                tree = shorter;
            }
        }
        let (mut head, mut sections) = (String::new(), String::new());
        for (key, value) in tree.as_table().into_iter().flatten() {
            match value {
                Value::Table(nodes) if key == "nodes" => {
                    for (name, node) in nodes {
                        sections += &section(&format!("[nodes.{}]", quoted(name)), node);
                    }
                }
                Value::Table(_) => sections += &section(&format!("[{key}]"), value),
                Value::Array(lsps) if key == "lsps" => {
                    sections.extend(lsps.iter().map(|lsp| section("[[lsps]]", lsp)));
                }
                _ => head += &format!("{key} = {value}\n"),
            }
        }
        head + &sections
    }

    pub(crate) fn to_tree(&self) -> Value {
        Value::try_from(self).expect("a scenario holds nothing that TOML lacks")
    }

    /// This scenario with other keys. It has the right shape, but has not been validated.
    pub(crate) fn with_tree(&self, tree: &Value) -> Option<Self> {
        Some(Self {
            admitted: self.admitted.clone(),
            in_flight: self.in_flight,
            ..tree.clone().try_into().ok()?
        })
    }
}

fn section(header: &str, table: &Value) -> String {
    let mut text = format!("\n{header}\n");
    for (key, value) in table.as_table().into_iter().flatten() {
        match value {
            Value::Table(inner) if header.starts_with("[nodes") => text += &dotted(key, inner),
            _ => text += &format!("{} = {value}\n", quoted(key)),
        }
    }
    text
}

fn dotted(outer: &str, table: &Table) -> String {
    let line = |(key, value): (&String, &Value)| format!("{outer}.{} = {value}\n", quoted(key));
    table.iter().map(line).collect()
}

fn quoted(key: &str) -> String {
    if key
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
    {
        key.to_owned()
    } else {
        Value::from(key).to_string()
    }
}

/// One step into a table or an array.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Key(String),
    Index(usize),
}

/// The way to every key and every item in a tree, each before those inside it.
pub(crate) fn places(tree: &Value) -> Vec<Vec<Step>> {
    let children: Vec<(Step, &Value)> = match tree {
        Value::Table(table) => table
            .iter()
            .map(|(key, value)| (Step::Key(key.clone()), value))
            .collect(),
        Value::Array(items) => (0..).map(Step::Index).zip(items).collect(),
        _ => Vec::new(),
    };
    let mut all = Vec::new();
    for (step, child) in children {
        for mut place in std::iter::once(Vec::new()).chain(places(child)) {
            place.insert(0, step.clone());
            all.push(place);
        }
    }
    all
}

/// The tree without what is at one of its [`places`].
pub(crate) fn without(tree: &Value, place: &[Step]) -> Value {
    let mut tree = tree.clone();
    remove(&mut tree, place);
    tree
}

fn remove(tree: &mut Value, place: &[Step]) {
    match (tree, place) {
        (Value::Table(table), [Step::Key(key)]) => table.retain(|other, _| other != key),
        (Value::Array(items), [Step::Index(index)]) => drop(items.remove(*index)),
        (tree, [Step::Key(key), rest @ ..]) => remove(&mut tree[key], rest),
        (tree, [Step::Index(index), rest @ ..]) => remove(&mut tree[index], rest),
        (_, []) => {}
    }
}
