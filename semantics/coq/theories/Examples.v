(** * What does not hold

    The exported theorems show that the relations hold where the paper says so. These show that they
    do not hold everywhere, for any θ and any unrolling. *)

From Coq Require Import String ZArith Lia Permutation Setoid List.
From Lmno Require Import Rules Facts Graph Absent Present Negation Congruence Checker Greedy Notation.
Import ListNotations.
Open Scope string_scope.

(** ** Processes that are not congruent *)

(** If P were congruent to Q, it would match Q read as a head. *)
Fixpoint as_head P :=
  match P with
  | Null => TNull
  | Atom p Xs => TAtom p Xs
  | Par P Q => TPar (as_head P) (as_head Q)
  | Mem P => TMem (as_head P)
  end.

Lemma told_apart P Q : unmatched (as_head Q) P = true -> ~ P ≡ Q.
Proof.
  unfold unmatched. intros H E. destruct (proj1 (congruent_port_graph _ _ E) _ _ (port_graph_drawn P)) as (w & _ & D).
  destruct (matches_complete w anything (as_head Q) (port_graph P)) as (s & I & _); [|now destruct matches].
  exists (port_graph P). split; auto. exists (port_graph P), []. rewrite app_nil_r. repeat split; auto.
  revert D. generalize (port_graph P). clear. induction Q; simpl; auto; firstorder.
Qed.

Example other_free_link : ~ <{ "a"("X") }> ≡ <{ "a"("Y") }>.
Proof. intro E. discriminate (proj1 (congruent_free_links _ _ E "X") eq_refl). Qed.

Example other_membranes : ~ <{ {"a"}, "b" }> ≡ <{ {"a", "b"} }>.
Proof. now apply told_apart. Qed.

Example other_ports : ~ <{ "a"("X","Y"), "b"("X","Y") }> ≡ <{ "a"("X","Y"), "b"("Y","X") }>.
Proof. now apply told_apart. Qed.

(** ** The cases that the paper rejects *)

