% A Fibonacci number by double recursion. Calls too small to be worth sharing run in sequence.
bench(F) :- fibo(35, F).

fibo(N, F) :- N =< 12, !, plain_fibo(N, F).
fibo(N, F) :-
    N1 is N - 1, N2 is N - 2,
    fibo(N1, F1) & fibo(N2, F2),
    F is F1 + F2.

plain_fibo(N, F) :- N < 2, !, F = N.
plain_fibo(N, F) :-
    N1 is N - 1, N2 is N - 2,
    plain_fibo(N1, F1), plain_fibo(N2, F2),
    F is F1 + F2.
