% Grammar rules. Errors go through library(error), since throw/1 would make every call of phrase/3 an effect.

:- meta_predicate phrase(//, ?), phrase(//, ?, ?).

phrase(Body, List) :-
    phrase(Body, List, []).

phrase(Body, List, Rest) :-
    '$check_phrase_list'(List),
    '$check_phrase_list'(Rest),
    (   var(Body)
    ->  instantiation_error(Body)
    ;   callable(Body),
        Body \= [_|_],
        Body \= _:_,
        \+ '$grammar_control'(Body, _, _, _)
    ->  call(Body, List, Rest)
    ;   '$grammar_body'(Body, Start, End, Goal),
        Start = List,
        End = Rest,
        call(Goal)
    ).

'$check_phrase_list'(List) :-
    (   ( var(List) ; List == [] ; List = [_|_] )
    ->  true
    ;   type_error(list, List)
    ).

dcg_translate_rule((Left --> Body), (Head :- Goal)) :-
    (   nonvar(Left),
        Left = (Name, Pushback)
    ->  '$non_terminal'(Name, Start, End, Head),
        '$grammar_body'(Body, Start, Middle, First),
        '$terminals'(Pushback, End, Middle, Second),
        Whole = (First, Second)
    ;   '$non_terminal'(Left, Start, End, Head),
        '$grammar_body'(Body, Start, End, Whole)
    ),
    '$terminals_into_head'(Whole, Start, Goal).

% Terminals that begin a rule move into its head, where indexing sees them.
'$terminals_into_head'(Whole, Start, Goal) :-
    (   ( Whole = (First, Goal) -> true ; First = Whole, Goal = true ),
        nonvar(First),
        First = (Input = List),
        Input == Start
    ->  Start = List
    ;   Goal = Whole
    ).

'$grammar_body'(Body, Start, End, Goal) :-
    (   var(Body)
    ->  Goal = phrase(Body, Start, End)
    ;   '$grammar_control'(Body, Start, End, Control)
    ->  Goal = Control
    ;   ( Body = [_|_] ; string(Body) )
    ->  '$terminals'(Body, Start, End, Goal)
    ;   '$non_terminal'(Body, Start, End, Goal)
    ).

'$grammar_control'([], Start, End, Start = End).
'$grammar_control'(!, Start, End, (!, Start = End)).
'$grammar_control'({}, Start, End, Start = End).
'$grammar_control'({Goal}, Start, End, (Goal, Start = End)).
'$grammar_control'((Left, Right), Start, End, (First, Second)) :-
    '$grammar_sequence'(Left, Right, Start, End, First, Second).
'$grammar_control'((Left & Right), Start, End, (First & Second)) :-
    '$grammar_sequence'(Left, Right, Start, End, First, Second).
'$grammar_control'((If -> Then), Start, End, (First -> Second)) :-
    '$grammar_sequence'(If, Then, Start, End, First, Second).
'$grammar_control'((If *-> Then), Start, End, (First *-> Second)) :-
    '$grammar_sequence'(If, Then, Start, End, First, Second).
'$grammar_control'((Left ; Right), Start, End, (Either ; Or)) :-
    '$grammar_body'(Left, Start, End, Either),
    '$grammar_body'(Right, Start, End, Or).
'$grammar_control'('|'(Left, Right), Start, End, Goal) :-
    '$grammar_control'((Left ; Right), Start, End, Goal).
'$grammar_control'(\+ Body, Start, End, (\+ Goal, Start = End)) :-
    '$grammar_body'(Body, Start, _, Goal).

'$grammar_sequence'(Left, Right, Start, End, First, Second) :-
    '$grammar_body'(Left, Start, Middle, First),
    '$grammar_body'(Right, Middle, End, Second).

'$terminals'(Terminals, Start, End, Start = List) :-
    (   string(Terminals)
    ->  string_codes(Terminals, Elements)
    ;   must_be(list, Terminals),
        Elements = Terminals
    ),
    append(Elements, End, List).

'$non_terminal'(Name, Start, End, Goal) :-
    must_be(callable, Name),
    (   Name = Module:Plain
    ->  Goal = Module:Extended,
        '$grammar_body'(Plain, Start, End, Extended)
    ;   Name = [_|_]
    ->  type_error(callable, Name)
    ;   Name =.. Parts,
        append(Parts, [Start, End], All),
        Goal =.. All
    ).
