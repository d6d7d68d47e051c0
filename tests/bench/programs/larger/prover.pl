% A first-order theorem prover: conversion to clauses, then model elimination with iterative deepening.
:- op(720, xfy, and).
:- op(730, xfy, or).
:- op(740, xfy, implies).
:- op(750, xfy, iff).
:- op(710, fy, no).

bench(Depths) :- ( between(1, 5, _), prove_all(_), fail ; prove_all(Depths) ).

prove_all(Depths) :-
    findall(Depth, ( theorem(Formula), prove(Formula, Depth) ), All),
    digits(All, 0, Depths).

digits([], N, N).
digits([D|Ds], N0, N) :- N1 is N0 * 10 + D, digits(Ds, N1, N).

theorem(((p iff q) iff r) iff (p iff (q iff r))).
theorem(some(X, drinks(X) implies all(Y, drinks(Y)))).
theorem(no some(B, all(M, shaves(B, M) iff no shaves(M, M)))).
theorem(( all(X, all(Y, all(Z, r(X, Y) and r(Y, Z) implies r(X, Z)))) and
          all(U, all(V, r(U, V) implies r(V, U))) and all(W, some(T, r(W, T))) )
        implies all(S, r(S, S))).
theorem(( all(X, all(Y, parent(X, Y) implies older(X, Y))) and
          all(A, all(B, all(C, older(A, B) and older(B, C) implies older(A, C)))) and
          all(P, parent(father(P), P)) and all(Q, parent(mother(Q), Q)) )
        implies all(K, older(father(mother(father(father(mother(mother(K)))))), K))).
theorem(( all(X, product(e, X, X)) and all(X1, product(X1, e, X1)) and all(X2, product(X2, X2, e)) and
          all(A, all(B, all(C, all(U, all(V, all(W,
              product(A, B, U) and product(B, C, V) implies (product(U, C, W) iff product(A, V, W)))))))) and
          product(a, b, c) )
        implies product(b, a, c)).

prove(Formula, Depth) :-
    normal(no Formula, [], Normal, 0, _),
    clauses(Normal, Clauses0), without_tautologies(Clauses0, Clauses1), renamed(Clauses1, Clauses),
    findall(Literal-Rest, ( member(Clause, Clauses), pick(Clause, Literal, Rest) ), Rules),
    between(1, 9, Depth),
    member(Start, Clauses), \+ member(+_, Start), copy_term(Start, Goals),
    refute(Goals, [], Rules, Depth), !.

renamed([], []).
renamed([C|Cs], [D|Ds]) :- copy_term(C, D), renamed(Cs, Ds).

% Negation normal form, with a Skolem term for each existential variable.
normal(no no A, Free, F, N0, N) :- !, normal(A, Free, F, N0, N).
normal(no (A and B), Free, F, N0, N) :- !, normal(no A or no B, Free, F, N0, N).
normal(no (A or B), Free, F, N0, N) :- !, normal(no A and no B, Free, F, N0, N).
normal(no (A implies B), Free, F, N0, N) :- !, normal(A and no B, Free, F, N0, N).
normal(no (A iff B), Free, F, N0, N) :- !, normal((A or B) and (no A or no B), Free, F, N0, N).
normal(no all(X, A), Free, F, N0, N) :- !, normal(some(X, no A), Free, F, N0, N).
normal(no some(X, A), Free, F, N0, N) :- !, normal(all(X, no A), Free, F, N0, N).
normal(A implies B, Free, F, N0, N) :- !, normal(no A or B, Free, F, N0, N).
normal(A iff B, Free, F, N0, N) :- !, normal((no A or B) and (A or no B), Free, F, N0, N).
normal(A and B, Free, F and G, N0, N) :- !, normal(A, Free, F, N0, N1), normal(B, Free, G, N1, N).
normal(A or B, Free, F or G, N0, N) :- !, normal(A, Free, F, N0, N1), normal(B, Free, G, N1, N).
normal(all(X, A), Free, F, N0, N) :- !, normal(A, [X|Free], F, N0, N).
normal(some(X, A), Free, F, N0, N) :- !,
    Skolem =.. [skolem, N0|Free], N1 is N0 + 1,
    copy_term(t(X, A, Free), t(Skolem, B, Free)), normal(B, Free, F, N1, N).
normal(no A, _, -A, N, N) :- !.
normal(A, _, +A, N, N).

clauses(A and B, Clauses) :- !, clauses(A, As), clauses(B, Bs), append(As, Bs, Clauses).
clauses(A or B, Clauses) :- !, clauses(A, As), clauses(B, Bs), cross(As, Bs, Clauses, []).
clauses(Literal, [[Literal]]).

cross([], _, Cs, Cs).
cross([A|As], Bs, Cs0, Cs) :- join_each(Bs, A, Cs0, Cs1), cross(As, Bs, Cs1, Cs).

join_each([], _, Cs, Cs).
join_each([B|Bs], A, [C|Cs0], Cs) :- append(A, B, C0), sort(C0, C), join_each(Bs, A, Cs0, Cs).

without_tautologies([], []).
without_tautologies([C|Cs], Kept) :-
    ( member(+A, C), member(-B, C), A == B -> Kept = Rest ; Kept = [C|Rest] ),
    without_tautologies(Cs, Rest).

pick([X|Xs], X, Xs).
pick([X|Xs], Y, [X|Ys]) :- pick(Xs, Y, Ys).

opposite(+A, -A).
opposite(-A, +A).

refute([], _, _, _).
refute([Literal|Literals], Path, Rules, Depth) :-
    \+ ( member(Earlier, Path), Earlier == Literal ),
    opposite(Literal, Wanted),
    (   member(Ancestor, Path), unify_with_occurs_check(Ancestor, Wanted)
    ;   member(Head-Body, Rules), ( Depth > 1 -> true ; Body == [] ),
        \+ Head \= Wanted, copy_term(Head-Body, Copy-Goals), unify_with_occurs_check(Copy, Wanted),
        Less is Depth - 1, refute(Goals, [Literal|Path], Rules, Less)
    ),
    refute(Literals, Path, Rules, Depth).
