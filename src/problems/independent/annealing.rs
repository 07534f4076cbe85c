//! Simulated annealing for a heavy independent set. A move puts a vertex in and its neighbours out.

use super::sparse::{Solution, SparseGraph};
use crate::engine::Gate;
use crate::random::Random;

/// The first and the last temperature, in mean weights.
const HOT: f32 = 0.22;
const COLD: f32 = 0.05;
/// A move that loses this many times the temperature is too unlikely to draw a number for.
const HOPELESS: f32 = 12.0;

/// The heaviest set seen at the end of any of so many sweeps over the vertices.
pub(super) fn anneal(graph: &SparseGraph, sweeps: u64, gate: &Gate) -> Solution {
    let mean = graph.weights.iter().sum::<u128>() as f64 / graph.order() as f64;
    // These only steer the walk. Sets are compared by their exact weights.
    let rough: Vec<f64> = graph.weights.iter().map(|&weight| weight as f64 / mean).collect();
    let mut gains = rough.clone();
    let mut is_chosen = vec![false; graph.order()];
    let mut random = Random::new(sweeps);
    let mut best = Solution::default();
    let mut weight = 0;
    for sweep in (1..=sweeps).take_while(|_| !gate.is_abandoned()) {
        let temperature = HOT * (COLD / HOT).powf(sweep as f32 / sweeps as f32);
        for vertex in graph.vertices() {
            let loss = -gains[vertex as usize] as f32 / temperature;
            // Even a free move is made only half the time, or the sweep would carry a swap along with it.
            if is_chosen[vertex as usize]
                || loss > HOPELESS
                || random.unit() as f32 * (1.0 + loss.exp()) > 1.0
            {
                continue;
            }
            for &moved in graph.neighbours(vertex).iter().chain([&vertex]) {
                let at = moved as usize;
                let enters = moved == vertex;
                if std::mem::replace(&mut is_chosen[at], enters) != enters {
                    let change = if enters { -rough[at] } else { rough[at] };
                    graph.neighbours(moved).iter().for_each(|&other| gains[other as usize] += change);
                    weight = if enters { weight + graph.weights[at] } else { weight - graph.weights[at] };
                }
            }
        }
        if weight > best.weight {
            best = graph.solution(graph.vertices().filter(|&vertex| is_chosen[vertex as usize]));
        }
    }
    best
}
