% All solutions, grouped by the goal's free variables.

:- '$protected'([bagof/3, setof/3]).
:- meta_predicate bagof(?, ^, -), setof(?, ^, -), '$bag'(+, ?, ^, ?, -).

bagof(Template, Goal, Bag) :- '$bag'(bagof, Template, Goal, Bag, Bag).

setof(Template, Goal, Set) :-
    '$bag'(setof, Template, Goal, Set, Bag),
    sort(Bag, Set).

'$bag'(Caller, Template, Quantified, Result, Bag) :-
    '$free_variables'(Caller, Template, Quantified, Result, Goal, Witness),
    (   Witness == []
    ->  findall(Template, Goal, [First|Rest]),
        Bag = [First|Rest]
    ;   findall(Witness-Template, Goal, Solutions),
        '$bags'(Solutions, Bags),
        member(Witness-Bag, Bags)
    ).
