//! The geometry of a state diagram: the states on a ring, and a numbered line for each two that arrows join.

use std::f64::consts::TAU;

use indexmap::IndexSet;

use crate::machine::{Arrow, Machine, Transition};

const RADIUS_PER_STATE: f64 = 27.0;
/// How much wider than high the ring is.
const STRETCH: f64 = 1.4;
/// Half the size of a state's box.
const BOX: Point = (74.0, 15.0);
/// Room for a loop outside the ring.
const MARGIN: f64 = 72.0;

type Point = (f64, f64);

pub(super) struct Ring<'a> {
    pub machine: &'a Machine,
    /// Half the size of the picture, whose centre is the origin.
    pub reach: (i32, i32),
    pub states: Vec<(&'static str, (i32, i32))>,
    pub lines: Vec<Line<'a>>,
}

pub(super) struct Line<'a> {
    pub transitions: &'a [Transition],
    pub path: String,
    pub number_at: (i32, i32),
}

impl<'a> Ring<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        let count = machine.states.len() as f64;
        let radius = 40.0 + RADIUS_PER_STATE * count;
        let order = ring_order(machine);
        let centre = |state| {
            let angle = TAU * order.get_index_of(state).unwrap_or(0) as f64 / count;
            (STRETCH * radius * angle.sin(), -radius * angle.cos())
        };
        let mut lines: Vec<Line> = Vec::new();
        for transitions in machine.edges() {
            let Arrow { from, to, .. } = transitions[0].arrow;
            let (path, spots) = match distance(&order, from, to) {
                0 => self_loop(centre(from)),
                1 => curve(centre(from), centre(to), 0.0),
                _ => curve(centre(from), centre(to), 0.3),
            };
            let is_free = |(x, y): &(i32, i32)| {
                (lines.iter())
                    .all(|it| (it.number_at.0 - x).abs().max((it.number_at.1 - y).abs()) > 22)
            };
            let number_at = spots.iter().copied().map(whole).find(is_free);
            lines.push(Line {
                transitions,
                path,
                number_at: number_at.unwrap_or(whole(spots[0])),
            });
        }
        let states = machine.states.iter().map(|it| (*it, whole(centre(*it))));
        Self {
            machine,
            reach: whole((STRETCH * radius + BOX.0 + 4.0, radius + MARGIN)),
            states: states.collect(),
            lines,
        }
    }
}

/// Moves one state at a time for as long as that shortens the lines. The initial one stays on top.
fn ring_order(machine: &Machine) -> IndexSet<&'static str> {
    let length = |order: &IndexSet<&str>| -> usize {
        let arrows = machine.edges().map(|edge| &edge[0].arrow);
        arrows.map(|it| distance(order, it.from, it.to)).sum()
    };
    let (mut order, places) = (machine.states.clone(), 1..machine.states.len());
    loop {
        let moves = (places.clone()).flat_map(|from| places.clone().map(move |to| (from, to)));
        let moved = moves.map(|(from, to)| {
            let mut moved = order.clone();
            moved.move_index(from, to);
            moved
        });
        match moved.min_by_key(length) {
            Some(better) if length(&better) < length(&order) => order = better,
            _ => return order,
        }
    }
}

/// The number of places from one state to another, the shorter way round.
fn distance(order: &IndexSet<&str>, from: &str, to: &str) -> usize {
    let [from, to] = [from, to].map(|state| order.get_index_of(state).unwrap_or(0));
    from.abs_diff(to).min(order.len() - from.abs_diff(to))
}

fn whole((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

fn between(from: Point, to: Point, part: f64) -> Point {
    (
        from.0 + (to.0 - from.0) * part,
        from.1 + (to.1 - from.1) * part,
    )
}

/// A path, and spots for its number. It bends to its left to clear the line back, and `inward` to clear other states.
fn curve(from: Point, to: Point, inward: f64) -> (String, Vec<Point>) {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let middle = between(between(from, to, 0.5), (0.0, 0.0), inward);
    let bend = 26.0 / dx.hypot(dy);
    let control = (middle.0 + dy * bend, middle.1 - dx * bend);
    let [start, end] = [from, to].map(|centre| {
        let (dx, dy) = (control.0 - centre.0, control.1 - centre.1);
        between(centre, control, (BOX.0 / dx.abs()).min(BOX.1 / dy.abs()))
    });
    let [a, b, c] = [start, control, end].map(|(x, y)| format!("{x:.0},{y:.0}"));
    let spot = |part| {
        between(
            between(start, control, part),
            between(control, end, part),
            part,
        )
    };
    (
        format!("M{a} Q{b} {c}"),
        [0.4, 0.25, 0.55, 0.7].map(spot).into(),
    )
}

/// It stands on the side of the box that faces out of the ring.
fn self_loop((x, y): Point) -> (String, Vec<Point>) {
    let (x, out) = (x + 45.0 * (x / BOX.0).clamp(-1.0, 1.0), (y - 1.0).signum());
    let (y, rise) = (y + BOX.1 * out, 48.0 * out);
    let path = format!("M{:.0},{y:.0} c-20,{rise} 44,{rise} 24,0", x - 12.0);
    (path, vec![(x, y + 0.75 * rise)])
}
