% A changing database, with errors for what is not allowed.
:- dynamic balance/2.

open_account(Id) :- gensym(account_, Id), assertz(balance(Id, 0)).

change(Id, Amount) :-
    must_be(integer, Amount),
    ( balance(Id, Old) -> true ; existence_error(account, Id) ),
    New is Old + Amount,
    ( New < 0 -> throw(overdrawn(Id, New)) ; true ),
    retract(balance(Id, Old)), assertz(balance(Id, New)),
    flag(changes, N, N + 1).

attempt(Goal) :- catch(Goal, Ball, ( ( Ball = error(E, _) -> true ; E = Ball ), format("refused: ~q~n", [E]) )).

main :-
    open_account(A), open_account(B),
    maplist(attempt, [change(A, 1250), change(B, -1), change(c, 5), change(B, 1.5), change(B, 99), change(A, -5)]),
    forall(order_by([asc(Sum)], balance(Id, Sum)), format("~a~t~2d~20|~n", [Id, Sum])),
    flag(changes, Count, Count), writeln(Count).
