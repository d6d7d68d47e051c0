% A parser: writes a JSON document with one grammar, reads it back with another, and weighs the result.
bench(Weight) :-
    document(6, 1, _, Document), phrase(written(Document), Codes),
    ( between(1, 3, _), phrase(padded(_), Codes), fail ; phrase(padded(Value), Codes) ),
    Value == Document, weight(Value, 0, Weight).

document(0, S0, S, Leaf) :- !, S is (S0 * 75 + 74) mod 65537, Kind is S mod 4, leaf(Kind, S, Leaf).
document(Depth, S0, S, Value) :-
    Less is Depth - 1, children(5, Less, S0, S, Children),
    (   Depth mod 2 =:= 0 -> Value = array(Children)
    ;   paired([name, size, owner, colour, parts], Children, Pairs), Value = object(Pairs)
    ).

children(0, _, S, S, []) :- !.
children(N, Depth, S0, S, [C|Cs]) :- document(Depth, S0, S1, C), M is N - 1, children(M, Depth, S1, S, Cs).

paired([], [], []).
paired([K|Ks], [V|Vs], [K-V|Ps]) :- paired(Ks, Vs, Ps).

leaf(0, S, number(S)).
leaf(1, S, number(N)) :- N is -S.
leaf(2, S, text([0's, 0'a, 0'y, 32, 34|Digits])) :- number_codes(S, Digits).
leaf(3, S, Constant) :- ( S mod 8 < 4 -> Constant = true ; Constant = null ).

written(number(N)) --> { number_codes(N, Codes) }, codes(Codes).
written(text(Codes)) --> [34], escaped(Codes), [34].
written(true) --> "true".
written(null) --> "null".
written(array([V|Vs])) --> "[ ", written(V), more_values(Vs), " ]".
written(object([P|Ps])) --> "{\n  ", pair(P), more_pairs(Ps), "\n}".

more_values([]) --> [].
more_values([V|Vs]) --> ", ", written(V), more_values(Vs).
more_pairs([]) --> [].
more_pairs([P|Ps]) --> ",\n  ", pair(P), more_pairs(Ps).
pair(K-V) --> { atom_codes(K, Codes) }, written(text(Codes)), ": ", written(V).
codes([]) --> [].
codes([C|Cs]) --> [C], codes(Cs).
escaped([]) --> [].
escaped([C|Cs]) --> ( { C =:= 34 } -> [92, 34] ; [C] ), escaped(Cs).

padded(Value) --> layout, value(Value), layout.
layout --> [C], { C =< 32 }, !, layout.
layout --> [].

value(object(Pairs)) --> "{", !, members(Pairs), "}".
value(array(Values)) --> "[", !, elements(Values), "]".
value(text(Codes)) --> [34], !, characters(Codes).
value(true) --> "true", !.
value(false) --> "false", !.
value(null) --> "null", !.
value(number(N)) --> "-", !, natural(M), { N is -M }.
value(number(N)) --> natural(N).

members([Key-Value|Pairs]) -->
    padded(text(Codes)), { atom_codes(Key, Codes) }, ":", padded(Value),
    ( "," -> members(Pairs) ; { Pairs = [] } ).
elements([Value|Values]) --> padded(Value), ( "," -> elements(Values) ; { Values = [] } ).

characters([]) --> [34], !.
characters([C|Cs]) --> [92, C], !, characters(Cs).
characters([C|Cs]) --> [C], characters(Cs).

natural(N) --> figure(D), figures(D, N).
figures(N0, N) --> figure(D), !, { N1 is N0 * 10 + D }, figures(N1, N).
figures(N, N) --> [].
figure(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.

weight(number(N), W0, W) :- W is W0 + N.
weight(text(Codes), W0, W) :- length(Codes, N), W is W0 + N.
weight(true, W0, W) :- W is W0 + 1.
weight(null, W, W).
weight(_-Value, W0, W) :- weight(Value, W0, W).
weight(array(Values), W0, W) :- weights(Values, W0, W).
weight(object(Pairs), W0, W) :- weights(Pairs, W0, W).

weights([], W, W).
weights([V|Vs], W0, W) :- weight(V, W0, W1), weights(Vs, W1, W).
