% Counts, sums and extremes over a goal's answers. They collect the answers first, and so keep no state.

:- meta_predicate aggregate_all(?, ^, -), aggregate_all(?, ?, ^, -), aggregate(?, ^, -), aggregate(?, ?, ^, -),
                  foreach(0, 0).

aggregate_all(Spec, Quantified, Result) :-
    '$collected'(Spec, Template),
    '$unquantified'(Quantified, Goal),
    findall(Template, Goal, Values),
    '$aggregate'(Spec, Values, Result).

aggregate_all(Spec, Discriminator, Quantified, Result) :-
    '$collected'(Spec, Template),
    '$unquantified'(Quantified, Goal),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Values),
    '$aggregate'(Spec, Values, Result).

aggregate(Spec, Goal, Result) :-
    '$collected'(Spec, Template),
    bagof(Template, Goal, Values),
    '$aggregate'(Spec, Values, Result).

aggregate(Spec, Discriminator, Goal, Result) :-
    '$collected'(Spec, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Values),
    '$aggregate'(Spec, Values, Result).

'$unquantified'(Quantified, Goal) :-
    ( nonvar(Quantified), Quantified = _^Inner -> '$unquantified'(Inner, Goal) ; Goal = Quantified ).

% What to collect from each answer. A compound of specifications collects a list.
'$collected'(Spec, Template) :-
    (   var(Spec) -> instantiation_error(Spec)
    ;   '$simple_aggregate'(Spec, Simple) -> Template = Simple
    ;   compound(Spec) -> Spec =.. [_|Specs], '$each_collected'(Specs, Template)
    ;   domain_error(aggregate_template, Spec)
    ).

'$each_collected'([], []).
'$each_collected'([Spec|Specs], [Template|Templates]) :-
    '$collected'(Spec, Template),
    '$each_collected'(Specs, Templates).

'$simple_aggregate'(count, 1).
'$simple_aggregate'(sum(X), X).
'$simple_aggregate'(bag(X), X).
'$simple_aggregate'(set(X), X).
'$simple_aggregate'(max(X), X).
'$simple_aggregate'(min(X), X).
'$simple_aggregate'(max(X, Witness), X-Witness).
'$simple_aggregate'(min(X, Witness), X-Witness).

'$aggregate'(count, Values, Count) :- !, length(Values, Length), Count = Length.
'$aggregate'(sum(_), Values, Sum) :- !, '$sum'(Values, 0, Sum).
'$aggregate'(bag(_), Values, Bag) :- !, Bag = Values.
'$aggregate'(set(_), Values, Set) :- !, sort(Values, Set).
'$aggregate'(max(_), Values, Max) :- !, max_list(Values, Greatest), Max is Greatest.
'$aggregate'(min(_), Values, Min) :- !, min_list(Values, Least), Min is Least.
'$aggregate'(max(_, _), Pairs, Max) :- !, '$witnessed'(Pairs, 1, Value, Witness), Max = max(Value, Witness).
'$aggregate'(min(_, _), Pairs, Min) :- !, '$witnessed'(Pairs, -1, Value, Witness), Min = min(Value, Witness).
'$aggregate'(Spec, Rows, Result) :-
    Spec =.. [Name|Specs],
    '$aggregate_columns'(Specs, Rows, Results),
    Result =.. [Name|Results].

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Spec|Specs], Rows, [Result|Results]) :-
    '$first_column'(Rows, Values, Others),
    '$aggregate'(Spec, Values, Result),
    '$aggregate_columns'(Specs, Others, Results).

'$first_column'([], [], []).
'$first_column'([[Value|Row]|Rows], [Value|Values], [Row|Others]) :- '$first_column'(Rows, Values, Others).

% The first pair whose number, times Sign, is greatest.
'$witnessed'([First|Pairs], Sign, Value, Witness) :- '$best_pair'([First|Pairs], Sign, First, Value-Witness).

'$best_pair'([], _, Best, Best).
'$best_pair'([Value-Witness|Pairs], Sign, SoFar, Best) :-
    must_be(number, Value),
    SoFar = Record-_,
    ( Value * Sign > Record * Sign -> Better = Value-Witness ; Better = SoFar ),
    '$best_pair'(Pairs, Sign, Better, Best).

foreach(Generator, Goal) :-
    '$instances'(Generator, Goal, Goals),
    '$call_each'(Goals).

% A copy of Term for each answer of Generator. The copies share the variables that Generator lacks.
'$instances'(Generator, Term, Instances) :-
    term_variables(Generator, Generated),
    term_variables(Generated-Term, All),
    append(Generated, Shared, All),
    findall(Shared-Term, Generator, Copies),
    '$share'(Copies, Shared, Instances).

'$share'([], _, []).
'$share'([Shared-Instance|Copies], Shared, [Instance|Instances]) :- '$share'(Copies, Shared, Instances).

'$call_each'([]).
'$call_each'([Goal|Goals]) :- call(Goal), '$call_each'(Goals).
