//! What quantifiers and `--certify` cost in the oracle, each at two sizes ten times apart.

mod measure;

use std::path::Path;
use std::process::Command;

use self::measure::{Result, count, lmno_states, mean, means};

const RUNS: usize = 5;

/// A program of about this size.
type Family = fn(usize) -> String;

fn all(n: usize, item: impl Fn(usize) -> String) -> String {
    (0..n).map(item).collect::<Vec<String>>().join(",\n")
}

/// Section 6.1 without links. No two pots are alike, and half of them are to be repotted.
fn geraniums(pots: usize) -> String {
    let kinds = [
        "cracked, flowering, flowering, unflowering",
        "cracked, flowering",
        "uncracked, flowering",
        "cracked, unflowering",
    ];
    let pots = all(pots, |i| format!("{{id({i}), {}}}", kinds[i % 4]));
    format!(
        "{pots}. M<+>{{cracked, N<+>flowering, $p}} :- M<+>({{cracked, $p}}, {{uncracked, N<+>flowering}})."
    )
}

/// Section 6.1 with links. Each pot has three geraniums.
fn linked_geraniums(pots: usize) -> String {
    let flag = |is_set: bool, name: &str| {
        if is_set {
            format!("flag({name}), ")
        } else {
            String::new()
        }
    };
    let pot = |i: usize| {
        let geranium = |j: usize| {
            format!(
                "{{type(geranium), {}s(X{i}_{j})}}",
                flag(j < i % 4, "flowering")
            )
        };
        let cracked = flag(!i.is_multiple_of(3), "cracked");
        format!(
            "{{type(pot), {cracked}t(X{i}_0), t(X{i}_1), t(X{i}_2)}}, {}",
            all(3, geranium)
        )
    };
    let plants = "N<+>{type(geranium), flag(flowering), s(X)}";
    let head = format!("M<+>({{type(pot), flag(cracked), N<+>t(X), $p}}, {plants})");
    let body = format!("M<+>({{type(pot), flag(cracked), $p}}, {{type(pot), N<+>t(X)}}, {plants})");
    format!("{}. {head} :- {body}.", all(pots, pot))
}

fn cells(n: usize) -> String {
    format!("{}. <+>{{<+>a}} :- <+>{{<+>b}}.", all(n, |_| "{a}".into()))
}

fn chain(edges: usize) -> String {
    let chain = all(edges, |i| format!("e(X{i},X{})", i + 1));
    format!("go, {chain}, first(X0), last(X{edges}). go, <+>(e(X,Y), e(Y,Z)) :- <+>f(X,Z).")
}

/// A ring of 15 places and transitions, with the paper's rule (Section 6.2) or the same without quantifiers.
fn ring(tokens: usize, quantified: bool) -> String {
    let token = |i: usize| if i < tokens { ", token" } else { "" };
    let net = all(15, |i| {
        format!(
            "{{t(B{i}), s(A{i}){}}}, {{t(A{i}), s(B{})}}",
            token(i),
            (i + 1) % 15
        )
    });
    let [m, n] = if quantified {
        ["M<+>", "N<+>"]
    } else {
        ["", ""]
    };
    let side =
        |from, to| format!("{m}{{s(A){from}, $1}}, {{{m}t(A), {n}s(B)}}, {n}{{t(B){to}, $2}}");
    format!("{net}. {} :- {}.", side(", token", ""), side("", ", token"))
}

/// Counters that run down side by side: small states, and a guard.
fn counters(values: usize) -> String {
    let counters = all(4, |i| format!("n({i}, {})", values - 1));
    format!("{counters}. n(I, N) :- int(I), N > 0, M = N - 1 | n(I, M).")
}

fn states(program: &Path, options: &[&str]) -> Command {
    let mut command = lmno_states(program);
    command.args(["--threads", "1"]).args(options);
    command
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let files = ["first.lmn", "second.lmn"].map(|name| scratch.path().join(name));

    println!("| `lmno step` | Size | s | Size | s | Ratio |\n|---|--:|--:|--:|--:|--:|");
    for (name, family, sizes) in [
        ("Geraniums, pots", geraniums as Family, [300, 3000]),
        ("Geraniums with links, pots", linked_geraniums, [300, 3000]),
        ("`<+>{<+>a}`, membranes", cells, [150, 1500]),
        (
            "Greedy pairs, edges (351 and 3,329 successors)",
            chain,
            [22, 30],
        ),
    ] {
        let step = |size: usize| -> Result<f64> {
            std::fs::write(&files[0], family(size))?;
            let mut command = Command::new(env!("CARGO_BIN_EXE_lmno"));
            Ok(mean(command.arg("step").arg(&files[0]), RUNS, true)?.seconds)
        };
        let ([n, m], small, large) = (sizes, step(sizes[0])?, step(sizes[1])?);
        println!(
            "| {name} | {n} | {small:.3} | {m} | {large:.3} | {:.1} |",
            large / small
        );
    }

    println!("\n| `lmno states` | States | s | Beside | s | Ratio |\n|---|--:|--:|---|--:|--:|");
    let compare =
        |name: &str, beside: &str, programs: [String; 2], options: &[&str]| -> Result<()> {
            files
                .iter()
                .zip(programs)
                .try_for_each(|(file, text)| std::fs::write(file, text))?;
            let runs = means(
                &mut [states(&files[0], options), states(&files[1], &[])],
                RUNS,
                true,
            )?;
            let (size, own, other) = (count(&runs[0], "states")?, runs[0].seconds, runs[1].seconds);
            assert_eq!(size, count(&runs[1], "states")?);
            println!(
                "| {name} | {size} | {own:.3} | {beside} | {other:.3} | {:.1} |",
                own / other
            );
            Ok(())
        };
    for tokens in [5, 7] {
        let programs = [true, false].map(|quantified| ring(tokens, quantified));
        compare(
            &format!("Petri ring, {tokens} tokens"),
            "a plain rule",
            programs,
            &[],
        )?;
    }
    for (name, program) in [
        ("Plain ring", ring(5, false)),
        ("Plain ring", ring(7, false)),
        ("Counters", counters(6)),
        ("Counters", counters(11)),
    ] {
        let programs = [program.clone(), program];
        compare(
            &format!("{name}, `--certify`"),
            "without",
            programs,
            &["--certify"],
        )?;
    }
    Ok(())
}
