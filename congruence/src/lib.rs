//! Decides and proves structural congruence for lmno.
