//! The reference semantics checker for LMNtal, QLMNtal and Directed HyperFlatLMNtal.
