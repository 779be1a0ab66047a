//! What a heading says of its column in a table of edges.

use crate::sheet::keyword;

/// The words for a regulator and for what it regulates, which may also head a matrix.
pub(crate) const SOURCE_WORDS: &str =
    "source from regulator regulatory reg src tf transcriptionfactor upstream";
pub(crate) const TARGET_WORDS: &str = "target to regulated dst tg downstream";
/// What may follow one of those, from the likeliest to hold the names that a table has.
const NAME_ENDINGS: &str = "genesymbol,symbol,genename,gene,,s,name,node,protein,geneid,id";
/// Headings that name the two ends only as a pair, and whether the first acts on the second.
const PAIRS: [(&str, &str, bool); 10] = [
    ("input", "output", true),
    ("inputs", "outputs", true),
    ("entitya", "entityb", true),
    ("gene1", "gene2", true),
    ("preferrednamea", "preferrednameb", false),
    ("protein1", "protein2", false),
    ("node1", "node2", false),
    ("nodea", "nodeb", false),
    ("genea", "geneb", false),
    ("officialsymbolinteractora", "officialsymbolinteractorb", false),
];
/// Headings of signs, the surest first.
pub(super) const SIGN_WORDS: &str = "sign mor effect function interaction interactiontype type \
    regulation relation reaction mode modeofregulation";
/// Headings of flags for the two signs, which may follow one of [`KINDS_OF_FLAG`].
pub(super) const FLAG_WORDS: [&str; 2] = [
    "stimulation activation stimulates activates stimulatory activating activator",
    "inhibition repression inhibits represses inhibitory inhibiting inhibitor repressor",
];
/// The surest first.
pub(super) const KINDS_OF_FLAG: [&str; 3] = ["consensus", "is", ""];
/// Headings of strengths, which have a sign only if some are negative.
pub(super) const WEIGHT_WORDS: &str =
    "weight coefmean coef coefficient edgeweight importance rho correlation";
/// Cytoscape names an edge `A (activates) B`.
pub(super) const WHOLE_WORDS: &str = "name sharedname";

/// A heading's letters and digits in lower case, without a number in front as in `3)name`.
pub(super) fn plain(heading: &str) -> String {
    let is_number = |text: &str| text.trim_start_matches('(').parse::<u8>().is_ok();
    let unnumbered = heading.split_once(')').filter(|parts| is_number(parts.0));
    keyword(unnumbered.map_or(heading, |parts| parts.1)).replace(' ', "")
}

/// The headings of one row.
pub(super) struct Headings(Vec<String>);

impl Headings {
    pub fn new<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        Self(cells.map(plain).collect())
    }

    /// The columns with one of `words`, in the order of the words.
    pub fn all(&self, words: &str) -> Vec<usize> {
        words.split(' ').filter_map(|word| self.column(word)).collect()
    }

    pub fn column(&self, word: &str) -> Option<usize> {
        self.0.iter().position(|heading| heading == word)
    }

    /// The columns that name one end by one of its `words`, the best first.
    pub fn ends(&self, words: &str) -> Vec<usize> {
        let after = NAME_ENDINGS.split(',').map(|ending| ("", ending));
        let affixes = after.chain([("gene", ""), ("node", "")]);
        let headings =
            affixes.flat_map(|(a, b)| words.split(' ').map(move |it| [a, it, b].concat()));
        headings.filter_map(|heading| self.column(&heading)).collect()
    }

    /// The columns of two ends that are only numbered, and whether the first acts on the second.
    pub fn pair(&self) -> Option<(usize, usize, bool)> {
        PAIRS.iter().find_map(|&(first, second, is_directed)| {
            Some((self.column(first)?, self.column(second)?, is_directed))
        })
    }

    /// Whether they are those that `tbn` writes.
    pub fn are_own(&self) -> bool {
        self.0.len() > 2
            && self.0.iter().eq(["source", "target", "sign", "required"].iter().take(self.0.len()))
    }
}
