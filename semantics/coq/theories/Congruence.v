(** * Replaying lmno's proofs of congruence, between processes and between rules *)

From Coq Require Import String ZArith Lia Relations List.
From Lmno Require Import Rules Facts Graph.
Import ListNotations.

(** A law, with what is needed to apply it in either direction. Ports count from 0. *)
Inductive axiom := e1 | e2 | e3 | e4 (X Y : link) | e7 (X : link) | e8 | e9 (X : link) (port : N) | e10.

(** A law, forwards or backwards, under [depth] uses of (E5) and (E6). *)
Inductive move := Fw (a : axiom) (depth : N) | Bw (a : axiom) (depth : N).

Definition bind {A B} (x : option A) (f : A -> option B) := match x with Some a => f a | None => None end.

Fixpoint chain {A B} (f : B -> A -> option A) (bs : list B) (a : A) :=
  match bs with [] => Some a | b :: bs => match f b a with Some a => chain f bs a | None => None end end.

Definition as_connector P := match P with Atom p Xs => ends p Xs | _ => None end.

Lemma as_connector_sound P X Y : as_connector P = Some (X, Y) -> P = connector X Y.
Proof. unfold as_connector, ends. intro. passed. now subst. Qed.

Definition is_free X P := count X (links P) =? 1.

Lemma is_free_spec X P : Bool.reflect (free X P) (is_free X P).
Proof. apply Nat.eqb_spec. Qed.

Definition regroup (back : bool) a P :=
  match a, back, P with
  | e1, false, Par Null P => Some P
  | e1, true, P => Some (Par Null P)
  | e2, _, Par P Q => Some (Par Q P)
  | e3, false, Par P (Par Q R) => Some (Par (Par P Q) R)
  | e3, true, Par (Par P Q) R => Some (Par P (Par Q R))
  | _, _, _ => None
  end.

Lemma regroup_sound back a P Q : regroup back a P = Some Q -> shuffle P Q.
Proof. unfold regroup. intro. passed; auto using shuffle_null, shuffle_swap, shuffle_assoc, shuffle_sym. Qed.

Definition forwards a P :=
  match a, P with
  | e4 X Y, _ => if Nat.eq_dec (count X (links P)) 2 then Some (put Y X P) else None
  | e7 X, _ => if process_dec P (connector X X) then Some Null else None
  | e8, _ => bind (as_connector P) (fun '(X, Y) => Some (connector Y X))
  | e9 X _, Par C (Atom p Xs) => bind (as_connector C) (fun '(X', Y) =>
    if string_dec X' X then if is_free X (Atom p Xs) then Some (put Y X (Atom p Xs)) else None else None)
  | e10, Mem (Par C P) =>
    bind (as_connector C) (fun '(X, Y) => if xorb (is_free X P) (is_free Y P) then Some (Par C (Mem P)) else None)
  | _, _ => None
  end.

Ltac connectors :=
  repeat match goal with H : as_connector _ = Some _ |- _ => apply as_connector_sound in H; subst end.

Lemma forwards_sound a P Q : forwards a P = Some Q -> law P Q.
Proof.
  unfold forwards, bind. intro H. destruct a; try discriminate; passed; connectors; subst; auto using law.
  - now apply (E9 _ _ _ _), Nat.eqb_eq.
  - apply E10. revert Heqb. do 2 case is_free_spec; simpl; auto; discriminate.
Qed.

(** The only links whose number a law can change, so that no others need be counted again. *)
Definition mentioned a := match a with e4 X Y => [X; Y] | e7 X | e9 X _ => [X] | _ => [] end.
Definition alike_but Xs P Q := forall Z, ~ In Z Xs -> count Z (links P) = count Z (links Q).

Lemma forwards_alike a P Q : forwards a P = Some Q -> alike_but (mentioned a) P Q.
Proof.
  unfold forwards, bind. intros H Z I. destruct a; try discriminate; passed; connectors; subst; simpl in I;
    try (apply Nat.eqb_eq in Heqb; change (Atom p (map _ Xs)) with (put s0 X (Atom p Xs)));
    rewrite ?count_put; try solve [counting]; assert (Z <> X) by auto; [assert (Z <> Y) by auto|..]; counting.
Qed.

(** A guess at the left side of a law, which [forwards] then confirms. *)
Definition origin a Q :=
  match a, Q with
  | e4 X Y, _ => put X Y Q
  | e7 X, _ => connector X X
  | e8, Atom p Xs => Atom p (rev Xs)
  | e9 X port, Atom p Xs => let n := N.to_nat port in
    Par (connector X (nth n Xs X)) (Atom p (firstn n Xs ++ X :: skipn (S n) Xs))
  | e10, Par C (Mem P) => Mem (Par C P)
  | _, _ => Q
  end.

Definition backwards a Q :=
  let P := origin a Q in bind (forwards a P) (fun Q' => if process_dec Q' Q then Some P else None).

Fixpoint under (depth : nat) (f : process -> option process) P :=
  match depth, P with
  | 0, _ => f P
  | S n, Par P Q => match under n f P with Some P' => Some (Par P' Q) | None => None end
  | S n, Mem P => match under n f P with Some P' => Some (Mem P') | None => None end
  | _, _ => None
  end.

Lemma under_shuffle f n : (forall P Q, f P = Some Q -> shuffle P Q) ->
  forall P Q, under n f P = Some Q -> shuffle P Q.
Proof. intro F. induction n; simpl; auto. intros. passed; auto using shuffle_left, shuffle_inside. Qed.

Lemma under_law f n : (forall P Q, f P = Some Q -> law P Q \/ law Q P) ->
  forall P Q, under n f P = Some Q -> link_condition P -> link_condition Q -> P ≡ Q.
Proof.
  intro F. induction n; simpl; intros P Q H L M.
  - destruct (F _ _ H); auto using Law, Sym.
  - passed; [apply E5 | apply E6]; eauto using condition_left.
Qed.

Lemma under_alike Xs f n : (forall P Q, f P = Some Q -> alike_but Xs P Q) ->
  forall P Q, under n f P = Some Q -> alike_but Xs P Q.
Proof.
  intro F. induction n; simpl; auto. intros P Q H Z I. passed; apply IHn in Heqo; specialize (Heqo Z I); counting.
Qed.

Definition recounted Xs P := if forallb (fun X => count X (links P) <=? 2) Xs then Some P else None.

Definition checked P := if meets_condition P then Some P else None.

Definition apply_move m P :=
  let '(back, a, depth) := match m with Fw a n => (false, a, n) | Bw a n => (true, a, n) end in
  match a with
  | e1 | e2 | e3 => under (N.to_nat depth) (regroup back a) P
  | _ => bind (under (N.to_nat depth) (if back then backwards a else forwards a) P) (recounted (mentioned a))
  end.

Lemma apply_move_sound m P Q : apply_move m P = Some Q -> link_condition P -> P ≡ Q.
Proof.
  assert (S : forall back a n, under n (regroup back a) P = Some Q -> link_condition P -> P ≡ Q).
  { intros back a n H. eapply shuffle_congruent, under_shuffle, H. apply regroup_sound. }
  assert (L : forall (back : bool) a n,
    bind (under n (if back then backwards a else forwards a) P) (recounted (mentioned a)) = Some Q ->
    link_condition P -> P ≡ Q).
  { clear S. unfold bind, recounted. intros back a n H L. destruct under eqn:U; passed.
    assert (F : forall A B, (if back then backwards a else forwards a) A = Some B ->
      forwards a A = Some B \/ forwards a B = Some A).
    { unfold backwards, bind. intros A B H. destruct back; passed; subst; auto. }
    eapply under_law; [intros A B []%F; eauto using forwards_sound | exact U | exact L |].
    intro Z. destruct (in_dec string_dec Z (mentioned a)) as [I|I].
    - now apply Nat.leb_le, (proj1 (forallb_forall _ _) Heqb).
    - erewrite <- (under_alike (mentioned a)); [apply L | | exact U | exact I].
      intros A B [E%forwards_alike|E%forwards_alike]%F X J; now rewrite E. }
  destruct m as [[]|[]]; solve [apply S | apply (L false) | apply (L true)].
Qed.

Definition replay := chain apply_move.

Lemma replay_sound ms : forall P Q, replay ms P = Some Q -> link_condition P -> P ≡ Q.
Proof.
  unfold replay. induction ms; simpl; intros P Q H L; passed; [now apply Refl|].
  apply apply_move_sound in Heqo; auto. eapply Trans; [exact Heqo|]. now apply IHms, (congruent_condition P).
Qed.

Definition leads_to (result : option process) Q :=
  match result with Some Q' => if process_dec Q' Q then true else false | None => false end.

Lemma leads_to_sound (f : process -> option process) P Q :
  leads_to (bind (checked P) f) Q = true -> f P = Some Q /\ link_condition P.
Proof.
  unfold leads_to, checked. destruct meets_condition eqn:L; [|easy]. simpl. intro. passed. subst.
  auto using meets_condition_sound.
Qed.

Definition check_congruence ms P Q := leads_to (bind (checked P) (replay ms)) Q.

Theorem check_congruence_sound ms P Q : check_congruence ms P Q = true -> P ≡ Q.
Proof. intros []%leads_to_sound. now apply replay_sound with ms. Qed.

(** ** Rules *)

(** New names for some variables. The others keep theirs. *)
Definition names := list (variable * string).

Definition renaming (ns : names) := table variable_dec ns (fun v =>
  match v with Link s | Context s | Label (Card s _ _) | Label (Not s) => s end).

Definition apply_renaming (ns : names) R :=
  let ρ := renaming ns in
  if match ns with [] => true | _ => keeps_apart variable_dec (renamed ρ) (variables (sides R)) end
  then Some (Rule (rename ρ (head R)) (rename ρ (body R))) else None.

Lemma apply_renaming_sound ns R R' : apply_renaming ns R = Some R' -> renames R R'.
Proof.
  unfold apply_renaming. destruct ns; intro; passed; constructor; eauto using keeps_apart_sound.
  assert (I : forall v, renamed (renaming []) v = v) by now intros [| |[]]. intros u v _ _. now rewrite !I.
Qed.

Definition member {A} dec (x : A) xs := if in_dec dec x xs then true else false.

Definition apply_eq q (ns : names) R :=
  match q with
  | Not _ => None
  | Card l z1 z2 =>
    let q' := Card l (Z.pred z1) (option_map Z.pred z2) in
    let ρ := renaming ns in let used := variables (sides R) in
    if in_dec quantifier_dec q (quantifiers (sides R)) then
    if in_dec quantifier_dec q' (quantifiers (sides R)) then None else
    if andb (keeps_apart variable_dec (renamed ρ) (copied q R))
         (forallb (fun v => negb (member variable_dec (renamed ρ v) used)) (copied q R))
    then Some (Rule (unroll q q' ρ (head R)) (unroll q q' ρ (body R))) else None else None
  end.

Lemma apply_eq_sound q ns R R' : apply_eq q ns R = Some R' -> eq_step R R'.
Proof.
  unfold apply_eq. intro. passed. apply EQ; eauto using keeps_apart_sound.
  intros v I. rewrite forallb_forall in H0. apply H0 in I. unfold member in I. now destruct in_dec in I.
Qed.

(** A renaming, and then (EQ) on a quantifier with the names of the copy. *)
Definition unrolling := list (names * quantifier * names).

Definition apply_unrolling : unrolling -> rule -> option rule :=
  chain (fun '(ns, q, copy) R => bind (apply_renaming ns R) (apply_eq q copy)).

Lemma apply_unrolling_sound us : forall R R', apply_unrolling us R = Some R' -> unrolls R R'.
Proof.
  unfold apply_unrolling, bind. induction us as [|[[]]]; simpl; intros; passed; [constructor|].
  eauto using Unroll, apply_renaming_sound, apply_eq_sound.
Qed.

Fixpoint regroup_template (back : bool) a (depth : nat) T :=
  match depth, T with
  | 0, _ =>
    match a, back, T with
    | e1, false, TPar TNull T => Some T
    | e1, true, T => Some (TPar TNull T)
    | e2, _, TPar T U => Some (TPar U T)
    | e3, false, TPar T (TPar U V) => Some (TPar (TPar T U) V)
    | e3, true, TPar (TPar T U) V => Some (TPar T (TPar U V))
    | _, _, _ => None
    end
  | S n, TPar T U => bind (regroup_template back a n T) (fun T' => Some (TPar T' U))
  | S n, TMem T => bind (regroup_template back a n T) (fun T' => Some (TMem T'))
  | _, _ => None
  end.

