% A solver of its own, for variables that range over a set of atoms.

one_of(X, Values) :- sort(Values, Set), put_attr(Y, choices, Set), X = Y.

choices:attr_unify_hook(Set, Other) :-
    (   get_attr(Other, choices, Others)
    ->  ord_intersection(Set, Others, Common),
        ( Common = [Only] -> Other = Only ; Common \== [], put_attr(Other, choices, Common) )
    ;   var(Other) -> put_attr(Other, choices, Set)
    ;   memberchk(Other, Set)
    ).

choices:attribute_goals(X, [one_of(X, Set)|Rest], Rest) :- get_attr(X, choices, Set).

show(X, Goal) :-
    (   Goal -> copy_term(X, Copy, Goals), numbervars(Copy, 0, _), print(Copy-Goals) ; write(no) ), nl.

naturals(N, List) :- freeze(List, ( List = [N|Rest], M is N + 1, naturals(M, Rest) )).

main :-
    show(A, ( one_of(A, [c, a, b]), one_of(A, [b, c, d]) )),
    show(B, ( one_of(B, [a, b]), one_of(B, [b, c]) )),
    show(C, ( one_of(C, [a, b]), C = c )),
    show(D, ( one_of(D, [a, b]), dif(D, a), member(D, [a, c, b]) )),
    naturals(0, Naturals), nth0(1000, Naturals, Far), print(Far), nl.
