//! The one document of each result, which the terminal, the report and the CSV files all render.

pub(crate) mod advice;
mod analysis;
mod caveats;
mod chances;
mod controls;
mod evidence;
pub(crate) mod fitted;
mod learned;
mod levels;
mod parts;
mod prediction;
mod prediction_data;
mod responses;
mod scores;
mod screen;
mod verdict;
