//! The README and the tutorial, followed as a reader would, and the diagram of the protocol's page.

#[path = "../../model/examples/property.rs"]
#[allow(dead_code, reason = "the test stands in for its `main`")]
mod property;

use std::collections::BTreeSet;

use pcep_model::Check;

use crate::workdir;

const RUN_EXAMPLE: &str = "cargo run --release --example property -- ";

/// The fenced blocks of a page, each as its language and its text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap())
}

/// Each line with single spaces, and with `N` for a count of states, which any reduction changes.
fn lines(text: &str) -> Vec<String> {
    let masked = |line: &str| {
        let mut words = Vec::from_iter(line.split_whitespace());
        for at in 1..words.len() {
            if words[at].starts_with("states") && words[at - 1].starts_with(char::is_numeric) {
                words[at - 1] = "N";
            }
        }
        words.join(" ")
    };
    text.trim_end().lines().map(masked).collect()
}

/// Whether a page shows this output, where a line of `...` stands for any lines.
fn shows(shown: &[String], output: &[String]) -> bool {
    match shown.split_first() {
        None => output.is_empty(),
        Some((line, rest)) if line == "..." => {
            (0..=output.len()).any(|left_out| shows(rest, &output[left_out..]))
        }
        Some((line, rest)) => output.first() == Some(line) && shows(rest, &output[1..]),
    }
}

/// Saves the page's files, runs its commands and compares their output. Gives the number of commands.
fn follow(page: &str) -> usize {
    let dir = workdir();
    let mut commands = 0;
    for (language, text) in blocks(page) {
        let (first, rest) = text.split_once('\n').unwrap();
        match language {
            "toml" => dir.write(first.strip_prefix("# ").expect("a file's name"), text),
            "rust" => {
                let example = lines(include_str!("../../model/examples/property.rs"));
                assert!(shows(&lines(&format!("...\n{text}...")), &example));
            }
            "console" => {
                let command = first.strip_prefix("$ ").unwrap();
                let output = if let Some(file) = command.strip_prefix(RUN_EXAMPLE) {
                    let check = property::with_property(Check::load(dir.path(file)).unwrap());
                    check.run().unwrap().to_string()
                } else {
                    let ended = dir.run(command.strip_prefix("pcepcheck ").unwrap());
                    ended.stdout + &ended.stderr
                };
                let is_shown = shows(&lines(rest), &lines(&output));
                assert!(is_shown, "`{command}` now prints:\n{output}");
                commands += 1;
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn the_readme_shows_what_its_command_prints() {
    assert_eq!(follow(include_str!("../../README.md")), 1);
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    assert_eq!(follow(include_str!("../../docs/tutorial.md")), 5);
}

#[test]
#[should_panic(expected = "now prints")]
fn a_page_with_stale_output_fails() {
    follow(&include_str!("../../docs/tutorial.md").replace("binds 1000", "binds 1001"));
}

#[test]
fn the_protocol_page_has_the_states_and_moves_of_the_derived_machine() {
    /// The first state diagram's lines, without labels and without the arrows that change no state.
    fn shape(page: &str) -> BTreeSet<&str> {
        let diagram = page.split_once("stateDiagram-v2").unwrap().1;
        let lines = diagram.split_once("```").unwrap().0.lines();
        let unlabelled = lines.filter_map(|line| line.trim().split(':').next());
        let moves = |line: &&str| line.split_once(" --> ").is_none_or(|(from, to)| from != to);
        unlabelled.filter(moves).collect()
    }
    let machines = include_str!("../../docs/machines.md");
    let derived = machines.split_once("## initiated-pcc").unwrap().1;
    let drawn = include_str!("../../docs/protocol.md");
    assert_eq!(shape(drawn), shape(derived));
}
