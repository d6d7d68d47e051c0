% Limiting, filtering and ordering a goal's answers.

:- meta_predicate call_nth(0, ?), limit(+, 0), offset(+, 0), distinct(0), distinct(?, 0), order_by(+, 0),
                  group_by(?, ?, 0, -), findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

% Numbers the answers of Goal, and stops at the Last.
'$numbered'(Goal, Last, Number) :-
    '$new_counter'(Counter),
    call(Goal),
    '$count_answer'(Counter, Number),
    ( Number >= Last -> ! ; true ).

call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  '$numbered'(Goal, inf, Number)
    ;   must_be(integer, Nth),
        ( Nth < 1 -> domain_error(not_less_than_one, Nth) ; '$numbered'(Goal, Nth, Number) )
    ),
    Nth = Number.

limit(Count, Goal) :-
    Last is Count,
    Last > 0,
    '$numbered'(Goal, Last, _).

offset(Count, Goal) :-
    ( Count < 0 -> domain_error(not_less_than_zero, Count) ; true ),
    '$numbered'(Goal, inf, Number),
    Number > Count.

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    '$open_answer_set'(Set),
    ( call(Goal) ; '$close_answer_set'(Set), fail ),
    '$is_new_answer'(Set, Witness).

findnsols(Count, Template, Goal, Chunk) :- findnsols(Count, Template, Goal, Chunk, []).

% Goal runs on a copy, so that its bindings do not show between chunks.
findnsols(Count, Template, Goal, Chunk, Tail) :-
    must_be(integer, Count),
    must_be(nonneg, Count),
    (   Count =:= 0
    ->  Chunk = Tail
    ;   copy_term(Template-Goal, Answer-Copy),
        '$open_answer_set'(Set),
        '$new_counter'(Counter),
        (   '$get_level'(Before),
            call(Copy),
            '$get_level'(After),
            '$keep_answer'(Set, Answer),
            '$count_answer'(Counter, Number),
            ( After == Before -> ! ; Number mod Count =:= 0 ),
            '$take_kept_answers'(Set, Found, Tail)
        ;   '$take_kept_answers'(Set, Found, Tail),
            '$close_answer_set'(Set)
        ),
        Chunk = Found
    ).

order_by(Specs, Goal) :-
    must_be(list, Specs),
    ( Specs == [] -> domain_error(non_empty_list, Specs) ; true ),
    '$sort_keys'(Specs, Keys, Orders),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sort_rows'(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

'$sort_keys'([], [], []).
'$sort_keys'([Spec|Specs], [Key|Keys], [Order|Orders]) :-
    (   var(Spec) -> instantiation_error(Spec)
    ;   Spec = asc(Key) -> Order = (@=<)
    ;   Spec = desc(Key) -> Order = (@>=)
    ;   domain_error(order_specifier, Spec)
    ),
    '$sort_keys'(Specs, Keys, Orders).

% Sorting is stable, so the first key goes last.
'$sort_rows'([], _, Rows, Rows).
'$sort_rows'([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    '$sort_rows'(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Witness),
    findall(Witness-Template, Goal, Solutions),
    '$bags'(Solutions, Bags),
    member(Witness-Bag, Bags).
