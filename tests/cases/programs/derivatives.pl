% Symbolic differentiation with a simplifier.
d(x, 1) :- !.
d(C, 0) :- atomic(C).
d(U + V, A + B) :- d(U, A), d(V, B).
d(U * V, A * V + U * B) :- d(U, A), d(V, B).
d(U ^ N, N * U ^ M * A) :- M is N - 1, d(U, A).
d(sin(U), cos(U) * A) :- d(U, A).
d(cos(U), -sin(U) * A) :- d(U, A).

simple(T, S) :- T =.. [F|As], maplist(simple, As, Bs), U =.. [F|Bs], ( rule(U, S) -> true ; S = U ).

rule(0 + X, X). rule(X + 0, X). rule(0 * _, 0). rule(_ * 0, 0). rule(1 * X, X). rule(X * 1, X). rule(X ^ 1, X).

main :-
    forall(member(F, [x ^ 3 + 2 * x, sin(x) * cos(x), cos(x ^ 2 + a)]),
           ( d(F, D), simple(D, S), format("~p  =>  ~p~n", [F, S]) )).
