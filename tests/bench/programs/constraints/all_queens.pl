% All placements of eleven queens.
:- use_module(library(clpfd)).

queens(N, Queens) :- length(Queens, N), Queens ins 1..N, safe(Queens), labeling([ff], Queens).

safe([]).
safe([Queen|Queens]) :- apart(Queens, Queen, 1), safe(Queens).

apart([], _, _).
apart([Other|Others], Queen, Distance) :-
    Queen #\= Other, abs(Queen - Other) #\= Distance, Next #= Distance + 1, apart(Others, Queen, Next).

bench(R) :- findall(x, queens(11, _), All), length(All, R).
