(** * A search that finds only matches

    It sees a drawing, and speaks of every process that draws it. Such a process may hold connectors
    anywhere, so each membrane of the head needs a context to take them. *)

From Coq Require Import String ZArith Lia Permutation Setoid List.
From Lmno Require Import Rules Facts Graph.
Import ListNotations.

(** Each match gives what is left of f, the colours of the links of T in order, and its contexts. *)
Fixpoint seek T (f : forest) : list (forest * list string * bindings) :=
  match T with
  | TNull | TCtx _ => [(f, [], [])]
  | TQuant _ _ => []
  | TAtom _ Xs => each_node T f (fun n =>
      match n with
      | NAtom _ cs => if Nat.eq_dec (length cs) (length Xs) then [(without n f, cs, [])] else []
      | NMem _ => []
      end)
  | TPar T U =>
    flat_map (fun '(g, cs, bs) => map (fun '(h, ds, es) => (h, cs ++ ds, bs ++ es)) (seek U g)) (seek T f)
  | TMem T => each_node (TMem T) f (fun n =>
      match n, wild T with
      | NMem g, [Some p] => map (fun '(h, cs, bs) => (without n f, cs, (p, h) :: bs)) (seek T g)
      | _, _ => []
      end)
  end.

(** T without the contexts that lie outside its membranes. *)
Fixpoint solid T := match T with TCtx _ => TNull | TPar T U => TPar (solid T) (solid U) | _ => T end.

Lemma solid_tame T : wild T = [] -> solid T = T.
Proof. induction T; simpl; try easy. intros [->%IHT1 ->%IHT2]%app_eq_nil. easy. Qed.

Lemma solid_wild θ p T :
  wild T = [Some p] -> shuffle (instance θ T) (Par (instance θ (solid T)) (on_context θ p)).
Proof.
  induction T as [| |[]| | |]; simpl; try easy.
  - intros [[->%solid_tame ->%IHT2]|[->%IHT1 ->%solid_tame]]%app_eq_unit.
    + apply shuffle_assoc.
    + rewrite <- !shuffle_assoc. now rewrite (shuffle_swap (on_context θ p)).
  - intros [= ->]. symmetry. apply shuffle_null.
Qed.

Lemma shuffle_null_right P : shuffle P (Par P Null).
Proof. now rewrite shuffle_swap, shuffle_null. Qed.

(** A node of a drawing comes from an atom or a membrane that can be moved to the front. *)
Lemma draws_node w n P : forall f, draws w P f -> In n f ->
  exists N R, shuffle P (Par N R) /\ draws w R (without n f) /\
    match n with
    | NAtom p cs => exists Xs, N = Atom p Xs /\ map w Xs = cs
    | NMem g => exists Q, N = Mem Q /\ draws w Q g
    end.
Proof.
  assert (W : without n [n] = []) by (cbn [without]; now destruct node_dec).
  induction P; intros f D I; simpl in D.
  - now subst.
  - unfold atom_draws in D. destruct ends as [[]|]; [now destruct D as [_ ->]|]. subst.
    destruct I as [<-|[]]. exists (Atom p Xs), Null. eauto using shuffle_null_right.
  - destruct D as (g & h & E & G & H). pose proof (without_perm _ _ I) as F.
    rewrite E in I. rewrite E in F at 1. apply in_app_or in I as [I|I].
    + destruct (IHP1 _ G I) as (N & R & S & D & ?). exists N, (Par R P2).
      split; [now rewrite S, shuffle_assoc|]. split; auto. exists (without n g), h. split; auto.
      apply Permutation_cons_inv with n. now rewrite <- F, app_comm_cons, <- without_perm.
    + destruct (IHP2 _ H I) as (N & R & S & D & ?). exists N, (Par R P1).
      split; [now rewrite shuffle_swap, S, shuffle_assoc|]. split; auto. exists (without n h), g. split; auto.
      apply Permutation_cons_inv with n. now rewrite <- F, app_comm_cons, <- without_perm, Permutation_app_comm.
  - destruct D as (g & -> & D), I as [<-|[]]. exists (Mem P), Null. eauto using shuffle_null_right.
Qed.

Lemma app_halves {A} (a c b d : list A) : length c = length a -> a ++ b = c ++ d -> a = c /\ b = d.
Proof.
  revert c. induction a; intros [|x c] L E; try easy. injection E as -> E. injection L as L.
  now destruct (IHa _ L E) as [-> ->].
Qed.

Definition drawn w : bindings -> list process -> Prop := Forall2 (fun b P => draws w P (snd b)).

Lemma drawn_length w bs Ps : drawn w bs Ps -> length Ps = length (map fst bs).
Proof. induction 1; simpl; auto. Qed.

Lemma seek_sound w T : forall P f r cs bs, draws w P f -> In (r, cs, bs) (seek T f) ->
  exists R Zs Ps, draws w R r /\ map w Zs = cs /\ length Zs = length (template_links T) /\ drawn w bs Ps /\
    forall θ, map (on_link θ) (template_links T) = Zs -> map (on_context θ) (map fst bs) = Ps ->
      shuffle P (Par (instance θ (solid T)) R).
Proof.
  unfold drawn. induction T; intros P f r cs bs D I; cbn [seek] in I; try easy.
  1, 5: destruct I as [[= <- <- <-]|[]]; exists P, [], []; repeat split; auto;
    intros; symmetry; apply shuffle_null.
  - apply in_each_node in I as (n & [I Like] & J). destruct (draws_node _ _ _ _ D I) as (N & R & S & ? & H').
    unfold resembles in Like. passed. destruct J as [[= <- <- <-]|[]], H' as (Zs & -> & <-). exists R, Zs, []. repeat split; auto.
    + now rewrite <- (map_length w).
    + simpl. intros θ -> _. now subst.
  - apply in_flat_map in I as ([[g c1] b1] & I & ([[h c2] b2] & [= <- <- <-] & J)%in_map_iff).
    destruct (IHT1 _ _ _ _ _ D I) as (Q & Ys & Ps & D' & <- & L1 & B1 & S1).
    destruct (IHT2 _ _ _ _ _ D' J) as (R & Zs & Qs & ? & <- & L2 & B2 & S2).
    exists R, (Ys ++ Zs), (Ps ++ Qs). simpl. rewrite map_app, !app_length.
    repeat split; auto using Forall2_app. intro θ. rewrite !map_app.
    intros [E1 E2]%app_halves; [|now rewrite map_length].
    intros [F1 F2]%app_halves; [|rewrite map_length; eapply drawn_length, B1].
    rewrite (S1 θ E1 F1), (S2 θ E2 F2). apply shuffle_assoc.
  - apply in_each_node in I as (n & [I _] & J). destruct (draws_node _ _ _ _ D I) as (N & R & S & ? & H').
    passed. apply in_map_iff in J as ([[h c1] b1] & [= <- <- <-] & J). destruct H' as (Q & -> & D').
    destruct (IHT _ _ _ _ _ D' J) as (Q' & Zs & Ps & ? & ? & ? & ? & S').
    exists R, Zs, (Q' :: Ps). repeat split; auto. simpl. intros θ E [= <- F].
    rewrite S, (S' θ E F). now rewrite <- solid_wild.
Qed.

(** Whether the links Xs can be given names with these colours, one to one. If the colours are the
    names themselves, that can be seen. Otherwise one colour twice may be two links and a connector. *)
Definition nameable (by_name : bool) (Xs cs : list string) :=
  let σ := table string_dec (combine Xs cs) (fun X => X) in
  if by_name then if links_dec (map σ Xs) cs then keeps_apart string_dec σ Xs else false
  else andb (distinct string_dec Xs) (distinct string_dec cs).

Lemma nameable_sound by_name w (Xs Zs : list link) : (by_name = true -> forall X, w X = X) ->
  nameable by_name Xs (map w Zs) = true -> length Zs = length Xs ->
  exists σ, map σ Xs = Zs /\ one_to_one σ Xs.
Proof.
  unfold nameable. intros W H L. destruct by_name.
  - rewrite (map_ext _ _ (W eq_refl)), map_id in H. passed. eauto using keeps_apart_sound.
  - apply andb_prop in H as [A%distinct_sound B%distinct_sound%NoDup_map_inv].
    pose proof (table_map string_dec (fun X => X) _ _ A L) as E. eexists. split; [exact E|].
    apply nodup_one_to_one. now rewrite <- E in B.
Qed.

(** The contexts, $γ among them, of each match of T that can be vouched for. *)
Definition sightings by_name T f : list bindings :=
  if wild T then flat_map (fun '(r, cs, bs) =>
    if andb (nameable by_name (template_links T) cs) (distinct context_dec (Gamma :: map fst bs))
    then [(Gamma, r) :: bs] else []) (seek T f)
  else [].

Definition binds w θ : bindings -> Prop := Forall (fun '(p, f) => draws w (on_context θ p) f).

Theorem sightings_sound by_name w T P f bs : (by_name = true -> forall X, w X = X) ->
  draws w P f -> In bs (sightings by_name T f) ->
  exists θ, shuffle P (instance θ (TPar T (TCtx Gamma))) /\
    one_to_one (on_link θ) (template_links T) /\ binds w θ bs.
Proof.
  unfold sightings. intros W D I. destruct (wild T) eqn:Tame; [|easy].
  apply in_flat_map in I as ([[r cs] es] & I & J). destruct andb eqn:H; [|easy]. destruct J as [<-|[]].
  apply andb_prop in H as [N U%distinct_sound].
  destruct (seek_sound _ _ _ _ _ _ _ D I) as (R & Zs & Ps & DR & <- & L & B & S).
  destruct (nameable_sound _ _ _ _ W N L) as (σ & E & O).
  assert (B' : drawn w ((Gamma, r) :: es) (R :: Ps)) by now constructor.
  pose proof (table_map context_dec (fun _ => Null) _ (R :: Ps) U (drawn_length _ _ _ B')) as F.
  revert F. generalize (table context_dec (combine (Gamma :: map fst es) (R :: Ps)) (fun _ => Null)).
  intros c [= <- F]. exists (Substitution σ c). repeat split; auto.
  - rewrite (S (Substitution σ c) E F). now rewrite solid_tame.
  - constructor; auto. clear - B F. subst. induction es as [|[]]; inversion_clear B; constructor; auto.
Qed.
