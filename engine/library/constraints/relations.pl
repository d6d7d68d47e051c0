% library(clpfd): domains, the six relations, and their truth values.

% A long propagation comes back here now and then, so that it can be stopped and its garbage collected.
'$fd_finish'([]).
'$fd_finish'(Narrowings-Due) :- '$fd_resume'(Narrowings-Due, Pending), '$fd_finish'(Pending).

'$fd_relate'(Relation, Left, Right) :- '$fd_relate'(Relation, Left, Right, Pending), '$fd_finish'(Pending).

'$fd_post'(Name, A, B, C, Watched) :- '$fd_post'(Name, A, B, C, Watched, Pending), '$fd_finish'(Pending).

Left #= Right :- '$fd_relate'(#=, Left, Right).
Left #\= Right :- '$fd_relate'(#\=, Left, Right).
Left #< Right :- '$fd_relate'(#<, Left, Right).
Left #=< Right :- '$fd_relate'(#=<, Left, Right).
Left #> Right :- '$fd_relate'(#>, Left, Right).
Left #>= Right :- '$fd_relate'(#>=, Left, Right).

X in Domain :- [X] ins Domain.

Xs ins Domain :- '$fd_in'(Xs, Domain, Pending), '$fd_finish'(Pending).

fd_var(X) :- get_attr(X, clpfd, _).

% An FD set is a domain in its normal form.
fd_set(X, Set) :- fd_dom(X, Set).

in_set(X, Set) :- X in Set.

list_to_fdset(List, Set) :-
    must_be(list(integer), List),
    foldl('$fd_union', List, 1..0, Union),
    ( X in Union -> fd_dom(X, Set) ; Set = Union ).

fdset_to_list(Set, List) :- findall(X, ( X in Set, indomain(X) ), List).

