//! The types that cells have had so far. Labels that differ only in case are one, and a cell without
//! a type is left out and counted.

use std::collections::{BTreeSet, HashMap};

use crate::error::{Notes, Result, check_limit, count, refuse};
use crate::schema::is_among;
use crate::sheet::{folded, keyword};
use crate::{limits, values};

/// Words by which a label says that its cell is of no one type.
const NO_TYPE: &str = "doublet multiplet unassigned unknown unlabeled unlabelled unclassified \
    unannotated undetermined undefined ambiguous debris lowquality none";

#[derive(Default)]
pub(super) struct Types {
    /// For each type, its spellings with their numbers of cells.
    spellings: Vec<Vec<(String, u64)>>,
    /// The type and the spelling of each label.
    labels: HashMap<String, (usize, usize)>,
    /// The cells without a label with some of their names, and those of no type with their labels.
    left_out: [(usize, BTreeSet<String>); 2],
}

fn is_no_type(label: &str) -> bool {
    let words = keyword(&label.replace(char::is_numeric, " "));
    words.is_empty() && label.starts_with('-')
        || words.split(' ').any(|word| is_among("doublet multiplet", word))
        || is_among(NO_TYPE, &words.trim_end_matches(" cells").replace(' ', ""))
}

impl Types {
    /// The position of the type of the cell with this `name` and `label`, unless that is left out.
    pub fn of(&mut self, name: &str, label: &str) -> Result<Option<usize>> {
        let (most, is_labelled) = (limits::CELL_TYPES, !values::is_unknown(label));
        if let Some(&(position, spelling)) = self.labels.get(label) {
            self.spellings[position][spelling].1 += 1;
            return Ok(Some(position));
        } else if !is_labelled || is_no_type(label) {
            let (cells, examples) = &mut self.left_out[usize::from(is_labelled)];
            examples.extend(
                (examples.len() < 4).then(|| if is_labelled { label } else { name }.into()),
            );
            *cells += 1;
            return Ok(None);
        } else if self.labels.len() == most {
            let cause = format!("it has more than {most} cell types, such as `{label}`");
            return refuse(cause, "Name a column of fewer labels with the option `by`");
        }
        let plain = |label: &str| folded(label.trim_end_matches('.'));
        let same = self.spellings.iter().position(|it| plain(&it[0].0) == plain(label));
        let position = same.unwrap_or(self.spellings.len());
        self.spellings.extend(same.is_none().then(Vec::new));
        self.labels.insert(label.into(), (position, self.spellings[position].len()));
        self.spellings[position].push((label.into(), 1));
        Ok(Some(position))
    }

    pub fn is_empty(&self) -> bool {
        self.spellings.is_empty()
    }

    /// Refuses so many `genes`, by themselves or in these types.
    pub fn check_size(&self, genes: usize) -> Result<()> {
        check_limit(genes, limits::MEASURED_GENES, "genes")?;
        let pairs = genes * self.spellings.len();
        check_limit(pairs, limits::GENES_IN_TYPES, "pairs of a gene and a cell type")
    }

    /// Each type in its most common spelling.
    pub fn names(self, notes: &Notes) -> Vec<String> {
        let reasons = ["without a label", "whose labels are no cell types"];
        for ((cells, examples), reason) in self.left_out.into_iter().zip(reasons) {
            notes.list(&format!("left out {} {reason}, such as", count(cells, "cell")), examples);
        }
        let name = |spellings: Vec<(String, u64)>| {
            let several = spellings.iter().filter(|_| spellings.len() > 1);
            notes.list("these labels were read as one type", several.map(|it| &it.0));
            spellings.into_iter().rev().max_by_key(|it| it.1).unwrap_or_default().0
        };
        self.spellings.into_iter().map(name).collect()
    }
}
