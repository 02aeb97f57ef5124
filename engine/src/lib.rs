//! A fast LMNtal and QLMNtal engine that builds no proofs.
