//! Recursion as deep as a tree or a picture nests.

/// Runs `work`, on a new piece of stack if little is left.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 << 10, 2 << 20, work)
}