Definition move_template m :=
  match m with
  | Fw a n => regroup_template false a (N.to_nat n)
  | Bw a n => regroup_template true a (N.to_nat n)
  end.

Lemma move_template_sound m T U : move_template m T = Some U -> regroups T U \/ regroups U T.
Proof.
  enough (forall back a n T U, regroup_template back a n T = Some U -> regroups T U \/ regroups U T)
    by (destruct m; simpl; eauto).
  clear. induction n; simpl; unfold bind; intros; passed; auto using regroups;
    edestruct IHn; eauto using regroups.
Qed.

Inductive rule_move :=
| ByEQ (q : quantifier) (copy : names) | ByRenaming (ns : names) | InHead (m : move) | InBody (m : move).

Definition apply_rule_move m R :=
  match m with
  | ByEQ q copy => apply_eq q copy R
  | ByRenaming ns => apply_renaming ns R
  | InHead m => bind (move_template m (head R)) (fun T => Some (Rule T (body R)))
  | InBody m => bind (move_template m (body R)) (fun U => Some (Rule (head R) U))
  end.

Lemma rule_moves_sound ms : forall R R', chain apply_rule_move ms R = Some R' -> congruent_rules R R'.
Proof.
  induction ms as [|m ms IH]; simpl; intros R R' H; passed; [apply rst_refl|].
  apply rst_trans with r; [|now apply IH]. destruct m; simpl in Heqo; unfold bind in Heqo.
  - apply rst_step. eauto using apply_eq_sound.
  - apply rst_step. eauto using apply_renaming_sound.
  - passed. apply move_template_sound in Heqo0 as []; [|apply rst_sym]; apply rst_step; simpl; auto.
  - passed. apply move_template_sound in Heqo0 as []; [|apply rst_sym]; apply rst_step; simpl; auto.
Qed.

Definition rule_dec (R R' : rule) : {R = R'} + {R <> R'}.
Proof. decide equality; apply template_dec. Defined.

(** The two rules lead, each by its moves, to one rule. *)
Definition check_rules ms ms' R R' :=
  match chain apply_rule_move ms R, chain apply_rule_move ms' R' with
  | Some end1, Some end2 => if rule_dec end1 end2 then true else false
  | _, _ => false
  end.

Theorem check_rules_sound ms ms' R R' : check_rules ms ms' R R' = true -> congruent_rules R R'.
Proof.
  unfold check_rules. intro. passed. subst.
  eapply rst_trans; [|apply rst_sym]; eapply rule_moves_sound; eassumption.
Qed.
