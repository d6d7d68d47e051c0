% Arithmetic predicates that run in every direction.
:- use_module(library(clpfd)).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N - 1, F #= N * G, factorial(M, G).

count([], 0).
count([_|Rest], N) :- N #> 0, N #= M + 1, count(Rest, M).

halves(X, Y, Quotient, Rest) :- Quotient #= X // Y, X mod Y #= Rest.
raised(X, Y, Z) :- Z #= X ^ Y.
different(X, Y) :- X * 2 #\= abs(Y).

collatz(1, 0) :- !.
collatz(N, Steps) :- ( N mod 2 #= 0 -> M #= N // 2 ; M #= 3 * N + 1 ), collatz(M, Fewer), Steps #= Fewer + 1.

sign_of(X, Sign) :- ( X #< 0 -> Sign = minus ; X #= 0 -> !, Sign = zero ; Sign = plus ).
sign_of(_, unknown).
signs(X, Signs) :- findall(Sign, sign_of(X, Sign), Signs).
sign_above(Low, Signs) :- X #> Low, signs(X, Signs).
previous(N, M) :- Less + 1 #= N, Same #= Less, M = Same.

show(Goal) :- catch(( Goal -> print(Goal) ; write(no) ), error(Error, _), print(Error)), nl.

main :-
    maplist(show, [ factorial(25, _), factorial(_, 3628800), factorial(_, 7), factorial(_, 15511210043330985984000000),
                    count([a, b], _), count([a, b], 3), halves(-7, 2, _, _), halves(1, 0, _, _), halves(_, 5, 3, 2),
                    halves(7, 2, a, _), halves(7.0, 2, _, _), halves(3 + 4, 2, 1 + 2, _), raised(2, -1, _),
                    raised(-1, -1, _), raised(3, _, 81), raised(2, 70, _), different(2, -4), different(2, 5),
                    collatz(27, _), signs(-1, _), signs(0, _), signs(1, _), sign_above(-1, _), previous(3, _) ]).
