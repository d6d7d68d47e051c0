% A planner: breadth-first search for the shortest plan in the blocks world, over sorted lists of facts.
bench(Steps) :-
    sort([on(a, b), on(b, c), on(c, table), on(d, e), on(e, f), on(f, table), clear(a), clear(d)], Start),
    sort([on(c, f), on(f, b), on(b, e), on(e, a), on(a, d)], Goal),
    list_to_assoc([Start-true], Seen),
    search([Start-[]], [], Seen, Goal, Plan), length(Plan, Steps).

% action(Name, Preconditions, Added, Deleted)
action(move(B, From, To), [clear(B), on(B, From), block(From), clear(To), distinct(B, To)],
       [on(B, To), clear(From)], [on(B, From), clear(To)]).
action(lift(B, To), [clear(B), on(B, table), clear(To), distinct(B, To)], [on(B, To)], [on(B, table), clear(To)]).
action(drop(B, From), [clear(B), on(B, From), block(From)], [on(B, table), clear(From)], [on(B, From)]).

hold([], _).
hold([Condition|Conditions], State) :- holds(Condition, State), hold(Conditions, State).

holds(distinct(A, B), _) :- !, A \== B.
holds(block(B), _) :- !, B \== (table).
holds(Fact, State) :- member(Fact, State).

successor(State, Name, Next) :-
    action(Name, Preconditions, Added0, Deleted0), hold(Preconditions, State),
    sort(Added0, Added), sort(Deleted0, Deleted),
    ord_subtract(State, Deleted, Kept), ord_union(Kept, Added, Next).

search([], Later, Seen, Goal, Plan) :- Later \== [], reverse(Later, Frontier), search(Frontier, [], Seen, Goal, Plan).
search([State-Done|Frontier], Later0, Seen0, Goal, Plan) :-
    (   ord_subset(Goal, State) -> reverse(Done, Plan)
    ;   findall(Name-Next, successor(State, Name, Next), Successors),
        enqueue(Successors, Done, Later0, Later, Seen0, Seen),
        search(Frontier, Later, Seen, Goal, Plan)
    ).

enqueue([], _, Later, Later, Seen, Seen).
enqueue([Name-State|Successors], Done, Later0, Later, Seen0, Seen) :-
    (   get_assoc(State, Seen0, _) -> enqueue(Successors, Done, Later0, Later, Seen0, Seen)
    ;   put_assoc(State, Seen0, true, Seen1),
        enqueue(Successors, Done, [State-[Name|Done]|Later0], Later, Seen1, Seen)
    ).
