//! The `tbn` library, as a program uses it.
#![cfg(test)]

mod config;
mod ensemble;
mod fit;
mod inputs;
#[path = "../../examples/named_edges.rs"]
#[expect(dead_code, reason = "only its tests run here")]
mod named_edges;
#[path = "../../examples/robust_levels.rs"]
#[expect(dead_code, reason = "only its tests run here")]
mod robust_levels;
mod terms;
#[path = "../../examples/wider_basin.rs"]
#[expect(dead_code, reason = "only its tests run here")]
mod wider_basin;

use tbn::{Config, Frame};

/// Settings that spend little on finishing.
fn quick() -> Config {
    let mut config = Config::default();
    config.margin.finish_effort = 0.02;
    config
}

/// A toggle switch of A and B, where C follows A.
fn switch() -> Frame {
    Frame::new("cells", ["A", "B", "C"]).with_row("x", [1, 0, 1]).with_row("y", [0, 1, 0])
}

/// A frame of `edges`, each written as in `A - B`.
fn edges(edges: &[&str]) -> Frame {
    let frame = Frame::new("edges", ["source", "sign", "target"]);
    edges.iter().fold(frame, |frame, edge| frame.with_row(edge, edge.split(' ')))
}

#[track_caller]
fn assert_refused<T>(result: Result<T, tbn::Error>, words: &str) {
    let message = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(words), "`{words}` in `{message}`");
}
