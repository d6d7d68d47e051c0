% Modules, as the loader declares and imports them.

:- meta_predicate assert(:), asserta(:), assertz(:), retract(:), retractall(:), clause(:, ?), abolish(:),
                  dynamic(:), discontiguous(:), multifile(:), meta_predicate(:), current_predicate(:),
                  current_predicate(?, :), predicate_property(:, ?), strip_module(:, -, -).

% '$module'(File, Name, Exports)
:- dynamic '$module'/3.

'$declare_module'(File, Name, Exports) :-
    must_be(atom, Name),
    must_be(list, Exports),
    (   '$module'(Other, Name, _), Other \== File
    ->  permission_error(redefine, module, Name)
    ;   true
    ),
    forall(member(Export, Exports), '$check_export'(Export)),
    assertz('$module'(File, Name, Exports)).

% There is one table of operators, so an exported operator holds everywhere.
'$check_export'(Export) :-
    must_be(ground, Export),
    (   Export = op(Priority, Type, Names) -> op(Priority, Type, Names)
    ;   '$plain_indicator'(Export, _) -> true
    ;   Export = (Indicator as Name), atom(Name), '$plain_indicator'(Indicator, _) -> true
    ;   type_error(predicate_indicator, Export)
    ).

'$plain_indicator'(Name/Arity, Name/Arity) :- atom(Name), integer(Arity).
'$plain_indicator'(Name//Written, Name/Arity) :- atom(Name), integer(Written), Arity is Written + 2.

% Imports is all, except(Indicators) or a list of indicators.
'$import_file'(File, Into, Imports) :-
    (   '$module'(File, Name, Exports)
    ->  (   Imports == all -> Wanted = Exports, Unwanted = []
        ;   subsumes_term(except(_), Imports) -> Wanted = Exports, Imports = except(Unwanted)
        ;   must_be(list, Imports), maplist('$check_export', Imports), Wanted = Imports, Unwanted = []
        ),
        forall(( member(Item, Wanted),
                 '$plain_indicator'(Item, Indicator),
                 \+ ( member(Skipped, Unwanted), '$plain_indicator'(Skipped, Indicator) )
               ),
               '$import'(Name:Indicator, Into)),
        '$import_renamed'(Imports, Name, Into, File)
    ;   true
    ).

% `Name/Arity as New` defines New by a clause that calls the original.
'$import_renamed'(Imports, From, Into, File) :-
    forall(( is_list(Imports), member(Item as New, Imports), '$plain_indicator'(Item, Name/Arity) ),
           ( length(Arguments, Arity),
             Head =.. [New|Arguments],
             Goal =.. [Name|Arguments],
             abolish(Into:New/Arity),
             '$add_clause'(Into:(Head :- From:Goal), [], File, 0)
           )).

current_module(Name) :- ( Name = user ; '$module'(_, Name, _) ).

% '$single_sided'(+Rule, -Clause): Head => Body as an ordinary clause.
'$single_sided'((Left => Body), (Call :- '$matches'(Head, Call), Rest)) :-
    (   nonvar(Left), Left = (Head, Guard)
    ->  Rest = (Guard, !, Body)
    ;   Head = Left, Rest = (!, Body)
    ),
    must_be(callable, Head),
    functor(Head, Name, Arity),
    functor(Call, Name, Arity).

'$no_matching_rule'(Goal) :- existence_error(matching_rule, Goal).
