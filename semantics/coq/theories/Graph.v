(** * What ≡ keeps: the free links and the port graph *)

From Coq Require Import String ZArith Lia Permutation List.
From Lmno Require Import Rules Facts.
Import ListNotations.

Theorem congruent_free_links P Q : P ≡ Q -> forall Z, free Z P <-> free Z Q.
Proof.
  induction 1 as [P Q H L M|P P' Q _ IH L M|P Q _ IH|P|P Q _ IH|P Q R _ IH _ IH']; intro Z.
  - specialize (L Z). specialize (M Z). unfold free. destruct H; rewrite ?count_put in *;
      try solve [counting]; clear H; counting.
  - specialize (IH Z). specialize (L Z). specialize (M Z). counting.
  - apply IH.
  - reflexivity.
  - now rewrite IH.
  - now rewrite IH.
Qed.

(** A port graph is a forest of membranes and atoms, with a colour at each port. *)
Inductive node := NAtom (p : name) (colours : list string) | NMem (inside : list node).
Definition forest := list node.

Definition ends p (Xs : list string) :=
  match Xs with [X; Y] => if name_dec p (Symbol "=") then Some (X, Y) else None | _ => None end.

Definition atom_draws p colours (f : forest) :=
  match ends p colours with Some (c, d) => c = d /\ f = [] | None => f = [NAtom p colours] end.

(** [draws w P f]: w colours the links so that the two of each connector agree, and f is what P then
    looks like, in some order and without its connectors. Two ports are joined in the port graph of P
    just if every such w gives them one colour. *)
Fixpoint draws (w : link -> string) P (f : forest) : Prop :=
  match P with
  | Null => f = []
  | Atom p Xs => atom_draws p (map w Xs) f
  | Par P Q => exists g h, Permutation f (g ++ h) /\ draws w P g /\ draws w Q h
  | Mem P => exists g, f = [NMem g] /\ draws w P g
  end.

