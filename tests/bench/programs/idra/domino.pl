% Every way to lay seven dominoes in one line.
domino([First|Line]) :-
    pick([1-1, 1-2, 1-3, 2-3, 2-4, 3-4, 4-5], First, Rest),
    First = _-End,
    extend(Rest, End, Line).

extend([], _, []).
extend(Tiles, End, [End-Next|Line]) :- pick(Tiles, End-Next, Rest), extend(Rest, Next, Line).

% A tile may be turned round.
pick([A-B|Rest], A-B, Rest).
pick([A-B|Rest], B-A, Rest) :- A \== B.
pick([Tile|Tiles], Picked, [Tile|Rest]) :- pick(Tiles, Picked, Rest).
