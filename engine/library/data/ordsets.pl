% Sets as lists in the standard order, without duplicates.

is_ordset(Term) :- is_list(Term), sort(Term, Sorted), Sorted == Term.

list_to_ord_set(List, Set) :- sort(List, Set).

ord_empty([]).

ord_seteq(Set, Other) :- Set == Other.

ord_memberchk(Element, [Head|Tail]) :-
    ( Head @< Element -> ord_memberchk(Element, Tail) ; Head == Element ).

ord_add_element(Set, Element, Larger) :- ord_union(Set, [Element], Larger).

ord_del_element(Set, Element, Smaller) :- ord_subtract(Set, [Element], Smaller).

ord_selectchk(Element, Set, Rest) :-
    (   var(Set)
    ->  \+ ord_memberchk(Element, Rest),
        ord_add_element(Rest, Element, Set)
    ;   ord_memberchk(Element, Set),
        ord_del_element(Set, Element, Rest)
    ).

ord_union([], Set, Set).
ord_union([X|Xs], Set, Union) :- '$union'(Set, X, Xs, Union).

'$union'([], X, Xs, [X|Xs]).
'$union'([Y|Ys], X, Xs, [Least|Union]) :-
    compare(Order, X, Y),
    (   Order == (<) -> Least = X, '$union'(Xs, Y, Ys, Union)
    ;   Order == (>) -> Least = Y, '$union'(Ys, X, Xs, Union)
    ;   Least = X, ord_union(Xs, Ys, Union)
    ).

ord_union(Sets, Union) :- must_be(list(list), Sets), append(Sets, All), sort(All, Union).

ord_union(Set, Other, Union, New) :-
    ord_union(Set, Other, Union),
    ord_subtract(Other, Set, New).

ord_subtract(Set, Removed, Rest) :- '$divide'(Set, Removed, _, Rest).

ord_intersection(Set, Other, Common) :- '$divide'(Set, Other, Common, _).

ord_intersect(Set, Other, Common) :- '$divide'(Set, Other, Common, _).

ord_intersection(Set, Other, Common, OnlyInOther) :- '$divide'(Other, Set, Common, OnlyInOther).

ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- '$intersect_all'(Sets, Set, Common).

'$intersect_all'([], Common, Common).
'$intersect_all'([Set|Sets], SoFar, Common) :-
    ord_intersection(SoFar, Set, Smaller),
    '$intersect_all'(Sets, Smaller, Common).

% Divides the first set into what the second has and what it lacks.
'$divide'([], _, [], []).
'$divide'([X|Xs], Other, In, Out) :- '$divide'(Other, X, Xs, In, Out).

'$divide'([], X, Xs, [], [X|Xs]).
'$divide'([Y|Ys], X, Xs, In, Out) :-
    compare(Order, X, Y),
    (   Order == (<) -> Out = [X|Rest], '$divide'(Xs, [Y|Ys], In, Rest)
    ;   Order == (>) -> '$divide'(Ys, X, Xs, In, Out)
    ;   In = [X|Rest], '$divide'(Xs, Ys, Rest, Out)
    ).

ord_symdiff(Set, Other, Difference) :-
    ord_subtract(Set, Other, Left),
    ord_subtract(Other, Set, Right),
    ord_union(Left, Right, Difference).

ord_subset(Subset, Set) :- '$divide'(Subset, Set, _, []).

ord_disjoint(Set, Other) :- '$divide'(Set, Other, [], _).

ord_intersect(Set, Other) :- \+ ord_disjoint(Set, Other).
