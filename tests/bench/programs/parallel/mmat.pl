% The product of two matrices, the second given by columns. Each row of the product is one parallel goal.
bench(Checksum) :-
    matrix(400, 400, 1, Rows), matrix(400, 400, 2, Columns),
    multiply(Rows, Columns, Product),
    checksum(Product, 0, Checksum).

multiply([], _, []).
multiply([Row|Rows], Columns, [Result|Results]) :-
    row_times(Columns, Row, Result) & multiply(Rows, Columns, Results).

row_times([], _, []).
row_times([Column|Columns], Row, [X|Xs]) :- dot(Row, Column, 0, X), row_times(Columns, Row, Xs).

dot([], [], Sum, Sum).
dot([X|Xs], [Y|Ys], Sum0, Sum) :- Sum1 is Sum0 + X * Y, dot(Xs, Ys, Sum1, Sum).

matrix(0, _, _, []) :- !.
matrix(I, Width, Seed, [Row|Rows]) :- row(Width, I, Seed, Row), I1 is I - 1, matrix(I1, Width, Seed, Rows).

row(0, _, _, []) :- !.
row(J, I, Seed, [X|Xs]) :- X is (I * J + Seed * I + J) mod 97, J1 is J - 1, row(J1, I, Seed, Xs).

checksum([], Sum, Sum).
checksum([Row|Rows], Sum0, Sum) :- row_checksum(Row, Sum0, Sum1), checksum(Rows, Sum1, Sum).

row_checksum([], Sum, Sum).
row_checksum([X|Xs], Sum0, Sum) :- Sum1 is (Sum0 * 31 + X) mod 1000003, row_checksum(Xs, Sum1, Sum).
