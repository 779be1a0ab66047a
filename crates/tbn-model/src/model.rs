//! W and b as the parameters of a Burn module.

use burn::module::{Module, Param};
use burn::tensor::activation::relu;
use burn::tensor::{Device, Tensor, TensorData};
use tbn_core::Weights;

/// The networks of a batch of runs.
///
/// # Shapes
///
/// - weights: `[runs, source genes, target genes]`
/// - biases: `[runs, 1, genes]`
#[derive(Module, Debug)]
pub(crate) struct ThresholdModel {
    pub weights: Param<Tensor<3>>,
    pub biases: Param<Tensor<3>>,
}

pub(crate) fn tensor(values: Vec<f32>, shape: [usize; 3], device: &Device) -> Tensor<3> {
    Tensor::from_data(TensorData::new(values, shape), device)
}

pub(crate) fn values(tensor: Tensor<3>) -> Vec<f32> {
    tensor.try_into_vec_as().expect("the device can be read")
}

impl ThresholdModel {
    /// A model with these matrices, one after another, and no biases.
    pub fn new(matrices: Vec<f32>, genes: usize, device: &Device) -> Self {
        let runs = matrices.len() / (genes * genes);
        Self {
            weights: Param::from_tensor(tensor(matrices, [runs, genes, genes], device)),
            biases: Param::from_tensor(Tensor::zeros([runs, 1, genes], device)),
        }
    }

    /// Each gene's input sum, `xW + b`.
    ///
    /// # Shapes
    ///
    /// - inputs: `[runs, states, genes]`
    /// - output: `[runs, states, genes]`
    pub fn forward(&self, inputs: Tensor<3>) -> Tensor<3> {
        inputs.matmul(self.weights.val()) + self.biases.val()
    }

    /// The proximal step of an L1 penalty: moves each weight toward zero, and not past it.
    ///
    /// # Shapes
    ///
    /// - amounts: `[runs, genes, genes]`, for positive weights and for negative ones
    pub fn shrink(mut self, [positive, negative]: &[Tensor<3>; 2]) -> Self {
        self.weights = self.weights.map(|weights| {
            let weights = weights.inner();
            let shrunk =
                relu(weights.clone() - positive.clone()) - relu(-(weights + negative.clone()));
            Tensor::from_inner(shrunk).require_grad()
        });
        self
    }

    /// Each run's network. Inputs were measured from `centre`, which the biases now absorb.
    pub fn snapshot(&self, centre: Option<&[f32]>) -> Vec<Weights> {
        let [_, genes, _] = self.weights.dims();
        let (matrices, biases) = (values(self.weights.val()), values(self.biases.val()));
        let network = |(matrix, biases): (&[f32], &[f32])| {
            let mut biases = biases.to_vec();
            for (row, mean) in matrix.chunks(genes).zip(centre.unwrap_or_default()) {
                biases.iter_mut().zip(row).for_each(|(bias, weight)| *bias -= mean * weight);
            }
            Weights::new(matrix.to_vec(), biases)
        };
        matrices.chunks(genes * genes).zip(biases.chunks(genes)).map(network).collect()
    }
}
