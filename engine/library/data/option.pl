% Lists of options, each written Name(Value) or Name = Value.

option(Option, Options) :- select_option(Option, Options, _).

option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :-
    '$take_option'(Option, Options, Found, Others),
    Option = Found,
    Rest = Others.

select_option(Option, Options, Rest, Default) :-
    (   '$take_option'(Option, Options, Found, Others)
    ->  Option = Found, Rest = Others
    ;   arg(1, Option, Default), Rest = Options
    ).

% Takes the first option with the name and arity of Wanted, whatever its value.
'$take_option'(Wanted, Options, Found, Rest) :-
    must_be(list, Options),
    functor(Wanted, Name, Arity),
    functor(Found, Name, Arity),
    (   selectchk(Found, Options, Rest)
    ->  true
    ;   Found =.. [_, Value],
        selectchk(Name = Value, Options, Rest)
    ).

merge_options(New, Old, Merged) :-
    append(New, Old, All),
    '$named_options'(All, Named),
    sort(1, @<, Named, Unique),
    pairs_values(Unique, Merged).

'$named_options'([], []).
'$named_options'([Given|Options], [Name-Option|Named]) :-
    must_be(callable, Given),
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given, functor(Option, Name, _) ),
    '$named_options'(Options, Named).
