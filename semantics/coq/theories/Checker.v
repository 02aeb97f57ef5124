(** * Replaying lmno's derivations of steps *)

From Coq Require Import String ZArith Lia List.
From Lmno Require Import Rules Facts Graph Negation Congruence.
Import ListNotations.

Inductive derivation :=
| r1 (d : derivation) | r2 (d : derivation)
| r3 (before : list move) (d : derivation) (after : list move)
| r3' (us : unrolling) (d : derivation)
| r4 | r5 | r6 (θ : substitution) | rq (θ : substitution).

Definition theta (names : list (link * link)) (contexts : list (context * process)) :=
  Substitution (table string_dec names (fun X => X)) (table context_dec contexts (fun _ => Null)).

(** The three relations. *)
Inductive arrow := Moves | Lmntal (R : rule) | Qlmntal (R : rule).

Definition steps a := match a with Moves => moves | Lmntal R => lmntal R | Qlmntal R => qlmntal R end.

Theorem steps_link_condition a P P' : steps a P P' -> link_condition P /\ link_condition P'.
Proof.
  assert (C := congruent_condition).
  destruct a; induction 1; try tauto; split; solve [eapply proj1, C; eassumption | eapply proj2, C; eassumption].
Qed.

Section Assuming.
  (** Premises of (NegCond) that are taken on trust, and become hypotheses. *)
  Variable assumed : list (process * template).

  Definition premise_dec (x y : process * template) : {x = y} + {x <> y}.
  Proof. decide equality; [apply template_dec | apply process_dec]. Defined.

  Definition neg_cond R θ :=
    let T := global (head R) in let C := instance θ (cxt T) in
    forallb (fun l => if in_dec premise_dec (C, neg l T) assumed then true else stuck (Rule (neg l T) TNull) C)
      (negations (head R)).

  Definition names_apart θ T := keeps_apart string_dec (on_link θ) (template_links T).

  (** The process to which d leads from P. *)
  Fixpoint reduce d a P : option process :=
    match d, a, P with
    | r1 d, (Moves | Lmntal _), Par P Q => bind (reduce d a P) (fun P' => checked (Par P' Q))
    | r2 d, Moves, Mem P => bind (reduce d a P) (fun P' => Some (Mem P'))
    | r3 before d after, _, _ => bind (bind (replay before P) (reduce d a)) (replay after)
    | r3' us d, Qlmntal R, _ => bind (apply_unrolling us R) (fun R' => reduce d (Qlmntal R') P)
    | r4, Moves, Mem (Par C Q) => bind (as_connector C) (fun '(X, Y) =>
        if andb (is_free X P) (is_free Y P) then Some (Par C (Mem Q)) else None)
    | r5, Moves, Par C (Mem Q) => bind (as_connector C) (fun '(X, Y) =>
        if andb (is_free X Q) (is_free Y Q) then Some (Mem (Par C Q)) else None)
    | r6 θ, Lmntal R, _ =>
      if quantifiers (sides R) then if process_dec P (instance θ (head R)) then
      if names_apart θ (sides R) then checked (instance θ (body R)) else None else None else None
    | rq θ, Qlmntal R, _ =>
      if process_dec P (whole θ (head R)) then
      if andb (andb (card_cond R) (neg_cond R θ)) (names_apart θ (simp (sides R)))
      then checked (whole θ (body R)) else None else None
    | _, _, _ => None
    end.

  Definition check_step d a P P' := leads_to (bind (checked P) (reduce d a)) P'.

  Hypothesis trusted : Forall (fun x => ~ reducible (fst x) (snd x)) assumed.

  Lemma neg_cond_sound R θ : neg_cond R θ = true -> NegCond reducible R θ.
  Proof.
    unfold neg_cond. rewrite forallb_forall. intros H l I%in_negations%H. destruct in_dec as [J|].
    - exact (proj1 (Forall_forall _ _) trusted _ J).
    - intros [P']. eapply stuck_sound; eassumption.
  Qed.

  Lemma reduce_sound d : forall a P P', reduce d a P = Some P' -> link_condition P -> steps a P P'.
  Proof.
    pose proof meets_condition_sound as M. pose proof (fun X P => proj1 (Nat.eqb_eq (count X (links P)) 1)) as F.
    induction d; intros a P P' H L; cbn [reduce] in H; unfold bind, checked in H.
    - passed; [apply R1_moves; [apply (IHd Moves)|..] | apply R1; [apply (IHd (Lmntal R))|..]];
        eauto using condition_left.
    - passed. now apply R2_moves, (IHd Moves).
    - passed. apply replay_sound in Heqo0; auto. apply IHd in Heqo; [|now apply (congruent_condition P)].
      apply replay_sound in H; [|now apply (steps_link_condition _ _ _ Heqo)].
      destruct a; [eapply R3_moves | eapply R3 | eapply R3_quantified]; eassumption.
    - passed. apply qlmntal_unfolds, R3' with r; [eauto using apply_unrolling_sound|].
      now apply qlmntal_unfolds, (IHd (Qlmntal r)).
    - passed. connectors. apply R4; auto; now apply F.
    - passed. connectors. apply R5; auto; now apply F.
    - passed. subst. apply R6; eauto using keeps_apart_sound.
    - passed. subst. apply qlmntal_unfolds, RQ; eauto using keeps_apart_sound, neg_cond_sound.
      now apply card_cond_spec.
  Qed.

  (** What the checker accepts is derivable. *)
  Theorem check_step_sound d a P P' : check_step d a P P' = true -> steps a P P'.
  Proof. intros []%leads_to_sound. now apply reduce_sound with d. Qed.
End Assuming.

(** ** A match with a premise that is false *)

(** The way to the redex, the unrolling and the θ of a derivation by (RQ). *)
Fixpoint attempt d : list move * unrolling * substitution :=
  match d with
  | r3 ms d _ => let '(before, us, θ) := attempt d in (ms ++ before, us, θ)
  | r3' vs d => let '(before, us, θ) := attempt d in (before, vs ++ us, θ)
  | rq θ => ([], [], θ)
  | _ => ([], [], theta [] [])
  end.

Definition check_rejection d R R' P :=
  let '(before, us, θ) := attempt d in
  match apply_unrolling us R with
  | Some unrolled => if rule_dec unrolled R' then
    let T := global (head R') in
    andb (check_congruence before P (whole θ (head R')))
      (if card_cond R' then existsb (fun l => fires (neg l T) (instance θ (cxt T))) (negations (head R'))
       else true) else false
  | None => false
  end.

Theorem check_rejection_sound d R R' P : check_rejection d R R' P = true ->
  unrolls R R' /\ exists θ, P ≡ whole θ (head R') /\ ~ (CardCond R' /\ NegCond reducible R' θ).
Proof.
  unfold check_rejection. destruct (attempt d) as [[before us] θ].
  destruct apply_unrolling eqn:U; [|easy]. destruct rule_dec as [->|]; [|easy].
  intros [E%check_congruence_sound H]%andb_prop. split; [eauto using apply_unrolling_sound|].
  exists θ. split; auto. intros [C%card_cond_spec N]. rewrite C in H.
  apply existsb_exists in H as (l & I%in_negations & F%fires_sound). now apply (N l).
Qed.

(** ** Proof by computation *)

Ltac accepted :=
  vm_compute; lazymatch goal with
  | |- true = true => reflexivity
  | _ => fail "the checker does not accept this derivation"
  end.

Ltac by_derivation d :=
  let rec go trusted := lazymatch goal with
    | |- ~ reducible ?C ?N -> _ =>
      let H := fresh in intro H;
      go (@Forall_cons _ (fun x => ~ reducible (fst x) (snd x)) (C, N) _ H trusted)
    | |- moves ?P ?Q => refine (check_step_sound _ trusted d Moves P Q _)
    | |- lmntal ?R ?P ?Q => refine (check_step_sound _ trusted d (Lmntal R) P Q _)
    | |- qlmntal ?R ?P ?Q => refine (check_step_sound _ trusted d (Qlmntal R) P Q _)
    end in
  go (Forall_nil (fun x => ~ reducible (fst x) (snd x))); accepted.

Ltac by_checker soundness := intros; apply soundness; accepted.
