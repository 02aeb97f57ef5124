//! Property tests and algebraic laws across the crates of lmno.
