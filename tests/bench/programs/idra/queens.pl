% N queens. Each is checked against those already placed.
queens(N, Rows) :- numlist(1, N, Free), place(Free, [], Rows).

place([], Rows, Rows).
place(Free, Placed, Rows) :- take(Free, Row, Left), unattacked(Placed, Row, 1), place(Left, [Row|Placed], Rows).

take([X|Xs], X, Xs).
take([X|Xs], Y, [X|Ys]) :- take(Xs, Y, Ys).

unattacked([], _, _).
unattacked([Other|Others], Row, Distance) :-
    abs(Row - Other) =\= Distance, Further is Distance + 1, unattacked(Others, Row, Further).
