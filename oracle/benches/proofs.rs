//! How the cost of a checked proof grows with its size. Run with `cargo bench --bench proofs`.
//!
//! Each row runs in a process of its own, so that its peak memory is its own.

use std::process::Command;
use std::time::{Duration, Instant};

use lmno::{Equivalence, Options, Program, equiv};

/// The items of a process of about `n` atoms, with links named by the function.
type Family = fn(usize, &dyn Fn(usize) -> String) -> Vec<String>;

/// Each with its smaller size, and the rule to take a step by, if the row is not about ≡.
const ROWS: [(&str, usize, Family, Option<&str>); 6] = [
    (
        "≡, a ring",
        1000,
        |n, link| {
            (0..n)
                .map(|i| format!("a({},{})", link(i), link((i + 1) % n)))
                .collect()
        },
        None,
    ),
    (
        "≡, equal atoms of three names",
        1000,
        |n, _| (0..n).map(|i| ["a", "b", "c"][i % 3].into()).collect(),
        None,
    ),
    (
        "≡, equal linked atoms",
        1000,
        |n, link| (0..n).map(|i| format!("a({})", link(i / 2))).collect(),
        None,
    ),
    (
        "≡, equal membranes",
        1000,
        |n, link| {
            (0..n / 2)
                .map(|i| format!("{{a({0}), b({0})}}", link(i)))
                .collect()
        },
        None,
    ),
    (
        "≡, a ring of membranes",
        1000,
        |n, link| {
            (0..n / 2)
                .map(|i| format!("{{+{}, +{}}}", link(i), link((i + 1) % (n / 2))))
                .collect()
        },
        None,
    ),
    (
        "one step of <+>a(X) :- <+>b(X)",
        100,
        |n, link| {
            (0..n)
                .map(|i| format!("a({0}), {i}({0})", link(i)))
                .collect()
        },
        Some("<+>a(X) :- <+>b(X)"),
    ),
];

/// The same pseudo-random order on every run.
fn shuffled<T>(mut items: Vec<T>, mut seed: u64) -> Vec<T> {
    for index in (1..items.len()).rev() {
        seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        items.swap(index, (seed >> 33) as usize % (index + 1));
    }
    items
}

/// The least time of five runs, each from source text to a proof that the checker has accepted.
fn measure(family: Family, n: usize, rule: Option<&str>) -> Duration {
    let [left, right] = [1, 2].map(|seed| {
        let names = shuffled((0..n).collect(), seed + 10);
        shuffled(family(n, &|i| format!("X{}", names[i])), seed).join(", ")
    });
    let options = Options::default();
    let once = |_| {
        let start = Instant::now();
        match rule {
            None => assert!(matches!(
                equiv(&left, &right, &[], &options),
                Ok(Equivalence::Congruent(_))
            )),
            Some(rule) => {
                let steps = Program::parse(&format!("{left}. {rule}"), &options)
                    .and_then(|program| program.step())
                    .expect("a step");
                assert_eq!((steps.states().len(), steps.limit()), (1, None));
            }
        }
        start.elapsed()
    };
    (0..5).map(once).min().unwrap_or_default()
}

fn main() {
    let Some(row) = std::env::args()
        .skip_while(|argument| argument != "--row")
        .nth(1)
    else {
        println!(
            "| Checked proof | Atoms | Time | Atoms | Time | Ratio | Peak memory |\n|---|---|---|---|---|---|---|"
        );
        for row in 0..ROWS.len() {
            let status = std::env::current_exe().and_then(|bench| {
                Command::new(bench)
                    .args(["--row", &row.to_string()])
                    .status()
            });
            assert!(status.is_ok_and(|status| status.success()));
        }
        return;
    };
    let (name, n, family, rule) = ROWS[row.parse::<usize>().expect("a row's number")];
    let [small, large] = [n, 10 * n].map(|n| measure(family, n, rule).as_secs_f64() * 1000.0);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .trim()
            .trim_end_matches(" kB")
            .parse::<usize>()
            .ok()
    });
    let peak = peak.map_or("unknown".into(), |kilobytes| {
        format!("{} MB", kilobytes / 1000)
    });
    println!(
        "| {name} | {n} | {small:.1} ms | {} | {large:.1} ms | {:.1} | {peak} |",
        10 * n,
        large / small
    );
}
