% Checks and messages that a program leaves in place while it is developed.

:- meta_predicate assertion(0).
:- dynamic '$debug_topic'/1.

assertion(Goal) :- ( \+ \+ Goal -> true ; '$raise'(assertion_failed(Goal)) ).

debug(Topic) :- nodebug(Topic), assertz('$debug_topic'(Topic)).

nodebug(Topic) :- retractall('$debug_topic'(Topic)).

debugging(Topic) :- '$debug_topic'(Topic).

debug(Topic, Format, Arguments) :-
    (   \+ \+ debugging(Topic)
    ->  format(string(Text), Format, Arguments),
        format(user_error, '% ~w~n', [Text])
    ;   true
    ).
