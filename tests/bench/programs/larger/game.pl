% A game search: alpha-beta on kalah with six pits a side. The program plays the opening against itself.
bench(Score) :- play(8, side([4, 4, 4, 4, 4, 4], 0), side([4, 4, 4, 4, 4, 4], 0), 0, Score).

play(0, _, _, Score, Score) :- !.
play(Turns, Own, Other, Score0, Score) :-
    search(7, Own, Other, -1000, 1000, Pit, Value),
    move(Pit, Own, Other, Own1, Other1),
    Score1 is (Score0 * 37 + Pit * 100 + Value) mod 1000003, Left is Turns - 1,
    play(Left, Other1, Own1, Score1, Score).

search(Depth, Own, Other, Alpha, Beta, Pit, Value) :-
    Own = side(Pits, _),
    (   Depth > 0, findall(Index, playable(Pits, 1, Index), [First|Moves])
    ->  Less is Depth - 1, best([First|Moves], Less, Own, Other, Alpha, Beta, First, Pit, Value)
    ;   evaluate(Own, Other, Value)
    ).

playable([Stones|_], Index, Index) :- Stones > 0.
playable([_|Pits], Index0, Index) :- Next is Index0 + 1, playable(Pits, Next, Index).

best([], _, _, _, Alpha, _, Pit, Pit, Alpha).
best([Move|Moves], Depth, Own, Other, Alpha, Beta, Best, Pit, Value) :-
    move(Move, Own, Other, Own1, Other1),
    Low is -Beta, High is -Alpha, search(Depth, Other1, Own1, Low, High, _, Reply), Gain is -Reply,
    (   Gain >= Beta -> Pit = Move, Value = Gain
    ;   Gain > Alpha -> best(Moves, Depth, Own, Other, Gain, Beta, Move, Pit, Value)
    ;   best(Moves, Depth, Own, Other, Alpha, Beta, Best, Pit, Value)
    ).

evaluate(side(Pits, Store), side(OtherPits, OtherStore), Value) :-
    total(Pits, 0, Own), total(OtherPits, 0, Other), Value is 4 * (Store - OtherStore) + Own - Other.

total([], Sum, Sum).
total([N|Ns], Sum0, Sum) :- Sum1 is Sum0 + N, total(Ns, Sum1, Sum).

move(Pit, side(Pits0, Store), Other0, Own, Other) :-
    empty(Pit, Pits0, Pits1, Stones), sow(Pits1, Pit, Stones, Pits, Left),
    go_round(Left, side(Pits, Store), Other0, Own1, Other1),
    Last is Pit + Stones, capture(Last, Own1, Other1, Own, Other).

empty(1, [Stones|Pits], [0|Pits], Stones) :- !.
empty(N, [P|Pits0], [P|Pits], Stones) :- M is N - 1, empty(M, Pits0, Pits, Stones).

sow([], _, Left, [], Left).
sow([P|Pits0], Skip, Stones, [Q|Pits], Left) :-
    (   Skip > 0 -> Q = P, Fewer is Skip - 1, sow(Pits0, Fewer, Stones, Pits, Left)
    ;   Stones =:= 0 -> Q = P, Pits = Pits0, Left = 0
    ;   Q is P + 1, Rest is Stones - 1, sow(Pits0, 0, Rest, Pits, Left)
    ).

go_round(0, Own, Other, Own, Other) :- !.
go_round(Stones, side(Pits0, Store0), side(OtherPits0, OtherStore), Own, Other) :-
    Store is Store0 + 1, Rest is Stones - 1,
    sow(OtherPits0, 0, Rest, OtherPits, Further), sow(Pits0, 0, Further, Pits, Left),
    go_round(Left, side(Pits, Store), side(OtherPits, OtherStore), Own, Other).

capture(Last, side(Pits0, Store0), side(OtherPits0, OtherStore), side(Pits, Store), side(OtherPits, OtherStore)) :-
    Last =< 6, empty(Last, Pits0, Pits, Stones), Stones =:= 1,
    Opposite is 7 - Last, empty(Opposite, OtherPits0, OtherPits, Taken), Taken > 0, !,
    Store is Store0 + Taken + 1.
capture(_, Own, Other, Own, Other).
