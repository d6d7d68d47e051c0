% Enumerating flags, operators and character conversions.

:- '$protected'([current_prolog_flag/2, current_op/3, current_char_conversion/2]).

current_prolog_flag(Flag, Value) :-
    (   var(Flag)
    ->  '$flag_names'(Flags),
        member(Flag, Flags)
    ;   true
    ),
    '$flag_value'(Flag, Value).

current_op(Priority, Specifier, Name) :-
    '$operators'(Priority, Specifier, Name, Operators),
    member(op(Priority, Specifier, Name), Operators).

current_char_conversion(From, To) :-
    '$char_conversions'(From, To, Pairs),
    member(From-To, Pairs).
