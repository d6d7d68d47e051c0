% library(clpfd): search. It uses plain choice points and no effects, so teams can share it.

indomain(X) :- label([X]).

label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    must_be(list, Options),
    must_be(list, Xs),
    maplist('$fd_finite', Xs),
    Strategy = strategy(Selection, Order, Branching),
    foldl('$labeling_option'(Options, Strategy), Options, Costs, []),
    ignore(Selection = leftmost),
    ignore(Order = up),
    ignore(Branching = step),
    '$label_by_costs'(Costs, Strategy, Xs).

'$fd_finite'(X) :- ( fd_size(X, sup) -> '$raise_unbounded' ; true ).

'$raise_unbounded' :-
    '$rethrow'(error(instantiation_error, context(labeling/2, 'give each variable a finite domain, as in `X in 1..9`'))).

'$labeling_option'(Options, Strategy, Option, Costs, Rest) :-
    (   var(Option) -> instantiation_error(Option)
    ;   Option = min(Expression) -> Cost #= Expression, Costs = [Cost|Rest]
    ;   Option = max(Expression) -> Cost #= -Expression, Costs = [Cost|Rest]
    ;   '$strategy_part'(Option, Part)
    ->  arg(Part, Strategy, Earlier),
        (   var(Earlier) -> Earlier = Option, Costs = Rest
        ;   Earlier == Option -> domain_error(nonrepeating_labeling_options, Options)
        ;   domain_error(consistent_labeling_options, Options)
        )
    ;   domain_error(labeling_option, Option)
    ).

'$strategy_part'(leftmost, 1).
'$strategy_part'(ff, 1).
'$strategy_part'(ffc, 1).
'$strategy_part'(min, 1).
'$strategy_part'(max, 1).
'$strategy_part'(up, 2).
'$strategy_part'(down, 2).
'$strategy_part'(step, 3).
'$strategy_part'(enum, 3).
'$strategy_part'(bisect, 3).

% The solutions in the order of the first cost, and among equals in the order of the next.
'$label_by_costs'([], strategy(Selection, Order, Branching), Xs) :- '$label'(Xs, Selection, Order, Branching).
'$label_by_costs'([Cost|Costs], Strategy, Xs) :-
    '$some_cost'(Cost, sup, Strategy, Xs, First),
    '$least_cost'(Cost, First, 1, Strategy, Xs, Least),
    (   Cost = Least, '$label_by_costs'(Costs, Strategy, Xs)
    ;   Cost #> Least, '$label_by_costs'([Cost|Costs], Strategy, Xs)
    ).

% Found is the cost of the first solution that costs at most Limit.
'$some_cost'(Cost, Limit, Strategy, Xs, Found) :-
    findall(Cost, once(( Cost in inf..Limit, '$label_by_costs'([], Strategy, Xs) )), [Found]),
    must_be(integer, Found).

% Asks for a solution that beats Best by Gain. The gain doubles while that works, so a wide range takes few searches.
'$least_cost'(Cost, Best, Gain, Strategy, Xs, Least) :-
    Limit is Best - Gain,
    (   '$some_cost'(Cost, Limit, Strategy, Xs, Better)
    ->  Double is Gain * 2,
        '$least_cost'(Cost, Better, Double, Strategy, Xs, Least)
    ;   Gain =:= 1
    ->  Least = Best
    ;   Cost #> Limit,
        '$least_cost'(Cost, Best, 1, Strategy, Xs, Least)
    ).

'$label'(Xs, Selection, Order, Branching) :-
    (   '$fd_choose'(Selection, Xs, X, Rest)
    ->  '$fd_branch'(Branching, Order, X),
        '$label'(Rest, Selection, Order, Branching)
    ;   true
    ).

'$fd_branch'(step, Order, X) :-
    '$first_value'(Order, X, Value),
    ( X = Value ; '$fd_exclude'(X, Value, Pending), '$fd_finish'(Pending) ).
'$fd_branch'(enum, Order, X) :-
    '$first_value'(Order, X, Value),
    '$each_value'(Order, X, Value).
'$fd_branch'(bisect, Order, X) :-
    fd_inf(X, Low),
    fd_sup(X, High),
    Middle is (Low + High) div 2,
    ( Order == up -> ( X #=< Middle ; X #> Middle ) ; ( X #> Middle ; X #=< Middle ) ).

'$first_value'(up, X, Value) :- fd_inf(X, Value).
'$first_value'(down, X, Value) :- fd_sup(X, Value).

'$each_value'(Order, X, Value) :-
    ( '$fd_next'(Order, X, Value, Next) -> ( X = Value ; '$each_value'(Order, X, Next) ) ; X = Value ).