% What importing the library adds to the operators that are always there.
'$clpfd_operators' :- op(700, xfx, [in, ins, in_set]), op(150, fx, #).

#\ P :- '$fd_truth'(P, 0).
P #/\ Q :- '$fd_truth'(P #/\ Q, 1).
P #\/ Q :- '$fd_truth'(P #\/ Q, 1).
P #\ Q :- '$fd_truth'(P #\ Q, 1).
P #==> Q :- '$fd_truth'(P #==> Q, 1).
P #<== Q :- '$fd_truth'(Q #==> P, 1).
P #<==> Q :- ( compound(Q) -> '$fd_truth'(P, Truth), '$fd_truth'(Q, Truth) ; '$fd_truth'(Q, Truth), '$fd_truth'(P, Truth) ).

% '$fd_truth'(+Constraint, ?Truth): Truth is 1 if Constraint holds, and 0 if it does not.
'$fd_truth'(Constraint, Truth) :-
    (   ( var(Constraint) ; Constraint == 0 ; Constraint == 1 )
    ->  Constraint in 0..1,
        Truth = Constraint
    ;   '$fd_reifiable'(Constraint, Form)
    ->  '$fd_form_truth'(Form, Truth)
    ;   domain_error(clpfd_reifiable_expression, Constraint)
    ).

'$fd_reifiable'(L #= R, relation(#=, L, R)).
'$fd_reifiable'(L #\= R, relation(#\=, L, R)).
'$fd_reifiable'(L #< R, relation(#<, L, R)).
'$fd_reifiable'(L #=< R, relation(#=<, L, R)).
'$fd_reifiable'(L #> R, relation(#>, L, R)).
'$fd_reifiable'(L #>= R, relation(#>=, L, R)).
'$fd_reifiable'(X in Domain, membership(X, Domain)).
'$fd_reifiable'(tuples_in(Tuples, Rows), tuples(Tuples, Rows)).
'$fd_reifiable'(#\ P, negation(P)).
'$fd_reifiable'(P #/\ Q, connective(#/\, P, Q)).
'$fd_reifiable'(P #\/ Q, connective(#\/, P, Q)).
'$fd_reifiable'(P #\ Q, connective(#\, P, Q)).
'$fd_reifiable'(P #==> Q, connective(#==>, P, Q)).
'$fd_reifiable'(P #<== Q, connective(#==>, Q, P)).
'$fd_reifiable'(P #<==> Q, connective(#<==>, P, Q)).
'$fd_reifiable'(#(X), marked(X)).
'$fd_reifiable'(?(X), marked(X)).

'$fd_form_truth'(relation(Relation, Left, Right), Truth) :-
    (   Truth == 1
    ->  '$fd_relate'(Relation, Left, Right)
    ;   '$fd_total'(Left, TotalLeft, Conditions, Others),
        '$fd_total'(Right, TotalRight, Others, []),
        ( Conditions == [] -> Holds = Truth ; foldl('$fd_both', Conditions, Holds, All), '$fd_truth'(All, Truth) ),
        '$fd_reify'(Relation, TotalLeft, TotalRight, Holds, Pending),
        '$fd_finish'(Pending)
    ).
'$fd_form_truth'(membership(X, Domain), Truth) :- '$fd_is_in'(X, Domain, Truth, Pending), '$fd_finish'(Pending).
'$fd_form_truth'(tuples(Tuples, Rows), Truth) :-
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    foldl('$fd_and_some_row'(Rows), Tuples, 1, All),
    '$fd_truth'(All, Truth).
'$fd_form_truth'(negation(P), Truth) :- Truth #= 1 - Opposite, '$fd_truth'(P, Opposite).
'$fd_form_truth'(connective(Name, P, Q), Truth) :-
    [A, B, Truth] ins 0..1,
    '$fd_post'(Name, A, B, Truth, [A, B, Truth]),
    '$fd_truth'(P, A),
    '$fd_truth'(Q, B).
'$fd_form_truth'(marked(X), Truth) :- X in 0..1, Truth = X.

'$fd_both'(Q, P, P #/\ Q).

'$fd_and_some_row'(Rows, Tuple, Earlier, Earlier #/\ Some) :- foldl('$fd_or_row'(Tuple), Rows, 0, Some).

'$fd_or_row'(Tuple, Row, Earlier, Earlier #\/ Same) :-
    ( foldl('$fd_and_equal', Tuple, Row, 1, Same) -> true ; Same = 0 ).

'$fd_and_equal'(X, Value, Earlier, Earlier #/\ X #= Value).

% A relation is false where a function in it is undefined. So under a truth value, the function gets a harmless
% argument there, and the relation holds only together with the Conditions, which are truth values.
'$fd_total'(Expression, Total, Conditions, Rest) :-
    (   compound(Expression),
        Expression =.. [Name|Arguments],
        ( Arguments = [_] ; Arguments = [_, _] )
    ->  foldl('$fd_total', Arguments, Totals, Conditions, Own),
        Call =.. [Name|Totals],
        (   '$fd_partial'(Call, Equations, Defined, Holds, Total)
        ->  maplist('$fd_equate', Equations),
            '$fd_truth'(Defined, Holds),
            Own = [Holds|Rest]
        ;   Total = Call,
            Own = Rest
        )
    ;   Total = Expression,
        Conditions = Rest
    ).

'$fd_equate'(Variable = Expression) :- Variable #= Expression.

% '$fd_partial'(+Call, -Equations, -Defined, ?Holds, -Total), where Holds is the truth value of Defined.
'$fd_partial'(X // Y, [D = Y], D #\= 0, Holds, X // (D + 1 - Holds)) :- '$fd_may_be_zero'(Y).
'$fd_partial'(X div Y, [D = Y], D #\= 0, Holds, X div (D + 1 - Holds)) :- '$fd_may_be_zero'(Y).
'$fd_partial'(X mod Y, [D = Y], D #\= 0, Holds, X mod (D + 1 - Holds)) :- '$fd_may_be_zero'(Y).
'$fd_partial'(X rem Y, [D = Y], D #\= 0, Holds, X rem (D + 1 - Holds)) :- '$fd_may_be_zero'(Y).
'$fd_partial'(X ^ Y, [B = X, E = Y], E #>= 0 #\/ abs(B) #= 1, Holds, B ^ (E * Holds)) :- \+ ( integer(Y), Y >= 0 ).
'$fd_partial'(msb(X), [N = X], N #> 0, _, msb(max(N, 1))).
'$fd_partial'(lsb(X), [N = X], N #> 0, _, lsb(max(N, 1))).
'$fd_partial'(popcount(X), [N = X], N #>= 0, _, popcount(max(N, 0))).

'$fd_may_be_zero'(Divisor) :- \+ ( integer(Divisor), Divisor =\= 0 ).

zcompare(Order, X, Y) :-
    (   integer(X), integer(Y)
    ->  compare(Found, X, Y),
        Order = Found
    ;   ( var(Order) -> '$order_bound'([X-Y], Order) ; true ),
        '$fd_post'(zcompare, X, Y, Order, [X, Y])
    ).

% An unknown order has the pairs that it compares as its attribute.
'$order_bound'(Pairs, Order) :-
    (   nonvar(Order) -> maplist('$impose_order'(Order), Pairs)
    ;   get_attr(Order, zcompare, Others) -> append(Pairs, Others, All), put_attr(Order, zcompare, All)
    ;   put_attr(Order, zcompare, Pairs)
    ).

'$impose_order'(Order, X-Y) :- zcompare(Order, X, Y).
