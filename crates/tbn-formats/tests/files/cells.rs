//! Single cells, as Seurat, scanpy and spreadsheets export them.

use std::io::Write;

use flate2::write::GzEncoder;
use tbn_core::Pattern;
use tbn_formats::{CellSources, Error, LabelledExpression, Reader};

use crate::workbooks::{cells, workbook};
use crate::{assert_refused, file};

const CELLS: &str = "cell,type,A,B,H\n1-a,x,9,0,20\n2-a,x,7,0,22\n3-a,x,8,0,19\n\
                     4-a,y,0,6,21\n5-a,y,0,9,20\n6-a,y,0,7,18\n";
const LABELS: &str = "\"\",\"nCount_RNA\",\"type\"\n1-a,29,x\n2-a,29,x\n3-a,27,x\n\
                      4-a,27,y\n5-a,29,y\n6-a,25,y\n";
const BY_GENE: &str =
    "X1.a X2.a X3.a X4.a X5.a X6.a\nA 9 7 8 0 0 0\nB 0 0 0 6 9 7\nH 20 22 19 21 20 18\n";

pub fn read(content: &[u8], labels: Option<&str>) -> Result<LabelledExpression, Error> {
    read_by(&Reader::default(), content, labels)
}

fn read_by(
    reader: &Reader,
    content: &[u8],
    labels: Option<&str>,
) -> Result<LabelledExpression, Error> {
    reader.cells(CellSources {
        cells: &file("cells.csv", content),
        labels: labels.map(|text| file("labels.csv", text)).as_ref(),
        by: "type",
        prior: None,
        watch: &|_| true,
    })
}

/// Each marker with its values and its F, which rests on every number of the file.
fn markers(content: impl AsRef<[u8]>, labels: Option<&str>) -> Vec<String> {
    markers_of(read(content.as_ref(), labels).unwrap())
}

fn markers_of(sums: LabelledExpression) -> Vec<String> {
    let spell = |marker: tbn_core::Marker| {
        let values: Pattern = marker.values.into_iter().collect();
        format!("{} {values} {:.6}", sums.genes[marker.gene], marker.f_statistic)
    };
    sums.expression.markers(sums.genes.len(), &[0, 1]).into_iter().map(spell).collect()
}

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_layout_of_the_same_cells_gives_the_same_markers() {
    let plain = markers(CELLS, None);
    assert!(plain[0].starts_with("A 10 ") && plain[1].starts_with("B 01 "), "{plain:?}");
    let with_metadata: String = CELLS
        .lines()
        .enumerate()
        .map(|(at, line)| match at {
            0 => format!("{line},nFeature_RNA,UMAP_1,seurat_clusters,orig.ident,site\n"),
            _ => format!("{line},{at}00,-{at}.5,{},7,lung\n", at % 2),
        })
        .collect();
    let (first, second) = CELLS.split_at(30);
    let utf16 = "\u{feff}".encode_utf16().chain(CELLS.encode_utf16()).flat_map(u16::to_le_bytes);
    let same: [Vec<u8>; 8] = [
        with_metadata.into(),
        [gzipped(first), gzipped(second)].concat(),
        utf16.collect(),
        format!("A title\n# a comment\n{}", CELLS.replace(',', ";").replace('\n', "\r\n")).into(),
        CELLS.replace("4-a", "cell,type,A,B,H\n4-a").trim_end().into(),
        workbook(&[cells(&CELLS.trim_end().replace('\n', "/"))]),
        BY_GENE.replace("\nA", "\ntype x x x y y y\nA").into(),
        gzipped(&BY_GENE.replace("\nA", "\ntype x x x y y y\nA")),
    ];
    same.iter().enumerate().for_each(|(at, it)| assert_eq!(markers(it, None), plain, "{at}"));
    assert_eq!(markers(BY_GENE, Some(LABELS)), plain);
    let unlabelled = CELLS.replace(",type", "").replace(",x", "").replace(",y", "");
    assert_eq!(markers(unlabelled, Some(LABELS)), plain);
}

#[test]
fn a_depth_is_taken_from_a_column_a_row_or_the_labels() {
    let depths = ["total_counts", "100", "200", "300", "400", "500", "600"];
    let beside = |text: &str| {
        String::from_iter(text.lines().zip(depths).map(|(line, depth)| format!("{line},{depth}\n")))
    };
    let labels = beside(&LABELS.replace("nCount_RNA", "nFeature_RNA"));
    let in_a_row = BY_GENE.to_string() + &depths.join(" ");
    let without = LABELS.replace("nCount_RNA", "nFeature_RNA");
    for (cells, labels) in [
        (&beside(CELLS)[..], None),
        (CELLS, Some(&labels)),
        (BY_GENE, Some(&labels)),
        (&in_a_row, Some(&without)),
    ] {
        let sums = read(cells.as_bytes(), labels.map(String::as_str)).unwrap();
        assert_eq!(
            (sums.expression.mean_depth(), sums.depth_heading.as_deref()),
            (350.0, Some("total_counts"))
        );
    }
}

