% library(clpfd): constraints on whole lists.

'$fd_list'(Xs) :- must_be(list, Xs), maplist('$fd_operand', Xs).

'$fd_operand'(X) :- ( var(X) -> true ; must_be(integer, X) ).

all_different(Xs) :- '$fd_list'(Xs), maplist('$fd_unique'(all_different, Xs), Xs).

all_distinct(Xs) :-
    '$fd_list'(Xs),
    maplist('$fd_unique'(all_distinct, Xs), Xs),
    '$fd_post'(all_distinct, Xs, [], [], Xs).

'$fd_unique'(Shown, Xs, X) :- '$fd_post'(unique, X, Xs, Shown, [X]).

sum(Xs, Relation, Expression) :-
    '$fd_list'(Xs),
    must_be(nonvar, Relation),
    foldl('$fd_add', Xs, 0, Sum),
    '$fd_relate'(Relation, Sum, Expression).

'$fd_add'(X, Sum, Sum + X).

scalar_product(Coefficients, Xs, Relation, Expression) :-
    must_be(list(integer), Coefficients),
    '$fd_list'(Xs),
    must_be(nonvar, Relation),
    foldl('$fd_add_product', Coefficients, Xs, 0, Sum),
    '$fd_relate'(Relation, Sum, Expression).

'$fd_add_product'(Coefficient, X, Sum, Sum + Coefficient * X).

element(Index, Xs, Value) :- '$fd_list'(Xs), '$fd_post'(element, Index, Xs, Value, [Index, Value|Xs]).

tuples_in(Tuples, Rows) :-
    must_be(list(list), Tuples),
    must_be(list(list(integer)), Rows),
    maplist('$fd_tuple'(Rows), Tuples).

'$fd_tuple'(Rows, Tuple) :- '$fd_post'(tuples_in, Tuple, Rows, [], Tuple).

global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    '$fd_list'(Xs),
    must_be(list, Pairs),
    must_be(list, Options),
    maplist('$fd_key_and_count', Pairs, Keys, Counts),
    ( is_set(Keys) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    foldl('$fd_union', Keys, 1..0, Domain),
    Xs ins Domain,
    length(Xs, Length),
    Counts ins 0..Length,
    sum(Counts, #=, Length),
    append(Xs, Counts, Watched),
    '$fd_post'(global_cardinality, Xs, Pairs, [], Watched),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  must_be(list(list(integer)), Matrix),
        maplist('$fd_key_cost'(Keys), Xs, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

'$fd_key_and_count'(Pair, Key, Count) :-
    must_be(nonvar, Pair),
    ( Pair = Key-Count -> must_be(integer, Key), '$fd_operand'(Count) ; domain_error(gcc_pair, Pair) ).

'$fd_union'(Key, Domain, Domain \/ Key).

'$fd_key_cost'(Keys, X, Row, Cost) :- element(Index, Keys, X), element(Index, Row, Cost).

circuit(Xs) :-
    '$fd_list'(Xs),
    length(Xs, Length),
    Xs ins 1..Length,
    all_distinct(Xs),
    '$fd_post'(circuit, Xs, [], [], Xs),
    ( Length > 1 -> numlist(1, Length, Positions), maplist(#\=, Xs, Positions) ; true ).

chain(Xs, Relation) :-
    '$fd_list'(Xs),
    must_be(nonvar, Relation),
    ( memberchk(Relation, [#=, #<, #=<, #>, #>=]) -> true ; domain_error(chain_relation, Relation) ),
    ( Xs = [First|Rest] -> foldl('$fd_link'(Relation), Rest, First, _) ; true ).

'$fd_link'(Relation, Next, Previous, Next) :- '$fd_relate'(Relation, Previous, Next).

lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist('$fd_list', Lists),
    ( Lists = [First|Rest] -> foldl('$fd_lexical', Rest, First, _) ; true ).

'$fd_lexical'(Next, Previous, Next) :-
    same_length(Previous, Next),
    append(Previous, Next, Watched),
    '$fd_post'(lex_chain, Previous, Next, [], Watched).

transpose(Rows, Columns) :-
    ( is_list(Rows) -> must_be(list(list), Rows) ; var(Rows) -> instantiation_error(Rows) ; type_error(list(list), Rows) ),
    ( Rows = [First|_] -> '$columns'(First, Rows, Columns) ; Columns = [] ).

'$columns'([], Rows, []) :- maplist(==([]), Rows).
'$columns'([_|Width], Rows, [Column|Columns]) :-
    maplist('$head_and_tail', Rows, Column, Rests),
    '$columns'(Width, Rests, Columns).

'$head_and_tail'([Head|Tail], Head, Tail).

% Scheduling, by reified comparisons.

serialized(Starts, Durations) :-
    '$fd_list'(Starts),
    must_be(list(nonneg), Durations),
    pairs_keys_values(Tasks, Starts, Durations),
    '$fd_each_pair'(Tasks, '$fd_in_turn').

'$fd_in_turn'(S-D, T-E) :- S + D #=< T #\/ T + E #=< S.

disjoint2(Rectangles) :-
    must_be(list(compound), Rectangles),
    '$fd_each_pair'(Rectangles, '$fd_apart').

'$fd_apart'(A, B) :-
    A =.. [_, X, W, Y, H],
    B =.. [_, U, P, V, Q],
    X + W #=< U #\/ U + P #=< X #\/ Y + H #=< V #\/ V + Q #=< Y.

'$fd_each_pair'([], _).
'$fd_each_pair'([X|Xs], Relation) :- maplist(call(Relation, X), Xs), '$fd_each_pair'(Xs, Relation).

cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

% The use of the resource rises only where a task starts, so it is checked there.
cumulative(Tasks, Options) :-
    must_be(list(compound), Tasks),
    must_be(list, Options),
    option(limit(Limit), Options, 1),
    maplist('$fd_task', Tasks),
    maplist('$fd_within_limit'(Tasks, Limit), Tasks).

'$fd_task'(Task) :-
    ( Task = task(Start, Duration, End, Use, _) -> true ; type_error(task, Task) ),
    Duration #> 0,
    Use #>= 0,
    End #= Start + Duration.

'$fd_within_limit'(Tasks, Limit, task(Moment, _, _, _, _)) :-
    foldl('$fd_add_use'(Moment), Tasks, 0, Total),
    Total #=< Limit.

'$fd_add_use'(Moment, task(Start, _, End, Use, _), Total, Total + Running * Use) :-
    ( Start == Moment -> Running = 1 ; Running #<==> Start #=< Moment #/\ Moment #< End ).

% Each symbol leads from one state to the next; the states are numbered in the standard order.
automaton(Symbols, Nodes, Arcs) :-
    '$fd_list'(Symbols),
    must_be(list, Nodes),
    must_be(list, Arcs),
    must_be(ground, Nodes-Arcs),
    findall(State, ( member(Node, Nodes), arg(1, Node, State) ; member(arc(A, _, B), Arcs), member(State, [A, B]) ), All),
    sort(All, States),
    findall([I, Symbol, J], ( member(arc(A, Symbol, B), Arcs), nth0(I, States, A), nth0(J, States, B) ), Rows),
    foldl('$fd_transition'(Rows), Symbols, First, Last),
    findall([I], ( member(source(State), Nodes), nth0(I, States, State) ), Sources),
    findall([I], ( member(sink(State), Nodes), nth0(I, States, State) ), Sinks),
    tuples_in([[First]], Sources),
    tuples_in([[Last]], Sinks).

'$fd_transition'(Rows, Symbol, From, To) :- tuples_in([[From, Symbol, To]], Rows).
