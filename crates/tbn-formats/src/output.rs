//! Writing files, and tables that are safe to open in a spreadsheet.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::{Display, Write as _};
use std::io::Write;
use std::path::Path;
use std::sync::LazyLock;

use tbn_core::{Evidence, Gene, Measurement, Measurements, Reachable, Wiring};

use crate::Error;

const IN_MEMORY: &str = "writing to memory cannot fail";
/// Tells which cells need quotes: also those that would start a comment.
static QUOTING: LazyLock<csv_core::Writer> =
    LazyLock::new(|| csv_core::WriterBuilder::new().comment(Some(b'#')).build());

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

/// Builds CSV in which users' text stays text: what a spreadsheet would evaluate gets a leading
/// apostrophe, which this crate's readers take off again.
#[derive(Debug, Default)]
pub struct CsvWriter {
    text: String,
}

impl CsvWriter {
    /// Adds a row of headings.
    pub fn header(&mut self, headings: impl IntoIterator<Item: AsRef<str>>) {
        self.row(headings, [""; 0]);
    }

    /// Adds a row of `labels`, which may be users' text, followed by `values`, which may not.
    pub fn row(
        &mut self,
        labels: impl IntoIterator<Item: AsRef<str>>,
        values: impl IntoIterator<Item: Display>,
    ) {
        let start = self.begin_row(labels);
        values.into_iter().for_each(|it| self.cell(|text| write!(text, "{it}").expect(IN_MEMORY)));
        self.end_row(start);
    }

    /// Adds the `labels`, and returns where their row starts.
    fn begin_row(&mut self, labels: impl IntoIterator<Item: AsRef<str>>) -> usize {
        let start = self.text.len();
        for label in labels {
            let guard = if looks_like_formula(label.as_ref()) { "'" } else { "" };
            self.cell(|text| text.extend([guard, label.as_ref()]));
        }
        start
    }

    /// Ends the row from `start`, in place of its last comma.
    fn end_row(&mut self, start: usize) {
        self.text.truncate(start.max(self.text.len().saturating_sub(1)));
        // A blank line would be skipped when it is read.
        self.text.push_str(if self.text.len() == start { "\"\"\n" } else { "\n" });
    }

    /// Adds what `write` does, in quotes if it needs them, and a comma.
    fn cell(&mut self, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        if QUOTING.should_quote(&self.text.as_bytes()[start..]) {
            let cell = self.text.split_off(start).replace('"', "\"\"");
            self.text.extend(["\"", &cell, "\""]);
        }
        self.text.push(',');
    }

    /// Adds a row of `labels`, followed by 0, 1 or `?` for each of `values`. Such rows can have
    /// millions of cells in all, none of which needs quotes.
    #[doc(hidden)]
    pub fn row_of_bits(
        &mut self,
        labels: impl IntoIterator<Item: AsRef<str>>,
        values: impl Iterator<Item = Option<bool>>,
    ) {
        let spell = |value: Option<bool>| value.map_or('?', |on| char::from(b'0' + u8::from(on)));
        let start = self.begin_row(labels);
        values.for_each(|value| self.text.extend([spell(value), ',']));
        self.end_row(start);
    }

    /// The text of the table.
    pub fn finish(self) -> String {
        self.text
    }
}

/// The rows with the header `state,GENE,…`, and with `mutant` and `expect` where they are used.
pub fn evidence_to_csv(evidence: &Evidence) -> String {
    let (mut csv, rows, genes) = (CsvWriter::default(), evidence.rows(), evidence.genes());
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
    csv.header(used(["state", "mutant", "expect"].map(String::from)).chain(genes.iter().cloned()));
    for (at, row) in rows.iter().enumerate() {
        let expect = match (row.is_absent, row.is_transient) {
            (true, _) => "absent",
            (_, true) => "transient",
            _ if left.contains(&at) => "wanted",
            _ => "",
        };
        csv.row_of_bits(
            used([row.name.clone(), row.mutant.spell(genes), expect.into()]),
            row.pattern.values(),
        );
    }
    csv.finish()
}

/// The rows with the header `state,mutant,READOUT,…`, and in a course with `time` before the
/// readouts. Replicates stay apart and values keep their units, so the table gives the same fit.
pub fn measurements_to_csv(measured: &Measurements) -> String {
    let (mut csv, genes) = (CsvWriter::default(), measured.genes());
    let readouts = measured.readouts().iter().map(|&gene| genes[gene].as_str());
    let time = measured.times().first().map(|_| "time");
    csv.header(["state", "mutant"].into_iter().chain(time).chain(readouts));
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
    let mut csv = CsvWriter::default();
    csv.header(["step", "series"].into_iter().chain(evidence.genes().iter().map(String::as_str)));
    for series in evidence.series() {
        for (step, pattern) in series.steps.iter().enumerate() {
            csv.row_of_bits([&step.to_string(), &series.name], pattern.values());
        }
    }
    csv.finish()
}

/// The paths with the header `from,to,expect`, and with `mutant` if the table has one.
pub fn paths_to_csv(evidence: &Evidence) -> String {
    let (mut csv, rows) = (CsvWriter::default(), evidence.rows());
    let columns = 3 + usize::from(rows.iter().any(|row| !row.mutant.is_wild_type()));
    csv.header(&["from", "to", "expect", "mutant"][..columns]);
    for path in evidence.paths() {
        let (from, to) = (&rows[path.from], &rows[path.to]);
        let mutant = from.mutant.spell(evidence.genes());
        csv.row(&[&from.name, &to.name, path.expect.name(), &mutant][..columns], [""; 0]);
    }
    csv.finish()
}

/// The edges with the header `source,target,sign`, and with `required` if any is.
pub fn wiring_to_csv(wiring: &Wiring, genes: &[String]) -> String {
    let (mut csv, columns) = (CsvWriter::default(), 1 + wiring.required().len().min(1));
    csv.header(&["source", "target", "sign", "required"][..2 + columns]);
    for (source, target, sign) in wiring.edges() {
        let required =
            if wiring.is_required(Gene::new(source), Gene::new(target)) { "yes" } else { "no" };
        csv.row([&genes[source], &genes[target]], &[sign.symbol(), required][..columns]);
    }
    csv.finish()
}