#[test]
fn what_cannot_be_read_is_named_with_its_line() {
    let refuse = |text: String, labels, line, words: &[&str]| {
        assert_refused(read(text.as_bytes(), labels), Some(line), words);
    };
    refuse(CELLS.replace("0,9,20", "0,high,20"), None, 6, &["`high`", "numbers of `B`"]);
    refuse(CELLS.replace("x,9", "x,n.d.").replace('\n', "\r\n"), None, 2, &["`n.d.`", "`A`"]);
    refuse(CELLS.replace("x,7", "x,inf"), None, 3, &["`inf`"]);
    refuse(CELLS.replace(",18\n", "\n"), None, 7, &["has 4 entries", "header has 5"]);
    refuse(CELLS.replace("type", "types"), None, 1, &["no column `type`", "mean `types`"]);
    refuse(BY_GENE.into(), None, 1, &["the option `labels`"]);
    refuse(BY_GENE.replace("6 9", "6 x"), Some(LABELS), 3, &["`x`", "numbers of `B`"]);
    assert_refused(read(&gzipped(CELLS)[..40], None), None, &["cut off"]);
}

/// `text` with `heading` and a number for each row in front.
fn numbered(heading: &str, text: &str) -> String {
    let numbers = [heading.to_string()].into_iter().chain((0..).map(|at| at.to_string()));
    numbers.zip(text.lines()).map(|(number, line)| format!("{number},{line}\n")).collect()
}

#[test]
fn cells_are_paired_with_their_labels_by_name_and_never_by_position() {
    let counts = CELLS.replace(",type", "").replace(",x", "").replace(",y", "");
    let reversed = "cell,type\n6-a,y\n5-a,y\n4-a,y\n3-a,x\n2-a,x\n1-a,x\n";
    assert_eq!(markers(numbered("", &counts), Some(&numbered("", reversed))), markers(CELLS, None));
    assert_eq!(markers(&counts, Some(&reversed.replace("cell,", ","))), markers(CELLS, None));

    for header in ["\"type\"", "#cell type"] {
        let labels = reversed.replace("cell,type", header).replace(',', " ");
        assert_eq!(markers(&counts, Some(&labels)), markers(CELLS, None), "{header}");
    }

    let nameless = |text: &str| {
        numbered(
            "",
            &String::from_iter(
                text.lines().map(|it| it.split_once(',').unwrap().1.to_string() + "\n"),
            ),
        )
    };
    let (counts, labels) = (nameless(&counts), numbered("", "type\nx\nx\nx\ny\ny\ny\n"));
    assert_eq!(crate::schema::offers(read(counts.as_bytes(), Some(&labels))), ["label=1"]);
    let told = read_by(&Reader::with_columns(Some("label=1")), counts.as_bytes(), Some(&labels));
    assert_eq!(markers_of(told.unwrap()), markers(CELLS, None));
    assert_refused(read(BY_GENE.as_bytes(), Some("cell,type\nc1,x\nc2,y\n")), Some(1), &["`c1`"]);
}

#[test]
fn cells_of_no_type_are_left_out_and_counted_and_the_case_of_labels_does_not_count() {
    let more = CELLS.replace("2-a,x", "2-a,X") + "7-a,,5,5,5\n8-a,NA,0,0,9\n9-a,Doublet,9,9,9\n";
    let reader = Reader::default();
    let sums = read_by(&reader, more.as_bytes(), None).unwrap();
    assert_eq!(sums.types, ["x", "y"]);
    assert_eq!(markers_of(sums), markers(CELLS, None));
    let notes = crate::notes(&reader);
    let said = ["2 cells without a label", "7-a, 8-a", "1 cell whose", "Doublet", "one type: x, X"];
    assert!(said.iter().all(|words| notes.contains(words)), "{notes}");
    let of_seven =
        BY_GENE.replace("X6.a", "X6.a X7.a").replace(" 0\n", " 0 1\n").replace(" 7\n", " 7 1\n");
    assert_eq!(markers(of_seven.replace(" 18\n", " 18 1\n"), Some(LABELS)), markers(CELLS, None));
}

#[test]
fn what_describes_the_cells_is_no_gene() {
    let with_summary =
        format!("{BY_GENE}__no_feature 90 70 80 10 30 20\n__ambiguous 1 2 3 4 5 6\n");
    assert_eq!(markers(with_summary, Some(LABELS)), markers(CELLS, None));
    let cells = CELLS.lines().zip(["stress_level", "0.1", "0.3", "0.2", "0.8", "0.9", "0.7"]);
    let scored = String::from_iter(cells.map(|(line, score)| format!("{line},{score}\n")));
    let offers = crate::schema::offers(read(scored.as_bytes(), None));
    assert_eq!(offers, ["ignore=stress_level", "gene=stress_level"]);
    let told = read_by(&Reader::with_columns(Some(&offers[0])), scored.as_bytes(), None);
    assert_eq!(markers_of(told.unwrap()), markers(CELLS, None));
}
