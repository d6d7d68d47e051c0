% SWI-Prolog's library(thread), on `&`. The goals are divided in halves, so that an idle agent takes many at once.

:- meta_predicate concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?),
                  concurrent_forall(0, 0), concurrent(+, :, +).
:- '$impure'([concurrent/3]).

concurrent_maplist(Goal, Xs) :-
    maplist('$goal_on'(Goal), Xs, Goals),
    '$all_at_once'(Goals).

concurrent_maplist(Goal, Xs, Ys) :-
    maplist('$goal_on'(Goal), Xs, Ys, Goals),
    '$all_at_once'(Goals).

concurrent_maplist(Goal, Xs, Ys, Zs) :-
    maplist('$goal_on'(Goal), Xs, Ys, Zs, Goals),
    '$all_at_once'(Goals).

'$goal_on'(Goal, X, call(Goal, X)).
'$goal_on'(Goal, X, Y, call(Goal, X, Y)).
'$goal_on'(Goal, X, Y, Z, call(Goal, X, Y, Z)).

concurrent_forall(Generator, Test) :-
    findall(Test, Generator, Tests),
    \+ \+ '$all_at_once'(Tests).

concurrent(Threads, Qualified, Options) :-
    must_be(positive_integer, Threads),
    must_be(list, Options),
    strip_module(Qualified, Module, Plain),
    must_be(list, Plain),
    maplist('$goal_in'(Module), Plain, Goals),
    '$all_at_once'(Goals).

'$goal_in'(Module, Goal, Module:Goal).

% The conjunction is built as a term, so that the engine sees each goal's effects.
'$all_at_once'(Goals) :-
    length(Goals, Count),
    ( Count =:= 0 -> true ; '$balanced'(Count, Conjunction, Goals, []), once(Conjunction) ).

'$balanced'(1, Goal, [Goal|Rest], Rest) :- !.
'$balanced'(Count, '&!'(Left, Right), Goals, Rest) :-
    Half is Count // 2,
    Others is Count - Half,
    '$balanced'(Half, Left, Goals, Middle),
    '$balanced'(Others, Right, Middle, Rest).
