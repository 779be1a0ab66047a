//! Results as pages. Each file hands one kind of result to `tbn-report`, which draws it.

mod analysis;
mod common;
mod controls;
mod fitted;
mod learned;
mod prediction;
mod responses;
mod scores;
