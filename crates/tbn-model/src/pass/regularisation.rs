//! What L2 regularisation pulls the parameters toward, and how hard.

use burn::tensor::Tensor;

use super::{Data, Pass};

impl Pass<'_> {
    /// Under the margin method with a prior, W and the centred biases of the rules that the prior
    /// suggests, and how strongly each gene is held to its rule, from 0 to 1.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, source genes, target genes]`, and twice `[runs, 1, genes]`
    pub fn prior_rules(&self) -> Option<[Tensor<3>; 3]> {
        let Data::Boolean(tensors) = self.data else { return None };
        let [weights, biases] = tensors.prior_rules.clone()?;
        Some([weights, biases, tensors.prior_strengths.clone()])
    }

    /// In a fit, how far each trained weight is from its prior mean, and the prior's strength there.
    ///
    /// # Shapes
    ///
    /// - output: twice `[runs, 1, weights]`
    pub fn weights_from_prior(&self) -> Option<[Tensor<3>; 2]> {
        let Data::Levels(tensors) = self.data else { return None };
        let deviations = self.model.weights.val() - tensors.prior.means[0].clone();
        Some([deviations, tensors.prior.weight_strengths.clone()])
    }

    /// In a fit, how far each bias and each other parameter is from its prior mean, and the prior's
    /// strength for all of them.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, 1, parameters]`
    pub fn others_from_prior(&self) -> Option<(Tensor<3>, f32)> {
        let Data::Levels(tensors) = self.data else { return None };
        let biases = self.model.biases.val() - tensors.prior.means[1].clone();
        let extras = self.model.tensors().into_iter().skip(2);
        let extras = extras.map(|extra| extra.flatten::<2>(1, 2).unsqueeze_dim(1));
        Some((Tensor::cat([biases].into_iter().chain(extras).collect(), 2), tensors.prior.strength))
    }
}
