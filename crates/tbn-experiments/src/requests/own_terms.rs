//! The options that add formulas to the loss, and the arrays that those read.

use std::collections::HashSet;

use tbn_formats::Input;

use crate::{Config, Error, Inputs, Term};

/// Parses `NAME=VALUE`.
fn named(text: &str) -> Result<(String, &str), &'static str> {
    let pair =
        text.split_once('=').filter(|(name, value)| !name.contains('(') && !value.starts_with('='));
    pair.map(|(name, value)| (name.trim().into(), value.trim()))
        .ok_or("must start with a name and `=`")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Loss terms of your own")]
pub(super) struct OwnTerms {
    /// Add a NumPy expression to the loss, such as "hubs=0.02 * sum(sqrt(sum(W**2, axis=1)))"
    #[arg(long = "term", value_name = "NAME=FORMULA", value_parser = |it: &str| named(it).map(|it| (it.0, Term::new(1.0, it.1))))]
    terms: Vec<(String, Term)>,
    /// Let formulas read a network's weights, or a table of numbers under the genes' names
    #[arg(long = "array", value_name = "NAME=FILE", value_parser = |it: &str| named(it).map(|it| (it.0, Input::from(it.1))))]
    arrays: Vec<(String, Input)>,
}

impl OwnTerms {
    /// Puts each term and array in the place of any that has its name.
    pub fn apply(&self, config: &mut Config, inputs: &Inputs) -> Result<Inputs, Error> {
        let mut seen = HashSet::new();
        let terms = self.terms.iter().map(|it| ("term", &it.0));
        let mut all = terms.chain(self.arrays.iter().map(|it| ("array", &it.0)));
        if let Some((kind, name)) = all.find(|&it| !seen.insert(it)) {
            let message =
                format!("the {kind} `{name}` is given twice; give each a name of its own");
            return Err(Error::Term { name: name.clone(), message });
        }
        config.terms.extend(self.terms.iter().cloned());
        Ok(self
            .arrays
            .iter()
            .fold(inputs.clone(), |inputs, (name, it)| inputs.with_array(name, it.clone())))
    }
}
