:- '$protected'([retract/1, retractall/1, current_predicate/1]).

retract(Clause) :- '$clause_parts'(Clause, Head, Body), '$retract'(Head, Body).

retractall(Head) :- '$expect_dynamic'(Head), ( '$retract'(Head, _), fail ; true ).

current_predicate(Qualified) :-
    '$unqualified_indicator'(Qualified, Indicator),
    (   Indicator = Name/Arity, ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity) )
    ->  '$predicates'(Name, Arity, Indicators), member(Indicator, Indicators)
    ;   type_error(predicate_indicator, Qualified)
    ).

'$unqualified_indicator'(Qualified, Indicator) :-
    (   nonvar(Qualified), Qualified = _:Indicator -> true
    ;   nonvar(Qualified), Qualified = Left/Arity, nonvar(Left), Left = _:Name -> Indicator = Name/Arity
    ;   Indicator = Qualified
    ).

current_predicate(Name, Qualified) :-
    ( nonvar(Qualified), Qualified = _:Head -> true ; Head = Qualified ),
    ( var(Head) -> true ; functor(Head, Name, Arity) ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Qualified, Property) :-
    ( nonvar(Qualified), Qualified = _:Head -> true ; Head = Qualified ),
    ( var(Head) -> current_predicate(_, Head) ; callable(Head) ),
    '$properties'(Head, Properties),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).
