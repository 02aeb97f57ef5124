//! Trees as `ebproof` sets them, measured in columns and lines.

use super::escape::Set;

/// The space between two premises.
const BETWEEN: usize = 3;

/// Commands that leave one tree on `ebproof`'s stack, and its measurements.
#[derive(Clone)]
pub struct Proof {
    pub source: String,
    pub width: usize,
    pub height: usize,
    /// Where its conclusion starts and ends.
    base: (usize, usize),
}

impl Proof {
    pub fn hypothesis(text: &Set, height: usize) -> Proof {
        Proof {
            source: format!("\\hypo{{{}}}\n", text.source),
            width: text.width,
            height,
            base: (0, text.width),
        }
    }

    /// The conclusion is centred under those of the premises, and the label stands right of the line.
    pub fn infer(premises: &[Proof], label: &Set, conclusion: &Set) -> Proof {
        let row = premises
            .iter()
            .map(|p| p.width + BETWEEN)
            .sum::<usize>()
            .saturating_sub(BETWEEN);
        let left = premises.first().map_or(0, |first| first.base.0);
        let right = premises
            .last()
            .map_or(0, |last| row - last.width + last.base.1);
        let (axis, half) = (
            (left + right) / 2,
            (right - left).max(conclusion.width).div_ceil(2),
        );
        let shift = half.saturating_sub(axis);
        let start = (axis + shift).saturating_sub(conclusion.width.div_ceil(2));
        let above: String = premises.iter().map(|premise| &*premise.source).collect();
        let (count, below) = (premises.len(), &conclusion.source);
        Proof {
            source: match &*label.source {
                "" => format!("{above}\\infer[no rule]{{{count}}}{{{below}}}\n"),
                label => format!("{above}\\infer{{{count}}}[\\lmnolabel{{{label}}}]{{{below}}}\n"),
            },
            width: shift + row.max(axis + half + 1 + label.width),
            height: premises
                .iter()
                .map(|premise| premise.height)
                .max()
                .unwrap_or(0)
                + 2,
            base: (start, start + conclusion.width),
        }
    }
}
