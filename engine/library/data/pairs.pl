% Lists of Key-Value pairs.

:- meta_predicate map_list_to_pairs(2, +, -).

pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> true
    ;   is_list(Keys) -> same_length(Keys, Pairs)
    ;   is_list(Values) -> same_length(Values, Pairs)
    ;   true
    ),
    '$unzip'(Pairs, Keys, Values).

'$unzip'([], [], []).
'$unzip'([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- '$unzip'(Pairs, Keys, Values).

pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$leading_values'(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

'$leading_values'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Tail], Next == Key
    ->  Values = [Value|More],
        '$leading_values'(Tail, Key, More, Rest)
    ;   Values = [], Rest = Pairs
    ).

transpose_pairs(Pairs, Transposed) :-
    '$unzip'(Pairs, Keys, Values),
    pairs_keys_values(Swapped, Values, Keys),
    keysort(Swapped, Transposed).

map_list_to_pairs(Goal, Values, Pairs) :-
    maplist(Goal, Values, Keys),
    pairs_keys_values(Pairs, Keys, Values).
