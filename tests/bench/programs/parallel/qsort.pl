% Quicksort with append. Partitioning counts the elements, and lists of up to 300 are sorted in sequence.
bench(Checksum) :-
    Length = 700000,
    randoms(Length, 1, List),
    qsort(List, Length, Sorted),
    checksum(Sorted, 0, Checksum).

qsort(List, Length, Sorted) :- Length =< 300, !, plain_qsort(List, Sorted).
qsort([Pivot|List], Length, Sorted) :-
    split(List, Pivot, Small, Large, 0, SmallLength),
    LargeLength is Length - 1 - SmallLength,
    qsort(Small, SmallLength, Front) & qsort(Large, LargeLength, Back),
    join(Front, [Pivot|Back], Sorted).

plain_qsort([], []).
plain_qsort([Pivot|List], Sorted) :-
    split(List, Pivot, Small, Large, 0, _),
    plain_qsort(Small, Front), plain_qsort(Large, Back),
    join(Front, [Pivot|Back], Sorted).

split([], _, [], [], Count, Count).
split([X|Xs], Pivot, [X|Small], Large, Count0, Count) :-
    X < Pivot, !,
    Count1 is Count0 + 1,
    split(Xs, Pivot, Small, Large, Count1, Count).
split([X|Xs], Pivot, Small, [X|Large], Count0, Count) :- split(Xs, Pivot, Small, Large, Count0, Count).

join([], List, List).
join([X|Xs], List, [X|Joined]) :- join(Xs, List, Joined).

randoms(0, _, []) :- !.
randoms(N, Seed, [X|Xs]) :- X is Seed * 48271 mod 2147483647, N1 is N - 1, randoms(N1, X, Xs).

checksum([], Sum, Sum).
checksum([X|Xs], Sum0, Sum) :- Sum1 is (Sum0 * 31 + X) mod 1000003, checksum(Xs, Sum1, Sum).
