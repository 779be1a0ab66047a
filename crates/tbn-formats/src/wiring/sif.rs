//! Cytoscape's simple interaction format, with CellNOpt's AND nodes.

use std::collections::{HashMap, HashSet, VecDeque};

use tbn_core::Sign;

use super::roles::{SIGN_WORDS, SOURCE_WORDS, plain};
use super::tally::Tally;
use super::{EdgeList, NamedEdge, signs};
use crate::error::{Notes, Result, check_limit, count, refuse_at};
use crate::limits;
use crate::schema::is_among;
use crate::sheet::clean;

/// Each line is a source, a relation, and one or more targets. `#` begins a comment.
pub(crate) fn read(text: &str, notes: &Notes) -> Result<EdgeList> {
    // As in Cytoscape, names may contain spaces if the file has any tab.
    let lines =
        || text.lines().map(|line| line.split_once('#').map_or(line, |parts| parts.0.trim_end()));
    let has_tabs = lines().any(|line| line.contains('\t'));
    let mut tally = Tally::default();
    for (line, content) in (1..).zip(lines()) {
        // CellNOptR takes any white space, so its files mix the two.
        let is_signed =
            content.split_whitespace().nth(1).is_some_and(|word| ["1", "-1"].contains(&word));
        let by_tabs = has_tabs && !(is_signed && content.trim().matches('\t').count() < 2);
        let cells = content.split(|c: char| if by_tabs { c == '\t' } else { c.is_whitespace() });
        let mut cells = cells.map(clean).filter(|cell| !cell.is_empty()).peekable();
        let (Some(source), relation) = (cells.next(), cells.next()) else { continue };
        let is_header = tally.edges.is_empty()
            && SOURCE_WORDS.split(' ').any(|word| plain(&source).starts_with(word));
        match relation {
            Some(relation) if is_header && is_among(SIGN_WORDS, &plain(&relation)) => {}
            Some(relation) if cells.peek().is_some() => {
                let said = signs::relation(&relation);
                for target in cells {
                    let edge = NamedEdge::new(line, [&source, &target], &relation, said);
                    tally.take(edge.map(Some))?;
                }
            }
            // A gene alone on its line has no edges, but a line in the wrong separator is no gene.
            None if !source.contains([',', ';'])
                && source.split(' ').all(|word| signs::relation(word).is_none()) => {}
            _ => {
                let remedy = "Write a source, a relation and targets, separated all by tabs or all by spaces";
                return refuse_at(line, format!("`{content}` is no SIF edge"), remedy);
            }
        }
    }
    tally.edges = without_and_nodes(tally.edges, notes)?;
    check_limit(tally.edges.len(), limits::ROWS, "edges")?;
    tally.finish(notes)
}

/// CellNOpt writes a conjunction as a node `and1`, `and2` and so on. Each of its inputs becomes
/// an edge to its target, also through further such nodes.
fn without_and_nodes(edges: Vec<NamedEdge>, notes: &Notes) -> Result<Vec<NamedEdge>> {
    let is_gate = |name: &str| {
        name.split_at_checked(3).is_some_and(|(word, number)| {
            word.eq_ignore_ascii_case("and") && number.parse::<u64>().is_ok()
        })
    };
    let fed: HashSet<&str> =
        edges.iter().map(|edge| edge.target.as_str()).filter(|name| is_gate(name)).collect();
    let mut outputs: HashMap<&str, Vec<&NamedEdge>> = HashMap::new();
    for edge in edges.iter().filter(|edge| fed.contains(edge.source.as_str())) {
        outputs.entry(&edge.source).or_default().push(edge);
    }
    if outputs.is_empty() {
        return Ok(edges);
    }
    let gates = count(outputs.len(), "AND node");
    notes.push(format!("replaced {gates} by edges from their inputs to their targets"));
    let (mut direct, mut steps) = (Vec::new(), 0);
    for edge in edges.iter().filter(|edge| !outputs.contains_key(edge.source.as_str())) {
        // Each gate is passed once for each sign, which also ends a circle of gates.
        let (mut waiting, mut passed) = (VecDeque::from([edge.clone()]), HashSet::new());
        while let Some(edge) = waiting.pop_front().filter(|_| steps <= limits::ROWS) {
            let Some((gate, outputs)) = outputs.get_key_value(edge.target.as_str()) else {
                direct.push(edge);
                continue;
            };
            let through = |output: &&NamedEdge| {
                let sign = match output.sign {
                    Some(Sign::Activates) => edge.sign,
                    Some(Sign::Inhibits) => edge.sign.map(signs::opposite),
                    open => open,
                };
                NamedEdge { target: output.target.clone(), sign, ..edge.clone() }
            };
            if passed.insert((gate, edge.sign.map(Sign::symbol))) {
                steps += outputs.len();
                waiting.extend(outputs.iter().map(through));
            }
        }
    }
    check_limit(steps, limits::ROWS, "edges").map(|()| direct)
}
