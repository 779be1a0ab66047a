//! A file's levels, before its names are matched with genes.

use std::collections::BTreeSet;

use crate::error::{Fault, Result};
use crate::mutant::held_amounts;
use crate::schema::Schema;
use crate::sheet::clean;

/// A name in a file, and where a message finds it.
#[derive(Clone)]
pub(crate) struct NameCell {
    pub name: String,
    pub line: usize,
    pub column: Option<usize>,
}

impl NameCell {
    /// The `name` that the heading of a `field` has.
    pub fn of(name: &str, schema: &Schema, field: usize) -> Self {
        let (line, column) = schema.grid.heading_place(field);
        Self { name: name.into(), line, column }
    }

    /// Refuses a name that would not come back from a condition such as `egf=1`.
    pub fn check_held(&self) -> Result<()> {
        if held_amounts(&clean(&format!("{}=1", self.name))) == Ok(vec![(&self.name, 1.0)]) {
            return Ok(());
        }
        let cause = format!("`{}` cannot be the name of a treated gene", self.name);
        Err(self.blame(Fault::new(cause, "Write it without `=` and stray marks")))
    }

    pub fn blame(&self, fault: Fault) -> Fault {
        fault.on_line(self.line).in_column(self.column)
    }
}

/// A number as it stands in the file.
#[derive(Clone, Copy)]
pub(crate) struct NumberCell {
    pub number: f64,
    pub line: usize,
    pub column: usize,
}

/// One row of a file.
#[derive(Clone, Default)]
pub(crate) struct Sample {
    pub label: String,
    /// Each held gene by its position among the treated ones, with its amount.
    pub held: Vec<(usize, f64)>,
    /// Its amount of each treatment that has a column, until those are held too.
    pub doses: Vec<f64>,
    /// Its position in the table.
    pub record: usize,
    /// 0 if the file has no times.
    pub time: f64,
    pub line: usize,
    pub values: Vec<Option<NumberCell>>,
}

/// A file's levels, before its names are matched with genes.
#[derive(Default)]
pub(crate) struct RawLevels {
    pub readouts: Vec<NameCell>,
    pub treated: Vec<NameCell>,
    pub samples: Vec<Sample>,
    /// Each inhibitor that became a gene of its own, by name, and the gene that it inhibits.
    pub drugs: Vec<[String; 2]>,
    /// The names of the treated genes whose doses the file shows to be amounts.
    pub amounts: Vec<String>,
}

impl RawLevels {
    /// Forgets the treated genes that no sample holds, which the saved levels would not name.
    pub(super) fn drop_unheld(&mut self) {
        let held = self.samples.iter().flat_map(|sample| &sample.held).map(|held| held.0);
        let kept = Vec::from_iter(held.collect::<BTreeSet<usize>>());
        self.treated = kept.iter().map(|&at| self.treated[at].clone()).collect();
        for (at, _) in self.samples.iter_mut().flat_map(|sample| &mut sample.held) {
            *at = kept.partition_point(|other| other < at);
        }
    }
}
