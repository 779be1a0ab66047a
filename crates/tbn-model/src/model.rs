//! W and b as the parameters of a Burn module, with the soft-thresholding step of proximal L1.

use burn::module::{Module, Param};
use burn::tensor::activation::relu;
use burn::tensor::{Device, Tensor, TensorData};
use tbn_core::Weights;

/// An L1 threshold that takes any weight to zero in one step. Infinity would give NaN on some
/// devices.
pub(crate) const FORBIDDEN: f32 = 1e30;

/// The networks of a batch of runs.
///
/// # Shapes
///
/// - weights: `[runs, source genes, target genes]`
/// - biases: `[runs, 1, genes]`
///
/// A fit keeps only the weights and the biases of its layout, as `[runs, 1, any]`.
#[derive(Module, Debug)]
pub(crate) struct ThresholdModel {
    pub weights: Param<Tensor<3>>,
    pub biases: Param<Tensor<3>>,
    pub graded: Option<GradedParameters>,
}

/// What graded networks learn besides W and b, each in its prior's standard deviations.
///
/// # Shapes
///
/// - efficacies, exponents, rates: `[runs, 1, nodes]`
/// - scales: `[runs, readouts, 1]`
/// - coefficients: `[runs, readouts, 1 + treatments]`
/// - by_time: `[runs, readouts × times, 1 + treatments]`
#[derive(Module, Debug)]
pub(crate) struct GradedParameters {
    pub efficacies: Param<Tensor<3>>,
    pub exponents: Param<Tensor<3>>,
    pub scales: Param<Tensor<3>>,
    pub coefficients: Param<Tensor<3>>,
    /// Only a time course has rates, and coefficients for each time.
    pub rates: Option<Param<Tensor<3>>>,
    pub by_time: Option<Param<Tensor<3>>>,
}

pub(crate) fn tensor<const D: usize>(
    values: Vec<f32>,
    shape: [usize; D],
    device: &Device,
) -> Tensor<D> {
    Tensor::from_data(TensorData::new(values, shape), device)
}

pub(crate) fn values(tensor: Tensor<3>) -> Vec<f32> {
    tensor.try_into_vec_as().expect("the device can be read")
}

pub(crate) fn constant<const D: usize>(tensor: Tensor<D>) -> Tensor<D> {
    tensor.detach().set_require_grad(false)
}

/// `biases` plus `direction` times the input sums at `centre`.
fn shifted(biases: &[f32], matrix: &[f32], centre: Option<&[f32]>, direction: f32) -> Vec<f32> {
    let mut biases = biases.to_vec();
    for (row, mean) in matrix.chunks(biases.len()).zip(centre.unwrap_or_default()) {
        biases.iter_mut().zip(row).for_each(|(bias, weight)| *bias += direction * mean * weight);
    }
    biases
}

impl ThresholdModel {
    /// A model of these networks, for inputs that are measured from `centre`.
    pub fn new(networks: &[Weights], centre: Option<&[f32]>, device: &Device) -> Self {
        let (runs, genes) = (networks.len(), networks[0].genes());
        let matrices = networks.iter().map(Weights::matrix).collect::<Vec<_>>().concat();
        let biases = networks
            .iter()
            .flat_map(|network| shifted(network.biases(), network.matrix(), centre, 1.0));
        Self {
            weights: Param::from_tensor(tensor(matrices, [runs, genes, genes], device)),
            biases: Param::from_tensor(tensor(biases.collect(), [runs, 1, genes], device)),
            graded: None,
        }
    }

    /// The proximal operator of an L1 penalty: moves each weight toward zero, and not past it.
    ///
    /// # Shapes
    ///
    /// - thresholds: `[runs, genes, genes]`, for positive weights and for negative ones
    pub fn soft_threshold(mut self, thresholds: Option<[Tensor<3>; 2]>) -> Self {
        let Some([positive, negative]) = thresholds else { return self };
        self.weights = self.weights.map(|weights| {
            let weights = weights.inner();
            let shrunk =
                relu(weights.clone() - positive.clone()) - relu(-(weights + negative.clone()));
            Tensor::from_inner(shrunk).require_grad()
        });
        self
    }

    /// W and b, as constants that autodiff does not follow.
    pub fn constants(&self) -> [Tensor<3>; 2] {
        [self.weights.val(), self.biases.val()].map(constant)
    }

    /// The weights, the biases, and then any other parameters.
    pub fn parameters(&mut self) -> impl Iterator<Item = &mut Param<Tensor<3>>> {
        let graded = self.graded.iter_mut().flat_map(|it| {
            let always =
                [&mut it.efficacies, &mut it.exponents, &mut it.scales, &mut it.coefficients];
            always.into_iter().chain(&mut it.rates).chain(&mut it.by_time)
        });
        [&mut self.weights, &mut self.biases].into_iter().chain(graded)
    }

    /// The value of each of its [parameters](Self::parameters).
    pub fn tensors(&self) -> Vec<Tensor<3>> {
        self.clone().parameters().map(|it| it.val()).collect()
    }

    pub fn runs(&self) -> usize {
        self.weights.dims()[0]
    }

    /// Each run's network. Inputs were measured from `centre`, which the biases now absorb.
    pub fn snapshot(&self, centre: Option<&[f32]>) -> Vec<Weights> {
        let [_, genes, _] = self.weights.dims();
        let (matrices, biases) = (values(self.weights.val()), values(self.biases.val()));
        let network = |(matrix, biases): (&[f32], &[f32])| {
            Weights::new(matrix.to_vec(), shifted(biases, matrix, centre, -1.0))
        };
        matrices.chunks(genes * genes).zip(biases.chunks(genes)).map(network).collect()
    }
}
