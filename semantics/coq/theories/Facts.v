(** * First facts about the definitions *)

From Coq Require Import String ZArith Lia Morphisms Setoid List.
From Lmno Require Import Rules.
Import ListNotations.

(** Or [lia] would leave a file wherever coqc is run. *)
Global Unset Lia Cache.

(** ** Deciding *)

Definition context_dec (p q : context) : {p = q} + {p <> q}.
Proof. decide equality; apply string_dec. Defined.
Definition name_dec (p q : name) : {p = q} + {p <> q}.
Proof. decide equality; [apply string_dec | apply context_dec]. Defined.
Definition links_dec := list_eq_dec string_dec.
Definition process_dec (P Q : process) : {P = Q} + {P <> Q}.
Proof. decide equality; [apply links_dec | apply name_dec]. Defined.
Definition template_dec (T U : template) : {T = U} + {T <> U}.
Proof. decide equality; auto using links_dec, name_dec, quantifier_dec, context_dec. Defined.
Definition variable_dec (u v : variable) : {u = v} + {u <> v}.
Proof. decide equality; auto using string_dec, quantifier_dec. Defined.

(** Takes apart each test that a hypothesis has passed. *)
Ltac passed :=
  repeat match goal with
  | H : Some _ = Some _ |- _ => injection H as H; try subst
  | H : None = Some _ |- _ => discriminate H
  | H : false = true |- _ => discriminate H
  | H : In _ [] |- _ => destruct H
  | H : andb _ _ = true |- _ => apply andb_prop in H; destruct H
  | H : match ?x with _ => _ end = _ |- _ => destruct x eqn:?
  | H : In _ (match ?x with _ => _ end) |- _ => destruct x eqn:?
  end.

Section Keys.
  Context {A B : Type} (dec : forall x y : A, {x = y} + {x <> y}).

  Fixpoint lookup x (pairs : list (A * B)) : option B :=
    match pairs with [] => None | (y, b) :: pairs => if dec x y then Some b else lookup x pairs end.

  Lemma lookup_in x b pairs : lookup x pairs = Some b -> In (x, b) pairs.
  Proof. induction pairs as [|[y c] pairs]; simpl; intro; passed; subst; auto. Qed.

  Definition table pairs (default : A -> B) x :=
    match lookup x pairs with Some b => b | None => default x end.

  Lemma table_map default xs : forall bs, NoDup xs -> length bs = length xs ->
    map (table (combine xs bs) default) xs = bs.
  Proof.
    induction xs as [|x xs IH]; intros [|b bs] N L; try discriminate; auto.
    inversion_clear N. simpl. f_equal.
    - unfold table; simpl. now destruct (dec x x).
    - rewrite <- (IH bs) at 2 by auto. apply map_ext_in. intros y I.
      unfold table; simpl. destruct (dec y x); subst; tauto.
  Qed.

  Fixpoint distinct xs :=
    match xs with [] => true | x :: xs => if in_dec dec x xs then false else distinct xs end.

  Lemma distinct_sound xs : distinct xs = true -> NoDup xs.
  Proof. induction xs; simpl; intro; passed; constructor; auto. Qed.
End Keys.

Lemma nodup_one_to_one {A B} (f : A -> B) xs : NoDup (map f xs) -> one_to_one f xs.
Proof.
  induction xs as [|z xs IH]; intros N x y; [easy|]. inversion_clear N as [|? ? O].
  intros [->|I] [->|J] E; auto.
  - destruct O. rewrite E. now apply in_map.
  - destruct O. rewrite <- E. now apply in_map.
  - now apply IH.
Qed.

Definition keeps_apart {A} dec (f : A -> A) xs := distinct dec (map f (nodup dec xs)).

Lemma keeps_apart_sound {A} dec (f : A -> A) xs : keeps_apart dec f xs = true -> one_to_one f xs.
Proof.
  intros H x y I J. apply distinct_sound, nodup_one_to_one in H. apply H; now apply nodup_In.
Qed.

(** ** Counting links *)

