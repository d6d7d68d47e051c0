% Calling a goal on the elements of lists. Helpers take a list first, for indexing.

:- meta_predicate
    maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?), maplist(5, ?, ?, ?, ?, ?),
    maplist(6, ?, ?, ?, ?, ?, ?), foldl(3, ?, +, -), foldl(4, ?, ?, +, -), foldl(5, ?, ?, ?, +, -),
    foldl(6, ?, ?, ?, ?, +, -), scanl(3, ?, +, -), scanl(4, ?, ?, +, -), scanl(5, ?, ?, ?, +, -),
    include(1, +, -), exclude(1, +, -), partition(1, +, -, -), partition(2, +, -, -, -), convlist(2, +, -).

maplist(Goal, As) :- '$maplist'(As, Goal).

'$maplist'([], _).
'$maplist'([A|As], Goal) :-
    call(Goal, A),
    '$maplist'(As, Goal).

maplist(Goal, As, Bs) :- '$maplist'(As, Bs, Goal).

'$maplist'([], [], _).
'$maplist'([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    '$maplist'(As, Bs, Goal).

maplist(Goal, As, Bs, Cs) :- '$maplist'(As, Bs, Cs, Goal).

'$maplist'([], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    '$maplist'(As, Bs, Cs, Goal).

maplist(Goal, As, Bs, Cs, Ds) :- '$maplist'(As, Bs, Cs, Ds, Goal).

'$maplist'([], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    '$maplist'(As, Bs, Cs, Ds, Goal).

maplist(Goal, As, Bs, Cs, Ds, Es) :- '$maplist'(As, Bs, Cs, Ds, Es, Goal).

'$maplist'([], [], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    '$maplist'(As, Bs, Cs, Ds, Es, Goal).

maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- '$maplist'(As, Bs, Cs, Ds, Es, Fs, Goal).

'$maplist'([], [], [], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    '$maplist'(As, Bs, Cs, Ds, Es, Fs, Goal).

foldl(Goal, As, Start, End) :- '$foldl'(As, Goal, Start, End).

'$foldl'([], _, End, End).
'$foldl'([A|As], Goal, Start, End) :-
    call(Goal, A, Start, Next),
    '$foldl'(As, Goal, Next, End).

foldl(Goal, As, Bs, Start, End) :- '$foldl'(As, Bs, Goal, Start, End).

'$foldl'([], [], _, End, End).
'$foldl'([A|As], [B|Bs], Goal, Start, End) :-
    call(Goal, A, B, Start, Next),
    '$foldl'(As, Bs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Start, End) :- '$foldl'(As, Bs, Cs, Goal, Start, End).

'$foldl'([], [], [], _, End, End).
'$foldl'([A|As], [B|Bs], [C|Cs], Goal, Start, End) :-
    call(Goal, A, B, C, Start, Next),
    '$foldl'(As, Bs, Cs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Ds, Start, End) :- '$foldl'(As, Bs, Cs, Ds, Goal, Start, End).

'$foldl'([], [], [], [], _, End, End).
'$foldl'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, Start, End) :-
    call(Goal, A, B, C, D, Start, Next),
    '$foldl'(As, Bs, Cs, Ds, Goal, Next, End).

scanl(Goal, As, Start, Values) :- '$scanl'(As, Goal, Start, Values).

'$scanl'([], _, End, [End]).
'$scanl'([A|As], Goal, Start, [Start|Values]) :-
    call(Goal, A, Start, Next),
    '$scanl'(As, Goal, Next, Values).

scanl(Goal, As, Bs, Start, Values) :- '$scanl'(As, Bs, Goal, Start, Values).

'$scanl'([], [], _, End, [End]).
'$scanl'([A|As], [B|Bs], Goal, Start, [Start|Values]) :-
    call(Goal, A, B, Start, Next),
    '$scanl'(As, Bs, Goal, Next, Values).

scanl(Goal, As, Bs, Cs, Start, Values) :- '$scanl'(As, Bs, Cs, Goal, Start, Values).

'$scanl'([], [], [], _, End, [End]).
'$scanl'([A|As], [B|Bs], [C|Cs], Goal, Start, [Start|Values]) :-
    call(Goal, A, B, C, Start, Next),
    '$scanl'(As, Bs, Cs, Goal, Next, Values).

include(Goal, List, Included) :- '$include'(List, Goal, Included).

'$include'([], _, []).
'$include'([Head|Tail], Goal, Included) :-
    ( call(Goal, Head) -> Included = [Head|Rest] ; Included = Rest ),
    '$include'(Tail, Goal, Rest).

exclude(Goal, List, Kept) :- '$exclude'(List, Goal, Kept).

'$exclude'([], _, []).
'$exclude'([Head|Tail], Goal, Kept) :-
    ( call(Goal, Head) -> Kept = Rest ; Kept = [Head|Rest] ),
    '$exclude'(Tail, Goal, Rest).

convlist(Goal, List, Converted) :- '$convlist'(List, Goal, Converted).

'$convlist'([], _, []).
'$convlist'([Head|Tail], Goal, Converted) :-
    ( call(Goal, Head, New) -> Converted = [New|Rest] ; Converted = Rest ),
    '$convlist'(Tail, Goal, Rest).

partition(Goal, List, Included, Excluded) :- '$partition'(List, Goal, Included, Excluded).

'$partition'([], _, [], []).
'$partition'([Head|Tail], Goal, Included, Excluded) :-
    (   call(Goal, Head)
    ->  Included = [Head|In], Excluded = Out
    ;   Included = In, Excluded = [Head|Out]
    ),
    '$partition'(Tail, Goal, In, Out).

partition(Goal, List, Less, Equal, Greater) :- '$partition'(List, Goal, Less, Equal, Greater).

'$partition'([], _, [], [], []).
'$partition'([Head|Tail], Goal, Less, Equal, Greater) :-
    call(Goal, Head, Order),
    (   Order == (<) -> Less = [Head|Ls], Equal = Es, Greater = Gs
    ;   Order == (=) -> Less = Ls, Equal = [Head|Es], Greater = Gs
    ;   Order == (>) -> Less = Ls, Equal = Es, Greater = [Head|Gs]
    ;   must_be(oneof([<, =, >]), Order)
    ),
    '$partition'(Tail, Goal, Ls, Es, Gs).
