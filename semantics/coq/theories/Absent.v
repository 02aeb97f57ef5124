(** * A search that misses no match of a head

    It may find too many. It asks of a cardinality only that the fewest copies are there, and does not
    relate the templates of one quantifier to each other. *)

From Coq Require Import String ZArith Lia Permutation List.
From Lmno Require Import Rules Facts Graph.
Import ListNotations.

Definition anything (p : context) (f : forest) := True.

(** What is true of f if some unrolling of T has an instance that draws it. K speaks of the contexts. *)
Fixpoint fits (w : link -> string) (K : context -> forest -> Prop) T f : Prop :=
  match T with
  | TNull | TQuant (Not _) _ => f = []
  | TAtom p Xs => atom_draws p (map w Xs) f
  | TPar T U => exists g h, Permutation f (g ++ h) /\ fits w K T g /\ fits w K U h
  | TMem T => exists g, f = [NMem g] /\ fits w K T g
  | TCtx p => K p f
  | TQuant (Card _ z1 z2) T => exists copies, Permutation f (concat copies) /\
      (z1 <= Z.of_nat (length copies) /\
       match z2 with Some z2 => Z.of_nat (length copies) <= z2 | None => True end)%Z /\
      Forall (fun g => exists v, fits v anything T g) copies
  end.

Lemma fits_instance w θ (K : context -> forest -> Prop) T :
  (forall p f, draws w (on_context θ p) f -> K p f) -> CardCond (Rule T TNull) ->
  forall f, draws w (instance θ (simp T)) f -> fits (fun X => w (on_link θ X)) K T f.
Proof.
  intros HK. unfold CardCond, sides. rewrite quantifiers_par, app_nil_r. cbn [head].
  induction T as [| |[]| | |]; intros C f; simpl; auto.
  - now rewrite map_map.
  - intros ->. exists []. repeat split; auto; apply (C l z1 z2); now left.
  - rewrite quantifiers_par in C. intros (g & h & ? & ? & ?). exists g, h.
    repeat split; [easy | apply IHT1 | apply IHT2]; auto; intros l *; intro; apply (C l), in_or_app; auto.
  - intros (g & ? & ?). eauto.
Qed.

Lemma fits_rename ρ T : forall w f,
  fits w anything (rename ρ T) f -> fits (fun X => w (ρ (Link X))) anything T f.
Proof.
  induction T as [| |[]| | |]; intros w f; simpl; auto.
  - now rewrite map_map.
  - intros (gs & ? & ? & F). exists gs. do 2 (split; auto). revert F. apply Forall_impl.
    intros g [v ?]. eauto.
  - intros (g & h & ? & ? & ?). eauto 7.
  - intros (g & ? & ?). eauto.
  - easy.
Qed.

Lemma fits_unroll l z1 z2 ρ w T : forall f,
  fits w anything (unroll (Card l z1 z2) (Card l (Z.pred z1) (option_map Z.pred z2)) ρ T) f ->
  fits w anything T f.
Proof.
  induction T; intro f; cbn [unroll]; auto.
  - destruct quantifier_dec as [->|]; auto. intros (g & h & E & (gs & F & B & ?) & ?%fits_rename).
    exists (h :: gs). split; [|split; eauto].
    + rewrite E, F. apply Permutation_app_comm.
    + cbn [length]. destruct z2; simpl in B; lia.
  - intros (g & h & ? & ? & ?). simpl. eauto 7.
  - intros (g & ? & ?). simpl. eauto.
Qed.

