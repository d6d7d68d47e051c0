:- '$protected'([retract/1, retractall/1, current_predicate/1]).

retract(Clause) :- '$clause_parts'(Clause, Head, Body), '$retract'(Head, Body).

retractall(Head) :- '$expect_dynamic'(Head), ( '$retract'(Head, _), fail ; true ).

current_predicate(Qualified) :-
    '$in_any_module'(Qualified, Outer, Plain),
    (   Plain = Left/Arity, '$in_any_module'(Outer:Left, Module, Name),
        ( var(Name) ; atom(Name) ), ( var(Arity) ; integer(Arity) )
    ->  '$predicates'(Name, Arity, Indicators, Module), member(Name/Arity, Indicators)
    ;   type_error(predicate_indicator, Plain)
    ).

% As strip_module/3, but a module that is unbound is each module in turn.
'$in_any_module'(Qualified, Module, Plain) :-
    strip_module(Qualified, Named, Rest),
    (   nonvar(Rest), Rest = Module:Plain, var(Module)
    ->  current_module(Module)
    ;   Module = Named, Plain = Rest
    ).

current_predicate(Name, Qualified) :-
    '$in_any_module'(Qualified, Module, Head),
    ( var(Head) -> true ; functor(Head, Name, Arity) ),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

predicate_property(Qualified, Property) :-
    '$in_any_module'(Qualified, Module, Head),
    ( var(Head) -> current_predicate(_, Module:Head) ; callable(Head) ),
    '$properties'(Module:Head, Properties),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).
