(** * A universal quantifier leaves nothing behind

    For rules of atoms and quantified atoms: however the rule is unrolled, the atom that its <^>
    forbids is not in the result. *)

From Coq Require Import String ZArith Lia Permutation Setoid List.
From Lmno Require Import Rules Facts Graph Present Negation.
Import ListNotations.

(** T consists of atoms and quantified atoms, whose names all meet [ok]. *)
Fixpoint flat (ok : name -> Prop) T : Prop :=
  match T with
  | TNull => True
  | TAtom p _ | TQuant _ (TAtom p _) => ok p
  | TPar T U => flat ok T /\ flat ok U
  | _ => False
  end.

Lemma flat_step ok q q' ρ' ρ T : flat ok T -> flat ok (unroll q q' ρ' (rename ρ T)).
Proof.
  induction T as [| |r [] _| | |]; cbn [flat rename unroll]; try tauto.
  destruct quantifier_dec; simpl; auto.
Qed.

Fixpoint items T := match T with TNull => [] | TPar T U => items T ++ items U | _ => [T] end.

Definition forbids a (n : nat) T := exists l Xs, items (neg l T) = [TAtom a Xs] /\ NoDup Xs /\ length Xs = n.

Lemma neg_step ok l l0 z1 z2 y1 y2 ρ' ρ T : flat ok T ->
  (forall k, In (Label (Not k)) (variables T) -> ρ (Label (Not k)) = ρ (Label (Not l)) -> k = l) ->
  items (neg (ρ (Label (Not l))) (unroll (Card l0 z1 z2) (Card l0 y1 y2) ρ' (rename ρ T))) =
  map (rename ρ) (items (neg l T)).
Proof.
  induction T as [| |r [] _| | |]; cbn [flat rename unroll]; try easy.
  - intros _ O. destruct r as [|k]; cbn [relabel]; [now destruct quantifier_dec|].
    destruct quantifier_dec; [easy|]. cbn [neg].
    destruct quantifier_dec as [[= E]|E], quantifier_dec as [[= F]|F]; subst; try easy.
    destruct F. f_equal. apply O; simpl; auto.
  - intros [] O. simpl in *. rewrite map_app, IHT1, IHT2; auto using in_or_app.
Qed.

Lemma forbidden_occurs ok l a Xs T : flat ok T -> In (TAtom a Xs) (items (neg l T)) ->
  In (Not l) (quantifiers T) /\ incl (Label (Not l) :: map Link Xs) (variables T).
Proof.
  induction T as [| |r [] _| | |]; cbn [flat neg]; try easy.
  - destruct quantifier_dec as [->|]; [|easy]. intros _ [[= -> ->]|[]]. split; [now left | apply incl_refl].
  - rewrite quantifiers_par. intros [] [I%IHT1|I%IHT2]%in_app_or; auto; destruct I; simpl;
      auto using in_or_app, incl_appl, incl_appr.
Qed.

Lemma nodup_map {A B} (f : A -> B) xs : NoDup xs -> one_to_one f xs -> NoDup (map f xs).
Proof.
  induction 1 as [|x xs N _ IH]; intro O; constructor.
  - intros (y & E & I)%in_map_iff. apply O in E; simpl; subst; auto.
  - apply IH. intros u v ? ?. apply O; now right.
Qed.

Definition greedy a n R := flat (fun _ => True) (head R) /\ forbids a n (head R) /\ flat (fun p => p <> a) (body R).

Lemma greedy_unrolls a n R R' : unrolls R R' -> greedy a n R -> greedy a n R'.
Proof.
  induction 1 as [|R ? ? ? [ρ O] E _ IH]; auto. intros (H & (l & Xs & N & D & L) & B). apply IH.
  destruct E as [l0 z1 z2 ρ' q q' _ _ _ _]. repeat split; cbn [head body]; auto using flat_step.
  destruct (forbidden_occurs _ l a Xs _ H) as [_ V]; [rewrite N; now left|].
  assert (O' : one_to_one (renamed ρ) (variables (head R))) by (intros u v ? ?; apply O; apply in_or_app; auto).
  exists (ρ (Label (Not l))), (map (fun X => ρ (Link X)) Xs). rewrite map_length. repeat split; auto.
  - unfold q, q'. erewrite neg_step, N; eauto. intros k I E.
    enough (Label (Not k) = Label (Not l)) by congruence. apply O'; [easy | apply V; now left | simpl; congruence].
  - apply nodup_map; auto. intros X Y I J E. enough (Link X = Link Y) by congruence.
    apply O'; [apply V; right; now apply in_map.. | simpl; congruence].
Qed.

Lemma flat_cxt ok θ T : flat ok T -> shuffle (instance θ (cxt T)) Null.
Proof. induction T; simpl; try easy. intros [->%IHT1 ->%IHT2]. apply shuffle_null. Qed.

Lemma flat_lacks a cs w θ T : flat (fun p => p <> a) T ->
  forall f, draws w (instance θ (simp T)) f -> ~ In (NAtom a cs) f.
Proof.
  induction T; simpl; try easy; intros F f; try now intros ->.
  - unfold atom_draws. destruct ends as [[]|]; [now intros [_ ->] | intros -> [[= E]|[]]; auto].
  - intros (g & h & -> & G & H) [I|I]%in_app_or; [eapply IHT1 | eapply IHT2]; now eauto.
Qed.

Lemma null_items θ T : items T = [] ->
  shuffle (instance θ (simp T)) Null /\ outermost T = [] /\ template_links (simp T) = [].
Proof.
  induction T; simpl; try easy. intros [(-> & -> & ->)%IHT1 (-> & -> & ->)%IHT2]%app_eq_nil.
  auto using shuffle_null.
Qed.

Lemma one_item θ a Xs T : items T = [TAtom a Xs] ->
  shuffle (instance θ (simp T)) (Atom a (map (on_link θ) Xs)) /\ outermost T = [] /\
  template_links (simp T) = Xs.
Proof.
  induction T; simpl; try easy; [now intros [= -> ->]|].
  intros [[(-> & -> & ->)%(null_items θ) (-> & -> & ->)%IHT2]|[(-> & -> & ->)%IHT1 (-> & -> & ->)%(null_items θ)]]%app_eq_unit;
    rewrite ?app_nil_r; auto using shuffle_null, shuffle_sym, shuffle_null_right.
Qed.

(** The atom must not have a link to itself, which only a cut would let the head match. *)
Theorem leaves_none a cs R P P' : greedy a (length cs) R -> NoDup cs ->
  In (NAtom a cs) (port_graph P') -> ~ qlmntal R P P'.
Proof.
  intros G D I (R' & θ & U & A & B & _ & N)%qlmntal_inversion.
  destruct (greedy_unrolls _ _ _ _ U G) as (H & (l & Xs & One & DX & L) & Body).
  destruct (proj2 (congruent_port_graph _ _ B) _ _ (port_graph_drawn P')) as (w & _ & g & h & E & Dg & Dh).
  rewrite E in I. apply in_app_or in I as [I|I]; [now apply (flat_lacks _ _ _ _ _ Body _ Dg) in I|].
  destruct (draws_node _ _ _ _ Dh I) as (? & Rest & S & _ & Zs & -> & <-). rewrite map_length in L.
  destruct (nameable_sound false w Xs Zs) as (σ & Eσ & O); [easy | | easy |].
  { assert (C : forall Ys, NoDup Ys -> distinct string_dec Ys = true)
      by (induction 1; simpl; auto; now destruct in_dec).
    simpl. now rewrite !C. }
  apply (N l); [apply (forbidden_occurs _ l a Xs _ H); rewrite One; now left|].
  set (θ' := Substitution σ (fun p => if context_dec p Gamma then Null else Rest)).
  destruct (one_item θ' _ _ _ One) as (S' & Bare & Links).
  assert (Sh : shuffle (instance θ (cxt (global (head R')))) (whole θ' (neg l (global (head R'))))).
  { unfold whole. simpl in *. rewrite <- shuffle_null_right, S', (flat_cxt _ _ _ H), shuffle_null, S, Eσ.
    now rewrite shuffle_assoc. }
  assert (LC : link_condition (instance θ (cxt (global (head R'))))) by apply cxt_condition, (congruent_condition _ _ A).
  assert (L0 : link_condition (whole θ' TNull)) by (intro; simpl; lia).
  eexists. apply qlmntal_unfolds. eapply R3_quantified; [exact (shuffle_congruent _ _ Sh LC) | | apply Refl, L0].
  apply (RQ _ (Rule _ TNull) θ'); eauto using shuffle_condition.
  - intros ? ? ?. unfold quantifiers. simpl. now rewrite Bare.
  - intro. unfold quantifiers. simpl. now rewrite Bare.
  - simpl. now rewrite Links, !app_nil_r.
Qed.
