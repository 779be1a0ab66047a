//! Short digests that tie the files of one result together.

use tbn_core::Network;

/// The FNV-1a hash of `bytes`, in hexadecimal.
pub(crate) fn of_bytes(bytes: impl Iterator<Item = u8>) -> String {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.fold(0xcbf2_9ce4_8422_2325, step))
}

/// The digest of a network's numbers, which does not depend on how its file is laid out.
pub(crate) fn of_network(network: &Network) -> String {
    let edges = network
        .edges()
        .flat_map(|it| [it.source.index() as f64, it.target.index() as f64, it.weight.to_f64()]);
    let thresholds = network.thresholds().iter().map(|threshold| threshold.to_f64() + 0.0);
    of_bytes(edges.chain(thresholds).flat_map(f64::to_le_bytes))
}
