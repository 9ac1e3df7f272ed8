//! Lays a trace out as a sequence diagram. The template only draws what is placed here.

use pcep_checker::trace::{Scene, Sent, Step, Trace};
use pcep_io::settings;
use pcep_io::settings::Role;
use pcep_io::text::escape;
use pcep_proto::wire::Codec;

const LANE: i32 = 300;
/// Room on the left for the numbers of the steps.
const MARGIN: i32 = 30;
const LINE: i32 = 15;
/// The width of a character of the diagram's monospace font, in tenths of a pixel.
const CHARACTER: i32 = 73;
/// How far beside the receiver's line a message waits while others overtake it.
const BESIDE: i32 = 14;

pub(super) struct Diagram {
    /// Makes the anchors of this diagram unique on its page.
    pub id: String,
    pub title: String,
    pub start: String,
    pub conclusion: String,
    pub width: i32,
    pub height: i32,
    pub lanes: Vec<Text>,
    pub numbers: Vec<Text>,
    pub notes: Vec<Note>,
    pub arrows: Vec<Arrow>,
}

pub(super) struct Text {
    pub x: i32,
    pub y: i32,
    pub text: String,
}

pub(super) struct Note {
    pub class: &'static str,
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
    pub lines: Vec<Text>,
}

pub(super) struct Arrow {
    pub anchor: String,
    /// The data of an SVG path.
    pub path: String,
    pub lost: bool,
    pub label: Vec<Text>,
    pub heading: String,
    pub decoded: String,
    pub hex: String,
}

/// An arrow whose end is not known until its receiver's step has been placed.
struct InFlight {
    arrow: usize,
    arrives: usize,
}

struct Pen<'a> {
    diagram: Diagram,
    nodes: Vec<&'a str>,
    codec: Codec,
    in_flight: Vec<InFlight>,
}

impl Diagram {
    pub fn new(id: String, trace: &Trace) -> Self {
        let nodes = lanes(trace);
        let diagram = Self {
            id,
            title: escape(&trace.title()).into_owned(),
            start: escape(&trace.start).into_owned(),
            conclusion: escape(&trace.conclusion).into_owned(),
            width: MARGIN + LANE * nodes.len() as i32,
            height: 40,
            lanes: Vec::new(),
            numbers: Vec::new(),
            notes: Vec::new(),
            arrows: Vec::new(),
        };
        let codec =
            settings::codec(trace.scenario.dialect, &trace.scenario.codepoints).unwrap_or_default();
        let mut pen = Pen {
            diagram,
            nodes,
            codec,
            in_flight: Vec::new(),
        };
        pen.diagram.lanes = pen
            .nodes
            .iter()
            .map(|node| Text {
                x: pen.x(node),
                y: 18,
                text: escape(node).into_owned(),
            })
            .collect();
        for scene in trace.scenes() {
            match scene {
                Scene::Setup(steps) => {
                    steps.for_each(|number| pen.land(number));
                    pen.band("session set-up");
                }
                Scene::Step {
                    number,
                    step,
                    event,
                } => {
                    if trace.loop_start == Some(number) {
                        pen.band("from here on, for ever");
                    }
                    pen.step(number, step, event);
                }
            }
        }
        pen.diagram.height += 10;
        pen.diagram
    }
}

/// The nodes that take part, with the PCEs between the first LSP's egress and the other routers.
fn lanes(trace: &Trace) -> Vec<&str> {
    let takes_part = |name: &&String| {
        trace
            .steps
            .iter()
            .any(|step| step.node == **name || step.sent.iter().any(|sent| sent.to == **name))
    };
    let scenario = &trace.scenario;
    let mut nodes: Vec<_> = scenario.nodes.keys().filter(takes_part).collect();
    nodes.sort_by_key(|name| match scenario.nodes[*name].role {
        Role::Pce => 1,
        Role::Pcc
            if scenario
                .lsps
                .first()
                .is_some_and(|lsp| lsp.egress == **name) =>
        {
            2
        }
        Role::Pcc => 0,
    });
    nodes.into_iter().map(String::as_str).collect()
}

