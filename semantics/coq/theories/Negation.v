(** * Deciding (NegCond)

    [absent] shows that a rule cannot reduce a process, and [present] that it can. Each asks the other
    about the <^> of the head. Both look only at a drawing, since behind a negation there is no one
    θ to look at. Where neither says [true], the question stays open. *)

From Coq Require Import String ZArith Lia Permutation List.
From Lmno Require Import Rules Facts Graph Absent Present.
Import ListNotations.

(** A drawing of cxt(T)θ. *)
Fixpoint residue (bs : bindings) T : option forest :=
  match T with
  | TNull | TAtom _ _ | TQuant _ _ => Some []
  | TMem T => match residue bs T with Some f => Some [NMem f] | None => None end
  | TPar T U => match residue bs T, residue bs U with Some f, Some g => Some (f ++ g) | _, _ => None end
  | TCtx p => match lookup context_dec p bs with Some f => Some (f ++ [NAtom (Id p) []]) | None => None end
  end.

Lemma residue_drawn w θ bs T : binds w θ bs -> forall f, residue bs T = Some f -> draws w (instance θ (cxt T)) f.
Proof.
  intro B. induction T; intros f H; simpl in H; passed; try easy.
  - apply draws_par; auto.
  - simpl. eauto.
  - apply draws_par; [|easy]. now apply lookup_in, (proj1 (Forall_forall _ _) B) in Heqo.
Qed.

Lemma cxt_condition θ T : link_condition (whole θ T) -> link_condition (instance θ (cxt (global T))).
Proof.
  intros L X. specialize (L X). unfold whole in L. simpl in *.
  enough (count X (links (instance θ (cxt T))) <= count X (links (instance θ (simp T)))) by counting.
  clear L. induction T; simpl; counting.
Qed.

Definition card_cond R := forallb (fun q =>
  match q with
  | Card _ z1 z2 => andb (z1 <=? 0)%Z match z2 with Some z2 => (0 <=? z2)%Z | None => true end
  | Not _ => true
  end) (quantifiers (sides R)).

Lemma card_cond_spec R : card_cond R = true <-> CardCond R.
Proof.
  unfold card_cond. rewrite forallb_forall. split.
  - intros H l z1 z2 [?%Z.leb_le B]%H%andb_prop. destruct z2; [apply Z.leb_le in B|]; auto.
  - intros H [l z1 z2|] I; auto. destruct (H _ _ _ I) as [->%Z.leb_le B]. destruct z2; auto.
    now apply Z.leb_le.
Qed.

Definition negations T :=
  nodup string_dec (flat_map (fun q => match q with Not l => [l] | _ => [] end) (quantifiers T)).

Lemma in_negations l T : In l (negations T) <-> In (Not l) (quantifiers T).
Proof.
  unfold negations. rewrite nodup_In, in_flat_map. split.
  - intros ([] & ? & I); [easy|]. now destruct I as [<-|[]].
  - exists (Not l). simpl. auto.
Qed.

(** Whether (EQ) has nothing to unroll. *)
Definition rigid R := forallb (fun q => match q with Not _ => true | _ => false end) (quantifiers (sides R)).

Lemma rigid_unrolls R R' : rigid R = true -> unrolls R R' -> R' = R.
Proof.
  intros H [|R1 R2 R3 [ρ _] [l z1 z2 ρ' q q' I _ _ _] _]; auto. exfalso. subst q.
  change (In (Card l z1 z2) (quantifiers (rename ρ (sides R)))) in I. unfold rigid in H.
  induction (sides R) as [| |[]| | |[]]; try easy; auto.
  - now destruct I.
  - cbn [rename] in I. rewrite quantifiers_par in *. rewrite forallb_app in H. passed.
    apply in_app_or in I. tauto.
Qed.

