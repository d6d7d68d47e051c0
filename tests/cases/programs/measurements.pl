% Statistics over floats, in a table.
sample(north, [12.5, 14.25, 9, 11]).
sample(south, [21, 19.5, 25.75]).

summary(Xs, Mean, Deviation, Median) :-
    length(Xs, N), sum_list(Xs, Sum), Mean is Sum / N,
    foldl({Mean}/[X, A, B]>>(B is A + (X - Mean) ** 2), Xs, 0, Squares),
    Deviation is sqrt(Squares / N),
    msort(Xs, Sorted), Middle is N // 2, nth0(Middle, Sorted, Median).

main :-
    format("~`-t~32|~n"),
    forall(sample(Name, Xs),
           ( summary(Xs, Mean, Deviation, Median), upcase_atom(Name, Title),
             format("~w~t~8|~t~2f~8+~t~3f~8+~t~w~8+~n", [Title, Mean, Deviation, Median]) )).
