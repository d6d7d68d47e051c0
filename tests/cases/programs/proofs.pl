% An interpreter that explains its answers, with operators of its own.
:- op(800, xfx, because), op(700, xfy, and).
:- dynamic flies/1, bird/1, feathered/1, light/1.

flies(X) :- bird(X), light(X).
bird(X) :- feathered(X).
feathered(wren). feathered(emu).
light(wren).

prove((A, B), P and Q) :- !, prove(A, P), prove(B, Q).
prove(Goal, Proof) :- clause(Goal, Body), ( Body == true -> Proof = Goal ; prove(Body, P), Proof = (Goal because P) ).

main :-
    forall(prove(flies(_), Proof), ( writeq(Proof), nl )),
    clause(flies(X), Body), Rule = (flies(X) :- Body), numbervars(Rule, 0, _), print(Rule), nl.
