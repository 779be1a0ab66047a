//! From the expression of single cells to Boolean cell types: normalisation, gene selection and
//! binarisation.

pub(crate) mod expression;
pub(crate) mod markers;
#[cfg(test)]
mod tests;
