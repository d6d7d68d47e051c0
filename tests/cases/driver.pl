% Turns a goal into one line of text. Tandem and SWI-Prolog both run this file unchanged.

% The first answers, joined by " ; ", or false, or the exception. Variables named _Like this are left out.
case_result(Text, Result) :-
    atom_to_term(Text, Goal, Names),
    exclude(case_hidden, Names, Shown),
    catch(findall(Plain, ( limit(8, Goal), copy_term_nat(Shown, Plain) ), Answers), Ball, true),
    (   nonvar(Ball)
    ->  case_exception(Ball, Result)
    ;   Answers == []
    ->  Result = false
    ;   maplist(case_answer, Answers, Texts),
        atomic_list_concat(Texts, ' ; ', Result)
    ).

case_hidden(Name = _) :- sub_atom(Name, 0, 1, _, '_').

% The context of an error is left to the implementation.
case_exception(Ball, Text) :-
    ( Ball = error(Formal, _) -> copy_term_nat(error(Formal), Term) ; copy_term_nat(throw(Ball), Term) ),
    numbervars(Term, 0, _),
    format(atom(Text), '~q', [Term]).

case_answer([], true).
case_answer([Binding|Bindings], Text) :-
    numbervars([Binding|Bindings], 0, _),
    maplist(case_binding, [Binding|Bindings], Texts),
    atomic_list_concat(Texts, ', ', Text).

case_binding(Name = Value, Text) :- format(atom(Text), '~w = ~q', [Name, Value]).