Lemma not_made_by_body R P P' : unmatched (body R) P' = true -> ~ qlmntal R P P'.
Proof.
  unfold unmatched. intros H (R' & θ & U & _ & E & C & _)%qlmntal_inversion.
  destruct (proj2 (congruent_port_graph _ _ E) _ _ (port_graph_drawn P')) as (w & _ & D).
  destruct (unrolled_matches _ _ _ _ body _ (or_intror eq_refl) U C D). now destruct matches.
Qed.

(** Section 5.2: one copy does not meet (CardCond). *)
Example one_copy_of_two : ~ qlmntal <[ <2,2>"a" :- <2,2>"b" ]> <{ "a", "a", "a" }> <{ "b", "a", "a" }>.
Proof. now apply not_made_by_body. Qed.

(** Program 2, Case 1 *)
Example program_2_case_1 :
  ~ qlmntal <[ <1,2> <2,2>"a" :- <1,2> <2,2>"b" ]> <{ "a", "a", "a", "a" }> <{ "a", "a", "a", "a" }>.
Proof. now apply not_made_by_body. Qed.

(** Program 5 *)
Example program_5 P' : ~ qlmntal <[ "M"<^>"a", "N"<^>"b" :- "ok" ]> <{ "a", "a" }> P'.
Proof. now apply stuck_sound. Qed.

Ltac left_behind l a Xs :=
  apply (leaves_none (Symbol a) Xs); [| now apply (distinct_sound string_dec) | vm_compute; tauto];
  repeat split; try easy; exists l; eexists; repeat split; now apply (distinct_sound string_dec).

(** Section 3.3: two of the three a atoms are too few. *)
Example universal_takes_all :
  ~ qlmntal <[ <0,∞>"a"("X","Y"), <^>"a"("X0","Y0") :- <0,∞>"c"("X","Y") ]>
    <{ "a"("V","W"), "b"("W","X"), "a"("X","Y"), "a"("Y","Z"), "b"("Z","V") }>
    <{ "c"("V","W"), "b"("W","X"), "c"("X","Y"), "a"("Y","Z"), "b"("Z","V") }>.
Proof. left_behind "" "a" ["Y"; "Z"]. Qed.

(** Program 1, Case 1 *)
Example program_1_case_1 :
  ~ qlmntal <[ "M"<0,∞>"a"("X"), "M"<^>"a"("V"), "N"<0,∞>"b"("Y"), "N"<^>"b"("W")
               :- "M"<0,∞>"c"("X"), "N"<0,∞>"d"("Y") ]>
    <{ "a"("X"), "b"("X"), "b"("Y"), "c"("Y") }> <{ "c"("X"), "b"("X"), "b"("Y"), "c"("Y") }>.
Proof. left_behind "N" "b" ["X"]. Qed.

(** For the example of (NegCond), θ may cut the link anywhere. But cxt only puts an id atom into the
    one membrane that there is, and that keeps ≡. *)
Fixpoint membranes P :=
  match P with Par P Q => membranes P + membranes Q | Mem P => S (membranes P) | _ => 0 end.

Lemma congruent_membranes P Q : P ≡ Q -> membranes P = membranes Q.
Proof.
  induction 1 as [P Q []| | | | |]; simpl; try lia. clear. induction P0; simpl; congruence.
Qed.

Fixpoint mark p P :=
  match P with Par P Q => Par (mark p P) (mark p Q) | Mem P => Mem (Par (mark p P) (Atom p [])) | _ => P end.

Lemma mark_links p P : links (mark p P) = links P.
Proof. induction P; simpl; rewrite ?app_nil_r; congruence. Qed.

Lemma mark_nothing p P : membranes P = 0 -> mark p P = P.
Proof. induction P; simpl; try easy. intro. rewrite IHP1, IHP2; auto; lia. Qed.

Lemma beside_atom p P Q : P ≡ Q -> Par P (Atom p []) ≡ Par Q (Atom p []).
Proof. intro E. apply E5; auto; intro X; simpl; rewrite app_nil_r; now apply (congruent_condition _ _ E). Qed.

Lemma mark_congruent p P Q : P ≡ Q -> mark p P ≡ mark p Q.
Proof.
  assert (C : forall P, link_condition P -> link_condition (mark p P))
    by (intros ? L X; now rewrite mark_links).
  induction 1 as [P Q H L%C M%C|? ? ? _ ? L%C M%C| | | |]; simpl; eauto using Refl, Sym, Trans, E5, E6, beside_atom.
  destruct H; try solve [apply Law; auto; now constructor].
  - apply Law; auto. replace (mark p (put Y X P)) with (put Y X (mark p P)) by (clear; induction P; simpl; congruence).
    apply E4. unfold local. now rewrite mark_links.
  - assert (S : shuffle (mark p (Mem (Par (connector X Y) P))) (Mem (Par (connector X Y) (Par (mark p P) (Atom p [])))))
      by (simpl; now rewrite shuffle_assoc).
    eapply Trans; [exact (shuffle_congruent _ _ S L)|]. apply Law; eauto using shuffle_condition.
    apply E10. unfold free. simpl. now rewrite app_nil_r, mark_links.
Qed.

Lemma reducible_congruent P Q T : P ≡ Q -> reducible Q T -> reducible P T.
Proof.
  intros E [Q' S]. exists Q'. eapply R3_quantified; eauto. apply Refl, (steps_link_condition (Qlmntal _) _ _ S).
Qed.

(** Section 5.2, (NegCond) *)
Example linked_across_a_membrane P' :
  ~ qlmntal <[ {"M"<^>"a"("X"), $"p"}, "M"<^>"a"("X") :- {$"p"}, "ok" ]> <{ {"a"("X"), "b"}, "a"("X"), "c" }> P'.
Proof.
  intros (R & θ & ->%rigid_unrolls & E & _ & _ & N)%qlmntal_inversion; [|easy]. apply (N "M"); [now left|].
  pose proof (congruent_membranes _ _ E) as M. simpl in M.
  apply (mark_congruent (Id (Named "p"))), (beside_atom (Id Gamma)), E6, Sym in E.
  eapply reducible_congruent; [eapply Trans; [apply Sym, shuffle_congruent|exact E]|now apply fires_sound].
  - simpl. rewrite !mark_nothing by lia. now rewrite !shuffle_assoc.
  - apply (congruent_condition _ _ E).
Qed.

(** ** Two false claims that are easy to accept *)

(** A copy of the connector can cut the link of a(Z), b(Z), and then N<^> finds no whole link. *)
Example connector_copies P' :
  ~ qlmntal <[ "M"<^>(<0,∞>"X"="Y", "N"<^>("a"("W"), "b"("W"))) :- "ok" ]> <{ (), ("a"("Z"), "b"("Z")) }> P'.
Proof.
  intros (R & θ & ->%rigid_unrolls & E & _ & _ & N)%qlmntal_inversion; [|easy]. apply (N "M"); [now left|].
  apply (beside_atom (Id Gamma)), E6, Sym in E. eapply reducible_congruent.
  { eapply Trans; [apply Sym, shuffle_congruent, (proj1 (congruent_condition _ _ E))|exact E].
    simpl. now rewrite shuffle_assoc. }
  exists <{ (), () }>. cbv - [qlmntal].
  apply R3_quantified with <{ {(), "X"="Z", (), (("a"("X"), "b"("Z")), γ^id)}, () }> <{ (), () }>.
  - apply Trans with <{ {"a"("Z"), ("b"("Z"), γ^id)} }>.
    + by_checker (check_congruence_sound [Fw e1 2; Bw e3 1]).
    + apply Trans with <{ {"X"="Z", "a"("X"), ("b"("Z"), γ^id)} }>.
      * by_checker (check_congruence_sound [Bw (e9 "X" 0) 2]).
      * apply shuffle_congruent; [|now apply meets_condition_sound].
        now rewrite <- !shuffle_null_right, shuffle_null, !shuffle_assoc.
  - match goal with |- reduces _ ?R ?P ?Q => change (qlmntal R P Q) end.
    by_derivation (r3' [([], Card "" 0 None, [(Link "X", "X1"); (Link "Y", "Y1")])]
      (rq (theta [("X1", "X"); ("Y1", "Z")] [(Ct Gamma, <{ "a"("X"), "b"("Z") }>)]))).
  - now apply Refl, meets_condition_sound.
Qed.

(** A rule with two quantifiers, and none nested, is congruent to no rule with one. *)
Definition unnested T := Forall (fun '(_, Ti) => outermost Ti = []) (outermost T).
Definition single T := unnested T /\ forall q r, In q (quantifiers T) -> In r (quantifiers T) -> q = r.

Lemma outermost_rename ρ T :
  outermost (rename ρ T) = map (fun '(q, Ti) => (relabel (ρ (Label q)) q, rename ρ Ti)) (outermost T).
Proof. induction T as [| | | | |[]]; simpl; rewrite ?map_app; congruence. Qed.

Lemma unnested_unroll q q' ρ T : unnested (unroll q q' ρ T) <-> unnested T.
Proof.
  unfold unnested. induction T; cbn [unroll outermost]; rewrite ?Forall_app; try tauto.
  destruct quantifier_dec; [|easy]. simpl. rewrite outermost_rename, !Forall_cons_iff.
  split; [now intros [] | intros [-> _]; now simpl].
Qed.

Lemma quantifiers_unroll q q' ρ T : unnested T ->
  quantifiers (unroll q q' ρ T) = map (fun r => if quantifier_dec r q then q' else r) (quantifiers T).
Proof.
  unfold unnested, quantifiers. induction T; cbn [unroll outermost]; auto.
  - intros [E _]%Forall_cons_iff. cbn [map fst]. destruct quantifier_dec; auto.
    simpl. now rewrite outermost_rename, E.
  - intros []%Forall_app. now rewrite !map_app, IHT1, IHT2.
Qed.

Lemma single_map f T U : (unnested U <-> unnested T) -> one_to_one f (quantifiers T) ->
  (unnested T -> quantifiers U = map f (quantifiers T)) -> single T <-> single U.
Proof.
  unfold single. intros -> O E. split; intros [N S]; split; auto; rewrite (E N) in *.
  - intros ? ? (q & <- & ?)%in_map_iff (r & <- & ?)%in_map_iff. f_equal. auto.
  - intros q r ? ?. apply O; auto using in_map.
Qed.

Lemma label_occurs q T : In q (quantifiers T) -> In (Label q) (variables T).
Proof.
  induction T; try easy; [intros [<-|[]]; now left|].
  rewrite quantifiers_par. simpl. rewrite !in_app_iff. tauto.
Qed.

Lemma regroups_outermost T U : regroups T U -> Permutation (outermost T) (outermost U).
Proof. induction 1; simpl; rewrite ?app_assoc; auto using Permutation_app_comm, Permutation_app_tail. Qed.

Lemma congruent_single R R' : congruent_rules R R' -> single (sides R) <-> single (sides R').
Proof.
  induction 1 as [R R' [[l z1 z2 ρ q q' _ New _ _]|[[ρ O]|G]]| | |]; try tauto.
  - eapply single_map; [apply (unnested_unroll q q' ρ (sides R))| |apply (quantifiers_unroll q q' ρ (sides R))].
    intros r s ? ?. do 2 destruct quantifier_dec; intro; congruence.
  - change (single (sides R) <-> single (rename ρ (sides R))). revert O. generalize (sides R). intros T O.
    apply (single_map (fun q => relabel (ρ (Label q)) q)).
    + unfold unnested. rewrite outermost_rename, Forall_map.
      split; apply Forall_impl; intros [q Ti]; rewrite outermost_rename; now destruct (outermost Ti).
    + intros q r ?%label_occurs ?%label_occurs E. enough (Label q = Label r) by congruence.
      apply O; simpl; congruence.
    + intros _. unfold quantifiers. rewrite outermost_rename, !map_map. apply map_ext. now intros [].
  - assert (E : Permutation (outermost (sides R)) (outermost (sides R'))).
    { simpl. now destruct G as [[->%regroups_outermost ->]|[-> ->%regroups_outermost]]. }
    assert (S : forall T U, Permutation (outermost T) (outermost U) -> single T -> single U).
    { intros T U F [N S]. split; [exact (Permutation_Forall F N)|].
      intros q r ? ?. apply S; now apply (Permutation_in _ (Permutation_map fst (Permutation_sym F))). }
    split; apply S; auto using Permutation_sym.
Qed.

(** By the letter, (EQ) on N<1,2> beside N<0,1> would tie the two together (reading 20). *)
Example merged_labels :
  ~ congruent_rules <[ "M"<1,2>"a", "N"<0,1>"b" :- "ok" ]> <[ "N"<0,1>"a", "a", "N"<0,1>"b" :- "ok" ]>.
Proof.
  intros [_ H]%congruent_single. destruct H as [_ S].
  - split; [repeat constructor | now intros q r [<-|[<-|[]]] [<-|[<-|[]]]].
  - discriminate (S (Card "M" 1 (Some 2%Z)) (Card "N" 0 (Some 1%Z))); simpl; auto.
Qed.

(** ** Where these definitions allow more than lmno

    They follow the letter of Section 2.2, by which θ gives a context any process. *)

(** Reading 3: the context takes a connector that the match does not need. *)
Example needless_connector :
  qlmntal <[ {"a"("X"), $"p"} :- "b"("X"), {$"p"} ]> <{ {"a"("Z")} }> <{ "b"("X"), {"X"="Z"}, () }>.
Proof.
  by_derivation (r3 [Bw (e9 "X" 0) 1; Fw e2 1; Bw e1 0; Fw e2 0] (rq (theta [] [(Named "p", <{ "X"="Z" }>)])) []).
Qed.

(** Reading 4: in LMNtal, the context shares a link with the head. *)
Example shared_link :
  lmntal <[ {"a"("X"), $"p"} :- "b"("X"), $"p" ]> <{ {"a"("Z"), "a"("Z")} }> <{ "b"("Z"), "a"("Z") }>.
Proof. by_derivation (r6 (theta [("X", "Z")] [(Named "p", <{ "a"("Z") }>)])). Qed.
