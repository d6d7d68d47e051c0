% Jobs of size N. Each gives R = N if its result is right.
:- dynamic(item/2).

sorting(N, R) :- randoms(N, 1, List), msort(List, Sorted), sort(0, @>, Sorted, Set), length(Set, R).

database(N, R) :-
    forall(between(1, N, I), ( Key is I * 48271 mod 2147483647, assertz(item(Key, I)) )),
    aggregate_all(count, ( between(1, N, I), retract(item(_, I)) ), R).

collecting(N, R) :- findall(I-square(S), ( between(1, N, I), S is I * I ), Pairs), length(Pairs, R).

memoing(N, R) :- Half is N // 2, aggregate_all(count, member(_, [a, b]) & answer(Half, _), R).

answer(N, f(I, [I])) :- between(1, N, I).

goals(N, R) :- numlist(1, N, List), each(List, Results), sum_list(Results, R).

each([], []).
each([_|Xs], [One|Ones]) :- count_down(200, One) & each(Xs, Ones).

count_down(1, 1) :- !.
count_down(N, One) :- M is N - 1, count_down(M, One).

randoms(0, _, []) :- !.
randoms(N, Seed, [X|Xs]) :- X is Seed * 48271 mod 2147483647, M is N - 1, randoms(M, X, Xs).
