% Dynamic programming, and every mode of answer subsumption.
:- table fib/2, noisy/1, general/1, nothing/0.
:- table cheapest(_, _, min), knapsack(_, _, max), spread(_, min, max), earliest(_, first), latest(_, last).
:- table total(_, sum), ancestors(_, lattice(ord_union/3)), longest(_, po(longer/2)).

fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H ).

noisy(X) :- write(computing), nl, member(X, [a, b, a]).
general(f(_, _)). general(f(X, X)). general(f(_, _)). general("text"). general(1.5).
nothing :- nothing.

road(a, b, 4). road(a, c, 1). road(c, b, 2). road(b, d, 5). road(d, a, 1).
cheapest(X, Y, C) :- road(X, Y, C).
cheapest(X, Y, C) :- cheapest(X, Z, A), road(Z, Y, B), C is A + B.

knapsack([], _, 0).
knapsack([_|Items], Room, Value) :- knapsack(Items, Room, Value).
knapsack([W-V|Items], Room, Value) :- W =< Room, Left is Room - W, knapsack(Items, Left, Rest), Value is Rest + V.

spread(X, C, C) :- road(X, _, C).
earliest(X, Y) :- road(X, Y, _).
latest(X, Y) :- road(X, Y, _).
total(X, C) :- road(X, _, C).
ancestors(X, [Y]) :- road(Y, X, _).
ancestors(X, Set) :- road(Y, X, _), ancestors(Y, Set).
longest(k, List) :- member(List, [[a], [a, b, c], [b, c]]).
longer(A, B) :- length(A, M), length(B, N), M > N.

:- table wins/1.
wins(N) :- member(Take, [1, 2]), Left is N - Take, Left >= 0, tnot(wins(Left)).

late(X) :- late(Y), X is (Y + 1) mod 3.
late(0).
:- table late/1.

all(Goal) :- findall(Goal, ( Goal, numbervars(Goal, 0, _) ), Found), msort(Found, Sorted), print(Sorted), nl.

main :-
    maplist(all, [ fib(200, _), noisy(_), noisy(_), general(_), nothing, cheapest(a, _, _),
                   knapsack([5-10, 4-40, 6-30, 3-50], 10, _), spread(_, _, _), earliest(a, _), latest(a, _),
                   total(_, _), ancestors(b, _), longest(_, _), late(_), wins(9), wins(10) ]),
    abolish_all_tables,
    all(noisy(_)).
