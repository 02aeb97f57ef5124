(** * Source text in Coq

    [<{ P }>] is a process, [<[ T ]>] a template, and [<[ T :- U ]>] a rule. Names stand in quotes, and
    the comma groups to the left. *)

From Coq Require Import String ZArith List.
From Lmno Require Import Rules.
Import ListNotations.

Declare Custom Entry process.
Notation "<{ P }>" := P (P custom process at level 50).
Notation "()" := Null (in custom process at level 0).
Notation "p" := (Atom (Symbol p) []) (in custom process at level 0, p constr at level 0).
Notation "p ( X , .. , Y )" := (Atom (Symbol p) (cons X .. (cons Y nil) ..))
  (in custom process at level 0, p constr at level 0, X constr at level 0, Y constr at level 0).
Notation "X = Y" := (connector X Y) (in custom process at level 0, X constr at level 0, Y constr at level 0).
Notation "P , Q" := (Par P Q) (in custom process at level 50, left associativity).
Notation "{ P }" := (Mem P) (in custom process at level 0, P at level 50).
Notation "( P )" := P (in custom process at level 0, P at level 50).
Notation "p ^id" := (Atom (Id (Named p)) []) (in custom process at level 0, p constr at level 0).
Notation "'γ^id'" := (Atom (Id Gamma) []) (in custom process at level 0).

Declare Custom Entry template.
Notation "<[ T ]>" := T (T custom template at level 50).
Notation "<[ T :- U ]>" := (Rule T U) (T custom template at level 50, U custom template at level 50).
Notation "()" := TNull (in custom template at level 0).
Notation "p" := (TAtom (Symbol p) []) (in custom template at level 0, p constr at level 0).
Notation "p ( X , .. , Y )" := (TAtom (Symbol p) (cons X .. (cons Y nil) ..))
  (in custom template at level 0, p constr at level 0, X constr at level 0, Y constr at level 0).
Notation "X = Y" := (TAtom (Symbol "=") [X; Y])
  (in custom template at level 0, X constr at level 0, Y constr at level 0).
Notation "l < z1 , z2 > T" := (TQuant (Card l z1%Z (Some z2%Z)) T)
  (in custom template at level 0, l constr at level 0, z1 constr at level 0, z2 constr at level 0, T at level 0).
Notation "l < z1 , ∞ > T" := (TQuant (Card l z1%Z None) T)
  (in custom template at level 0, l constr at level 0, z1 constr at level 0, T at level 0).
Notation "l <^> T" := (TQuant (Not l) T) (in custom template at level 0, l constr at level 0, T at level 0).
Notation "< z1 , z2 > T" := (TQuant (Card "" z1%Z (Some z2%Z)) T)
  (in custom template at level 0, z1 constr at level 0, z2 constr at level 0, T at level 0).
Notation "< z1 , ∞ > T" := (TQuant (Card "" z1%Z None) T)
  (in custom template at level 0, z1 constr at level 0, T at level 0).
Notation "<^> T" := (TQuant (Not "") T) (in custom template at level 0, T at level 0).
Notation "T , U" := (TPar T U) (in custom template at level 50, left associativity).
Notation "{ T }" := (TMem T) (in custom template at level 0, T at level 50).
Notation "( T )" := T (in custom template at level 0, T at level 50).
Notation "$ p" := (TCtx (Named p)) (in custom template at level 0, p constr at level 0).
Notation "$ p ^ct" := (TCtx (Ct (Named p))) (in custom template at level 0, p constr at level 0).
Notation "$γ^ct" := (TCtx (Ct Gamma)) (in custom template at level 0).
Notation "p ^id" := (TAtom (Id (Named p)) []) (in custom template at level 0, p constr at level 0).
Notation "'γ^id'" := (TAtom (Id Gamma) []) (in custom template at level 0).