Lemma ends_map w p Xs : ends p (map w Xs) = option_map (fun '(X, Y) => (w X, w Y)) (ends p Xs).
Proof. destruct Xs as [|X [|Y []]]; auto. cbn [map ends]. now destruct name_dec. Qed.

Lemma draws_perm w P f g : draws w P f -> Permutation g f -> draws w P g.
Proof.
  intros H E. symmetry in E. destruct P; simpl in *.
  - subst. now apply Permutation_nil.
  - unfold atom_draws in *. destruct ends as [[]|].
    + destruct H as [? ->]. split; auto. now apply Permutation_nil.
    + subst. now apply Permutation_length_1_inv.
  - destruct H as (a & b & ? & ?). exists a, b. now rewrite <- E.
  - destruct H as (a & -> & ?). eauto using Permutation_length_1_inv.
Qed.

Lemma draws_par w P Q f g : draws w P f -> draws w Q g -> draws w (Par P Q) (f ++ g).
Proof. now exists f, g. Qed.

Lemma draws_ext v w P : (forall X, In X (links P) -> v X = w X) -> forall f, draws v P f -> draws w P f.
Proof.
  induction P; simpl; intros E f H; auto.
  - now rewrite <- (map_ext_in _ _ _ E).
  - destruct H as (g & h & ? & ? & ?). exists g, h. auto 8 using in_or_app.
  - destruct H as (g & ? & ?). eauto.
Qed.

Lemma draws_put w Y X P : forall f,
  draws w (put Y X P) f <-> draws (fun Z => w (if String.eqb Z X then Y else Z)) P f.
Proof.
  induction P; simpl; intro f; try easy.
  - now rewrite map_map.
  - split; intros (g & h & ? & ?%IHP1 & ?%IHP2); eauto.
  - split; intros (g & ? & ?%IHP); eauto.
Qed.

Lemma draws_beside w X Y P f : draws w (Par (connector X Y) P) f <-> w X = w Y /\ draws w P f.
Proof.
  split.
  - intros (g & h & E & [? ->] & ?). eauto using draws_perm.
  - intros []. now exists [], f.
Qed.

(** Each drawing of P is one of Q, with the same colours on the free links. *)
Definition drawn_by P Q := forall v f, draws v P f ->
  exists w, (forall X, free X P -> w X = v X) /\ draws w Q f.

Lemma same_colours P Q : (forall v f, draws v P f <-> draws v Q f) -> drawn_by P Q /\ drawn_by Q P.
Proof. intro H. split; intros v f D%H; eauto. Qed.

Lemma put_keeps_colours (v : link -> string) Y X P Z :
  free Z (put Y X P) -> v (if String.eqb Z X then Y else Z) = v Z.
Proof. unfold free. rewrite count_put. intro. f_equal. counting. Qed.

Lemma law_draws P Q : law P Q -> link_condition Q -> drawn_by P Q /\ drawn_by Q P.
Proof.
  intros H L. destruct H.
  - apply same_colours. split; [intros (g & h & ? & -> & ?); eauto using draws_perm | now exists [], f].
  - apply same_colours. split; intros (g & h & ? & ? & ?); exists h, g; now rewrite Permutation_app_comm.
  - apply same_colours. split.
    + intros (a & g & E & ? & b & c & F & ? & ?). exists (a ++ b), c.
      rewrite E, F, app_assoc. auto using draws_par.
    + intros (g & c & E & (a & b & F & ? & ?) & ?). exists a, (b ++ c).
      rewrite E, F, app_assoc. auto using draws_par.
  - split; intros v f D; [|eexists; split; [exact (put_keeps_colours v Y X P) | now apply draws_put]].
    specialize (L Y). rewrite count_put in L.
    exists (fun Z => v (if String.eqb Z Y then X else Z)). split.
    + intros Z F. f_equal. counting.
    + apply draws_put. revert D. apply draws_ext. intros Z I%count_in. f_equal.
      destruct (String.eqb_spec Z X); counting.
  - apply same_colours. cbn. tauto.
  - apply same_colours. cbn. intuition.
  - split; intros v f D.
    + apply draws_beside in D as [E D]. exists v. split; auto. apply draws_put. revert D.
      apply draws_ext. intros Z _. destruct (String.eqb_spec Z X); congruence.
    + apply draws_put in D. eexists. split; [exact (put_keeps_colours v Y X _)|]. apply draws_beside.
      split; [|exact D]. rewrite String.eqb_refl. now destruct (String.eqb Y X).
  - apply same_colours. intros v f. rewrite draws_beside. split.
    + intros (g & ? & []%draws_beside). simpl. eauto.
    + intros (? & g & ? & ?). exists g. now rewrite draws_beside.
Qed.

Lemma drawn_beside P P' Q :
  P ≡ P' -> link_condition (Par P' Q) -> drawn_by P P' -> drawn_by (Par P Q) (Par P' Q).
