% Relations over a small family tree, and grouping their answers.
parent(ada, ben). parent(ada, cleo). parent(ben, dara). parent(ben, emil). parent(cleo, finn). parent(dara, gus).

ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).

sibling(X, Y) :- parent(P, X), parent(P, Y), X \== Y.

cousin(X, Y) :- parent(P, X), parent(Q, Y), sibling(P, Q).

main :-
    forall(setof(D, ancestor(A, D), Ds), format("~w: ~w~n", [A, Ds])),
    setof(X-Y, (cousin(X, Y), X @< Y), Cousins), print(Cousins), nl,
    aggregate_all(max(N, P), aggregate(count, C^ancestor(P, C), N), Most), print(Most), nl.
