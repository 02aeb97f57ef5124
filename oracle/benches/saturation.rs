//! The e-graph beside the planner, on small goals. Run with `cargo bench --bench saturation`.

use std::time::Instant;

use lmno::{Calculus, Equivalence, Method, Options, Prover};

/// Each goal's name, its calculus and its two sides.
const GOALS: [(&str, Calculus, &str, &str); 6] = [
    (
        "6 atoms and membranes, 2 connectors",
        Calculus::Lmntal,
        "{a(X), X=Y, {b(Y,Z)}}, Z=W, c(W,V), d(V)",
        "d(C), {{b(A,B)}, a(A)}, c(B,C)",
    ),
    (
        "A ring of 6 atoms",
        Calculus::Lmntal,
        "a(A,B), b(B,C), c(C,D), d(D,E), e(E,F), f(F,A)",
        "b(Q,R), f(U,P), d(S,T), a(P,Q), e(T,U), c(R,S)",
    ),
    (
        "The same, with a connector on each link",
        Calculus::Lmntal,
        "a(A,B), b(H,I), c(C,D), d(J,K), e(E,F), f(L,G), B=H, J=D, F=L, A=G, C=I, E=K",
        "b(Q,R), f(U,P), d(S,T), a(P,Q), e(T,U), c(R,S)",
    ),
    (
        "A ring of 8 atoms",
        Calculus::Lmntal,
        "a(A,B), b(B,C), c(C,D), d(D,E), e(E,F), f(F,G), g(G,H), h(H,A)",
        "h(W,P), b(Q,R), f(U,V), d(S,T), g(V,W), a(P,Q), e(T,U), c(R,S)",
    ),
    (
        "`M<2>N<2>a(X) :- M<2>N<2>b(X)`, unrolled 6 times",
        Calculus::Qlmntal,
        "M<2>N<2>a(X) :- M<2>N<2>b(X)",
        "M<0>N<2>a(X), K<0>a(A), L<0>a(B), a(C), a(D), a(E), a(F) \
         :- b(D), b(C), L<0>b(B), b(F), K<0>b(A), b(E), M<0>N<2>b(X)",
    ),
    (
        "A ring of 6 atoms in DHLMNtal",
        Calculus::Dhlmntal,
        r"\A B C D E F.(A -> a(B), B -> b(C), C -> c(D), D -> d(E), E -> e(F), F -> f(A))",
        r"\T P U Q R S.(Q -> c(P), U -> f(S), S -> a(R), T -> e(U), P -> d(T), R -> b(Q))",
    ),
];

fn main() {
    println!("| Goal | E-graph | Planner | Ratio |\n|---|--:|--:|--:|");
    for (name, calculus, left, right) in GOALS {
        let (mut options, mut method) = (Options::default(), Method::default());
        options.calculus = Some(calculus);
        let [egraph, planner] = [Prover::Egraph, Prover::Planner].map(|prover| {
            method.by = Some(prover);
            let once = |_| {
                let start = Instant::now();
                let answer = method.equiv(left, right, &options);
                assert!(matches!(answer, Ok(Equivalence::Congruent(_))), "{name}");
                start.elapsed().as_secs_f64() * 1000.0
            };
            (0..5).map(once).fold(f64::INFINITY, f64::min)
        });
        let ratio = egraph / planner;
        println!("| {name} | {egraph:.0} ms | {planner:.2} ms | {ratio:.0} |");
    }
}
