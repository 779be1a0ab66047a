use crate::workbooks::workbook;
use crate::{assert_refused, essence, targets};

fn numbered(count: usize, spell: impl Fn(usize) -> String) -> String {
    (0..count).map(spell).collect()
}

#[test]
fn sizes_past_a_limit_are_refused() {
    assert_refused(targets("t.csv", &vec![b'0'; (256 << 20) + 1]), None, &["256 MB"]);
    assert_refused(
        targets("t.csv", &numbered(2001, |gene| format!("g{gene},1\n"))),
        None,
        &["2000 genes"],
    );
    assert_refused(
        targets("t.csv", &format!("state,A\n{}", "x,1\n".repeat(100_001))),
        None,
        &["100000 states"],
    );
    assert_refused(
        targets("m.bnet", &numbered(2001, |gene| format!("g{gene},1\n"))),
        None,
        &["2000 genes"],
    );
    assert_refused(
        targets("m.bnet", &numbered(80, |gene| format!("g{gene},g{gene}\n"))),
        None,
        &["100000 fixed points"],
    );
}

#[test]
fn a_flood_of_comments_is_read_or_refused_without_a_parser_for_each() {
    let table = |comments| "#\n".repeat(comments) + "state,A\nx,1\n";
    assert_eq!(essence(&targets("t.csv", &table(1_000_000)).unwrap()), "A 1");
    assert_refused(targets("t.csv", &table(5_000_000)), None, &["5000000 lines"]);
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    assert_refused(
        targets("t.xlsx", &workbook(&[" ".repeat(257 << 20)])),
        None,
        &["256 MB when unpacked"],
    );
}

#[test]
fn formulas_read_up_to_their_limits_and_no_further() {
    let nested = |depth| format!("A, {}A{}\n", "(".repeat(depth), ")".repeat(depth));
    let chained = |operators| format!("A, A{}\n", " | A".repeat(operators));
    let negated = |operators| format!("A, {}A\n", "!".repeat(operators));
    for (within, beyond) in [
        (nested(2000), nested(2001)),
        (chained(100_000), chained(100_001)),
        (negated(100_000), negated(100_001)),
    ] {
        assert_eq!(essence(&targets("m.bnet", &within).unwrap()), "A 0 1");
        assert_refused(targets("m.bnet", &beyond), Some(1), &["more than"]);
    }
    assert_refused(targets("m.sbml", &"<a>".repeat(100_000)), None, &["nesting"]);
}

#[test]
fn the_largest_table_is_read_with_its_labels() {
    let row = |state: usize| {
        format!(
            "s{state}{}{}\n",
            numbered(17, |bit| format!(",{}", state >> bit & 1)),
            ",0".repeat(183)
        )
    };
    let text =
        format!("state{}\n{}", numbered(200, |gene| format!(",g{gene}")), numbered(100_000, row));
    assert_eq!(targets("t.csv", &text).unwrap().rows().len(), 100_000);
}

#[test]
fn what_is_long_only_together_with_the_rest_is_refused() {
    let genes: String = (0..1000).map(|gene| format!(",g{gene}")).collect();
    let steps: String = (0..20_001).map(|step| format!("{step},?,1\n")).collect();
    let table = format!("state{genes}\nx{}\n", ",0".repeat(1000));
    let read = crate::evidence::with_series(&table, &format!("step,g0,g1\n{steps}"));
    crate::assert_refused(read, None, &["20000000 values"]);
    let rows = "x,,1,?\ny,absent,0,?\n".repeat(8200);
    let read = crate::evidence::read("t.csv", format!("state,expect,A,B\n{rows}"));
    crate::assert_refused(read, None, &["a wanted and an absent row"]);
}
