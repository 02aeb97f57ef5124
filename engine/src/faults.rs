//! Single faults that can be planted in the engine, to measure a differential tester.
//!
//! Without the `faults` feature, every hook is the constant `false`.

/// The fault of one run, if any.
#[derive(Clone, Copy, Default)]
pub struct Planted(#[cfg(feature = "faults")] pub Option<Fault>);

/// Whether the named fault is the one that is planted.
#[cfg(feature = "faults")]
macro_rules! planted {
    ($planted:expr, $fault:ident) => {
        $planted.0 == Some($crate::Fault::$fault)
    };
}

#[cfg(not(feature = "faults"))]
macro_rules! planted {
    ($planted:expr, $fault:ident) => {{
        let _: $crate::faults::Planted = $planted;
        false
    }};
}

pub(crate) use planted;

/// Defines [`Fault`] from a table of areas, names and descriptions.
#[cfg(feature = "faults")]
macro_rules! faults {
    ($($area:literal: [$($fault:ident $name:literal $description:literal,)*])*) => {
        /// A fault that [`Engine::with_fault`](crate::Engine::with_fault) can plant.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Fault {
            $($(#[doc = $description] $fault,)*)*
        }

        impl Fault {
            /// Every fault, area by area.
            pub const ALL: &[Fault] = &[$($(Fault::$fault,)*)*];

            /// Its name, such as `no-r4`.
            pub fn name(self) -> &'static str {
                match self { $($(Fault::$fault => $name,)*)* }
            }

            /// The part of the language that it affects.
            pub fn area(self) -> &'static str {
                match self { $($(Fault::$fault => $area,)*)* }
            }
        }
    };
}

