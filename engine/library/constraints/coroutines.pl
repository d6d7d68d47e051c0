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

% Two terms become identical only if every equation of their unifier comes to hold, so dif/2 waits for one equation
% at a time. The variables of the others get a suspension that serves only to show the constraint.
dif(X, Y) :-
    (   unifiable(X, Y, Unifier)
    ->  Constraint = '$dif'(_Settled, X, Y),
        '$await_equation'(Unifier, Constraint),
        ( Unifier = [_] -> true ; '$mention'(Unifier, Constraint) )
    ;   true
    ).

'$await_equation'([Equation|Equations], Constraint) :-
    '$deciding_variables'([Equation], Variables, []),
    '$suspend'(Variables, dif, suspended(_, awaiting([Equation|Equations], Constraint))).

'$check_equations'([Left = Right|Equations], Constraint) :-
    (   unifiable(Left, Right, Unifier)
    ->  (   Unifier == []
        ->  '$check_equations'(Equations, Constraint)
        ;   append(Unifier, Equations, Open),
            '$await_equation'(Open, Constraint),
            ( Unifier = [_] -> true ; '$mention'(Unifier, Constraint) )
        )
    ;   Constraint = '$dif'(true, _, _)
    ).

'$mention'(Term, Constraint) :- term_variables(Term, Variables), maplist('$mention_on'(Constraint), Variables).

'$mention_on'(Constraint, Variable) :- '$suspend'([Variable], dif, suspended(_, mentioned(Variable, Constraint))).

'$deciding_variables'([], Variables, Variables).
'$deciding_variables'([Left = Right|Unifier], [Left|Variables], Rest) :-
    ( var(Right) -> Variables = [Right|Others] ; Variables = Others ),
    '$deciding_variables'(Unifier, Others, Rest).

% What is left of a constraint. It fails if the terms can no longer become identical.
'$remaining_dif'('$dif'(_, X, Y), Goal) :-
    unifiable(X, Y, Unifier),
    (   Unifier = [Left = Right]
    ->  true
    ;   foldl('$equation_sides', Unifier, []-[], Lefts-Rights),
        Left =.. [f|Lefts],
        Right =.. [f|Rights]
    ),
    Goal = dif(Left, Right).

'$equation_sides'(Left = Right, Lefts-Rights, [Left|Lefts]-[Right|Rights]).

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
    '$deciding_variables'(Unifier, Variables, Rest).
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

'$resume_goal'(awaiting(Equations, Constraint)) :- '$check_equations'(Equations, Constraint).
'$resume_goal'(mentioned(Value, Constraint)) :-
    ( Constraint = '$dif'(Settled, _, _), var(Settled) -> '$mention'(Value, Constraint) ; true ).
'$resume_goal'(when(Condition, Goal)) :- '$when'(Condition, Goal).

'$suspended_goals'([], Goals, Goals).
'$suspended_goals'([suspended(Resumed, Goal)|Older], Newer, Goals) :-
    (   nonvar(Resumed) -> Later = Newer
    ;   Goal = when(_, _) -> Later = [Goal|Newer]
    ;   arg(2, Goal, Constraint), Later = [Constraint|Newer]
    ),
    '$suspended_goals'(Older, Later, Goals).
