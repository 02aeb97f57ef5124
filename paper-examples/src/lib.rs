//! The example programs that lmno paper derives.
