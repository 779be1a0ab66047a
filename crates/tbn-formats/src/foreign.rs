//! Files of other kinds, named with the way to convert them.

use std::path::Path;

use crate::error::Fault;
use crate::logical::is_bnet_header;
use crate::source::has_extension;

fn ginsim() -> Fault {
    Fault::new(
        "this is a GINsim model, which is not read",
        "Export it from GINsim or bioLQM as SBML-qual or .bnet",
    )
}

/// Refuses an archive that is a model and no workbook.
pub(crate) fn refuse_archive(path: &Path, bytes: &[u8]) -> Result<(), Fault> {
    let is_ginsim = has_extension(path, "zginml")
        || bytes[..bytes.len().min(200)].windows(11).any(|part| part == b"GINsim-data");
    if is_ginsim { Err(ginsim()) } else { Ok(()) }
}

/// Says what text is when it is plainly no table.
pub(crate) fn refuse_text(text: &str) -> Result<(), Fault> {
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let lines = text.lines().map(str::trim).filter(is_content).take(200);
    let first = lines.clone().next().unwrap_or_default();
    let any = |test: &dyn Fn(&str) -> bool| lines.clone().any(test);
    let is_rule = |line: &&str| {
        line.matches(',').count() == 1 && line.contains(['!', '&']) && !line.contains('\t')
    };
    let is_maboss = |line: &str| {
        let word = line.split(['=', ' ', '\t']).next().unwrap_or_default();
        line.ends_with(';')
            && line.contains('=')
            && (["logic", "rate_up", "rate_down"].contains(&word) || word.ends_with(".istate"))
    };
    if any(&|line| line.starts_with("<gxl") || line.starts_with("<!DOCTYPE gxl")) {
        return Err(ginsim());
    }
    let (what, remedy) = if any(&is_maboss)
        || first.to_lowercase().starts_with("node ") && any(&|line| line.contains('{'))
    {
        (
            "a MaBoSS model",
            "Copy each node's `logic` into a .bnet file, as lines such as `A, B & !C`",
        )
    } else if is_bnet_header(first) && first.to_lowercase().contains("factors")
        || lines.clone().filter(is_rule).count() > 1
    {
        ("logical rules", "Give the file the extension .bnet")
    } else if any(&|line| line.starts_with('$') && line.contains(':')) {
        ("an AEON model", "Give the file the extension .aeon")
    } else if first.starts_with("<?xml") || first.starts_with("<sbml") {
        ("XML", "If it is SBML-qual, give the file the extension .sbml")
    } else if first.starts_with('{') {
        (
            "JSON",
            "A network file goes to `tbn analyze` or `tbn export`, and a config to the option `config`",
        )
    } else {
        return Ok(());
    };
    Err(Fault::new(format!("this is not a table: it holds {what}"), remedy))
}
