//! Names that BoolNet, AEON, GINsim, PyBoolNet and SBML all accept.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

/// Constants, operators and headers of those tools, which some of them read in any letter case.
const RESERVED: [&str; 18] = [
    "true", "false", "and", "or", "not", "xor", "all", "any", "maj", "sumgt", "sumlt", "sumis",
    "timeis", "timegt", "timelt", "targets", "factors", "none",
];

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

fn legal_form(name: &str) -> String {
    let mut legal = String::new();
    for c in name.nfkd().filter(|&c| !unicode_normalization::char::is_combining_mark(c)) {
        match c {
            _ if c.is_ascii_alphanumeric() || c == '_' => legal.push(c),
            'α'..='ω' => legal.push_str(GREEK[c as usize - 'α' as usize]),
            _ if legal.ends_with('_') => {}
            _ => legal.push('_'),
        }
    }
    let starts_well = legal.starts_with(|c: char| c.is_ascii_alphabetic());
    if starts_well && !RESERVED.contains(&legal.to_ascii_lowercase().as_str()) {
        return legal;
    }
    format!("g_{}", legal.trim_start_matches('_'))
}

/// `wish`, numbered if it is taken already.
pub(super) fn claim(wish: String, taken: &mut HashSet<String>) -> String {
    let mut options =
        [wish.clone()].into_iter().chain((2..).map(|number| format!("{wish}_{number}")));
    options.find(|option| taken.insert(option.clone())).expect("the numbers do not run out")
}

/// A distinct legal identifier for each gene. A name that is legal stays as it is.
pub(crate) fn identifiers(genes: &[String]) -> Vec<String> {
    let mut taken: HashSet<String> =
        genes.iter().filter(|gene| legal_form(gene) == **gene).cloned().collect();
    let identifier = |gene: &String| match legal_form(gene) {
        legal if legal == *gene => legal,
        legal => claim(legal, &mut taken),
    };
    genes.iter().map(identifier).collect()
}
