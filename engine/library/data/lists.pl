% Lists. Helpers take the list first, where indexing leaves no choice point at its end.

:- meta_predicate max_member(2, -, +), min_member(2, -, +), predsort(3, +, -).

length(List, Length) :-
    '$length'(List, Length, Tail, Known),
    ( var(Known) -> true ; '$grow'(Tail, Known, Length) ).

'$grow'([], Length, Length).
'$grow'([_|Tail], Known, Length) :-
    Longer is Known + 1,
    '$grow'(Tail, Longer, Length).

proper_length(List, Length) :- '$list_end'(List, Count, End), End == [], Length = Count.

member(Element, [Head|Tail]) :- '$member'(Tail, Head, Element).

'$member'(_, Element, Element).
'$member'([Head|Tail], _, Element) :- '$member'(Tail, Head, Element).

append([], List, List).
append([Head|Front], Back, [Head|Whole]) :- append(Front, Back, Whole).

append(Lists, Whole) :-
    must_be(list, Lists),
    '$append_all'(Lists, Whole).

'$append_all'([], []).
'$append_all'([List|Lists], Whole) :-
    append(List, Rest, Whole),
    '$append_all'(Lists, Rest).

prefix(Front, Whole) :- append(Front, _, Whole).

select(Element, [Head|Tail], Rest) :- '$select'(Tail, Head, Element, Rest).

'$select'(Tail, Element, Element, Tail).
'$select'([Next|Tail], Head, Element, [Head|Rest]) :- '$select'(Tail, Next, Element, Rest).

selectchk(Element, List, Rest) :- select(Element, List, Others), !, Rest = Others.

select(Old, [Old|Tail], New, [New|Tail]).
select(Old, [Head|Olds], New, [Head|News]) :- select(Old, Olds, New, News).

selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

nextto(Left, Right, [Left, Right|_]).
nextto(Left, Right, [_|Tail]) :- nextto(Left, Right, Tail).

delete([], _, []).
delete([Head|Tail], Pattern, Kept) :-
    ( Head \= Pattern -> Kept = [Head|Rest] ; Kept = Rest ),
    delete(Tail, Pattern, Rest).

nth0(Index, List, Element) :- '$nth'(Index, 0, List, Element).

nth1(Index, List, Element) :- '$nth'(Index, 1, List, Element).

'$nth'(Index, Base, List, Element) :-
    (   integer(Index)
    ->  Offset is Index - Base,
        Offset >= 0,
        '$element_at'(Offset, List, Element)
    ;   var(Index)
    ->  List = [Head|Tail],
        '$indexed'(Tail, Head, Element, Base, Index)
    ;   must_be(integer, Index)
    ).

'$element_at'(Offset, List, Element) :-
    '$skip'(Offset, List, Skipped, [Head|Tail]),
    (   Skipped =:= Offset
    ->  Element = Head
    ;   Left is Offset - Skipped - 1,
        '$element_at'(Left, Tail, Element)
    ).

'$indexed'(_, Element, Element, Index, Index).
'$indexed'([Head|Tail], _, Element, Here, Index) :-
    Next is Here + 1,
    '$indexed'(Tail, Head, Element, Next, Index).

nth0(Index, List, Element, Rest) :- '$nth'(Index, 0, List, Element, Rest).

nth1(Index, List, Element, Rest) :- '$nth'(Index, 1, List, Element, Rest).

'$nth'(Index, Base, List, Element, Rest) :-
    (   var(Index)
    ->  '$select_indexed'(List, Element, Rest, Base, Index)
    ;   ( Base =:= 0 -> must_be(nonneg, Index) ; must_be(positive_integer, Index) ),
        Offset is Index - Base,
        '$select_at'(Offset, List, Element, Rest)
    ).

'$select_indexed'([Element|Rest], Element, Rest, Index, Index).
'$select_indexed'([Head|Tail], Element, [Head|Rest], Here, Index) :-
    Next is Here + 1,
    '$select_indexed'(Tail, Element, Rest, Next, Index).

'$select_at'(Offset, [Head|Tail], Element, Rest) :-
    (   Offset =:= 0
    ->  Element = Head, Rest = Tail
    ;   Left is Offset - 1,
        Rest = [Head|Others],
        '$select_at'(Left, Tail, Element, Others)
    ).

last([Head|Tail], Last) :- '$last'(Tail, Head, Last).

'$last'([], Last, Last).
'$last'([Head|Tail], _, Last) :- '$last'(Tail, Head, Last).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% Fixing the length first makes the search end if either list is proper.
reverse(List, Reversed) :-
    ( is_list(List) -> true ; same_length(Reversed, List) ),
    '$reverse'(List, [], Reversed).

'$reverse'([], Reversed, Reversed).
'$reverse'([Head|Tail], Seen, Reversed) :- '$reverse'(Tail, [Head|Seen], Reversed).

permutation(List, Permuted) :-
    must_be(list_or_partial_list, List),
    must_be(list_or_partial_list, Permuted),
    ( is_list(List) -> same_length(List, Permuted) ; same_length(Permuted, List) ),
    '$permute'(Permuted, List).

'$permute'([], []).
'$permute'([Head|Tail], List) :-
    select(Head, List, Rest),
    '$permute'(Tail, Rest).

