//! A table, and what its user says of how to read it.

use clap::ArgGroup;
use strum::VariantArray;
use tbn_formats::{Input, Orientation, Reader};

use super::example::Example;
use crate::job::Job;
use crate::options::{Columns, one_of};
use crate::{Config, Error};

#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct TableInput {
    /// A table of states (CSV, TSV, xlsx), or a logical model (.bnet, .aeon, .sbml)
    pub targets: Option<Input>,
    /// Use a built-in table instead of a file
    #[arg(long, value_parser = one_of(&[Example::FosGrn, Example::FlowerAbc]), conflicts_with = "targets", value_name = "NAME")]
    pub example: Option<Example>,
    /// Where the table has its genes, if its corner does not say
    #[arg(long, value_parser = one_of(Orientation::VARIANTS), value_name = "WHERE")]
    pub genes: Option<Orientation>,
    #[command(flatten)]
    pub columns: Columns,
}

impl TableInput {
    /// For a command that cannot do without a table.
    pub fn required() -> ArgGroup {
        ArgGroup::new("table").args(["targets", "example"]).required(true)
    }

    pub fn input(&self) -> Result<Input, Error> {
        let cause = "is needed, or else the option `example`".into();
        let table = self.targets.clone().or(self.example.map(Example::table));
        table.ok_or(Error::Setting { key: "targets", cause })
    }

    /// Lends a reader that knows what is said of the table, here or else in `config`.
    pub fn read<T>(
        &self,
        job: &mut Job,
        config: Option<&Config>,
        read: impl FnOnce(&mut Reader) -> Result<T, tbn_formats::Error>,
    ) -> Result<T, Error> {
        let roles = self.columns.roles().or_else(|| config?.columns.clone());
        job.read_table((self.genes, roles.as_deref()), read)
    }
}
