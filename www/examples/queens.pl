% Queens that do not attack each other.
% Member K of the list is the row of the queen
% in column K. The constraints come first, and
% labeling searches only what they leave.
:- use_module(library(clpfd)).

queens(N, Rows) :-
    length(Rows, N),
    Rows ins 1..N,
    safe(Rows),
    labeling([ff], Rows).

safe([]).
safe([Row|Rows]) :-
    apart(Rows, Row, 1),
    safe(Rows).

apart([], _, _).
apart([Other|Others], Row, Distance) :-
    Row #\= Other,
    abs(Row - Other) #\= Distance,
    Next #= Distance + 1,
    apart(Others, Row, Next).

% ?- queens(30, Rows).
