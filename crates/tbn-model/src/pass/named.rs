//! The table of a pass's tensors under the names that formulas have for them, with their masks.

use burn::tensor::Tensor;
use rand::RngExt;
use tbn_core::{Sign, State, derive_seed, seeded};
use tbn_formula::{Axis, Input, STARTS};

use super::{Data, Pass};
use crate::data::{Constant, Value};
use crate::model::tensor;

impl Pass<'_> {
    /// What a formula reads as `input`; none if this pass lacks it.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, rows, columns]`, where a vector has one row
    pub(crate) fn named(&self, input: &Input) -> Option<Value> {
        let constant = |make: &dyn Fn() -> Option<Tensor<3>>| {
            // Repeated for each run, because operations that broadcast are slower.
            let repeated = || Some(make()?.repeat_dim(0, self.runs()));
            self.data.shared().constant(Constant::Input(input.clone()), repeated)
        };
        let spurious_shares =
            || Some(self.spurious()?.shares().reshape([self.runs() as i32, 1, -1]));
        let tensor = match input {
            Input::Weights => self.weights(),
            Input::Biases => self.saved_biases(),
            Input::Prior => {
                constant(&|| Some(self.prior(Sign::Activates)? - self.prior(Sign::Inhibits)?))?
            }
            Input::Targets => constant(&|| Some(self.encode(&self.wanted_states()?)))?,
            Input::Spurious => self.spurious()?.states(),
            Input::Starts => self.starts(),
            Input::State(name) => constant(&|| self.wild_type_row(name, |row| !row.is_absent))?,
            Input::Predicted => self.observations()?.predicted(),
            Input::Measured => self.observations()?.measured(),
            Input::Levels => self.levels()?,
            Input::Array(name) => constant(&|| self.array(name))?,
            Input::Identity(Axis::Spurious) => {
                self.identity(Axis::Spurious)?.repeat_dim(0, self.runs())
            }
            Input::Identity(axis) => constant(&|| self.identity(*axis))?,
            Input::Mask(Axis::Spurious) => spurious_shares()?.sign(),
            Input::Shares(Axis::Spurious) => spurious_shares()?,
            Input::Mask(axis) => self.training_mask(*axis)?,
            Input::Shares(axis) => match self.training_mask(*axis) {
                Some(mask) => mask.clone() / mask.sum_dim(2).clamp_min(1.0),
                None => return Some(Value::Number((self.length(*axis)? as f64).recip())),
            },
        };
        Some(Value::Matrices(tensor))
    }

    /// The completed rows that are to be fixed points, if there are any.
    fn wanted_states(&self) -> Option<Vec<State>> {
        let Data::Boolean(tensors) = self.data else { return None };
        let rows = self.problem().evidence().rows().iter().enumerate();
        let states = rows
            .filter(|it| it.1.is_wanted())
            .map(|it| tensors.data.completion.state_of(it.0).cloned());
        states.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())
    }

    /// In a fit, 1 for each observation or condition that a run trains on.
    fn training_mask(&self, axis: Axis) -> Option<Tensor<3>> {
        match (self.data, axis) {
            (Data::Levels(tensors), Axis::Observations) => Some(tensors.observed.mask.clone()),
            (Data::Levels(tensors), Axis::Conditions) => {
                Some(tensors.observed.condition_mask.clone())
            }
            _ => None,
        }
    }

    /// The entries of `axis` in a tensor, masked or not.
    fn length(&self, axis: Axis) -> Option<usize> {
        match axis {
            Axis::Spurious => Some(self.spurious()?.states().dims()[1]),
            // The problem that a term sees has no measurements.
            Axis::Observations | Axis::Conditions => Some(self.training_mask(axis)?.dims()[2]),
            _ => axis.length(self.problem()),
        }
    }

    fn identity(&self, axis: Axis) -> Option<Tensor<3>> {
        let length = self.length(axis)?;
        let values = (0..length * length).map(|at| f32::from(at % (length + 1) == 0));
        Some(tensor(values.collect(), [1, length, length], &self.device()))
    }

    /// The array of this name. If there is none, learning is refused before it begins.
    ///
    /// # Shapes
    ///
    /// - output: `[1, source genes, target genes]` or `[1, 1, genes]`
    pub fn array(&self, name: &str) -> Option<Tensor<3>> {
        let array = self.known(self.problem().arrays().get(name), name, "arrays")?;
        let genes = self.problem().genes().len();
        Some(tensor(
            array.values().into(),
            [1, array.values().len() / genes, genes],
            &self.device(),
        ))
    }

    /// 256 random states, which each run draws anew in each epoch. Networks are compared on one
    /// sample that is the same for all.
    ///
    /// # Shapes
    ///
    /// - output: `[runs, states, genes]`
    pub fn starts(&self) -> Tensor<3> {
        let (genes, seeds) = (self.problem().genes().len(), &self.data.shared().seeds);
        let draw = |run: usize| {
            let own = self.epoch.zip(seeds.get(run));
            let mut rng = seeded(own.map_or(0, |(epoch, &seed)| derive_seed(!seed, epoch as u64)));
            (0..STARTS * genes).map(move |_| f32::from(rng.random::<bool>()))
        };
        tensor(
            (0..self.runs()).flat_map(draw).collect(),
            [self.runs(), STARTS, genes],
            &self.device(),
        )
    }
}
