//! Single cells, as Seurat, scanpy and spreadsheets export them.

use std::io::Write;

use flate2::write::GzEncoder;
use tbn_core::Pattern;
use tbn_formats::internal::{CellSources, LabelledExpression};
use tbn_formats::{Error, Reader};

use crate::workbooks::{cells, workbook};
use crate::{assert_refused, file};

const CELLS: &str = "cell,type,A,B,H\n1-a,x,9,0,20\n2-a,x,7,0,22\n3-a,x,8,0,19\n\
                     4-a,y,0,6,21\n5-a,y,0,9,20\n6-a,y,0,7,18\n";
const LABELS: &str = "\"\",\"nCount_RNA\",\"type\"\n1-a,29,x\n2-a,29,x\n3-a,27,x\n\
                      4-a,27,y\n5-a,29,y\n6-a,25,y\n";
const BY_GENE: &str =
    "X1.a X2.a X3.a X4.a X5.a X6.a\nA 9 7 8 0 0 0\nB 0 0 0 6 9 7\nH 20 22 19 21 20 18\n";

pub fn read(content: &[u8], labels: Option<&str>) -> Result<LabelledExpression, Error> {
    Reader::default().read_cells(CellSources {
        cells: file("cells.csv", content).into(),
        labels: labels.map(|text| file("labels.csv", text).into()),
        by: "type",
        prior: None,
        watch: &|_| true,
    })
}

/// Each marker with its values and its F, which rests on every number of the file.
fn markers(content: impl AsRef<[u8]>, labels: Option<&str>) -> Vec<String> {
    let sums = read(content.as_ref(), labels).unwrap();
    let spell = |marker: tbn_core::internal::Marker| {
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
    refuse(CELLS.replace("2-a,x", "2-a,NA"), None, 3, &["no label"]);
    refuse(CELLS.replace("0,9,20", "0,high,20"), None, 6, &["`high`", "numbers of `B`"]);
    refuse(CELLS.replace("x,9", "x,n.d.").replace('\n', "\r\n"), None, 2, &["`n.d.`", "`A`"]);
    refuse(CELLS.replace("x,7", "x,inf"), None, 3, &["`inf`"]);
    refuse(CELLS.replace(",18\n", "\n"), None, 7, &["has 4 cells", "header has 5"]);
    refuse(CELLS.replace("type", "types"), None, 1, &["no column `type`", "mean `types`"]);
    refuse(BY_GENE.into(), None, 1, &["the option `labels`"]);
    refuse(BY_GENE.replace("X6", "X7"), Some(LABELS), 1, &["`X7.a` has no label"]);
    refuse(BY_GENE.replace("6 9", "6 x"), Some(LABELS), 3, &["`x`", "numbers of `B`"]);
    assert_refused(read(&gzipped(CELLS)[..40], None), None, &["cut off"]);
    assert_refused(read(b"\x89HDF\r\n\x1a\n\0\0", None), None, &["AnnData", "tbn.cell_types("]);
}