flatten(Nested, Flat) :-
    '$leaves'(Nested, Leaves, []),
    Flat = Leaves.

'$leaves'(Term, Leaves, Rest) :-
    (   Term == []
    ->  Leaves = Rest
    ;   nonvar(Term), Term = [Head|Tail]
    ->  '$leaves'(Head, Leaves, Middle),
        '$leaves'(Tail, Middle, Rest)
    ;   Leaves = [Term|Rest]
    ).

clumped([], []).
clumped([Head|Tail], [Head-Count|Clumps]) :-
    '$run'(Tail, Head, 1, Count, Rest),
    clumped(Rest, Clumps).

'$run'(List, Element, Seen, Count, Rest) :-
    (   List = [Head|Tail], Head == Element
    ->  More is Seen + 1,
        '$run'(Tail, Element, More, Count, Rest)
    ;   Count = Seen, Rest = List
    ).

max_member(Greatest, List) :- max_member(@=<, Greatest, List).

min_member(Least, List) :- min_member(@=<, Least, List).

max_member(AtMost, Greatest, [Head|Tail]) :- '$greatest'(Tail, AtMost, Head, Greatest).

min_member(AtMost, Least, [Head|Tail]) :- '$least'(Tail, AtMost, Head, Least).

'$greatest'([], _, Best, Best).
'$greatest'([Head|Tail], AtMost, Best, Greatest) :-
    ( call(AtMost, Head, Best) -> Better = Best ; Better = Head ),
    '$greatest'(Tail, AtMost, Better, Greatest).

'$least'([], _, Best, Best).
'$least'([Head|Tail], AtMost, Best, Least) :-
    ( call(AtMost, Best, Head) -> Better = Best ; Better = Head ),
    '$least'(Tail, AtMost, Better, Least).

sum_list(Numbers, Sum) :-
    must_be(list, Numbers),
    '$sum'(Numbers, 0, Sum).

sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

'$sum'([], Sum, Sum).
'$sum'([Number|Numbers], Partial, Sum) :-
    Next is Partial + Number,
    '$sum'(Numbers, Next, Sum).

max_list([Number|Numbers], Max) :- '$max'(Numbers, Number, Max).

'$max'([], Max, Max).
'$max'([Number|Numbers], Best, Max) :-
    Better is max(Best, Number),
    '$max'(Numbers, Better, Max).

min_list([Number|Numbers], Min) :- '$min'(Numbers, Number, Min).

'$min'([], Min, Min).
'$min'([Number|Numbers], Best, Min) :-
    Better is min(Best, Number),
    '$min'(Numbers, Better, Min).

numlist(Low, High, Numbers) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    '$numlist'(Low, High, Numbers).

'$numlist'(Low, High, [Low|Numbers]) :-
    (   Low =:= High
    ->  Numbers = []
    ;   Next is Low + 1,
        '$numlist'(Next, High, Numbers)
    ).

is_set(List) :-
    proper_length(List, Length),
    sort(List, Set),
    length(Set, Length).

subset([], _).
subset([Head|Tail], Set) :-
    memberchk(Head, Set),
    subset(Tail, Set).

intersection([], _, []).
intersection([Head|Tail], Set, Common) :-
    ( memberchk(Head, Set) -> Common = [Head|Rest] ; Common = Rest ),
    intersection(Tail, Set, Rest).

subtract(List, Set, Kept) :- '$subtract'(List, Set, Kept, []).

union(List, Set, Union) :- '$subtract'(List, Set, Union, Set).

'$subtract'([], _, End, End).
'$subtract'([Head|Tail], Set, Kept, End) :-
    ( memberchk(Head, Set) -> Kept = Rest ; Kept = [Head|Rest] ),
    '$subtract'(Tail, Set, Rest, End).

predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    '$sort_first'(Length, Compare, List, _, Result),
    !,
    Sorted = Result.

% Sorts the first Count elements, and leaves the rest.
'$sort_first'(0, _, Rest, Rest, []) :- !.
'$sort_first'(1, _, [Element|Rest], Rest, [Element]) :- !.
'$sort_first'(Count, Compare, List, Rest, Sorted) :-
    Half is Count >> 1,
    Others is Count - Half,
    '$sort_first'(Half, Compare, List, Middle, Left),
    '$sort_first'(Others, Compare, Middle, Rest, Right),
    '$merge'(Left, Right, Compare, Sorted).

'$merge'([], Ys, _, Ys).
'$merge'([X|Xs], Right, Compare, Merged) :-
    (   Right = [Y|Ys]
    ->  call(Compare, Order, X, Y),
        '$merge_heads'(Order, X, Xs, Y, Ys, Compare, Merged)
    ;   Merged = [X|Xs]
    ).

'$merge_heads'(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- !, '$merge'(Xs, [Y|Ys], Compare, Merged).
'$merge_heads'(=, X, Xs, _, Ys, Compare, Merged) :- !, '$merge'([X|Xs], Ys, Compare, Merged).
'$merge_heads'(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- !, '$merge'([X|Xs], Ys, Compare, Merged).

memberchk(X, List) :-
    '$memberchk'(X, List, Rest),
    ( var(Rest) -> true ; Rest = [X|_] -> true ; Rest = [_|Others], memberchk(X, Others) ).
