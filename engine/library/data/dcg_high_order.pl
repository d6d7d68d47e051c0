% Non-terminals that repeat or choose other non-terminals.

:- meta_predicate sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?),
                  optional(//, //, ?, ?), foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).

sequence(Element, List, S0, S) :- '$sequence'(List, Element, S0, S).

'$sequence'([Head|Tail], Element, S0, S) :-
    call(Element, Head, S0, S1),
    '$sequence'(Tail, Element, S1, S).
'$sequence'([], _, S, S).

% A separator commits to another element.
sequence(Element, Separator, List, S0, S) :-
    (   List = [Head|Tail], call(Element, Head, S0, S1)
    *-> '$after_element'(Tail, Element, Separator, S1, S)
    ;   List = [], S = S0
    ).

'$after_element'(List, Element, Separator, S0, S) :-
    (   List = [Head|Tail], phrase(Separator, S0, S1)
    ->  call(Element, Head, S1, S2),
        '$after_element'(Tail, Element, Separator, S2, S)
    ;   List = [], S = S0
    ).

sequence(Start, Element, Separator, End, List, S0, S) :-
    phrase(Start, S0, S1),
    sequence(Element, Separator, List, S1, S2),
    phrase(End, S2, S),
    !.

optional(Match, Default, S0, S) :- ( phrase(Match, S0, S1) -> S = S1 ; phrase(Default, S0, S) ).

foreach(Generator, Element, S0, S) :- foreach(Generator, Element, [], S0, S).

foreach(Generator, Element, Separator, S0, S) :-
    '$instances'(Generator, Element-Separator, Instances),
    '$interleave'(Instances, S0, S).

'$interleave'([], S, S).
'$interleave'([Element-Separator|Instances], S0, S) :-
    phrase(Element, S0, S1),
    ( Instances == [] -> S2 = S1 ; phrase(Separator, S1, S2) ),
    '$interleave'(Instances, S2, S).
