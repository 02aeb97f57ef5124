//! Draws a state space with the states at each distance from the initial one in a row.

use super::geometry::{Point, Rectangle, point};
use super::wires::{Wire, route};
use super::{Drawing, label_size};

const BESIDE: f64 = 22.0;
const SWEEPS: usize = 6;

/// States must be numbered, and transitions listed, in breadth-first order.
pub fn states(labels: &[String], transitions: &[[usize; 2]]) -> Drawing {
    let mut depths: Vec<Option<usize>> = vec![None; labels.len()];
    let mut neighbours = vec![Vec::new(); labels.len()];
    for &[source, target] in transitions {
        let depth = *depths[source].get_or_insert(0);
        if *depths[target].get_or_insert(depth + 1) != depth {
            neighbours[source].push(target);
            neighbours[target].push(source);
        }
    }
    let mut rows: Vec<Vec<usize>> = Vec::new();
    for (state, depth) in depths
        .into_iter()
        .map(Option::unwrap_or_default)
        .enumerate()
    {
        rows.resize(rows.len().max(depth + 1), Vec::new());
        rows[depth].push(state);
    }

    let sized = |label: &String| Rectangle {
        centre: Point::default(),
        size: label_size(label) + point(4.0, 4.0),
    };
    let mut boxes: Vec<Rectangle> = labels.iter().map(sized).collect();
    let widest = rows
        .iter()
        .map(|row| spread(&mut boxes, row))
        .fold(0.0, f64::max);
    // Each state moves towards the mean of its neighbours, which undoes most crossings.
    for _ in 0..SWEEPS {
        for row in &mut rows {
            let mean = |state: &usize| {
                let sum: f64 = neighbours[*state].iter().map(|n| boxes[*n].centre.x).sum();
                sum / neighbours[*state].len().max(1) as f64
            };
            row.sort_by(|a, b| mean(a).total_cmp(&mean(b)));
            spread(&mut boxes, row);
        }
    }
    let below = (widest / 10.0).clamp(66.0, 150.0);
    for (depth, row) in rows.iter().enumerate() {
        row.iter()
            .for_each(|state| boxes[*state].centre.y = depth as f64 * below);
    }

    // An arrow to the next row does not swerve: if anything is in its way, it runs between the rows.
    let descends = |[source, target]: [usize; 2]| boxes[source].centre.y < boxes[target].centre.y;
    let mut wires = route(&boxes, transitions, |ends, _| !descends(ends));
    for (wire, ends) in wires.iter_mut().zip(transitions) {
        if descends(*ends) && wire.crossed(&boxes).any(|other| !ends.contains(&other)) {
            *wire = Wire::descending(boxes[ends[0]], boxes[ends[1]]);
        }
    }
    Drawing { boxes, wires }
}

/// Sets a row's boxes side by side around x = 0, and gives its width.
fn spread(boxes: &mut [Rectangle], row: &[usize]) -> f64 {
    let width: f64 = row.iter().map(|state| boxes[*state].size.x + BESIDE).sum();
    let mut left = -width / 2.0;
    for state in row {
        let slot = boxes[*state].size.x + BESIDE;
        boxes[*state].centre.x = left + slot / 2.0;
        left += slot;
    }
    width
}
