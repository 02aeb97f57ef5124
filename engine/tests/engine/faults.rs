//! Every planted fault shows on a small program.

use std::collections::HashSet;

use lmno_engine::{Engine, Fault, Limits};
use lmno_kernel::term::{Kind, Term};

use crate::{counts, counts_of, read};

fn witness(fault: Fault) -> &'static str {
    match fault {
        Fault::TurnsAbsorbed | Fault::NoR4 => "{X=Y}, a(X, Y).",
        Fault::NoR5 => "{a(X, Y)}, X=Y.",
        Fault::SilentOnlyAtStart => "silent go. go :- {X=Y}, a(X, Y).",
        Fault::LoopsStay => "go. go :- X=X. go :- .",
        Fault::LinksNeverCut => "a(Z, Z). a(X, Y) :- b(X, Y).",
        Fault::CutNeedsNoRoom => "{a(Z, Z)}. {a(X, Y)} :- b(X, Y).",
        Fault::HeadConnectorNeedsLink => "go. go, X=Y :- a(X, Y).",
        Fault::HeadNameLost => "m{}. m{} :- ok.",
        Fault::OldNameKept => "{}. {$p} :- m{$p}.",
        Fault::LeftoversOverlooked => "{a}. {} :- ok.",
        Fault::RulesOverlooked => "{a :- b}. {} :- ok.",
        Fault::StableFlagIgnored => "{a. a :- a}. {$p, @r}/ :- $p.",
        Fault::StabilityIsShallow => "m{{a. a :- a}}. m{$p}/ :- $p.",
        Fault::LinkedMembranesIdle => "{a(X). a(Y) :- b(Y)}.",
        Fault::BodyRulesDropped => "a. a :- b, (b :- c).",
        Fault::ContextTakesOwnLinks => "{a(Z), b(Z)}. {a(X), $p} :- c(X), $p.",
        Fault::ContextRefusesOwnLinks => "qlmntal {a(Z), b(Z)}. {a(X), $p} :- c(X), $p.",
        Fault::ClosedContextOpen => "{a(X)}. {$p[]} :- $p[].",
        Fault::NoPassingLink => "{f(Z, Z)}. {f(X, Y), $p[X, Y]} :- ok.",
        Fault::ListedLinksReversed => {
            "{f(a, b)}. {f(X, Y), $p[X, Y]} :- g(A, B), $p[A, B]. g(a, b) :- ."
        }
        Fault::AggregateReversed => "{a(L)}, b(L). {$p[|*X]} :- $p[|*Y], f(*X, *Y). f(b, a) :- .",
        Fault::RuleContextDropped => "a, {a :- b}. {@r} :- @r.",
        Fault::LessIsAtMost => "n(1). n(X) :- X < 1 | .",
        Fault::SubtractionSwapped => "n(2). n(X) :- X - 1 > 0 | .",
        Fault::ModNeverNegative => "n(-1). n(X) :- X mod 2 < 0 | .",
        Fault::DivisionByZeroIsZero => "n(0). n(X) :- Y = 1 / X | m(Y).",
        Fault::IntIsAnyUnary => "n(a). n(X) :- int(X) | .",
        Fault::GraphsNeverEqual => "n(f(a), f(a)). n(X, Y) :- X = Y | .",
        Fault::GroundCrossesMembranes => "n(L), {a(L)}. n(X) :- ground(X) | .",
        Fault::RepeatedContextUnchecked => "n(1, 2). n($x, $x) :- int($x) | .",
        Fault::UniqForgets => "a. a :- uniq | a.",
        Fault::UnlikeAlwaysHolds => "{a}. {$p} :- \\+($p = (a)) | $p.",
        Fault::OneCopyTooMany => "go, a, a. go, <1>a :- .",
        Fault::LowerBoundIsOne => "a. <2>a :- .",
        Fault::ZeroCopiesRefused => "go. go, <?>a :- .",
        Fault::CardinalityIsGreedy => "go, a. go, <?>a :- .",
        Fault::NegationLabelsIgnored => "go, a. go, M<^>a, N<^>b :- .",
        Fault::NestedNegationIgnored => "go, {a}. go, M<^>{N<^>a, $p} :- .",
        Fault::AnchoringReversed => "{}, {a}. {<^>a} :- .",
        Fault::FirstRootTaken => "go. go :- e(A, A, B), e(C, B, C). go :- e(C, B, C), e(A, A, B).",
        Fault::PiecesUnsorted => "{+X, +Y}, a(X), b(Y). a(X), b(Y) :- a(Y), b(X).",
        Fault::RuleOrderCounts => "go. go :- (a :- ), (b :- ). go :- (b :- ), (a :- ).",
        Fault::EqualRulesMerge => "go. go :- {a :- b}. go :- {a :- b. a :- b}.",
        Fault::CopiesCountedToTwo => "a, a, a. a :- .",
        Fault::ConnectorsDirected => "go. go :- {X=Y}, a(X, Y). go :- {Y=X}, a(X, Y).",
        Fault::PartsNeverLinked => "a(L), b(L). a(X), b(Y) :- c(X, Y).",
        Fault::SelfLoopsDropped => "a. a :- a.",
        Fault::SharedBundleUnchecked => "{a(X)}, {}. {$p[|*Z]}, {$q[|*Z]} :- $p[|*Z], $q[|*Z].",
        Fault::AshTruncates => "n(-1). n(X) :- X ash -1 < 0 | .",
        Fault::NewsAlike => "go. go :- a(!H, !K). a(!X, !X) :- .",
        Fault::AnyAttributeFits => "a(!H:1). a(!X:2) :- .",
        Fault::NumOmitsOwnEnd => "a(!H). a(!X) :- num(!X) > 0 | .",
        Fault::RightAttributeWins => "go. go :- a(!H:1), !H >< !K. a(!X:1) :- .",
        Fault::FusionStaysInside => "go. go :- {a(!H, !K). a(!X, !X) :- }, !H >< !K.",
        Fault::CopiesRenewHyperlinks => "{a(!H)}. {$p[]} :- $p[], $p[]. a(!X), a(!X) :- .",
        Fault::HistoriesNotFused => "a(!H). a(!X) :- uniq(!X) | a(!Y:1), !Y >< !X.",
        Fault::DeadTuplesStay => "a(!H). a(!X) :- uniq(!X) | . a(!X) :- .",
        Fault::SystemRulesStayOnTop => "m{a}. {system_ruleset. a :- b}.",
        Fault::StabilityIgnoresSystemRules => "m{a}. {system_ruleset. a :- a}. m{$p}/ :- $p.",
        Fault::ZeroStepsInReverse => "go. go :- a. {'$callback'(zerostep). a :- go. a :- }.",
        Fault::NamesakeLoads => "{module(m). m.a :- }. go. go :- m{m.a}. x :- m.a.",
        Fault::CrossingTakesFewest => "go. go :- M<1,2>N<1>a, N<1>M<1,2>b.",
    }
}

