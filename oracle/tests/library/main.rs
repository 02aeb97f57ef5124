//! The library, used as another crate would.

mod campaigns;
mod questions;
mod released;
mod temporal;
mod terms;

fn dhlmntal() -> lmno::Options {
    let mut options = lmno::Options::default();
    options.calculus = Some(lmno::Calculus::Dhlmntal);
    options
}
