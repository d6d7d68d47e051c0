% Three hard sudokus, each searched to the end to show that its solution is the only one.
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

puzzle(["8........", "..36.....", ".7..9.2..", ".5...7...", "....457..", "...1...3.", "..1....68", "..85...1.", ".9....4.."]).
puzzle(["1....7.9.", ".3..2...8", "..96..5..", "..53..9..", ".1..8...2", "6....4...", "3......1.", ".4......7", "..7...3.."]).
puzzle([".........", ".....3.85", "..1.2....", "...5.7...", "..4...1..", ".9.......", "5......73", "..2.1....", "....4...9"]).

bench(R) :-
    findall(Corner, ( puzzle(Texts), maplist(row, Texts, Rows), sudoku(Rows), last(Rows, Row), last(Row, Corner) ), Corners),
    atomic_list_concat(Corners, Digits), atom_number(Digits, R).