impl Pen<'_> {
    fn x(&self, node: &str) -> i32 {
        let lane = self
            .nodes
            .iter()
            .position(|known| *known == node)
            .unwrap_or(0);
        MARGIN + LANE / 2 + LANE * lane as i32
    }

    /// Writes centred lines that fit `width`, and moves down past them.
    fn write(&mut self, text: &str, x: i32, width: i32) -> Vec<Text> {
        let columns = (width * 10 / CHARACTER).max(1) as usize;
        let text = escape(text);
        let lines = textwrap::wrap(&text, columns).into_iter().map(|line| {
            self.diagram.height += LINE;
            Text {
                x,
                y: self.diagram.height,
                text: line.into_owned(),
            }
        });
        lines.collect()
    }

    fn note<'t>(
        &mut self,
        class: &'static str,
        centre: i32,
        width: i32,
        texts: impl Iterator<Item = &'t str>,
    ) {
        let y = self.diagram.height;
        let lines: Vec<_> = texts
            .flat_map(|text| self.write(text, centre, width - 12))
            .collect();
        if !lines.is_empty() {
            let height = self.diagram.height + 7 - y;
            self.diagram.notes.push(Note {
                class,
                x: centre - width / 2,
                y,
                width,
                height,
                lines,
            });
            self.diagram.height += 13;
        }
    }

    fn band(&mut self, text: &str) {
        let width = self.diagram.width - MARGIN;
        self.note("band", MARGIN + width / 2, width - 20, [text].into_iter());
    }

    /// Ends the arrows that this step receives.
    fn land(&mut self, number: usize) {
        for message in self
            .in_flight
            .extract_if(.., |message| message.arrives == number)
        {
            self.diagram.arrows[message.arrow].path += &format!(" V{}", self.diagram.height);
        }
    }

    fn step(&mut self, number: usize, step: &Step, event: Option<String>) {
        self.land(number);
        let x = self.x(&step.node);
        self.diagram.numbers.push(Text {
            x: MARGIN - 6,
            y: self.diagram.height + LINE,
            text: number.to_string(),
        });
        self.note(
            "note",
            x,
            LANE - 30,
            event.iter().chain(&step.changes).map(String::as_str),
        );
        for (index, sent) in step.sent.iter().enumerate() {
            self.arrow(number, index, step, sent);
        }
    }

    fn arrow(&mut self, number: usize, index: usize, step: &Step, sent: &Sent) {
        let (from, to) = (self.x(&step.node), self.x(&sent.to));
        let label = self.write(
            &sent.text,
            (from + to) / 2,
            (to - from).abs() - 2 * BESIDE - 8,
        );
        let y = self.diagram.height + 6;
        self.diagram.height += 18;
        let waits = sent.arrives.filter(|arrives| *arrives > number + 1);
        let short_of = if sent.arrives.is_none() {
            3 * BESIDE
        } else {
            waits.map_or(0, |_| BESIDE)
        };
        self.in_flight.extend(waits.map(|arrives| InFlight {
            arrow: self.diagram.arrows.len(),
            arrives,
        }));
        let message = hex::decode(&sent.hex)
            .ok()
            .and_then(|bytes| self.codec.decode(bytes).ok());
        self.diagram.arrows.push(Arrow {
            anchor: format!("{}-{number}-{index}", self.diagram.id),
            path: format!("M{from},{y} H{}", to - (to - from).signum() * short_of),
            lost: sent.arrives.is_none(),
            label,
            heading: escape(&format!("Step {number}: {} to {}", step.node, sent.to)).into_owned(),
            decoded: message
                .map(|message| self.codec.tree(&message).to_string())
                .unwrap_or_default(),
            hex: sent.hex.clone(),
        });
    }
}
