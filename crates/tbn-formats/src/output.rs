//! Writing files, and tables that are safe to open in a spreadsheet.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::Write;
use std::path::Path;

use tbn_core::{Evidence, Measurement, Measurements, Pattern, Reachable, Wiring};

use crate::Error;

/// Writes a file so that it is either whole or as it was before, whenever the program ends.
///
/// # Errors
/// If the file cannot be written. What was there before is then unchanged.
pub fn write_atomically(path: &Path, content: &str) -> Result<(), Error> {
    let write = || -> std::io::Result<()> {
        let mut builder = tempfile::Builder::new();
        // A temporary file is private by default; a result should follow the user's umask.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut file = builder.tempfile_in(folder.unwrap_or(Path::new(".")))?;
        file.write_all(content.as_bytes())?;
        file.as_file().sync_data()?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|cause| {
        Error::new(
            path,
            None,
            format!("cannot write it ({cause})"),
            "Check the folder's permissions and free space",
        )
    })
}

/// Whether a spreadsheet would evaluate `text`, now or once its leading apostrophes are gone.
pub(crate) fn looks_like_formula(text: &str) -> bool {
    let bare = text.trim_start_matches(['\'', ' ']);
    bare.len() > 1 && bare.starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// `text` with a leading apostrophe if a spreadsheet would evaluate it. This crate's readers take
/// that off again.
pub fn guarded(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// Builds CSV in which users' text stays text.
#[derive(Debug)]
pub struct CsvWriter(csv::Writer<Vec<u8>>);

impl CsvWriter {
    /// A table under these `headings`.
    pub fn new(headings: impl IntoIterator<Item: AsRef<str>>) -> Self {
        // A field that would start a comment gets quotes.
        let mut csv = Self(csv::WriterBuilder::new().comment(Some(b'#')).from_writer(Vec::new()));
        csv.row(headings, [""; 0]);
        csv
    }

    /// Adds a row of `labels`, which may be users' text, followed by `values`, which may not.
    pub fn row(
        &mut self,
        labels: impl IntoIterator<Item: AsRef<str>>,
        values: impl IntoIterator<Item: AsRef<str>>,
    ) {
        labels
            .into_iter()
            .try_for_each(|label| self.0.write_field(&*guarded(label.as_ref())))
            .and_then(|()| values.into_iter().try_for_each(|it| self.0.write_field(it.as_ref())))
            .and_then(|()| self.0.write_record([""; 0]))
            .expect("each row has a field for each heading");
    }

    /// The text of the table.
    pub fn finish(self) -> String {
        let bytes = self.0.into_inner().expect("writing to memory cannot fail");
        String::from_utf8(bytes).expect("each field is text")
    }
}

fn spelled(pattern: &Pattern) -> impl Iterator<Item = &'static str> {
    pattern.values().map(|value| value.map_or("?", |on| if on { "1" } else { "0" }))
}

/// The rows with the header `state,GENE,…`, and with `mutant` and `expect` where they are used.
pub fn evidence_to_csv(evidence: &Evidence) -> String {
    let (rows, genes) = (evidence.rows(), evidence.genes());
    // Left blank, a row that a path leaves would be read as transient.
    let leaving =
        evidence.paths().iter().filter(|it| it.expect != Reachable::No && it.from != it.to);
    let left: HashSet<usize> = leaving.map(|path| path.from).collect();
    let is_used = [
        true,
        rows.iter().any(|row| !row.mutant.is_wild_type()),
        !left.is_empty() || rows.iter().any(|row| !row.is_wanted()),
    ];
    let used = |labels: [String; 3]| {
        labels.into_iter().zip(is_used).filter_map(|(label, is_used)| is_used.then_some(label))
    };
    let mut csv = CsvWriter::new(
        used(["state", "mutant", "expect"].map(String::from)).chain(genes.iter().cloned()),
    );
    for (at, row) in rows.iter().enumerate() {
        let expect = match (row.is_absent, row.is_transient) {
            (true, _) => "absent",
            (_, true) => "transient",
            _ if left.contains(&at) => "wanted",
            _ => "",
        };
        csv.row(
            used([row.name.clone(), row.mutant.spell(genes), expect.into()]),
            spelled(&row.pattern),
        );
    }
    csv.finish()
}

/// The rows with the header `state,mutant,READOUT,…`, and in a course with `time` before the
/// readouts. Replicates stay apart and values keep their units, so the table gives the same fit.
pub fn measurements_to_csv(measured: &Measurements) -> String {
    let genes = measured.genes();
    let readouts = measured.readouts().iter().map(|&gene| genes[gene].as_str());
    let time = measured.times().first().map(|_| "time");
    let mut csv = CsvWriter::new(["state", "mutant"].into_iter().chain(time).chain(readouts));
    let conditions: HashMap<_, _> =
        measured.conditions().iter().map(|it| (&it.doses, it)).collect();
    for row in &measured.samples().rows {
        let Measurement { name, doses, .. } = conditions[&row.doses];
        let values = row.values.iter().map(|it| it.map_or_else(|| "?".into(), |it| it.to_string()));
        let time = time.map(|_| row.time.to_string());
        csv.row([name, &doses.spell(genes)], time.into_iter().chain(values));
    }
    csv.finish()
}

/// The distinct conditions, as they are spelled, in a table that [`measurements_to_csv`] wrote.
/// None if it is no such table.
pub fn conditions_in_csv(table: &[u8]) -> Option<BTreeSet<String>> {
    let mut reader = csv::Reader::from_reader(table);
    (reader.headers().ok()?.get(1)? == "mutant").then_some(())?;
    let condition = |row: csv::Result<csv::StringRecord>| {
        let cell = row.as_ref().ok()?.get(1)?;
        Some(cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell).into())
    };
    reader.records().map(condition).collect()
}

/// The series with the header `step,series,GENE,…`.
pub fn series_to_csv(evidence: &Evidence) -> String {
    let mut csv = CsvWriter::new(
        ["step", "series"].into_iter().chain(evidence.genes().iter().map(String::as_str)),
    );
    for series in evidence.series() {
        for (step, pattern) in series.steps.iter().enumerate() {
            csv.row([&step.to_string(), &series.name], spelled(pattern));
        }
    }
    csv.finish()
}

/// The paths with the header `from,to,expect`, and with `mutant` if the table has one.
pub fn paths_to_csv(evidence: &Evidence) -> String {
    let rows = evidence.rows();
    let columns = 3 + usize::from(rows.iter().any(|row| !row.mutant.is_wild_type()));
    let mut csv = CsvWriter::new(&["from", "to", "expect", "mutant"][..columns]);
    for path in evidence.paths() {
        let (from, to) = (&rows[path.from], &rows[path.to]);
        let mutant = from.mutant.spell(evidence.genes());
        csv.row(&[&from.name, &to.name, path.expect.name(), &mutant][..columns], [""; 0]);
    }
    csv.finish()
}

/// The edges with the header `source,target,sign`, and with `required` if any is.
pub fn wiring_to_csv(wiring: &Wiring, genes: &[String]) -> String {
    let columns = 1 + wiring.required().len().min(1);
    let mut csv = CsvWriter::new(&["source", "target", "sign", "required"][..2 + columns]);
    for (source, target, sign) in wiring.edges() {
        let required = if wiring.is_required(source, target) { "yes" } else { "no" };
        csv.row([&genes[source], &genes[target]], &[sign.symbol(), required][..columns]);
    }
    csv.finish()
}
