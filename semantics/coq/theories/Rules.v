(** * LMNtal and QLMNtal

    The definitions of Mishina and Ueda, "Introducing Quantification into a Hierarchical Graph
    Rewriting Language" (LOPSTR 2024, extended version). "Reading n" marks where they follow
    lmno's manual, because the paper is silent or its letter defeats its examples. *)

From Coq Require Import String ZArith Relations Permutation List.
Import ListNotations.

(** ** Figs. 1 and 9: syntax *)

Notation link := string (only parsing).

(** A program can spell only [Named] and [Symbol]. The others are $γ, $p^ct and p^id of Section 5.2. *)
Inductive context := Named (p : string) | Gamma | Ct (p : context).
Inductive name := Symbol (p : string) | Id (p : context).

Inductive process :=
| Null | Atom (p : name) (Xs : list link) | Par (P Q : process) | Mem (P : process).

(** l<z1,z2>, where [None] is ∞, and l<^>. Two are the same if label and bounds agree (reading 10). *)
Inductive quantifier := Card (l : string) (z1 : Z) (z2 : option Z) | Not (l : string).

Definition quantifier_dec (q r : quantifier) : {q = r} + {q <> r}.
Proof. pose proof Z.eq_dec. pose proof string_dec. do 2 (decide equality; auto). Defined.

Inductive template :=
| TNull | TAtom (p : name) (Xs : list link) | TQuant (q : quantifier) (T : template)
| TPar (T U : template) | TMem (T : template) | TCtx (p : context).

Record rule := Rule { head : template; body : template }.
Definition sides R := TPar (head R) (body R).

Definition connector X Y := Atom (Symbol "=") [X; Y].

(** ** Definition 1: the Link Condition *)

Fixpoint links P : list link :=
  match P with Null => [] | Atom _ Xs => Xs | Par P Q => links P ++ links Q | Mem P => links P end.

Fixpoint count (X : link) (Ys : list link) : nat :=
  match Ys with [] => 0 | Y :: Ys => (if String.eqb X Y then 1 else 0) + count X Ys end.

Definition free X P := count X (links P) = 1.
Definition local X P := count X (links P) = 2.
Definition link_condition P := forall X, count X (links P) <= 2.

(** For a rule, with Definition 4: outside <^>, each link and each context occurs exactly twice, under
    the same quantifiers. The relations below do not ask for this. *)
Fixpoint occurrences T : list (list quantifier * (link + context)) :=
  match T with
  | TNull | TQuant (Not _) _ => []
  | TAtom _ Xs => map (fun X => ([], inl X)) Xs
  | TQuant q T => map (fun '(qs, x) => (q :: qs, x)) (occurrences T)
  | TPar T U => occurrences T ++ occurrences U
  | TMem T => occurrences T
  | TCtx p => [([], inr p)]
  end.

Definition rule_link_condition R :=
  exists once, NoDup (map snd once) /\ Permutation (occurrences (sides R)) (once ++ once).

(** ** Fig. 5: structural congruence *)

(** P[Y/X] *)
Fixpoint put (Y X : link) P :=
  match P with
  | Null => Null
  | Atom p Xs => Atom p (map (fun Z => if String.eqb Z X then Y else Z) Xs)
  | Par P Q => Par (put Y X P) (put Y X Q)
  | Mem P => Mem (put Y X P)
  end.

Inductive law : process -> process -> Prop :=
| E1 P : law (Par Null P) P
| E2 P Q : law (Par P Q) (Par Q P)
| E3 P Q R : law (Par P (Par Q R)) (Par (Par P Q) R)
| E4 P X Y : local X P -> law P (put Y X P)
| E7 X : law (connector X X) Null
| E8 X Y : law (connector X Y) (connector Y X)
| E9 X Y p Xs : free X (Atom p Xs) -> law (Par (connector X Y) (Atom p Xs)) (put Y X (Atom p Xs))
| E10 X Y P : free X P /\ ~ free Y P \/ ~ free X P /\ free Y P ->
    law (Mem (Par (connector X Y) P)) (Par (connector X Y) (Mem P)).

(** Here and below, a rule applies only if each process meets the Link Condition. *)
Reserved Infix "≡" (at level 70).
Inductive congruent : process -> process -> Prop :=
| Law P Q : law P Q -> link_condition P -> link_condition Q -> P ≡ Q
| E5 P P' Q : P ≡ P' -> link_condition (Par P Q) -> link_condition (Par P' Q) -> Par P Q ≡ Par P' Q
| E6 P P' : P ≡ P' -> Mem P ≡ Mem P'
| Refl P : link_condition P -> P ≡ P
| Sym P Q : P ≡ Q -> Q ≡ P
| Trans P Q R : P ≡ Q -> Q ≡ R -> P ≡ R
where "P ≡ Q" := (congruent P Q).

(** ** Fig. 6: reduction in LMNtal *)

(** θ also gives a rule's links the names that they have in the process, one to one (reading 5). *)
Record substitution := Substitution { on_link : link -> link; on_context : context -> process }.

Definition one_to_one {A B} (f : A -> B) (xs : list A) :=
  forall x y, In x xs -> In y xs -> f x = f y -> x = y.

(** The links of T, and Tθ, for a T with no quantifier. *)
Fixpoint template_links T : list link :=
  match T with
  | TNull | TQuant _ _ | TCtx _ => []
  | TAtom _ Xs => Xs
  | TPar T U => template_links T ++ template_links U
  | TMem T => template_links T
  end.

Fixpoint instance θ T :=
  match T with
  | TNull | TQuant _ _ => Null
  | TAtom p Xs => Atom p (map (on_link θ) Xs)
  | TPar T U => Par (instance θ T) (instance θ U)
  | TMem T => Mem (instance θ T)
  | TCtx p => on_context θ p
  end.

(** The quantified templates that lie under no other quantifier. *)
Fixpoint outermost T : list (quantifier * template) :=
  match T with
  | TNull | TAtom _ _ | TCtx _ => []
  | TQuant q T => [(q, T)]
  | TPar T U => outermost T ++ outermost U
  | TMem T => outermost T
  end.
Definition quantifiers T := map fst (outermost T).

Inductive lmntal (R : rule) : process -> process -> Prop :=
| R1 P P' Q : lmntal R P P' -> link_condition (Par P Q) -> link_condition (Par P' Q) ->
    lmntal R (Par P Q) (Par P' Q)
| R3 Q P P' Q' : Q ≡ P -> lmntal R P P' -> P' ≡ Q' -> lmntal R Q Q'
| R6 θ : quantifiers (sides R) = [] -> one_to_one (on_link θ) (template_links (sides R)) ->
    link_condition (instance θ (head R)) -> link_condition (instance θ (body R)) ->
    lmntal R (instance θ (head R)) (instance θ (body R)).

(** (R4) and (R5) use no rule, so they stand apart. In both calculi they apply beside any process
    (reading 6) and within any membrane (reading 1). *)
Inductive moves : process -> process -> Prop :=
| R1_moves P P' Q : moves P P' -> link_condition (Par P Q) -> link_condition (Par P' Q) ->
    moves (Par P Q) (Par P' Q)
| R2_moves P P' : moves P P' -> moves (Mem P) (Mem P')
| R3_moves Q P P' Q' : Q ≡ P -> moves P P' -> P' ≡ Q' -> moves Q Q'
| R4 X Y P : free X (Mem (Par (connector X Y) P)) -> free Y (Mem (Par (connector X Y) P)) ->
    link_condition (Par (connector X Y) P) ->
    moves (Mem (Par (connector X Y) P)) (Par (connector X Y) (Mem P))
| R5 X Y P : free X P -> free Y P -> link_condition (Par (connector X Y) P) ->
    moves (Par (connector X Y) (Mem P)) (Mem (Par (connector X Y) P)).

(** ** Section 5.1: (EQ) *)

Inductive variable := Link (X : link) | Context (p : string) | Label (q : quantifier).

Fixpoint variables T : list variable :=
  match T with
  | TAtom _ Xs => map Link Xs
  | TQuant q T => Label q :: variables T
  | TPar T U => variables T ++ variables U
  | TMem T => variables T
  | TCtx (Named p) => [Context p]
  | TNull | TCtx _ => []
  end.

(** A renaming ρ gives each variable a name. *)
Definition relabel l q := match q with Card _ z1 z2 => Card l z1 z2 | Not _ => Not l end.
Definition renamed (ρ : variable -> string) v :=
  match v with Link _ => Link (ρ v) | Context _ => Context (ρ v) | Label q => Label (relabel (ρ v) q) end.

Fixpoint rename (ρ : variable -> string) T :=
  match T with
  | TAtom p Xs => TAtom p (map (fun X => ρ (Link X)) Xs)
  | TQuant q T => TQuant (relabel (ρ (Label q)) q) (rename ρ T)
  | TPar T U => TPar (rename ρ T) (rename ρ U)
  | TMem T => TMem (rename ρ T)
  | TCtx (Named p) => TCtx (Named (ρ (Context p)))
  | TNull | TCtx _ => T
  end.

(** The names in a rule do not matter (reading 5). *)
Inductive renames (R : rule) : rule -> Prop :=
| Renames ρ : one_to_one (renamed ρ) (variables (sides R)) ->
    renames R (Rule (rename ρ (head R)) (rename ρ (body R))).

(** T[(q' Ti, Ti') / q Ti], for all the outermost q Ti, where ρ makes Ti' of Ti. *)
Fixpoint unroll q q' ρ T :=
  match T with
  | TQuant r Ti => if quantifier_dec r q then TPar (TQuant q' Ti) (rename ρ Ti) else T
  | TPar T U => TPar (unroll q q' ρ T) (unroll q q' ρ U)
  | TMem T => TMem (unroll q q' ρ T)
  | TNull | TAtom _ _ | TCtx _ => T
  end.

(** The variables of those Ti. *)
Definition copied q R :=
  flat_map (fun '(r, Ti) => if quantifier_dec r q then variables Ti else []) (outermost (sides R)).

Inductive eq_step (R : rule) : rule -> Prop :=
| EQ l z1 z2 ρ (q := Card l z1 z2) (q' := Card l (Z.pred z1) (option_map Z.pred z2)) :
    In q (quantifiers (sides R)) ->
    ~ In q' (quantifiers (sides R)) -> (* two quantifiers do not become one (reading 20) *)
    one_to_one (renamed ρ) (copied q R) ->
    (forall v, In v (copied q R) -> ~ In (renamed ρ v) (variables (sides R))) ->
    eq_step R (Rule (unroll q q' ρ (head R)) (unroll q q' ρ (body R))).

(** What (R3') may do to a rule. It uses (EQ) from left to right only (reading 25), each time after
    a renaming that keeps quantifiers apart (reading 20). *)
Inductive unrolls (R : rule) : rule -> Prop :=
| Unrolled : unrolls R R
| Unroll R1 R2 R3 : renames R R1 -> eq_step R1 R2 -> unrolls R2 R3 -> unrolls R R3.

(** Congruence of rules, which may also use (E1)-(E3) in a head or a body (reading 23). *)
Inductive regroups : template -> template -> Prop :=
| E1_rule T : regroups (TPar TNull T) T
| E2_rule T U : regroups (TPar T U) (TPar U T)
| E3_rule T U V : regroups (TPar T (TPar U V)) (TPar (TPar T U) V)
| E5_rule T T' U : regroups T T' -> regroups (TPar T U) (TPar T' U)
| E6_rule T T' : regroups T T' -> regroups (TMem T) (TMem T').

Definition congruent_rules := clos_refl_sym_trans rule (fun R R' =>
  eq_step R R' \/ renames R R' \/
  regroups (head R) (head R') /\ body R = body R' \/ head R = head R' /\ regroups (body R) (body R')).

(** ** Section 5.2: reduction in QLMNtal *)

(** Fig. 10 *)
Fixpoint simp T :=
  match T with
  | TNull | TQuant _ _ => TNull
  | TAtom _ _ | TCtx _ => T
  | TMem T => TMem (simp T)
  | TPar T1 T2 => TPar (simp T1) (simp T2)
  end.

(** Fig. 11 *)
Fixpoint cxt T :=
  match T with
  | TNull | TAtom _ _ | TQuant _ _ => TNull
  | TMem T => TMem (cxt T)
  | TPar T1 T2 => TPar (cxt T1) (cxt T2)
  | TCtx p => TPar (TCtx p) (TAtom (Id p) [])
  end.

(** Fig. 12 *)
Fixpoint neg l T :=
  match T with
  | TNull | TAtom _ _ => TNull
  | TMem T => TMem (neg l T)
  | TQuant q T => if quantifier_dec q (Not l) then T else TNull
  | TPar T1 T2 => TPar (neg l T1) (neg l T2)
  | TCtx p => TPar (TCtx (Ct p)) (TAtom (Id p) [])
  end.

(** {T, $γ}, and (simp(T), $γ)θ *)
Definition global T := TMem (TPar T (TCtx Gamma)).
Definition whole θ T := instance θ (TPar (simp T) (TCtx Gamma)).

(** (CardCond) ranges over the head and the body, and (NegCond) over the head (reading 8). *)
Definition CardCond R := forall l z1 z2, In (Card l z1 z2) (quantifiers (sides R)) ->
  (z1 <= 0 /\ match z2 with Some z2 => 0 <= z2 | None => True end)%Z.

Definition NegCond (reducible : process -> template -> Prop) R θ :=
  forall l, In (Not l) (quantifiers (head R)) ->
  ~ reducible (instance θ (cxt (global (head R)))) (neg l (global (head R))).

(** The relation, given what "reducible" means in (NegCond). *)
Inductive reduces reducible : rule -> process -> process -> Prop :=
| R3_quantified R Q P P' Q' : Q ≡ P -> reduces reducible R P P' -> P' ≡ Q' -> reduces reducible R Q Q'
| R3' R R' P P' : unrolls R R' -> reduces reducible R' P P' -> reduces reducible R P P'
| RQ R θ : CardCond R -> NegCond reducible R θ ->
    one_to_one (on_link θ) (template_links (simp (sides R))) ->
    link_condition (whole θ (head R)) -> link_condition (whole θ (body R)) ->
    reduces reducible R (whole θ (head R)) (whole θ (body R)).

(** (NegCond) negates the relation itself, but for a head with one level of <^> less. So the relation
    is built level by level, and [qlmntal_unfolds] proves that the levels leave no trace. *)
Fixpoint depth T : nat :=
  match T with
  | TNull | TAtom _ _ | TCtx _ => 0
  | TQuant (Not _) T => S (depth T)
  | TQuant (Card _ _ _) T | TMem T => depth T
  | TPar T U => Nat.max (depth T) (depth U)
  end.

Fixpoint reducible_below (n : nat) P T : Prop :=
  match n with 0 => False | S n => exists P', reduces (reducible_below n) (Rule T TNull) P P' end.

Definition qlmntal R := reduces (reducible_below (depth (head R))) R.

(** A step of (R4) or (R5) does not count (reading 7). *)
Definition reducible P T := exists P', qlmntal (Rule T TNull) P P'.
