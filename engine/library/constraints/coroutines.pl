% Goals that wait for their variables.

:- meta_predicate freeze(?, 0), when(+, 0).

freeze(Variable, Goal) :- ( nonvar(Variable) -> call(Goal) ; '$add_frozen'(Variable, goal(Goal)) ).

% The attribute is goal(Goal), or both(Earlier, Later).
'$add_frozen'(Variable, Later) :-
    (   get_attr(Variable, freeze, Earlier)
    ->  put_attr(Variable, freeze, both(Earlier, Later))
    ;   put_attr(Variable, freeze, Later)
    ).

'$thaw'(Frozen, Other) :- ( var(Other) -> '$add_frozen'(Other, Frozen) ; '$run_frozen'(Frozen) ).

'$run_frozen'(goal(Goal)) :- call(Goal).
'$run_frozen'(both(Earlier, Later)) :- '$run_frozen'(Earlier), '$run_frozen'(Later).

'$frozen_goals'(goal(Goal), Variable, [freeze(Variable, Goal)|Rest], Rest).
'$frozen_goals'(both(Earlier, Later), Variable, Goals, Rest) :-
    '$frozen_goals'(Earlier, Variable, Goals, Between),
    '$frozen_goals'(Later, Variable, Between, Rest).

dif(X, Y) :-
    (   unifiable(X, Y, Unifier)
    ->  '$deciding_variables'(Unifier, Lefts, Rights, Variables),
        (   Unifier = [Left = Right]
        ->  '$suspend'(Variables, dif, suspended(_, dif(Left, Right)))
        ;   Unifier \== [],
            '$suspend'(Variables, dif, suspended(_, dif(Lefts, Rights)))
        )
    ;   true
    ).

% Two terms become identical only if one of these variables of their unifier is bound.
'$deciding_variables'(Unifier, Left, Right, Variables) :-
    '$unifier_sides'(Unifier, [], Lefts, [], Rights, Variables),
    Left =.. [f|Lefts],
    Right =.. [f|Rights].

'$unifier_sides'([], Lefts, Lefts, Rights, Rights, []).
'$unifier_sides'([Left = Right|Unifier], Lefts0, Lefts, Rights0, Rights, [Left|Variables]) :-
    ( var(Right) -> Variables = [Right|Others] ; Variables = Others ),
    '$unifier_sides'(Unifier, [Left|Lefts0], Lefts, [Right|Rights0], Rights, Others).

when(Condition, Goal) :-
    must_be(acyclic, Condition),
    ( '$is_condition'(Condition) -> true ; domain_error(when_condition, Condition) ),
    '$when'(Condition, Goal).

'$is_condition'(Condition) :-
    (   var(Condition) -> instantiation_error(Condition)
    ;   ( Condition = (A, B) ; Condition = (A ; B) ) -> '$is_condition'(A), '$is_condition'(B)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) )
    ).

'$when'(Condition, Goal) :-
    (   '$awaited'(Condition, Variables, [])
    ->  '$suspend'(Variables, when, suspended(_, when(Condition, Goal)))
    ;   call(Goal)
    ).

% The variables that a condition waits for. It fails if the condition holds.
'$awaited'(nonvar(Term), [Term|Rest], Rest) :- var(Term).
'$awaited'(ground(Term), [Variable|Rest], Rest) :- nonground(Term, Variable).
'$awaited'(?=(X, Y), Variables, Rest) :-
    unifiable(X, Y, Unifier),
    Unifier \== [],
    '$deciding_variables'(Unifier, _, _, Deciding),
    append(Deciding, Rest, Variables).
'$awaited'((A, B), Variables, Rest) :- ( '$awaited'(A, Variables, Rest) ; '$awaited'(B, Variables, Rest) ).
'$awaited'((A ; B), Variables, Rest) :- '$awaited'(A, Variables, Between), '$awaited'(B, Between, Rest).

% The attribute lists suspended(Resumed, Goal), newest first. The first of a suspension's variables to be bound
% binds Resumed and tries Goal again, which may suspend anew.
'$suspend'([], _, _).
'$suspend'([Variable|Variables], Module, Suspension) :-
    ( get_attr(Variable, Module, Old) -> '$skip_resumed'(Old, Waiting) ; Waiting = [] ),
    put_attr(Variable, Module, [Suspension|Waiting]),
    '$suspend'(Variables, Module, Suspension).

'$skip_resumed'(Suspensions, Waiting) :-
    (   Suspensions = [suspended(Resumed, _)|Rest], nonvar(Resumed)
    ->  '$skip_resumed'(Rest, Waiting)
    ;   Waiting = Suspensions
    ).

'$resume_oldest_first'([]).
'$resume_oldest_first'([suspended(Resumed, Goal)|Older]) :-
    '$resume_oldest_first'(Older),
    ( var(Resumed) -> Resumed = true, '$resume_goal'(Goal) ; true ).

'$resume_goal'(dif(X, Y)) :- dif(X, Y).
'$resume_goal'(when(Condition, Goal)) :- '$when'(Condition, Goal).

'$suspended_goals'([], Goals, Goals).
'$suspended_goals'([suspended(Resumed, Goal)|Older], Newer, Goals) :-
    ( var(Resumed) -> '$suspended_goals'(Older, [Goal|Newer], Goals) ; '$suspended_goals'(Older, Newer, Goals) ).