fn atoms(term: &Term) -> usize {
    let each = term.parts().map(|part| match part.kind() {
        Kind::Atom(_) => 1,
        Kind::Rule(rule) => atoms(&rule.head) + atoms(&rule.body),
        _ => 0,
    });
    each.sum()
}

#[test]
fn every_fault_changes_a_state_space_of_at_most_ten_atoms() {
    let hidden = Fault::ALL.iter().filter(|&&fault| {
        let text = witness(fault);
        let (program, semantics) = read(text);
        assert!(atoms(&program.joined()) <= 10, "{text}");
        let faulty = Engine::new(&program, semantics).with_fault(fault);
        counts_of(&faulty.explore(&Limits::default()).expect(text)) == counts(text)
    });
    assert_eq!(hidden.collect::<Vec<_>>(), [] as [&Fault; 0]);
}

#[test]
fn the_faults_have_distinct_names_and_cover_eight_areas() {
    let distinct = |of: fn(Fault) -> &'static str| {
        let all = Fault::ALL.iter().map(|fault| of(*fault));
        all.collect::<HashSet<_>>().len()
    };
    assert!(Fault::ALL.len() >= 30);
    assert_eq!(distinct(Fault::name), Fault::ALL.len());
    assert_eq!(distinct(Fault::area), 8);
}
