//! What the values of a workbook do not show: formulas never calculated, and hidden cells.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use crate::error::{Notes, Result, refuse_at};

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// What a user should know of one sheet.
#[derive(Debug, Clone, Default)]
pub(crate) struct Unseen {
    hidden_rows: usize,
    hidden_columns: usize,
    /// The first cell whose formula has no result, such as `C2`.
    uncalculated: Option<String>,
}

impl Unseen {
    pub fn has_uncalculated(&self) -> bool {
        self.uncalculated.is_some()
    }

    pub fn report(&self, notes: &Notes) -> Result<()> {
        if let Some(cell) = &self.uncalculated {
            let cause = format!("the formula in cell {cell} was never calculated");
            let remedy = "Open the file in Excel or LibreOffice, recalculate it, and save it";
            return refuse_at(
                cell.trim_start_matches(char::is_alphabetic).parse().ok(),
                cause,
                remedy,
            );
        }
        let hidden = [(self.hidden_rows, "rows"), (self.hidden_columns, "columns")];
        for (count, what) in hidden.into_iter().filter(|it| it.0 > 0) {
            notes.push(format!("hidden {what} were read like the others ({count} in all)"));
        }
        Ok(())
    }
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    matches!(attribute(element, name).as_deref(), Some("1" | "true"))
}

/// Calls `visit` on each event of a part. A damaged part is left to the reader of the values.
fn each_event(archive: &mut Archive, path: &str, mut visit: impl FnMut(Event)) {
    let Ok(part) = archive.by_name(path) else { return };
    let (mut reader, mut buffer) = (Reader::from_reader(BufReader::new(part)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    while let Some(event) =
        reader.read_event_into(&mut buffer).ok().filter(|event| *event != Event::Eof)
    {
        visit(event);
        buffer.clear();
    }
}

/// By the sheet's name.
pub(super) fn read(bytes: &[u8]) -> HashMap<String, Unseen> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(bytes)) else { return HashMap::new() };
    let (mut paths, mut sheets, mut wants_calculation) = (HashMap::new(), Vec::new(), false);
    each_event(&mut archive, "xl/_rels/workbook.xml.rels", |event| {
        if let Event::Start(element) = event {
            paths.extend(attribute(&element, "Id").zip(attribute(&element, "Target")));
        }
    });
    each_event(&mut archive, "xl/workbook.xml", |event| {
        if let Event::Start(element) = event {
            sheets.extend(attribute(&element, "name").zip(attribute(&element, "id")));
            wants_calculation |= is_set(&element, "fullCalcOnLoad");
        }
    });
    let scan = |(name, id): (String, String)| {
        let target = paths.get(&id)?;
        let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
        Some((name, scan_sheet(&mut archive, &path, wants_calculation)))
    };
    sheets.into_iter().filter_map(scan).collect()
}

/// Programs that write formulas give them no result, or 0 and a request to calculate on opening.
fn scan_sheet(archive: &mut Archive, path: &str, wants_calculation: bool) -> Unseen {
    let (mut unseen, mut cell, mut result) = (Unseen::default(), None, None::<String>);
    let (mut is_formula, mut is_in_value, mut first_formula, mut has_results) =
        (false, false, None, false);
    each_event(archive, path, |event| match event {
        Event::Start(element) => match element.local_name().as_ref() {
            "row" => unseen.hidden_rows += usize::from(is_set(&element, "hidden")),
            "col" if is_set(&element, "hidden") => {
                let [first, last] = ["min", "max"].map(|end| {
                    attribute(&element, end).and_then(|n| n.parse::<u16>().ok()).unwrap_or(0)
                });
                unseen.hidden_columns += usize::from(last.saturating_sub(first)) + 1;
            }
            "c" => (cell, is_formula, result) = (Some(element.into_owned()), false, None),
            "f" => is_formula = true,
            "v" | "is" => (is_in_value, result) = (true, Some(String::new())),
            _ => {}
        },
        Event::Text(text) if is_in_value && is_formula => result = Some(text.to_string()),
        Event::End(element) if element.local_name().as_ref() != "c" => is_in_value = false,
        Event::End(_) if is_formula => {
            let of_cell = |name| cell.as_ref().and_then(|cell| attribute(cell, name));
            let place = || of_cell("r").unwrap_or_default();
            first_formula.get_or_insert_with(place);
            match result.as_deref() {
                Some("0") => {}
                Some("") if of_cell("t").is_some_and(|kind| kind == "str") => {}
                Some(text) if !text.is_empty() => has_results = true,
                _ => _ = unseen.uncalculated.get_or_insert_with(place),
            }
        }
        _ => {}
    });
    let placeholder = first_formula.filter(|_| wants_calculation && !has_results);
    Unseen { uncalculated: unseen.uncalculated.or(placeholder), ..unseen }
}
