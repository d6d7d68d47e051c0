% Dijkstra's algorithm with a heap and an association list.
:- use_module(library(heaps)).
:- use_module(library(assoc)).

road(a, b, 7). road(a, c, 2). road(c, b, 3). road(b, d, 1). road(c, e, 12). road(d, e, 4).

linked(X, Y, D) :- road(X, Y, D) ; road(Y, X, D).

search(Heap, Done, Result) :-
    (   get_from_heap(Heap, D, [Town|Path], Rest)
    ->  (   get_assoc(Town, Done, _)
        ->  search(Rest, Done, Result)
        ;   put_assoc(Town, Done, D-[Town|Path], More),
            findall(E-[Next, Town|Path], (linked(Town, Next, Step), E is D + Step), Steps),
            foldl([P-K, H0, H]>>add_to_heap(H0, P, K, H), Steps, Rest, Larger),
            search(Larger, More, Result)
        )
    ;   Result = Done
    ).

main :-
    singleton_heap(Heap, 0, [a]),
    empty_assoc(Done),
    search(Heap, Done, Result),
    forall(gen_assoc(Town, Result, D-Back),
           ( reverse(Back, Path), atomic_list_concat(Path, ' > ', Route), format("~w ~d ~w~n", [Town, D, Route]) )).