Lemma count_app X Ys Zs : count X (Ys ++ Zs) = count X Ys + count X Zs.
Proof. induction Ys; simpl; auto. rewrite IHYs. apply Nat.add_assoc. Qed.

Lemma count_in X Ys : In X Ys <-> count X Ys <> 0.
Proof.
  induction Ys as [|Y Ys IH]; simpl; [tauto|].
  destruct (String.eqb_spec X Y); simpl; intuition congruence.
Qed.

(** Settles a goal about how often links occur. *)
Ltac counting :=
  unfold free, local in *; cbn [links connector count] in *; rewrite ?count_app in *; cbn [count] in *;
  repeat match goal with
  | |- context [String.eqb ?X ?Y] => destruct (String.eqb_spec X Y); subst
  | _ : context [String.eqb ?X ?Y] |- _ => destruct (String.eqb_spec X Y); subst
  end; try congruence; lia.

Lemma links_put Y X P : links (put Y X P) = map (fun Z => if String.eqb Z X then Y else Z) (links P).
Proof. induction P; simpl; rewrite ?map_app; congruence. Qed.

Lemma count_put Z Y X P : count Z (links (put Y X P)) =
  (if String.eqb Z X then 0 else count Z (links P)) + (if String.eqb Z Y then count X (links P) else 0).
Proof.
  rewrite links_put. induction (links P) as [|W Ws IH]; simpl; [counting|].
  rewrite IH. clear IH. destruct (String.eqb_spec W X); counting.
Qed.

Lemma condition_left P Q : link_condition (Par P Q) -> link_condition P.
Proof. intros H X. specialize (H X). counting. Qed.

Lemma congruent_condition P Q : P ≡ Q -> link_condition P /\ link_condition Q.
Proof. induction 1; tauto. Qed.

Definition meets_condition P := let Xs := links P in forallb (fun X => count X Xs <=? 2) Xs.

Lemma meets_condition_sound P : meets_condition P = true -> link_condition P.
Proof.
  intros H X. destruct (Nat.eq_dec (count X (links P)) 0) as [->|I]; auto.
  apply count_in in I. now apply Nat.leb_le, (proj1 (forallb_forall _ _) H).
Qed.

(** ** Shuffling: (E1)-(E3) anywhere, which cannot break the Link Condition *)

