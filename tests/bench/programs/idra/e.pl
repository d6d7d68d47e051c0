% Three ways to add up the first N terms of e = 1/0! + 1/1! + 1/2! + ...

% The series and each factorial are halved in parallel.
bpebpf(N, E) :- Last is N - 1, series(0, Last, halving, E).

% The series is halved in parallel, and each factorial is a loop.
bpesf(N, E) :- Last is N - 1, series(0, Last, loop, E).

% Each term is computed beside the rest of the series, from left to right.
pesf(N, E) :- terms(0, N, E).

series(K, K, Method, Term) :- !, term(Method, K, Term).
series(Low, High, Method, Sum) :-
    Middle is (Low + High) // 2, Next is Middle + 1,
    series(Low, Middle, Method, Left) & series(Next, High, Method, Right),
    Sum is Left + Right.

terms(N, N, 0) :- !.
terms(K, N, Sum) :- Next is K + 1, term(loop, K, Term) & terms(Next, N, Rest), Sum is Term + Rest.

term(halving, K, Term) :- range_product(1, K, Factorial), Term is 1.0 / Factorial.
term(loop, K, Term) :- factorial(K, 1, Factorial), Term is 1.0 / Factorial.

range_product(Low, High, Low) :- Low >= High, !.
range_product(Low, High, Product) :-
    Middle is (Low + High) // 2, Next is Middle + 1,
    range_product(Low, Middle, Left) & range_product(Next, High, Right),
    Product is Left * Right.

factorial(0, Product, Product) :- !.
factorial(K, Partial, Product) :- Next is Partial * K, Less is K - 1, factorial(Less, Next, Product).
