% Lambda expressions: Parameters>>Body, Free/Parameters>>Body and Free/Closure.
%
% A lambda is copied before each call, apart from the variables in Free. How many arguments its body gets
% depends on the parameters, so the analysis of effects knows >> itself.

:- meta_predicate >>(?, :), >>(?, :, ?), >>(?, :, ?, ?), >>(?, :, ?, ?, ?), >>(?, :, ?, ?, ?, ?),
                  >>(?, :, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?), >>(?, :, ?, ?, ?, ?, ?, ?, ?).
:- meta_predicate /(?, 0), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?),
                  /(?, 5, ?, ?, ?, ?, ?), /(?, 6, ?, ?, ?, ?, ?, ?), /(?, 7, ?, ?, ?, ?, ?, ?, ?).

'>>'(Parameters, Body) :- '$lambda'(Parameters, Body, []).
'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
'>>'(Parameters, Body, A, B, C, D, E) :- '$lambda'(Parameters, Body, [A, B, C, D, E]).
'>>'(Parameters, Body, A, B, C, D, E, F) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F]).
'>>'(Parameters, Body, A, B, C, D, E, F, G) :- '$lambda'(Parameters, Body, [A, B, C, D, E, F, G]).

'/'(Free, Closure) :- '$lambda'(Free/[], Closure, []).
'/'(Free, Closure, A) :- '$lambda'(Free/[], Closure, [A]).
'/'(Free, Closure, A, B) :- '$lambda'(Free/[], Closure, [A, B]).
'/'(Free, Closure, A, B, C) :- '$lambda'(Free/[], Closure, [A, B, C]).
'/'(Free, Closure, A, B, C, D) :- '$lambda'(Free/[], Closure, [A, B, C, D]).
'/'(Free, Closure, A, B, C, D, E) :- '$lambda'(Free/[], Closure, [A, B, C, D, E]).
'/'(Free, Closure, A, B, C, D, E, F) :- '$lambda'(Free/[], Closure, [A, B, C, D, E, F]).
'/'(Free, Closure, A, B, C, D, E, F, G) :- '$lambda'(Free/[], Closure, [A, B, C, D, E, F, G]).

'$lambda'(Head, Body, Arguments) :-
    copy_term_nat(Head-Body, NewHead-NewBody),
    (   nonvar(Head), Head = Free/_
    ->  NewHead = Free/Parameters
    ;   NewHead = Parameters
    ),
    ( is_list(Parameters) -> true ; must_be(list, Parameters) ),
    (   '$pass'(Parameters, Arguments, Extra)
    ->  ( Extra == [] -> Goal = NewBody ; '$extend'(NewBody, Extra, Goal) ),
        call(Goal)
    ;   length(Parameters, Wanted), length(Arguments, Given), Wanted > Given,
        domain_error(lambda_parameters, Head>>Body)
    ).

'$pass'([], Extra, Extra).
'$pass'([Argument|Parameters], [Argument|Arguments], Extra) :- '$pass'(Parameters, Arguments, Extra).
