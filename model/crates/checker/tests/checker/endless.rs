//! Endless exchanges between real speakers that never come back to the same state.

use pcep_checker::node::{Command, Speaker, Stimulus};
use pcep_checker::run::{Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_checker::system::World;
use pcep_checker::trace::Replay;
use pcep_proto::pce;
use pcep_proto::speaker::Input;
use pcep_proto::wire::{Codec, Pdu, Report};
use pcep_search::Engine;

use crate::agreement::way;

const LAB: &str = "
    properties = ['settles']
    bounds = { lsps = 1, segments = 1, operations = 1, faults = 0 }
    nodes.pce = { role = 'pce', address = '192.0.2.100', operations = ['create'] }
    nodes.ingress = { role = 'pcc', address = '192.0.2.1' }
    nodes.egress = { role = 'pcc', address = '192.0.2.2' }
    paths = { direct = { sr = [16002] }, detour = { sr = [16003, 16002] } }
    lsps = [{ name = 'a', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'absent' }]";

/// Asserts that a PCE which answers each report of its LSP with a command never settles.
fn assert_endless(answer: fn(&World, &Report) -> pce::Command) {
    let scenario = Scenario::parse("lab.toml", LAB).unwrap();
    let restless = || {
        let world = World::new(&scenario);
        World::new(&scenario).with_quirk("pce", move |speaker: &mut Speaker, input: Stimulus| {
            let mut outputs = speaker.handle(input.clone());
            if let Input::Received { message, .. } = input
                && let Ok(Pdu::Report(reports)) = Codec::default().parse(&message)
                && !reports[0].is_end_of_sync()
            {
                let command = Command::Pce(answer(&world, &reports[0]));
                (outputs.items).extend(speaker.handle(Input::Command(command)).items);
            }
            outputs
        })
    };
    for (engine, reduce) in [(Engine::Fast, true), (Engine::Plain, false)] {
        let run = Run::in_world(&scenario, restless(), &way(engine, reduce, 1));
        assert_eq!(run.standing(), Standing::Fails);
        let trace = run.traces().next().unwrap();
        let text = trace.text();
        assert!(trace.conclusion.contains("only in its IDs"), "{text}");
        assert!(
            trace.steps.len() < 20 && run.explanation.is_none(),
            "{text}"
        );
        let again = Replay::in_world(&trace.script(), restless()).trace;
        assert!(again.violates && again.loop_start.is_some(), "{text}");
    }
}

#[test]
fn updating_for_ever_takes_a_new_srp_id_in_each_round() {
    assert_endless(|world, report| {
        let (layout, path) = (world.layout(), &world.layout().paths[0]);
        let is_direct = report
            .ero
            .as_ref()
            .is_some_and(|ero| ero.subobjects.len() == 1);
        pce::Command::Update {
            pcc: layout.peer(path.ingress),
            name: path.name.clone(),
            route: layout.routes[usize::from(is_direct)].1.clone(),
        }
    });
}

#[test]
fn creating_and_deleting_for_ever_takes_a_new_plsp_id_in_each_round() {
    assert_endless(|world, report| {
        let path = &world.layout().paths[0];
        let (pcc, name) = (world.layout().peer(path.ingress), path.name.clone());
        if !report.lsp.remove {
            return pce::Command::Delete { pcc, name };
        }
        pce::Command::Create {
            pcc,
            name,
            destination: world.address(path.egress),
            route: path.route.clone(),
            segment: None,
        }
    });
}
