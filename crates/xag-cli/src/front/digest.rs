//! A short hash that stays the same in every release. It guards against slips, not forgery.

/// FNV-1a, as eight hex digits.
pub(crate) fn digest(bytes: impl IntoIterator<Item = u8>) -> String {
    let hash = bytes.into_iter().fold(0x811c_9dc5, |hash: u32, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    format!("{hash:08x}")
}
