% Three generations of a glider, as an ordered set of cells.
neighbour(X-Y, A-B) :- between(-1, 1, I), between(-1, 1, J), I-J \== 0-0, A is X + I, B is Y + J.

step(Cells, Next) :-
    findall(N, (member(C, Cells), neighbour(C, N)), Ns),
    msort(Ns, Sorted), clumped(Sorted, Counts),
    include({Cells}/[Cell-K]>>( K =:= 3 ; K =:= 2, ord_memberchk(Cell, Cells) ), Counts, Alive),
    pairs_keys(Alive, Next).

draw(Cells) :-
    forall(between(0, 3, Y), ( forall(between(0, 3, X), ( memberchk(X-Y, Cells) -> put_char(#) ; put_char(-) )), nl )),
    nl.

main :-
    list_to_ord_set([1-0, 2-1, 0-2, 1-2, 2-2], Start),
    scanl([_, A, B]>>step(A, B), [1, 2, 3], Start, All),
    maplist(draw, All).
