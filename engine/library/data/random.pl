% Random choices, all drawn through the arithmetic functions random/1 and random_float.

random(X) :- X is random_float.

random(Low, High, X) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low), integer(High)
    ->  X is Low + random(High - Low)
    ;   X is Low + (High - Low) * random_float
    ).

random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    X is Low + random(High - Low + 1).

maybe :- random(2) =:= 0.

maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.

maybe(K, N) :- must_be(nonneg, K), must_be(positive_integer, N), random(N) < K.

random_member(Element, List) :-
    must_be(list, List),
    length(List, Length),
    random_between(1, Length, Index),
    nth1(Index, List, Element).

random_select(Element, List, Rest) :-
    ( is_list(List) -> length(List, Length) ; must_be(list, Rest), length([_|Rest], Length) ),
    random_between(1, Length, Index),
    nth1(Index, List, Element, Rest).

random_permutation(List, Permuted) :-
    (   is_list(List) -> '$shuffle'(List, Permuted)
    ;   is_list(Permuted) -> '$shuffle'(Permuted, List)
    ;   must_be(list, List)
    ).

'$shuffle'(List, Shuffled) :-
    '$random_keys'(List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

'$random_keys'([], []).
'$random_keys'([Element|List], [Key-Element|Keyed]) :-
    Key is random(1 << 59),
    '$random_keys'(List, Keyed).

randseq(Count, Max, Numbers) :- randset(Count, Max, Set), '$shuffle'(Set, Numbers).

randset(Count, Max, Set) :-
    must_be(nonneg, Count),
    must_be(integer, Max),
    Count =< Max,
    Bound is Max - Count + 1,
    '$sample'(Bound, Max, t, Set).

% Floyd's sampling: each step draws up to a larger bound, and takes the bound itself in place of a repeat.
'$sample'(Bound, Max, Chosen, Set) :-
    (   Bound > Max
    ->  assoc_to_keys(Chosen, Set)
    ;   random_between(1, Bound, Drawn),
        ( get_assoc(Drawn, Chosen, _) -> New = Bound ; New = Drawn ),
        put_assoc(New, Chosen, true, More),
        Next is Bound + 1,
        '$sample'(Next, Max, More, Set)
    ).
