% Term and goal expansion.

:- '$impure'([expand_term/2, expand_goal/2]).

expand_term(Term, Expanded) :-
    (   var(Term)
    ->  Expanded = Term
    ;   current_predicate(term_expansion/2),
        '$user_call'(term_expansion(Term, Replacement))
    ->  (   is_list(Replacement)
        ->  maplist('$expand_clause', Replacement, Expanded)
        ;   '$expand_clause'(Replacement, Expanded)
        )
    ;   '$expand_clause'(Term, Expanded)
    ).

'$expand_clause'(Term, Clause) :-
    (   var(Term)
    ->  Clause = Term
    ;   Term = (_ --> _)
    ->  dcg_translate_rule(Term, Rule),
        '$expand_clause'(Rule, Clause)
    ;   Term = (Head :- Body)
    ->  Clause = (Head :- Expanded),
        expand_goal(Body, Expanded)
    ;   Term = (:- Body)
    ->  Clause = (:- Expanded),
        expand_goal(Body, Expanded)
    ;   Clause = Term
    ).

expand_goal(Goal, Expanded) :-
    (   current_predicate(goal_expansion/2)
    ->  '$expand_goal'([], Goal, Expanded)
    ;   Expanded = Goal
    ).

% Done holds the goals that this one came from; expanding one of them again would never end.
'$expand_goal'(Done, Goal, Expanded) :-
    (   var(Goal)
    ->  Expanded = Goal
    ;   \+ ( member(Earlier, Done), Earlier =@= Goal ),
        '$user_call'(goal_expansion(Goal, Replacement))
    ->  '$expand_goal'([Goal|Done], Replacement, Expanded)
    ;   '$inner_goals'(Goal, Inner, Expanded, Replacements)
    ->  maplist('$expand_goal'(Done), Inner, Replacements)
    ;   Expanded = Goal
    ).

% '$inner_goals'(+Goal, -Inner, -Copy, -Holes): Copy is Goal with Holes where it has the goals Inner.
'$inner_goals'(Goal, Inner, Copy, Holes) :-
    functor(Goal, Name, Arity),
    '$goal_arguments'(Name, Arity, Positions),
    Goal =.. [Name|Arguments],
    '$make_holes'(Arguments, 1, Positions, Inner, Copies, Holes),
    Copy =.. [Name|Copies].

'$make_holes'([], _, _, [], [], []).
'$make_holes'([Argument|Arguments], Position, Positions, Inner, [Copy|Copies], Holes) :-
    (   memberchk(Position, Positions)
    ->  Inner = [Argument|MoreInner],
        Holes = [Copy|MoreHoles]
    ;   Copy = Argument,
        Inner = MoreInner,
        Holes = MoreHoles
    ),
    Next is Position + 1,
    '$make_holes'(Arguments, Next, Positions, MoreInner, Copies, MoreHoles).

'$goal_arguments'(Name, 1, [1]) :-
    memberchk(Name, [\+, not, call, once, ignore, initialization]).
'$goal_arguments'(Name, 2, [1, 2]) :-
    memberchk(Name, [',', ;, ->, *->, &, '&!', =>, forall]).
'$goal_arguments'(^, 2, [2]).
'$goal_arguments'(Name, 3, [2]) :-
    memberchk(Name, [findall, bagof, setof, aggregate_all]).
'$goal_arguments'(catch, 3, [1, 3]).
'$goal_arguments'(findall, 4, [2]).
