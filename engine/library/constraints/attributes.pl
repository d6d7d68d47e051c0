% What each attribute does when its variable is bound, and which goals would put it back.

'$unify_hook'(clpfd, State, Other) :- !, '$fd_bound'(State, Other, Pending), '$fd_finish'(Pending).
'$unify_hook'(zcompare, Pairs, Other) :- !, '$order_bound'(Pairs, Other).
'$unify_hook'(freeze, Goals, Other) :- !, '$thaw'(Goals, Other).
'$unify_hook'(dif, Suspensions, _) :- !, '$resume_oldest_first'(Suspensions).
'$unify_hook'(when, Suspensions, _) :- !, '$resume_oldest_first'(Suspensions).
'$unify_hook'(Module, Value, Other) :- call(Module:attr_unify_hook(Value, Other)).

copy_term(Term, Copy, Goals) :-
    findall(Plain, ( '$residual_goals'(Term, Found), copy_term_nat(Term-Found, Plain) ), [Copy-Goals]).

frozen(Term, Goal) :-
    term_variables(Term, Variables),
    '$goals_of'(Variables, Goals),
    '$conjunction_of'(Goals, Goal).

'$conjunction_of'([], true).
'$conjunction_of'([Goal|Goals], Conjunction) :-
    ( Goals == [] -> Conjunction = Goal ; Conjunction = (Goal, Rest), '$conjunction_of'(Goals, Rest) ).

'$residual_goals'(Term, Goals) :-
    term_attvars(Term, Variables),
    '$goals_of'(Variables, Goals).

% A constraint hangs on each of its variables, and is listed once.
'$goals_of'(Variables, Goals) :-
    foldl('$variable_goals', Variables, All, []),
    list_to_set(All, Distinct),
    convlist('$shown_goal', Distinct, Goals).

'$shown_goal'(Goal, Shown) :- ( nonvar(Goal), Goal = '$dif'(_, _, _) -> '$remaining_dif'(Goal, Shown) ; Shown = Goal ).

'$variable_goals'(Variable, Goals, Rest) :-
    ( get_attrs(Variable, Attributes) -> '$attributes_goals'(Attributes, Variable, Goals, Rest) ; Goals = Rest ).

'$attributes_goals'([], _, Goals, Goals).
'$attributes_goals'(att(Module, Value, More), Variable, Goals, Rest) :-
    (   '$attribute_goals'(Module, Value, Variable, Goals, Later)
    ->  true
    ;   Goals = [put_attr(Variable, Module, Value)|Later]
    ),
    '$attributes_goals'(More, Variable, Later, Rest).

'$attribute_goals'(clpfd, _, Variable, Goals, Rest) :- !, '$fd_goals'(Variable, Goals, Rest).
'$attribute_goals'(zcompare, _, _, Goals, Goals) :- !.
'$attribute_goals'(freeze, Frozen, Variable, Goals, Rest) :- !, '$frozen_goals'(Frozen, Variable, Goals, Rest).
'$attribute_goals'(dif, Suspensions, _, Goals, Rest) :- !, '$suspended_goals'(Suspensions, Rest, Goals).
'$attribute_goals'(when, Suspensions, _, Goals, Rest) :- !, '$suspended_goals'(Suspensions, Rest, Goals).
'$attribute_goals'(Module, _, Variable, Goals, Rest) :-
    current_predicate(Module:attribute_goals/3),
    call(Module:attribute_goals(Variable, Goals, Rest)).
