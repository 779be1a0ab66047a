//! Random streams that depend on a seed alone.

use rand::SeedableRng;

/// The generator behind every random choice. Its output is the same on every platform.
pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// The generator for `seed`.
pub fn seeded(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// The seed of the `index`-th stream under `seed`, such as that of one run.
pub fn derive_seed(seed: u64, index: u64) -> u64 {
    use rand::Rng as _;
    // Mixing twice keeps (seed, index + 1) unrelated to (seed + 1, index).
    seeded(seeded(seed).next_u64() ^ index).next_u64()
}
