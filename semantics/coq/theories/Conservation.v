(** * A step keeps the free links

    That it keeps the Link Condition is a side condition of the rules ([steps_link_condition]). This
    is not: it holds because (EQ) keeps each link and context of a rule in pairs. *)

From Coq Require Import String ZArith Lia Permutation List.
From Lmno Require Import Rules Facts Graph.
Import ListNotations.

Definition paired {A} (xs : list A) := exists once, Permutation xs (once ++ once).

Lemma paired_flat_map {A B} (f : A -> list B) xs : paired xs -> paired (flat_map f xs).
Proof. intros [once E]. exists (flat_map f once). now rewrite <- flat_map_app, E. Qed.

Lemma paired_count X Xs : paired Xs -> exists n, count X Xs = 2 * n.
Proof.
  intros [once E]. exists (count X once).
  transitivity (count X (once ++ once)); [|rewrite count_app; lia]. induction E; simpl; lia.
Qed.

Lemma flat_map_map {A B C} (f : B -> list C) (g : A -> B) xs :
  flat_map f (map g xs) = flat_map (fun x => f (g x)) xs.
Proof. induction xs; simpl; congruence. Qed.

Lemma flat_map_single {A B} (g : A -> B) xs : flat_map (fun x => [g x]) xs = map g xs.
Proof. induction xs; simpl; congruence. Qed.

Definition occurrence : Type := list quantifier * (link + context).

Definition rename_occurrence (ρ : variable -> string) '((qs, x) : occurrence) : occurrence :=
  (map (fun q => relabel (ρ (Label q)) q) qs,
   match x with inl X => inl (ρ (Link X)) | inr (Named p) => inr (Named (ρ (Context p))) | _ => x end).

Lemma occurrences_rename ρ T : occurrences (rename ρ T) = map (rename_occurrence ρ) (occurrences T).
Proof.
  induction T as [| |[]| | |[]]; simpl; auto.
  - now rewrite !map_map.
  - rewrite IHT, !map_map. apply map_ext. now intros [].
  - now rewrite map_app, IHT1, IHT2.
Qed.

Definition unroll_occurrence q q' ρ (o : occurrence) : list occurrence :=
  match o with
  | (r :: qs, x) => if quantifier_dec r q then [(q' :: qs, x); rename_occurrence ρ (qs, x)] else [o]
  | _ => [o]
  end.

Lemma occurrences_unroll l z1 z2 y1 y2 ρ T (q := Card l z1 z2) (q' := Card l y1 y2) :
  Permutation (occurrences (unroll q q' ρ T)) (flat_map (unroll_occurrence q q' ρ) (occurrences T)).
Proof.
  induction T as [| |r T _| | |]; cbn [unroll]; auto.
  - simpl. rewrite flat_map_map. simpl. now rewrite flat_map_single.
  - destruct r; [|now destruct quantifier_dec]. destruct quantifier_dec as [E|E]; cbn [occurrences q'];
      rewrite ?occurrences_rename; induction (occurrences T) as [|[] os IH]; auto;
      cbn [map flat_map unroll_occurrence]; (destruct quantifier_dec; [|]; try easy); rewrite <- IH; auto.
    apply perm_skip. symmetry. apply Permutation_middle.
  - cbn [occurrences]. now rewrite flat_map_app, IHT1, IHT2.
Qed.

Lemma unrolls_paired R R' : unrolls R R' -> paired (occurrences (sides R)) -> paired (occurrences (sides R')).
Proof.
  induction 1 as [|R ? ? ? [ρ _] E _ IH]; auto. intro H. apply IH. destruct E as [l z1 z2 ρ' q q'].
  change (paired (occurrences (unroll q q' ρ' (rename ρ (sides R))))). unfold paired, q, q'.
  setoid_rewrite occurrences_unroll. rewrite occurrences_rename, flat_map_map. now apply paired_flat_map.
Qed.

Lemma instance_paired θ T : paired (occurrences T) -> paired (links (instance θ T)).
Proof.
  intro H. apply (paired_flat_map (fun o : occurrence =>
    match o with ([], inl X) => [on_link θ X] | ([], inr p) => links (on_context θ p) | _ => [] end)) in H.
  match type of H with paired ?Xs => replace (links (instance θ T)) with Xs; auto end.
  clear. induction T as [| |[]| | |]; simpl; auto using app_nil_r.
  - rewrite flat_map_map. apply flat_map_single.
  - clear. now induction (occurrences T) as [|[]].
  - rewrite flat_map_app. now f_equal.
Qed.

Lemma instance_simp θ T : instance θ (simp T) = instance θ T.
Proof. induction T; simpl; congruence. Qed.

(** The condition can be met. *)
Example paired_rule (q := Card EmptyString 1 None) X a c :
  rule_link_condition (Rule (TQuant q (TAtom a [X])) (TQuant q (TAtom c [X]))).
Proof. exists [([q], inl X)]. split; [repeat constructor|]; easy. Qed.

Theorem lmntal_free_links R P P' : rule_link_condition R -> lmntal R P P' -> forall X, free X P <-> free X P'.
Proof.
  intros (once & _ & E) H X. induction H as [? ? ? _ IH L M| ? ? ? ? A _ IH B|θ _ _ L M].
  - specialize (L X). specialize (M X). counting.
  - now rewrite (congruent_free_links _ _ A), IH, (congruent_free_links _ _ B).
  - destruct (paired_count X _ (instance_paired θ _ (ex_intro _ once E))) as [n N].
    specialize (L X). specialize (M X). simpl in N. counting.
Qed.

Theorem qlmntal_free_links R P P' : rule_link_condition R -> qlmntal R P P' -> forall X, free X P <-> free X P'.
Proof.
  intros (once & _ & E) (R' & θ & U & A & B & _)%qlmntal_inversion X.
  rewrite (congruent_free_links _ _ A), <- (congruent_free_links _ _ B).
  destruct (paired_count X _ (instance_paired θ _ (unrolls_paired _ _ U (ex_intro _ once E)))) as [n N].
  apply congruent_condition in A as [_ L], B as [M _]. specialize (L X). specialize (M X).
  unfold whole in *. simpl in *. rewrite !instance_simp in *. counting.
Qed.

Theorem moves_free_links P P' : moves P P' -> forall Z, free Z P <-> free Z P'.
Proof.
  intros H Z. induction H as [? ? ? _ IH L M| | ? ? ? ? A _ IH B| |]; try easy.
  - specialize (L Z). specialize (M Z). counting.
  - now rewrite (congruent_free_links _ _ A), IH, (congruent_free_links _ _ B).
Qed.
