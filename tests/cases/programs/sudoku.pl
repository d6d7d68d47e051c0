% A sudoku by constraints, printed as a grid.
:- use_module(library(clpfd)).

sudoku(Rows) :-
    append(Rows, Cells), Cells ins 1..9,
    transpose(Rows, Columns), bands(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups), maplist(all_distinct, Groups),
    labeling([ff], Cells).

bands([], []).
bands([A, B, C|Rows], Boxes) :- boxes(A, B, C, Boxes, Rest), bands(Rows, Rest).

boxes([], [], [], Boxes, Boxes).
boxes([A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom], [[A, B, C, D, E, F, G, H, I]|Boxes], Rest) :-
    boxes(Top, Middle, Bottom, Boxes, Rest).

row(Text, Row) :- string_chars(Text, Chars), maplist([Char, Cell]>>ignore(atom_number(Char, Cell)), Chars, Row).

main :-
    maplist(row, ["8........", "..36.....", ".7..9.2..", ".5...7...", "....457..", "...1...3.", "..1....68",
                  "..85...1.", ".9....4.."], Rows),
    sudoku(Rows),
    forall(member(Row, Rows), (atomic_list_concat(Row, ' ', Line), writeln(Line))).
