% A search that computes: pairs of primes, from two ranges, whose product ends in 1001.
bench(Count) :- findall(P-Q, pair(P, Q), Pairs), length(Pairs, Count).

pair(P, Q) :- prime_from(1000000000, P) & prime_from(1100000000, Q), P * Q mod 10000 =:= 1001.

prime_from(Low, P) :- High is Low + 10000, between(Low, High, P), P mod 2 =:= 1, no_divisor(3, P).

no_divisor(D, N) :- ( D * D > N -> true ; N mod D =\= 0, E is D + 2, no_divisor(E, N) ).
