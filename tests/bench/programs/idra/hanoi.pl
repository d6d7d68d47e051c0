% The moves that take N discs from one peg to another.
hanoi(0, _, _, _, []) :- !.
hanoi(N, From, To, Spare, Moves) :-
    M is N - 1,
    hanoi(M, From, Spare, To, Before) & hanoi(M, Spare, To, From, After),
    append(Before, [From-To|After], Moves).