(** [fuel] must exceed the depth of the head. [by_name] says that the colours are the links' names. *)
Fixpoint absent (fuel : nat) R f : bool :=
  match fuel with 0 => false | S fuel =>
    let T := head R in
    forallb (fun s =>
      match (if rigid R then residue (given s) (global T) else None) with
      | Some g => existsb (fun l => present fuel false (neg l (global T)) g) (negations T)
      | None => false
      end) (matches T f)
  end
with present (fuel : nat) (by_name : bool) T f : bool :=
  match fuel with 0 => false | S fuel =>
    andb (card_cond (Rule T TNull)) (existsb (fun bs =>
      match residue bs (global T) with
      | Some g => forallb (fun l => absent fuel (Rule (neg l (global T)) TNull) g) (negations T)
      | None => false
      end) (sightings by_name (simp T) f))
  end.

Lemma whole_fits w θ (K : context -> forest -> Prop) R side f :
  side = head \/ side = body -> CardCond R -> (forall p f, draws w (on_context θ p) f -> K p f) ->
  draws w (whole θ (side R)) f -> fits (fun X => w (on_link θ X)) K (global (side R)) [NMem f].
Proof.
  intros S C HK (g & h & ? & ? & ?). exists f. split; auto. exists g, h. repeat split; [easy| |now apply HK].
  apply fits_instance; auto. intros l z1 z2 I. apply (C l). unfold sides in *.
  rewrite quantifiers_par, in_app_iff in *. destruct I as [I|[]], S as [-> | ->]; auto.
Qed.

(** What any unrolling of a side of R draws, [matches] finds. *)
Lemma unrolled_matches w θ R R' side f : side = head \/ side = body -> unrolls R R' -> CardCond R' ->
  draws w (whole θ (side R')) f -> exists s, In s (matches (side R) f).
Proof.
  intros S U C D. apply (whole_fits _ _ anything) in D; try easy.
  destruct (fits_unrolls _ _ _ [NMem f] S U) as [v (s & ? & _)%matches_complete]; eauto.
Qed.

Theorem decision_sound fuel :
  (forall R f w P P', absent fuel R f = true -> draws w P f -> ~ qlmntal R P P') /\
  (forall by_name T f w P, present fuel by_name T f = true -> (by_name = true -> forall X, w X = X) ->
    draws w P f -> link_condition P -> reducible P T).
Proof.
  induction fuel as [|fuel [IHa IHp]]; [easy|]. split.
  - intros R f v P P' H D (R' & θ & U & E & _ & C & N)%qlmntal_inversion.
    cbn [absent] in H. rewrite forallb_forall in H.
    destruct (proj1 (congruent_port_graph _ _ E) _ _ D) as (w & _ & W).
    destruct (rigid R) eqn:Rigid.
    + apply rigid_unrolls in U as ->; auto.
      apply (whole_fits _ _ (fun p => draws w (on_context θ p))), matches_complete in W as (s & I%H & _ & B); auto.
      destruct residue as [g|] eqn:G; [|easy]. apply existsb_exists in I as (l & I%in_negations & Yes).
      apply (N l I), (IHp _ _ _ w _ Yes); [easy| |apply cxt_condition, (congruent_condition _ _ E)].
      revert G. apply residue_drawn. revert B. apply Forall_impl. intros [p a] (b & ? & ?).
      eauto using draws_perm.
    + now destruct (unrolled_matches _ _ _ _ head _ (or_introl eq_refl) U C W) as [s I%H].
  - intros by_name T f w P H W D L. cbn [present] in H.
    apply andb_prop in H as [C%card_cond_spec (bs & I & H)%existsb_exists].
    destruct (sightings_sound _ _ _ _ _ _ W D I) as (θ & S & O & B).
    destruct residue as [g|] eqn:G; [|easy]. rewrite forallb_forall in H.
    pose proof (shuffle_condition _ _ S L) as L'.
    assert (L0 : link_condition (whole θ TNull)) by (intro X; specialize (L' X); simpl in *; counting).
    exists (whole θ TNull). apply qlmntal_unfolds.
    apply R3_quantified with (whole θ T) (whole θ TNull); auto using shuffle_congruent, Refl.
    apply (RQ _ (Rule T TNull)); auto.
    + intros l No%in_negations%H [P' Step]. revert Step. eapply IHa; eauto using residue_drawn.
    + simpl. now rewrite app_nil_r.
Qed.

(** ** For a given process *)

Definition stuck R P := absent (S (depth (head R))) R (port_graph P).

Theorem stuck_sound R P P' : stuck R P = true -> ~ qlmntal R P P'.
Proof. intro H. eapply decision_sound; [exact H | apply port_graph_drawn]. Qed.

Lemma lmntal_fits R P P' : lmntal R P P' -> forall v f, draws v P f ->
  exists w g h, Permutation f (g ++ h) /\ fits w anything (head R) g.
Proof.
  induction 1 as [? ? ? _ IH| ? ? ? ? E _ IH|θ Q _ _ _]; intros v f D.
  - destruct D as (a & b & E & (w & g & h & F & ?)%IH & _). exists w, g, (h ++ b).
    now rewrite E, F, app_assoc.
  - apply (congruent_port_graph _ _ E) in D as (w & _ & ?). eauto.
  - exists (fun X => v (on_link θ X)), f, []. rewrite app_nil_r. split; auto.
    unfold sides in Q. rewrite quantifiers_par in Q. apply app_eq_nil in Q as [Q _].
    apply fits_instance; [easy | |].
    + intros l z1 z2. unfold sides. cbn [head body]. now rewrite quantifiers_par, Q.
    + replace (instance θ (simp (head R))) with (instance θ (head R)); auto.
      clear. induction (head R); simpl; congruence.
Qed.

Definition unmatched T P := if matches T (port_graph P) then true else false.

Theorem unmatched_sound R P P' : unmatched (head R) P = true -> ~ lmntal R P P'.
Proof.
  unfold unmatched. intros H S. destruct (lmntal_fits _ _ _ S _ _ (port_graph_drawn P)) as (w & g & h & E & F).
  destruct (matches_complete w anything (head R) (port_graph P)) as (s & I & _); [|now destruct matches].
  exists (port_graph P). split; auto. now exists g, h.
Qed.

Definition fires T P :=
  andb (meets_condition P) (present (S (depth T)) (if connectors P then true else false) T (port_graph P)).

Theorem fires_sound T P : fires T P = true -> reducible P T.
Proof.
  intros [L%meets_condition_sound H]%andb_prop.
  eapply decision_sound; [exact H | | apply port_graph_drawn | exact L]. now destruct connectors.
Qed.
