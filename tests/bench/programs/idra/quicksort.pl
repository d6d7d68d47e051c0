% Quicksort with append/3. Only the two recursive calls are parallel.
quicksort([], []).
quicksort([Pivot|Rest], Sorted) :-
    divide(Rest, Pivot, Below, Above),
    quicksort(Below, Low) & quicksort(Above, High),
    append(Low, [Pivot|High], Sorted).

divide([], _, [], []).
divide([X|Xs], Pivot, Below, Above) :-
    (   X < Pivot
    ->  Below = [X|Below1], divide(Xs, Pivot, Below1, Above)
    ;   Above = [X|Above1], divide(Xs, Pivot, Below, Above1)
    ).

% N numbers from Park and Miller's generator.
shuffled(N, Numbers) :- length(Numbers, N), foldl(next_random, Numbers, 20260101, _).

next_random(X, Seed, X) :- X is Seed * 16807 mod 2147483647.