Lemma fits_unrolls side R R' f : side = head \/ side = body -> unrolls R R' ->
  (exists w, fits w anything (global (side R')) f) -> exists w, fits w anything (global (side R)) f.
Proof.
  intros S. induction 1 as [|R R1 R2 R3 [ρ _] E _ IH]; auto. intros [w H]%IH. destruct E as [l z1 z2 ρ'].
  eexists. apply (fits_rename ρ), (fits_unroll l z1 z2 ρ'). destruct S as [-> | ->]; exact H.
Qed.

(** ** The search *)

Record found := Found { rest : forest; colours : list (link * string); given : bindings }.

Fixpoint unify (Xs : list link) (cs : list string) known :=
  match Xs, cs with
  | [], [] => Some known
  | X :: Xs, c :: cs =>
    match lookup string_dec X known with
    | Some d => if String.eqb d c then unify Xs cs known else None
    | None => unify Xs cs ((X, c) :: known)
    end
  | _, _ => None
  end.

(** How many copies are looked for. The cap keeps a large bound from becoming a large unary number. *)
Definition fewest z1 := Z.to_nat (Z.min z1 64).
Definition allows_more z1 z2 :=
  match z2 with Some z2 => (Z.of_nat (fewest z1) <? z2)%Z | None => true end.

(** Whether n may belong to what [take] leaves of T or, with [all], to any part of T. *)
Fixpoint slack (all : bool) T (n : node) :=
  match T, n with
  | TCtx _, _ => true
  | TAtom p _, NAtom q _ => if name_dec p q then all else false
  | TMem _, NMem _ => all
  | TPar T U, _ => orb (slack all T n) (slack all U n)
  | TQuant (Card _ z1 z2) T, _ => slack (orb all (allows_more z1 z2)) T n
  | _, _ => false
  end.

Fixpoint times n (step : forest -> list forest) f :=
  match n with 0 => [f] | S n => flat_map (times n step) (step f) end.

(** Every way to take the atoms and membranes of T from [rest s]. *)
Fixpoint take T s : list found :=
  match T with
  | TNull | TCtx _ | TQuant (Not _) _ => [s]
  | TAtom p Xs => if ends p Xs then [s] else each_node T (rest s) (fun n =>
      match n with
      | NAtom _ cs =>
        match unify Xs cs (colours s) with
        | Some known => [Found (without n (rest s)) known (given s)]
        | None => []
        end
      | NMem _ => []
      end)
  | TPar T U => flat_map (take U) (take T s)
  | TMem T => each_node (TMem T) (rest s) (fun n =>
      match n with
      | NAtom _ _ => []
      | NMem g =>
        map (fun t => Found (without n (rest s)) (colours t)
                        match wild T with [Some p] => (p, rest t) :: given t | _ => given t end)
          (filter (fun t => forallb (slack false T) (rest t)) (take T (Found g (colours s) (given s))))
      end)
  | TQuant (Card _ z1 _) T =>
    map (fun f => Found f (colours s) (given s))
      (times (fewest z1) (fun f => map rest (take T (Found f [] []))) (rest s))
  end.

Definition matches T f := take (global T) (Found [NMem f] [] []).

(** ** It misses none *)

Definition coloured (w : link -> string) := Forall (fun '(X, c) => w X = c).
Definition agrees w (K : context -> forest -> Prop) s :=
  coloured w (colours s) /\ Forall (fun '(p, f) => exists g, Permutation f g /\ K p g) (given s).

Lemma unify_complete w Xs : forall known, coloured w known ->
  exists more, unify Xs (map w Xs) known = Some more /\ coloured w more.
Proof.
  induction Xs as [|X Xs IH]; intros known H; simpl; eauto. destruct lookup eqn:E.
  - apply lookup_in, (proj1 (Forall_forall _ _) H) in E. subst. rewrite String.eqb_refl. auto.
  - apply IH. now constructor.
Qed.

Lemma slack_more T n : forall a b, slack a T n = true -> (a = true -> b = true) -> slack b T n = true.
Proof.
  induction T as [| |[]| | |]; intros a b; simpl; auto.
  - destruct n; auto. destruct name_dec; auto.
  - intros H ?. apply (IHT _ _ H). destruct a, b; auto. intuition discriminate.
  - rewrite !Bool.orb_true_iff. intros []; eauto.
  - destruct n; auto.
Qed.

Definition spare b T := Forall (fun n => slack b T n = true).

Lemma spare_par b T U f g : spare b T f -> spare b U g -> spare b (TPar T U) (f ++ g).
Proof.
  intros F G. apply Forall_app. split; [revert F | revert G]; apply Forall_impl; simpl; intros n ->;
    auto using Bool.orb_true_r.
Qed.

Lemma fits_spare T : forall w K f, fits w K T f -> spare true T f.
Proof.
  unfold spare. induction T as [| |[]| | |]; intros w K f; cbn [fits]; try (intros ->; constructor).
  - unfold atom_draws. destruct ends as [[]|]; [intros [_ ->] | intros ->]; repeat constructor.
    simpl. now destruct name_dec.
  - intros (gs & -> & _ & F). apply Forall_concat. revert F. apply Forall_impl. intros g [v ?]. eauto.
  - intros (g & h & -> & ? & ?). apply spare_par; red; eauto.
  - intros (g & -> & _). auto.
  - intros _. now apply Forall_forall.
Qed.

Definition complete T := forall w K g r s,
  fits w K T g -> Permutation (rest s) (g ++ r) -> agrees w K s ->
  exists t x, In t (take T s) /\ agrees w K t /\ Permutation (rest t) (x ++ r) /\ spare false T x /\
    match wild T with [] => x = [] | [Some p] => K p x | _ => True end.

Lemma times_complete T b : complete T -> forall n gs f r,
  Forall (fun g => exists v, fits v anything T g) gs -> Permutation f (concat gs ++ r) ->
  n <= length gs -> (n < length gs -> b = true) ->
  exists h x, In h (times n (fun f => map rest (take T (Found f [] []))) f) /\
    Permutation h (x ++ r) /\ spare b T x.
Proof.
  intro C. induction n as [|n IH]; intros gs f r F E L B.
  - exists f, (concat gs). simpl. repeat split; auto. destruct gs; [constructor|].
    rewrite B by (simpl; lia). apply Forall_concat. revert F. apply Forall_impl.
    intros g [v ?%fits_spare]. auto.
  - destruct F as [|g gs [v G] F]; simpl in L, B, E; [lia|]. rewrite <- app_assoc in E.
    destruct (C v anything g _ (Found f [] []) G E) as (t & x & I & _ & E' & S & _); [split; constructor|].
    rewrite Permutation_app_swap_app in E'.
    destruct (IH gs _ _ F E') as (h & y & J & E2 & S'); [lia | intro; apply B; lia |].
    exists h, (y ++ x). rewrite <- app_assoc. repeat split; auto.
    + apply in_flat_map. eauto using in_map.
    + apply Forall_app. split; auto. revert S. apply Forall_impl. intros m S. now apply (slack_more _ _ _ _ S).
Qed.

Lemma take_one n f r : Permutation f (n :: r) -> In n f /\ Permutation (without n f) r.
Proof.
  intro E. assert (I : In n f) by (rewrite E; now left). split; auto.
  apply Permutation_cons_inv with n. now rewrite <- without_perm.
Qed.

Lemma take_complete T : complete T.
Proof.
  induction T as [| |[]| | |]; intros w K g r s F E A; cbn [fits] in F;
    try solve [subst; exists s, []; simpl; unfold spare; auto 6].
  - unfold atom_draws in F. rewrite ends_map in F. cbn [take]. destruct (ends p Xs) as [[]|]; simpl in F.
    + destruct F as [_ ->]. exists s, []. simpl. unfold spare. auto 6.
    + subst. apply take_one in E as [I E]. destruct A as [(known & U & ?)%(unify_complete w Xs) ?].
      exists (Found (without (NAtom p (map w Xs)) (rest s)) known (given s)), [].
      repeat split; auto; [|constructor]. apply in_each_node. exists (NAtom p (map w Xs)).
      rewrite U. simpl. destruct name_dec; auto.
  - destruct F as (gs & G & [B1 B2] & F). rewrite G in E.
    destruct (times_complete T (allows_more z1 z2) IHT (fewest z1) gs _ _ F E) as (h & x & I & ? & ?).
    + unfold fewest. lia.
    + destruct z2; simpl; auto. intro. apply Z.ltb_lt. lia.
    + exists (Found h (colours s) (given s)), x. split; [|easy]. apply in_map_iff. eauto.
  - destruct F as (g1 & g2 & G & F1 & F2). rewrite G, <- app_assoc in E.
    destruct (IHT1 _ _ _ _ _ F1 E A) as (t & x & I & A' & E' & S1 & W1).
    rewrite Permutation_app_swap_app in E'.
    destruct (IHT2 _ _ _ _ _ F2 E' A') as (u & y & J & ? & E2 & S2 & W2).
    exists u, (x ++ y). split; [apply in_flat_map; eauto|]. split; auto.
    split; [now rewrite <- app_assoc, Permutation_app_swap_app|]. split; [now apply spare_par|].
    simpl. destruct (wild T1) as [|[] []]; simpl; subst; auto.
    destruct (wild T2); auto. subst. now rewrite app_nil_r.
  - destruct F as (h & -> & F). apply take_one in E as [I E].
    destruct (IHT _ _ _ [] (Found h (colours s) (given s)) F) as (t & x & J & [] & E' & S & W);
      [now rewrite app_nil_r | exact A |]. rewrite app_nil_r in E'.
    eexists _, []. split.
    + apply in_each_node. exists (NMem h). split; [easy|]. apply in_map, filter_In. split; [exact J|].
      apply forallb_forall, Forall_forall. now rewrite E'.
    + repeat split; auto; [|constructor]. simpl. destruct (wild T) as [|[] []]; eauto.
  - exists s, g. simpl. do 4 (split; auto). now apply Forall_forall.
Qed.

Theorem matches_complete w K T f :
  fits w K (global T) [NMem f] -> exists s, In s (matches T f) /\ agrees w K s.
Proof.
  intro F. destruct (take_complete _ _ _ _ [] (Found [NMem f] [] []) F) as (s & _ & ? & ? & _); eauto.
  split; constructor.
Qed.
