% A beginner's own versions of library predicates, some with other meanings.
append([], L, L).
append([H|T], L, [H|R]) :- append(T, L, R).

member(X, [X|_]).
member(X, [_|T]) :- member(X, T).

last(X, [X]).
last(X, [_|T]) :- last(X, T).

delete(X, [X|T], T).
delete(X, [H|T], [H|R]) :- delete(X, T, R).

reverse([], []).
reverse([H|T], R) :- reverse(T, S), append(S, [H], R).

main :-
    last(X, [1, 2, 3]), writeln(X),
    forall(delete(Y, [a, b], Rest), writeln(Y-Rest)),
    reverse([1, 2, 3], R), writeln(R),
    setof(K-V, member(K-V, [b-1, a-2]), Set), writeln(Set),
    subtract([1, 2, 3], [2], S), writeln(S).
