//! The schema of a table of any kind, for a user to look at.

use crate::cells::Stream;
use crate::frame::Shape::Labelled;
use crate::schema::{Kind, Purpose, Schema};
use crate::sheet::Sheet;
use crate::{Error, NamedWiring, Parts, Reader};

impl Reader {
    /// For each column of a table its number, its heading, its role and the evidence for that. It is
    /// read as single cells whose types are under `by`, or as states if it has only 0 and 1, or else
    /// as levels. A logical model has no columns.
    ///
    /// # Errors
    /// If a file cannot be read, or has no table.
    pub fn schema(&self, parts: &Parts, by: Option<&str>) -> Result<Vec<[String; 4]>, Error> {
        let prior = parts.prior.as_ref().map(|it| self.edges(it)).transpose()?;
        let (known, table) = (NamedWiring::known(prior.as_ref()), &parts.table);
        let purpose = |kind| Purpose::new(kind, self, &known);
        let listing = |sheet: &Sheet| match Schema::infer(sheet, purpose(Kind::States)) {
            Ok(schema) if schema.is_boolean() => Ok(schema.listing()),
            states => Ok(Schema::infer(sheet, purpose(Kind::Levels)).or(states)?.listing()),
        };
        match by.map(|by| Purpose { by, ..purpose(Kind::Cells) }) {
            Some(cells) => self.about(table, Labelled, || {
                Ok(Schema::infer(&Stream::open(table, self)?.first, cells)?.listing())
            }),
            None => self.read(table, Labelled, |content| match content.model() {
                Some(_) => Ok(Vec::new()),
                None => self.notes.unsaid(|| content.levels(listing)),
            }),
        }
    }
}