Proof.
  intros C L H v f (g & h & E & D & D'). destruct (H v g D) as (w & A & W).
  pose proof (congruent_free_links _ _ C) as F.
  exists (fun X => if count X (links P') =? 0 then v X else w X).
  assert (S : forall X, free X (Par P Q) \/ In X (links Q) ->
    (if count X (links P') =? 0 then v X else w X) = v X).
  { intros X. rewrite count_in. destruct (Nat.eqb_spec (count X (links P')) 0); auto.
    intro. apply A. specialize (F X). specialize (L X). counting. }
  split; auto. exists g, h. repeat split; auto.
  - revert W. apply draws_ext. now intros X ->%count_in%Nat.eqb_neq.
  - revert D'. apply draws_ext. intros. symmetry. auto.
Qed.

Lemma drawn_inside P P' : drawn_by P P' -> drawn_by (Mem P) (Mem P').
Proof. intros H v f (g & -> & (w & ? & ?)%H). exists w. simpl. eauto. Qed.

Lemma drawn_trans P Q R : P ≡ Q -> drawn_by P Q -> drawn_by Q R -> drawn_by P R.
Proof.
  intros C H G v f (u & A & (w & B & ?)%G)%H. exists w. split; auto.
  intros X F. rewrite B; auto. now apply (congruent_free_links _ _ C).
Qed.

Theorem congruent_port_graph P Q : P ≡ Q -> drawn_by P Q /\ drawn_by Q P.
Proof.
  induction 1.
  - now apply law_draws.
  - split; apply drawn_beside; now auto using Sym.
  - split; now apply drawn_inside.
  - now apply same_colours.
  - tauto.
  - split; apply drawn_trans with Q; now auto using Sym.
Qed.

(** ** The drawing of a given process *)

Fixpoint connectors P :=
  match P with
  | Null => []
  | Atom p Xs => match ends p Xs with Some e => [e] | None => [] end
  | Par P Q => connectors P ++ connectors Q
  | Mem P => connectors P
  end.

(** Gives two links one colour only if connectors join them. *)
Fixpoint colouring (joined : list (link * link)) : link -> string :=
  match joined with
  | [] => fun X => X
  | (X, Y) :: joined =>
    let w := colouring joined in let c := w X in let d := w Y in
    fun Z => let e := w Z in if String.eqb e c then d else e
  end.

Fixpoint picture w P : forest :=
  match P with
  | Null => []
  | Atom p Xs => if ends p Xs then [] else [NAtom p (map w Xs)]
  | Par P Q => picture w P ++ picture w Q
  | Mem P => [NMem (picture w P)]
  end.

Definition port_graph P := picture (colouring (connectors P)) P.

Lemma port_graph_drawn P : draws (colouring (connectors P)) P (port_graph P).
Proof.
  unfold port_graph. assert (H : forall X Y, In (X, Y) (connectors P) ->
    colouring (connectors P) X = colouring (connectors P) Y).
  { induction (connectors P) as [|[A B] js IH]; [easy|]. intros X Y [[= -> ->]|I]; simpl.
    - rewrite String.eqb_refl. now destruct String.eqb.
    - now rewrite (IH _ _ I). }
  revert H. generalize (colouring (connectors P)). intro w. induction P; intro H; simpl in H.
  - easy.
  - simpl. unfold atom_draws. rewrite ends_map. destruct ends as [[]|]; simpl in *; auto.
  - apply draws_par; auto using in_or_app.
  - simpl. eauto.
Qed.

(** ** Taking one node from a forest *)

Fixpoint node_dec (m n : node) : {m = n} + {m <> n}.
Proof. decide equality; [apply links_dec | apply name_dec | apply (list_eq_dec node_dec)]. Defined.

Fixpoint without n (f : forest) :=
  match f with [] => [] | m :: f => if node_dec n m then f else m :: without n f end.

(** Whether n is a membrane if T is, or an atom with the name of T. *)
Definition resembles T n :=
  match T, n with
  | TAtom p _, NAtom q _ => if name_dec p q then true else false
  | TMem _, NMem _ => true
  | _, _ => false
  end.

(** Tries each node that resembles T, and of equal nodes only one. *)
Definition each_node {A} T (f : forest) (k : node -> list A) :=
  flat_map k (nodup node_dec (filter (resembles T) f)).

Lemma in_each_node {A} T f k (a : A) :
  In a (each_node T f k) <-> exists n, (In n f /\ resembles T n = true) /\ In a (k n).
Proof. unfold each_node. rewrite in_flat_map. setoid_rewrite nodup_In. now setoid_rewrite filter_In. Qed.

Lemma without_perm n f : In n f -> Permutation f (n :: without n f).
Proof.
  induction f as [|m f IH]; [easy|]. cbn [without]. destruct node_dec as [->|]; auto.
  intros [|I]; [congruence|]. rewrite perm_swap. auto.
Qed.

(** The contexts, and as [None] the cardinalities, that lie in T outside every membrane. *)
Fixpoint wild T : list (option context) :=
  match T with
  | TCtx p => [Some p]
  | TQuant (Card _ _ _) _ => [None]
  | TPar T U => wild T ++ wild U
  | _ => []
  end.

(** What a match gives to each context. *)
Definition bindings := list (context * forest).