Inductive shuffle : process -> process -> Prop :=
| shuffle_null P : shuffle (Par Null P) P
| shuffle_swap P Q : shuffle (Par P Q) (Par Q P)
| shuffle_assoc P Q R : shuffle (Par P (Par Q R)) (Par (Par P Q) R)
| shuffle_left P P' Q : shuffle P P' -> shuffle (Par P Q) (Par P' Q)
| shuffle_inside P P' : shuffle P P' -> shuffle (Mem P) (Mem P')
| shuffle_refl P : shuffle P P
| shuffle_sym P Q : shuffle P Q -> shuffle Q P
| shuffle_trans P Q R : shuffle P Q -> shuffle Q R -> shuffle P R.

#[export] Instance shuffle_equivalence : Equivalence shuffle.
Proof. split; [exact shuffle_refl | exact shuffle_sym | exact shuffle_trans]. Qed.

#[export] Instance shuffle_par : Proper (shuffle ==> shuffle ==> shuffle) Par.
Proof.
  intros P P' H Q Q' G. rewrite (shuffle_left _ _ Q H), shuffle_swap, (shuffle_left _ _ P' G).
  apply shuffle_swap.
Qed.

#[export] Instance shuffle_mem : Proper (shuffle ==> shuffle) Mem := shuffle_inside.

Lemma shuffle_count P Q X : shuffle P Q -> count X (links P) = count X (links Q).
Proof. induction 1; counting. Qed.

Lemma shuffle_condition P Q : shuffle P Q -> link_condition P -> link_condition Q.
Proof. intros H L X. now rewrite <- (shuffle_count _ _ X H). Qed.

Lemma shuffle_congruent P Q : shuffle P Q -> link_condition P -> P ≡ Q.
Proof.
  intros H L. pose proof (shuffle_condition _ _ H L) as M.
  induction H; try solve [apply Law; auto using law].
  - apply E5; eauto using condition_left.
  - apply E6; auto.
  - now apply Refl.
  - apply Sym; auto.
  - apply Trans with Q; eauto using shuffle_condition.
Qed.

(** ** The levels of (NegCond) *)

Lemma depth_rename ρ T : depth (rename ρ T) = depth T.
Proof. induction T as [| |[]| | |[]]; simpl; congruence. Qed.

Lemma depth_unroll l z1 z2 y1 y2 ρ T : depth (unroll (Card l z1 z2) (Card l y1 y2) ρ T) = depth T.
Proof.
  induction T; cbn [unroll]; try (simpl; congruence).
  destruct quantifier_dec as [->|]; simpl; auto. rewrite depth_rename. apply Nat.max_id.
Qed.

Lemma depth_unrolls R R' : unrolls R R' -> depth (head R') = depth (head R).
Proof.
  induction 1 as [|R R1 R2 R3 [ρ _] E _ ->]; auto. destruct E.
  cbn [head]. unfold q, q'. now rewrite depth_unroll, depth_rename.
Qed.

Lemma quantifiers_par T U : quantifiers (TPar T U) = quantifiers T ++ quantifiers U.
Proof. apply map_app. Qed.

Lemma depth_neg l T : In (Not l) (quantifiers T) -> depth (neg l (global T)) < depth T.
Proof.
  intro I. assert (depth (neg l T) <= pred (depth T)).
  { clear I. induction T; cbn [neg]; try (simpl; lia). destruct quantifier_dec as [->|]; simpl; lia. }
  enough (0 < depth T) by (simpl; lia). clear H.
  induction T; try easy; auto.
  - destruct I as [E|[]]. simpl in E. subst. simpl. lia.
  - rewrite quantifiers_par, in_app_iff in I. simpl. destruct I as [I%IHT1|I%IHT2]; lia.
Qed.

Lemma reduces_change (A B : process -> template -> Prop) R P P' : reduces A R P P' ->
  (forall C N, depth N < depth (head R) -> B C N -> A C N) -> reduces B R P P'.
Proof.
  induction 1 as [| |R θ ? N]; intro E.
  - eauto using R3_quantified.
  - apply R3' with R'; auto. apply IHreduces. now rewrite (depth_unrolls R R').
  - apply RQ; auto. intros l I F. apply (N l I), E; auto using depth_neg.
Qed.

Lemma levels_agree n : forall m P T, depth T < n -> depth T < m ->
  reducible_below n P T <-> reducible_below m P T.
Proof.
  induction n as [|n IH]; intros [|m] P T Hn Hm; try lia.
  split; intros [P' H]; exists P'; apply (reduces_change _ _ _ _ _ H); simpl; intros C N D;
    apply (IH m); lia.
Qed.

(** The relation meets the paper's own, circular, definition. *)
Theorem qlmntal_unfolds R P P' : qlmntal R P P' <-> reduces reducible R P P'.
Proof.
  split; intro H; apply (reduces_change _ _ _ _ _ H); intros C N D;
    apply (levels_agree (S (depth N)) (depth (head R))); auto.
Qed.

(** Every step is one (RQ), on an unrolled rule, between two congruences. *)
Theorem qlmntal_inversion R P P' : qlmntal R P P' -> exists R' θ,
  unrolls R R' /\ P ≡ whole θ (head R') /\ whole θ (body R') ≡ P' /\
  CardCond R' /\ NegCond reducible R' θ.
Proof.
  intro H. apply qlmntal_unfolds in H. induction H as [? ? ? ? ? ? _ IH| ? ? ? ? U _ IH|].
  - destruct IH as (R' & θ & ? & ? & ? & ?). exists R', θ. eauto 6 using Trans.
  - destruct IH as (R2 & θ & ? & ?). exists R2, θ. split; auto. induction U; eauto using Unroll.
  - exists R, θ. auto 6 using Refl, Unrolled.
Qed.