#[cfg(feature = "faults")]
faults! {
    "connectors": [
        TurnsAbsorbed "turns-absorbed" "A connector is absorbed at once, even where that takes an (R4) or (R5) step.",
        NoR4 "no-r4" "A connector never leaves a membrane.",
        NoR5 "no-r5" "A connector never enters a membrane.",
        SilentOnlyAtStart "silent-only-at-start" "Only the initial state's connectors are silent.",
        LoopsStay "loops-stay" "`X=X` stays in the state.",
        LinksNeverCut "links-never-cut" "Two free links of a head never match one link.",
        CutNeedsNoRoom "cut-needs-no-room" "Two free links of a head match one link even if the connector has nowhere to go.",
        HeadConnectorNeedsLink "head-connector-needs-link" "A connector in a head never matches a loop made by (E7).",
    ]
    "membranes": [
        HeadNameLost "head-name-lost" "A membrane's name in a head is dropped.",
        OldNameKept "old-name-kept" "A membrane that is reused for the body keeps its old name.",
        LeftoversOverlooked "leftovers-overlooked" "A membrane with no context matches although atoms without links are left in it.",
        RulesOverlooked "rules-overlooked" "A membrane with no rule context matches although it holds rules.",
        StableFlagIgnored "stable-flag-ignored" "The `/` flag is ignored.",
        StabilityIsShallow "stability-is-shallow" "The `/` flag overlooks steps in deeper membranes.",
        LinkedMembranesIdle "linked-membranes-idle" "The rules of a membrane that a link leaves never fire.",
        BodyRulesDropped "body-rules-dropped" "The rules in a body are not created.",
    ]
    "contexts": [
        ContextTakesOwnLinks "context-takes-own-links" "In LMNtal, a process context may hold the rule's own links.",
        ContextRefusesOwnLinks "context-refuses-own-links" "In QLMNtal, a process context may not hold the rule's own links.",
        ClosedContextOpen "closed-context-open" "A context that lists its links may have others.",
        NoPassingLink "no-passing-link" "A listed link must end inside the context.",
        ListedLinksReversed "listed-links-reversed" "A context in a body takes its listed links in reverse.",
        AggregateReversed "aggregate-reversed" "An aggregate takes its bundles in reverse.",
        RuleContextDropped "rule-context-dropped" "A rule context in a body stands for nothing.",
        SharedBundleUnchecked "shared-bundle-unchecked" "Two contexts with one bundle may have different links.",
    ]
    "guards": [
        LessIsAtMost "less-is-at-most" "`<` holds for equal numbers.",
        SubtractionSwapped "subtraction-swapped" "`-` swaps its operands.",
        ModNeverNegative "mod-never-negative" "`mod` gives no negative remainder.",
        DivisionByZeroIsZero "division-by-zero-is-zero" "Division by zero gives 0.",
        IntIsAnyUnary "int-is-any-unary" "`int` accepts every unary atom.",
        GraphsNeverEqual "graphs-never-equal" "Ground graphs are equal only if they are unary.",
        GroundCrossesMembranes "ground-crosses-membranes" "`ground` reaches across membranes.",
        RepeatedContextUnchecked "repeated-context-unchecked" "A typed context that occurs twice in a head matches different graphs.",
        UniqForgets "uniq-forgets" "`uniq` keeps no history.",
        UnlikeAlwaysHolds "unlike-always-holds" "`\\+` always holds.",
        AshTruncates "ash-truncates" "`ash` rounds towards zero.",
    ]
    "hyperlinks": [
        NewsAlike "news-alike" "Two `new`s of one guard give one hyperlink.",
        AnyAttributeFits "any-attribute-fits" "`hlink(H, A)` accepts every attribute.",
        NumOmitsOwnEnd "num-omits-own-end" "`num` does not count the end that it is asked about.",
        RightAttributeWins "right-attribute-wins" "A fused hyperlink gets the attribute of the right side.",
        FusionStaysInside "fusion-stays-inside" "Fusion renames no end in another membrane.",
        CopiesRenewHyperlinks "copies-renew-hyperlinks" "Each copy of a context gets hyperlinks of its own for those that do not leave it.",
        HistoriesNotFused "histories-not-fused" "Fusion leaves `uniq` histories as they are.",
        DeadTuplesStay "dead-tuples-stay" "A `uniq` history keeps the hyperlinks that have no end left.",
    ]
    "roles": [
        SystemRulesStayOnTop "system-rules-stay-on-top" "System rules work in no membrane.",
        StabilityIgnoresSystemRules "stability-ignores-system-rules" "The `/` flag overlooks the steps of system rules.",
        ZeroStepsInReverse "zero-steps-in-reverse" "The last zero-step rule is tried first.",
        NamesakeLoads "namesake-loads" "A membrane that has a module's name loads that module.",
    ]
    "quantifiers": [
        OneCopyTooMany "one-copy-too-many" "An upper bound allows one more copy.",
        LowerBoundIsOne "lower-bound-is-one" "A lower bound above 1 counts as 1.",
        ZeroCopiesRefused "zero-copies-refused" "A cardinality quantifier needs at least one copy.",
        CardinalityIsGreedy "cardinality-is-greedy" "A cardinality quantifier takes every copy that it can.",
        NegationLabelsIgnored "negation-labels-ignored" "All non-existence quantifiers count as one, whatever their labels.",
        NestedNegationIgnored "nested-negation-ignored" "A non-existence quantifier inside another always holds.",
        AnchoringReversed "anchoring-reversed" "Membranes with no context get id atoms exactly when they should not.",
        CrossingTakesFewest "crossing-takes-fewest" "Of two quantifiers that lie inside each other, one takes only its least count.",
    ]
    "state identity": [
        FirstRootTaken "first-root-taken" "A graph in which no atom is one of a kind is encoded from whichever comes first.",
        PiecesUnsorted "pieces-unsorted" "The order of the linked parts in a membrane tells states apart.",
        RuleOrderCounts "rule-order-counts" "The order of a membrane's rules tells states apart.",
        EqualRulesMerge "equal-rules-merge" "Equal rules in one membrane become one.",
        CopiesCountedToTwo "copies-counted-to-two" "More than two equal parts count as two.",
        ConnectorsDirected "connectors-directed" "`X=Y` and `Y=X` are different states.",
        PartsNeverLinked "parts-never-linked" "Unlinked parts of a head never match in one connected graph.",
        SelfLoopsDropped "self-loops-dropped" "A step from a state to itself is no transition.",
    ]
}
