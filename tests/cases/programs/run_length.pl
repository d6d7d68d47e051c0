% Packing, encoding and decoding runs.
pack([], []).
pack([X|Xs], [[X|Same]|Packs]) :- take(X, Xs, Same, Rest), pack(Rest, Packs).

take(X, [X|Xs], [X|Same], Rest) :- !, take(X, Xs, Same, Rest).
take(_, Rest, [], Rest).

item([X], X) :- !.
item([X|Xs], N*X) :- length([X|Xs], N).

expand(N*X, Xs) :- !, length(Xs, N), maplist(=(X), Xs).
expand(X, [X]).

main :-
    atom_chars(mississippi, Chars),
    pack(Chars, Packs), maplist(item, Packs, Code), print(Code), nl,
    maplist(expand, Code, Runs), append(Runs, Again), atom_chars(Word, Again), print(Word), nl.
