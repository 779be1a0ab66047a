use std::io::{Cursor, Write};

use tbn_formats::Reader;

use crate::{assert_refused, essence, file, targets};

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006/relationships";
const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// The XML of cells from `B2` on: rows are separated by `/` and cells by `,`.
pub fn cells(table: &str) -> String {
    let row = |(number, row): (usize, &str)| {
        let cell = |(column, text): (char, &str)| match text {
            "TRUE" => format!(r#"<c r="{column}{number}" t="b"><v>1</v></c>"#),
            "date" => format!(r#"<c r="{column}{number}" t="d"><v>2020-09-02</v></c>"#),
            _ if text.parse::<f64>().is_ok() => {
                format!(r#"<c r="{column}{number}"><v>{text}</v></c>"#)
            }
            _ => format!(r#"<c r="{column}{number}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        };
        format!(
            r#"<row r="{number}">{}</row>"#,
            ('B'..).zip(row.split(',')).map(cell).collect::<String>()
        )
    };
    (2..).zip(table.split('/')).map(row).collect()
}

/// A workbook with the sheets `Sheet0`, `Sheet1` and so on.
pub fn workbook(sheets: &[String]) -> Vec<u8> {
    let names: Vec<String> = (0..sheets.len()).map(|at| format!("Sheet{at}")).collect();
    named_workbook(&Vec::from_iter(names.iter().map(String::as_str).zip(sheets.iter().cloned())))
}

pub fn named_workbook(named: &[(&str, String)]) -> Vec<u8> {
    let sheets: Vec<&String> = named.iter().map(|sheet| &sheet.1).collect();
    let each = |make: &dyn Fn(usize) -> String| (0..sheets.len()).map(make).collect::<String>();
    let listed =
        each(&|at| format!(r#"<sheet name="{}" sheetId="{}" r:id="r{at}"/>"#, named[at].0, at + 1));
    let linked = each(&|at| {
        format!(
            r#"<Relationship Id="r{at}" Type="{OFFICE}/worksheet" Target="worksheets/{at}.xml"/>"#
        )
    });
    let root = format!(
        r#"<Relationship Id="r" Type="{OFFICE}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    let mut parts = vec![
        (
            "_rels/.rels".into(),
            format!(r#"<Relationships xmlns="{PACKAGE}">{root}</Relationships>"#),
        ),
        (
            "xl/workbook.xml".into(),
            format!(
                r#"<workbook xmlns="{MAIN}" xmlns:r="{OFFICE}"><sheets>{listed}</sheets></workbook>"#
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!(r#"<Relationships xmlns="{PACKAGE}">{linked}</Relationships>"#),
        ),
    ];
    for (at, cells) in sheets.iter().enumerate() {
        let (cells, merged) = cells.split_at(cells.find("<mergeCells").unwrap_or(cells.len()));
        parts.push((
            format!("xl/worksheets/{at}.xml"),
            format!(
                r#"<worksheet xmlns="{MAIN}"><sheetData>{cells}</sheetData>{merged}</worksheet>"#
            ),
        ));
    }
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn the_sheet_with_the_table_is_found() {
    let bytes = workbook(&[
        cells("Notes/from the lab"),
        cells("state,A,B/x,1,0/y,0.99999999999999989,TRUE"),
    ]);
    assert_eq!(essence(&targets("t.xlsx", &bytes).unwrap()), "A,B 10 11");
}

#[test]
fn several_tables_need_a_choice_even_if_one_is_faulty() {
    for first in ["state,A,B/x,1,1/y,0,0", "state,A,B/x,1,7/y,0,0"] {
        let bytes = workbook(&[cells(first), cells("state,C,D/x,1,0")]);
        assert_refused(targets("t.xlsx", &bytes), None, &["the option `sheet", "Sheet1"]);
        let mut reader = Reader::default();
        reader.sheet = Some("Sheet1".into());
        assert_eq!(essence(&crate::targets_by(&reader, file("t.xlsx", &bytes)).unwrap()), "C,D 10");
    }
}

#[test]
fn a_gene_that_became_a_date_is_refused() {
    assert_refused(
        targets("t.xlsx", &workbook(&[cells("gene,x,y/A,1,0/date,0,1")])),
        Some(4),
        &["date"],
    );
}

#[test]
fn a_far_off_cell_costs_no_memory() {
    let far = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    assert_refused(
        targets("t.xlsx", &workbook(&[cells("state,A,B/x,1,0") + far])),
        Some(1_048_576),
        &["entries"],
    );
}
