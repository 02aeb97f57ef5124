//! Finds reduction steps and builds their derivations for lmno.
