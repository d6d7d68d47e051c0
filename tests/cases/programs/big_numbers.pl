% Factorials, memoised Fibonacci numbers and digit sums.
:- dynamic known/2.

fib(N, F) :- N < 2, !, F = N.
fib(N, F) :- known(N, F), !.
fib(N, F) :- succ(A, N), succ(B, A), fib(A, FA), fib(B, FB), plus(FA, FB, F), assertz(known(N, F)).

factorial(N, F) :- numlist(1, N, Ns), foldl([X, A, B]>>(B is A * X), Ns, 1, F).

digit_sum(N, Sum) :- number_codes(N, Codes), aggregate_all(sum(W), (member(C, Codes), code_type(C, digit(W))), Sum).

main :-
    fib(200, F), writeln(F),
    factorial(30, G), format("~D~n", [G]),
    factorial(100, H), digit_sum(H, S), writeln(S),
    X is gcd(F, G), Y is F / 2 ** 130, format("~d ~4f~n", [X, Y]).
