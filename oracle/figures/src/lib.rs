//! Derivations and graphs as text, LaTeX, DOT and HTML.
//!
//! Every format is made from one [`document::Document`], whose derivations are [`tree::Tree`]s
//! and whose processes are [`picture::Picture`]s. This crate knows no calculus.

pub mod alignment;
mod breaks;
pub mod definition;
pub mod document;
pub mod dot;
pub mod html;
pub mod latex;
mod layout;
pub mod notation;
mod outline;
pub mod phrase;
pub mod picture;
mod stack;
pub mod stages;
pub mod text;
pub mod tree;
