% The same loop with is/2 and with constraints whose variables are all known.
:- use_module(library(clpfd)).

bench(R) :- constrained(3000000, 0, R).

evaluated(N, Sum, Total) :-
    ( N > 0 -> Next is (Sum + N * N) mod 1000003, M is N - 1, evaluated(M, Next, Total) ; Total = Sum ).

constrained(N, Sum, Total) :-
    ( N #> 0 -> Next #= (Sum + N * N) mod 1000003, M #= N - 1, constrained(M, Next, Total) ; Total = Sum ).
