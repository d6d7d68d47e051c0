% The product of two matrices, the second given by columns. Each inner product is a parallel goal.
product([], _, []).
product([Row|Rows], Columns, [Line|Lines]) :- line(Columns, Row, Line) & product(Rows, Columns, Lines).

line([], _, []).
line([Column|Columns], Row, [Entry|Entries]) :- inner(Row, Column, 0, Entry) & line(Columns, Row, Entries).

inner([], [], Total, Total).
inner([A|As], [B|Bs], Partial, Total) :- Next is Partial + A * B, inner(As, Bs, Next, Total).

square(N, Matrix) :-
    findall(Row, ( between(1, N, I), findall(X, ( between(1, N, J), X is (I * J) mod 10 ), Row) ), Matrix).
