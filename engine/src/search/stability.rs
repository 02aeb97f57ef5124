//! The `/` flag: whether any step is possible inside a membrane.

use super::{Scene, Search};
use crate::Stop;
use crate::faults::planted;
use crate::graph::ROOT;

/// Sets the `restless` flag of every membrane below the root of a graph with nothing packed.
pub fn mark_restless(scene: Scene) -> Result<(), Stop> {
    let Scene {
        machine,
        graph,
        meter,
        found,
    } = scene;
    for (connector, target) in graph.connector_steps(machine).collect::<Vec<_>>() {
        // The step belongs to the outer one of the two membranes.
        let source = graph[connector].parent;
        let outer = if graph[source].parent == target {
            target
        } else {
            source
        };
        graph[outer].restless = true;
    }
    // A membrane is unpacked before its members.
    for membrane in (ROOT + 1..graph.size()).rev() {
        if !graph[membrane].label.is_membrane() {
            continue;
        }
        for rule in machine.rules.distinct(graph[membrane].rules()) {
            if graph[membrane].restless {
                break;
            }
            let scene = Scene {
                machine,
                graph,
                meter,
                found,
            };
            let applies = Search::applies(scene, (machine.code(rule), rule.history), membrane)?;
            graph[membrane].restless = applies;
        }
        if graph[membrane].restless && !planted!(machine.fault, StabilityIsShallow) {
            let parent = graph[membrane].parent;
            graph[parent].restless = true;
        }
    }
    Ok(())
}
